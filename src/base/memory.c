#include "base/memory.h"

#include "base/machine.h"

#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20, SMALL_PROCESS = 32 << 20 };

// Sits just below each block.
typedef struct {
  void *base;
  size_t bytes;
  size_t mapped;  // the length of the mapping, or 0 for a block from malloc
  void *previous; // the block before this one in an arena
} Header;

static atomic_size_t bytes_in_use;
static _Atomic double limit; // 0 until it is needed
static atomic_long failure_countdown = -1;

static Header *header_of(void *block) {
  return (Header *)block - 1;
}

void memory_set_limit(double bytes) {
  limit = bytes;
}

bool memory_check(double bytes, const char *what, Error *error) {
  if (bytes < HUGE_PAGE && bytes_in_use < SMALL_PROCESS)
    return true;
  if (limit == 0)
    limit = machine_memory();
  double left = fmax(0, limit - (double)bytes_in_use);
  // Linux grants more than other programs have left, and ends the process when it is used.
  if (bytes > SMALL_PROCESS)
    left = fmin(left, machine_memory_available());
  return bytes <= left ||
         FAIL(error, "not enough memory: %s needs about %.3g GB, but only %.3g GB are left", what,
              bytes / 1e9, left / 1e9);
}

static bool wants_mapping(size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
  (void)bytes;
  return false; // the sanitizer guards only what malloc gave
#else
  return bytes >= HUGE_PAGE;
#endif
}

static char *align_up(char *address, size_t alignment) {
  return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

static void *obtain(size_t count, size_t size, bool zeroed, Error *error) {
  if (!memory_check((double)count * (double)size, "an array", error))
    return NULL;
  if (failure_countdown >= 0 && atomic_fetch_sub(&failure_countdown, 1) == 0)
    return FAIL_NULL(error, "not enough memory");
  Header header = {.bytes = count * size};
  char *block = NULL;
  if (wants_mapping(header.bytes)) {
    header.mapped = header.bytes + ALIGNMENT + HUGE_PAGE;
    header.base =
        mmap(NULL, header.mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (header.base == MAP_FAILED)
      return FAIL_NULL(error, "not enough memory for %zu bytes", header.bytes);
    char *start = align_up(header.base, HUGE_PAGE);
    (void)madvise(start, (header.bytes + ALIGNMENT) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    block = start + ALIGNMENT;
  } else {
    header.base = malloc(header.bytes + sizeof(Header) + ALIGNMENT);
    if (!header.base)
      return FAIL_NULL(error, "not enough memory for %zu bytes", header.bytes);
    block = align_up((char *)header.base + sizeof(Header), ALIGNMENT);
    if (zeroed)
      memset(block, 0, header.bytes);
#ifdef __SANITIZE_ADDRESS__
    // What aligning left over would hide a small overrun.
    char *end = (char *)header.base + header.bytes + sizeof(Header) + ALIGNMENT;
    ASAN_POISON_MEMORY_REGION(block + header.bytes, (size_t)(end - block) - header.bytes);
#endif
  }
  *header_of(block) = header;
  bytes_in_use += header.bytes;
  return block;
}

void *allocate(size_t count, size_t size, Error *error) {
  return obtain(count, size, true, error);
}

void *allocate_uninitialised(size_t count, size_t size, Error *error) {
  return obtain(count, size, false, error);
}

void deallocate(void *block) {
  if (!block)
    return;
  Header header = *header_of(block);
  bytes_in_use -= header.bytes;
  if (header.mapped)
    (void)munmap(header.base, header.mapped);
  else
    free(header.base);
}

char *copy_text(const char *text, Error *error) {
  size_t size = strlen(text) + 1;
  char *copy = allocate_uninitialised(size, 1, error);
  return copy ? memcpy(copy, text, size) : NULL;
}

bool reserve(void *array, size_t *capacity, size_t needed, size_t size, Error *error) {
  if (needed <= *capacity)
    return true;
  size_t larger = needed > 2 * *capacity ? needed + 8 : 2 * *capacity;
  void *old = NULL, *fresh = allocate(larger, size, error);
  if (!fresh)
    return false;
  memcpy(&old, array, sizeof old);
  if (old)
    memcpy(fresh, old, *capacity * size);
  deallocate(old);
  memcpy(array, &fresh, sizeof fresh);
  *capacity = larger;
  return true;
}

size_t memory_in_use(void) {
  return bytes_in_use;
}

void memory_account(ptrdiff_t bytes) {
  bytes_in_use += (size_t)bytes;
}

long memory_fail_after(long count) {
  return atomic_exchange(&failure_countdown, count);
}

void *arena_allocate(Arena *arena, size_t count, size_t size, Error *error) {
  void *block = allocate(count, size, error);
  if (block) {
    header_of(block)->previous = arena->newest;
    arena->newest = block;
  }
  return block;
}

void arena_free(Arena *arena) {
  while (arena->newest) {
    void *block = arena->newest;
    arena->newest = header_of(block)->previous;
    deallocate(block);
  }
}
