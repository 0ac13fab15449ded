#include "form/lanes.h"

#include "linalg/lanes.h"

#include <string.h>

#if SIMD_WIDTH >= 4
typedef real Four __attribute__((vector_size(4 * sizeof(real)), aligned(sizeof(real)), may_alias));

static inline void transpose(Four m[4]) {
  Four low01 = __builtin_shufflevector(m[0], m[1], 0, 4, 2, 6);
  Four high01 = __builtin_shufflevector(m[0], m[1], 1, 5, 3, 7);
  Four low23 = __builtin_shufflevector(m[2], m[3], 0, 4, 2, 6);
  Four high23 = __builtin_shufflevector(m[2], m[3], 1, 5, 3, 7);
  m[0] = __builtin_shufflevector(low01, low23, 0, 1, 4, 5);
  m[1] = __builtin_shufflevector(high01, high23, 0, 1, 4, 5);
  m[2] = __builtin_shufflevector(low01, low23, 2, 3, 6, 7);
  m[3] = __builtin_shufflevector(high01, high23, 2, 3, 6, 7);
}
#endif

void SIMD_NAME(lanes_gather)(const real *const *from, int size, const int *position, int lanes,
                             real *rows) {
  ptrdiff_t lane = 0, stride = lanes;
#if SIMD_WIDTH >= 4
  for (; lane + 4 <= lanes; lane += 4) {
    const real *cell[4] = {from[lane], from[lane + 1], from[lane + 2], from[lane + 3]};
    int i = 0;
    for (; i + 4 <= size; i += 4) {
      Four m[4];
      for (int k = 0; k < 4; k++)
        m[k] = *(const Four *)(cell[k] + i);
      transpose(m);
      for (int k = 0; k < 4; k++)
        *(Four *)(rows + position[i + k] * stride + lane) = m[k];
    }
    for (; i < size; i++)
      *(Four *)(rows + position[i] * stride + lane) =
          (Four){cell[0][i], cell[1][i], cell[2][i], cell[3][i]};
  }
#endif
  for (; lane < lanes; lane++)
    for (int i = 0; i < size; i++)
      rows[position[i] * stride + lane] = from[lane][i];
}

ALWAYS_INLINE void scatter(const real *rows, int size, const int *position, int lanes, int count,
                           real *const *to, const bool add) {
  ptrdiff_t lane = 0, stride = lanes;
#if SIMD_WIDTH >= 4
  for (; lane + 4 <= count; lane += 4) {
    real *cell[4] = {to[lane], to[lane + 1], to[lane + 2], to[lane + 3]};
    int i = 0;
    for (; i + 4 <= size; i += 4) {
      Four m[4];
      for (int k = 0; k < 4; k++)
        m[k] = *(const Four *)(rows + position[i + k] * stride + lane);
      transpose(m);
      for (int k = 0; k < 4; k++)
        if (add)
          *(Four *)(cell[k] + i) += m[k];
        else
          *(Four *)(cell[k] + i) = m[k];
    }
    for (; i < size; i++)
      for (int k = 0; k < 4; k++)
        cell[k][i] = (add ? cell[k][i] : 0) + rows[position[i] * stride + lane + k];
  }
#endif
  for (; lane < count; lane++)
    for (int i = 0; i < size; i++)
      to[lane][i] = (add ? to[lane][i] : 0) + rows[position[i] * stride + lane];
}

void SIMD_NAME(lanes_scatter)(const real *rows, int size, const int *position, int lanes, int count,
                              real *const *to) {
  scatter(rows, size, position, lanes, count, to, true);
}

void SIMD_NAME(lanes_store)(const real *rows, int size, const int *position, int lanes, int count,
                            real *const *to) {
  scatter(rows, size, position, lanes, count, to, false);
}

void SIMD_NAME(lanes_blend)(const Blend *blends, int points, const real *corners, int corner_count,
                            bool with_base, int lanes, real *values) {
  for (const Blend *blend = blends; blend < blends + points; blend++, values += lanes) {
    const real *base = corners + (ptrdiff_t)blend->base * lanes;
    ptrdiff_t lane = 0;
    for (; lane + SIMD_WIDTH <= lanes; lane += SIMD_WIDTH) {
      Lanes origin = *(const Lanes *)(base + lane), sum = {0};
      for (ptrdiff_t c = 0; c < corner_count; c++)
        sum += blend->weight[c] * (*(const Lanes *)(corners + c * lanes + lane) - origin);
      if (with_base)
        sum += origin;
      *(Lanes *)(values + lane) = sum;
    }
    for (; lane < lanes; lane++) {
      real sum = 0;
      for (ptrdiff_t c = 0; c < corner_count; c++)
        sum += blend->weight[c] * (corners[c * lanes + lane] - base[lane]);
      values[lane] = with_base ? base[lane] + sum : sum;
    }
  }
}

void SIMD_NAME(lanes_add)(const real *restrict from, size_t count, real *restrict to) {
  for (size_t i = 0; i < count; i++)
    to[i] += from[i];
}

typedef uint64_t Words __attribute__((vector_size(SIMD_WIDTH * sizeof(real))));

typedef struct {
  Words hash, bits, poison; // x - x has no bit set unless x is NaN or infinite
} Summary;

static inline void summarise(Summary *summary, const real *values) {
  Lanes chunk = *(const Lanes *)values, difference = chunk - *(const Lanes *)values;
  Words words, poison;
  memcpy(&words, &chunk, sizeof words);
  memcpy(&poison, &difference, sizeof poison);
  summary->hash = ((summary->hash << 7) | (summary->hash >> 57)) + words;
  summary->bits |= words;
  summary->poison |= poison;
}

Digest SIMD_NAME(lanes_digest)(const real *values, size_t count) {
  Summary summary = {{0}, {0}, {0}};
  for (size_t i = 0; i + SIMD_WIDTH <= count; i += SIMD_WIDTH)
    summarise(&summary, values + i);
  if (count < SIMD_WIDTH) {
    real padded[SIMD_WIDTH] = {0};
    summarise(&summary, memcpy(padded, values, count * sizeof *values));
  } else if (count % SIMD_WIDTH) {
    summarise(&summary, values + count - SIMD_WIDTH);
  }
  uint64_t hash = 0, bits = 0, poison = 0;
  for (size_t k = 0; k < sizeof(Words) / sizeof(uint64_t); k++) {
    hash = ((hash << 13) | (hash >> 51)) + summary.hash[k];
    bits |= summary.bits[k];
    poison |= summary.poison[k];
  }
  return (Digest){(hash ^ (hash >> 32)) * 0x9e3779b97f4a7c15U, !bits, !poison};
}
