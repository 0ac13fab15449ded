// One pass over the block rows of a matrix: the kernel of every smoother.
#ifndef SALTUS_SOLVE_ITERATIVE_ROWS_H
#define SALTUS_SOLVE_ITERATIVE_ROWS_H

#include "base/simd.h"
#include "linalg/matrix.h"

// A block of size m by its diagonals: entry (r, r + offset[d]) is values[d * simd_padded(m) + r].
typedef struct {
  real *values;
  int count, offset[];
} Diagonals;

typedef struct {
  const Matrix *pattern;
  const real *const *block;   // in place of the pattern's
  const size_t *diagonal;     // the position of each row's diagonal block
  const real *const *inverse; // of each row's pivot block
  int common_size;            // of all blocks, or 0
  real *work;                 // twice the largest block size, padded
  // If not NULL, the blocks once more, and room for x with a margin of two blocks at each end.
  const Diagonals *const *diagonals;
  real *padded;
} BlockRows;

enum {
  ROWS_LOWER = 1,     // t_i = b_i - the sum of A_ij x_j over j < i,
  ROWS_UPPER = 2,     // and over j > i
  ROWS_SOLVE = 4,     // y_i = inverse_i t_i, and not t_i
  ROWS_ADD = 8,       // y_i += ...
  ROWS_BACKWARD = 16, // from the last row to the first
  ROWS_PRODUCT = 32   // alone: y = A x
};

// b may be NULL for zero, and y may be x or b.
SIMD_DECLARE(void, rows_pass, const BlockRows *rows, int flags, const real *b, const real *x,
             real *y);

// coarse = P^T fine, and fine += P coarse, for a P whose block columns are all `width` wide.
SIMD_DECLARE(void, restrict_rows, const Matrix *p, int width, int common_size, const real *fine,
             real *coarse);
SIMD_DECLARE(void, prolong_rows, const Matrix *p, int width, int common_size, const real *coarse,
             real *fine);

static inline void rows_pass(const BlockRows *rows, int flags, const real *b, const real *x,
                             real *y) {
  SIMD_CHOOSE(rows_pass)(rows, flags, b, x, y);
}

#endif
