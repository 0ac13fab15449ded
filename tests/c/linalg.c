// The kernels and the block algebra, against plain loops over small whole numbers, which are exact.
#include "base/runtime.h"
#include "linalg/gemm.h"
#include "linalg/matvec.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static Error error;

static int below(int limit) {
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (int)((state >> 33) % (uint64_t)limit);
}

static real *random_reals(Arena *arena, int count) {
  real *values = ARENA_ALLOCATE(arena, real, count, &error);
  for (int i = 0; i < count; i++)
    values[i] = below(9) - 4;
  return values;
}

// Blocks of `size`, of which two in three are present. All share two arrays.
static Matrix *random_matrix(int rows, int columns, int size) {
  int offset[2][400], blocks[2] = {(rows + size - 1) / size, (columns + size - 1) / size};
  for (int axis = 0; axis < 2; axis++)
    for (int i = 0; i <= blocks[axis]; i++)
      offset[axis][i] = int_min(i * size, axis ? columns : rows);
  size_t k = 0, capacity = (size_t)blocks[0] * (size_t)blocks[1];
  Matrix *a = matrix_new(blocks[0], offset[0], blocks[1], offset[1], capacity, &error);
  real *shared[2] = {random_reals(&a->storage, size * size),
                     random_reals(&a->storage, size * size)};
  for (int r = 0; r < blocks[0]; r++) {
    for (int c = 0; c < blocks[1]; c++)
      if (capacity == 1 || below(3)) {
        a->block_column[k] = c;
        a->block[k++] = shared[below(2)];
      }
    a->row_start[r + 1] = k;
  }
  return a;
}

static void gemm_matches_plain_loops(void **state) {
  (void)state;
  for (int trial = 0; trial < 300; trial++) {
    Arena arena = {0};
    int m = 1 + below(14), n = 1 + below(40), k = below(trial % 20 ? 9 : 600), stride = n + 2;
    bool by_rows = below(2), accumulate = below(2);
    real *a = random_reals(&arena, m * k), *b = random_reals(&arena, k * n);
    real *c = random_reals(&arena, m * stride), *expected = random_reals(&arena, m * stride);
    Gemm g = {m, n, k, a, by_rows ? k : 1, by_rows ? 1 : m, b, n, c, stride, accumulate};
    for (int i = 0; i < m; i++)
      for (int j = 0; j < stride; j++) {
        real sum = accumulate || j >= n ? c[i * stride + j] : 0;
        for (int l = 0; j < n && l < k; l++)
          sum += a[i * g.a_row + l * g.a_column] * b[l * n + j];
        expected[i * stride + j] = sum;
      }
    gemm(&g);
    for (int i = 0; i < m * stride; i++)
      assert_true(c[i] == expected[i]);
    arena_free(&arena);
  }
}

static void blocks_of_every_height_apply(void **state) {
  (void)state;
  set_thread_count(2);
  for (int size = 1; size <= 70; size++) {
    Arena arena = {0};
    int rows = size * (size == 70 ? 9 : 3) - below(size), columns = size * 5 - below(size);
    Matrix *a = random_matrix(rows, columns, size);
    real *x = random_reals(&arena, columns), *y = random_reals(&arena, rows);
    matrix_apply(a, x, y);
    for (int r = 0; r < a->block_rows; r++)
      for (size_t k = a->row_start[r]; k < a->row_start[r + 1]; k++)
        block_apply(matrix_block_height(a, r), matrix_block_width(a, a->block_column[k]), 2,
                    a->block[k], x + a->column_offset[a->block_column[k]], y + a->row_offset[r]);
    for (int i = 0; i < rows; i++) {
      real sum = 0;
      for (int j = 0; j < columns; j++)
        sum += matrix_get(a, i, j) * x[j];
      assert_true(y[i] == 3 * sum);
    }
    release(a);
    arena_free(&arena);
  }
}

static void algebra_works_across_block_sizes(void **state) {
  (void)state;
  static const int sizes[] = {1, 2, 5, 80};
  for (int trial = 0; trial < 32; trial++) {
    int m = trial < 16 ? 1 + below(12) : 70, n = 1 + below(12);
    Matrix *a = random_matrix(m, n, sizes[trial % 4]),
           *b = random_matrix(m, n, sizes[trial / 4 % 4]);
    Matrix *sum = matrix_combine(2, a, -3, b, &error), *turned = matrix_transpose(b, &error);
    Matrix *product = matrix_product(a, turned, &error);
    for (int i = 0; i < m; i++) {
      for (int j = 0; j < n; j++)
        assert_true(matrix_get(sum, i, j) == 2 * matrix_get(a, i, j) - 3 * matrix_get(b, i, j));
      for (int j = 0; j < m; j++) {
        real expected = 0;
        for (RowEntry entry = matrix_row(a, i); row_next(&entry);)
          expected += entry.value * matrix_get(b, j, entry.column);
        assert_true(matrix_get(product, i, j) == expected);
      }
    }
    Matrix *all[] = {a, b, sum, turned, product};
    for (int i = 0; i < 5; i++)
      release(all[i]);
  }
  assert_int_equal(memory_in_use(), 0);
}

static size_t distinct_blocks(const Matrix *a) {
  size_t count = 0;
  for (size_t k = 0; k < matrix_block_count(a); k++) {
    size_t first = 0;
    while (a->block[first] != a->block[k])
      first++;
    count += first == k;
  }
  return count;
}

static void equal_blocks_stay_shared(void **state) {
  (void)state;
  Matrix *a = random_matrix(90, 90, 3), *turned = matrix_transpose(a, &error);
  Matrix *sum = matrix_combine(1, a, 1, turned, &error);
  assert_int_equal(distinct_blocks(turned), 2);
  assert_int_equal(distinct_blocks(sum), 8);
  assert_true(matrix_is_symmetric(sum, 0));
  assert_false(matrix_is_symmetric(a, 1e-3));
  release(a);
  release(turned);
  release(sum);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(gemm_matches_plain_loops),
                                     cmocka_unit_test(blocks_of_every_height_apply),
                                     cmocka_unit_test(algebra_works_across_block_sizes),
                                     cmocka_unit_test(equal_blocks_stay_shared)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
