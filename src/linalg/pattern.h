// Finds a new matrix's blocks row by row, when they come up in any order and more than once.
#ifndef SALTUS_LINALG_PATTERN_H
#define SALTUS_LINALG_PATTERN_H

#include "linalg/matrix.h"

typedef struct Pattern Pattern;

// How to compute one block row. `find` calls pattern_note for each of its blocks. `fill` adds the
// entries to the zeroed blocks, which it looks up by block column.
typedef struct {
  const void *context;
  void (*find)(const void *context, int block_row, Pattern *pattern);
  void (*fill)(const void *context, int block_row, real *const *block_at);
} RowRecipe;

void pattern_note(Pattern *pattern, int block_column);

// Offsets are as for matrix_new.
Matrix *matrix_from_rows(int block_rows, const int *row_offset, int block_columns,
                         const int *column_offset, RowRecipe recipe, Error *error);

#endif
