// Run-time choice of instruction set. A file named *.simd.c is compiled once for each set. It
// defines `SIMD_NAME(kernel)`; a header declares all versions with SIMD_DECLARE, and a caller
// writes `SIMD_CHOOSE(kernel)(arguments)`.
#ifndef SALTUS_BASE_SIMD_H
#define SALTUS_BASE_SIMD_H

#include "base/real.h"

typedef enum { SIMD_BASELINE, SIMD_AVX2, SIMD_AVX512 } SimdLevel;

// The best that the processor has, or a lower one named by SALTUS_SIMD=baseline|avx2.
SimdLevel simd_level(void);

// Arrays that kernels read in whole vectors are padded to a multiple of this many reals.
enum { SIMD_PADDING = 8 };
static inline int simd_padded(int count) {
  return (count + SIMD_PADDING - 1) / SIMD_PADDING * SIMD_PADDING;
}

#ifdef SALTUS_SIMD_DISPATCH
#define SIMD_DECLARE(result, name, ...)                                                            \
  result name##_baseline(__VA_ARGS__);                                                             \
  result name##_avx2(__VA_ARGS__);                                                                 \
  result name##_avx512(__VA_ARGS__)
#define SIMD_CHOOSE(name)                                                                          \
  (simd_level() == SIMD_AVX512 ? name##_avx512                                                     \
   : simd_level() == SIMD_AVX2 ? name##_avx2                                                       \
                               : name##_baseline)
#else
#define SIMD_DECLARE(result, name, ...) result name##_baseline(__VA_ARGS__)
#define SIMD_CHOOSE(name) name##_baseline
#endif

#if defined(SALTUS_SIMD_AVX512)
#define SIMD_NAME(name) name##_avx512
#define SIMD_WIDTH 8
#elif defined(SALTUS_SIMD_AVX2)
#define SIMD_NAME(name) name##_avx2
#define SIMD_WIDTH 4
#elif defined(SALTUS_QUAD)
#define SIMD_NAME(name) name##_baseline
#define SIMD_WIDTH 1
#else
#define SIMD_NAME(name) name##_baseline
#define SIMD_WIDTH 2
#endif

// SIMD_WIDTH reals with + - * /, at any address that suits a real.
#if SIMD_WIDTH == 1
typedef real Lanes;
#else
typedef real Lanes
    __attribute__((vector_size(SIMD_WIDTH * sizeof(real)), aligned(sizeof(real)), may_alias));
#endif

#endif
