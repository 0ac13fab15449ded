#include "step/rk_stages.h"

#include <string.h>

// The increment is summed first, so that the state is rounded only once.
bool SIMD_NAME(add_weighted)(real *to, const real *base, const WeightedVectors *sum, int begin,
                             int end) {
  enum { STRIDE = 4 * SIMD_WIDTH };
  Lanes zeros = {0}; // zero times a value is zero only if the value is finite
  ptrdiff_t i = begin;
  for (; i + STRIDE <= end; i += STRIDE) {
    Lanes total[4] = {0};
    for (int k = 0; k < sum->count; k++)
      for (int v = 0; v < 4; v++)
        total[v] += sum->weights[k] * ((const Lanes *)(sum->vectors[k] + i))[v];
    for (int v = 0; v < 4; v++)
      ((Lanes *)(to + i))[v] = total[v] += ((const Lanes *)(base + i))[v];
    zeros += (0 * total[0] + 0 * total[1]) + (0 * total[2] + 0 * total[3]);
  }
  bool finite = true;
  for (; i < end; i++) {
    real total = 0;
    for (int k = 0; k < sum->count; k++)
      total += sum->weights[k] * sum->vectors[k][i];
    finite &= real_is_finite(to[i] = base[i] + total);
  }
  real lanes[SIMD_WIDTH];
  memcpy(lanes, &zeros, sizeof lanes);
  for (int k = 0; k < SIMD_WIDTH; k++)
    finite &= lanes[k] == 0;
  return finite;
}
