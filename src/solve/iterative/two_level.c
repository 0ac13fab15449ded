// The two-level method for interior penalty DG. A block smoother removes the jumps and whatever
// oscillates; the error that it leaves is nearly continuous and linear on each cell.
#include "solve/arrays.h"
#include "solve/blocks.h"

#include "solve/iterative/multigrid.h"
#include "space/continuous.h"

typedef struct {
  Inverse inverse;
  const Matrix *matrix; // which the smoother's borrows from
  Smoother *smoother;
  Matrix *prolongation;
  Inverse *coarse;
  Stencils transfer;
  int chunk;      // so many block rows of a vector stay in the cache
  real *residual; // of a chunk, or with ILU of all rows
  real *coarse_residual, *coarse_correction;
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

// After a forward sweep from zero, (D + L) x = b, so the residual is -U x. It is found and
// restricted as soon as the sweep has passed a row's neighbours, while they are still in the cache.
static void sweep_and_restrict(TwoLevel *method, const real *b, real *x) {
  const Smoother *smoother = method->smoother;
  const int rows = smoother->matrix->block_rows, *top = smoother->matrix->row_offset;
  for (int first = 0, swept = 0, end = 0; first < rows; first = end) {
    end = first + int_min(method->chunk, rows - first);
    // Diagonals read two blocks beyond a neighbour.
    int needed = end + int_min(smoother->rows.reach + 2, rows - end);
    if (needed > swept)
      smoother_pass(smoother, PASS_FORWARD, swept, needed, b, x, x + top[swept]);
    swept = needed;
    smoother_pass(smoother, PASS_REMAINDER, first, end, NULL, x, method->residual);
    SIMD_CHOOSE(restrict_rows)
    (&method->transfer, first, end, method->residual, method->coarse_residual);
  }
}

static void prolong_and_sweep(TwoLevel *method, const real *b, real *x) {
  const Smoother *smoother = method->smoother;
  const int rows = smoother->matrix->block_rows, *top = smoother->matrix->row_offset;
  for (int end = rows, corrected = rows, first = 0; end > 0; end = first) {
    first = int_max(end - method->chunk, 0);
    int needed = int_max(first - smoother->rows.reach, 0);
    SIMD_CHOOSE(prolong_rows)
    (&method->transfer, needed, corrected, method->coarse_correction, x + top[needed]);
    corrected = needed;
    smoother_pass(smoother, PASS_BACKWARD, first, end, b, x, x + top[first]);
  }
}

static bool solve_coarse(TwoLevel *method, Error *error) {
  bool done =
      inverse_apply(method->coarse, method->coarse_residual, method->coarse_correction, error);
  array_clear(method->coarse->size, method->coarse_residual);
  return done;
}

static bool apply_with_sweeps(void *object, int size, const real *b, real *x, Error *error) {
  (void)size;
  sweep_and_restrict(object, b, x);
  if (!solve_coarse(object, error))
    return false;
  prolong_and_sweep(object, b, x);
  return true;
}

static bool multiply(void *object, int size, const real *x, real *y, Error *error) {
  (void)size, (void)error;
  const Smoother *smoother = ((TwoLevel *)object)->smoother;
  smoother_pass(smoother, PASS_PRODUCT, 0, smoother->matrix->block_rows, NULL, x, y);
  return true;
}

static void find_residual(TwoLevel *method, const real *b, const real *x) {
  multiply(method, 0, x, method->residual, NULL);
  array_combine(method->inverse.size, 1, b, -1, method->residual);
}

static bool apply_with_ilu(void *object, int size, const real *b, real *x, Error *error) {
  TwoLevel *method = object;
  Inverse *ilu = &method->smoother->inverse;
  int rows = method->matrix->block_rows;
  if (!inverse_apply(ilu, b, x, error))
    return false;
  find_residual(method, b, x);
  SIMD_CHOOSE(restrict_rows)(&method->transfer, 0, rows, method->residual, method->coarse_residual);
  if (!solve_coarse(method, error))
    return false;
  SIMD_CHOOSE(prolong_rows)(&method->transfer, 0, rows, method->coarse_correction, x);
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
  int largest = largest_block_size(matrix);
  method->chunk = 1 + 2048 / largest;
  int room = smoothing == PRECONDITIONER_ILU ? matrix->rows : method->chunk * largest;
  Arena *storage = &method->storage;
  if ((method->smoother = smoother_new(merged, smoothing, singular, error)) &&
      stencils_init(&method->transfer, prolongation, prolongation->block, false, storage, error) &&
      (method->residual = ARENA_ALLOCATE(storage, real, room, error)) &&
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
  // Degree 0 is its own coarse space.
  if (space->dofs == space->components * space->mesh->cell_count) {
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
  return join_levels(other->matrix, other->smoother->matrix, smoothing, other->prolongation,
                     other->coarse, singular, error);
}

OperatorAction *two_level_product(const Inverse *two_level) {
  return two_level->object.type == &two_level_type ? multiply : NULL;
}
