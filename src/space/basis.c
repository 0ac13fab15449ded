#include "space/basis.h"

#include "base/memory.h"
#include "space/dubiner.h"
#include "space/jacobi.h"

enum { BATCH = 32 };

int basis_size(Basis basis) {
  bool total_degree = basis.family == BASIS_P || shape_is_simplex(basis.shape);
  int size = 1;
  for (int k = 1; k <= shape_dim(basis.shape); k++)
    size = total_degree ? size * (basis.degree + k) / k : size * (basis.degree + 1);
  return size;
}

void basis_next_degrees(Basis basis, int degrees[3]) {
  for (int axis = 0; axis < shape_dim(basis.shape); axis++) {
    degrees[axis]++;
    int used = basis.family == BASIS_P ? degrees[0] + degrees[1] + degrees[2] : degrees[axis];
    if (used <= basis.degree)
      return;
    degrees[axis] = 0;
  }
}

// A point of (0, 1), measured from the nearer end.
typedef struct {
  real distance;
  bool is_lower;
} Abscissa;

// Near 1, rounding moves a point by enough to cost degree^2 roundings in a table. But in a
// symmetric rule the point's mirror image, near 0, has kept the digits of its distance.
static Abscissa abscissa(const real *points, size_t stride, int count, int i) {
  real s = points[(size_t)i * stride], mirror = points[(size_t)(count - 1 - i) * stride];
  if (2 * s < 1)
    return (Abscissa){s, true};
  return (Abscissa){real_abs(1 - s - mirror) < REAL_EPSILON / 2 ? mirror : 1 - s, false};
}

// Derivative m of P_k(2s - 1) is (k + m)! / (m! (k - m)!) R_(k-m)(1 - s), with a = b = m. Points
// below 1/2 use its parity instead.
static void legendre_batch(int degree, int m, int count, const Abscissa *points, real *values) {
  wide value[BATCH], difference[BATCH], at_one = 1;
  for (int i = 0; i < count; i++)
    value[i] = 1, difference[i] = 0;
  for (int j = 1; j <= m; j++)
    at_one *= m + j;
  for (int k = 0; k <= degree; k++) {
    real *column = values + k;
    if (k < m) {
      for (int i = 0; i < count; i++)
        column[i * (degree + 1)] = 0;
      continue;
    }
    JacobiStep step = jacobi_step(k - m, m, m);
    wide upper = at_one * wide_sqrt(2 * k + 1), lower = (k - m) % 2 ? -upper : upper;
    for (int i = 0; i < count; i++) {
      column[i * (degree + 1)] = (real)((points[i].is_lower ? lower : upper) * value[i]);
      difference[i] = step.carry * difference[i] - step.pull * points[i].distance * value[i];
      value[i] += difference[i];
    }
    at_one = at_one * (k + 1 + m) / (k + 1 - m);
  }
}

// Tabulates the batch that starts at point `first` of a list.
static void legendre_part(int degree, int derivative, const real *points, size_t stride, int count,
                          int first, real *values) {
  Abscissa batch[BATCH];
  int size = int_min(BATCH, count - first);
  for (int i = 0; i < size; i++)
    batch[i] = abscissa(points, stride, count, first + i);
  legendre_batch(degree, derivative, size, batch, values);
}

void legendre_tabulate(int degree, int derivative, int count, const real *points, real *values) {
  for (int first = 0; first < count; first += BATCH)
    legendre_part(degree, derivative, points, 1, count, first,
                  values + (size_t)first * (size_t)(degree + 1));
}

// One point's products, from its values along each axis.
static void multiply_axes(Basis basis, const real *const along[3], real *values) {
  int dim = shape_dim(basis.shape), p = basis.degree;
  bool total = basis.family == BASIS_P;
  for (int k = 0; k <= (dim > 2 ? p : 0); k++)
    for (int j = 0; j <= (dim > 1 ? p - total * k : 0); j++) {
      real factor = (dim > 1 ? along[1][j] : 1) * (dim > 2 ? along[2][k] : 1);
      for (int i = 0; i <= p - total * (j + k); i++)
        *values++ = along[0][i] * factor;
    }
}

static bool tensor_tabulate(Basis basis, const uint8_t derivative[3], int count, const real *points,
                            real *values, Error *error) {
  size_t row = (size_t)basis.degree + 1, size = (size_t)basis_size(basis), table = BATCH * row;
  real *tables = allocate_uninitialised(3 * table, sizeof(real), error);
  if (!tables)
    return false;
  for (int first = 0; first < count; first += BATCH) {
    int batch = int_min(BATCH, count - first);
    for (int axis = 0; axis < shape_dim(basis.shape); axis++)
      legendre_part(basis.degree, derivative[axis], points + axis, 3, count, first,
                    tables + (size_t)axis * table);
    const real *at = tables;
    for (int i = 0; i < batch; i++, at += row, values += size)
      multiply_axes(basis, (const real *const[]){at, at + table, at + 2 * table}, values);
  }
  deallocate(tables);
  return true;
}

static bool vanishes(Basis basis, const uint8_t derivative[3]) {
  for (int axis = shape_dim(basis.shape); axis < 3; axis++)
    if (derivative[axis])
      return true;
  return shape_is_simplex(basis.shape) &&
         derivative[0] + derivative[1] + derivative[2] > basis.degree;
}

bool basis_tabulate(Basis basis, const uint8_t derivative[3], int count, const real *points,
                    real *values, Error *error) {
  bool is_zero = vanishes(basis, derivative);
  if (is_zero || basis.shape == SHAPE_POINT) {
    for (size_t i = 0, end = (size_t)count * (size_t)basis_size(basis); i < end; i++)
      values[i] = !is_zero;
    return true;
  }
  if (shape_is_simplex(basis.shape))
    return dubiner_tabulate(basis, derivative, count, points, values, error);
  return tensor_tabulate(basis, derivative, count, points, values, error);
}
