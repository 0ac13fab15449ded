// Sparse LU and LDL^T by MUMPS, on one rank.
#include "base/runtime.h"
#include "linalg/lapack.h"
#include "solve/direct/backend.h"
#include "solve/direct/graph.h"
#include "solve/distributed.h"

#include <dmumps_c.h>

// The manual counts from 1.
#define ICNTL(i) icntl[(i)-1]
#define INFOG(i) infog[(i)-1]
#define RINFOG(i) rinfog[(i)-1]

enum { JOB_START = -1, JOB_END = -2, JOB_ANALYSE = 1, JOB_FACTOR = 2, JOB_SOLVE = 3 };
enum { WORLD = -987654, GENERAL_SYMMETRIC = 2, ORDER_GIVEN = 1, ORDER_MINIMUM_FILL = 2 };

typedef struct {
  Backend backend;
  DMUMPS_STRUC_C id;
  bool started;
  ptrdiff_t bytes;
} Mumps;

static int run(Mumps *mumps, int job) {
  mumps->id.job = job;
  dmumps_c(&mumps->id);
  return mumps->id.INFOG(1);
}

static void mumps_destroy(void *object) {
  Mumps *mumps = object;
  if (mumps->started)
    run(mumps, JOB_END);
  memory_account(-mumps->bytes);
}

static const ObjectType mumps_type = {"MUMPS", mumps_destroy};

bool mumps_lacks_workspace(int status) {
  return status == -8 || status == -9 || status == -14 || status == -17 || status == -20;
}

bool mumps_found_singular(int status) {
  return status == -6 || status == -10;
}

bool mumps_succeeded(int status, Error *error) {
  if (status == -5 || status == -7 || status == -13)
    return FAIL(error, "not enough memory to factor the matrix; try method = \"gmres\" with a "
                       "preconditioner");
  return status >= 0 || FAIL(error, "the direct solver MUMPS failed with status %d", status);
}

static bool succeeded(const Mumps *mumps, Error *error) {
  return mumps_succeeded(mumps->id.INFOG(1), error);
}

static bool solve_sparse(Backend *backend, bool transposed, double *x, Error *error) {
  Mumps *mumps = (Mumps *)backend;
  mumps->id.rhs = x;
  mumps->id.ICNTL(9) = !transposed;
  run(mumps, JOB_SOLVE);
  return succeeded(mumps, error);
}

// Lists the entries that are not zero; of a symmetric matrix, those of its lower half.
static bool list_entries(DMUMPS_STRUC_C *id, const ScaledMatrix *a, Arena *arena, Error *error) {
  size_t count = 0;
  FOR_EACH_ENTRY(a->matrix, row, column, value) {
    count += *value != 0 && (!a->symmetric || row >= column);
  }
  id->n = a->matrix->rows;
  id->nnz = (MUMPS_INT8)count;
  if (!(id->irn = ARENA_ALLOCATE(arena, int, count, error)) ||
      !(id->jcn = ARENA_ALLOCATE(arena, int, count, error)) ||
      !(id->a = ARENA_ALLOCATE(arena, double, count, error)))
    return false;
  count = 0;
  FOR_EACH_ENTRY(a->matrix, row, column, value) {
    if (*value == 0 || (a->symmetric && row < column))
      continue;
    id->irn[count] = row + 1, id->jcn[count] = column + 1;
    id->a[count++] = scaled_entry(a, row, column, *value);
  }
  return true;
}

static bool choose_order(DMUMPS_STRUC_C *id, const Matrix *a, Arena *arena, Error *error) {
  int size = common_block_size(a);
  // On a graph as sparse as a five-point stencil's, METIS takes longer than it saves.
  if (size == 1 && matrix_block_count(a) <= 5 * (size_t)a->rows) {
    id->ICNTL(7) = ORDER_MINIMUM_FILL;
    return true;
  }
  int *first_row = order_by_dissection(a, error);
  id->perm_in = first_row ? ARENA_ALLOCATE(arena, int, a->rows, error) : NULL;
  for (int i = 0; id->perm_in && i < a->block_rows; i++)
    for (int r = 0; r < block_size(a, i); r++)
      id->perm_in[a->row_offset[i] + r] = first_row[i] + r + 1;
  deallocate(first_row);
  id->ICNTL(7) = ORDER_GIVEN;
  // Analysing by blocks is quicker, but counts their zeros as entries.
  if (size > 1 && (double)id->nnz * (id->sym ? 2 : 1) > 0.3 * stored_entries(a))
    id->ICNTL(15) = -size;
  return id->perm_in;
}

static bool analyse_and_factor(Mumps *mumps, Error *error) {
  DMUMPS_STRUC_C *id = &mumps->id;
  int status = run(mumps, JOB_ANALYSE);
  if (status >= 0) {
    if (!memory_check(1e6 * id->INFOG(16), "the factorisation", error) || !keep_going(error))
      return false;
    blas_use_threads(id->RINFOG(1) > 1e11);
    // Pivots that are put off, as in a saddle point problem, outgrow the analysis's estimate.
    while (mumps_lacks_workspace(status = run(mumps, JOB_FACTOR)) && id->ICNTL(14) < 10000)
      id->ICNTL(14) = 2 * id->ICNTL(14) + 40;
    blas_use_threads(false);
  }
  mumps->backend.singular = mumps_found_singular(status);
  if (mumps->backend.singular)
    return true;
  if (!succeeded(mumps, error))
    return false;
  mumps->bytes = (ptrdiff_t)id->INFOG(22) * 1000000;
  memory_account(mumps->bytes);
  return keep_going(error);
}

Backend *factor_sparse(const ScaledMatrix *a, Error *error) {
  Mumps *mumps = object_new(&mumps_type, sizeof *mumps, error);
  if (!mumps)
    return NULL;
  mumps->backend.name = a->symmetric ? "sparse LDLT" : "sparse LU";
  mumps->backend.solve = solve_sparse;
  DMUMPS_STRUC_C *id = &mumps->id;
  id->par = 1, id->sym = a->symmetric ? GENERAL_SYMMETRIC : 0;
  id->comm_fortran =
      distributed_solver.own_communicator ? distributed_solver.own_communicator() : WORLD;
  mumps->started = run(mumps, JOB_START) >= 0;
  id->ICNTL(1) = id->ICNTL(2) = id->ICNTL(3) = id->ICNTL(4) = 0; // silent
  id->ICNTL(6) = id->ICNTL(8) = 0;                               // no matching, no scaling
  id->ICNTL(12) = 1;                                             // order the graph as it is
  Arena input = {0};
  bool done = succeeded(mumps, error) && list_entries(id, a, &input, error) &&
              choose_order(id, a->matrix, &input, error) && analyse_and_factor(mumps, error);
  arena_free(&input);
  id->irn = id->jcn = id->perm_in = NULL, id->a = NULL;
  if (done)
    return &mumps->backend;
  release(mumps);
  return NULL;
}
