// A matrix's entries in other blocks, or in other places.
#include "linalg/matrix.h"
#include "linalg/pattern.h"

typedef struct {
  const Matrix *source;
  const int *row_offset, *column_offset; // NULL for blocks of size 1
  int *block_of_column;
} Reblocking;

static int offset_at(const int *offset, int block) {
  return offset ? offset[block] : block;
}

static void find_reblocked(const void *context, int r, Pattern *pattern) {
  const Reblocking *job = context;
  for (int i = offset_at(job->row_offset, r); i < offset_at(job->row_offset, r + 1); i++)
    for (RowEntry entry = matrix_row(job->source, i); row_next(&entry);)
      pattern_note(pattern, job->block_of_column[entry.column]);
}

static void fill_reblocked(const void *context, int r, real *const *block_at) {
  const Reblocking *job = context;
  int first = offset_at(job->row_offset, r), height = offset_at(job->row_offset, r + 1) - first;
  for (int i = 0; i < height; i++)
    for (RowEntry entry = matrix_row(job->source, first + i); row_next(&entry);) {
      int c = job->block_of_column[entry.column];
      ptrdiff_t j = entry.column - offset_at(job->column_offset, c);
      block_at[c][i + j * height] = entry.value;
    }
}

Matrix *matrix_reblock(const Matrix *matrix, int block_rows, const int *row_offset,
                       int block_columns, const int *column_offset, Error *error) {
  Reblocking job = {matrix, row_offset, column_offset, ALLOCATE(int, matrix->columns, error)};
  if (!job.block_of_column)
    return NULL;
  for (int c = 0; c < block_columns; c++)
    for (int j = offset_at(column_offset, c); j < offset_at(column_offset, c + 1); j++)
      job.block_of_column[j] = c;
  Matrix *result = matrix_from_rows(block_rows, row_offset, block_columns, column_offset,
                                    (RowRecipe){&job, find_reblocked, fill_reblocked}, error);
  deallocate(job.block_of_column);
  return result;
}

Matrix *matrix_as_dense(const Matrix *matrix, Error *error) {
  if (matrix_is_dense(matrix))
    return retain(matrix);
  real *values = NULL;
  Matrix *dense = matrix_new_dense(matrix->rows, matrix->columns, &values, error);
  for (int i = 0; dense && i < matrix->rows; i++)
    for (RowEntry entry = matrix_row(matrix, i); row_next(&entry);)
      values[i + (ptrdiff_t)entry.column * matrix->rows] = entry.value;
  return dense;
}

Matrix *matrix_as_scalar(const Matrix *matrix, Error *error) {
  if (matrix_is_scalar(matrix))
    return retain(matrix);
  return matrix_reblock(matrix, matrix->rows, NULL, matrix->columns, NULL, error);
}

// A column of the source may be chosen several times: `first` and `next` chain its places in the
// result, counted from 1.
typedef struct {
  const Matrix *source;
  const int *row;
  int *first, *next;
} Selection;

static void find_selected(const void *context, int i, Pattern *pattern) {
  const Selection *job = context;
  for (RowEntry entry = matrix_row(job->source, job->row[i]); row_next(&entry);)
    for (int place = job->first[entry.column]; place; place = job->next[place - 1])
      pattern_note(pattern, place - 1);
}

static void fill_selected(const void *context, int i, real *const *block_at) {
  const Selection *job = context;
  for (RowEntry entry = matrix_row(job->source, job->row[i]); row_next(&entry);)
    for (int place = job->first[entry.column]; place; place = job->next[place - 1])
      *block_at[place - 1] = entry.value;
}

static Matrix *dense_submatrix(const Matrix *matrix, int rows, const int *row, int columns,
                               const int *column, Error *error) {
  real *values = NULL;
  Matrix *result = matrix_new_dense(rows, columns, &values, error);
  for (int j = 0; result && j < columns; j++)
    for (int i = 0; i < rows; i++)
      *values++ = matrix->block[0][row[i] + (ptrdiff_t)column[j] * matrix->rows];
  return result;
}

Matrix *matrix_submatrix(const Matrix *matrix, int rows, const int *row, int columns,
                         const int *column, Error *error) {
  if (matrix_is_dense(matrix))
    return dense_submatrix(matrix, rows, row, columns, column, error);
  int *links = ALLOCATE(int, (size_t)matrix->columns + (size_t)columns, error);
  if (!links)
    return NULL;
  Selection job = {matrix, row, links, links + matrix->columns};
  for (int j = 0; j < columns; j++) {
    job.next[j] = job.first[column[j]];
    job.first[column[j]] = j + 1;
  }
  Matrix *result = matrix_from_rows(rows, NULL, columns, NULL,
                                    (RowRecipe){&job, find_selected, fill_selected}, error);
  deallocate(links);
  return result;
}
