// Operations on plain arrays of reals.
#ifndef SALTUS_SOLVE_ARRAYS_H
#define SALTUS_SOLVE_ARRAYS_H

#include "base/simd.h"

#include <stdint.h>
#include <string.h>

SIMD_DECLARE(real, array_dot, int n, const real *x, const real *y);
SIMD_DECLARE(real, array_add_dot, int n, real alpha, const real *x, real *y, const real *z);
SIMD_DECLARE(void, array_combine, int n, real alpha, const real *x, real beta, real *y);
SIMD_DECLARE(real, array_largest, int n, const real *x);

static inline real array_dot(int n, const real *x, const real *y) {
  return SIMD_CHOOSE(array_dot)(n, x, y);
}

// y += alpha x, and then the product of y with z, which may be y.
static inline real array_add_dot(int n, real alpha, const real *x, real *y, const real *z) {
  return SIMD_CHOOSE(array_add_dot)(n, alpha, x, y, z);
}

// y = alpha x + beta y
static inline void array_combine(int n, real alpha, const real *x, real beta, real *y) {
  SIMD_CHOOSE(array_combine)(n, alpha, x, beta, y);
}

// The largest magnitude; NaN unless all entries are finite.
static inline real array_largest(int n, const real *x) {
  return SIMD_CHOOSE(array_largest)(n, x);
}

static inline real array_norm(int n, const real *x) {
  return real_sqrt(array_dot(n, x, x));
}

static inline void array_copy(int n, const real *from, real *to) {
  memmove(to, from, (size_t)n * sizeof(real));
}

static inline void array_clear(int n, real *x) {
  memset(x, 0, (size_t)n * sizeof(real));
}

static inline void array_scale(int n, real factor, real *x) {
  array_combine(n, factor, x, 0, x);
}

// Whether the entries are all positive or all negative.
static inline bool has_one_sign(int n, const real *x) {
  for (int i = 0; i < n; i++)
    if (!(x[0] > 0 ? x[i] > 0 : x[i] < 0))
      return false;
  return true;
}

// The same pseudo-random entries for the same seed, uniform with mean 0 and variance 1.
static inline void array_random(int n, uint64_t seed, real *x) {
  uint64_t state = (seed + 1) * 0x9e3779b97f4a7c15U;
  for (int i = 0; i < n; i++) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    x[i] = (real)(((double)(int64_t)(state >> 11) * 0x1p-52 - 1) * 1.7320508);
  }
}

// The power of two that takes a positive finite number into [1, 2), as far as the range allows.
static inline real power_to_normalise(real value) {
  int exponent = REAL_FUNCTION(ilogb)(value);
  return REAL_FUNCTION(ldexp)(1, -int_max(exponent, DBL_MIN_EXP));
}

#endif
