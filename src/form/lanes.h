// Vector loops that move values between cells and the [row][lane] arrays of a batch.
#ifndef SALTUS_FORM_LANES_H
#define SALTUS_FORM_LANES_H

#include "base/simd.h"

#include <stddef.h>
#include <stdint.h>

// rows[position[i]][lane] = from[lane][i], for i < size.
SIMD_DECLARE(void, lanes_gather, const real *const *from, int size, const int *position, int lanes,
             real *rows);
// to[lane][i] += rows[position[i]][lane], for the first `count` lanes.
SIMD_DECLARE(void, lanes_scatter, const real *rows, int size, const int *position, int lanes,
             int count, real *const *to);

// The same with = for +=.
SIMD_DECLARE(void, lanes_store, const real *rows, int size, const int *position, int lanes,
             int count, real *const *to);

// A combination of the corners of a cell, formed from differences so that small cells keep their
// digits: base's corner, if `with_base`, plus the sum of weight[c] (corner c - base's corner).
typedef struct {
  int base;
  real weight[8];
} Blend;

// values[point][lane] from corners[corner][lane].
SIMD_DECLARE(void, lanes_blend, const Blend *blends, int points, const real *corners,
             int corner_count, bool with_base, int lanes, real *values);

SIMD_DECLARE(void, lanes_add, const real *from, size_t count, real *to);

typedef struct {
  uint64_t hash;
  bool zero, finite;
} Digest;

SIMD_DECLARE(Digest, lanes_digest, const real *values, size_t count);

#endif
