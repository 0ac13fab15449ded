// The one allocator. Blocks are aligned to 64 bytes, large ones ask for huge pages, and all are
// counted. Every function is safe to call from any thread.
#ifndef SALTUS_BASE_MEMORY_H
#define SALTUS_BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

// `count` zeroed items. A count of zero still gives a block.
void *allocate(size_t count, size_t size, Error *error);
void *allocate_uninitialised(size_t count, size_t size, Error *error);
void deallocate(void *block);
char *copy_text(const char *text, Error *error);

// Makes room for `needed` items in the growing array whose pointer is at `array`. New items are
// zero, and a failure leaves the array as it was.
bool reserve(void *array, size_t *capacity, size_t needed, size_t size, Error *error);

// Refuses at once a job that cannot fit: "<what> needs about 80 GB, but ...".
bool memory_check(double bytes, const char *what, Error *error);
size_t memory_in_use(void);
// Counts memory that a library holds for us, such as a factorisation; negative gives it back.
void memory_account(ptrdiff_t bytes);

// For tests: the allocation after the next `count` fails, once. Negative turns it off. Returns what
// was left of the previous countdown, which is negative if that failure happened.
long memory_fail_after(long count);
// For tests: pretends that the machine has this much. Zero restores the truth.
void memory_set_limit(double bytes);

// Allocations that end together. Start from `Arena arena = {0}`; one thread at a time.
typedef struct {
  void *newest;
} Arena;

void *arena_allocate(Arena *arena, size_t count, size_t size, Error *error); // zeroed
void arena_free(Arena *arena);

#define ALLOCATE(type, count, error) ((type *)allocate((size_t)(count), sizeof(type), error))
#define ARENA_ALLOCATE(arena, type, count, error)                                                  \
  ((type *)arena_allocate(arena, (size_t)(count), sizeof(type), error))

#endif
