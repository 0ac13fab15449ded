// The two-level method for interior penalty DG. A block smoother removes the jumps and whatever
// oscillates; the error that it leaves is nearly continuous and linear on each cell.
#include "solve/arrays.h"
#include "solve/blocks.h"
#include "solve/iterative/multigrid.h"
#include "solve/iterative/packed.h"
#include "space/continuous.h"

// Of a coarse correction that is added to ILU, which has done a part of its work.
static const double COARSE_WEIGHT = 0.8;

typedef struct {
  Inverse inverse;
  const Matrix *matrix, *merged; // the second borrows from the first
  Smoother *smoother;            // or NULL, if the sweeps are packed
  Packed packed;
  Matrix *prolongation;
  Inverse *coarse;
  Stencils transfer;
  int chunk;      // so many block rows of a vector stay in the cache
  real *residual; // of a chunk, or of all rows if packed or with ILU
  real *coarse_residual, *coarse_correction;
  Arena storage;
} TwoLevel;

static void two_level_destroy(void *object) {
  TwoLevel *method = object;
  release(method->smoother);
  release(method->merged);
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

static bool apply_packed(void *object, int size, const real *b, real *x, Error *error) {
  TwoLevel *method = object;
  const Packed *packed = &method->packed;
  int rows = method->matrix->block_rows;
  real *rest = method->residual;
  SIMD_CHOOSE(packed_sweep)(packed, SWEEP_FORWARD, b, x, rest);
  SIMD_CHOOSE(restrict_rows)(&method->transfer, 0, rows, rest, method->coarse_residual);
  array_scale(method->coarse->size, 1 / packed->scale, method->coarse_residual);
  if (!solve_coarse(method, error))
    return false;
  SIMD_CHOOSE(prolong_rows)(&method->transfer, 0, rows, method->coarse_correction, x);
  array_combine(size, packed->scale, b, 0, rest);
  SIMD_CHOOSE(packed_sweep)(packed, SWEEP_BACKWARD, NULL, x, rest);
  return true;
}

// The incomplete factorisation and the coarse correction are simply added. That takes twice the
// steps of apply_with_ilu, but each reads the blocks a third as often.
static bool apply_packed_ilu(void *object, int size, const real *b, real *x, Error *error) {
  (void)size;
  TwoLevel *method = object;
  int rows = method->matrix->block_rows;
  SIMD_CHOOSE(restrict_rows)(&method->transfer, 0, rows, b, method->coarse_residual);
  SIMD_CHOOSE(packed_sweep)(&method->packed, SWEEP_LOWER, b, x, method->residual);
  SIMD_CHOOSE(packed_sweep)(&method->packed, SWEEP_UPPER, NULL, x, method->residual);
  array_scale(method->coarse->size, COARSE_WEIGHT, method->coarse_residual);
  if (!solve_coarse(method, error))
    return false;
  SIMD_CHOOSE(prolong_rows)(&method->transfer, 0, rows, method->coarse_correction, x);
  return true;
}

static bool multiply_by_half(void *object, int size, const real *x, real *y, Error *error) {
  (void)size, (void)error;
  SIMD_CHOOSE(packed_product)(&((TwoLevel *)object)->packed, x, y);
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

typedef struct {
  PreconditionerKind kind;
  bool may_pack, symmetric;
} Smoothing;

// At degree 1 the coarse space holds all that is continuous, which leaves little for ILU to gain.
static bool is_linear(const Matrix *a) {
  const Space *space = (const Space *)a->trial_space;
  int corners = shape_corners(mesh_shape(space->mesh, 0));
  return a->rows <= 1.2 * corners * space->components * a->block_rows;
}

static bool add_smoother(TwoLevel *method, Smoothing smoothing, bool *singular, Error *error) {
  const Matrix *a = method->merged;
  if (smoothing.may_pack && unshared_share(a) > 0.2 &&
      !packed_init(&method->packed, a, smoothing.symmetric, !is_linear(a), &method->storage, error))
    return false;
  int largest = largest_block_size(a), room = a->rows;
  if (method->packed.entries)
    method->inverse.apply = method->packed.incomplete ? apply_packed_ilu : apply_packed;
  else if (!(method->smoother = smoother_new(a, smoothing.kind, singular, error)))
    return false;
  else if (smoothing.kind == PRECONDITIONER_ILU)
    method->inverse.apply = apply_with_ilu;
  else
    method->chunk = 1 + 2048 / largest, room = method->chunk * largest;
  return (method->residual = ARENA_ALLOCATE(&method->storage, real, room, error));
}

static Inverse *join_levels(const Matrix *matrix, const Matrix *merged, Smoothing smoothing,
                            const Matrix *prolongation, const Inverse *coarse, bool *singular,
                            Error *error) {
  TwoLevel *method =
      inverse_new(&two_level_type, sizeof *method, matrix->rows, apply_with_sweeps, error);
  if (!method)
    return NULL;
  method->matrix = retain(matrix);
  method->merged = retain(merged);
  method->prolongation = retain(prolongation);
  method->coarse = retain(coarse);
  Arena *storage = &method->storage;
  if (add_smoother(method, smoothing, singular, error) &&
      stencils_init(&method->transfer, prolongation, prolongation->block, false, storage, error) &&
      (method->coarse_residual = ARENA_ALLOCATE(storage, real, coarse->size, error)) &&
      (method->coarse_correction = ARENA_ALLOCATE(storage, real, coarse->size, error)))
    return &method->inverse;
  release(method);
  return NULL;
}

static Inverse *build_levels(const Matrix *matrix, Smoothing smoothing, bool *singular,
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

Inverse *two_level_new(const Matrix *matrix, PreconditionerKind smoothing, bool *singular,
                       Error *error) {
  return build_levels(matrix, (Smoothing){.kind = smoothing}, singular, error);
}

Inverse *two_level_quickest(const Matrix *matrix, bool symmetric, bool *singular, Error *error) {
  return build_levels(matrix, (Smoothing){PRECONDITIONER_GAUSS_SEIDEL, true, symmetric}, singular,
                      error);
}

Inverse *two_level_with(const Inverse *two_level, PreconditionerKind smoothing, bool *singular,
                        Error *error) {
  *singular = false;
  if (two_level->object.type != &two_level_type)
    return retain(two_level);
  const TwoLevel *other = (const TwoLevel *)two_level;
  return join_levels(other->matrix, other->merged, (Smoothing){.kind = smoothing},
                     other->prolongation, other->coarse, singular, error);
}

bool two_level_has_ilu(const Inverse *two_level) {
  return two_level->apply == apply_packed_ilu || two_level->apply == apply_with_ilu;
}

OperatorAction *two_level_product(const Inverse *two_level) {
  if (two_level->object.type != &two_level_type)
    return NULL;
  const TwoLevel *method = (const TwoLevel *)two_level;
  return method->smoother ? multiply : method->packed.symmetric ? multiply_by_half : NULL;
}
