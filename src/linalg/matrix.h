// The one matrix type: sparse rows of dense blocks. An assembled form has a block row per cell, a
// scalar sparse matrix has blocks of 1 x 1, and a dense matrix is a single block. A matrix does not
// change once built, so blocks with equal entries may share their storage.
#ifndef SALTUS_LINALG_MATRIX_H
#define SALTUS_LINALG_MATRIX_H

#include "base/memory.h"
#include "base/object.h"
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

// y = A x
void matrix_apply(const Matrix *matrix, const real *x, real *y);
// alpha A + beta B. Keeps the blocks and the Spaces when both have the same.
Matrix *matrix_combine(real alpha, const Matrix *a, real beta, const Matrix *b, Error *error);
Matrix *matrix_product(const Matrix *a, const Matrix *b, Error *error);
Matrix *matrix_transpose(const Matrix *matrix, Error *error);

#endif
