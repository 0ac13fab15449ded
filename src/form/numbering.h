// Numbers distinct keys from 0, in the order in which they come. Start from {0}, and deallocate
// `slots` at the end.
#ifndef SALTUS_FORM_NUMBERING_H
#define SALTUS_FORM_NUMBERING_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
  uint64_t high, low;
} Key;

typedef struct {
  Key key;
  int rank; // the number plus 1, or 0 in an empty slot
} NumberingSlot;

typedef struct {
  NumberingSlot *slots;
  size_t capacity;
  int count;
} Numbering;

static inline NumberingSlot *numbering_slot(const Numbering *numbering, Key key) {
  for (size_t i = ((key.high * 8191 + key.low) * 0x9e3779b97f4a7c15U) >> 40;; i++) {
    NumberingSlot *slot = &numbering->slots[i & (numbering->capacity - 1)];
    if (!slot->rank || (slot->key.high == key.high && slot->key.low == key.low))
      return slot;
  }
}

bool numbering_grow(Numbering *numbering, Error *error);
void numbering_clear(Numbering *numbering);

// -1 on failure.
static inline int number_of(Numbering *numbering, Key key, Error *error) {
  if (2 * (size_t)numbering->count >= numbering->capacity && !numbering_grow(numbering, error))
    return -1;
  NumberingSlot *slot = numbering_slot(numbering, key);
  if (!slot->rank)
    *slot = (NumberingSlot){key, ++numbering->count};
  return slot->rank - 1;
}

#endif
