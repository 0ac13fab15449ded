#include "solve/direct/factor.h"

#include "solve/arrays.h"
#include "solve/direct/backend.h"
#include "solve/distributed.h"
#include "solve/local.h"

typedef struct {
  Inverse inverse;
  ScaledMatrix scaled; // its matrix is valid during the set-up only
  Backend *backend;
  double *work;
  Arena storage;
} Factors;

static void factors_destroy(void *object) {
  Factors *factors = object;
  release(factors->backend);
  arena_free(&factors->storage);
}

static const ObjectType factors_type = {"factorisation", factors_destroy};

static bool evaluate_compensated(void *matrix, const real *b, const real *x, real *r,
                                 Error *error) {
  const Matrix *a = matrix;
  real *work = ALLOCATE(real, largest_block_size(a), error);
  if (!work)
    return false;
  SIMD_CHOOSE(compensated_residual)(a, b, x, r, work);
  partition_gather(a->partition, a->row_offset, r);
  deallocate(work);
  return true;
}

Residual residual_of_matrix(const Matrix *matrix) {
  return (Residual){evaluate_compensated, (void *)matrix};
}

static bool solve_scaled(Factors *factors, bool transposed, const real *b, real *x, Error *error) {
  const ScaledMatrix *a = &factors->scaled;
  const real *before = transposed ? a->column_scale : a->row_scale,
             *after = transposed ? a->row_scale : a->column_scale;
  int n = factors->inverse.size;
  for (int i = 0; i < n; i++)
    factors->work[i] = (double)(b[i] * before[i]);
  if (!factors->backend->solve(factors->backend, transposed, factors->work, error))
    return false;
  for (int i = 0; i < n; i++)
    x[i] = factors->work[i] * after[i];
  return true;
}

static bool apply_factors(void *object, int n, const real *b, real *x, Error *error) {
  (void)n;
  return solve_scaled(object, false, b, x, error);
}

bool factor_solve_transposed(Inverse *factorisation, const real *b, real *x, Error *error) {
  return solve_scaled((Factors *)factorisation, true, b, x, error);
}

// Moves each scale by a power of two, all or half of the way to making `largest` 1. Returns whether
// any was far off.
static bool rescale(int n, const real *largest, bool halfway, real *scale) {
  bool far_off = false;
  for (int i = 0; i < n; i++) {
    if (largest[i] >= 0.5 && largest[i] < 2)
      continue;
    far_off = far_off || largest[i] < 0.125 || largest[i] > 8;
    scale[i] *= power_to_normalise(halfway ? real_sqrt(2 * largest[i]) : largest[i]);
  }
  return far_off;
}

// Scales rows and columns until the largest entry of each is near 1: in turn, or both at once as
// Ruiz does to keep a matrix symmetric. False if a row or a column is zero.
static bool equilibrate(ScaledMatrix *a, real *largest) {
  int n = a->matrix->rows;
  for (int i = 0; i < n; i++)
    a->row_scale[i] = a->column_scale[i] = 1;
  for (int pass = 0; pass < (a->symmetric ? 12 : 2); pass++) {
    bool rows = a->symmetric || pass == 0;
    array_clear(n, largest);
    SIMD_CHOOSE(find_largest)
    (a->matrix, a->row_scale, a->column_scale, rows ? largest : NULL, rows ? NULL : largest);
    if (a->matrix->partition)
      ranks_reduce("scaling a matrix", RANKS_MAX, largest, (size_t)n);
    for (int i = 0; i < n; i++)
      if (largest[i] == 0)
        return false;
    bool far_off = rescale(n, largest, a->symmetric, rows ? a->row_scale : a->column_scale);
    if (a->symmetric && !far_off)
      break;
  }
  return true;
}

static bool choose_and_factor(Factors *factors, bool *singular, Error *error) {
  ScaledMatrix *a = &factors->scaled;
  int n = a->matrix->rows, bandwidth = n, *first_row = NULL;
  bool whole = !a->matrix->partition;
  bool dense = whole && (n <= 32 || stored_entries(a->matrix) > 0.3 * n * n);
  if (whole && !dense && !(first_row = order_for_band(a->matrix, &bandwidth, error)))
    return false;
  bool banded = whole && !dense && bandwidth <= NARROW_BAND && 3 * bandwidth < n;
  dense = dense || (whole && !banded && n <= 400);
  real *work = NULL;
  if ((dense || banded || check_symmetry(a->matrix, &a->symmetric, error)) &&
      (work = ALLOCATE(real, n, error))) {
    if (a->symmetric)
      a->column_scale = a->row_scale;
    *singular = !equilibrate(a, work);
    deallocate(work);
    if (!*singular)
      factors->backend = dense    ? factor_dense(a, error)
                         : banded ? factor_banded(a, first_row, bandwidth, error)
                         : whole  ? factor_sparse(a, error)
                                  : distributed_solver.factor(a, error);
  }
  deallocate(first_row);
  *singular = *singular || (factors->backend && factors->backend->singular);
  return factors->backend && !*singular;
}

// One step of inverse iteration on the scaled matrix: `to` is normalised, and *growth was its norm.
static bool amplify(Factors *factors, bool transposed, const real *from, real *to, real *growth,
                    Error *error) {
  int n = factors->inverse.size;
  for (int i = 0; i < n; i++)
    factors->work[i] = (double)from[i];
  if (!factors->backend->solve(factors->backend, transposed, factors->work, error))
    return false;
  for (int i = 0; i < n; i++)
    to[i] = factors->work[i];
  *growth = array_norm(n, to);
  array_scale(n, 1 / *growth, to);
  return true;
}

// Whether refinement with the factors removes an error along z, the direction that the matrix
// nearly annihilates. Each trial rounds differently, so that noise cannot pass for a contraction.
static bool check_contraction(Factors *factors, const Residual *residual, const real *z, real *work,
                              bool *contracts, Error *error) {
  int n = factors->inverse.size;
  real *x = work, *r = x + n, *correction = r + n;
  const real *scale = factors->scaled.column_scale;
  *contracts = true;
  for (int trial = 0; trial < 4 && *contracts; trial++) {
    real length = 1 + (real)0.2360679 * trial;
    for (int i = 0; i < n; i++)
      x[i] = length * z[i] * scale[i];
    if (!residual->evaluate(residual->context, NULL, x, r, error) ||
        !apply_factors(factors, n, r, correction, error))
      return false;
    for (int i = 0; i < n; i++)
      r[i] = (x[i] + correction[i]) / scale[i];
    *contracts = array_norm(n, r) < length / 2;
  }
  return true;
}

// `work` holds 5 n reals, and starts with the solution for a random right-hand side.
static bool examine_closely(Factors *factors, const Residual *exact, real *work, bool *singular,
                            Error *error) {
  const ScaledMatrix *a = &factors->scaled;
  real *right = work, *left = work + a->matrix->rows, growth = 0, weight = 0;
  if (!amplify(factors, true, right, left, &growth, error) ||
      !amplify(factors, false, left, right, &growth, error))
    return false;
  // Now growth is 1 / sigma_min, with these singular vectors.
  *singular = !real_is_finite(growth);
  if (*singular || growth * DBL_EPSILON < 1e-4)
    return true;
  if (!exact) {
    // Changing each entry by 1 / (growth weight) of itself makes the matrix singular.
    FOR_EACH_ENTRY(a->matrix, row, column, value) {
      weight += real_abs(left[row] * scaled_entry(a, row, column, *value) * right[column]);
    }
    if (a->matrix->partition)
      ranks_reduce("examining a matrix", RANKS_SUM, &weight, 1);
    if ((*singular = growth * weight * REAL_EPSILON > 0.5))
      return true;
  }
  Residual stored = residual_of_matrix(a->matrix);
  bool contracts = false;
  if (!check_contraction(factors, exact ? exact : &stored, right, left, &contracts, error))
    return false;
  *singular = !contracts;
  return true;
}

// The solution for a random right-hand side has about the Frobenius norm of the inverse, so one
// solve clears nearly every matrix.
static bool check_regular(Factors *factors, const Residual *exact, bool *singular, Error *error) {
  int n = factors->inverse.size;
  real *work = allocate_uninitialised(5 * (size_t)n, sizeof(real), error), growth = 0;
  if (!work)
    return false;
  array_random(n, 0, work);
  bool done = amplify(factors, false, work, work, &growth, error) &&
              (growth < 1e9 || examine_closely(factors, exact, work, singular, error));
  deallocate(work);
  return done && !*singular;
}

Inverse *factor_new(const Matrix *matrix, const Residual *exact, bool *singular, Error *error) {
  int n = matrix->rows;
  *singular = false;
  Factors *factors = inverse_new(&factors_type, sizeof *factors, n, apply_factors, error);
  if (!factors)
    return NULL;
  real *scales = ARENA_ALLOCATE(&factors->storage, real, 2L * n, error);
  if (scales && (factors->work = ARENA_ALLOCATE(&factors->storage, double, n, error))) {
    factors->scaled = (ScaledMatrix){matrix, scales, scales + n, false};
    if (choose_and_factor(factors, singular, error) &&
        check_regular(factors, exact, singular, error)) {
      factors->inverse.name = factors->backend->name;
      return &factors->inverse;
    }
  }
  if (*singular)
    error_set(error, "the matrix is singular to working precision");
  release(factors);
  return NULL;
}
