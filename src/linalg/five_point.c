#include "linalg/five_point.h"

#include "base/runtime.h"

real five_point_normalise(FivePoint *stencil) {
  real *entries[] = {&stencil->west, &stencil->center, &stencil->east, &stencil->north,
                     &stencil->south};
  real largest = 0;
  for (int i = 0; i < 5; i++)
    largest = real_max(largest, real_abs(*entries[i]));
  real unit = largest > 0 ? REAL_FUNCTION(ldexp)(1, REAL_FUNCTION(ilogb)(largest)) : 1;
  for (int i = 0; i < 5; i++)
    *entries[i] /= unit;
  return unit;
}

static Toeplitz along_x(FivePoint stencil, int nx) {
  return (Toeplitz){stencil.west, stencil.east, nx};
}

static Toeplitz along_y(FivePoint stencil, int ny) {
  return (Toeplitz){stencil.south, stencil.north, ny};
}

bool rectangle_is_singular(FivePoint stencil, int nx, int ny) {
  Toeplitz x = along_x(stencil, nx), y = along_y(stencil, ny);
  real noise = 2 * REAL_EPSILON *
               (real_abs(stencil.center) + 2 * complex_size(toeplitz_coupling(x)) +
                2 * complex_size(toeplitz_coupling(y)));
  for (int j = 1; ny > 0 && j <= nx; j++)
    if (toeplitz_gap(y, toeplitz_eigenvalue(x, stencil.center, j)) <= noise)
      return true;
  return false;
}

bool rectangle_is_fast(FivePoint stencil, int nx, int ny) {
  five_point_normalise(&stencil);
  return fmin(toeplitz_digits_lost(along_x(stencil, nx)),
              toeplitz_digits_lost(along_y(stencil, ny))) <= MOST_DIGITS_LOST;
}

typedef struct {
  Toeplitz matrix;
  ptrdiff_t stride;
} Axis;

// In the eigenvectors of one axis, each mode is a tridiagonal system along the other.
static bool solve_by_modes(Axis transformed, Axis other, real center, real unit, real *u,
                           Error *error) {
  int lines = other.matrix.n;
  SineBasis *basis = sine_basis_new(transformed.matrix, error);
  Complex *mode = basis ? ALLOCATE(Complex, 4 * (size_t)lines, error) : NULL;
  bool ok = mode != NULL;
  for (int k = 0; ok && k < lines; k++, ok = keep_going(error))
    sine_analyse(basis, u + k * other.stride, transformed.stride);
  for (int j = 0; ok && j < transformed.matrix.n; j++, ok = keep_going(error)) {
    real *first = u + j * transformed.stride;
    for (int k = 0; k < lines; k++)
      mode[k] = first[k * other.stride];
    toeplitz_solve(other.matrix, toeplitz_eigenvalue(transformed.matrix, center, j + 1), mode,
                   mode + lines);
    for (int k = 0; k < lines; k++)
      first[k * other.stride] = complex_re(mode[k]) / unit;
  }
  for (int k = 0; ok && k < lines; k++, ok = keep_going(error))
    sine_synthesise(basis, u + k * other.stride, transformed.stride);
  sine_basis_free(basis);
  deallocate(mode);
  return ok;
}

bool rectangle_solve(FivePoint stencil, int nx, int ny, real *u, Error *error) {
  if (!rectangle_is_fast(stencil, nx, ny))
    return FAIL(error, "the sine transform is not safe for this stencil along either axis");
  real unit = five_point_normalise(&stencil);
  if (rectangle_is_singular(stencil, nx, ny))
    return FAIL(error,
                "the subdomain problem on %d x %d points is singular: 0 is an eigenvalue of the "
                "stencil there; move the interface, or change the centre coefficient",
                nx, ny);
  Axis x = {along_x(stencil, nx), 1}, y = {along_y(stencil, ny), nx};
  bool by_x = toeplitz_digits_lost(x.matrix) <= toeplitz_digits_lost(y.matrix);
  return solve_by_modes(by_x ? x : y, by_x ? y : x, stencil.center, unit, u, error);
}

// Walks through the runs to points that are asked for in ascending order.
typedef struct {
  const GridRun *run, *end;
  int run_start; // the number of the run's first point
} Cursor;

// The number of a point, or -1 if it is not in the grid.
static int seek(Cursor *at, int i, int k) {
  for (; at->run < at->end && (at->run->k < k || (at->run->k == k && at->run->last < i)); at->run++)
    at->run_start += at->run->last - at->run->first + 1;
  bool found = at->run < at->end && at->run->k == k && at->run->first <= i;
  return found ? at->run_start + (i - at->run->first) : -1;
}

Matrix *five_point_matrix(int run_count, const GridRun *runs, int points,
                          const GridCoefficient coefficients[5], Error *error) {
  static const int coefficient_of[5] = {4, 0, 1, 2, 3}; // in the order of the columns
  Matrix *matrix = matrix_new(points, NULL, points, NULL, 5 * (size_t)points, error);
  const real *kept[5] = {0};
  for (int c = 0; matrix && c < 5; c++) {
    int count = coefficients[c].stride ? points : 1; // a constant is stored once
    real *copy = ARENA_ALLOCATE(&matrix->storage, real, count, error);
    if (!copy) {
      release(matrix);
      return NULL;
    }
    for (int p = 0; p < count; p++)
      copy[p] = coefficients[c].values[p * coefficients[c].stride];
    kept[c] = copy;
  }
  Cursor south = {runs, runs + run_count, 0}, north = south;
  size_t count = 0;
  int p = 0;
  for (const GridRun *run = runs; matrix && run < runs + run_count; run++)
    for (int i = run->first; i <= run->last; i++, p++) {
      int column[5] = {seek(&south, i, run->k - 1), i > run->first ? p - 1 : -1, p,
                       i < run->last ? p + 1 : -1, seek(&north, i, run->k + 1)};
      for (int s = 0; s < 5; s++) {
        int c = coefficient_of[s];
        const real *value = kept[c] + (coefficients[c].stride ? p : 0);
        if (column[s] >= 0 && *value != 0) {
          matrix->block_column[count] = column[s];
          matrix->block[count++] = value;
        }
      }
      matrix->row_start[p + 1] = count;
    }
  return matrix;
}
