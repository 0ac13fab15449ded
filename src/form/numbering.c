#include "form/numbering.h"

#include <string.h>

bool numbering_grow(Numbering *numbering, Error *error) {
  Numbering larger = {NULL, numbering->capacity ? 4 * numbering->capacity : 64, numbering->count};
  larger.slots = ALLOCATE(NumberingSlot, larger.capacity, error);
  if (!larger.slots)
    return false;
  for (size_t i = 0; i < numbering->capacity; i++)
    if (numbering->slots[i].rank)
      *numbering_slot(&larger, numbering->slots[i].key) = numbering->slots[i];
  deallocate(numbering->slots);
  *numbering = larger;
  return true;
}

void numbering_clear(Numbering *numbering) {
  if (numbering->count)
    memset(numbering->slots, 0, numbering->capacity * sizeof *numbering->slots);
  numbering->count = 0;
}
