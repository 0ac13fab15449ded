#include "solve/iterative/packed.h"

#include "base/runtime.h"
#include "solve/arrays.h"
#include "solve/blocks.h"
#include "solve/local.h"

// Entries of the scaled diagonal stay within this factor of 1.
static const double RANGE = 1e15;

// Finds where the rows start. False unless each has its diagonal block and each block above the
// diagonal has a mirror image.
static bool lay_out(Packed *packed) {
  const Matrix *a = packed->matrix;
  for (int i = 0; i < a->block_rows; i++) {
    size_t width = 0;
    bool has_diagonal = false;
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      int j = a->block_column[k];
      has_diagonal |= j == i;
      if (j <= i)
        width += (size_t)block_size(a, j) * (j == i || packed->symmetric ? 1 : 2);
      else if (!packed->symmetric && !matrix_find_block(a, j, i))
        return false;
    }
    if (!has_diagonal)
      return false;
    packed->start[i + 1] = packed->start[i] + width * (size_t)block_size(a, i);
  }
  return true;
}

static float *pack_lower(const Packed *packed, int i, size_t k, float *restrict to) {
  const Matrix *a = packed->matrix;
  const int j = a->block_column[k];
  const size_t m = (size_t)block_size(a, i), n = (size_t)block_size(a, j);
  const real *block = a->block[k], scale = packed->scale;
#pragma omp simd
  for (size_t e = 0; e < m * n; e++)
    to[e] = (float)(scale * block[e]);
  if (packed->symmetric)
    return to + m * n;
  to += m * n;
  const real *mirror = matrix_find_block(a, j, i);
  for (size_t c = 0; c < n; c++)
    for (size_t r = 0; r < m; r++)
      *to++ = mirror ? (float)(scale * mirror[c + r * n]) : 0;
  return to;
}

typedef struct {
  real *pivot, *inverse, *product, *work;
} Scratch;

// Subtracts L_ij E_j U_ji from the pivot, where L_ij is at position k.
static void eliminate(const Packed *packed, int i, size_t k, Scratch scratch) {
  const Matrix *a = packed->matrix;
  const int j = a->block_column[k], m = block_size(a, i), n = block_size(a, j);
  const real *mirror = matrix_find_block(a, j, i);
  if (!mirror)
    return;
  const float *inverse = packed->entries + packed->start[j + 1] - (ptrdiff_t)n * n;
#pragma omp simd
  for (int e = 0; e < n * n; e++)
    scratch.inverse[e] = inverse[e];
  array_clear(m * n, scratch.product);
  add_product(n, m, n, packed->scale, scratch.inverse, mirror, scratch.product);
  add_product(m, m, n, -1, a->block[k], scratch.product, scratch.pivot);
}

// The inverse of a definite block has a diagonal of the same sign as the matrix's.
static bool keeps_signs(int m, const real *block, const real *inverse) {
  for (ptrdiff_t e = 0; e < (ptrdiff_t)m * m; e += m + 1)
    if ((block[e] > 0) != (inverse[e] > 0))
      return false;
  return true;
}

// The diagonal block is at position `diagonal`. It stays as it is where elimination breaks down.
static bool invert_pivot(const Packed *packed, int i, size_t diagonal, Scratch scratch) {
  const Matrix *a = packed->matrix;
  const int m = block_size(a, i);
  const real *block = a->block[diagonal];
  if (packed->incomplete) {
    array_copy(m * m, block, scratch.pivot);
    for (size_t k = a->row_start[i]; k < diagonal; k++)
      eliminate(packed, i, k, scratch);
    if (SIMD_CHOOSE(local_invert)(m, scratch.pivot, scratch.work, scratch.inverse) &&
        keeps_signs(m, block, scratch.inverse))
      return true;
  }
  return SIMD_CHOOSE(local_invert)(m, block, scratch.work, scratch.inverse);
}

static bool pack_pivot(const Packed *packed, int i, size_t diagonal, Scratch scratch, float *to) {
  const int m = block_size(packed->matrix, i);
  real size = real_abs(packed->scale * packed->matrix->block[diagonal][0]),
       factor = 1 / packed->scale;
  if (!(size > 1 / RANGE && size < RANGE) || !invert_pivot(packed, i, diagonal, scratch))
    return false;
  for (int c = 0; c < m; c++)
    for (int r = 0; r < m; r++)
      *to++ = (float)(factor * scratch.inverse[packed->symmetric && r < c ? c + r * m : r + c * m]);
  return true;
}

static bool pack_rows(Packed *packed, Scratch scratch, Error *error) {
  const Matrix *a = packed->matrix;
  for (int i = 0; packed->entries && i < a->block_rows; i++) {
    float *to = packed->entries + packed->start[i];
    size_t k = a->row_start[i];
    for (; a->block_column[k] < i; k++)
      to = pack_lower(packed, i, k, to);
    if (!pack_pivot(packed, i, k, scratch, to))
      packed->entries = NULL;
    if (!keep_going(error))
      return false;
  }
  return true;
}

bool packed_init(Packed *packed, const Matrix *a, bool symmetric, bool incomplete, Arena *storage,
                 Error *error) {
  int largest = largest_block_size(a);
  *packed = (Packed){.matrix = a,
                     .symmetric = symmetric,
                     .common_size = common_block_size(a),
                     .incomplete = incomplete,
                     .start = ARENA_ALLOCATE(storage, size_t, a->block_rows + 1L, error),
                     .sum = ARENA_ALLOCATE(storage, real, simd_padded(largest), error),
                     .held = ARENA_ALLOCATE(storage, real, simd_padded(largest), error)};
  if (!packed->start || !packed->sum || !packed->held)
    return false;
  if (!lay_out(packed))
    return true;
  real first = real_abs(matrix_find_block(a, 0, 0)[0]);
  size_t count = packed->start[a->block_rows] + SIMD_PADDING;
  Error ignored;
  if (!(first > 0 && real_is_finite(first)) ||
      !memory_check(2.0 * (double)count * sizeof(float), "", &ignored))
    return true;
  packed->scale = power_to_normalise(first);
  size_t room = local_lu_size(largest);
  real *scratch = ALLOCATE(real, 5 * room, error);
  bool done =
      scratch && (packed->entries = ARENA_ALLOCATE(storage, float, count, error)) &&
      pack_rows(packed, (Scratch){scratch, scratch + room, scratch + 2 * room, scratch + 3 * room},
                error);
  deallocate(scratch);
  return done;
}
