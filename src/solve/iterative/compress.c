#include "solve/iterative/compress.h"

#include "solve/arrays.h"
#include "solve/blocks.h"

enum { BITS = 13, SLOTS = 1 << BITS };

typedef struct {
  const real *block;
  const void *result;
  int length;
} Slot;

// Nearly equal blocks nearly always get the same slot, since only 16 bits of a weighted sum count.
static size_t slot_by_value(const real *block, int length, const real *weights) {
  int exponent = 0;
  double fraction = frexp((double)array_dot(length, block, weights), &exponent);
  if (!isfinite(fraction))
    return 0;
  return (size_t)((uint64_t)((long)(fraction * 65521) * 4099 + exponent) * 0x9e3779b97f4a7c15U >>
                  (64 - BITS));
}

static bool are_close(const real *one, const real *other, int length) {
  real noise = 1e-14 * array_largest(length, one);
  for (int k = 0; k < length; k++)
    if (!(real_abs(one[k] - other[k]) <= 2e-12 * real_abs(one[k]) + noise))
      return false;
  return true;
}

// False if the blocks turn out to be mostly unlike.
static bool find_representatives(const Matrix *a, const real **merged, Slot *by_address,
                                 Slot *by_value, const real *weights) {
  size_t examined = 0, distinct = 0;
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      const real *block = a->block[k];
      int length = block_size(a, i) * block_size(a, a->block_column[k]);
      Slot *seen = &by_address[block_hash(block, NULL, BITS)];
      if (seen->block != block || seen->length != length) {
        Slot *like = &by_value[slot_by_value(block, length, weights)];
        if (like->length != length || !are_close(like->block, block, length))
          *like = (Slot){block, NULL, length}, distinct++;
        *seen = (Slot){block, like->block, length};
        if (++examined > SLOTS / 4 && distinct > examined - examined / 8)
          return false;
      }
      merged[k] = seen->result;
    }
  return distinct < examined;
}

Matrix *merge_close_blocks(const Matrix *a, Error *error) {
  int largest = largest_block_size(a);
  if (largest > 2000)
    return retain(a);
  Matrix *view = object_new(&matrix_type, sizeof *view, error), *result = NULL;
  if (!view)
    return NULL;
  Object header = view->object;
  *view = *a;
  view->object = header, view->storage = (Arena){0};
  retain(a->test_space), retain(a->trial_space);
  view->block = ARENA_ALLOCATE(&view->storage, const real *, matrix_block_count(a), error);
  Slot *slots = ALLOCATE(Slot, 2 * SLOTS, error);
  real *weights = ALLOCATE(real, largest * largest, error);
  if (view->block && slots && weights) {
    array_random(largest * largest, 0, weights);
    result = retain(find_representatives(a, view->block, slots, slots + SLOTS, weights) ? view : a);
  }
  deallocate(slots);
  deallocate(weights);
  release(view);
  return result;
}

static bool has_diagonal(const real *block, int m, int offset) {
  for (int r = int_max(0, -offset); r < int_min(m, m - offset); r++)
    if (block[r + (ptrdiff_t)(r + offset) * m] != 0)
      return true;
  return false;
}

static const Diagonals *pack_block(const real *block, int m, Arena *storage, Error *error) {
  Diagonals *packed =
      arena_allocate(storage, 1, sizeof *packed + 2 * (size_t)m * sizeof(int), error);
  if (!packed)
    return NULL;
  for (int offset = 1 - m; offset < m; offset++)
    if (has_diagonal(block, m, offset))
      packed->offset[packed->count++] = offset;
  ptrdiff_t stride = simd_padded(m);
  if (!(packed->values = ARENA_ALLOCATE(storage, real, packed->count * stride, error)))
    return NULL;
  for (int d = 0; d < packed->count; d++) {
    int offset = packed->offset[d];
    for (int r = int_max(0, -offset); r < int_min(m, m - offset); r++)
      packed->values[d * stride + r] = block[r + (ptrdiff_t)(r + offset) * m];
  }
  return packed;
}

// A diagonal takes twice the loads of a column. Sets *pays as soon as it is known.
static bool pack_all(const BlockRows *rows, const Diagonals **packed, Slot *slots, Arena *storage,
                     bool *pays, Error *error) {
  int m = rows->common_size;
  size_t count = matrix_block_count(rows->pattern), distinct = 0;
  double diagonals = 0;
  for (size_t k = 0; k < count; k++) {
    Slot *slot = &slots[block_hash(rows->block[k], NULL, BITS)];
    if (slot->block != rows->block[k]) {
      *slot = (Slot){rows->block[k], pack_block(rows->block[k], m, storage, error), m};
      if (!slot->result)
        return false;
      distinct++;
    }
    packed[k] = slot->result;
    diagonals += packed[k]->count;
    if (distinct > 200 + count / 8 || (k >= 16 && diagonals > 0.45 * m * (double)k))
      return true;
  }
  *pays = true;
  return true;
}

bool pack_diagonals(BlockRows *rows, Arena *storage, Error *error) {
  int m = rows->common_size;
  if (m < 20)
    return true;
  bool pays = false;
  Slot *slots = ALLOCATE(Slot, SLOTS, error);
  const Diagonals **packed =
      ARENA_ALLOCATE(storage, const Diagonals *, matrix_block_count(rows->pattern), error);
  bool done = slots && packed && pack_all(rows, packed, slots, storage, &pays, error);
  deallocate(slots);
  if (!done || !pays)
    return done;
  real *padded = ARENA_ALLOCATE(storage, real, rows->pattern->rows + 4L * m, error);
  if (padded)
    rows->diagonals = packed, rows->padded = padded + 2L * m;
  return padded;
}
