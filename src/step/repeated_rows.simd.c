#include "step/repeated_rows.h"

#include "linalg/lanes.h"

enum { MOST_VECTORS = 8 };

ALWAYS_INLINE void apply_strip(const RowPattern *pattern, const real *in, ptrdiff_t lanes,
                               const int vectors, real *out) {
  for (int row = 0; row < pattern->size; row++, out += lanes) {
    Lanes sum[MOST_VECTORS];
    for (int v = 0; v < vectors; v++)
      sum[v] = (Lanes){0};
    for (int k = pattern->start[row]; k < pattern->start[row + 1]; k++) {
      const Lanes *x = (const Lanes *)(in + pattern->column[k] * lanes);
      for (int v = 0; v < vectors; v++)
        sum[v] += pattern->value[k] * x[v];
    }
    for (int v = 0; v < vectors; v++)
      ((Lanes *)out)[v] = sum[v];
  }
}

void SIMD_NAME(pattern_apply)(const RowPattern *pattern, const real *in, int lanes, real *out) {
  enum { WIDE = SIMD_WIDTH < 8 ? MOST_VECTORS : 4, NARROW = SIMD_PADDING / SIMD_WIDTH };
  int lane = 0;
  for (; lane + WIDE * SIMD_WIDTH <= lanes; lane += WIDE * SIMD_WIDTH)
    apply_strip(pattern, in + lane, lanes, WIDE, out + lane);
  for (; lane < lanes; lane += SIMD_PADDING)
    apply_strip(pattern, in + lane, lanes, NARROW, out + lane);
}
