// The levels and the cycle of algebraic multigrid.
#include "solve/iterative/multigrid.h"

#include "base/runtime.h"
#include "solve/arrays.h"
#include "solve/local.h"

enum { MOST_LEVELS = 24, COARSEST = 60 };

// Row i of `a` holds its columns below i, from upper[i] on those above, and no diagonal.
typedef struct {
  Csr a, prolongation;
  size_t *upper;
  real *reciprocal; // of the diagonal
  real *b, *x;      // of every level but the first
} Level;

typedef struct {
  Inverse inverse;
  int count;
  Level levels[MOST_LEVELS];
  real *factors, *solution; // of the last level, if it is small and regular
  Arena storage;
} Multigrid;

static void multigrid_destroy(void *object) {
  Multigrid *multigrid = object;
  for (int k = 0; k < MOST_LEVELS; k++) {
    csr_free(&multigrid->levels[k].a);
    csr_free(&multigrid->levels[k].prolongation);
  }
  arena_free(&multigrid->storage);
}

static const ObjectType multigrid_type = {"multigrid", multigrid_destroy};

static inline real row_sum(const Csr *a, size_t from, size_t to, const real *x) {
  real sum = 0;
  for (size_t k = from; k < to; k++)
    sum += a->value[k] * x[a->column[k]];
  return sum;
}

// A forward Gauss-Seidel sweep, from zero unless `continued`, and the restriction of its residual.
static void descend(const Level *level, bool continued, const real *b, real *x, real *coarse) {
  const Csr *a = &level->a, *p = &level->prolongation;
  for (int i = 0; i < a->rows; i++) {
    real rest = continued ? b[i] - row_sum(a, level->upper[i], a->start[i + 1], x) : b[i];
    x[i] = (rest - row_sum(a, a->start[i], level->upper[i], x)) * level->reciprocal[i];
  }
  if (!coarse)
    return;
  array_clear(p->columns, coarse);
  for (int i = 0; i < a->rows; i++) {
    real residual = -row_sum(a, level->upper[i], a->start[i + 1], x);
    if (continued && level->reciprocal[i] != 0)
      residual += b[i] - row_sum(a, a->start[i], level->upper[i], x) - x[i] / level->reciprocal[i];
    for (size_t k = p->start[i]; k < p->start[i + 1]; k++)
      coarse[p->column[k]] += p->value[k] * residual;
  }
}

// The coarse correction and a backward sweep.
static void ascend(const Level *level, const real *b, real *x, const real *coarse) {
  const Csr *a = &level->a, *p = &level->prolongation;
  for (int i = 0; coarse && i < a->rows; i++)
    x[i] += row_sum(p, p->start[i], p->start[i + 1], coarse);
  for (int i = a->rows - 1; i >= 0; i--)
    x[i] = (b[i] - row_sum(a, a->start[i], a->start[i + 1], x)) * level->reciprocal[i];
}

// A level that is much smaller than the one above is visited twice, so that the rate of convergence
// does not depend on the number of levels. The recursion is at most MOST_LEVELS deep.
// NOLINTNEXTLINE(misc-no-recursion)
static void cycle(const Multigrid *multigrid, int k, bool continued, const real *b, real *x) {
  const Level *level = &multigrid->levels[k], *next = level + 1;
  bool last = k + 1 == multigrid->count;
  if (last && multigrid->factors) {
    SIMD_CHOOSE(local_solve)(level->a.rows, multigrid->factors, b, multigrid->solution);
    array_copy(level->a.rows, multigrid->solution, x);
    return;
  }
  descend(level, continued, b, x, last ? NULL : next->b);
  if (!last)
    cycle(multigrid, k + 1, false, next->b, next->x);
  if (k + 2 < multigrid->count && 3 * next->a.start[next->a.rows] < level->a.start[level->a.rows])
    cycle(multigrid, k + 1, true, next->b, next->x);
  ascend(level, b, x, last ? NULL : next->x);
}

static bool apply_multigrid(void *object, int size, const real *b, real *x, Error *error) {
  (void)size, (void)error;
  cycle(object, 0, false, b, x);
  return true;
}

// Puts the level's matrix in the form that the sweeps read.
static bool split_rows(Multigrid *multigrid, Level *level, Error *error) {
  Csr *a = &level->a;
  if (!(level->upper = ARENA_ALLOCATE(&multigrid->storage, size_t, a->rows, error)) ||
      !(level->reciprocal = ARENA_ALLOCATE(&multigrid->storage, real, a->rows, error)))
    return false;
  size_t end = 0, k = 0;
  for (int i = 0; i < a->rows; a->start[++i] = end) {
    size_t upper = end;
    for (; k < a->start[i + 1]; k++) {
      int column = a->column[k];
      real value = a->value[k];
      if (column == i) {
        level->reciprocal[i] = 1 / value;
        continue;
      }
      size_t to = column < i ? upper++ : end;
      a->column[end] = a->column[to], a->value[end++] = a->value[to];
      a->column[to] = column, a->value[to] = value;
    }
    level->upper[i] = upper;
  }
  return true;
}

// The diagonal grows by a trifle, since dependent coarse functions make the matrix singular.
static bool factor_coarsest(Multigrid *multigrid, const Csr *a, Error *error) {
  int n = a->rows;
  real *dense = ARENA_ALLOCATE(&multigrid->storage, real, n * n, error);
  real *factors = ARENA_ALLOCATE(&multigrid->storage, real, local_lu_size(n), error);
  multigrid->solution = ARENA_ALLOCATE(&multigrid->storage, real, simd_padded(n), error);
  if (!dense || !factors || !multigrid->solution)
    return false;
  for (int i = 0; i < n; i++)
    for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
      dense[i + n * a->column[k]] = a->value[k] * (a->column[k] == i ? 1 + 1e-11 : 1);
  if (SIMD_CHOOSE(local_lu)(n, dense, factors) > 0)
    multigrid->factors = factors;
  return true;
}

static bool add_level(Multigrid *multigrid, Level *fine, Error *error) {
  Level *coarse = &multigrid->levels[multigrid->count++];
  const Csr *p = &fine->prolongation;
  Csr restriction = {0}, product = {0};
  bool done = csr_product(&fine->a, p, &product, error) && csr_transpose(p, &restriction, error) &&
              csr_product(&restriction, &product, &coarse->a, error) &&
              (coarse->b = ARENA_ALLOCATE(&multigrid->storage, real, p->columns, error)) &&
              (coarse->x = ARENA_ALLOCATE(&multigrid->storage, real, p->columns, error));
  csr_free(&restriction);
  csr_free(&product);
  return done && keep_going(error);
}

static bool build_levels(Multigrid *multigrid, int *component, Error *error) {
  for (int k = 0; k < multigrid->count; k++) {
    Level *level = &multigrid->levels[k];
    bool done = true;
    if (level->a.rows <= COARSEST)
      done = factor_coarsest(multigrid, &level->a, error);
    else if (k + 1 < MOST_LEVELS)
      done = aggregate(&level->a, component, &level->prolongation, error);
    int coarse = level->prolongation.columns;
    if (done && coarse > 0 && coarse < 0.8 * level->a.rows)
      done = add_level(multigrid, level, error);
    if (!done || !split_rows(multigrid, level, error))
      return false;
  }
  return true;
}

Inverse *multigrid_new(Csr *a, int components, Error *error) {
  Multigrid *multigrid =
      inverse_new(&multigrid_type, sizeof *multigrid, a->rows, apply_multigrid, error);
  int *component = multigrid ? ALLOCATE(int, a->rows, error) : NULL;
  bool done = component;
  if (done) {
    for (int i = 0; i < a->rows; i++)
      component[i] = i % components;
    multigrid->levels[multigrid->count++].a = *a;
    *a = (Csr){0};
    done = build_levels(multigrid, component, error);
  }
  deallocate(component);
  if (done)
    return &multigrid->inverse;
  release(multigrid);
  return NULL;
}
