// Mass matrices and point values on cells that are not affine, against plain quadrature.
#include "base/memory.h"
#include "mesh/create.h"
#include "space/jacobian.h"
#include "space/mass.h"
#include "space/probe.h"
#include "space/quadrature.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { DEGREE = 4, PER_AXIS = 7, MOST_POINTS = 343, MOST_DOFS = 400 };

static Error error;
static const uint8_t no_derivative[3];

static Mesh *crooked_cell(Shape shape) {
  int dim = shape_dim(shape), corners[8];
  real points[8 * 3];
  for (int c = 0; c < shape_corners(shape); c++) {
    corners[c] = shape_gmsh_corner(shape, c);
    for (int k = 0; k < dim; k++)
      points[c * dim + k] = (shape_is_simplex(shape) ? c == k + 1 : c >> k & 1) + drand48() / 5;
  }
  uint8_t shapes[1] = {(uint8_t)shape};
  Mesh *mesh = mesh_from_cells(
      &(CellList){dim, shape_corners(shape), 1, points, shapes, corners, NULL}, &error);
  assert_non_null(mesh);
  assert_true(mesh_prepare_locate(mesh, &error));
  return mesh;
}

// A derivative of (1 + x + 2y - z)^DEGREE, which Q holds on any multilinear cell.
static real polynomial(int dim, const real x[3], const uint8_t derivative[3]) {
  static const int slopes[3] = {1, 2, -1};
  real base = 1, factor = 1;
  int power = DEGREE;
  for (int k = 0; k < 3 && k < dim; k++) {
    base += slopes[k] * x[k];
    for (int j = 0; j < derivative[k]; j++)
      factor *= slopes[k] * power--;
  }
  return power < 0 ? 0 : factor * real_pow(base, power);
}

// Each coefficient becomes the integral of the polynomial times its basis function.
static void take_moments(Field *field) {
  const Space *space = field->space;
  static real xi[MOST_POINTS][3], weights[MOST_POINTS], values[MOST_DOFS];
  Shape shape = mesh_shape(space->mesh, 0);
  assert_true(shape_rule(shape, PER_AXIS, xi[0], weights, &error));
  for (int q = 0; q < shape_rule_size(shape, PER_AXIS); q++) {
    real x[3], inverse[3][3];
    real weight = real_abs(invert_map(space->mesh, 0, xi[q], x, inverse)) * weights[q];
    weight *= shape_volume(shape) * polynomial(space->mesh->dim, x, no_derivative);
    for (int c = 0, start = 0; c < space->components; c++) {
      Basis basis = space_basis(space, c, 0, &start);
      assert_true(basis_tabulate(basis, no_derivative, 1, xi[q], values, &error));
      for (int j = 0; j < basis_size(basis); j++)
        field->values[start + j] += weight * values[j];
    }
  }
}

static void check_derivatives(const Field *field, int component) {
  const Mesh *mesh = field->space->mesh;
  real x[3] = {0}, value = 0;
  mesh_map(mesh, 0, (real[]){0.3, mesh->dim > 1 ? 0.2 : 0, mesh->dim > 2 ? 0.4 : 0}, x, NULL);
  int n[3] = {0};
  do {
    uint8_t derivative[3] = {(uint8_t)n[0], (uint8_t)n[1], (uint8_t)n[2]};
    if (!(n[1] && mesh->dim < 2) && !(n[2] && mesh->dim < 3)) {
      assert_true(field_probe(field, component, derivative, 1, x, NULL, &value, &error));
      assert_true(real_abs(value - polynomial(mesh->dim, x, derivative)) < 1e-8);
    }
    basis_next_degrees((Basis){SHAPE_HEXAHEDRON, BASIS_P, DEGREE + 1}, n);
  } while (n[0] || n[1] || n[2]);
}

static void check_shape(Shape shape) {
  Mesh *mesh = crooked_cell(shape);
  Space *low = space_new(mesh, &(Factor){.family = BASIS_P, .degree = 3, .components = 1}, &error);
  Space *high = space_new(mesh, &(Factor){.degree = DEGREE, .components = 2}, &error);
  Space *space = space_product(low, high, &error);
  Field *field = field_new(space, NULL, &error);
  take_moments(field);
  real moments[MOST_DOFS];
  memcpy(moments, field->values, (size_t)space->dofs * sizeof(real));

  Mass *mass = mass_new(space, &error);
  mass_solve(mass, 0, 1, field->values);
  check_derivatives(field, 2);
  mass_apply(mass, 0, 1, field->values);
  for (int i = 0; i < space->dofs; i++)
    assert_true(real_abs(field->values[i] - moments[i]) < 1e-12);

  real value = 0;
  assert_false(field_probe(field, 0, no_derivative, 1, (real[]){5, 0, 0}, NULL, &value, &error));
  assert_non_null(strstr(error.message, "(5"));
  mass_free(mass);
  const void *objects[] = {field, space, high, low, mesh};
  for (size_t i = 0; i < sizeof objects / sizeof *objects; i++)
    release(objects[i]);
}

static void projection_keeps_a_polynomial_and_its_derivatives(void **state) {
  (void)state;
  srand48(3);
  for (Shape shape = SHAPE_INTERVAL; shape < SHAPE_COUNT; shape++)
    check_shape(shape);
  assert_int_equal(memory_in_use(), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(projection_keeps_a_polynomial_and_its_derivatives)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
