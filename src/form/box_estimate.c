// Along each line of a grid, the error of the n-point Gauss rule is judged by null rules, which
// give zero for polynomials. Two are the divided differences of f and of (2s - 1) f over the Gauss
// points, the points between them and the ends. The others compare f with its interpolant at
// probes ever closer to the ends, and find a thin layer that vanishes on the side itself.
#include "form/box_estimate.h"

#include "linalg/gemm.h"
#include "space/jacobi.h"
#include "space/quadrature.h"

enum { PROBES = 6, PROBE_RATIO = 256, NULL_RULES = 2 + PROBES };

static void place_points(Stencil *stencil) {
  int n = stencil->gauss_count;
  real *points = stencil->points, *shares = stencil->shares;
  for (int i = 0; i < n; i++)
    shares[i] = stencil->weights[i] / 2;
  for (int i = 0; i + 1 < n; i++) {
    double sine = sin((asin(sqrt((double)points[i])) + asin(sqrt((double)points[i + 1]))) / 2);
    points[n + i] = sine * sine;
    shares[n + i] = (shares[i] + shares[i + 1]) / 2;
  }
  points[2 * n] = 1;
  shares[2 * n - 1] = shares[2 * n] = shares[0] / 4;
  real distance = points[0];
  for (int i = 2 * n + 1; i < stencil->count; i += 2) {
    shares[i] = shares[i + 1] = distance / 8;
    points[i] = distance /= PROBE_RATIO;
    points[i + 1] = 1 - distance;
  }
}

static void make_null_rules(Stencil *stencil, wide *barycentric) {
  int nodes = stencil->count - PROBES;
  const real *points = stencil->points;
  real(*rules)[NULL_RULES] = (real(*)[NULL_RULES])stencil->null_rules;
  wide size = 0;
  for (int i = 0; i < nodes; i++) {
    wide product = 1;
    for (int j = 0; j < nodes; j++)
      product *= j == i ? 1 : 4 * ((wide)points[i] - points[j]);
    barycentric[i] = 1 / product;
    size += product < 0 ? -barycentric[i] : barycentric[i];
  }
  for (int i = 0; i < nodes; i++) {
    rules[i][0] = (real)(barycentric[i] / size);
    rules[i][1] = rules[i][0] * (2 * points[i] - 1);
  }
  for (int probe = nodes, rule = 2; probe < stencil->count; probe++, rule++) {
    wide sum = 0;
    for (int i = 0; i < nodes; i++)
      sum += barycentric[i] / (points[probe] - points[i]);
    rules[probe][rule] = stencil->shares[probe];
    for (int i = 0; i < nodes && sum - sum == 0; i++)
      rules[i][rule] =
          (real)(-stencil->shares[probe] * barycentric[i] / (points[probe] - points[i]) / sum);
    if (sum - sum != 0) // the probe has rounded to the end itself
      rules[probe][rule] = 0;
  }
}

bool stencil_init(Stencil *stencil, int gauss_count, Arena *arena, Error *error) {
  int count = 2 * gauss_count + 1 + PROBES;
  real *block = ARENA_ALLOCATE(arena, real, (3 + NULL_RULES) * count, error);
  wide *barycentric = block ? ARENA_ALLOCATE(arena, wide, count, error) : NULL;
  if (!barycentric)
    return false;
  *stencil = (Stencil){gauss_count,
                       count,
                       block,
                       block + count,
                       block + 2 * (size_t)count,
                       block + 3 * (size_t)count};
  if (!gauss_rule(gauss_count, 0, stencil->points, stencil->weights, error))
    return false;
  place_points(stencil);
  make_null_rules(stencil, barycentric);
  return true;
}

// One function on the grid of a box.
typedef struct {
  const Stencil *stencil;
  int dim;
  size_t lines;    // along any one axis
  real *finite;    // [lines][count] room for a copy of the values
  real *residuals; // [lines][NULL_RULES]
} Grid;

// The product, over the other axes, of a line's entries in `weights`.
static real line_weight(const Grid *grid, const real *weights, size_t line) {
  size_t count = (size_t)grid->stencil->count;
  return grid->dim == 1   ? 1
         : grid->dim == 2 ? weights[line]
                          : weights[line % count] * weights[line / count];
}

static real error_along(const Grid *grid, const real *values, int axis) {
  size_t count = (size_t)grid->stencil->count;
  size_t stride = axis == 0 ? 1 : axis == 1 ? count : count * count;
  size_t together = axis == 0 ? grid->lines : stride;
  for (size_t first = 0; first < grid->lines; first += together)
    gemm(&(Gemm){.m = (int)together,
                 .n = NULL_RULES,
                 .k = (int)count,
                 .a = values + first * count,
                 .a_row = axis == 0 ? (ptrdiff_t)count : 1,
                 .a_column = (ptrdiff_t)stride,
                 .b = grid->stencil->null_rules,
                 .b_row = NULL_RULES,
                 .c = grid->residuals + first * NULL_RULES,
                 .c_row = NULL_RULES});
  real total = 0;
  for (size_t line = 0; line < grid->lines; line++) {
    real sum = 0;
    for (size_t rule = 0; rule < NULL_RULES; rule++)
      sum += real_abs(grid->residuals[line * NULL_RULES + rule]);
    total += line_weight(grid, grid->stencil->shares, line) * sum;
  }
  return total;
}

// Gives the mean by the Gauss rule, and adds that of the absolute values to *magnitude.
static real gauss_mean(const Grid *grid, const real *values, real *magnitude) {
  const Stencil *stencil = grid->stencil;
  real mean = 0;
  for (size_t line = 0; line < grid->lines; line++, values += stencil->count) {
    real weight = line_weight(grid, stencil->weights, line);
    for (int i = 0; weight > 0 && i < stencil->gauss_count; i++) {
      mean += weight * stencil->weights[i] * values[i];
      *magnitude += weight * stencil->weights[i] * real_abs(values[i]);
    }
  }
  return mean;
}

// Measures where the values are not finite, as if that set's indicator were the integrand.
static void locate_spoilt(const Grid *grid, const real *values, Estimate *estimate,
                          real spoilt_along[3]) {
  size_t size = grid->lines * (size_t)grid->stencil->count;
  for (size_t i = 0; i < size; i++)
    grid->finite[i] = !real_is_finite(values[i]);
  real share = 0;
  gauss_mean(grid, grid->finite, &share);
  estimate->spoilt = real_max(estimate->spoilt, share);
  for (int axis = 0; share > 0 && axis < grid->dim; axis++)
    spoilt_along[axis] += error_along(grid, grid->finite, axis);
  for (size_t i = 0; i < size; i++)
    grid->finite[i] = real_is_finite(values[i]) ? values[i] : 0;
}

static void judge(const Grid *grid, const real *values, int functions, Estimate *estimate,
                  real *means) {
  real along[3] = {0}, spoilt_along[3] = {0};
  for (int f = 0; f < functions; f++, values += grid->lines * (size_t)grid->stencil->count) {
    const real *usable = values;
    real first = error_along(grid, values, 0);
    if (!real_is_finite(first)) {
      locate_spoilt(grid, values, estimate, spoilt_along);
      first = error_along(grid, usable = grid->finite, 0);
    }
    along[0] += first;
    for (int axis = 1; axis < grid->dim; axis++)
      along[axis] += error_along(grid, usable, axis);
    real mean = gauss_mean(grid, usable, &estimate->magnitude);
    if (means)
      means[f] = mean;
  }
  const real *worst = estimate->spoilt > 0 ? spoilt_along : along;
  for (int axis = 0; axis < grid->dim; axis++) {
    estimate->error += along[axis];
    if (worst[axis] > worst[estimate->axis])
      estimate->axis = axis;
  }
}

bool estimate_box(Estimator *estimator, const Box *box, Estimate *estimate, real *integrals,
                  Error *error) {
  const AdaptiveProblem *problem = estimator->problem;
  const Stencil *stencil = estimator->stencil;
  size_t count = (size_t)stencil->count;
  Grid grid = {.stencil = stencil, .dim = problem->dim};
  grid.lines = grid.dim == 1 ? 1 : grid.dim == 2 ? count : count * count;
  if (!reserve(&estimator->scratch, &estimator->capacity,
               3 * count + grid.lines * (count + NULL_RULES), sizeof(real), error))
    return false;
  real *points[3], volume = 1;
  int counts[3] = {1, 1, 1};
  for (int axis = 0; axis < 3; axis++)
    points[axis] = estimator->scratch + (size_t)axis * count;
  for (int axis = 0; axis < grid.dim; axis++) {
    real width = box->upper[axis] - box->lower[axis];
    for (size_t i = 0; i < count; i++)
      points[axis][i] = box->lower[axis] + width * stencil->points[i];
    counts[axis] = stencil->count;
    volume *= width;
  }
  const real *values = NULL;
  if (!problem->evaluate(problem->context, (const real *const *)points, counts, &values, error))
    return false;
  grid.residuals = estimator->scratch + 3 * count;
  grid.finite = grid.residuals + grid.lines * NULL_RULES;
  *estimate = (Estimate){0};
  judge(&grid, values, problem->functions, estimate, integrals);
  estimate->error *= volume;
  estimate->magnitude *= volume;
  for (int f = 0; integrals && f < problem->functions; f++)
    integrals[f] *= volume;
  if (!real_is_finite(estimate->error + estimate->magnitude))
    *estimate = (Estimate){.spoilt = 1};
  return true;
}
