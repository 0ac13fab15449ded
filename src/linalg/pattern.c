#include "linalg/pattern.h"

#include "base/runtime.h"

#include <stdlib.h>

struct Pattern {
  bool *seen; // by block column
  int *found;
  size_t count;
};

void pattern_note(Pattern *pattern, int block_column) {
  if (!pattern->seen[block_column]) {
    pattern->seen[block_column] = true;
    pattern->found[pattern->count++] = block_column;
  }
}

static void find_row(RowRecipe recipe, int block_row, Pattern *pattern) {
  pattern->count = 0;
  recipe.find(recipe.context, block_row, pattern);
  for (size_t k = 0; k < pattern->count; k++)
    pattern->seen[pattern->found[k]] = false;
}

static int ascending(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static size_t block_size(const int *offset, int block) {
  return offset ? (size_t)(offset[block + 1] - offset[block]) : 1;
}

static bool fill_rows(Matrix *matrix, RowRecipe recipe, Pattern *pattern, real *values,
                      real **block_at, Error *error) {
  size_t k = 0;
  for (int r = 0; r < matrix->block_rows; r++) {
    if (!keep_going(error))
      return false;
    find_row(recipe, r, pattern);
    qsort(pattern->found, pattern->count, sizeof(int), ascending);
    for (size_t i = 0; i < pattern->count; i++, k++) {
      int c = matrix->block_column[k] = pattern->found[i];
      matrix->block[k] = block_at[c] = values;
      values += block_size(matrix->row_offset, r) * block_size(matrix->column_offset, c);
    }
    matrix->row_start[r + 1] = k;
    recipe.fill(recipe.context, r, block_at);
  }
  return true;
}

Matrix *matrix_from_rows(int block_rows, const int *row_offset, int block_columns,
                         const int *column_offset, RowRecipe recipe, Error *error) {
  Arena scratch = {0};
  Pattern pattern = {0};
  real **block_at = NULL;
  bool ok = (pattern.seen = ARENA_ALLOCATE(&scratch, bool, block_columns, error)) &&
            (pattern.found = ARENA_ALLOCATE(&scratch, int, block_columns, error)) &&
            (block_at = ARENA_ALLOCATE(&scratch, real *, block_columns, error));
  size_t blocks = 0, entries = 0;
  for (int r = 0; ok && r < block_rows; r++) {
    find_row(recipe, r, &pattern);
    blocks += pattern.count;
    for (size_t i = 0; i < pattern.count; i++)
      entries += block_size(row_offset, r) * block_size(column_offset, pattern.found[i]);
    ok = keep_going(error) &&
         memory_check(12 * (double)blocks + (double)entries * sizeof(real), "the matrix", error);
  }
  Matrix *matrix =
      ok ? matrix_new(block_rows, row_offset, block_columns, column_offset, blocks, error) : NULL;
  real *values = matrix ? ARENA_ALLOCATE(&matrix->storage, real, entries, error) : NULL;
  if (!values || !fill_rows(matrix, recipe, &pattern, values, block_at, error)) {
    release(matrix);
    matrix = NULL;
  }
  arena_free(&scratch);
  return matrix;
}
