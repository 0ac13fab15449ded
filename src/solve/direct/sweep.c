// Solves a block triangular system component by component. A component is one cell, or a cycle of
// cells that are solved together.
#include "base/runtime.h"
#include "linalg/matvec.h"
#include "solve/arrays.h"
#include "solve/direct/factor.h"
#include "solve/local.h"

// Up to this size a block is not worth a call to LAPACK.
enum { SMALL_BLOCK = 64 };

// One of the two is set.
typedef struct {
  real *small;
  Inverse *general;
} Local;

typedef struct {
  Inverse inverse;
  const Matrix *matrix;
  Components components;
  Local *locals; // by the first block row of each component
  real *gathered, *solved;
  Arena storage;
} Sweep;

static void sweep_destroy(void *object) {
  Sweep *sweep = object;
  for (int i = 0; sweep->locals && i < sweep->matrix->block_rows; i++)
    release(sweep->locals[i].general);
  release(sweep->matrix);
  components_free(&sweep->components);
  arena_free(&sweep->storage);
}

static const ObjectType sweep_type = {"local LU", sweep_destroy};

// The component's right-hand side less what is known. Unknowns not yet found are zero in x.
static void gather(const Sweep *sweep, const int *members, int count, const real *b,
                   const real *x) {
  const Matrix *a = sweep->matrix;
  real *rest = sweep->gathered;
  for (int member = 0; member < count; member++) {
    int i = members[member], m = block_size(a, i);
    array_copy(m, b + a->row_offset[i], rest);
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      int j = a->block_column[k];
      if (j != i)
        block_apply(m, block_size(a, j), -1, a->block[k], x + a->row_offset[j], rest);
    }
    rest += m;
  }
}

static bool apply_sweep(void *object, int n, const real *b, real *x, Error *error) {
  const Sweep *sweep = object;
  const Matrix *a = sweep->matrix;
  const Components *components = &sweep->components;
  array_clear(n, x);
  for (int c = 0; c < components->count; c++) {
    const int *members = components->members + components->start[c];
    int count = components->start[c + 1] - components->start[c];
    const Local *local = &sweep->locals[members[0]];
    gather(sweep, members, count, b, x);
    if (!local->general)
      SIMD_CHOOSE(local_solve)
      (block_size(a, members[0]), local->small, sweep->gathered, sweep->solved);
    else if (!inverse_apply(local->general, sweep->gathered, sweep->solved, error))
      return false;
    const real *solved = sweep->solved;
    for (int member = 0; member < count; solved += block_size(a, members[member++]))
      array_copy(block_size(a, members[member]), solved, x + a->row_offset[members[member]]);
  }
  return true;
}

static bool factor_general(Sweep *sweep, const int *members, int count, bool *singular,
                           Error *error) {
  const Matrix *a = sweep->matrix;
  Matrix *part = principal_submatrix(a, members, count, error);
  Inverse *inverse = part ? factor_new(part, NULL, singular, error) : NULL;
  release(part);
  sweep->locals[members[0]].general = inverse;
  if (*singular)
    error_set(error, "%s, %s %s %d", error->message, count > 1 ? "in the cycle through" : "at",
              a->test_space ? "cell" : "row",
              (a->test_space ? members[0] : a->row_offset[members[0]]) + 1);
  return inverse;
}

// Factors the diagonal blocks of the cells that are in no cycle, each distinct block once. `source`
// is -1 for the other cells.
static bool factor_cells(Sweep *sweep, const int *source, bool *singular, Error *error) {
  const Matrix *a = sweep->matrix;
  size_t total = 0;
  for (int i = 0; i < a->block_rows; i++)
    if (source[i] == i && block_size(a, i) <= SMALL_BLOCK)
      total += local_lu_size(block_size(a, i));
  real *pool = ARENA_ALLOCATE(&sweep->storage, real, total, error);
  Progress progress = progress_begin("factoring");
  bool done = pool;
  for (int i = 0; done && i < a->block_rows; i++) {
    int m = block_size(a, i);
    if (source[i] != i) {
      if (source[i] >= 0)
        retain((sweep->locals[i] = sweep->locals[source[i]]).general);
      continue;
    }
    // A small pivot is a doubt, which the general factorisation settles.
    const real *block = matrix_find_block(a, i, i);
    if (block && m <= SMALL_BLOCK && SIMD_CHOOSE(local_lu)(m, block, pool) > 1e-7) {
      sweep->locals[i].small = pool;
      pool += local_lu_size(m);
    } else {
      done = factor_general(sweep, &i, 1, singular, error);
      progress_update(&progress, (double)i / a->block_rows);
    }
    done = done && keep_going(error);
  }
  progress_end(&progress);
  return done;
}

static bool factor_components(Sweep *sweep, bool *singular, Error *error) {
  const Components *components = &sweep->components;
  int *source = find_shared_diagonals(sweep->matrix, error);
  bool done = source;
  for (int c = 0; done && c < components->count; c++) {
    const int *members = components->members + components->start[c];
    int count = components->start[c + 1] - components->start[c];
    for (int member = 0; count > 1 && member < count; member++)
      source[members[member]] = -1;
    done =
        count == 1 || (factor_general(sweep, members, count, singular, error) && keep_going(error));
  }
  for (int i = 0; done && i < sweep->matrix->block_rows; i++)
    if (source[i] >= 0 && source[source[i]] < 0)
      source[i] = i;
  done = done && factor_cells(sweep, source, singular, error);
  deallocate(source);
  return done;
}

Inverse *sweep_new(const Matrix *matrix, Components *components, bool *singular, Error *error) {
  *singular = false;
  Sweep *sweep = inverse_new(&sweep_type, sizeof *sweep, matrix->rows, apply_sweep, error);
  if (!sweep)
    return NULL;
  sweep->matrix = retain(matrix);
  sweep->components = *components;
  *components = (Components){0};
  int room = simd_padded(sweep->components.largest);
  if ((sweep->locals = ARENA_ALLOCATE(&sweep->storage, Local, matrix->block_rows, error)) &&
      (sweep->gathered = ARENA_ALLOCATE(&sweep->storage, real, room, error)) &&
      (sweep->solved = ARENA_ALLOCATE(&sweep->storage, real, room, error)) &&
      factor_components(sweep, singular, error))
    return &sweep->inverse;
  release(sweep);
  return NULL;
}
