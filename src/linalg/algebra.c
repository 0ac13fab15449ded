// Sums, products and transposes.
#include "linalg/gemm.h"
#include "linalg/lapack.h"
#include "linalg/matrix.h"
#include "linalg/pattern.h"
#include "linalg/sharing.h"

#include <limits.h>
#include <string.h>

static bool same_offsets(int blocks, const int *offset, int other_blocks, const int *other) {
  return blocks == other_blocks && !memcmp(offset, other, ((size_t)blocks + 1) * sizeof(int));
}

static Matrix *finished(Matrix *matrix, bool ok) {
  if (ok)
    return matrix;
  release(matrix);
  return NULL;
}

static void combine_blocks(const void *context, const BlockSources *sources, real *block) {
  const real *weight = context;
  size_t size = (size_t)sources->rows * (size_t)sources->columns;
  for (size_t i = 0; sources->first && i < size; i++)
    block[i] = weight[0] * sources->first[i];
  for (size_t i = 0; sources->second && i < size; i++)
    block[i] += weight[1] * sources->second[i];
}

// Merges the block rows of two matrices with the same offsets, and returns the number of blocks.
// With a `sum`, it writes the pattern and the sources of each block as well.
static size_t merge(const Matrix *a, const Matrix *b, Matrix *sum, const real **second) {
  size_t k = 0;
  for (int r = 0; r < a->block_rows; r++) {
    size_t i = a->row_start[r], a_end = a->row_start[r + 1];
    size_t j = b ? b->row_start[r] : 0, b_end = b ? b->row_start[r + 1] : 0;
    for (; i < a_end || j < b_end; k++) {
      int in_a = i < a_end ? a->block_column[i] : INT_MAX;
      int in_b = j < b_end ? b->block_column[j] : INT_MAX;
      const real *from_a = in_a <= in_b ? a->block[i++] : NULL;
      const real *from_b = j < b_end && in_b <= in_a ? b->block[j++] : NULL;
      if (sum) {
        sum->block_column[k] = int_min(in_a, in_b);
        sum->block[k] = from_a;
        second[k] = from_b;
      }
    }
    if (sum)
      sum->row_start[r + 1] = k;
  }
  return k;
}

static Matrix *combine_alike(real alpha, const Matrix *a, real beta, const Matrix *b,
                             Error *error) {
  size_t count = merge(a, b, NULL, NULL);
  Matrix *sum =
      matrix_new(a->block_rows, a->row_offset, a->block_columns, a->column_offset, count, error);
  const real **second = sum ? ALLOCATE(const real *, count, error) : NULL;
  if (!second)
    return finished(sum, false);
  merge(a, b, sum, second);
  if (!b || (a->test_space == b->test_space && a->trial_space == b->trial_space)) {
    sum->test_space = retain(a->test_space);
    sum->trial_space = retain(a->trial_space);
  }
  bool ok = matrix_compute_blocks(sum, second, combine_blocks, (real[]){alpha, beta}, error);
  deallocate(second);
  return finished(sum, ok);
}

Matrix *matrix_combine(real alpha, const Matrix *a, real beta, const Matrix *b, Error *error) {
  if (b && (a->rows != b->rows || a->columns != b->columns))
    return FAIL_NULL(error, "cannot add matrices of %d x %d and %d x %d: their sizes must match",
                     a->rows, a->columns, b->rows, b->columns);
  if (!b || (same_offsets(a->block_rows, a->row_offset, b->block_rows, b->row_offset) &&
             same_offsets(a->block_columns, a->column_offset, b->block_columns, b->column_offset)))
    return combine_alike(alpha, a, beta, b, error);
  Matrix *(*convert)(const Matrix *, Error *) =
      matrix_is_dense(a) || matrix_is_dense(b) ? matrix_as_dense : matrix_as_scalar;
  Matrix *left = convert(a, error), *right = left ? convert(b, error) : NULL;
  Matrix *sum = right ? combine_alike(alpha, left, beta, right, error) : NULL;
  release(left);
  release(right);
  return sum;
}

static void transpose_block(const void *context, const BlockSources *sources, real *block) {
  (void)context;
  for (ptrdiff_t j = 0; j < sources->columns; j++)
    for (ptrdiff_t i = 0; i < sources->rows; i++)
      *block++ = sources->first[j + i * sources->columns];
}

Matrix *matrix_transpose(const Matrix *matrix, Error *error) {
  size_t count = matrix_block_count(matrix);
  Matrix *result = matrix_new(matrix->block_columns, matrix->column_offset, matrix->block_rows,
                              matrix->row_offset, count, error);
  if (!result)
    return NULL;
  // A counting sort that fills each row from its end, which leaves `start` at its beginning.
  size_t *start = result->row_start;
  for (size_t k = 0; k < count; k++)
    start[matrix->block_column[k]]++;
  for (int c = 0; c < matrix->block_columns; c++)
    start[c + 1] += start[c];
  for (int r = matrix->block_rows - 1; r >= 0; r--)
    for (size_t k = matrix->row_start[r]; k < matrix->row_start[r + 1]; k++) {
      size_t place = --start[matrix->block_column[k]];
      result->block_column[place] = r;
      result->block[place] = matrix->block[k];
    }
  result->test_space = retain(matrix->trial_space);
  result->trial_space = retain(matrix->test_space);
  return finished(result, matrix_compute_blocks(result, NULL, transpose_block, NULL, error));
}

// C += A B for column-major blocks of m x k and k x n.
static void add_product(int m, int n, int k, const real *a, const real *b, real *c) {
  if (m == 1 && n == 1 && k == 1) {
    *c += *a * *b;
    return;
  }
#ifndef SALTUS_QUAD
  if (m > 64) {
    blas_gemm(m, n, k, 1, a, m, b, k, 1, c, m);
    return;
  }
#endif
  gemm(&(Gemm){n, m, k, b, k, 1, a, m, c, m, true}); // row-major, so it forms the transpose
}

typedef struct {
  const Matrix *a, *b;
} Factors;

static void find_product(const void *context, int r, Pattern *pattern) {
  const Matrix *a = ((const Factors *)context)->a, *b = ((const Factors *)context)->b;
  for (size_t k = a->row_start[r]; k < a->row_start[r + 1]; k++)
    for (size_t l = b->row_start[a->block_column[k]]; l < b->row_start[a->block_column[k] + 1]; l++)
      pattern_note(pattern, b->block_column[l]);
}

static void fill_product(const void *context, int r, real *const *block_at) {
  const Matrix *a = ((const Factors *)context)->a, *b = ((const Factors *)context)->b;
  for (size_t k = a->row_start[r]; k < a->row_start[r + 1]; k++) {
    int inner = a->block_column[k];
    for (size_t l = b->row_start[inner]; l < b->row_start[inner + 1]; l++)
      add_product(matrix_block_height(a, r), matrix_block_width(b, b->block_column[l]),
                  matrix_block_width(a, inner), a->block[k], b->block[l],
                  block_at[b->block_column[l]]);
  }
}

static Matrix *multiply_alike(const Matrix *a, const Matrix *b, Error *error) {
  return matrix_from_rows(a->block_rows, a->row_offset, b->block_columns, b->column_offset,
                          (RowRecipe){&(Factors){a, b}, find_product, fill_product}, error);
}

// Cuts the dense factor to fit the sparse one's blocks.
static Matrix *multiply_mixed(const Matrix *a, const Matrix *b, Error *error) {
  bool cut_a = matrix_is_dense(a);
  Matrix *cut =
      cut_a ? matrix_reblock(a, 1, a->row_offset, b->block_rows, b->row_offset, error)
            : matrix_reblock(b, a->block_columns, a->column_offset, 1, b->column_offset, error);
  Matrix *product = cut ? multiply_alike(cut_a ? cut : a, cut_a ? b : cut, error) : NULL;
  release(cut);
  Matrix *dense = product ? matrix_as_dense(product, error) : NULL;
  release(product);
  return dense;
}

Matrix *matrix_product(const Matrix *a, const Matrix *b, Error *error) {
  if (a->columns != b->rows)
    return FAIL_NULL(error,
                     "cannot multiply matrices of %d x %d and %d x %d: the first needs as many "
                     "columns as the second has rows",
                     a->rows, a->columns, b->rows, b->columns);
  if (same_offsets(a->block_columns, a->column_offset, b->block_rows, b->row_offset))
    return multiply_alike(a, b, error);
  if (matrix_is_dense(a) || matrix_is_dense(b))
    return multiply_mixed(a, b, error);
  Matrix *left = matrix_as_scalar(a, error), *right = left ? matrix_as_scalar(b, error) : NULL;
  Matrix *product = right ? multiply_alike(left, right, error) : NULL;
  release(left);
  release(right);
  return product;
}
