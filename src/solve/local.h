// Kernels on single blocks, which are column-major, and on rows of blocks.
#ifndef SALTUS_SOLVE_LOCAL_H
#define SALTUS_SOLVE_LOCAL_H

#include "base/simd.h"
#include "linalg/matrix.h"
#include "linalg/matvec.h"

// The LU factors of a block of size m with its rows scaled, in local_lu_size(m) reals.
static inline size_t local_lu_size(int m) {
  return (size_t)simd_padded(m) * ((size_t)m + 3);
}

// Returns the least ratio of a pivot to the largest scaled entry of its column, which is 0 if the
// factors cannot be used.
SIMD_DECLARE(real, local_lu, int m, const real *block, real *factors);
// x = A^-1 b. `x` has room for simd_padded(m) entries, and does not overlap b.
SIMD_DECLARE(void, local_solve, int m, const real *factors, const real *b, real *x);
// False if the block is singular to working precision. `work` has 2 local_lu_size(m) reals.
SIMD_DECLARE(bool, local_invert, int m, const real *block, real *work, real *inverse);

// C += scale A B, with C of m x n.
static inline void add_product(int m, int n, int inner, real scale, const real *a, const real *b,
                               real *c) {
  BlockApply apply = SIMD_CHOOSE(block_apply);
  for (ptrdiff_t j = 0; j < n; j++)
    apply(m, inner, scale, a, b + j * inner, c + j * m);
}

// Raises in_row[r] or in_column[c], whichever is not NULL, to each |a_rc| row_scale[r]
// column_scale[c].
SIMD_DECLARE(void, find_largest, const Matrix *a, const real *row_scale, const real *column_scale,
             real *in_row, real *in_column);

// r = b - A x, as if computed in twice the precision. b may be NULL for zero, and `work` has the
// size of the largest block.
SIMD_DECLARE(void, compensated_residual, const Matrix *a, const real *b, const real *x, real *r,
             real *work);

#endif
