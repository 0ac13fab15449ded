// LU with partial pivoting, of a dense and of a banded matrix.
#include "linalg/lapack.h"
#include "solve/direct/backend.h"

typedef struct {
  Backend backend;
  int size, bandwidth;
  double *factors, *permuted;
  int *pivots, *position; // where each row stands in the band
  Arena storage;
} Lapack;

static void lapack_destroy(void *object) {
  arena_free(&((Lapack *)object)->storage);
}

static const ObjectType lapack_type = {"LU", lapack_destroy};

static Lapack *lapack_new(int size, size_t column_length, Error *error) {
  if (!memory_check(8.0 * size * (double)column_length, "the factorisation", error))
    return NULL;
  Lapack *lu = object_new(&lapack_type, sizeof *lu, error);
  if (lu &&
      (lu->factors = ARENA_ALLOCATE(&lu->storage, double, (size_t)size *column_length, error)) &&
      (lu->pivots = ARENA_ALLOCATE(&lu->storage, int, size, error))) {
    lu->size = size;
    return lu;
  }
  release(lu);
  return NULL;
}

static bool solve_dense(Backend *backend, bool transposed, double *x, Error *error) {
  (void)error;
  const Lapack *lu = (Lapack *)backend;
  lapack_lu_solve(lu->size, lu->factors, lu->pivots, transposed, 1, x);
  return true;
}

Backend *factor_dense(const ScaledMatrix *a, Error *error) {
  int n = a->matrix->rows;
  Lapack *lu = lapack_new(n, (size_t)n, error);
  if (!lu)
    return NULL;
  FOR_EACH_ENTRY(a->matrix, row, column, value) {
    lu->factors[(size_t)row + (size_t)column * (size_t)n] = scaled_entry(a, row, column, *value);
  }
  bool regular = lapack_lu(n, lu->factors, lu->pivots);
  lu->backend = (Backend){lu->backend.object, "dense LU", !regular, solve_dense};
  return &lu->backend;
}

static bool solve_banded(Backend *backend, bool transposed, double *x, Error *error) {
  (void)error;
  const Lapack *lu = (Lapack *)backend;
  for (int i = 0; i < lu->size; i++)
    lu->permuted[lu->position[i]] = x[i];
  lapack_band_solve(lu->size, lu->bandwidth, lu->bandwidth, lu->factors, lu->pivots, transposed, 1,
                    lu->permuted);
  for (int i = 0; i < lu->size; i++)
    x[i] = lu->permuted[lu->position[i]];
  return true;
}

Backend *factor_banded(const ScaledMatrix *a, const int *first_row, int bandwidth, Error *error) {
  const Matrix *matrix = a->matrix;
  int n = matrix->rows, stride = 3 * bandwidth + 1;
  Lapack *lu = lapack_new(n, (size_t)stride, error);
  if (!lu || !(lu->position = ARENA_ALLOCATE(&lu->storage, int, n, error)) ||
      !(lu->permuted = ARENA_ALLOCATE(&lu->storage, double, n, error))) {
    release(lu);
    return NULL;
  }
  lu->bandwidth = bandwidth;
  for (int i = 0; i < matrix->block_rows; i++)
    for (int r = 0; r < block_size(matrix, i); r++)
      lu->position[matrix->row_offset[i] + r] = first_row[i] + r;
  FOR_EACH_ENTRY(matrix, row, column, value) {
    ptrdiff_t i = lu->position[row], j = lu->position[column];
    lu->factors[j * stride + 2L * bandwidth + i - j] = scaled_entry(a, row, column, *value);
  }
  bool regular = lapack_band_lu(n, bandwidth, bandwidth, lu->factors, lu->pivots);
  lu->backend = (Backend){lu->backend.object, "banded LU", !regular, solve_banded};
  return &lu->backend;
}
