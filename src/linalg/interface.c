#include "linalg/interface.h"

#include "base/runtime.h"

#include <string.h>

static void destroy(void *object) {
  Interface *interface = object;
  deallocate(interface->eigenvalues);
  sine_basis_free(interface->basis);
}

const ObjectType interface_type = {"Interface", destroy};

static Toeplitz along(const Interface *interface) {
  return (Toeplitz){interface->stencil.west, interface->stencil.east, interface->n};
}

static Toeplitz across(const Interface *interface, int rows) {
  return (Toeplitz){interface->stencil.south, interface->stencil.north, rows};
}

// p + q S, where only S^2 is known, up to a factor.
typedef struct {
  Complex p, q;
} Surd;

static Surd surd_product(Surd a, Surd b, Complex square) {
  Surd product = {a.p * b.p + a.q * b.q * square, a.p * b.q + a.q * b.p};
  real size = complex_size(product.p) + complex_size(product.q);
  return (Surd){product.p / size, product.q / size};
}

// One side's share of an eigenvalue: -S (1 + g^(m+1)) / (1 - g^(m+1)) in Theorem 3.1, where B is
// T's eigenvalue, S^2 = B^2/4 - north south, and g = (-B/2 - S) / (-B/2 + S). That is -p/q for
// (-B/2 + S)^(m+1) = p + q S, which has no branch to choose, no 0/0 at S = 0, and no overflow.
static Complex share_of_side(Complex b, Complex square, int m) {
  Surd power = {-b / 2, 1}, result = power;
  for (; m > 0; m /= 2, power = surd_product(power, power, square))
    if (m % 2)
      result = surd_product(result, power, square);
  return -result.p / result.q;
}

static Complex eigenvalue(const Interface *interface, int j) {
  Toeplitz t = along(interface);
  real center = interface->stencil.center;
  Complex b = toeplitz_eigenvalue(t, center, j);
  // S^2 as a product keeps its accuracy for the smooth modes of a long line, where it is tiny.
  Complex root = toeplitz_coupling(across(interface, 1));
  Complex square = complex_im(root) != 0 ? b * b / 4 - root * root
                                         : toeplitz_eigenvalue(t, center + 2 * root, j) *
                                               toeplitz_eigenvalue(t, center - 2 * root, j) / 4;
  return share_of_side(b, square, interface->m1) + share_of_side(b, square, interface->m2);
}

static bool set_up(Interface *interface, Error *error) {
  int n = interface->n;
  for (int side = 0; side < 2; side++) {
    int rows = side ? interface->m2 : interface->m1;
    if (rectangle_is_singular(interface->stencil, n, rows))
      return FAIL(error,
                  "the subdomain problem to the %s is singular, so there is no Schur complement: 0 "
                  "is an eigenvalue of the stencil on %d x %d points; change %s or center",
                  side ? "south" : "north", n, rows, side ? "m2" : "m1");
  }
  interface->singular =
      rectangle_is_singular(interface->stencil, n, interface->m1 + interface->m2 + 1);
  if (!(interface->eigenvalues = ALLOCATE(Complex, n, error)))
    return false;
  for (int j = 0; j < n; j++) {
    interface->eigenvalues[j] = eigenvalue(interface, j + 1);
    if (!real_is_finite(complex_size(interface->eigenvalues[j]) * interface->unit))
      return FAIL(error, "eigenvalue %d of the Interface overflows: scale the stencil", j + 1);
    if (!keep_going(error))
      return false;
  }
  return toeplitz_digits_lost(along(interface)) > MOST_DIGITS_LOST ||
         (interface->basis = sine_basis_new(along(interface), error));
}

Interface *interface_new(FivePoint stencil, int n, int m1, int m2, Error *error) {
  Interface *interface = object_new(&interface_type, sizeof *interface, error);
  if (!interface)
    return NULL;
  interface->n = n;
  interface->m1 = m1;
  interface->m2 = m2;
  interface->unit = five_point_normalise(&stencil);
  interface->stencil = stencil;
  if (set_up(interface, error))
    return interface;
  release(interface);
  return NULL;
}

static void act_by_modes(const Interface *interface, bool inverse, const real *x, real *y) {
  memcpy(y, x, (size_t)interface->n * sizeof *y);
  sine_analyse(interface->basis, y, 1);
  for (int j = 0; j < interface->n; j++) {
    real lambda = complex_re(interface->eigenvalues[j]);
    y[j] = inverse ? y[j] / lambda : y[j] * lambda;
  }
  sine_synthesise(interface->basis, y, 1);
}

// y += weight G x, where G is the diagonal block at `row` of the inverse of the stencil on `rows`
// rows. Expanding across the line, in the eigenvalues mu_k of tridiag(south, 0, north), gives
//   G = 2 / (rows + 1) sum_k sin^2(row k pi / (rows + 1)) (T + mu_k)^-1.
// The scaling of those eigenvectors cancels within a diagonal block, so no flow makes this unsafe.
static bool add_inverse_block(const Interface *interface, int rows, int row, real weight,
                              const real *x, real *y, Error *error) {
  int n = interface->n;
  real size = reals_norm((size_t)n, x, INFINITY);
  if (size == 0 || weight == 0 || rows == 0)
    return true;
  Complex *term = ALLOCATE(Complex, 4 * (size_t)n, error);
  Progress progress = progress_begin("applying an Interface");
  bool ok = term != NULL;
  for (int k = 1; ok && k <= rows; k++, ok = keep_going(error)) {
    Toeplitz column = across(interface, rows);
    real sine = toeplitz_sine(column, (long long)row * k);
    if (sine == 0)
      continue;
    for (int i = 0; i < n; i++)
      term[i] = x[i] / size;
    toeplitz_solve(along(interface), toeplitz_eigenvalue(column, interface->stencil.center, k),
                   term, term + n);
    real factor = weight * size * (2 * sine * sine / ((real)rows + 1));
    for (int i = 0; i < n; i++)
      y[i] += factor * complex_re(term[i]);
    progress_update(&progress, (double)k / rows);
  }
  progress_end(&progress);
  deallocate(term);
  return ok;
}

static bool scale_result(const Interface *interface, real factor, real *y, Error *error) {
  for (int i = 0; i < interface->n; i++) {
    y[i] *= factor;
    if (!real_is_finite(y[i]))
      return FAIL(error, "the Interface's result is not finite: the data are not finite, or the "
                         "problem is singular to working precision");
  }
  return true;
}

// C = T - north south (G_north + G_south), with each side's block next to the line.
bool interface_apply(const Interface *interface, const real *x, real *y, Error *error) {
  const FivePoint s = interface->stencil;
  int n = interface->n;
  if (interface->basis) {
    act_by_modes(interface, false, x, y);
    return scale_result(interface, interface->unit, y, error);
  }
  for (int i = 0; i < n; i++)
    y[i] = (i ? s.west * x[i - 1] : 0) + s.center * x[i] + (i + 1 < n ? s.east * x[i + 1] : 0);
  real weight = -s.north * s.south;
  return add_inverse_block(interface, interface->m1, 1, weight, x, y, error) &&
         add_inverse_block(interface, interface->m2, 1, weight, x, y, error) &&
         scale_result(interface, interface->unit, y, error);
}

// The inverse of a Schur complement is a block of the whole inverse.
bool interface_solve(const Interface *interface, const real *x, real *y, Error *error) {
  int rows = interface->m1 + interface->m2 + 1;
  if (interface->singular)
    return FAIL(
        error, "the Interface is singular: 0 is an eigenvalue of the stencil on all %d x %d points",
        interface->n, rows);
  if (interface->basis) {
    act_by_modes(interface, true, x, y);
  } else {
    memset(y, 0, (size_t)interface->n * sizeof *y);
    if (!add_inverse_block(interface, rows, interface->m2 + 1, 1, x, y, error))
      return false;
  }
  return scale_result(interface, 1 / interface->unit, y, error);
}

// A function F of T is fixed by its first row. With q = west / east, and i <= j counted from 0,
//   F(i, j) = F(i-1, j-1) + q^i F(0, i+j) while i + j < n,     F(j, i) = q^(j-i) F(i, j),
// and F is symmetric about its antidiagonal. This is stable for |q| <= 1; otherwise it is applied
// to the transpose. Entry (i, j) is written to f[i * down + j * right].
static void fill_from_edge(int n, const real *edge, const real *power, real *f, ptrdiff_t down,
                           ptrdiff_t right) {
  for (int gap = 0; gap < n; gap++) {
    real sum = 0;
    for (int i = 0, j = gap; i + j < n; i++, j++) {
      int far_i = n - 1 - j, far_j = n - 1 - i;
      sum += power[i] * edge[i + j];
      f[j * down + i * right] = f[far_j * down + far_i * right] = power[gap] * sum;
      f[i * down + j * right] = f[far_i * down + far_j * right] = sum;
    }
  }
}

Matrix *interface_matrix(const Interface *interface, Error *error) {
  int n = interface->n;
  real west = interface->stencil.west, east = interface->stencil.east, *entries = NULL;
  bool by_row = real_abs(west) <= real_abs(east);
  Matrix *matrix = matrix_new_dense(n, n, &entries, error);
  real *edge = matrix ? ALLOCATE(real, 3 * (size_t)n, error) : NULL;
  bool ok = edge != NULL;
  if (ok) { // the first row is the last column, reversed
    real *column = edge + n, *power = column + n;
    real ratio = west == east ? 1 : by_row ? west / east : east / west;
    edge[by_row ? n - 1 : 0] = 1;
    ok = interface_apply(interface, edge, column, error);
    for (int i = 0; i < n; i++) {
      edge[i] = column[by_row ? n - 1 - i : i];
      power[i] = real_pow(ratio, i);
    }
    fill_from_edge(n, edge, power, entries, by_row ? 1 : n, by_row ? n : 1);
  }
  deallocate(edge);
  if (ok)
    return matrix;
  release(matrix);
  return NULL;
}

static void write_eigenvector(Toeplitz t, int j, real *re, real *im) {
  real ratio = t.lower * t.upper == 0 ? 1 : t.lower / t.upper;
  int peak = real_abs(ratio) > 1 ? t.n : 1; // powers are taken from here, so none overflows
  for (int i = 1; i <= t.n; i++) {
    real entry =
        real_pow(real_abs(ratio), (real)(i - peak) / 2) * toeplitz_sine(t, (long long)i * j);
    int quarter_turns = ratio < 0 ? i % 4 : 0;
    (quarter_turns % 2 ? im : re)[i - 1] = quarter_turns < 2 ? entry : -entry;
  }
  real length = real_hypot(reals_norm((size_t)t.n, re, 2), reals_norm((size_t)t.n, im, 2));
  for (int i = 0; i < t.n; i++) {
    re[i] /= length;
    im[i] /= length;
  }
}

bool interface_spectrum(const Interface *interface, bool with_vectors, Spectrum *spectrum,
                        Error *error) {
  Toeplitz t = along(interface);
  real *entries[2] = {0};
  if (with_vectors && t.n > 1 && (t.lower == 0) != (t.upper == 0))
    return FAIL(error,
                "the Interface has no basis of eigenvectors: with %s = 0 it is triangular, and has "
                "one eigenvalue %d times",
                t.lower == 0 ? "west" : "east", t.n);
  if ((with_vectors &&
       !memory_check(2.0 * t.n * t.n * sizeof(real), "the basis of eigenvectors", error)) ||
      !spectrum_allocate(spectrum, t.n, with_vectors ? entries : NULL, error))
    return false;
  for (ptrdiff_t j = 0; j < t.n; j++) {
    spectrum->values[0]->values[j] = interface->unit * complex_re(interface->eigenvalues[j]);
    spectrum->values[1]->values[j] = interface->unit * complex_im(interface->eigenvalues[j]) + 0;
    if (with_vectors)
      write_eigenvector(t, (int)j + 1, entries[0] + j * t.n, entries[1] + j * t.n);
    if (!keep_going(error)) {
      spectrum_release(spectrum);
      return false;
    }
  }
  return true;
}
