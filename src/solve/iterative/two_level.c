// The two-level method for interior penalty DG. A block smoother removes the jumps and whatever
// oscillates; the error that it leaves is nearly continuous and linear on each cell.
#include "solve/arrays.h"
#include "solve/iterative/compress.h"
#include "solve/iterative/multigrid.h"
#include "space/continuous.h"

typedef struct {
  Inverse inverse;
  const Matrix *matrix; // which the smoother's borrows from
  Smoother *smoother;
  Matrix *prolongation;
  Inverse *coarse;
  int components;
  real *residual, *coarse_residual, *coarse_correction;
  Arena storage;
} TwoLevel;

static void two_level_destroy(void *object) {
  TwoLevel *method = object;
  release(method->smoother);
  release(method->matrix);
  release(method->prolongation);
  release(method->coarse);
  arena_free(&method->storage);
}

static const ObjectType two_level_type = {"two_level", two_level_destroy};

static bool correct(TwoLevel *method, real *x, Error *error) {
  const Matrix *p = method->prolongation;
  int width = method->components, size = method->smoother->rows.common_size;
  SIMD_CHOOSE(restrict_rows)(p, width, size, method->residual, method->coarse_residual);
  if (!inverse_apply(method->coarse, method->coarse_residual, method->coarse_correction, error))
    return false;
  SIMD_CHOOSE(prolong_rows)(p, width, size, method->coarse_correction, x);
  return true;
}

// After a forward sweep from zero, (D + L) x = b, so the residual is -U x.
static bool apply_with_sweeps(void *object, int size, const real *b, real *x, Error *error) {
  (void)size;
  TwoLevel *method = object;
  const BlockRows *rows = &method->smoother->rows;
  rows_pass(rows, ROWS_LOWER | ROWS_SOLVE, b, x, x);
  rows_pass(rows, ROWS_UPPER, NULL, x, method->residual);
  if (!correct(method, x, error))
    return false;
  rows_pass(rows, ROWS_LOWER | ROWS_UPPER | ROWS_SOLVE | ROWS_BACKWARD, b, x, x);
  return true;
}

static void find_residual(TwoLevel *method, const real *b, const real *x) {
  rows_pass(&method->smoother->system, ROWS_PRODUCT, NULL, x, method->residual);
  array_combine(method->inverse.size, 1, b, -1, method->residual);
}

static bool apply_with_ilu(void *object, int size, const real *b, real *x, Error *error) {
  TwoLevel *method = object;
  Inverse *ilu = &method->smoother->inverse;
  if (!inverse_apply(ilu, b, x, error))
    return false;
  find_residual(method, b, x);
  if (!correct(method, x, error))
    return false;
  find_residual(method, b, x);
  if (!inverse_apply(ilu, method->residual, method->residual, error)) // which works in place
    return false;
  array_combine(size, 1, method->residual, 1, x);
  return true;
}

static Inverse *join_levels(const Matrix *matrix, const Matrix *merged,
                            PreconditionerKind smoothing, const Matrix *prolongation,
                            const Inverse *coarse, bool *singular, Error *error) {
  TwoLevel *method =
      inverse_new(&two_level_type, sizeof *method, matrix->rows,
                  smoothing == PRECONDITIONER_ILU ? apply_with_ilu : apply_with_sweeps, error);
  if (!method)
    return NULL;
  method->matrix = retain(matrix);
  method->prolongation = retain(prolongation);
  method->coarse = retain(coarse);
  method->components = matrix_block_width(prolongation, 0);
  Arena *storage = &method->storage;
  if ((method->smoother = smoother_new(merged, smoothing, singular, error)) &&
      (method->residual = ARENA_ALLOCATE(storage, real, matrix->rows, error)) &&
      (method->coarse_residual = ARENA_ALLOCATE(storage, real, coarse->size, error)) &&
      (method->coarse_correction = ARENA_ALLOCATE(storage, real, coarse->size, error)))
    return &method->inverse;
  release(method);
  return NULL;
}

Inverse *two_level_new(const Matrix *matrix, PreconditionerKind smoothing, bool *singular,
                       Error *error) {
  *singular = false;
  const Space *space = (const Space *)matrix->trial_space;
  Csr product = {0};
  Inverse *coarse = NULL, *method = NULL;
  if (space->dofs ==
      space->components * space->mesh->cell_count) { // degree 0 is its own coarse space
    if (csr_of_matrix(matrix, &product, error))
      method = multigrid_new(&product, space->components, error);
    csr_free(&product);
    return method;
  }
  Matrix *merged = merge_close_blocks(matrix, error);
  Matrix *prolongation = merged ? vertex_prolongation(space, error) : NULL;
  if (prolongation && galerkin_product(merged, prolongation, space->components, &product, error) &&
      (coarse = multigrid_new(&product, space->components, error)))
    method = join_levels(matrix, merged, smoothing, prolongation, coarse, singular, error);
  csr_free(&product);
  release(merged);
  release(prolongation);
  release(coarse);
  return method;
}

Inverse *two_level_with(const Inverse *two_level, PreconditionerKind smoothing, bool *singular,
                        Error *error) {
  *singular = false;
  if (two_level->object.type != &two_level_type)
    return retain(two_level);
  const TwoLevel *other = (const TwoLevel *)two_level;
  return join_levels(other->matrix, other->smoother->rows.pattern, smoothing, other->prolongation,
                     other->coarse, singular, error);
}

static bool multiply(void *object, int size, const real *x, real *y, Error *error) {
  (void)size, (void)error;
  rows_pass(&((TwoLevel *)object)->smoother->system, ROWS_PRODUCT, NULL, x, y);
  return true;
}

OperatorAction *two_level_product(const Inverse *two_level) {
  return two_level->object.type == &two_level_type ? multiply : NULL;
}
