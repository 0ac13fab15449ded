// Adaptive quadrature on the unit box, against integrals known in closed form.
#include "form/adaptive.h"
#include "base/memory.h"
#include "space/quadrature.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { POINTS = 10 };

typedef double (*Integrand)(double x, double y, double z);

static Error error;
static double c, power; // the integrands' parameters
static long calls;

static bool evaluate(void *context, const real *const points[3], const int counts[3],
                     const real **values, Error *unused) {
  (void)unused;
  static real grid[32 * 32 * 32];
  real *next = grid;
  for (int k = 0; k < counts[2]; k++)
    for (int j = 0; j < counts[1]; j++)
      for (int i = 0; i < counts[0]; i++)
        *next++ = (*(Integrand *)context)(points[0][i], points[1][j], points[2][k]);
  *values = grid;
  calls++;
  return true;
}

static double integrate_box(Integrand f, int dim, const Box *box) {
  real gauss[POINTS], weights[POINTS], sum = 0;
  assert_true(gauss_rule(POINTS, 0, gauss, weights, &error));
  int axes = box->line_weight > 0 ? 1 : dim;
  for (int q = 0; q < pow(POINTS, axes); q++) {
    real at[3] = {0, box->lower[1], 0}, weight = axes < dim ? box->line_weight : 1;
    for (int k = 0, rest = q; k < axes; k++, rest /= POINTS) {
      at[k] = box->lower[k] + (box->upper[k] - box->lower[k]) * gauss[rest % POINTS];
      weight *= (box->upper[k] - box->lower[k]) * weights[rest % POINTS];
    }
    sum += weight * f(at[0], at[1], at[2]);
  }
  return sum;
}

typedef struct {
  bool ok;
  double value, claimed; // the integral, and its estimated relative error
} Result;

static Result integrate(Integrand f, int dim, double tolerance) {
  AdaptiveProblem problem = {dim, 1, POINTS, tolerance, 0, evaluate, &f};
  Subdivision parts = {.count = 1};
  assert_true(reserve(&parts.boxes, &parts.capacity, 1, sizeof(Box), &error));
  parts.boxes[0] = (Box){.upper = {1, 1, 1}};
  calls = 0;
  Result result = {adaptive_subdivide(&problem, &parts, &error), 0, 0};
  for (size_t i = 0; result.ok && i < parts.count; i++)
    result.value += integrate_box(f, dim, &parts.boxes[i]);
  result.claimed = parts.error / parts.magnitude;
  deallocate(parts.boxes);
  return result;
}

static void check(Integrand f, int dim, double tolerance, double exact) {
  Result result = integrate(f, dim, tolerance);
  if (!result.ok)
    fail_msg("c = %g, power = %g: %s", c, power, error.message);
  double off = fabs(result.value / exact - 1);
  if (!(off <= tolerance && result.claimed <= tolerance))
    fail_msg("c = %.17g, power = %g: off by %g, claimed %g", c, power, off, result.claimed);
}

#define INTEGRAND(name, formula)                                                                   \
  static double name(double x, double y, double z) {                                               \
    (void)x, (void)y, (void)z;                                                                     \
    return formula;                                                                                \
  }

INTEGRAND(ramp, x > c ? pow(x - c, power) : 0)
INTEGRAND(pole, pow(fabs(x - c), power))
INTEGRAND(oblique, x + y < c ? pow(c - x - y, power) : 0)
INTEGRAND(diagonal, pow(fabs(x - y), power))
INTEGRAND(disc, hypot(x - 0.45, y - 0.52) < c)
INTEGRAND(radial, pow(hypot(x, y), power))
INTEGRAND(layer, exp(-x / c))
INTEGRAND(far_layer, exp((x - 1) / c))
INTEGRAND(hidden_layer, exp(-x / c) * x)
INTEGRAND(corner_layer, exp(-(x + y) / c))
INTEGRAND(ripple, 1 + power * cos(c * x))
INTEGRAND(cancelling, pow((exp(x + y) + c) - exp(x) * exp(y), 2))
INTEGRAND(root, sqrt(x - c))

static void finds_kinks_and_jumps_anywhere(void **state) {
  (void)state;
  srand48(1);
  for (int trial = 0; trial < 600; trial++) {
    c = drand48(), power = trial % 8 / 4.0;
    check(ramp, trial < 40 ? 2 : 1, pow(10, -4 - trial % 9), pow(1 - c, power + 1) / (power + 1));
  }
  c = 0.3, power = 0.75;
  check(ramp, 3, 1e-10, pow(0.7, 1.75) / 1.75);
}

static void follows_oblique_and_curved_kinks(void **state) {
  (void)state;
  for (int i = 0; i < 3; i++) {
    c = 0.37 + 0.2 * i, power = 0.75 * i;
    check(oblique, 2, 1e-10, pow(c, power + 2) / (power + 1) / (power + 2));
  }
  for (int i = 0; i < 2; i++) {
    c = 0.3 + 0.0043 * i;
    check(disc, 2, 1e-9, M_PI * c * c);
  }
}

static void finds_thin_layers(void **state) {
  (void)state;
  for (int digits = 1; digits <= 5; digits++) {
    c = pow(10, -2 * digits);
    check(layer, 1 + digits % 2, 1e-12, c);
    check(hidden_layer, 1, 1e-12, c * c);
    check(corner_layer, 2, 1e-10, c * c);
  }
  c = 1e-7;
  check(far_layer, 1, 1e-9, c);
  check(far_layer, 2, 1e-9, c);
}

static void integrates_singularities(void **state) {
  (void)state;
  c = 0;
  for (int i = 1; i <= 9; i += 2) {
    power = -i / 10.0;
    check(pole, 1, i < 9 ? 1e-12 : 1e-7, 1 / (power + 1));
  }
  c = 1.0 / 3, power = -0.25;
  check(pole, 1, 1e-8, (pow(c, 0.75) + pow(1 - c, 0.75)) / 0.75);
  check(diagonal, 2, 1e-6, 2 / (0.75 * 1.75));
  power = -1;
  check(radial, 2, 1e-10, 2 * asinh(1));
}

static void tells_ripples_from_rounding(void **state) {
  (void)state;
  c = 3000, power = 1e-6;
  check(ripple, 1, 1e-13, 1 + power * sin(c) / c);
  c = 1e-10;
  Result result = integrate(cancelling, 2, 1e-12);
  assert_true(result.ok && result.claimed > 1e-12 && calls < 50);
  assert_true(fabs(result.value / (c * c) - 1) < 1e-5);
}

static void admits_falling_short(void **state) {
  (void)state;
  c = 1, power = -0.75;
  Result result = integrate(pole, 1, 1e-10);
  double off = fabs(result.value / 4 - 1);
  assert_true(result.ok && off < 1e-3 && result.claimed > off / 2);
}

static void refuses(Integrand f, int dim, const char *cause) {
  if (integrate(f, dim, 1e-8).ok || !strstr(error.message, cause))
    fail_msg("c = %.17g, power = %g in %dD: expected '%s'", c, power, dim, cause);
}

static void refuses_divergent_integrals(void **state) {
  (void)state;
  srand48(2);
  for (int trial = 0; trial < 200; trial++) {
    c = trial < 18 ? trial % 3 / 2.0 : drand48(), power = -1 - trial / 3 % 3 / 2.0;
    refuses(pole, trial >= 9 && trial < 24 ? 2 : 1, "integral diverges,");
  }
  power = -2;
  refuses(radial, 2, "integral diverges,");
  power = -1;
  refuses(diagonal, 2, "diverges");
  c = 0.2;
  refuses(root, 2, "NaN");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(finds_kinks_and_jumps_anywhere),
                                     cmocka_unit_test(follows_oblique_and_curved_kinks),
                                     cmocka_unit_test(finds_thin_layers),
                                     cmocka_unit_test(integrates_singularities),
                                     cmocka_unit_test(tells_ripples_from_rounding),
                                     cmocka_unit_test(admits_falling_short),
                                     cmocka_unit_test(refuses_divergent_integrals)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
