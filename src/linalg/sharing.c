#include "linalg/sharing.h"

#include <stdint.h>

// A cache of recent blocks. Where sharing pays there are few distinct blocks, and all of them fit;
// elsewhere a miss costs only a copy that might have been saved.
enum { MOST_SETS = 1 << 13, WAYS = 4 };

typedef struct {
  BlockSources sources;
  size_t place; // in the values, counted from 1; 0 for an empty slot
} Slot;

static bool same_sources(const BlockSources *a, const BlockSources *b) {
  return a->first == b->first && a->second == b->second && a->rows == b->rows &&
         a->columns == b->columns;
}

// The place of a block with these sources, which is `fresh` if none is remembered.
static size_t place_of(Slot *slots, size_t sets, const BlockSources *sources, size_t fresh) {
  const uint64_t golden = 0x9e3779b97f4a7c15U;
  uint64_t hash = ((uintptr_t)sources->first * golden + (uintptr_t)sources->second) * golden;
  Slot *set = slots + (hash >> 40) % sets * WAYS;
  int way = 0;
  while (way < WAYS - 1 && !(set[way].place && same_sources(&set[way].sources, sources)))
    way++;
  Slot slot = set[way];
  if (!slot.place || !same_sources(&slot.sources, sources))
    slot = (Slot){*sources, fresh + 1};
  for (; way > 0; way--)
    set[way] = set[way - 1];
  set[0] = slot;
  return slot.place - 1;
}

static BlockSources sources_of(const Matrix *matrix, const real *const *second, int r, size_t k) {
  return (BlockSources){matrix->block[k], second ? second[k] : NULL, matrix_block_height(matrix, r),
                        matrix_block_width(matrix, matrix->block_column[k])};
}

static size_t size_of(const BlockSources *sources) {
  return (size_t)sources->rows * (size_t)sources->columns;
}

bool matrix_compute_blocks(Matrix *matrix, const real *const *second, BlockRecipe recipe,
                           const void *context, Error *error) {
  size_t count = matrix_block_count(matrix), total = 0;
  size_t sets = count < MOST_SETS ? count + 1 : MOST_SETS;
  Slot *slots = ALLOCATE(Slot, sets * WAYS, error);
  size_t *place = slots ? allocate_uninitialised(count, sizeof *place, error) : NULL;
  for (int r = 0; place && r < matrix->block_rows; r++)
    for (size_t k = matrix->row_start[r]; k < matrix->row_start[r + 1]; k++) {
      BlockSources sources = sources_of(matrix, second, r, k);
      place[k] = size_of(&sources) > 1 ? place_of(slots, sets, &sources, total) : total;
      if (place[k] == total)
        total += size_of(&sources);
    }
  real *values = place ? ARENA_ALLOCATE(&matrix->storage, real, total, error) : NULL;
  size_t done = 0;
  for (int r = 0; values && r < matrix->block_rows; r++)
    for (size_t k = matrix->row_start[r]; k < matrix->row_start[r + 1]; k++) {
      if (place[k] == done) {
        BlockSources sources = sources_of(matrix, second, r, k);
        recipe(context, &sources, values + done);
        done += size_of(&sources);
      }
      matrix->block[k] = values + place[k];
    }
  deallocate(slots);
  deallocate(place);
  return values != NULL;
}
