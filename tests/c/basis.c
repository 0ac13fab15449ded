// Gauss rules and bases, against the identities that define them.
#include "space/basis.h"
#include "base/memory.h"
#include "space/quadrature.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static Error error;
static const uint8_t no_derivative[3];

#define assert_within(value, expected, roundings)                                                  \
  do {                                                                                             \
    double off = (double)(real_abs((value) - (expected)) / REAL_EPSILON);                          \
    if (!(off <= (double)(roundings)))                                                             \
      fail_msg("%s is off by %g roundings", #value, off);                                          \
  } while (0)

static void check_moments(int count, int alpha) {
  static real points[QUADRATURE_MAX_POINTS], weights[QUADRATURE_MAX_POINTS];
  assert_true(gauss_rule(count, alpha, points, weights, &error));
  for (int i = 0; i < count; i++)
    assert_true(points[i] > (i ? points[i - 1] : 0) && points[i] < 1 && weights[i] > 0);
  for (int k = 0; k < 2 * count; k += count < 50 ? 1 : count / 2 - 1) {
    real sum = 0, exact = 1;
    for (int i = 0; i < count; i++)
      sum += weights[i] * real_pow(points[i], k);
    for (int j = 1; j <= alpha + 1; j++)
      exact *= (real)j / (k + j);
    assert_within(sum / exact, 1, 8 + 0.5 * k + real_sqrt(count));
  }
}

static void gauss_rules_are_exact(void **state) {
  (void)state;
  for (int alpha = 0; alpha <= 2; alpha++) {
    for (int count = 1; count <= 60; count++)
      check_moments(count, alpha);
    check_moments(1025, alpha);
  }
  check_moments(QUADRATURE_MAX_POINTS, 0);
  assert_false(gauss_rule(QUADRATURE_MAX_POINTS + 1, 0, NULL, NULL, &error));
}

static real *tabulate(Basis basis, const uint8_t derivative[3], int count, const real *points) {
  real *values = ALLOCATE(real, count * basis_size(basis), &error);
  assert_true(basis_tabulate(basis, derivative, count, points, values, &error));
  return values;
}

// Checks every `skip`th row of the mass matrix.
static void check_orthonormal(Basis basis, int skip, int roundings) {
  int count = shape_rule_size(basis.shape, basis.degree + 1), size = basis_size(basis);
  real *points = ALLOCATE(real, 4 * count, &error), *weights = points + 3 * count;
  assert_true(shape_rule(basis.shape, basis.degree + 1, points, weights, &error));
  real *values = tabulate(basis, no_derivative, count, points);
  assert_true(values[0] == 1);
  for (int i = size - 1; i >= 0; i -= skip)
    for (int j = 0; j < size; j++) {
      real sum = 0;
      for (int q = 0; q < count; q++)
        sum += weights[q] * values[q * size + i] * values[q * size + j];
      assert_within(sum, i == j, roundings);
    }
  deallocate(values);
  deallocate(points);
}

static void bases_are_orthonormal(void **state) {
  (void)state;
  for (Shape shape = SHAPE_POINT; shape < SHAPE_COUNT; shape++)
    for (int degree = 0; degree <= 4; degree++) {
      check_orthonormal((Basis){shape, BASIS_Q, degree}, 1, 20);
      check_orthonormal((Basis){shape, BASIS_P, degree}, 1, 20);
    }
  check_orthonormal((Basis){SHAPE_INTERVAL, BASIS_Q, 1024}, 200, 500);
  check_orthonormal((Basis){SHAPE_TRIANGLE, BASIS_P, 40}, 200, 200);
  check_orthonormal((Basis){SHAPE_TETRAHEDRON, BASIS_P, 12}, 100, 100);
}

// A polynomial is the sum of its Taylor series, from each corner of the shape.
static void derivatives_sum_to_the_function(void **state) {
  (void)state;
  enum { DEGREE = 4, CORNERS = 4 };
  const real corners[CORNERS][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const real target[3] = {(real)1 / 5, (real)2 / 7, (real)1 / 3};
  for (Shape shape = SHAPE_INTERVAL; shape < SHAPE_COUNT; shape++) {
    Basis basis = {shape, BASIS_P, DEGREE};
    int size = basis_size(basis), n[3] = {0};
    real *sums = ALLOCATE(real, CORNERS * size, &error);
    do {
      uint8_t derivative[3] = {(uint8_t)n[0], (uint8_t)n[1], (uint8_t)n[2]};
      real *values = tabulate(basis, derivative, CORNERS, corners[0]);
      for (int i = 0; i < CORNERS * size; i++) {
        for (int axis = 0; axis < 3; axis++)
          for (int j = 1; j <= n[axis]; j++)
            values[i] *= (target[axis] - corners[i / size][axis]) / j;
        sums[i] += values[i];
      }
      deallocate(values);
      basis_next_degrees((Basis){SHAPE_HEXAHEDRON, BASIS_P, DEGREE + 1}, n);
    } while (n[0] || n[1] || n[2]);
    real *expected = tabulate(basis, no_derivative, 1, target);
    for (int i = 0; i < CORNERS * size; i++)
      assert_within(sums[i], expected[i % size], 2000);
    deallocate(expected);
    deallocate(sums);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(gauss_rules_are_exact),
                                     cmocka_unit_test(bases_are_orthonormal),
                                     cmocka_unit_test(derivatives_sum_to_the_function)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
