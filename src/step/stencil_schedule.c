// The last pass over a stencil's code, which saves loads and rows.
#include "step/stencil_code.h"

#include <limits.h>

typedef struct {
  int last_reader; // INT_MAX for a row that is never given up
  int renamed;
  int next_free;
} RowLife;

static bool is_unweighted(const StencilInstruction *instruction) {
  bool unweighted = true;
  for (int k = 0; k < instruction->count; k++)
    unweighted &= instruction->terms[k].weight == WEIGHT_ONE;
  return unweighted;
}

static bool squares_row(const StencilInstruction *product, int row) {
  const StencilTerm *terms = product->terms;
  return product->op == STENCIL_PRODUCT && terms[0].row == row && terms[1].row == row &&
         terms[0].shift == 0 && terms[1].shift == 0 && is_unweighted(product);
}

static void choose_riders(StencilCode *code) {
  for (int i = 0; i < code->count; i++) {
    StencilInstruction *sum = &code->instructions[i];
    if (sum->op != STENCIL_SUM || sum->count < 2 || sum->count > 3 || !is_unweighted(sum) ||
        sum->offset != WEIGHT_ZERO || sum->is_steady)
      continue;
    for (int k = 1; i + k < code->count && squares_row(&sum[k], sum->target); k++) {
      int *rider = &sum->riders[!sum[k].is_plain];
      if (*rider)
        break;
      *rider = k;
      sum[k].is_rider = true;
    }
  }
}

// The fewer rows a scheme needs, the longer a tile that fits in the cache.
bool stencil_schedule(StencilCode *code, Error *error) {
  choose_riders(code);
  RowLife *lives = ALLOCATE(RowLife, code->rows, error);
  if (!lives)
    return false;
  for (int i = 0; i < code->count; i++)
    for (int k = 0; k < code->instructions[i].count; k++)
      lives[code->instructions[i].terms[k].row].last_reader = i;
  int reserved = 2 * code->components + 1, first_free = -1;
  for (int row = 0; row < reserved; row++)
    lives[row] = (RowLife){.last_reader = INT_MAX, .renamed = row};
  int next_steady = reserved;
  code->steady_rows = 1;
  for (int i = 0; i < code->count; i++)
    code->steady_rows += code->instructions[i].is_steady;
  code->rows = 2 * code->components + code->steady_rows;
  for (int i = 0; i < code->count; i++) {
    StencilInstruction *instruction = &code->instructions[i];
    RowLife *target = &lives[instruction->target];
    if (instruction->is_steady) {
      *target = (RowLife){.last_reader = INT_MAX, .renamed = next_steady++};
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
