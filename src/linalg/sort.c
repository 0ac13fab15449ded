// A radix sort on the bits of doubles, from the lowest digit up. Marking sorts a value for each
// cell in every adaptive step, and qsort would be the one part of that loop that is not linear.
#include "linalg/sort.h"

#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { DIGIT_BITS = 8, BUCKETS = 1 << DIGIT_BITS };

typedef struct {
  real value;
  int index;
} Ranked;

// An integer that is ordered as the value is. Adding 0 turns -0 into +0.
static uint64_t key_of(real value) {
  double rounded = (double)value + 0.0;
  uint64_t bits = 0;
  memcpy(&bits, &rounded, sizeof bits);
  return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

static size_t digit_of(real value, int shift) {
  return key_of(value) >> shift & (BUCKETS - 1);
}

// Returns false, with nothing moved, if all have the same digit.
static bool sort_by_digit(int count, const Ranked *from, Ranked *to, int shift) {
  int next[BUCKETS] = {0};
  for (int i = 0; i < count; i++)
    next[digit_of(from[i].value, shift)]++;
  for (int digit = 0, start = 0; digit < BUCKETS; digit++) {
    int size = next[digit];
    if (size == count)
      return false;
    next[digit] = start;
    start += size;
  }
  for (int i = 0; i < count; i++)
    to[next[digit_of(from[i].value, shift)]++] = from[i];
  return true;
}

static int ascending(const void *first, const void *second) {
  const Ranked *a = first, *b = second;
  if (a->value != b->value)
    return a->value < b->value ? -1 : 1;
  return a->index - b->index;
}

// In quadruple precision, values that round to one double may still differ.
static void sort_equal_keys(int count, Ranked *ranked) {
  for (int start = 0, end = 1; start < count; start = end++) {
    while (end < count && key_of(ranked[end].value) == key_of(ranked[start].value))
      end++;
    qsort(ranked + start, (size_t)(end - start), sizeof *ranked, ascending);
  }
}

bool reals_argsort(int count, const real *x, int *order, Error *error) {
  Ranked *block = allocate_uninitialised(2 * (size_t)count, sizeof *block, error);
  if (!block)
    return false;
  Ranked *ranked = block, *spare = block + count;
  for (int i = 0; i < count; i++)
    ranked[i] = (Ranked){x[i], i};
  for (int shift = 0; shift < 64; shift += DIGIT_BITS) {
    if (sort_by_digit(count, ranked, spare, shift)) {
      Ranked *sorted = spare;
      spare = ranked;
      ranked = sorted;
    }
  }
  if (sizeof(real) > sizeof(double))
    sort_equal_keys(count, ranked);
  for (int i = 0; i < count; i++)
    order[i] = ranked[i].index;
  deallocate(block);
  return true;
}
