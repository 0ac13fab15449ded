// The parts of preconditioners that PETSc cannot make from the matrix alone.
#include "mpi/methods.h"

#include "solve/iterative/multigrid.h"
#include "space/continuous.h"

// A basis without all (multi)linear functions makes the coarse matrix singular.
static const double COARSE_SHIFT = 1e-10;

typedef struct {
  const System *system;
  Matrix *prolongation; // whole
  Csr product;          // this rank's term of P^T A P, in the columns of `prolongation`
  int width, first_own, own_size;
  int *first_row; // for each vertex, in PETSc's numbering
  int *columns;   // room for a row of either matrix
  real *values;
  int *near, *far; // for each own row of either
  Arena arena;
} Coarse;

// A vertex goes with the first cell that has it.
static bool number_vertices(Coarse *coarse, Error *error) {
  const Matrix *p = coarse->prolongation;
  int *owner = ARENA_ALLOCATE(&coarse->arena, int, p->block_columns, error);
  if (!owner)
    return false;
  for (int cell = p->block_rows - 1; cell >= 0; cell--)
    for (size_t k = p->row_start[cell]; k < p->row_start[cell + 1]; k++)
      owner[p->block_column[k]] = coarse->system->rows->partition->owner[cell];
  coarse->first_row = number_by_owner(p->block_columns, owner, p->column_offset, &coarse->first_own,
                                      &coarse->own_size, error);
  return coarse->first_row;
}

static bool prepare(Coarse *coarse, Error *error) {
  const Matrix *a = coarse->system->rows;
  const Space *space = (const Space *)a->trial_space;
  coarse->width = space->components;
  if (!(coarse->prolongation = vertex_prolongation(space, error)) ||
      !galerkin_product(a, coarse->prolongation, coarse->width, &coarse->product, error) ||
      !number_vertices(coarse, error))
    return false;
  int longest = coarse->prolongation->columns + 1;
  int rows = int_max(coarse->system->own_size, coarse->own_size);
  return (coarse->columns = ARENA_ALLOCATE(&coarse->arena, int, longest, error)) &&
         (coarse->values = ARENA_ALLOCATE(&coarse->arena, real, longest, error)) &&
         (coarse->near = ARENA_ALLOCATE(&coarse->arena, int, rows, error)) &&
         (coarse->far = ARENA_ALLOCATE(&coarse->arena, int, rows, error));
}

static int renumbered(const Coarse *coarse, int column) {
  return coarse->first_row[column / coarse->width] + column % coarse->width;
}

static int list_prolongation_row(const Coarse *coarse, int cell, int r) {
  const Matrix *p = coarse->prolongation;
  int count = 0, height = matrix_block_height(p, cell);
  for (size_t k = p->row_start[cell]; k < p->row_start[cell + 1]; k++)
    for (int c = 0; c < coarse->width; c++) {
      coarse->columns[count] = coarse->first_row[p->block_column[k]] + c;
      coarse->values[count] = p->block[k][r + (ptrdiff_t)c * height];
      count += coarse->values[count] != 0;
    }
  return count;
}

// Counts the entries while `matrix` is NULL.
static PetscErrorCode visit_prolongation(const Coarse *coarse, Mat matrix) {
  const System *system = coarse->system;
  const Partition *partition = system->rows->partition;
  for (int own = 0, row = 0; own < partition->own_count; own++)
    for (int r = 0; r < block_size(system->rows, partition->own[own]); r++, row++) {
      int count = list_prolongation_row(coarse, partition->own[own], r);
      if (matrix) {
        PetscCall(MatSetValues(matrix, 1, &(int){system->first_own + row}, count, coarse->columns,
                               coarse->values, INSERT_VALUES));
        continue;
      }
      for (int k = 0; k < count; k++)
        coarse->near[row] +=
            (unsigned)(coarse->columns[k] - coarse->first_own) < (unsigned)coarse->own_size;
      coarse->far[row] = count - coarse->near[row];
    }
  return 0;
}

static PetscErrorCode make_prolongation(const Coarse *coarse, Mat *matrix) {
  PetscCall(visit_prolongation(coarse, NULL));
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, coarse->system->own_size, coarse->own_size,
                         PETSC_DETERMINE, PETSC_DETERMINE, 0, coarse->near, 0, coarse->far,
                         matrix));
  PetscCall(visit_prolongation(coarse, *matrix));
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode add_product(const Coarse *coarse, Mat matrix) {
  const Csr *product = &coarse->product;
  for (int i = 0; i < product->rows; i++) {
    int row = renumbered(coarse, i), count = 0;
    for (size_t k = product->start[i]; k < product->start[i + 1]; k++, count++) {
      coarse->columns[count] = renumbered(coarse, product->column[k]);
      coarse->values[count] = product->value[k] * (product->column[k] == i ? 1 + COARSE_SHIFT : 1);
    }
    if (count)
      PetscCall(MatSetValues(matrix, 1, &row, count, coarse->columns, coarse->values, ADD_VALUES));
  }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

// A row has terms from every rank round its vertex, so its length is bounded by their sum.
static PetscErrorCode make_coarse_matrix(const Coarse *coarse, Mat *matrix) {
  const Csr *product = &coarse->product;
  int size = coarse->own_size;
  real *lengths = coarse->values;
  for (int i = 0; i < product->rows; i++)
    lengths[renumbered(coarse, i)] = (real)(product->start[i + 1] - product->start[i]);
  memset(coarse->far, 0, (size_t)size * sizeof(int));
  ranks.reduce(RANKS_SUM, lengths, (size_t)product->rows);
  for (int i = 0; i < product->rows; i++) {
    int row = renumbered(coarse, i) - coarse->first_own, far = 0;
    if (row < 0 || row >= size)
      continue;
    int length = (int)lengths[coarse->first_own + row];
    for (size_t k = product->start[i]; k < product->start[i + 1]; k++)
      far +=
          (unsigned)(renumbered(coarse, product->column[k]) - coarse->first_own) >= (unsigned)size;
    far += length - (int)(product->start[i + 1] - product->start[i]);
    coarse->near[row] = int_min(length, size),
    coarse->far[row] = int_min(far, product->rows - size);
  }
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, size, size, PETSC_DETERMINE, PETSC_DETERMINE, 0,
                         coarse->near, 0, coarse->far, matrix));
  PetscCall(MatSetBlockSize(*matrix, coarse->width));
  return add_product(coarse, *matrix);
}

static bool make_coarse_level(System *system, Error *error) {
  Coarse coarse = {.system = system};
  bool prepared = prepare(&coarse, error);
  bool ok = ranks_agree("making a coarse level", 0, prepared, error) && prepared &&
            petsc_succeeded(make_prolongation(&coarse, &system->petsc->prolongation) ||
                                make_coarse_matrix(&coarse, &system->petsc->coarse),
                            error);
  release(coarse.prolongation);
  csr_free(&coarse.product);
  deallocate(coarse.first_row);
  arena_free(&coarse.arena);
  return ok;
}

static PetscErrorCode attach_levels(const Handles *petsc) {
  PC pc;
  KSP coarse_solver;
  PetscCall(KSPGetPC(petsc->ksp, &pc));
  PetscCall(PCSetType(pc, PCMG));
  PetscCall(PCMGSetLevels(pc, 2, NULL));
  PetscCall(PCMGSetInterpolation(pc, 1, petsc->prolongation));
  PetscCall(PCMGGetCoarseSolve(pc, &coarse_solver));
  return KSPSetOperators(coarse_solver, petsc->coarse, petsc->coarse);
}

bool add_coarse_level(System *system, Error *error) {
  return (system->petsc->coarse || make_coarse_level(system, error)) &&
         petsc_succeeded(attach_levels(system->petsc), error);
}

static PetscErrorCode apply_local(PC pc, Vec b, Vec x) {
  Inverse *inverse = NULL;
  const real *in = NULL;
  real *out = NULL;
  Error error;
  PetscCall(PCShellGetContext(pc, &inverse));
  PetscCall(VecGetArrayRead(b, &in));
  PetscCall(VecGetArray(x, &out));
  bool done = inverse_apply(inverse, in, out, &error);
  PetscCall(VecRestoreArrayRead(b, &in));
  PetscCall(VecRestoreArray(x, &out));
  PetscCheck(done, PETSC_COMM_SELF, PETSC_ERR_USER, "%s", error.message);
  return 0;
}

static PetscErrorCode attach_local(KSP ksp, Inverse *inverse) {
  PC pc;
  PetscBool has_levels;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCMG, &has_levels));
  if (has_levels) {
    PetscCall(PCMGGetSmoother(pc, 1, &ksp));
    PetscCall(KSPGetPC(ksp, &pc));
  }
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, inverse));
  return PCShellSetApply(pc, apply_local);
}

bool add_local_inverse(System *system, Inverse *inverse, Error *error) {
  release(system->local);
  system->local = retain(inverse);
  return petsc_succeeded(attach_local(system->petsc->ksp, inverse), error);
}
