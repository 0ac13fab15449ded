#include "space/quadrature.h"

#include "base/memory.h"
#include "space/jacobi.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_ALPHA = 2, TAYLOR_TERMS = 24, NEWTON_STEPS = 7 };

typedef struct {
  int n, a, b;
  JacobiStep *steps; // [n]
} Jacobi;

// Gatteschi and Pittaluga's estimate of root k, counted from 0 at s = 0. It is good to 1%.
static double estimate_root(const Jacobi *r, int k) {
  double rho = r->n + (r->a + r->b + 1) / 2.0;
  double half = (k + r->a / 2.0 + 0.75) * M_PI / (2 * rho);
  half += ((0.25 - r->a * r->a) / tan(half) - (0.25 - r->b * r->b) * tan(half)) / (8 * rho * rho);
  return sin(half) * sin(half);
}

// The Taylor coefficients of R_n at s: two from the recurrence, and the rest from the equation
//   s (1 - s) R'' + (a + 1 - (a + b + 2) s) R' + n (n + a + b + 1) R = 0.
static void expand(const Jacobi *r, wide s, wide c[TAYLOR_TERMS]) {
  int n = r->n, ab = r->a + r->b;
  wide value = 1, difference = 0, q = s * (1 - s);
  for (int k = 0; k < n; k++) {
    difference = r->steps[k].carry * difference - r->steps[k].pull * s * value;
    value += difference;
  }
  c[0] = value;
  c[1] = n * ((n + r->b) * difference / (2 * n + ab) - s * value) / q;
  for (int k = 0; k + 2 < TAYLOR_TERMS; k++) {
    wide first = (k + 1) * ((1 - 2 * s) * k + r->a + 1 - (ab + 2) * s);
    wide zeroth = n * (n + ab + 1) - k * (k + ab + 1);
    c[k + 2] = k + 2 > n ? 0 : -(first * c[k + 1] + zeroth * c[k]) / (q * (k + 1) * (k + 2));
  }
}

// Newton's method on the series, so that each root costs one run of the recurrence. The weight is
// 1 / (s (1 - s) P'(s)^2), up to a factor common to the rule, where P = binomial(n + a, a) R.
static wide find_root(const Jacobi *r, int k, wide *weight) {
  wide s = estimate_root(r, k), c[TAYLOR_TERMS], shift = 0, slope = 0;
  expand(r, s, c);
  for (int step = 0; step < NEWTON_STEPS; step++) {
    wide value = slope = 0;
    for (int j = TAYLOR_TERMS - 1; j >= 0; j--) {
      slope = slope * shift + value;
      value = value * shift + c[j];
    }
    shift -= value / slope;
  }
  s += shift;
  for (int j = 1; j <= r->a; j++)
    slope *= (wide)(r->n + j) / j;
  *weight = 1 / (s * (1 - s) * slope * slope);
  return s;
}

static Jacobi jacobi(int n, int a, int b, JacobiStep *steps) {
  for (int k = 0; k < n; k++)
    steps[k] = jacobi_step(k, a, b);
  return (Jacobi){n, a, b, steps};
}

// Each half of the roots is measured from its own end.
static bool compute_rule(int n, int alpha, real *points, real *weights, Error *error) {
  Arena arena = {0};
  JacobiStep *steps = ARENA_ALLOCATE(&arena, JacobiStep, n, error);
  wide *roots = steps ? ARENA_ALLOCATE(&arena, wide, 2 * n, error) : NULL;
  if (roots) {
    wide *masses = roots + n, total = 0;
    Jacobi from_zero = jacobi(n, 0, alpha, steps);
    for (int k = 0; k < n - n / 2; k++)
      roots[k] = find_root(&from_zero, k, &masses[k]);
    Jacobi from_one = jacobi(n, alpha, 0, steps);
    for (int k = 0; k < n / 2; k++) {
      masses[n - 1 - k] = masses[k];
      roots[n - 1 - k] = 1 - (alpha ? find_root(&from_one, k, &masses[n - 1 - k]) : roots[k]);
    }
    if (alpha == 0 && n % 2)
      roots[n / 2] = (wide)1 / 2;
    for (int k = 0; k < n; k++)
      total += masses[k];
    for (int k = 0; k < n; k++) {
      points[k] = (real)roots[k];
      weights[k] = (real)(masses[k] / total);
    }
  }
  arena_free(&arena);
  return roots != NULL;
}

bool gauss_rule(int count, int alpha, real *points, real *weights, Error *error) {
  // Kept until the process ends, and so outside the allocator's account of what scripts hold.
  static real *_Atomic known[LARGEST_ALPHA + 1][QUADRATURE_MAX_POINTS + 1];
  if (count < 1 || count > QUADRATURE_MAX_POINTS)
    return FAIL(error, "a Gauss rule has from 1 to %d points, not %d: lower the order",
                QUADRATURE_MAX_POINTS, count);
  if (alpha < 0 || alpha > LARGEST_ALPHA)
    return FAIL(error, "there is no Gauss rule for the weight (1 - s)^%d", alpha);
  size_t bytes = (size_t)count * sizeof(real);
  real *rule = atomic_load(&known[alpha][count]);
  if (rule) {
    memcpy(points, rule, bytes);
    memcpy(weights, rule + count, bytes);
    return true;
  }
  if (!compute_rule(count, alpha, points, weights, error))
    return false;
  real *copy = malloc(2 * bytes);
  if (copy) {
    memcpy(copy, points, bytes);
    memcpy(copy + count, weights, bytes);
    if (!atomic_compare_exchange_strong(&known[alpha][count], &rule, copy))
      free(copy);
  }
  return true;
}

int shape_rule_size(Shape shape, int per_axis) {
  int size = 1;
  for (int axis = 0; axis < shape_dim(shape); axis++)
    size *= per_axis;
  return size;
}

// Adds an axis to a rule of `count` points. On a simplex the earlier axes shrink along it.
static void extend_rule(bool collapse, int axis, int count, const real *line, int line_count,
                        real *points, real *weights) {
  for (int j = line_count - 1; j >= 0; j--)
    for (int i = 0; i < count; i++) {
      size_t from = (size_t)i, to = (size_t)j * (size_t)count + from;
      for (size_t k = 0; k < 3; k++)
        points[3 * to + k] = points[3 * from + k] * (collapse ? 1 - line[j] : 1);
      points[3 * to + (size_t)axis] = line[j];
      weights[to] = weights[from] * line[line_count + j];
    }
}

bool shape_rule(Shape shape, int per_axis, real *points, real *weights, Error *error) {
  real *line = ALLOCATE(real, 2 * per_axis, error);
  bool ok = line != NULL, collapse = shape_is_simplex(shape);
  points[0] = points[1] = points[2] = 0;
  weights[0] = 1;
  for (int axis = 0, count = 1; ok && axis < shape_dim(shape); axis++, count *= per_axis) {
    ok = gauss_rule(per_axis, collapse ? axis : 0, line, line + per_axis, error);
    if (ok)
      extend_rule(collapse, axis, count, line, per_axis, points, weights);
  }
  deallocate(line);
  return ok;
}
