#include "solve/iterative/stencil.h"

#include "solve/arrays.h"
#include "solve/blocks.h"

enum { BITS = 13, SLOTS = 1 << BITS, PROBES = 8 };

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
  return hash_bits((size_t)((long)(fraction * 65521) * 4099 + exponent), BITS);
}

static bool are_close(const real *one, const real *other, int length) {
  real noise = 1e-14 * array_largest(length, one);
  for (int k = 0; k < length; k++)
    if (!(real_abs(one[k] - other[k]) <= 2e-12 * real_abs(one[k]) + noise))
      return false;
  return true;
}

// The first block that was close to this one. None is ever displaced, so the answer depends on the
// values alone, and not on which blocks share their storage or where that is.
static const real *representative(Slot *by_value, size_t slot, const real *block, int length,
                                  size_t *distinct) {
  for (size_t probe = 0; probe < PROBES; probe++) {
    Slot *like = &by_value[(slot + probe) % SLOTS];
    if (!like->block)
      *like = (Slot){block, NULL, length}, ++*distinct;
    if (like->length == length && are_close(like->block, block, length))
      return like->block;
  }
  return block;
}

// False if the blocks turn out to be mostly unlike.
static bool find_representatives(const Matrix *a, const real **merged, Slot *by_address,
                                 Slot *by_value, const real *weights) {
  size_t distinct = 0;
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      const real *block = a->block[k];
      int length = block_size(a, i) * block_size(a, a->block_column[k]);
      Slot *seen = &by_address[block_hash(block, NULL, BITS)];
      if (seen->block != block || seen->length != length) {
        size_t slot = slot_by_value(block, length, weights);
        *seen = (Slot){block, representative(by_value, slot, block, length, &distinct), length};
      }
      if (distinct > SLOTS / 4 && distinct > k / 4)
        return false;
      merged[k] = seen->result;
    }
  return true;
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
