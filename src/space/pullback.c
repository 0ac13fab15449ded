// With d(h) = xi(x + h) - xi(x) as a power series in h, the chain rule to any order reads
//   D^a u = a! sum over b of (the coefficient of h^a in d^b / b!) (reference derivative b of u).
// Series keep the powers up to a along each axis, with axis 0 fastest.
#include "space/pullback.h"

#include "space/basis.h"
#include "space/jacobian.h"

#include <string.h>

enum { HIGHEST_ORDER = 16 };
// The scratch series: d, the products of its components by the bits of their number, and two more.
enum { SHIFT = 0, PRODUCTS = 3, SPARE = PRODUCTS + 8, SERIES_COUNT = SPARE + 2 };

static bool list_terms(Pullback *p, Arena *arena, Error *error) {
  const Mesh *mesh = p->mesh;
  bool is_single = p->order == 0 || mesh->geometry == GEOMETRY_BOXES;
  if (!is_single && p->order > HIGHEST_ORDER)
    return FAIL(error, "on this mesh a Field has derivatives at points up to order %d, not %d",
                HIGHEST_ORDER, p->order);
  Shape shape = mesh->dim == 1   ? SHAPE_INTERVAL
                : mesh->dim == 2 ? SHAPE_QUADRILATERAL
                                 : SHAPE_HEXAHEDRON;
  Basis all = {shape, BASIS_P, is_single ? 0 : p->order};
  p->terms = arena_allocate(arena, (size_t)basis_size(all), sizeof *p->terms, error);
  if (!p->terms)
    return false;
  if (is_single)
    memcpy(p->terms[p->term_count++], p->derivative, sizeof p->derivative);
  for (int left = basis_size(all) - 1, b[3] = {0}; left > 0; left--) {
    basis_next_degrees(all, b);
    if (mesh->geometry == GEOMETRY_AFFINE && b[0] + b[1] + b[2] < p->order)
      continue;
    for (int k = 0; k < 3; k++)
      p->terms[p->term_count][k] = (uint8_t)b[k];
    p->term_count++;
  }
  p->series_size =
      is_single ? 0 : (p->derivative[0] + 1) * (p->derivative[1] + 1) * (p->derivative[2] + 1);
  return true;
}

bool pullback_init(Pullback *p, const Mesh *mesh, const uint8_t derivative[3], Arena *arena,
                   Error *error) {
  *p = (Pullback){.mesh = mesh, .order = derivative[0] + derivative[1] + derivative[2]};
  memcpy(p->derivative, derivative, sizeof p->derivative);
  return list_terms(p, arena, error) &&
         (p->series = ARENA_ALLOCATE(arena, real, SERIES_COUNT * p->series_size, error));
}

static real *series(const Pullback *p, int which) {
  return p->series + (size_t)which * (size_t)p->series_size;
}

static void multiply(const Pullback *p, const real *a, const real *b, real *product) {
  int n0 = p->derivative[0] + 1, n1 = p->derivative[1] + 1, n2 = p->derivative[2] + 1;
  memset(product, 0, (size_t)p->series_size * sizeof(real));
  for (int i = 0; i < p->series_size; i++)
    for (int j2 = 0; a[i] != 0 && j2 < n2 - i / (n0 * n1); j2++)
      for (int j1 = 0; j1 < n1 - i / n0 % n1; j1++)
        for (int j0 = 0, j = n0 * (j1 + n1 * j2); j0 < n0 - i % n0; j0++, j++)
          product[i + j] += a[i] * b[j];
}

// A multilinear map's mixed derivative along the axes in `mask`.
static void mixed_derivative(const Mesh *mesh, int cell, const real xi[3], int mask,
                             real mixed[3]) {
  mixed[0] = mixed[1] = mixed[2] = 0;
  for (int corner = 1; corner < 1 << mesh->dim; corner++) {
    real weight = 1;
    for (int k = 0; k < mesh->dim; k++)
      if (mask >> k & 1)
        weight *= corner >> k & 1 ? 1 : -1;
      else
        weight *= corner >> k & 1 ? xi[k] : 1 - xi[k];
    for (int i = 0; i < mesh->dim; i++)
      mixed[i] += weight * (mesh_corner(mesh, cell, corner)[i] - mesh_corner(mesh, cell, 0)[i]);
  }
}

static void set_linear_shift(const Pullback *p, real inverse[3][3]) {
  memset(series(p, SHIFT), 0, 3 * (size_t)p->series_size * sizeof(real));
  for (int i = 0, stride = 1; i < 3; stride *= p->derivative[i++] + 1)
    for (int k = 0; k < 3 && p->derivative[i]; k++)
      series(p, SHIFT + k)[stride] = inverse[k][i];
}

// One step of d = J^-1 (h - the map's terms of higher degree in d), which gains an order.
static void improve_shift(const Pullback *p, int cell, const real xi[3], real inverse[3][3]) {
  int dim = p->mesh->dim;
  for (int k = 0; k < dim; k++) {
    real *single = series(p, PRODUCTS + (1 << k));
    memcpy(single, series(p, SHIFT + k), (size_t)p->series_size * sizeof(real));
    for (int mask = 1; mask < 1 << k; mask++)
      multiply(p, single, series(p, PRODUCTS + mask), series(p, PRODUCTS + (1 << k) + mask));
  }
  set_linear_shift(p, inverse);
  for (int mask = 3; mask < 1 << dim; mask++) {
    if (mask == 4)
      continue;
    real mixed[3];
    mixed_derivative(p->mesh, cell, xi, mask, mixed);
    for (int k = 0; k < dim; k++) {
      real along = inverse[k][0] * mixed[0] + inverse[k][1] * mixed[1] + inverse[k][2] * mixed[2];
      for (int j = 0; j < p->series_size; j++)
        series(p, SHIFT + k)[j] -= along * series(p, PRODUCTS + mask)[j];
    }
  }
}

static real term_weight(const Pullback *p, const uint8_t term[3]) {
  real *power = series(p, SPARE), *next = series(p, SPARE + 1), scale = 1;
  memset(power, 0, (size_t)p->series_size * sizeof(real));
  power[0] = 1;
  for (int k = 0; k < 3; k++) {
    for (int j = 1; j <= p->derivative[k]; j++)
      scale *= j;
    for (int j = 1; j <= term[k]; j++) {
      multiply(p, series(p, SHIFT + k), power, next);
      real *used = power;
      power = next, next = used, scale /= j;
    }
  }
  return scale * power[p->series_size - 1];
}

void pullback_weights(Pullback *p, int cell, const real xi[3], real *weights) {
  weights[0] = 1;
  if (p->order == 0)
    return;
  real x[3], inverse[3][3];
  invert_map(p->mesh, cell, xi, x, inverse);
  if (p->mesh->geometry == GEOMETRY_BOXES) {
    for (int k = 0; k < 3; k++)
      for (int j = 0; j < p->derivative[k]; j++)
        weights[0] *= inverse[k][k];
    return;
  }
  set_linear_shift(p, inverse);
  for (int exact = 1; exact < p->order && !has_affine_map(p->mesh, cell); exact++)
    improve_shift(p, cell, xi, inverse);
  for (int t = 0; t < p->term_count; t++)
    weights[t] = term_weight(p, p->terms[t]);
}
