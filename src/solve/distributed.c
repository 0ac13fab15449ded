#include "solve/distributed.h"

#include <string.h>

// A matrix that every rank holds whole is solved by each alone, below this size.
enum { FEWEST_SHARED_UNKNOWNS = 20000 };

DistributedSolver distributed_solver;

bool check_petsc(Error *error) {
  return distributed_solver.factor ||
         FAIL(error, "the method \"petsc\" needs the program saltus-mpi, which `scripts/run --mpi` "
                     "builds and runs; \"auto\" works in both");
}

static bool can_distribute(const SolverOptions *options) {
  SolverMethod method = options ? options->method : METHOD_AUTO;
  return distributed_solver.factor &&
         (method == METHOD_AUTO || method == METHOD_DIRECT || method == METHOD_PETSC) &&
         !(options && options->preconditioner != PRECONDITIONER_NONE);
}

static bool has_square_blocks(const Form *a) {
  return a->trial && a->test &&
         !memcmp(a->trial->offset, a->test->offset, (size_t)a->mesh->cell_count * sizeof(int));
}

Assembler *system_assembler(const Form *a, const SolverOptions *options,
                            const AssemblyOptions *assembly, Error *error) {
  AssemblyOptions own = assembly ? *assembly : (AssemblyOptions){0};
  if (can_distribute(options) && has_square_blocks(a) &&
      !(own.partition = distributed_solver.partition(a->mesh, a->test->offset, error)))
    return NULL;
  Assembler *assembler = assembler_new(a, &own, error);
  release(own.partition);
  return assembler;
}

static uint64_t fingerprint_of_matrix(const Matrix *a) {
  uint64_t hash = FINGERPRINT_ARRAY(0, a->block_column, matrix_block_count(a));
  for (int i = 0; ranks.count > 1 && i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++)
      hash = FINGERPRINT_ARRAY(hash, a->block[k],
                               (int64_t)block_size(a, i) * block_size(a, a->block_column[k]));
  return hash;
}

static Matrix *own_rows(const Matrix *a, const Partition *partition, Error *error) {
  size_t count = 0;
  for (int i = 0; i < partition->own_count; i++)
    count += a->row_start[partition->own[i] + 1] - a->row_start[partition->own[i]];
  Matrix *part =
      matrix_new(a->block_rows, a->row_offset, a->block_rows, a->row_offset, count, error);
  if (!part)
    return NULL;
  count = 0;
  for (int i = 0; i < a->block_rows; part->row_start[++i] = count)
    for (size_t k = a->row_start[i]; partition->owner[i] == ranks.rank && k < a->row_start[i + 1];
         k++)
      part->block_column[count] = a->block_column[k], part->block[count++] = a->block[k];
  part->test_space = retain(a->test_space), part->trial_space = retain(a->trial_space);
  part->partition = retain(partition);
  return part;
}

Matrix *distribute_if_worthwhile(Matrix *matrix, const SolverOptions *options, Error *error) {
  if (!matrix || matrix->partition || !can_distribute(options))
    return matrix;
  const Space *space = (const Space *)matrix->trial_space;
  const Mesh *mesh = space && space->mesh->cell_count == matrix->block_rows ? space->mesh : NULL;
  if (!(options && options->method == METHOD_PETSC) &&
      !(mesh && mesh->dim > 1 && ranks.count > 1 && matrix->rows >= FEWEST_SHARED_UNKNOWNS))
    return matrix;
  Partition *partition = mesh ? distributed_solver.partition(mesh, matrix->row_offset, error)
                              : partition_new(matrix->block_rows, NULL, matrix->row_offset, error);
  Matrix *part = partition ? own_rows(matrix, partition, error) : NULL;
  if (partition)
    partition->whole = retain(matrix);
  bool agreed = ranks_agree("solving a system", fingerprint_of_matrix(matrix), part, error);
  release(partition);
  release(matrix);
  if (agreed)
    return part;
  release(part);
  return NULL;
}
