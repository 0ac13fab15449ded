// The levels and the cycle of algebraic multigrid.
#include "solve/iterative/multigrid.h"

#include "base/runtime.h"
#include "solve/arrays.h"
#include "solve/local.h"

enum { MOST_LEVELS = 24, COARSEST = 60 };

// A cycle is bound by memory traffic, and single precision is plenty for a preconditioner's
// entries.
typedef struct {
  int column;
  float value;
} Entry;

// A row's entries lie in three runs: the matrix's above the diagonal and below it, divided by the
// diagonal, and the prolongation's. In the first two, the column nearest the diagonal comes last.
typedef struct {
  int upper, lower, prolongation; // their lengths
  float diagonal;                 // over the level's scale
} Row;

typedef struct {
  int size;
  size_t entry_count;
  real scale;
  Row *rows;
  Entry *entries;
  real *b, *x; // of every level but the first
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
  arena_free(&multigrid->storage);
}

static const ObjectType multigrid_type = {"multigrid", multigrid_destroy};

static inline real subtract_run(real sum, const Entry *entries, int count, const real *x) {
  for (int k = 0; k < count; k++)
    sum -= entries[k].value * x[entries[k].column];
  return sum;
}

static inline int length_of(Row row) {
  return row.upper + row.lower + row.prolongation;
}

static inline real divided(const Level *level, int i, real b) {
  real diagonal = level->rows[i].diagonal * level->scale;
  return diagonal == 0 ? 0 : b / diagonal;
}

// A forward Gauss-Seidel sweep, from zero unless `continued`, and the restriction of its residual.
static void descend(const Level *level, bool continued, const real *b, real *x, real *coarse) {
  const Entry *entries = level->entries;
  for (int i = 0; i < level->size; entries += length_of(level->rows[i++])) {
    Row row = level->rows[i];
    int skipped = continued ? 0 : row.upper;
    x[i] = subtract_run(divided(level, i, b[i]), entries + skipped, row.upper + row.lower - skipped,
                        x);
  }
  entries = level->entries;
  for (int i = 0; coarse && i < level->size; entries += length_of(level->rows[i++])) {
    Row row = level->rows[i];
    real residual =
        continued ? subtract_run(divided(level, i, b[i]) - x[i], entries, row.upper + row.lower, x)
                  : subtract_run(0, entries, row.upper, x);
    residual *= row.diagonal * level->scale;
    for (int k = row.upper + row.lower; k < length_of(row); k++)
      coarse[entries[k].column] += entries[k].value * residual;
  }
}

// The coarse correction and a backward sweep.
static void ascend(const Level *level, const real *b, real *x, const real *coarse) {
  const Entry *entries = level->entries;
  for (int i = 0; coarse && i < level->size; entries += length_of(level->rows[i++])) {
    Row row = level->rows[i];
    x[i] -= subtract_run(0, entries + row.upper + row.lower, row.prolongation, coarse);
  }
  entries = level->entries + level->entry_count;
  for (int i = level->size - 1; i >= 0; i--) {
    Row row = level->rows[i];
    entries -= length_of(row);
    real rest = subtract_run(divided(level, i, b[i]), entries + row.upper, row.lower, x);
    x[i] = subtract_run(rest, entries, row.upper, x);
  }
}

// A level that is much smaller than the one above is visited twice, so that the rate of convergence
// does not depend on the number of levels. The recursion is at most MOST_LEVELS deep.
// NOLINTNEXTLINE(misc-no-recursion)
static void cycle(const Multigrid *multigrid, int k, bool continued, const real *b, real *x) {
  const Level *level = &multigrid->levels[k], *next = level + 1;
  bool last = k + 1 == multigrid->count;
  if (last && multigrid->factors) {
    SIMD_CHOOSE(local_solve)(level->size, multigrid->factors, b, multigrid->solution);
    array_copy(level->size, multigrid->solution, x);
    return;
  }
  if (!last)
    array_clear(next->size, next->b);
  descend(level, continued, b, x, last ? NULL : next->b);
  if (!last)
    cycle(multigrid, k + 1, false, next->b, next->x);
  if (k + 2 < multigrid->count && 3 * next->entry_count < level->entry_count)
    cycle(multigrid, k + 1, true, next->b, next->x);
  ascend(level, b, x, last ? NULL : next->x);
}

static bool apply_multigrid(void *object, int size, const real *b, real *x, Error *error) {
  (void)size, (void)error;
  cycle(object, 0, false, b, x);
  return true;
}

// Lists the entries on one side of the diagonal, and returns how many.
static int pack_side(const Csr *a, int i, int side, real diagonal, Entry *entries) {
  int count = 0;
  for (size_t k = a->start[i]; diagonal != 0 && k < a->start[i + 1]; k++) {
    if ((long)(a->column[k] - i) * side <= 0)
      continue;
    entries[count++] = (Entry){a->column[k], (float)(a->value[k] / diagonal)};
    if (count > 1 && (long)(entries[count - 2].column - a->column[k]) * side < 0) {
      Entry nearer = entries[count - 2];
      entries[count - 2] = entries[count - 1], entries[count - 1] = nearer;
    }
  }
  return count;
}

// `p` is NULL on the last level.
static bool pack_level(Multigrid *multigrid, const Csr *a, const Csr *p, Error *error) {
  Level *level = &multigrid->levels[multigrid->count++];
  Arena *storage = &multigrid->storage;
  int n = level->size = a->rows;
  if (!(level->rows = ARENA_ALLOCATE(storage, Row, n, error)) ||
      !(level->entries =
            ARENA_ALLOCATE(storage, Entry, a->start[n] + (p ? p->start[n] : 0), error)))
    return false;
  for (int i = 0; i < n; i++)
    level->scale = real_max(level->scale, 1e-30 * real_abs(csr_entry(a, i, i)));
  Entry *entries = level->entries;
  for (int i = 0; i < n; i++) {
    Row *row = &level->rows[i];
    real diagonal = csr_entry(a, i, i);
    row->diagonal = diagonal == 0 ? 0 : (float)(diagonal / level->scale);
    entries += row->upper = pack_side(a, i, 1, diagonal, entries);
    entries += row->lower = pack_side(a, i, -1, diagonal, entries);
    row->prolongation = p ? (int)(p->start[i + 1] - p->start[i]) : 0;
    for (int k = 0; k < row->prolongation; k++)
      *entries++ =
          (Entry){p->column[p->start[i] + (size_t)k], (float)p->value[p->start[i] + (size_t)k]};
  }
  level->entry_count = (size_t)(entries - level->entries);
  return multigrid->count == 1 || ((level->b = ARENA_ALLOCATE(storage, real, n, error)) &&
                                   (level->x = ARENA_ALLOCATE(storage, real, n, error)));
}

// Gauss-Seidel diverges where convection dominates, as it does on any level that is coarse enough.
// Adds the least diffusion that leaves no pair of entries with more skew than diffusive part.
static void add_upwinding(Csr *a, const int *component) {
  for (int i = 0; i < a->rows; i++) {
    real *own = csr_find(a, i, i);
    for (size_t k = a->start[i]; own && k < a->start[i + 1]; k++) {
      int j = a->column[k];
      real sign = *own > 0 ? 1 : -1, entry = sign * a->value[k];
      if (j == i || entry <= 0 || component[i] != component[j])
        continue;
      real *mirror = csr_find(a, j, i), *other = csr_find(a, j, j);
      if (!mirror || !other)
        continue;
      real added = real_min(entry, (entry - sign * *mirror) / 2);
      if (mirror && other && added > 1e-6 * entry)
        a->value[k] -= sign * added, *mirror -= sign * added, *own += sign * added,
            *other += sign * added;
    }
  }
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

// Replaces `a` by P^T A P.
static bool coarsen(Csr *a, const Csr *p, Error *error) {
  Csr restriction = {0}, product = {0};
  bool done = csr_product(a, p, &product, error);
  csr_free(a);
  done = done && csr_transpose(p, &restriction, error) &&
         csr_product(&restriction, &product, a, error);
  csr_free(&restriction);
  csr_free(&product);
  return done && keep_going(error);
}

static bool build_levels(Multigrid *multigrid, Csr *a, int *component, Error *error) {
  for (bool more = true; more;) {
    Csr p = {0};
    bool done = true;
    if (a->rows > COARSEST)
      add_upwinding(a, component);
    if (a->rows <= COARSEST)
      done = factor_coarsest(multigrid, a, error);
    else if (multigrid->count + 1 < MOST_LEVELS)
      done = aggregate(a, component, &p, error);
    more = p.columns > 0 && p.columns < 0.8 * a->rows;
    done = done && pack_level(multigrid, a, more ? &p : NULL, error) &&
           (!more || coarsen(a, &p, error));
    csr_free(&p);
    if (!done)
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
    done = build_levels(multigrid, a, component, error);
  }
  deallocate(component);
  if (done)
    return &multigrid->inverse;
  release(multigrid);
  return NULL;
}
