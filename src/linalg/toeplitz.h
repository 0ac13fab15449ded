// Tridiagonal matrices with constant diagonals, tridiag(lower, diagonal, upper) of order n. With
// r = sqrt(lower / upper) and theta_j = j pi / (n + 1), for i and j from 1 to n, their eigenvectors
// are r^i sin(i theta_j), and their eigenvalues diagonal + 2 upper r cos(theta_j).
#ifndef SALTUS_LINALG_TOEPLITZ_H
#define SALTUS_LINALG_TOEPLITZ_H

#include "base/error.h"
#include "base/real.h"

#include <stddef.h>

#ifdef SALTUS_QUAD
typedef __complex128 Complex;
#else
typedef double _Complex Complex;
#endif

static inline Complex complex_of(real re, real im) {
  Complex z = re;
  __imag__ z = im;
  return z;
}
static inline real complex_re(Complex z) {
  return __real__ z;
}
static inline real complex_im(Complex z) {
  return __imag__ z;
}
// Within a factor of sqrt(2) of the modulus.
static inline real complex_size(Complex z) {
  return real_abs(complex_re(z)) + real_abs(complex_im(z));
}

typedef struct {
  real lower, upper;
  int n;
} Toeplitz;

// upper * r, which is 0 if either coefficient is.
Complex toeplitz_coupling(Toeplitz t);
// Eigenvalue j, with no cancellation where it comes near zero at an end of the spectrum.
Complex toeplitz_eigenvalue(Toeplitz t, Complex diagonal, int j);
// The distance from zero to the nearest eigenvalue.
real toeplitz_gap(Toeplitz t, Complex diagonal);
// sin(k pi / (n + 1)) for any k >= 0.
real toeplitz_sine(Toeplitz t, long long k);

// Overwrites x with the solution, by elimination with row exchanges. `work` holds 3 n numbers.
void toeplitz_solve(Toeplitz t, Complex diagonal, Complex *x, Complex *work);

// The decimal digits that a change to the eigenvectors' basis loses; infinite if they are not real
// or not a basis.
double toeplitz_digits_lost(Toeplitz t);
// The change of basis counts as safe up to this.
enum { MOST_DIGITS_LOST = 2 };

// That change of basis in O(n log n), with the orthonormal sine transform. Main thread only.
typedef struct SineBasis SineBasis;

SineBasis *sine_basis_new(Toeplitz t, Error *error);
void sine_basis_free(SineBasis *basis); // accepts NULL
// In place, on n entries that lie `stride` apart: from values to modes, and back.
void sine_analyse(SineBasis *basis, real *x, ptrdiff_t stride);
void sine_synthesise(SineBasis *basis, real *x, ptrdiff_t stride);

#endif
