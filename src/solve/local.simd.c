#include "solve/local.h"

#include "solve/arrays.h"

// Columns are padded with zeros to whole vectors. After the m columns of the factors come the
// scales of the rows and the row that each pivot came from. The diagonal holds the pivots'
// reciprocals.

static inline void subtract_multiple(int from, int to, real factor, const real *x, real *y) {
  for (int i = from; i < to; i += SIMD_WIDTH)
    *(Lanes *)(y + i) -= factor * *(const Lanes *)(x + i);
}

static bool copy_with_scaled_rows(int m, const real *block, real *factors, real *scale) {
  size_t stride = (size_t)simd_padded(m), size = (size_t)m;
  memset(factors, 0, local_lu_size(m) * sizeof(real));
  for (size_t c = 0; c < size; c++)
    for (size_t r = 0; r < size; r++)
      scale[r] = real_max(scale[r], real_abs(block[r + c * size]));
  for (size_t r = 0; r < size; r++) {
    scale[r] = 1 / scale[r];
    if (!real_is_finite(scale[r]))
      return false;
  }
  for (size_t c = 0; c < size; c++)
    for (size_t r = 0; r < size; r++)
      factors[r + c * stride] = block[r + c * size] * scale[r];
  return true;
}

static inline void exchange(real *entries, int i, int j) {
  real kept = entries[i];
  entries[i] = entries[j];
  entries[j] = kept;
}

real SIMD_NAME(local_lu)(int m, const real *block, real *factors) {
  size_t stride = (size_t)simd_padded(m);
  real *scale = factors + stride * (size_t)m, *origin = scale + stride, least = 1;
  if (!copy_with_scaled_rows(m, block, factors, scale))
    return 0;
  for (int r = 0; r < m; r++)
    origin[r] = r;
  for (int k = 0; k < m; k++) {
    real *column = factors + stride * (size_t)k, above = 0, largest = 0;
    int best = k, start = (k + 1) / SIMD_WIDTH * SIMD_WIDTH;
    for (int r = 0; r < k; r++)
      above = real_max(above, real_abs(column[r]));
    for (int r = k; r < m; r++)
      if (real_abs(column[r]) > largest)
        largest = real_abs(column[r]), best = r;
    real reciprocal = 1 / column[best];
    if (!real_is_finite(reciprocal))
      return 0;
    least = real_min(least, largest / real_max(above, largest));
    if (best != k)
      for (int c = 0; c < m + 2; c++)
        exchange(factors + stride * (size_t)c, k, best);
    for (int r = k + 1; r < m; r++)
      column[r] *= reciprocal;
    column[k] = reciprocal;
    if (k + 1 == m)
      break;
    real head[SIMD_WIDTH]; // the vector of multipliers that straddles the diagonal
    for (int r = 0; r < SIMD_WIDTH; r++)
      head[r] = start + r > k ? column[start + r] : 0;
    for (int c = k + 1; c < m; c++) {
      real *target = factors + stride * (size_t)c, factor = target[k];
      subtract_multiple(0, SIMD_WIDTH, factor, head, target + start);
      subtract_multiple(start + SIMD_WIDTH, m, factor, column, target);
    }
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
