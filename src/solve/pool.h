// Hands out many small zeroed arrays from a few large blocks of an arena.
#ifndef SALTUS_SOLVE_POOL_H
#define SALTUS_SOLVE_POOL_H

#include "base/memory.h"
#include "base/real.h"

// Start from `Pool pool = {.arena = ...}`.
typedef struct {
  Arena *arena;
  real *next;
  size_t left, taken;
} Pool;

static inline real *pool_take(Pool *pool, size_t count, Error *error) {
  if (count > pool->left || !pool->next) {
    size_t length = count + pool->taken / 2 + 1024;
    if (!(pool->next = ARENA_ALLOCATE(pool->arena, real, length, error)))
      return NULL;
    pool->left = length;
  }
  pool->next += count, pool->left -= count, pool->taken += count;
  return pool->next - count;
}

#endif
