// Solves a block triangular system component by component. A component is one cell, or a cycle of
// cells that are solved together.
#include "base/runtime.h"
#include "linalg/matvec.h"
#include "solve/arrays.h"
#include "solve/direct/factor.h"
#include "solve/local.h"
#include "solve/pool.h"

// Up to this size a block is not worth a call to LAPACK.
enum { SMALL_BLOCK = 64 };
// Factoring a block up to this size again is quicker than keeping its factors in fresh memory, for
// the two sweeps that one solve takes.
enum { CHEAP_BLOCK = 36, FORGETFUL_SWEEPS = 2 };

// At most one of the two is set. Factors are made when they are first needed.
typedef struct {
  const real *small;
  Inverse *general;
  bool shared; // by another cell, whose diagonal block is the same
} Local;

typedef struct {
  Inverse inverse;
  const Matrix *matrix;
  Components components;
  int *source;   // for each cell, the cell that holds the factors of its diagonal block
  Local *locals; // a cycle's is at its first cell
  int sweeps;
  real *gathered, *solved, *scratch;
  Pool pool;
  Arena storage;
} Sweep;

static void sweep_destroy(void *object) {
  Sweep *sweep = object;
  for (int i = 0; sweep->locals && i < sweep->matrix->block_rows; i++)
    release(sweep->locals[i].general);
  release(sweep->matrix);
  components_free(&sweep->components);
  deallocate(sweep->source);
  arena_free(&sweep->storage);
}

static const ObjectType sweep_type = {"local LU", sweep_destroy};

static bool factor_general(Sweep *sweep, const int *members, int count, Local *local,
                           Error *error) {
  const Matrix *a = sweep->matrix;
  Matrix *part = principal_submatrix(a, members, count, error);
  local->general = part ? factor_new(part, NULL, &sweep->inverse.singular, error) : NULL;
  release(part);
  if (sweep->inverse.singular)
    error_set(error, "%s, %s %s %d", error->message, count > 1 ? "in the cycle through" : "at",
              a->test_space ? "cell" : "row",
              (a->test_space ? members[0] : a->row_offset[members[0]]) + 1);
  return local->general;
}

// Gives the factors of a component, which may last only until the next call.
static bool find_factors(Sweep *sweep, const int *members, int count, Local *found, Error *error) {
  Local *local = &sweep->locals[sweep->source[members[0]]];
  if (local->small || local->general) {
    *found = *local;
    return true;
  }
  int m = block_size(sweep->matrix, members[0]);
  const real *block = matrix_find_block(sweep->matrix, members[0], members[0]);
  if (count == 1 && block && m <= SMALL_BLOCK) {
    bool kept = local->shared || m > CHEAP_BLOCK || sweep->sweeps >= FORGETFUL_SWEEPS;
    real *factors = kept ? pool_take(&sweep->pool, local_lu_size(m), error) : sweep->scratch;
    if (!factors)
      return false;
    // A small pivot is a doubt, which the general factorisation settles.
    if (SIMD_CHOOSE(local_lu)(m, block, factors) > 1e-7) {
      local->small = kept ? factors : NULL;
      *found = (Local){.small = factors};
      return true;
    }
  }
  bool done = factor_general(sweep, members, count, local, error);
  *found = *local;
  return done;
}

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

// With a NULL b it only factors.
static bool solve_component(Sweep *sweep, int component, const real *b, real *x, Error *error) {
  const Matrix *a = sweep->matrix;
  const int *range = sweep->components.start + component,
            *members = sweep->components.members + range[0];
  int count = range[1] - range[0];
  Local local;
  if (!find_factors(sweep, members, count, &local, error))
    return false;
  if (!b)
    return true;
  gather(sweep, members, count, b, x);
  if (!local.general)
    SIMD_CHOOSE(local_solve)
  (block_size(a, members[0]), local.small, sweep->gathered, sweep->solved);
  else if (!inverse_apply(local.general, sweep->gathered, sweep->solved, error)) return false;
  const real *solved = sweep->solved;
  for (int member = 0; member < count; solved += block_size(a, members[member++]))
    array_copy(block_size(a, members[member]), solved, x + a->row_offset[members[member]]);
  return true;
}

static bool apply_sweep(void *object, int n, const real *b, real *x, Error *error) {
  Sweep *sweep = object;
  if (b)
    array_clear(n, x);
  Progress progress = progress_begin("sweeping");
  bool done = true;
  for (int c = 0, count = sweep->components.count; done && c < count; c++) {
    done = solve_component(sweep, c, b, x, error) && keep_going(error);
    if (c % 1024 == 0 || sweep->components.largest > SMALL_BLOCK)
      progress_update(&progress, (double)c / count);
  }
  progress_end(&progress);
  sweep->sweeps += sweep->sweeps < FORGETFUL_SWEEPS;
  return done;
}

// A cell in a cycle neither gives factors nor takes them.
static void share_factors(Sweep *sweep) {
  const Components *components = &sweep->components;
  int *source = sweep->source, cells = sweep->matrix->block_rows;
  for (int c = 0; c < components->count; c++)
    if (components->start[c + 1] - components->start[c] > 1)
      for (int k = components->start[c]; k < components->start[c + 1]; k++)
        source[components->members[k]] = -1;
  for (int i = cells - 1; i >= 0; i--)
    if (source[i] < 0 || source[source[i]] < 0)
      source[i] = i;
    else if (source[i] != i)
      sweep->locals[source[i]].shared = true;
}

Inverse *sweep_new(const Matrix *matrix, Components *components, bool reused, bool *singular,
                   Error *error) {
  *singular = false;
  Sweep *sweep = inverse_new(&sweep_type, sizeof *sweep, matrix->rows, apply_sweep, error);
  if (!sweep)
    return NULL;
  sweep->matrix = retain(matrix);
  sweep->components = *components;
  *components = (Components){0};
  Arena *storage = sweep->pool.arena = &sweep->storage;
  int room = simd_padded(sweep->components.largest);
  bool done = (sweep->locals = ARENA_ALLOCATE(storage, Local, matrix->block_rows, error)) &&
              (sweep->gathered = ARENA_ALLOCATE(storage, real, room, error)) &&
              (sweep->solved = ARENA_ALLOCATE(storage, real, room, error)) &&
              (sweep->scratch = ARENA_ALLOCATE(storage, real, local_lu_size(CHEAP_BLOCK), error)) &&
              (sweep->source = find_shared_diagonals(matrix, error));
  if (done)
    share_factors(sweep);
  if (reused || sizeof(real) > sizeof(double))
    sweep->sweeps = FORGETFUL_SWEEPS;
  if (done && (!reused || apply_sweep(sweep, 0, NULL, NULL, error)))
    return &sweep->inverse;
  *singular = sweep->inverse.singular;
  release(sweep);
  return NULL;
}
