#include "solve/iterative/rows.h"

#include "linalg/lanes.h"
#include "linalg/matvec.h"
#include "solve/arrays.h"

// The block sizes of the usual bases get kernels of their own, which keep a row in registers.
#if SIMD_WIDTH > 2
#define COMMON_SIZES(X) X(1) X(3) X(4) X(6) X(8) X(9) X(10) X(12) X(15) X(16) X(20) X(25) X(27)
#elif SIMD_WIDTH == 2
#define COMMON_SIZES(X) X(3) X(4) X(6)
#else
#define COMMON_SIZES(X) X(1)
#endif

enum { MOST_VECTORS = 7 };

#define FOR_VECTORS(v, m) _Pragma("GCC unroll 7") for (int v = 0; v * SIMD_WIDTH < (m); v++)

ALWAYS_INLINE Lanes load(const int m, const real *from, int v) {
  int left = m - v * SIMD_WIDTH;
  from += v * SIMD_WIDTH;
  return left >= SIMD_WIDTH ? *(const Lanes *)from : load_part(from, left);
}

ALWAYS_INLINE void store(const int m, real *to, int v, Lanes value) {
  store_part(to + v * SIMD_WIDTH, value, int_min(m - v * SIMD_WIDTH, SIMD_WIDTH));
}

// sum -= B x. Short blocks put their odd columns in a second sum, to hide latency.
ALWAYS_INLINE void subtract_block(const int m, const real *block, const real *x, Lanes *sum) {
  const bool paired = m > 1 && m <= 4 * SIMD_WIDTH;
  Lanes odd[MOST_VECTORS] = {0};
  const int pairs_end = paired ? m - 1 : 0;
  int c = 0;
#pragma GCC unroll 4
  for (; c < pairs_end; c += 2)
    FOR_VECTORS(v, m) {
      sum[v] -= load(m, block + c * m, v) * x[c];
      odd[v] += load(m, block + (c + 1) * m, v) * x[c + 1];
    }
#pragma GCC unroll 1
  for (; c < m; c++)
    FOR_VECTORS(v, m) {
      sum[v] -= load(m, block + c * m, v) * x[c];
    }
  if (paired)
    FOR_VECTORS(v, m) {
      sum[v] -= odd[v];
    }
}

// The neighbour that was updated last comes last, so that the others need not wait for it.
ALWAYS_INLINE void common_pass(const int m, const BlockRows *rows, int flags, const real *b,
                               const real *x, real *y) {
  const BlockRows own = *rows;
  const size_t *start = own.pattern->row_start;
  const int *column = own.pattern->block_column, count = own.pattern->block_rows;
  const real sign = flags & ROWS_PRODUCT ? -1 : 1;
  const ptrdiff_t step = flags & ROWS_BACKWARD ? -1 : 1;
  for (ptrdiff_t i = step > 0 ? 0 : count - 1, left = count; left--; i += step) {
    Lanes sum[MOST_VECTORS] = {0};
    if (b)
      FOR_VECTORS(v, m) {
        sum[v] = load(m, b + i * m, v);
      }
    size_t diagonal = own.diagonal[i];
    size_t lower_end = flags & ROWS_PRODUCT ? start[i + 1] : flags & ROWS_LOWER ? diagonal : 0;
    for (size_t k = start[i]; k < lower_end; k++)
      subtract_block(m, own.block[k], x + (ptrdiff_t)column[k] * m, sum);
    for (size_t k = start[i + 1] - 1; flags & ROWS_UPPER && k > diagonal; k--)
      subtract_block(m, own.block[k], x + (ptrdiff_t)column[k] * m, sum);
    if (flags & ROWS_SOLVE) {
      real rest[MOST_VECTORS * SIMD_WIDTH];
      FOR_VECTORS(v, m) {
        ((Lanes *)rest)[v] = -sum[v];
        sum[v] = (Lanes){0};
      }
      subtract_block(m, own.inverse[i], rest, sum);
    }
    if (flags & ROWS_ADD)
      FOR_VECTORS(v, m) {
        sum[v] += load(m, y + i * m, v);
      }
    FOR_VECTORS(v, m) {
      store(m, y + i * m, v, sum[v] * sign);
    }
  }
}

// rest -= B x, for the rows of a block from `top` on that so many vectors hold.
ALWAYS_INLINE void subtract_slice(const int vectors, const Diagonals *block, ptrdiff_t stride,
                                  int top, const real *x, real *rest) {
  Lanes sum[MOST_VECTORS];
  FOR_VECTORS(v, vectors * SIMD_WIDTH) {
    sum[v] = ((Lanes *)(rest + top))[v];
  }
  const real *values = block->values + top;
  for (int d = 0; d < block->count; d++, values += stride) {
    const Lanes *shifted = (const Lanes *)(x + top + block->offset[d]);
    FOR_VECTORS(v, vectors * SIMD_WIDTH) {
      sum[v] -= ((const Lanes *)values)[v] * shifted[v];
    }
  }
  FOR_VECTORS(v, vectors * SIMD_WIDTH) {
    ((Lanes *)(rest + top))[v] = sum[v];
  }
}

// The shifted loads reach into the neighbours' part of x, where they meet zeros.
static void subtract_diagonals(int m, const Diagonals *block, const real *x, real *rest) {
  ptrdiff_t stride = simd_padded(m);
  int top = 0;
#define SLICES(vectors)                                                                            \
  for (; top + ((vectors)-1) * SIMD_WIDTH < m; top += (vectors)*SIMD_WIDTH)                        \
    subtract_slice(vectors, block, stride, top, x, rest);
  SLICES(MOST_VECTORS)
  SLICES(4)
  SLICES(2)
  SLICES(1)
}

static void subtract_row(const BlockRows *rows, int flags, int i, const real *x, real *rest) {
  const Matrix *a = rows->pattern;
  int m = matrix_block_height(a, i);
  size_t end = flags & (ROWS_UPPER | ROWS_PRODUCT) ? a->row_start[i + 1] : rows->diagonal[i];
  for (size_t k = flags & (ROWS_LOWER | ROWS_PRODUCT) ? a->row_start[i] : rows->diagonal[i];
       k < end; k++) {
    const int *range = a->column_offset + a->block_column[k];
    if (k == rows->diagonal[i] && !(flags & ROWS_PRODUCT))
      continue;
    if (rows->diagonals)
      subtract_diagonals(m, rows->diagonals[k], x + range[0], rest);
    else
      SIMD_NAME(block_apply)(m, range[1] - range[0], -1, rows->block[k], x + range[0], rest);
  }
}

static void general_pass(const BlockRows *rows, int flags, const real *b, const real *x, real *y) {
  const Matrix *a = rows->pattern;
  real *mirror = rows->diagonals && x == y ? rows->padded : NULL;
  if (rows->diagonals) {
    if (flags & (ROWS_UPPER | ROWS_PRODUCT) || x != y)
      array_copy(a->rows, x, rows->padded);
    else
      array_clear(a->rows, rows->padded); // a forward sweep from zero
    x = rows->padded;
  }
  const real sign = flags & ROWS_PRODUCT ? -1 : 1;
  for (int done = 0; done < a->block_rows; done++) {
    int i = flags & ROWS_BACKWARD ? a->block_rows - 1 - done : done;
    int top = a->row_offset[i], m = matrix_block_height(a, i);
    real *rest = rows->work, *result = flags & ROWS_SOLVE ? rest + simd_padded(m) : rest;
    array_clear(2 * simd_padded(m), rest);
    if (b)
      array_copy(m, b + top, rest);
    subtract_row(rows, flags, i, x, rest);
    if (flags & ROWS_SOLVE)
      SIMD_NAME(block_apply)(m, m, 1, rows->inverse[i], rest, result);
    for (int r = 0; r < m; r++)
      y[top + r] = flags & ROWS_ADD ? y[top + r] + result[r] : sign * result[r];
    if (mirror)
      array_copy(m, y + top, mirror + top);
  }
}

void SIMD_NAME(rows_pass)(const BlockRows *rows, int flags, const real *b, const real *x, real *y) {
  switch (rows->diagonals ? 0 : rows->common_size) {
#define PASS(m)                                                                                    \
  case m:                                                                                          \
    common_pass(m, rows, flags, b, x, y);                                                          \
    break;
    COMMON_SIZES(PASS)
  default:
    general_pass(rows, flags, b, x, y);
  }
}

ALWAYS_INLINE real column_dot(const int m, const real *column, const real *x) {
  Lanes sum = {0};
  for (int v = 0; v * SIMD_WIDTH < m; v++)
    sum += load(m, column, v) * load(m, x, v);
  real entries[SIMD_WIDTH];
  *(Lanes *)entries = sum;
  for (int half = SIMD_WIDTH / 2; half > 0; half /= 2)
    for (int k = 0; k < half; k++)
      entries[k] += entries[k + half];
  return entries[0];
}

// A `common` size of 0 reads each row's own.
ALWAYS_INLINE void restrict_all(const int common, const Matrix *p, const int width,
                                const real *restrict fine, real *restrict coarse) {
  for (int i = 0; i < p->block_rows; i++) {
    int m = common ? common : matrix_block_height(p, i);
    for (size_t k = p->row_start[i]; k < p->row_start[i + 1]; k++)
      for (ptrdiff_t c = 0; c < width; c++)
        coarse[(ptrdiff_t)p->block_column[k] * width + c] +=
            column_dot(m, p->block[k] + c * m, fine);
    fine += m;
  }
}

void SIMD_NAME(restrict_rows)(const Matrix *p, int width, int common_size, const real *fine,
                              real *coarse) {
  array_clear(p->columns, coarse);
  switch (width == 1 ? common_size : 0) {
#define RESTRICT(m)                                                                                \
  case m:                                                                                          \
    restrict_all(m, p, 1, fine, coarse);                                                           \
    break;
    COMMON_SIZES(RESTRICT)
  default:
    restrict_all(0, p, width, fine, coarse);
  }
}

ALWAYS_INLINE void prolong_common(const int m, const Matrix *p, const real *coarse, real *fine) {
  const Matrix own = *p;
  for (int i = 0; i < own.block_rows; i++, fine += m) {
    Lanes sum[MOST_VECTORS] = {0};
    FOR_VECTORS(v, m) {
      sum[v] = load(m, fine, v);
    }
    for (size_t k = own.row_start[i]; k < own.row_start[i + 1]; k++)
      FOR_VECTORS(v, m) {
        sum[v] += load(m, own.block[k], v) * coarse[own.block_column[k]];
      }
    FOR_VECTORS(v, m) {
      store(m, fine, v, sum[v]);
    }
  }
}

void SIMD_NAME(prolong_rows)(const Matrix *p, int width, int common_size, const real *coarse,
                             real *fine) {
  switch (width == 1 ? common_size : 0) {
#define PROLONG(m)                                                                                 \
  case m:                                                                                          \
    prolong_common(m, p, coarse, fine);                                                            \
    break;
    COMMON_SIZES(PROLONG)
  default:
    for (int i = 0; i < p->block_rows; i++)
      for (size_t k = p->row_start[i]; k < p->row_start[i + 1]; k++)
        SIMD_NAME(block_apply)
    (matrix_block_height(p, i), width, 1, p->block[k],
     coarse + (ptrdiff_t)p->block_column[k] * width, fine + p->row_offset[i]);
  }
}
