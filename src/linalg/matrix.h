// The one matrix type: sparse rows of dense blocks. An assembled form has a block row per cell, a
// scalar sparse matrix has blocks of 1 x 1, and a dense matrix is a single block. A matrix does not
// change once built, so blocks with equal entries may share their storage.
#ifndef SALTUS_LINALG_MATRIX_H
#define SALTUS_LINALG_MATRIX_H

#include "base/memory.h"
#include "base/object.h"
#include "base/ranks.h"
#include "base/real.h"

typedef struct {
  Object object;
  int rows, columns;
  int block_rows, block_columns;
  int *row_offset;    // [block_rows + 1] the first scalar row of each block row
  int *column_offset; // [block_columns + 1]
  size_t *row_start;  // [block_rows + 1] where each block row starts in the next two arrays
  int *block_column;  // ascending within a block row; blocks of zeros may be absent
  const real **block; // column-major: entry (i, j) of a block of m rows is at [i + j * m]
  Arena storage;      // owns all of the above
  // The Spaces of the form that it was assembled from, retained, or NULL.
  const Object *test_space, *trial_space;
  // If not NULL, the block rows of other ranks are empty. Only solvers see such a matrix.
  const Partition *partition;
} Matrix;

extern const ObjectType matrix_type;

// A matrix with copies of these offsets (NULL for blocks of size 1), a zeroed row_start, and room
// for `capacity` blocks. The builder fills those in, and takes the blocks from `storage`.
Matrix *matrix_new(int block_rows, const int *row_offset, int block_columns,
                   const int *column_offset, size_t capacity, Error *error);

// One zeroed block, whose entries the builder writes through `*values`.
Matrix *matrix_new_dense(int rows, int columns, real **values, Error *error);

// Indices count from 0, and repeated entries add.
Matrix *matrix_from_triplets(int rows, int columns, size_t count, const int *row, const int *column,
                             const real *values, Error *error);

// The same entries in other blocks, without the blocks of zeros. Offsets are as for matrix_new.
Matrix *matrix_reblock(const Matrix *matrix, int block_rows, const int *row_offset,
                       int block_columns, const int *column_offset, Error *error);
// The same entries as one block, and as blocks of 1 x 1. Either may be the matrix itself, retained.
Matrix *matrix_as_dense(const Matrix *matrix, Error *error);
Matrix *matrix_as_scalar(const Matrix *matrix, Error *error);
// Entry (i, j) of the result is entry (row[i], column[j]). It is dense if the matrix is.
Matrix *matrix_submatrix(const Matrix *matrix, int rows, const int *row, int columns,
                         const int *column, Error *error);

static inline size_t matrix_block_count(const Matrix *matrix) {
  return matrix->row_start[matrix->block_rows];
}
static inline int matrix_block_height(const Matrix *matrix, int block_row) {
  return matrix->row_offset[block_row + 1] - matrix->row_offset[block_row];
}
static inline int matrix_block_width(const Matrix *matrix, int block_column) {
  return matrix->column_offset[block_column + 1] - matrix->column_offset[block_column];
}
static inline bool matrix_is_scalar(const Matrix *matrix) {
  return matrix->block_rows == matrix->rows && matrix->block_columns == matrix->columns;
}
static inline bool matrix_is_dense(const Matrix *matrix) {
  return matrix->block_rows == 1 && matrix->block_columns == 1 && matrix_block_count(matrix) == 1;
}

// NULL if that block is absent.
const real *matrix_find_block(const Matrix *matrix, int block_row, int block_column);
real matrix_get(const Matrix *matrix, int row, int column);

// Visits the entries of a row that are not zero, from left to right:
//   for (RowEntry entry = matrix_row(matrix, i); row_next(&entry);) ... entry.column, entry.value
typedef struct {
  int column;
  real value;
  const Matrix *matrix;
  const real *next_value;
  size_t next_block, end_block;
  int row_in_block, height, end_column;
} RowEntry;

RowEntry matrix_row(const Matrix *matrix, int row);

static inline bool row_next(RowEntry *entry) {
  do {
    entry->column++;
    while (entry->column >= entry->end_column) {
      if (entry->next_block == entry->end_block)
        return false;
      const int *offset =
          entry->matrix->column_offset + entry->matrix->block_column[entry->next_block];
      entry->column = offset[0];
      entry->end_column = offset[1];
      entry->next_value = entry->matrix->block[entry->next_block++] + entry->row_in_block;
    }
    entry->value = *entry->next_value;
    if (entry->column + 1 < entry->end_column)
      entry->next_value += entry->height;
  } while (entry->value == 0);
  return true;
}

size_t matrix_nonzeros(const Matrix *matrix);
bool matrix_is_finite(const Matrix *matrix);
// Whether it is square, and each |a_ij - a_ji| is at most tolerance times the largest entry of row
// i.
bool matrix_is_symmetric(const Matrix *matrix, real tolerance);
typedef enum { MATRIX_FROBENIUS, MATRIX_LARGEST_ENTRY, MATRIX_ROW_SUM } MatrixNorm;
real matrix_norm(const Matrix *matrix, MatrixNorm kind);
// Writes the entries into a zeroed column-major array, for LAPACK.
void matrix_to_doubles(const Matrix *matrix, double *values);

// y = A x
void matrix_apply(const Matrix *matrix, const real *x, real *y);
// alpha A + beta B. Keeps the blocks and the Spaces when both have the same. B may be NULL.
Matrix *matrix_combine(real alpha, const Matrix *a, real beta, const Matrix *b, Error *error);
Matrix *matrix_product(const Matrix *a, const Matrix *b, Error *error);
Matrix *matrix_transpose(const Matrix *matrix, Error *error);

#endif
