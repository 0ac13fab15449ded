#include "solve/local.h"

#include "linalg/lanes.h"
#include "solve/arrays.h"

// Columns are padded with zeros to whole vectors. After the m columns of the factors come the
// scales of the rows and the row that each pivot came from, then scratch. The diagonal holds the
// pivots' reciprocals.

static inline void subtract_multiple(int from, int to, real factor, const real *x, real *y) {
  for (int i = from; i < to; i += SIMD_WIDTH)
    *(Lanes *)(y + i) -= factor * *(const Lanes *)(x + i);
}

static bool copy_with_scaled_rows(int m, const real *restrict block, real *restrict factors,
                                  real *restrict scale) {
  size_t stride = (size_t)simd_padded(m), size = (size_t)m;
  memset(scale, 0, stride * sizeof(real));
  for (size_t c = 0; c < size; c++)
    for (size_t r = 0; r < size; r++)
      scale[r] = real_max(real_abs(block[r + c * size]), scale[r]);
  for (size_t r = 0; r < size; r++) {
    scale[r] = 1 / scale[r];
    if (!real_is_finite(scale[r]))
      return false;
  }
  for (size_t c = 0; c < size; c++, block += size, factors += stride)
    for (int r = 0; r < (int)stride; r += SIMD_WIDTH) {
      Lanes part = {0};
      if (r + SIMD_WIDTH <= m)
        part = *(const Lanes *)(block + r);
      else if (r < m)
        part = load_part(block + r, m - r);
      *(Lanes *)(factors + r) = part * *(const Lanes *)(scale + r);
    }
  return true;
}

// Subtracts row k times the multipliers, which stay in registers, from so many vectors of rows from
// `top` on, in each column from `first` to before `end`.
ALWAYS_INLINE void eliminate_rows(const int vectors, const real *multipliers, int top, int k,
                                  real *first, const real *end, size_t stride) {
  Lanes held[8];
  for (int v = 0; v < vectors; v++)
    held[v] = ((const Lanes *)(multipliers + top))[v];
  for (real *column = first; column < end; column += stride) {
    real factor = column[k];
    for (int v = 0; v < vectors; v++)
      ((Lanes *)(column + top))[v] -= factor * held[v];
  }
}

// `multipliers` is zero up to entry k.
static inline void eliminate(int m, int k, const real *multipliers, real *factors, size_t stride) {
  real *first = factors + stride * (size_t)(k + 1), *end = factors + stride * (size_t)m;
  for (int top = (k + 1) / SIMD_WIDTH * SIMD_WIDTH; top < m; top += 8 * SIMD_WIDTH)
    switch ((m - top + SIMD_WIDTH - 1) / SIMD_WIDTH) {
#define ROWS(vectors)                                                                              \
  case vectors:                                                                                    \
    eliminate_rows(vectors, multipliers, top, k, first, end, stride);                              \
    break;
      ROWS(1)
      ROWS(2)
      ROWS(3)
      ROWS(4)
      ROWS(5) ROWS(6) ROWS(7) default : eliminate_rows(8, multipliers, top, k, first, end, stride);
    }
}

static inline void exchange(real *entries, int i, int j) {
  real kept = entries[i];
  entries[i] = entries[j];
  entries[j] = kept;
}

real SIMD_NAME(local_lu)(int m, const real *block, real *factors) {
  size_t stride = (size_t)simd_padded(m);
  real *scale = factors + stride * (size_t)m, *origin = scale + stride, least = 1;
  real *multipliers = origin + stride;
  if (!copy_with_scaled_rows(m, block, factors, scale))
    return 0;
  for (int r = 0; r < (int)stride; r++)
    origin[r] = r, multipliers[r] = 0;
  for (int k = 0; k < m; k++) {
    real *column = factors + stride * (size_t)k, above = 0, largest = 0;
    for (int r = 0; r < k; r++)
      above = real_max(above, real_abs(column[r]));
    for (int r = k; r < m; r++)
      largest = real_max(largest, real_abs(column[r]));
    int best = k; // the first pivot that is large enough, which saves most exchanges
    while (real_abs(column[best]) < largest / 2)
      best++;
    real reciprocal = 1 / column[best];
    if (!real_is_finite(reciprocal))
      return 0;
    least = real_min(least, largest / real_max(above, largest));
    if (best != k)
      for (int c = 0; c < m + 2; c++)
        exchange(factors + stride * (size_t)c, k, best);
    for (int r = k + 1; r < m; r++)
      multipliers[r] = column[r] *= reciprocal;
    column[k] = reciprocal, multipliers[k] = 0;
    eliminate(m, k, multipliers, factors, stride);
  }
  return least;
}

void SIMD_NAME(local_solve)(int m, const real *factors, const real *b, real *restrict x) {
  size_t stride = (size_t)simd_padded(m);
  const real *scale = factors + stride * (size_t)m, *origin = scale + stride;
  for (int r = 0; r < (int)stride; r++)
    x[r] = r < m ? b[(int)origin[r]] * scale[r] : 0;
  for (int k = 0; k < m; k++) {
    const real *column = factors + stride * (size_t)k;
    int whole = (k + SIMD_WIDTH) / SIMD_WIDTH * SIMD_WIDTH;
    for (int r = k + 1; r < whole; r++)
      x[r] -= column[r] * x[k];
    subtract_multiple(whole, m, x[k], column, x);
  }
  for (int k = m - 1; k >= 0; k--) {
    const real *column = factors + stride * (size_t)k;
    int whole = k / SIMD_WIDTH * SIMD_WIDTH;
    x[k] *= column[k];
    for (int r = whole; r < k; r++)
      x[r] -= column[r] * x[k];
    subtract_multiple(0, whole, x[k], column, x);
  }
}

// Column k of X becomes `factor` times itself less the columns from `first` to before `end`, each
// times its weight.
static inline void reduce_column(size_t stride, int m, int k, int first, int end,
                                 const real *weights, real factor, real *x) {
  for (int r = 0; r < m; r += 2 * SIMD_WIDTH) {
    Lanes *own = (Lanes *)(x + stride * (size_t)k + r), low = own[0], high = {0};
    const bool both = r + SIMD_WIDTH < m;
    if (both)
      high = own[1];
    for (int l = first; l < end; l++) {
      const Lanes *other = (const Lanes *)(x + stride * (size_t)l + r);
      low -= weights[l] * other[0];
      if (both)
        high -= weights[l] * other[1];
    }
    own[0] = factor * low;
    if (both)
      own[1] = factor * high;
  }
}

// Solves X U = I and then Y L = X by whole columns, and undoes the exchanges and the scaling.
bool SIMD_NAME(local_invert)(int m, const real *block, real *work, real *inverse) {
  if (!(SIMD_NAME(local_lu)(m, block, work) > 16 * REAL_EPSILON))
    return false;
  size_t stride = (size_t)simd_padded(m), size = (size_t)m;
  const real *scale = work + stride * size, *origin = scale + stride;
  real *x = work + local_lu_size(m);
  memset(x, 0, stride * size * sizeof(real));
  for (size_t k = 0; k < size; k++)
    x[k * stride + k] = 1;
  for (int k = 0; k < m; k++) {
    const real *column = work + stride * (size_t)k;
    reduce_column(stride, k + 1, k, 0, k, column, column[k], x);
  }
  for (int k = m - 2; k >= 0; k--)
    reduce_column(stride, m, k, k + 1, m, work + stride * (size_t)k, 1, x);
  for (size_t k = 0; k < size; k++)
    for (int r = 0; r < m; r += SIMD_WIDTH)
      store_part(inverse + (size_t)origin[k] * size + r, scale[k] * *(Lanes *)(x + k * stride + r),
                 int_min(m - r, SIMD_WIDTH));
  return true;
}

void SIMD_NAME(find_largest)(const Matrix *a, const real *row_scale, const real *column_scale,
                             real *restrict in_row, real *restrict in_column) {
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      const int top = a->row_offset[i], m = a->row_offset[i + 1] - top,
                *range = a->column_offset + a->block_column[k];
      const real *column = a->block[k], *scale = row_scale + top;
      for (int c = range[0]; c < range[1]; c++, column += m) {
        real largest = 0, factor = column_scale[c];
        if (in_row) {
          for (int r = 0; r < m; r++)
            in_row[top + r] = real_max(real_abs(column[r]) * scale[r] * factor, in_row[top + r]);
          continue;
        }
#pragma omp simd reduction(max : largest) if (m > 16)
        for (int r = 0; r < m; r++)
          largest = real_max(real_abs(column[r]) * scale[r], largest);
        in_column[c] = real_max(in_column[c], largest * factor);
      }
    }
}

// Ogita, Rump and Oishi's Dot2: the error of each product and of each sum is gathered in `low`.
static inline void subtract_compensated(int m, const real *column, real x, real *restrict high,
                                        real *restrict low) {
  for (int r = 0; r < m; r++) {
    real product = column[r] * -x, sum = high[r] + product;
#ifndef SALTUS_QUAD
    real part = sum - high[r];
    low[r] += fma(column[r], -x, -product) + ((high[r] - (sum - part)) + (product - part));
#else
    (void)low;
#endif
    high[r] = sum;
  }
}

void SIMD_NAME(compensated_residual)(const Matrix *a, const real *b, const real *x, real *r,
                                     real *work) {
  for (int i = 0; i < a->block_rows; i++) {
    int top = a->row_offset[i], m = a->row_offset[i + 1] - top;
    for (int row = 0; row < m; row++)
      r[top + row] = b ? b[top + row] : 0, work[row] = 0;
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      const real *column = a->block[k];
      const int *range = a->column_offset + a->block_column[k];
      for (int c = range[0]; c < range[1]; c++, column += m)
        subtract_compensated(m, column, x[c], r + top, work);
    }
    for (int row = 0; row < m; row++)
      r[top + row] += work[row];
  }
}
