// The fewer rows a scheme needs, the longer a tile that fits in the cache.
#include "step/stencil_code.h"

#include <limits.h>

typedef struct {
  int last_reader; // INT_MAX for a row that is never given up
  int renamed;
  int next_free;
} RowLife;

bool stencil_reuse_rows(StencilCode *code, Error *error) {
  RowLife *lives = ALLOCATE(RowLife, code->rows, error);
  if (!lives)
    return false;
  for (int i = 0; i < code->count; i++)
    for (int k = 0; k < code->instructions[i].count; k++)
      lives[code->instructions[i].terms[k].row].last_reader = i;
  int reserved = 2 * code->components + 1, first_free = -1;
  for (int row = 0; row < reserved; row++)
    lives[row] = (RowLife){.last_reader = INT_MAX, .renamed = row};
  code->rows = reserved;
  for (int i = 0; i < code->count; i++) {
    StencilInstruction *instruction = &code->instructions[i];
    RowLife *target = &lives[instruction->target];
    if (instruction->is_steady) {
      *target = (RowLife){.last_reader = INT_MAX, .renamed = code->rows++};
    } else if (instruction->target >= reserved && first_free < 0) {
      target->renamed = code->rows++;
    } else if (instruction->target >= reserved) {
      target->renamed = lives[first_free].renamed;
      first_free = lives[first_free].next_free;
    }
    instruction->target = target->renamed;
    for (int k = 0; k < instruction->count; k++) {
      int row = instruction->terms[k].row;
      instruction->terms[k].row = lives[row].renamed;
      if (lives[row].last_reader == i) {
        lives[row].last_reader = INT_MAX;
        lives[row].next_free = first_free;
        first_free = row;
      }
    }
  }
  deallocate(lives);
  return true;
}
