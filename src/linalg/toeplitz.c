#include "linalg/toeplitz.h"

#include "base/memory.h"

#include <fftw3.h>

#ifdef SALTUS_QUAD
#define FFTW(name) fftwq_##name
#else
#define FFTW(name) fftw_##name
#endif

Complex toeplitz_coupling(Toeplitz t) {
  real product = t.lower * t.upper;
  real root = t.upper < 0 ? -real_sqrt(real_abs(product)) : real_sqrt(real_abs(product));
  return product < 0 ? complex_of(0, root) : root;
}

real toeplitz_sine(Toeplitz t, long long k) {
  long long half_turn = t.n + 1LL, rest = k % half_turn;
  real sine =
      real_sin(REAL_PI * (real)(2 * rest > half_turn ? half_turn - rest : rest) / (real)half_turn);
  return k / half_turn % 2 ? -sine : sine;
}

Complex toeplitz_eigenvalue(Toeplitz t, Complex diagonal, int j) {
  Complex twice = 2 * toeplitz_coupling(t);
  int mirrored = t.n + 1 - j;
  if (j == mirrored)
    return diagonal;
  if (j > mirrored)
    twice = -twice;
  real sine = real_sin(REAL_PI / 2 * int_min(j, mirrored) / (t.n + 1));
  return (diagonal + twice) - twice * (2 * sine * sine); // cos 2x = 1 - 2 sin^2 x
}

real toeplitz_gap(Toeplitz t, Complex diagonal) {
  Complex coupling = toeplitz_coupling(t);
  if (complex_size(coupling) == 0)
    return complex_size(diagonal);
  double cosine = (double)complex_re(-diagonal / (2 * coupling));
  double nearest = round(acos(fmax(-1, fmin(1, cosine))) / M_PI * (t.n + 1));
  return complex_size(toeplitz_eigenvalue(t, diagonal, (int)fmax(1, fmin(t.n, nearest))));
}

// Callers scale their coefficients to about 1, so this need not guard against overflow as / does.
static Complex reciprocal(Complex z) {
  real re = complex_re(z), im = complex_im(z);
  if (im == 0)
    return 1 / re;
  real scale = 1 / (re * re + im * im);
  return complex_of(re * scale, -im * scale);
}

// Solutions that decay along the line would otherwise crawl through the subnormal numbers.
static Complex flushed(Complex z) {
  return complex_size(z) < REAL(1e-290) ? 0 : z;
}

void toeplitz_solve(Toeplitz t, Complex diagonal, Complex *x, Complex *work) {
  // Row i of the upper triangular factor is 1 / row[0], row[1], row[2].
  Complex pivot = diagonal, beside = t.upper, right_side = x[0], *row = work;
  for (int i = 0; i + 1 < t.n; i++, row += 3) {
    bool exchange = complex_size(pivot) < real_abs(t.lower);
    row[0] = reciprocal(exchange ? t.lower : pivot);
    row[1] = exchange ? diagonal : beside;
    row[2] = exchange ? t.upper : 0;
    x[i] = exchange ? x[i + 1] : right_side;
    if (exchange) {
      Complex factor = pivot * row[0];
      pivot = beside - factor * diagonal;
      beside = -factor * t.upper;
      right_side = flushed(right_side - factor * x[i]);
    } else {
      Complex factor = t.lower * row[0];
      pivot = diagonal - factor * beside;
      beside = t.upper;
      right_side = flushed(x[i + 1] - factor * x[i]);
    }
  }
  Complex next = x[t.n - 1] = right_side * reciprocal(pivot), after_next = 0;
  for (int i = t.n - 2; i >= 0; i--) {
    row -= 3;
    x[i] = flushed((x[i] - complex_re(row[2]) * after_next - row[1] * next) * row[0]);
    after_next = next;
    next = x[i];
  }
}

static bool needs_no_scaling(Toeplitz t) {
  return t.n == 1 || t.lower == t.upper;
}

double toeplitz_digits_lost(Toeplitz t) {
  if (needs_no_scaling(t))
    return 0;
  return t.lower * t.upper > 0 ? fabs(log10((double)(t.lower / t.upper))) * (t.n - 1) / 2
                               : INFINITY;
}

struct SineBasis {
  int n;
  real *line;           // what the plan transforms
  real *before, *after; // r^-i and r^i, each with the transform's normalisation
  FFTW(plan) plan;
};

// Planning a short transform takes longer than many runs of it, so those plans are kept for good.
enum { LONGEST_KEPT = 1024 };

// A plan that is estimated, not measured, rounds the same way in every run.
static FFTW(plan) plan_for(int n, real *line) {
  static FFTW(plan) kept[LONGEST_KEPT + 1];
  if (n <= LONGEST_KEPT && kept[n])
    return kept[n];
  FFTW(plan) plan = FFTW(plan_r2r_1d)(n, line, line, FFTW_RODFT00, FFTW_ESTIMATE);
  if (n <= LONGEST_KEPT)
    kept[n] = plan;
  return plan;
}

SineBasis *sine_basis_new(Toeplitz t, Error *error) {
  // FFTW ends the process when it runs out of memory, so ask for its share too.
  if (!memory_check(24.0 * sizeof(real) * t.n, "the sine transform", error))
    return NULL;
  SineBasis *basis = ALLOCATE(SineBasis, 1, error);
  if (!basis || !(basis->line = ALLOCATE(real, 3 * (size_t)t.n, error))) {
    sine_basis_free(basis);
    return NULL;
  }
  basis->n = t.n;
  basis->before = basis->line + t.n;
  basis->after = basis->before + t.n;
  real normalisation = 1 / real_sqrt(2 * ((real)t.n + 1));
  // log r by way of r^2 - 1, because the rounding of r would grow with the power.
  real rate = needs_no_scaling(t) ? 0 : REAL_FUNCTION(log1p)((t.lower - t.upper) / t.upper) / 2;
  for (int i = 0; i < t.n; i++) {
    real power = real_exp(rate * i);
    basis->before[i] = normalisation / power;
    basis->after[i] = normalisation * power;
  }
  basis->plan = plan_for(t.n, basis->line);
  if (!basis->plan) {
    sine_basis_free(basis);
    return FAIL_NULL(error, "FFTW cannot make a sine transform of %d points", t.n);
  }
  return basis;
}

void sine_basis_free(SineBasis *basis) {
  if (!basis)
    return;
  if (basis->plan && basis->n > LONGEST_KEPT)
    FFTW(destroy_plan)(basis->plan);
  deallocate(basis->line);
  deallocate(basis);
}

void sine_analyse(SineBasis *basis, real *x, ptrdiff_t stride) {
  for (int i = 0; i < basis->n; i++)
    basis->line[i] = x[i * stride] * basis->before[i];
  FFTW(execute_r2r)(basis->plan, basis->line, basis->line);
  for (int i = 0; i < basis->n; i++)
    x[i * stride] = basis->line[i];
}

void sine_synthesise(SineBasis *basis, real *x, ptrdiff_t stride) {
  for (int i = 0; i < basis->n; i++)
    basis->line[i] = x[i * stride];
  FFTW(execute_r2r)(basis->plan, basis->line, basis->line);
  for (int i = 0; i < basis->n; i++)
    x[i * stride] = basis->line[i] * basis->after[i];
}
