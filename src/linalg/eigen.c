#include "linalg/eigen.h"

#include "linalg/lapack.h"

#include <complex.h>
#include <lapacke.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Beyond this, the size of LAPACK's workspace does not fit its integers.
enum { LARGEST_ORDER = 32000 };

// Assembly leaves a symmetric form's matrix this far from symmetric.
static const double symmetry_tolerance = 1e-13;
// Inverting B loses its condition number. A symmetric problem repays that with a real spectrum.
static const double rcond_for_symmetric = 1e-8, rcond_for_general = 1e-3;

typedef struct {
  int n, rows; // `rows` is for singular values alone
  char job;    // 'V' with vectors, else 'N'
  double *a, *b;
  double *scale;   // both matrices are multiplied by this diagonal on either side
  double *re, *im; // eigenvalues
  double *z;       // vectors: a conjugate pair's real and imaginary parts are consecutive columns
  int *pair;       // 1 for the first of a conjugate pair, -1 for the second, else 0
  bool normalised;
  double *spare; // [3 n]
  int *integers; // [5 n + 3]
  double *work;
  int work_size;
  Arena arena;
  Error *error;
} Problem;

static bool refuse_if_large(int m, int n, int copies, const char *job, Error *error) {
  char what[96];
  (void)snprintf(what, sizeof what, "a dense %s of size %d x %d", job, m, n);
  return memory_check((double)m * n * copies * sizeof(double), what, error) &&
         (int_min(m, n) <= LARGEST_ORDER ||
          FAIL(error, "%s is too large: the limit is %d", what, LARGEST_ORDER));
}

static double *dense_copy(Arena *arena, const Matrix *matrix, Error *error) {
  size_t count = (size_t)matrix->rows * (size_t)matrix->columns;
  double *values = ARENA_ALLOCATE(arena, double, count, error);
  if (!values)
    return NULL;
  matrix_to_doubles(matrix, values);
  for (size_t k = 0; k < count; k++)
    if (!isfinite(values[k]))
      return FAIL_NULL(error, "the matrix has an entry that is not finite");
  return values;
}

// Every driver is called twice: first to ask for the size of its workspace.
typedef int (*Driver)(Problem *p);

static bool run(Problem *p, Driver driver) {
  double wanted = 0;
  p->work = &wanted;
  p->work_size = -1;
  driver(p);
  p->work_size = (int)wanted + 1;
  p->work = ARENA_ALLOCATE(&p->arena, double, p->work_size, p->error);
  return p->work &&
         (!driver(p) || FAIL(p->error, "LAPACK's eigenvalue iteration did not converge"));
}

static int symmetric_driver(Problem *p) {
  return LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, p->job, 'L', p->n, p->a, p->n, p->re, p->work,
                             p->work_size, p->integers, 5 * p->n + 3);
}

static int general_driver(Problem *p) {
  return LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', p->job, p->n, p->a, p->n, p->re, p->im, NULL, 1,
                            p->z, p->n, p->work, p->work_size);
}

static int qz_driver(Problem *p) {
  return LAPACKE_dggev_work(LAPACK_COL_MAJOR, 'N', p->job, p->n, p->a, p->n, p->b, p->n, p->re,
                            p->im, p->spare, NULL, 1, p->z, p->n, p->work, p->work_size);
}

static bool solve_standard(Problem *p, bool symmetric) {
  if (symmetric)
    p->z = p->a;
  return run(p, symmetric ? symmetric_driver : general_driver);
}

static double norm_of(const Problem *p, char kind, const double *matrix) {
  return LAPACKE_dlange_work(LAPACK_COL_MAJOR, kind, p->n, p->n, matrix, p->n, NULL);
}

// A power of 2 near 1/sqrt(size), so that scaling does not round.
static double balancing_factor(double size) {
  return size > 0 ? ldexp(1, -ilogb(size) / 2) : 1;
}

static void load_scaled(Problem *p, const Matrix *matrix, double *values) {
  ptrdiff_t n = p->n;
  memset(values, 0, (size_t)(n * n) * sizeof *values);
  matrix_to_doubles(matrix, values);
  for (ptrdiff_t j = 0; j < n; j++)
    for (ptrdiff_t i = 0; i < n; i++)
      values[i + j * n] = values[i + j * n] * p->scale[i] * p->scale[j];
}

// Factors the symmetric B, scaled to a unit diagonal. The result is the reciprocal of its condition
// number, or 0 if it is not positive definite.
static double factor_definite(Problem *p, const Matrix *b) {
  for (int i = 0; i < p->n; i++)
    p->scale[i] = balancing_factor((double)matrix_get(b, i, i));
  load_scaled(p, b, p->b);
  double rcond = 0, norm = norm_of(p, '1', p->b);
  if (lapack_cholesky(p->n, p->b))
    LAPACKE_dpocon_work(LAPACK_COL_MAJOR, 'L', p->n, p->b, p->n, norm, &rcond, p->spare,
                        p->integers);
  return rcond;
}

// With B = L L', solves L^-1 A L^-T y = lambda y and z = L^-T y, or else B^-1 A z = lambda z.
static bool solve_reduced(Problem *p, const Matrix *a, bool symmetric) {
  int n = p->n;
  load_scaled(p, a, p->a);
  if (symmetric)
    LAPACKE_dsygst_work(LAPACK_COL_MAJOR, 1, 'L', n, p->a, n, p->b, n);
  else
    lapack_cholesky_solve(n, p->b, n, p->a);
  if (!isfinite(norm_of(p, 'M', p->a)))
    return FAIL(p->error, "the eigenvalues overflow: scale A or B");
  if (!solve_standard(p, symmetric))
    return false;
  if (symmetric && p->job == 'V')
    LAPACKE_dtrtrs_work(LAPACK_COL_MAJOR, 'L', 'T', 'N', n, n, p->b, n, p->z, n);
  p->normalised = symmetric;
  return true;
}

// Scales unknown i by the largest entry that either matrix, relative to its own size, has for it.
static void balance_pencil(Problem *p, const Matrix *const pencil[2]) {
  double *size = p->spare, *share = p->spare + p->n;
  memset(share, 0, (size_t)p->n * sizeof *share);
  for (int m = 0; m < 2; m++) {
    double largest = DBL_MIN;
    memset(size, 0, (size_t)p->n * sizeof *size);
    for (int i = 0; i < p->n; i++)
      for (RowEntry entry = matrix_row(pencil[m], i); row_next(&entry);) {
        double value = fabs((double)entry.value);
        size[i] = fmax(size[i], value);
        size[entry.column] = fmax(size[entry.column], value);
        largest = fmax(largest, value);
      }
    for (int i = 0; i < p->n; i++)
      share[i] = fmax(share[i], size[i] / largest);
  }
  for (int i = 0; i < p->n; i++)
    p->scale[i] = balancing_factor(share[i]);
}

// The QZ algorithm gives each eigenvalue as alpha / beta.
static bool solve_pencil(Problem *p, const Matrix *a, const Matrix *b) {
  balance_pencil(p, (const Matrix *[]){a, b});
  load_scaled(p, a, p->a);
  load_scaled(p, b, p->b);
  double a_noise = 8 * DBL_EPSILON * norm_of(p, 'F', p->a);
  double b_noise = 8 * DBL_EPSILON * norm_of(p, 'F', p->b);
  if (!run(p, qz_driver))
    return false;
  for (int j = 0; j < p->n; j++) {
    double beta = p->spare[j];
    if (hypot(p->re[j], p->im[j]) <= 16 * a_noise && fabs(beta) <= 16 * b_noise)
      return FAIL(p->error,
                  "A - lambda B is singular for every lambda, as when A and B share a null vector: "
                  "leave that part of the space out, for instance with A:submatrix");
    p->pair[j] = (p->im[j] > 0) - (p->im[j] < 0);
    bool infinite = fabs(beta) <= b_noise;
    p->re[j] = infinite ? INFINITY : p->re[j] / beta;
    p->im[j] = infinite ? 0 : p->im[j] / beta;
    if (p->pair[j] < 0) { // the two betas of a pair differ, and so would the last bits
      p->re[j] = p->re[j - 1];
      p->im[j] = 0 - p->im[j - 1];
    }
  }
  return true;
}

// Entries are judged against their rows, but a row may itself be nothing but rounding.
static bool is_symmetric(const Problem *p, const double *matrix) {
  ptrdiff_t n = p->n;
  double *size = p->spare, noise = 4 * DBL_EPSILON * norm_of(p, 'M', matrix);
  for (ptrdiff_t j = 0; j < n; j++) {
    size[j] = 0;
    for (ptrdiff_t i = 0; i < n; i++)
      size[j] = fmax(size[j], fabs(matrix[i + j * n]));
    for (ptrdiff_t i = 0; i < j; i++)
      if (fabs(matrix[i + j * n] - matrix[j + i * n]) >
          noise + symmetry_tolerance * fmax(size[i], size[j]))
        return false;
  }
  return true;
}

// A diagonal entry of B that is mere rounding beside A's would pass for definite once it is
// scaled, and its huge eigenvalue would swamp the others.
static bool has_negligible_diagonal(const Problem *p) {
  ptrdiff_t n = p->n;
  double a_size = norm_of(p, 'M', p->a), b_size = norm_of(p, 'M', p->b);
  for (ptrdiff_t j = 0; a_size > 0 && b_size > 0 && j < n; j++)
    if (p->b[j + j * n] / b_size < 16 * DBL_EPSILON * fabs(p->a[j + j * n]) / a_size)
      return true;
  return false;
}

static bool solve_problem(Problem *p, const Matrix *a, const Matrix *b) {
  bool symmetric = is_symmetric(p, p->a);
  if (b && !(is_symmetric(p, p->b) && !has_negligible_diagonal(p) &&
             factor_definite(p, b) > (symmetric ? rcond_for_symmetric : rcond_for_general)))
    return solve_pencil(p, a, b);
  if (!(b ? solve_reduced(p, a, symmetric) : solve_standard(p, symmetric)))
    return false;
  for (int j = 0; j < p->n; j++)
    p->pair[j] = (p->im[j] > 0) - (p->im[j] < 0);
  return true;
}

static double complex vector_entry(const Problem *p, int i, int j) {
  const double *z = p->z + i + (ptrdiff_t)(p->pair[j] < 0 ? j - 1 : j) * p->n;
  return p->scale[i] * CMPLX(z[0], p->pair[j] ? p->pair[j] * z[p->n] : 0);
}

static void write_vector(const Problem *p, int j, real *re, real *im) {
  double complex largest = 0;
  double length = 0;
  for (int i = 0; i < p->n; i++) {
    double complex entry = vector_entry(p, i, j);
    length = hypot(length, cabs(entry));
    if (cabs(entry) > cabs(largest) * (1 + 1e-8)) // the first of entries that tie but for rounding
      largest = entry;
  }
  double complex factor = conj(largest) / cabs(largest) / (p->normalised ? 1 : length);
  for (int i = 0; i < p->n; i++) {
    double complex entry = vector_entry(p, i, j) * factor;
    re[i] = creal(entry) + 0;
    im[i] = cimag(entry) + 0;
  }
}

typedef struct {
  double re, im;
  int index;
} Eigenvalue;

static int ascending(const void *first, const void *second) {
  const Eigenvalue *a = first, *b = second;
  if (a->re != b->re)
    return a->re < b->re ? -1 : 1;
  if (a->im != b->im)
    return a->im < b->im ? -1 : 1;
  return a->index - b->index;
}

static bool write_sorted(Problem *p, Spectrum *spectrum) {
  real *entries[2] = {0};
  Eigenvalue *sorted = ARENA_ALLOCATE(&p->arena, Eigenvalue, p->n, p->error);
  if (!sorted || !spectrum_allocate(spectrum, p->n, p->job == 'V' ? entries : NULL, p->error))
    return false;
  for (int j = 0; j < p->n; j++)
    sorted[j] = (Eigenvalue){p->re[j], p->im[j], j};
  qsort(sorted, (size_t)p->n, sizeof *sorted, ascending);
  for (ptrdiff_t j = 0; j < p->n; j++) {
    spectrum->values[0]->values[j] = sorted[j].re;
    spectrum->values[1]->values[j] = sorted[j].im;
    if (p->job == 'V')
      write_vector(p, sorted[j].index, entries[0] + j * p->n, entries[1] + j * p->n);
  }
  return true;
}

static bool set_up(Problem *p, const Matrix *a, const Matrix *b) {
  size_t n = (size_t)p->n;
  Arena *arena = &p->arena;
  if (!(p->a = dense_copy(arena, a, p->error)) || (b && !(p->b = dense_copy(arena, b, p->error))) ||
      !(p->z = ARENA_ALLOCATE(arena, double, p->job == 'V' ? n * n : 0, p->error)) ||
      !(p->re = ARENA_ALLOCATE(arena, double, 6 * n, p->error)) ||
      !(p->pair = ARENA_ALLOCATE(arena, int, 6 * n + 3, p->error)))
    return false;
  p->im = p->re + n;
  p->scale = p->im + n;
  p->spare = p->scale + n;
  p->integers = p->pair + n;
  for (size_t i = 0; i < n; i++)
    p->scale[i] = 1;
  return true;
}

bool matrix_spectrum(const Matrix *a, const Matrix *b, bool with_vectors, Spectrum *spectrum,
                     Error *error) {
  int n = a->rows;
  if (a->columns != n)
    return FAIL(error, "eigenvalues need a square matrix, not one of %d x %d", n, a->columns);
  if (b && (b->rows != n || b->columns != n))
    return FAIL(error, "B must be %d x %d like A, not %d x %d", n, n, b->rows, b->columns);
  int copies = 1 + (b != NULL) + (with_vectors ? 3 + 2 * (int)(sizeof(real) / sizeof(double)) : 0);
  if (!refuse_if_large(n, n, copies, "eigenproblem", error))
    return false;
  blas_use_threads(false);
  Problem p = {.n = n, .job = with_vectors ? 'V' : 'N', .error = error};
  bool ok = set_up(&p, a, b) && (n == 0 || solve_problem(&p, a, b)) && write_sorted(&p, spectrum);
  arena_free(&p.arena);
  return ok;
}

bool spectrum_allocate(Spectrum *spectrum, int n, real *entries[2], Error *error) {
  *spectrum = (Spectrum){0};
  for (int part = 0; part < 2; part++)
    if (!(spectrum->values[part] = vector_new(n, NULL, error)) ||
        (entries && !(spectrum->vectors[part] = matrix_new_dense(n, n, &entries[part], error)))) {
      spectrum_release(spectrum);
      return false;
    }
  return true;
}

void spectrum_release(Spectrum *spectrum) {
  for (int part = 0; part < 2; part++) {
    release(spectrum->values[part]);
    release(spectrum->vectors[part]);
  }
  *spectrum = (Spectrum){0};
}

static int singular_driver(Problem *p) {
  return LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', p->rows, p->n, p->a, p->rows, p->re, NULL,
                             1, NULL, 1, p->work, p->work_size);
}

Vector *matrix_singular_values(const Matrix *matrix, Error *error) {
  if (!refuse_if_large(matrix->rows, matrix->columns, 1, "singular value problem", error))
    return NULL;
  blas_use_threads(false);
  int count = int_min(matrix->rows, matrix->columns);
  Problem p = {.rows = matrix->rows, .n = matrix->columns, .error = error};
  bool ok = (p.a = dense_copy(&p.arena, matrix, error)) &&
            (p.re = ARENA_ALLOCATE(&p.arena, double, count, error)) &&
            (count == 0 || run(&p, singular_driver));
  Vector *values = ok ? vector_new(count, NULL, error) : NULL;
  for (int i = 0; values && i < count; i++)
    values->values[i] = p.re[i];
  arena_free(&p.arena);
  return values;
}
