// Smoothed aggregation, after Vanek, Mandel and Brezina, for the near kernel of constants.
#include "solve/iterative/multigrid.h"

enum { UNPLACED = -1, ISOLATED = -2 };

typedef struct {
  const Csr *a;
  const int *component;
  real *scale;     // 1 / sqrt |a_ii|, with the sign of a_ii
  real *threshold; // the least coupling that is strong
  bool *strong;    // for each entry
  int *aggregate;
} Aggregation;

// -a_ij / sqrt(a_ii a_jj) within a component: only such couplings make errors alike.
static real coupling(const Aggregation *work, int i, size_t k) {
  int j = work->a->column[k];
  if (j == i || work->component[i] != work->component[j])
    return 0;
  return -work->a->value[k] * work->scale[i] * real_abs(work->scale[j]);
}

static void find_strong(Aggregation *work) {
  const Csr *a = work->a;
  for (int i = 0; i < a->rows; i++)
    for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
      if (a->column[k] == i)
        work->scale[i] = real_sqrt(real_abs(a->value[k])) / a->value[k];
  for (int i = 0; i < a->rows; i++) {
    real largest = 0;
    for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
      largest = real_max(largest, coupling(work, i, k));
    work->threshold[i] = real_max(0.3 * largest, 0.01);
  }
  for (int i = 0; i < a->rows; i++) {
    work->aggregate[i] = ISOLATED;
    for (size_t k = a->start[i]; k < a->start[i + 1]; k++) {
      real threshold = real_max(work->threshold[i], work->threshold[a->column[k]]);
      if ((work->strong[k] = coupling(work, i, k) >= threshold))
        work->aggregate[i] = UNPLACED;
    }
  }
}

// Each unknown whose strong neighbours are all free starts an aggregate with them.
static int seed_aggregates(Aggregation *work) {
  const Csr *a = work->a;
  int count = 0;
  for (int i = 0; i < a->rows; i++) {
    bool free = work->aggregate[i] == UNPLACED;
    for (size_t k = a->start[i]; free && k < a->start[i + 1]; k++)
      free = !work->strong[k] || work->aggregate[a->column[k]] < 0;
    if (!free)
      continue;
    for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
      if (work->strong[k])
        work->aggregate[a->column[k]] = count;
    work->aggregate[i] = count++;
  }
  return count;
}

// The others join the seeded aggregate that they are most coupled to, unless their diagonal
// dominates, as at a Dirichlet boundary: smoothing alone deals with those.
static void attach_the_rest(Aggregation *work, int *joined) {
  const Csr *a = work->a;
  for (int i = 0; i < a->rows; i++) {
    joined[i] = work->aggregate[i];
    real best = 0, pull = 0;
    for (size_t k = a->start[i]; work->aggregate[i] < 0 && k < a->start[i + 1]; k++) {
      real value = -a->value[k] * work->scale[i] * real_abs(work->scale[i]);
      if (coupling(work, i, k) <= 0)
        continue;
      pull += value;
      if (value > best && work->aggregate[a->column[k]] >= 0)
        best = value, joined[i] = work->aggregate[a->column[k]];
    }
    if (work->aggregate[i] == ISOLATED && pull < 0.5)
      joined[i] = ISOLATED;
  }
}

// Row i of (I - omega F) T, where T is constant on aggregates, F is A with its weak couplings moved
// to the diagonal, and omega comes from Gershgorin's bound for the row.
static void smooth_row(const Aggregation *work, const int *joined, int i, CsrWriter *writer) {
  const Csr *a = work->a;
  real diagonal = 0, bound = 0;
  for (size_t k = a->start[i]; k < a->start[i + 1]; k++) {
    int j = a->column[k];
    if (work->strong[k])
      bound += real_abs(a->value[k]);
    else if (j == i || (work->component[j] == work->component[i] && joined[j] >= 0))
      diagonal += a->value[k];
  }
  real omega = bound > 0 ? (work->scale[i] > 0 ? 1.6 : -1.6) / (bound + real_abs(diagonal)) : 0;
  if (joined[i] >= 0)
    csr_add(writer, joined[i], 1 - omega * diagonal);
  for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
    if (work->strong[k] && joined[a->column[k]] >= 0)
      csr_add(writer, joined[a->column[k]], -omega * a->value[k]);
}

bool aggregate(const Csr *a, int *component, Csr *prolongation, Error *error) {
  Arena arena = {0};
  Aggregation work = {a,
                      component,
                      ARENA_ALLOCATE(&arena, real, a->rows, error),
                      ARENA_ALLOCATE(&arena, real, a->rows, error),
                      ARENA_ALLOCATE(&arena, bool, a->start[a->rows], error),
                      ARENA_ALLOCATE(&arena, int, a->rows, error)};
  int *joined = ARENA_ALLOCATE(&arena, int, a->rows, error);
  bool done = work.scale && work.threshold && work.strong && work.aggregate && joined;
  if (done) {
    find_strong(&work);
    int count = seed_aggregates(&work);
    attach_the_rest(&work, joined);
    CsrWriter writer;
    done = csr_begin(&writer, prolongation, a->rows, count, a->start[a->rows] / 2, error);
    for (int i = 0; done && i < a->rows; i++) {
      smooth_row(&work, joined, i, &writer);
      done = csr_end_row(&writer, 0, error);
    }
    csr_finish(&writer);
    for (int i = 0; i < a->rows; i++)
      if (joined[i] >= 0)
        work.aggregate[joined[i]] = component[i];
    for (int k = 0; k < count; k++)
      component[k] = work.aggregate[k];
  }
  arena_free(&arena);
  return done;
}
