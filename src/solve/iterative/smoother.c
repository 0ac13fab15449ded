#include "solve/iterative/smoother.h"

#include "base/runtime.h"
#include "solve/arrays.h"
#include "solve/blocks.h"
#include "solve/local.h"
#include "solve/pool.h"

typedef struct {
  Smoother *smoother;
  const Matrix *matrix;
  size_t *diagonal;
  const real **inverse;
  Pool pool;
  real *factors, *pivot, *multiplier; // scratch
  bool *singular, changed;
} Builder;

static void smoother_destroy(void *object) {
  Smoother *smoother = object;
  release(smoother->matrix);
  arena_free(&smoother->storage);
}

static const ObjectType smoother_type = {"smoother", smoother_destroy};

void smoother_pass(const Smoother *smoother, PassKind kind, int first, int end, const real *b,
                   const real *x, real *y) {
  const Stencils *rows = kind == PASS_PRODUCT ? &smoother->system : &smoother->rows;
  const int *top = smoother->matrix->row_offset;
  if (kind == PASS_FORWARD && rows->by_diagonals && b != x) // diagonals read ahead of the sweep
    array_clear(top[int_min(end + 1, smoother->matrix->block_rows)] - top[first], y);
  Pass pass = {kind, rows, smoother->pivot_inverse, smoother->work, first, end, b, x, y};
  SIMD_CHOOSE(rows_pass)(&pass);
}

static bool apply_smoother(void *object, int size, const real *b, real *x, Error *error) {
  (void)size, (void)error;
  const Smoother *smoother = object;
  bool jacobi = smoother->kind == PRECONDITIONER_JACOBI;
  int rows = smoother->matrix->block_rows;
  smoother_pass(smoother, jacobi ? PASS_JACOBI : PASS_FORWARD, 0, rows, b, x, x);
  if (!jacobi)
    smoother_pass(smoother, PASS_FINISH, 0, rows, NULL, x, x);
  return true;
}

static bool refuse_pivot(Builder *builder, int row, Error *error) {
  const Matrix *a = builder->matrix;
  *builder->singular = true;
  return FAIL(error,
              "the preconditioner cannot be built: its diagonal block is singular at %s %d; "
              "use method = \"direct\"",
              a->test_space ? "cell" : "row", (a->test_space ? row : a->row_offset[row]) + 1);
}

static bool invert(Builder *builder, int row, const real *block, Error *error) {
  int m = block_size(builder->matrix, row);
  real *inverse = pool_take(&builder->pool, (size_t)m * (size_t)m, error);
  if (inverse && !SIMD_CHOOSE(local_invert)(m, block, builder->factors, inverse))
    return refuse_pivot(builder, row, error);
  builder->inverse[row] = inverse;
  return inverse && keep_going(error);
}

static bool invert_diagonal(Builder *builder, Error *error) {
  const Matrix *a = builder->matrix;
  int *first = find_shared_diagonals(a, error);
  bool done = first;
  for (int i = 0; done && i < a->block_rows; i++)
    if (first[i] == i)
      done = invert(builder, i, a->block[builder->diagonal[i]], error);
    else
      builder->inverse[i] = builder->inverse[first[i]];
  deallocate(first);
  return done;
}

// Subtracts A_ij D_j^-1 A_jl from each block A_il of row i with l > j, where A_ij is at position k.
// Blocks off the diagonal are copied when they first change, which takes a triangle of cells.
static bool eliminate(Builder *builder, const real **blocks, int i, size_t k, Error *error) {
  const Matrix *a = builder->matrix;
  int j = a->block_column[k], m = block_size(a, i), inner = block_size(a, j);
  memset(builder->multiplier, 0, (size_t)m * (size_t)inner * sizeof(real));
  add_product(m, inner, inner, 1, blocks[k], builder->inverse[j], builder->multiplier);
  for (size_t from = builder->diagonal[j] + 1; from < a->row_start[j + 1]; from++) {
    while (k < a->row_start[i + 1] && a->block_column[k] < a->block_column[from])
      k++;
    if (k == a->row_start[i + 1] || a->block_column[k] != a->block_column[from])
      continue;
    int n = block_size(a, a->block_column[k]);
    real *target = k == builder->diagonal[i] ? builder->pivot : (real *)blocks[k];
    if (target == a->block[k]) {
      if (!(target = pool_take(&builder->pool, (size_t)m * (size_t)n, error)))
        return false;
      builder->changed = true;
      blocks[k] = memcpy(target, a->block[k], (size_t)m * (size_t)n * sizeof(real));
    }
    add_product(m, n, inner, -1, builder->multiplier, blocks[from], target);
  }
  return true;
}

static bool eliminate_rows(Builder *builder, const real **blocks, Error *error) {
  const Matrix *a = builder->matrix;
  for (int i = 0; i < a->block_rows; i++) {
    size_t m = (size_t)block_size(a, i);
    memcpy(builder->pivot, blocks[builder->diagonal[i]], m * m * sizeof(real));
    for (size_t k = a->row_start[i]; k < builder->diagonal[i]; k++)
      if (!eliminate(builder, blocks, i, k, error))
        return false;
    if (!invert(builder, i, builder->pivot, error))
      return false;
  }
  return true;
}

static bool factor_incompletely(Builder *builder, Error *error) {
  const Matrix *a = builder->matrix;
  Smoother *smoother = builder->smoother;
  size_t count = matrix_block_count(a);
  const real **blocks = ALLOCATE(const real *, count, error);
  bool done = blocks &&
              eliminate_rows(builder, memcpy(blocks, a->block, count * sizeof *blocks), error) &&
              (!builder->changed ||
               stencils_init(&smoother->rows, a, blocks, true, &smoother->storage, error));
  deallocate(blocks);
  return done;
}

static bool locate_diagonal(Builder *builder, Error *error) {
  const Matrix *a = builder->matrix;
  for (int i = 0; i < a->block_rows; i++) {
    size_t k = a->row_start[i];
    while (k < a->row_start[i + 1] && a->block_column[k] != i)
      k++;
    if (k == a->row_start[i + 1])
      return refuse_pivot(builder, i, error);
    builder->diagonal[i] = k;
  }
  return true;
}

Smoother *smoother_new(const Matrix *matrix, PreconditionerKind kind, bool *singular,
                       Error *error) {
  *singular = false;
  Smoother *smoother =
      inverse_new(&smoother_type, sizeof *smoother, matrix->rows, apply_smoother, error);
  if (!smoother)
    return NULL;
  Arena *storage = &smoother->storage;
  int largest = largest_block_size(matrix);
  size_t room = local_lu_size(largest);
  real *scratch = ALLOCATE(real, 4 * room, error);
  Builder builder = {.smoother = smoother,
                     .matrix = matrix,
                     .diagonal = ALLOCATE(size_t, matrix->block_rows, error),
                     .inverse = ARENA_ALLOCATE(storage, const real *, matrix->block_rows, error),
                     .pool = {.arena = storage},
                     .singular = singular};
  smoother->kind = kind;
  smoother->matrix = retain(matrix);
  smoother->pivot_inverse = builder.inverse;
  smoother->work = ARENA_ALLOCATE(storage, real, simd_padded(largest), error);
  bool done = scratch && builder.diagonal && builder.inverse && smoother->work;
  if (done) {
    builder.factors = scratch;
    builder.pivot = scratch + 2 * room, builder.multiplier = scratch + 3 * room;
    done = locate_diagonal(&builder, error) &&
           stencils_init(&smoother->system, matrix, matrix->block, true, storage, error);
    smoother->rows = smoother->system;
    done = done &&
           (kind == PRECONDITIONER_ILU ? factor_incompletely : invert_diagonal)(&builder, error);
  }
  deallocate(scratch);
  deallocate(builder.diagonal);
  if (done)
    return smoother;
  release(smoother);
  return NULL;
}
