#include "base/simd.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static SimdLevel detect(void) {
#ifdef SALTUS_SIMD_DISPATCH
  const char *ceiling = getenv("SALTUS_SIMD");
  if ((ceiling && !strcmp(ceiling, "baseline")) || !__builtin_cpu_supports("avx2") ||
      !__builtin_cpu_supports("fma"))
    return SIMD_BASELINE;
  if ((ceiling && !strcmp(ceiling, "avx2")) || !__builtin_cpu_supports("avx512f") ||
      !__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512vl"))
    return SIMD_AVX2;
  return SIMD_AVX512;
#else
  return SIMD_BASELINE;
#endif
}

SimdLevel simd_level(void) {
  static atomic_int known = -1;
  if (known < 0)
    known = (int)detect();
  return (SimdLevel)known;
}
