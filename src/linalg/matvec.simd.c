#include "linalg/matvec.h"

#include "linalg/lanes.h"

#include <string.h>

// The result of a block of up to this many vectors' height stays in registers.
enum { MOST_VECTORS = 8 };

ALWAYS_INLINE int vectors_in(int count) {
  return (count + SIMD_WIDTH - 1) / SIMD_WIDTH;
}

ALWAYS_INLINE int lanes_of(int v, const int vectors, int m) {
  return v == vectors - 1 ? m - v * SIMD_WIDTH : SIMD_WIDTH;
}

// An initialiser would clear all of both arrays in memory, and keep them there.
ALWAYS_INLINE void clear_sums(Lanes *even, Lanes *odd, const int vectors) {
#pragma GCC unroll 8
  for (int v = 0; v < vectors; v++)
    even[v] = odd[v] = (Lanes){0};
}

ALWAYS_INLINE void add_column(Lanes *sum, const int vectors, int m, const real *column, real x) {
#pragma GCC unroll 8
  for (int v = 0; v < vectors - 1; v++)
    sum[v] += *(const Lanes *)(column + v * SIMD_WIDTH) * x;
  int last = vectors - 1;
  sum[last] += load_part(column + last * SIMD_WIDTH, lanes_of(last, vectors, m)) * x;
}

// Short blocks put their odd columns in a second sum, which hides the latency of an addition.
ALWAYS_INLINE void add_block(Lanes *even, Lanes *odd, const int vectors, int m, int n,
                             const real *block, const real *x) {
  int j = 0;
  if (vectors <= 4)
    for (; j + 1 < n; j += 2, block += 2 * (ptrdiff_t)m) {
      add_column(even, vectors, m, block, x[j]);
      add_column(odd, vectors, m, block + m, x[j + 1]);
    }
  for (; j < n; j++, block += m)
    add_column(even, vectors, m, block, x[j]);
}

ALWAYS_INLINE void short_block(const int vectors, int m, int n, real scale, const real *block,
                               const real *x, real *y) {
  Lanes even[MOST_VECTORS], odd[MOST_VECTORS];
  clear_sums(even, odd, vectors);
  add_block(even, odd, vectors, m, n, block, x);
#pragma GCC unroll 8
  for (int v = 0; v < vectors; v++, y += SIMD_WIDTH) {
    int lanes = lanes_of(v, vectors, m);
    store_part(y, load_part(y, lanes) + scale * (even[v] + odd[v]), lanes);
  }
}

// Where m is a constant, the loops over a square block unroll.
ALWAYS_INLINE void short_row(const int vectors, const int m, const Matrix *a, int row,
                             const real *x, real *y) {
  Lanes even[MOST_VECTORS], odd[MOST_VECTORS];
  clear_sums(even, odd, vectors);
  for (size_t k = a->row_start[row]; k < a->row_start[row + 1]; k++) {
    const int *offset = a->column_offset + a->block_column[k];
    int n = offset[1] - offset[0];
    if (__builtin_constant_p(m) && n == m)
      add_block(even, odd, vectors, m, m, a->block[k], x + offset[0]);
    else
      add_block(even, odd, vectors, m, n, a->block[k], x + offset[0]);
  }
#pragma GCC unroll 8
  for (int v = 0; v < vectors; v++, y += SIMD_WIDTH)
    store_part(y, even[v] + odd[v], lanes_of(v, vectors, m));
}

// Streams through four columns at a time, while y stays in the cache.
static void tall_block(int m, int n, real scale, const real *restrict block, const real *restrict x,
                       real *restrict y) {
  const ptrdiff_t stride = m;
  int j = 0;
  for (; j + 4 <= n; j += 4, block += 4 * stride) {
    real x0 = scale * x[j], x1 = scale * x[j + 1], x2 = scale * x[j + 2], x3 = scale * x[j + 3];
    for (ptrdiff_t i = 0; i < m; i++)
      y[i] += (block[i] * x0 + block[i + stride] * x1) +
              (block[i + 2 * stride] * x2 + block[i + 3 * stride] * x3);
  }
  for (; j < n; j++, block += stride)
    for (ptrdiff_t i = 0; i < m; i++)
      y[i] += block[i] * (scale * x[j]);
}

static void tall_row(int m, const Matrix *a, int row, const real *x, real *y) {
  memset(y, 0, (size_t)m * sizeof *y);
  for (size_t k = a->row_start[row]; k < a->row_start[row + 1]; k++) {
    const int *offset = a->column_offset + a->block_column[k];
    tall_block(m, offset[1] - offset[0], 1, a->block[k], x + offset[0], y);
  }
}

// Compiles `kernel` once for each number of vectors.
#define BY_HEIGHT(m, kernel, otherwise, ...)                                                       \
  switch (vectors_in(m)) {                                                                         \
    HEIGHT_CASE(1, kernel, __VA_ARGS__);                                                           \
    HEIGHT_CASE(2, kernel, __VA_ARGS__);                                                           \
    HEIGHT_CASE(3, kernel, __VA_ARGS__);                                                           \
    HEIGHT_CASE(4, kernel, __VA_ARGS__);                                                           \
    HEIGHT_CASE(5, kernel, __VA_ARGS__);                                                           \
    HEIGHT_CASE(6, kernel, __VA_ARGS__);                                                           \
    HEIGHT_CASE(7, kernel, __VA_ARGS__);                                                           \
    HEIGHT_CASE(8, kernel, __VA_ARGS__);                                                           \
  default:                                                                                         \
    otherwise(__VA_ARGS__);                                                                        \
  }
#define HEIGHT_CASE(vectors, kernel, ...)                                                          \
  case vectors:                                                                                    \
    kernel(vectors, __VA_ARGS__);                                                                  \
    break

void SIMD_NAME(block_apply)(int m, int n, real scale, const real *block, const real *x, real *y) {
  if (m == 1 && n == 1)
    *y += scale * (*block * *x);
  else
    BY_HEIGHT(m, short_block, tall_block, m, n, scale, block, x, y)
}

static void scalar_rows(const Matrix *a, int first, int end, const real *x, real *y) {
  for (int i = first; i < end; i++) {
    real sum = 0;
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++)
      sum += *a->block[k] * x[a->block_column[k]];
    y[i] = sum;
  }
}

void SIMD_NAME(block_rows_apply)(const Matrix *matrix, int first, int end, const real *x, real *y) {
  if (matrix_is_scalar(matrix)) {
    scalar_rows(matrix, first, end, x, y);
    return;
  }
  for (int row = first; row < end; row++) {
    int m = matrix_block_height(matrix, row);
    real *out = y + matrix->row_offset[row];
    if (m == 2) // the sizes of linear elements, whose loops are too short to pay for themselves
      short_row(vectors_in(2), 2, matrix, row, x, out);
    else if (m == 3)
      short_row(vectors_in(3), 3, matrix, row, x, out);
    else if (m == 4)
      short_row(vectors_in(4), 4, matrix, row, x, out);
    else
      BY_HEIGHT(m, short_row, tall_row, m, matrix, row, x, out)
  }
}
