#include "base/ranks.h"

#include "base/memory.h"

#include <string.h>

Ranks ranks = {.count = 1, .on_this_machine = 1};

bool ranks_agree(const char *step, uint64_t fingerprint, bool ok, Error *error) {
  return (ranks.count == 1 || ranks.agree(step, fingerprint, ok, error)) && ok;
}

void ranks_reduce(const char *step, Reduction reduction, real *values, size_t count) {
  Error error;
  if (ranks.count > 1 && ranks.agree(step, count, true, &error))
    ranks.reduce(reduction, values, count);
}

bool ranks_all(const char *step, bool condition) {
  real fails = condition ? 0 : 1;
  ranks_reduce(step, RANKS_MAX, &fails, 1);
  return fails == 0;
}

double ranks_longest(double seconds) {
  real longest = seconds;
  ranks_reduce("reading a clock", RANKS_MAX, &longest, 1);
  return (double)longest;
}

static uint64_t mix(uint64_t state, uint64_t word) {
  state = (state ^ word) * 0x9e3779b97f4a7c15U;
  return state ^ state >> 29;
}

// Four independent chains keep up with memory.
uint64_t fingerprint_add(uint64_t fingerprint, const void *bytes, size_t count) {
  enum { CHAINS = 4 };
  uint64_t chains[CHAINS] = {0}, words[CHAINS];
  for (size_t done = 0; done < count; done += sizeof words) {
    if (count - done >= sizeof words)
      memcpy(words, (const char *)bytes + done, sizeof words);
    else
      memcpy(memset(words, 0, sizeof words), (const char *)bytes + done, count - done);
    for (int k = 0; k < CHAINS; k++)
      chains[k] = mix(chains[k] + 1, words[k]);
  }
  for (int k = 0; k < CHAINS; k++)
    fingerprint = mix(fingerprint + count, chains[k]);
  return fingerprint;
}

uint64_t fingerprint_of_text(const char *text) {
  return fingerprint_add(0, text, strlen(text));
}

static void partition_destroy(void *object) {
  Partition *partition = object;
  deallocate(partition->owner);
  deallocate(partition->own);
  release(partition->whole);
}

static int start_of(const int *offset, int item) {
  return offset ? offset[item] : item;
}

Partition *partition_new(int count, const int *owner, const int *offset, Error *error) {
  static const ObjectType type = {"Partition", partition_destroy};
  Partition *partition = object_new(&type, sizeof *partition, error);
  if (!partition || !(partition->owner = ALLOCATE(int, count, error))) {
    release(partition);
    return NULL;
  }
  partition->count = count;
  int64_t total = int_max(1, start_of(offset, count));
  for (int i = 0, rank = 0; i < count; i++) {
    while (!owner && rank + 1 < ranks.count &&
           (int64_t)start_of(offset, i) * ranks.count >= total * (rank + 1))
      rank++;
    partition->owner[i] = owner ? owner[i] : rank;
    partition->own_count += partition->owner[i] == ranks.rank;
  }
  if (!(partition->own = ALLOCATE(int, partition->own_count, error))) {
    release(partition);
    return NULL;
  }
  for (int i = 0, found = 0; i < count; i++)
    if (partition->owner[i] == ranks.rank)
      partition->own[found++] = i;
  return partition;
}

// A sum whose other terms are zero is exact.
void partition_gather(const Partition *partition, const int *offset, real *values) {
  if (!partition || ranks.count == 1)
    return;
  for (int i = 0; i < partition->count; i++)
    if (partition->owner[i] != ranks.rank)
      for (int k = start_of(offset, i); k < start_of(offset, i + 1); k++)
        values[k] = 0;
  ranks_reduce("gathering a vector", RANKS_SUM, values, (size_t)start_of(offset, partition->count));
}
