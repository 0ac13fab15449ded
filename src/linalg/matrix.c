// Making a matrix, and reading its entries.
#include "linalg/matrix.h"

#include "base/runtime.h"
#include "linalg/matvec.h"

#include <stdio.h>

static void destroy(void *object) {
  Matrix *matrix = object;
  arena_free(&matrix->storage);
  release(matrix->test_space);
  release(matrix->trial_space);
  release(matrix->partition);
}

const ObjectType matrix_type = {"Matrix", destroy};

static int *copy_offsets(Arena *arena, int blocks, const int *offset, Error *error) {
  int *copy = ARENA_ALLOCATE(arena, int, (size_t)blocks + 1, error);
  for (ptrdiff_t i = 0; copy && i <= blocks; i++)
    copy[i] = offset ? offset[i] : (int)i;
  return copy;
}

Matrix *matrix_new(int block_rows, const int *row_offset, int block_columns,
                   const int *column_offset, size_t capacity, Error *error) {
  if (!memory_check(12 * ((double)block_rows + (double)capacity) + 4 * (double)block_columns,
                    "the matrix", error))
    return NULL;
  Matrix *matrix = object_new(&matrix_type, sizeof *matrix, error);
  if (!matrix)
    return NULL;
  Arena *arena = &matrix->storage;
  matrix->block_rows = block_rows;
  matrix->block_columns = block_columns;
  if (!(matrix->row_offset = copy_offsets(arena, block_rows, row_offset, error)) ||
      !(matrix->column_offset = copy_offsets(arena, block_columns, column_offset, error)) ||
      !(matrix->row_start = ARENA_ALLOCATE(arena, size_t, (size_t)block_rows + 1, error)) ||
      !(matrix->block_column = ARENA_ALLOCATE(arena, int, capacity, error)) ||
      !(matrix->block = ARENA_ALLOCATE(arena, const real *, capacity, error))) {
    release(matrix);
    return NULL;
  }
  matrix->rows = matrix->row_offset[block_rows];
  matrix->columns = matrix->column_offset[block_columns];
  return matrix;
}

Matrix *matrix_new_dense(int rows, int columns, real **values, Error *error) {
  char what[64];
  (void)snprintf(what, sizeof what, "a dense matrix of %d x %d", rows, columns);
  size_t count = (size_t)rows * (size_t)columns;
  if (!memory_check((double)count * sizeof(real), what, error))
    return NULL;
  Matrix *matrix = matrix_new(1, (int[]){0, rows}, 1, (int[]){0, columns}, 1, error);
  if (!matrix || !(*values = ARENA_ALLOCATE(&matrix->storage, real, count, error))) {
    release(matrix);
    return NULL;
  }
  matrix->row_start[1] = 1;
  matrix->block[0] = *values;
  return matrix;
}

// A stable counting sort of `order` (NULL for 0, 1, ...) by key. The caller frees the result.
static size_t *sort_by_key(size_t count, const size_t *order, const int *key, int keys,
                           Error *error) {
  size_t *start = ALLOCATE(size_t, (size_t)keys + 1, error);
  size_t *sorted = start ? allocate_uninitialised(count, sizeof *sorted, error) : NULL;
  if (sorted) {
    for (size_t k = 0; k < count; k++)
      start[key[k] + 1]++;
    for (int i = 0; i < keys; i++)
      start[i + 1] += start[i];
    for (size_t k = 0; k < count; k++) {
      size_t item = order ? order[k] : k;
      sorted[start[key[item]]++] = item;
    }
  }
  deallocate(start);
  return sorted;
}

Matrix *matrix_from_triplets(int rows, int columns, size_t count, const int *row, const int *column,
                             const real *values, Error *error) {
  if (!memory_check(20 * (double)rows + 12 * (double)columns + 36 * (double)count, "the matrix",
                    error))
    return NULL;
  size_t *by_column = sort_by_key(count, NULL, column, columns, error);
  size_t *order = by_column ? sort_by_key(count, by_column, row, rows, error) : NULL;
  deallocate(by_column);
  Matrix *matrix = order ? matrix_new(rows, NULL, columns, NULL, count, error) : NULL;
  real *sums = matrix ? ARENA_ALLOCATE(&matrix->storage, real, count, error) : NULL;
  if (!sums) {
    deallocate(order);
    release(matrix);
    return NULL;
  }
  size_t k = 0, kept = 0;
  for (int i = 0; i < rows; i++) {
    while (k < count && row[order[k]] == i) {
      int j = column[order[k]];
      real sum = 0;
      for (; k < count && row[order[k]] == i && column[order[k]] == j; k++)
        sum += values[order[k]];
      if (sum == 0)
        continue;
      sums[kept] = sum;
      matrix->block_column[kept] = j;
      matrix->block[kept] = &sums[kept];
      kept++;
    }
    matrix->row_start[i + 1] = kept;
  }
  deallocate(order);
  return matrix;
}

// The block in which a scalar index lies.
static int block_holding(const int *offset, int blocks, int index) {
  if (index < blocks && offset[index] == index && offset[index + 1] > index)
    return index;
  int low = 0, high = blocks;
  while (high - low > 1) {
    int middle = low + (high - low) / 2;
    if (offset[middle] <= index)
      low = middle;
    else
      high = middle;
  }
  return low;
}

const real *matrix_find_block(const Matrix *matrix, int block_row, int block_column) {
  size_t low = matrix->row_start[block_row], high = matrix->row_start[block_row + 1];
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (matrix->block_column[middle] == block_column)
      return matrix->block[middle];
    if (matrix->block_column[middle] < block_column)
      low = middle + 1;
    else
      high = middle;
  }
  return NULL;
}

real matrix_get(const Matrix *matrix, int row, int column) {
  int r = block_holding(matrix->row_offset, matrix->block_rows, row);
  int c = block_holding(matrix->column_offset, matrix->block_columns, column);
  const real *block = matrix_find_block(matrix, r, c);
  ptrdiff_t i = row - matrix->row_offset[r], j = column - matrix->column_offset[c];
  return block ? block[i + j * matrix_block_height(matrix, r)] : 0;
}

RowEntry matrix_row(const Matrix *matrix, int row) {
  int r = block_holding(matrix->row_offset, matrix->block_rows, row);
  return (RowEntry){.matrix = matrix,
                    .next_block = matrix->row_start[r],
                    .end_block = matrix->row_start[r + 1],
                    .row_in_block = row - matrix->row_offset[r],
                    .height = matrix_block_height(matrix, r)};
}

// Counts the stored entries that pass a test.
static inline size_t count_entries(const Matrix *matrix, bool (*test)(real)) {
  size_t count = 0;
  for (int r = 0; r < matrix->block_rows; r++)
    for (size_t k = matrix->row_start[r]; k < matrix->row_start[r + 1]; k++) {
      size_t size = (size_t)matrix_block_height(matrix, r) *
                    (size_t)matrix_block_width(matrix, matrix->block_column[k]);
      for (size_t i = 0; i < size; i++)
        count += test(matrix->block[k][i]);
    }
  return count;
}

static bool is_nonzero(real value) {
  return value != 0;
}

static bool is_not_finite(real value) {
  return !real_is_finite(value);
}

size_t matrix_nonzeros(const Matrix *matrix) {
  return count_entries(matrix, is_nonzero);
}

bool matrix_is_finite(const Matrix *matrix) {
  return !count_entries(matrix, is_not_finite);
}

bool matrix_is_symmetric(const Matrix *matrix, real tolerance) {
  if (matrix->rows != matrix->columns)
    return false;
  for (int i = 0; i < matrix->rows; i++) {
    real largest = 0, difference = 0;
    for (RowEntry entry = matrix_row(matrix, i); row_next(&entry);) {
      largest = real_max(largest, real_abs(entry.value));
      difference =
          real_max(difference, real_abs(entry.value - matrix_get(matrix, entry.column, i)));
    }
    if (!(difference <= tolerance * largest))
      return false;
  }
  return true;
}

real matrix_norm(const Matrix *matrix, MatrixNorm kind) {
  real unit = kind == MATRIX_FROBENIUS ? matrix_norm(matrix, MATRIX_LARGEST_ENTRY) : 1, total = 0;
  for (int i = 0; i < matrix->rows; i++) {
    real row = 0;
    for (RowEntry entry = matrix_row(matrix, i); row_next(&entry);) {
      real size = real_abs(entry.value) / unit;
      row = kind == MATRIX_LARGEST_ENTRY ? real_max(row, size)
                                         : row + (kind == MATRIX_ROW_SUM ? size : size * size);
    }
    total = kind == MATRIX_FROBENIUS ? total + row : real_max(total, row);
  }
  return kind == MATRIX_FROBENIUS ? unit * real_sqrt(total) : total;
}

void matrix_to_doubles(const Matrix *matrix, double *values) {
  for (int r = 0; r < matrix->block_rows; r++)
    for (size_t k = matrix->row_start[r]; k < matrix->row_start[r + 1]; k++) {
      const real *from = matrix->block[k];
      const int *offset = matrix->column_offset + matrix->block_column[k];
      for (ptrdiff_t j = offset[0]; j < offset[1]; j++)
        for (ptrdiff_t i = matrix->row_offset[r]; i < matrix->row_offset[r + 1]; i++)
          values[i + j * matrix->rows] = (double)*from++;
    }
}

void matrix_apply(const Matrix *matrix, const real *x, real *y) {
  enum { ENTRIES_PER_THREAD = 50000 };
  double entries = (double)matrix_block_count(matrix) * matrix->rows * matrix->columns /
                   ((double)int_max(matrix->block_rows, 1) * int_max(matrix->block_columns, 1));
  int parts = (int)fmin(thread_count(), fmin(matrix->block_rows, entries / ENTRIES_PER_THREAD));
  if (parts <= 1) {
    SIMD_CHOOSE(block_rows_apply)(matrix, 0, matrix->block_rows, x, y);
    return;
  }
#pragma omp parallel for num_threads(thread_count())
  for (long part = 0; part < parts; part++) {
    int first = (int)(matrix->block_rows * part / parts);
    int end = (int)(matrix->block_rows * (part + 1) / parts);
    SIMD_CHOOSE(block_rows_apply)(matrix, first, end, x, y);
  }
}
