// Products of blocks with vectors.
#ifndef SALTUS_LINALG_MATVEC_H
#define SALTUS_LINALG_MATVEC_H

#include "base/simd.h"
#include "linalg/matrix.h"

// y += scale B x, for a column-major block B of m x n.
SIMD_DECLARE(void, block_apply, int m, int n, real scale, const real *block, const real *x,
             real *y);
// The block rows from `first` to before `end` of y = A x.
SIMD_DECLARE(void, block_rows_apply, const Matrix *matrix, int first, int end, const real *x,
             real *y);

// Hot loops may hold on to SIMD_CHOOSE(block_apply).
typedef void (*BlockApply)(int m, int n, real scale, const real *block, const real *x, real *y);

static inline void block_apply(int m, int n, real scale, const real *block, const real *x,
                               real *y) {
  SIMD_CHOOSE(block_apply)(m, n, scale, block, x, y);
}

#endif
