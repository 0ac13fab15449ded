// Passes over a range of block rows: the kernels of the smoothers and of the grid transfers.
#ifndef SALTUS_SOLVE_ITERATIVE_ROWS_H
#define SALTUS_SOLVE_ITERATIVE_ROWS_H

#include "base/simd.h"
#include "solve/iterative/stencil.h"

// What a pass computes for row i of A = L + D + U, where E_i is the inverse of its pivot block.
typedef enum {
  PASS_JACOBI,    // y_i = E_i b_i
  PASS_FORWARD,   // y_i = E_i (b - L x)_i
  PASS_BACKWARD,  // y_i = E_i (b - L x - U x)_i, from the last row to the first
  PASS_FINISH,    // y_i -= E_i (U x)_i, from the last row to the first
  PASS_REMAINDER, // y_i = -(U x)_i
  PASS_PRODUCT    // y_i = (A x)_i
} PassKind;

// y points at the entries of row `first`, and may point into x or b. Where rows go by diagonals,
// all of x must be finite.
typedef struct {
  PassKind kind;
  const Stencils *rows;
  const real *const *inverse;
  real *work; // the largest block size, padded
  int first, end;
  const real *b, *x;
  real *y;
} Pass;

SIMD_DECLARE(void, rows_pass, const Pass *pass);

// coarse += P^T fine, and fine += P coarse, where `fine` points at the entries of row `first`.
SIMD_DECLARE(void, restrict_rows, const Stencils *p, int first, int end, const real *fine,
             real *coarse);
SIMD_DECLARE(void, prolong_rows, const Stencils *p, int first, int end, const real *coarse,
             real *fine);

#endif
