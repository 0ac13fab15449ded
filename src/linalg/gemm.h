// Products of the small and thin matrices that bases make, where a call to BLAS costs too much.
#ifndef SALTUS_LINALG_GEMM_H
#define SALTUS_LINALG_GEMM_H

#include "base/simd.h"

#include <stddef.h>

// C = A B or C += A B, with C of m x n and an inner size k. B and C are row-major, and A(i, l) is
// a[i * a_row + l * a_column]. Each entry is summed in the order of l, whatever m and n are.
typedef struct {
  int m, n, k;
  const real *a;
  ptrdiff_t a_row, a_column;
  const real *b;
  ptrdiff_t b_row;
  real *c;
  ptrdiff_t c_row;
  bool accumulate;
} Gemm;

SIMD_DECLARE(void, gemm, const Gemm *product);

static inline void gemm(const Gemm *product) {
  SIMD_CHOOSE(gemm)(product);
}

#endif
