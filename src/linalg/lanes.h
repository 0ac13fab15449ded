// Partial vectors, for the *.simd.c files.
#ifndef SALTUS_LINALG_LANES_H
#define SALTUS_LINALG_LANES_H

#include "base/simd.h"

#if SIMD_WIDTH > 2
#include <immintrin.h>
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))

// The first `count` lanes of a vector, for a count of at least 1.
#if SIMD_WIDTH == 8
ALWAYS_INLINE Lanes load_part(const real *from, int count) {
  return _mm512_maskz_loadu_pd((__mmask8)((1U << count) - 1), from);
}
ALWAYS_INLINE void store_part(real *to, Lanes value, int count) {
  _mm512_mask_storeu_pd(to, (__mmask8)((1U << count) - 1), value);
}
#elif SIMD_WIDTH == 4
ALWAYS_INLINE __m256i mask_of(int count) {
  return _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_set_epi64x(3, 2, 1, 0));
}
ALWAYS_INLINE Lanes load_part(const real *from, int count) {
  return _mm256_maskload_pd(from, mask_of(count));
}
ALWAYS_INLINE void store_part(real *to, Lanes value, int count) {
  // A masked store takes some ten times as long as these on AMD's processors.
  if (count == 4) {
    *(Lanes *)to = value;
    return;
  }
  if (count >= 2)
    _mm_storeu_pd(to, _mm256_castpd256_pd128(value));
  if (count != 2)
    to[count - 1] = count == 1 ? value[0] : value[2];
}
#elif SIMD_WIDTH == 2
ALWAYS_INLINE Lanes load_part(const real *from, int count) {
  return (Lanes){from[0], count > 1 ? from[1] : 0};
}
ALWAYS_INLINE void store_part(real *to, Lanes value, int count) {
  to[0] = value[0];
  if (count > 1)
    to[1] = value[1];
}
#else
ALWAYS_INLINE Lanes load_part(const real *from, int count) {
  return count ? *from : 0;
}
ALWAYS_INLINE void store_part(real *to, Lanes value, int count) {
  if (count)
    *to = value;
}
#endif

#endif
