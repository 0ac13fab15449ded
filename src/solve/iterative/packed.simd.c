#include "solve/iterative/packed.h"

#include "linalg/lanes.h"
#include "solve/blocks.h"

// These block sizes get kernels of their own, which keep a row in registers.
#if SIMD_WIDTH > 2
#define SMALL_SIZES(X) X(3) X(4) X(6) X(8) X(9) X(10)
#elif SIMD_WIDTH == 2
#define SMALL_SIZES(X) X(3) X(4) X(6)
#else
#define SMALL_SIZES(X)
#endif

// Blocks are read by so many columns at a time, and fetched about so many bytes ahead.
enum { GROUP = 4, SMALL_VECTORS = 3, AHEAD = 3072 };

// A block of m rows and n columns, in either precision.
typedef struct {
  const void *entries;
  bool single;
  int m, n;
  ptrdiff_t ahead; // bytes from here to what is worth fetching meanwhile
} Block;

// Lanes beyond `left` are zero. A masked load would wait for a narrower store to finish.
ALWAYS_INLINE Lanes load(const real *from, int left) {
  if (left >= SIMD_WIDTH)
    return *(const Lanes *)from;
#if SIMD_WIDTH == 4
  __m128d low = left == 1 ? _mm_load_sd(from) : _mm_loadu_pd(from);
  return left == 3 ? _mm256_set_m128d(_mm_load_sd(from + 2), low) : _mm256_zextpd128_pd256(low);
#else
  return load_part(from, left);
#endif
}

ALWAYS_INLINE void store(real *to, Lanes value, int left) {
  store_part(to, value, int_min(left, SIMD_WIDTH));
}

// Rows from r on of column c. In single precision, lanes beyond the column hold the next entries.
ALWAYS_INLINE Lanes entries_at(Block block, int r, int c) {
  ptrdiff_t at = r + (ptrdiff_t)c * block.m;
  if (!block.single) {
    const real *from = (const real *)block.entries + at;
    return r + SIMD_WIDTH <= block.m ? *(const Lanes *)from : load_part(from, block.m - r);
  }
  const float *from = (const float *)block.entries + at;
#if SIMD_WIDTH == 8
  return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#elif SIMD_WIDTH == 4
  return _mm256_cvtps_pd(_mm_loadu_ps(from));
#elif SIMD_WIDTH == 2
  return (Lanes){from[0], from[1]};
#else
  return *from;
#endif
}

// Fetches the share of later entries that goes with a group of columns and a vector of rows.
ALWAYS_INLINE void fetch_ahead(Block block, int r, int c) {
  const ptrdiff_t bytes = block.single ? sizeof(float) : sizeof(real);
  uintptr_t at = (uintptr_t)block.entries +
                 (uintptr_t)(block.ahead + ((ptrdiff_t)c * block.m + (ptrdiff_t)r * GROUP) * bytes);
  for (ptrdiff_t line = 0; line < bytes * GROUP * SIMD_WIDTH; line += 64)
    __builtin_prefetch((const void *)(at + (uintptr_t)line)); // NOLINT(performance-no-int-to-ptr)
}

ALWAYS_INLINE void add_columns(Block block, int c, const int count, real sign, const real *x,
                               Lanes *restrict sum) {
  for (int r = 0; r < block.m; r += SIMD_WIDTH) {
    fetch_ahead(block, r, c);
    Lanes part = entries_at(block, r, c) * x[c];
    for (int k = 1; k < count; k++)
      part += entries_at(block, r, c + k) * x[c + k];
    sum[r / SIMD_WIDTH] += sign * part;
  }
}

ALWAYS_INLINE void add_dots(Block block, int c, const int count, real sign, const Lanes *x,
                            real *restrict y) {
  Lanes dots[GROUP] = {0};
  for (int r = 0; r < block.m; r += SIMD_WIDTH) {
    if (block.single) // the product has just fetched for this block
      fetch_ahead(block, r, c);
    for (int k = 0; k < count; k++)
      dots[k] += entries_at(block, r, c + k) * x[r / SIMD_WIDTH];
  }
#if SIMD_WIDTH == 4
  Lanes front = _mm256_hadd_pd(dots[0], dots[1]);
  Lanes back = count > 2 ? _mm256_hadd_pd(dots[2], dots[3]) : _mm256_setzero_pd();
  Lanes totals = _mm256_blend_pd(front, back, 12) + _mm256_permute2f128_pd(front, back, 0x21);
  store(y + c, load(y + c, count) + sign * totals, count);
#else
  for (int k = 0; k < count; k++)
#if SIMD_WIDTH == 8
    y[c + k] += sign * _mm512_reduce_add_pd(dots[k]);
#elif SIMD_WIDTH == 2
    y[c + k] += sign * (dots[k][0] + dots[k][1]);
#else
    y[c + k] += sign * dots[k];
#endif
#endif
}

#define BY_GROUPS(function, block, ...)                                                            \
  int c = 0;                                                                                       \
  for (; c + GROUP <= (block).n; c += GROUP)                                                       \
    function(block, c, GROUP, __VA_ARGS__);                                                        \
  if ((block).n - c == 3)                                                                          \
    function(block, c, 3, __VA_ARGS__);                                                            \
  else if ((block).n - c == 2)                                                                     \
    function(block, c, 2, __VA_ARGS__);                                                            \
  else if ((block).n - c == 1)                                                                     \
  function(block, c, 1, __VA_ARGS__)

// sum += sign B x. Lanes of the sum beyond the block's rows become meaningless.
ALWAYS_INLINE void add_times(Block block, real sign, const real *x, Lanes *sum) {
  BY_GROUPS(add_columns, block, sign, x, sum);
}

// y += sign B^T x, where x is padded with zeros.
ALWAYS_INLINE void add_transpose_times(Block block, real sign, const Lanes *x, real *y) {
  BY_GROUPS(add_dots, block, sign, x, y);
}

ALWAYS_INLINE bool goes_forward(SweepKind kind) {
  return kind == SWEEP_FORWARD || kind == SWEEP_LOWER;
}

#define FOR_VECTORS(r, m) for (int r = 0; r < (m); r += SIMD_WIDTH) // NOLINT(bugprone-macro-*)

// Below, a `common` size of 0 reads each block's own.
ALWAYS_INLINE int size_of(const int common, const Matrix *a, int i) {
  return common ? common : block_size(a, i);
}
ALWAYS_INLINE ptrdiff_t top_of(const int common, const Matrix *a, int i) {
  return common ? (ptrdiff_t)common * i : a->row_offset[i];
}

// x_i = E_i (b - L x)_i, and then rest -= U x_i in the rows above, as far as the sweep has each
// part.
ALWAYS_INLINE void relax_row(const int common, const Packed *packed, const Matrix *a,
                             SweepKind kind, int i, const real *b, real *x, real *rest) {
  Lanes small_sum[SMALL_VECTORS], small_held[SMALL_VECTORS];
  Lanes *sum = common ? small_sum : (Lanes *)packed->sum;
  Lanes *held = common ? small_held : (Lanes *)packed->held;
  const bool forward = goes_forward(kind);
  const int m = size_of(common, a, i), copies = packed->symmetric ? 1 : 2;
  const int *first = a->block_column + a->row_start[i];
  const float *row = packed->entries + packed->start[i], *entries = row;
  const ptrdiff_t top = top_of(common, a, i);
  const ptrdiff_t bytes = (ptrdiff_t)((packed->start[i + 1] - packed->start[i]) * sizeof(float));
  const ptrdiff_t ahead = forward ? AHEAD : -AHEAD - bytes;
  FOR_VECTORS(r, m) {
    sum[r / SIMD_WIDTH] =
        (forward ? packed->scale : 1) * load((forward ? b : rest) + top + r, m - r);
    held[r / SIMD_WIDTH] = (Lanes){0};
  }
  for (const int *j = first; kind != SWEEP_UPPER && *j < i; j++) {
    int n = size_of(common, a, *j);
    add_times((Block){entries, true, m, n, ahead}, -1, x + top_of(common, a, *j), sum);
    entries += (ptrdiff_t)copies * m * n;
  }
  entries = packed->entries + packed->start[i + 1] - (ptrdiff_t)m * m;
  FOR_VECTORS(r, m) {
    *(Lanes *)(packed->sum + r) = sum[r / SIMD_WIDTH];
    if (forward)
      store(rest + top + r, kind == SWEEP_LOWER ? sum[r / SIMD_WIDTH] : (Lanes){0}, m - r);
  }
  add_times((Block){entries, true, m, m, ahead}, 1, packed->sum, held);
  FOR_VECTORS(r, m) {
    store(x + top + r, held[r / SIMD_WIDTH], m - r);
    held[r / SIMD_WIDTH] = load(x + top + r, m - r);
  }
  for (const int *j = first; kind != SWEEP_LOWER && *j < i; j++) {
    int n = size_of(common, a, *j);
    row += (ptrdiff_t)copies * m * n;
    add_transpose_times((Block){row - (ptrdiff_t)m * n, true, m, n, ahead}, -1, held,
                        rest + top_of(common, a, *j));
  }
}

ALWAYS_INLINE void sweep(const int common, const Packed *given, SweepKind kind, const real *b,
                         real *x, real *rest) {
  const Packed packed = *given;
  const Matrix a = *packed.matrix;
  for (int done = 0; done < a.block_rows; done++)
    relax_row(common, &packed, &a, kind, goes_forward(kind) ? done : a.block_rows - 1 - done, b, x,
              rest);
}

void SIMD_NAME(packed_sweep)(const Packed *packed, SweepKind kind, const real *b, real *x,
                             real *rest) {
  switch (packed->common_size) {
#define SWEEP(m)                                                                                   \
  case m:                                                                                          \
    sweep(m, packed, kind, b, x, rest);                                                            \
    break;
    SMALL_SIZES(SWEEP)
  default:
    sweep(0, packed, kind, b, x, rest);
  }
}

// Runs through the blocks up to the diagonal, and stays at the last.
typedef struct {
  int row;
  size_t k;
} Cursor;

ALWAYS_INLINE const real *advance(const Matrix *a, Cursor *cursor) {
  if (a->block_column[cursor->k] < cursor->row)
    cursor->k++;
  else if (cursor->row + 1 < a->block_rows)
    cursor->k = a->row_start[++cursor->row];
  return a->block[cursor->k];
}

ALWAYS_INLINE void multiply(const int common, const Packed *packed, const real *x, real *y) {
  const Matrix matrix = *packed->matrix, *a = &matrix;
  Lanes small_sum[SMALL_VECTORS], small_held[SMALL_VECTORS];
  Lanes *sum = common ? small_sum : (Lanes *)packed->sum;
  Lanes *held = common ? small_held : (Lanes *)packed->held;
  Cursor later = {0};
  for (int k = AHEAD / 8 / block_size(a, 0) / block_size(a, 0); k > 0; k--)
    advance(a, &later);
  for (int i = 0; i < a->block_rows; i++) {
    const int m = size_of(common, a, i);
    const ptrdiff_t top = top_of(common, a, i);
    FOR_VECTORS(r, m) {
      sum[r / SIMD_WIDTH] = (Lanes){0};
      held[r / SIMD_WIDTH] = load(x + top + r, m - r);
    }
    for (size_t k = a->row_start[i];; k++) {
      const int j = a->block_column[k], n = size_of(common, a, j);
      const ptrdiff_t ahead = (ptrdiff_t)((uintptr_t)advance(a, &later) - (uintptr_t)a->block[k]);
      add_times((Block){a->block[k], false, m, n, ahead}, 1, x + top_of(common, a, j), sum);
      if (j == i)
        break;
      add_transpose_times((Block){a->block[k], false, m, n, 0}, 1, held, y + top_of(common, a, j));
    }
    FOR_VECTORS(r, m) {
      store(y + top + r, sum[r / SIMD_WIDTH], m - r);
    }
  }
}

void SIMD_NAME(packed_product)(const Packed *packed, const real *x, real *y) {
  switch (packed->common_size) {
#define MULTIPLY(m)                                                                                \
  case m:                                                                                          \
    multiply(m, packed, x, y);                                                                     \
    break;
    SMALL_SIZES(MULTIPLY)
  default:
    multiply(0, packed, x, y);
  }
}
