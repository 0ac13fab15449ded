// A batch's matrix blocks from its coefficients. Small blocks are combinations of reference blocks,
// found for the whole batch by one product. Large ones are built lane by lane: as Kronecker
// products where a coefficient is uniform, and by sum factorisation where it varies.
#include "form/stage.h"

#include "linalg/gemm.h"
#include "linalg/lapack.h"

#include <string.h>

enum {
  SMALL_BLOCK = 4096,        // entries
  REFERENCE_LIMIT = 1 << 18, // reals in a coupling's reference blocks, or in a slot's integrals
  SLICE = 4096               // reals of the batch's blocks that are held at once
};

typedef struct {
  real *values;
  ptrdiff_t rows;
} Block;

static int pair_count(const TermTables *term, int slot) {
  return term->test->modes[slot] * term->trial->modes[slot];
}

// An integral that orthogonality makes zero is set to exactly zero, which keeps blocks sparse.
static void integrate_pairs(const TermTables *term, int slot, real *integrals, real *scales) {
  const real *test = term->test->table[slot], *trial = term->trial->table[slot];
  ptrdiff_t m = term->test->modes[slot], n = term->trial->modes[slot];
  int points = term->test->points[slot];
  gemm(&(Gemm){(int)n, (int)m, points, trial, 1, n, test, m, integrals, m, false});
  for (ptrdiff_t q = 0; q < points; q++) {
    for (ptrdiff_t i = 0; i < m; i++)
      scales[i] += real_abs(test[q * m + i]);
    for (ptrdiff_t j = 0; j < n; j++)
      scales[m + j] = real_max(scales[m + j], real_abs(trial[q * n + j]));
  }
  for (ptrdiff_t j = 0; j < n; j++)
    for (ptrdiff_t i = 0; i < m; i++)
      if (real_abs(integrals[j * m + i]) < 16 * REAL_EPSILON * scales[i] * scales[m + j])
        integrals[j * m + i] = 0;
}

// Adds scale * values[trial mode][test mode] of slot 0, at these modes of the other slots.
static void add_tile(const TermTables *term, Block block, int test_mode, int trial_mode, real scale,
                     const real *values) {
  int m = term->test->modes[0], n = term->trial->modes[0];
  const int *rows = term->test->function + (ptrdiff_t)test_mode * m;
  const int *columns = term->trial->function + (ptrdiff_t)trial_mode * n;
  bool adjacent = rows[0] >= 0 && rows[m - 1] - rows[0] == m - 1;
  for (int j = 0; j < n; j++, values += m) {
    if (columns[j] < 0)
      continue;
    real *column = block.values + columns[j] * block.rows;
    if (adjacent) {
      column += rows[0];
#pragma omp simd
      for (int i = 0; i < m; i++)
        column[i] += scale * values[i];
      continue;
    }
    for (int i = 0; i < m && rows[i] >= 0; i++)
      column[rows[i]] += scale * values[i];
  }
}

// Adds scale times the Kronecker product of one matrix [trial mode][test mode] for each slot.
static void add_kronecker(const TermTables *term, real *const factors[3], real scale, Block block) {
  static const real one = 1;
  int m[3] = {1, 1, 1}, n[3] = {1, 1, 1};
  const real *factor[3] = {&one, &one, &one};
  for (int slot = 0; slot < 3 && slot < term->test->slots; slot++) {
    m[slot] = term->test->modes[slot];
    n[slot] = term->trial->modes[slot];
    factor[slot] = factors[slot];
  }
  for (int outer = 0; outer < m[2] * n[2]; outer++)
    for (int inner = 0; factor[2][outer] != 0 && inner < m[1] * n[1]; inner++)
      if (factor[1][inner] != 0)
        add_tile(term, block, outer % m[2] * m[1] + inner % m[1],
                 outer / m[2] * n[1] + inner / m[1], scale * factor[2][outer] * factor[1][inner],
                 factor[0]);
}

// products[point][trial mode][test mode] of a slot, for points first, ..., first + count - 1.
static void multiply_pairs(const TermTables *term, int slot, int first, int count, real *products) {
  ptrdiff_t m = term->test->modes[slot], n = term->trial->modes[slot];
  for (ptrdiff_t q = first; q < first + count; q++)
    for (ptrdiff_t j = 0; j < n; j++)
      for (ptrdiff_t i = 0; i < m; i++)
        *products++ = term->trial->table[slot][q * n + j] * term->test->table[slot][q * m + i];
}

// The reals that add_dense or add_factored needs.
static size_t varying_work(const Stage *stage, const Coupling *coupling) {
  const TermTables *term = &stage->tables[coupling->first];
  const Tabulation *test = term->test;
  size_t points = (size_t)stage->evaluator.patch.count;
  size_t terms = (size_t)(coupling->end - coupling->first), last = (size_t)test->slots - 1;
  if (!last)
    return points * (1 + (size_t)test->size);
  size_t inner = (size_t)pair_count(term, 0) * (last == 2 ? (size_t)pair_count(term, 1) : 1);
  size_t most = (size_t)int_max(test->points[0], test->points[1]);
  size_t depth = terms * (size_t)test->points[last], modes = (size_t)test->modes[last];
  return points + depth * (inner + modes) + modes * inner +
         (size_t)pair_count(term, 0) * (most + points / (size_t)test->points[0]);
}

static void take_lane(const Stage *stage, const Workspace *workspace, int t, int lane, real *out) {
  ptrdiff_t stride = stage->variant->program->output_varies[t] ? workspace->batch.lanes : 0;
  for (ptrdiff_t q = 0; q < stage->evaluator.patch.count; q++)
    out[q] = workspace->outputs[t][q * stride + lane];
}

static bool vanishes(const Stage *stage, const Workspace *workspace, int t, int first, int end) {
  int points = stage->variant->program->output_varies[t] ? stage->evaluator.patch.count : 1;
  for (ptrdiff_t q = 0; q < points; q++)
    for (int lane = first; lane < end; lane++)
      if (workspace->outputs[t][q * workspace->batch.lanes + lane] != 0)
        return false;
  return true;
}

static bool is_varying(const Stage *stage, const Workspace *workspace, int t, int lane) {
  return !stage->tables[t].integrals[0] && !vanishes(stage, workspace, t, lane, lane + 1);
}

// block += weighted[point][test function]^T trial
static void add_product(const Tabulation *trial, const real *weighted, int m, Block block) {
  int n = trial->size, points = trial->points[0];
#ifndef SALTUS_QUAD
  if (m * n > 4 * SMALL_BLOCK) {
    blas_gemm(m, n, points, 1, weighted, m, trial->transposed, points, 1, block.values,
              (int)block.rows);
    return;
  }
#endif
  gemm(&(Gemm){n, m, points, trial->table[0], 1, n, weighted, m, block.values, block.rows, true});
}

// With one slot: test^T diag(coefficient) trial, with one product for each trial derivative.
static void add_dense(const Stage *stage, const Coupling *coupling, const Workspace *workspace,
                      int lane, Block block) {
  const TermTables *tables = stage->tables;
  ptrdiff_t m = tables[coupling->first].test->size, points = stage->evaluator.patch.count;
  real *coefficient = workspace->spare, *weighted = coefficient + points;
  for (int leader = coupling->first; leader < coupling->end; leader++) {
    int count = 0;
    for (int t = coupling->first; t < coupling->end && (t <= leader || count); t++) {
      if (tables[t].trial != tables[leader].trial || !is_varying(stage, workspace, t, lane))
        continue;
      if (t < leader)
        break;
      if (!count++)
        memset(weighted, 0, (size_t)(points * m) * sizeof *weighted);
      take_lane(stage, workspace, t, lane, coefficient);
      for (ptrdiff_t q = 0; q < points; q++)
        for (ptrdiff_t i = 0; i < m; i++)
          weighted[q * m + i] += coefficient[q] * tables[t].test->table[0][q * m + i];
    }
    if (count)
      add_product(tables[leader].trial, weighted, (int)m, block);
  }
}

// Sums over the points of all slots but the last: partial[last point][pairs of the others].
static void contract_inner(const TermTables *term, const real *coefficient, bool accumulate,
                           real *work, real *partial) {
  const int *points = term->test->points;
  int pairs = pair_count(term, 0);
  real *middle = work + (ptrdiff_t)pairs * int_max(points[0], points[1]);
  multiply_pairs(term, 0, 0, points[0], work);
  if (term->test->slots == 2) {
    contract_points(work, points[0], pairs, points[1], 1, coefficient, partial, accumulate);
    return;
  }
  contract_points(work, points[0], pairs, points[1] * points[2], 1, coefficient, middle, false);
  multiply_pairs(term, 1, 0, points[1], work);
  contract_points(work, points[1], pair_count(term, 1), points[2], pairs, middle, partial,
                  accumulate);
}

// Sums over the last slot's points and over the groups, for one of its trial modes at a time.
static void contract_last(const TermTables *const *groups, int count, const real *partial,
                          real *work, Block block) {
  const TermTables *term = groups[0];
  int last = term->test->slots - 1, points = term->test->points[last], depth = count * points;
  int m = term->test->modes[last], n = term->trial->modes[last], pairs = pair_count(term, 0);
  int m1 = last == 2 ? term->test->modes[1] : 1, n1 = last == 2 ? term->trial->modes[1] : 1;
  int inner = pairs * m1 * n1;
  real *result = work + (ptrdiff_t)depth * m;
  for (int j = 0; j < n; j++) {
    real *weight = work;
    for (int g = 0; g < count; g++)
      for (ptrdiff_t q = 0; q < points; q++)
        for (int i = 0; i < m; i++)
          *weight++ =
              groups[g]->trial->table[last][q * n + j] * groups[g]->test->table[last][q * m + i];
    gemm(&(Gemm){m, inner, depth, work, 1, m, partial, inner, result, inner, false});
    for (int i = 0; i < m; i++)
      for (int j1 = 0; j1 < n1; j1++)
        for (int i1 = 0; i1 < m1; i1++)
          add_tile(term, block, i * m1 + i1, j * n1 + j1, 1,
                   result + (ptrdiff_t)i * inner + (ptrdiff_t)(j1 * m1 + i1) * pairs);
  }
}

static bool same_last_slot(const Tabulation *a, const Tabulation *b) {
  int axis = a->key.embedding ? a->key.embedding->face / 2 : a->slots - 1;
  return a->key.derivative[axis] == b->key.derivative[axis];
}

// Terms with the same derivatives in the last slot form a group, and share its contraction.
static void add_factored(const Stage *stage, const Coupling *coupling, const Workspace *workspace,
                         int lane, Block block) {
  enum { MOST_GROUPS = 16 };
  const TermTables *groups[MOST_GROUPS], *model = &stage->tables[coupling->first];
  int count = 0, last = model->test->slots - 1;
  ptrdiff_t size = (ptrdiff_t)model->test->points[last] * pair_count(model, 0) *
                   (last == 2 ? pair_count(model, 1) : 1);
  real *coefficient = workspace->spare, *partial = coefficient + stage->evaluator.patch.count;
  real *work = partial + (coupling->end - coupling->first) * size;
  for (int t = coupling->first; t < coupling->end; t++) {
    const TermTables *term = &stage->tables[t];
    if (!is_varying(stage, workspace, t, lane))
      continue;
    take_lane(stage, workspace, t, lane, coefficient);
    int g = 0;
    while (g < count && !(same_last_slot(groups[g]->test, term->test) &&
                          same_last_slot(groups[g]->trial, term->trial)))
      g++;
    if (g == MOST_GROUPS) {
      contract_last(groups, count, partial, work, block);
      g = count = 0;
    }
    contract_inner(term, coefficient, g < count, work, partial + g * size);
    if (g == count)
      groups[count++] = term;
  }
  if (count)
    contract_last(groups, count, partial, work, block);
}

static Block find_block(const Coupling *coupling, const Batch *batch, int lane,
                        const BlockSource *blocks) {
  int rows = 0;
  real *values = blocks->block(blocks->context, batch->cell[coupling->test_side][lane],
                               batch->cell[coupling->trial_side][lane], &rows);
  return (Block){values + (ptrdiff_t)coupling->trial_start * rows + coupling->test_start, rows};
}

// Adds the block that `values`, [trial][test] for the tabulated functions, gives for their
// combinations.
static void add_combined(const Stage *stage, const Coupling *coupling, const Workspace *workspace,
                         int lane, const real *values, Block block) {
  const Term *term = &stage->variant->terms[coupling->first];
  Combinations test = lane_combinations(term->test, &workspace->batch, lane);
  Combinations trial = lane_combinations(term->trial, &workspace->batch, lane);
  int m = stage->tables[coupling->first].test->size, n = stage->tables[coupling->first].trial->size;
  if (trial.coefficients) {
    real *columns = workspace->spare + coupling->scratch + (ptrdiff_t)m * n;
    gemm(&(Gemm){trial.count, m, n, trial.coefficients, n, 1, values, m, columns, m, false});
    values = columns;
    n = trial.count;
  }
  for (ptrdiff_t j = 0; j < n; j++)
    if (test.coefficients)
      combinations_test(test, values + j * m, block.values + j * block.rows);
    else
      SIMD_CHOOSE(lanes_add)(values + j * m, (size_t)m, block.values + j * block.rows);
}

static bool coupling_vanishes(const Stage *stage, const Coupling *coupling,
                              const Workspace *workspace, int first, int end) {
  for (int t = coupling->first; t < coupling->end; t++)
    if (!vanishes(stage, workspace, t, first, end))
      return false;
  return true;
}

static void add_by_lane(const Stage *stage, const Coupling *coupling, const Workspace *workspace,
                        const BlockSource *blocks) {
  for (int lane = 0; lane < workspace->batch.count; lane++) {
    if (coupling_vanishes(stage, coupling, workspace, lane, lane + 1))
      continue;
    Block target = find_block(coupling, &workspace->batch, lane, blocks), block = target;
    if (coupling->combined) {
      const TermTables *model = &stage->tables[coupling->first];
      block = (Block){workspace->spare + coupling->scratch, model->test->size};
      memset(block.values, 0, (size_t)(block.rows * model->trial->size) * sizeof(real));
    }
    for (int t = coupling->first; t < coupling->end; t++)
      if (stage->tables[t].integrals[0] && workspace->outputs[t][lane] != 0)
        add_kronecker(&stage->tables[t], stage->tables[t].integrals, workspace->outputs[t][lane],
                      block);
    (stage->evaluator.factored ? add_factored : add_dense)(stage, coupling, workspace, lane, block);
    if (coupling->combined)
      add_combined(stage, coupling, workspace, lane, block.values, target);
  }
}

static int slice_lanes(int size) {
  return int_min(PROGRAM_MAX_LANES, int_max(4, SLICE / size / 4 * 4));
}

static void add_by_reference(const Stage *stage, const Coupling *coupling,
                             const Workspace *workspace, const BlockSource *blocks) {
  const Batch *batch = &workspace->batch;
  const TermTables *model = &stage->tables[coupling->first];
  int m = model->test->size, n = model->trial->size, size = m * n;
  real *coefficients = workspace->spare, *slice = coefficients;
  for (int t = coupling->first; t < coupling->end; t++) {
    int count = batch->lanes * (stage->tables[t].integrals[0] ? 1 : stage->evaluator.patch.count);
    memcpy(slice, workspace->outputs[t], (size_t)count * sizeof *slice);
    slice += count;
  }
  void (*add)(const real *, size_t, real *) = SIMD_CHOOSE(lanes_add);
  for (int first = 0; first < batch->count; first += slice_lanes(size)) {
    int count = int_min(slice_lanes(size), batch->count - first);
    gemm(&(Gemm){count, size, coupling->rows, coefficients + first, 1, batch->lanes,
                 coupling->reference, size, slice, size, false});
    for (int lane = 0; lane < count; lane++) {
      Block block = find_block(coupling, batch, first + lane, blocks);
      const real *values = slice + (ptrdiff_t)lane * size;
      if (coupling->combined)
        add_combined(stage, coupling, workspace, first + lane, values, block);
      else if (block.rows == m)
        add(values, (size_t)size, block.values);
      else
        for (ptrdiff_t j = 0; j < n; j++)
          add(values + j * m, (size_t)m, block.values + j * block.rows);
    }
  }
}

void stage_add_matrix(const Stage *stage, Workspace *workspace, unsigned sides,
                      const BlockSource *blocks) {
  for (int c = 0; c < stage->coupling_count; c++) {
    const Coupling *coupling = &stage->couplings[c];
    if (sides >> coupling->test_side & 1 &&
        !coupling_vanishes(stage, coupling, workspace, 0, workspace->batch.count))
      (coupling->reference ? add_by_reference : add_by_lane)(stage, coupling, workspace, blocks);
  }
}

static bool prepare_integrals(TermTables *term, Arena *arena, Error *error) {
  for (int slot = 0; slot < term->test->slots; slot++) {
    int pairs = pair_count(term, slot), modes = term->test->modes[slot] + term->trial->modes[slot];
    term->integrals[slot] = ARENA_ALLOCATE(arena, real, pairs + modes, error);
    if (!term->integrals[slot])
      return false;
    integrate_pairs(term, slot, term->integrals[slot], term->integrals[slot] + pairs);
  }
  return true;
}

static bool prepare_reference(const Stage *stage, Coupling *coupling, int size, Error *error) {
  const TermTables *model = &stage->tables[coupling->first];
  int pairs = pair_count(model, 0), slots = model->test->slots;
  real *products = ALLOCATE(real, slots * pairs, error);
  coupling->reference = ARENA_ALLOCATE(stage->evaluator.arena, real, coupling->rows * size, error);
  Block block = {coupling->reference, model->test->size};
  for (int t = coupling->first; products && block.values && t < coupling->end; t++) {
    const TermTables *term = &stage->tables[t];
    for (int q = 0; q < (term->integrals[0] ? 1 : stage->evaluator.patch.count); q++) {
      real *factors[3] = {term->integrals[0], term->integrals[1], term->integrals[2]};
      for (int slot = 0, rest = q; !term->integrals[0] && slot < slots; slot++) {
        factors[slot] = products + (ptrdiff_t)slot * pairs;
        multiply_pairs(term, slot, rest % term->test->points[slot], 1, factors[slot]);
        rest /= term->test->points[slot];
      }
      add_kronecker(term, factors, 1, block);
      block.values += size;
    }
  }
  deallocate(products);
  return products && coupling->reference;
}

static bool prepare_coupling(Stage *stage, Coupling *coupling, int uses, Error *error) {
  Evaluator *evaluator = &stage->evaluator;
  const TermTables *model = &stage->tables[coupling->first];
  double rows = 0, size = (double)model->test->size * model->trial->size;
  for (int t = coupling->first; t < coupling->end; t++) {
    bool uniform = !evaluator->program->output_varies[t] && pair_count(model, 0) <= REFERENCE_LIMIT;
    if (uniform && !prepare_integrals(&stage->tables[t], evaluator->arena, error))
      return false;
    rows += uniform ? 1 : evaluator->patch.count;
  }
  // Sum factorisation costs about this many operations per entry of a block.
  double factored_cost = 30 + 3.0 * model->test->points[0] + 20000 / size;
  bool small = uses >= 8 && size <= SMALL_BLOCK && rows * size <= REFERENCE_LIMIT &&
               (!evaluator->factored || rows <= factored_cost);
  size_t need = small ? (size_t)(rows * evaluator->lanes + slice_lanes((int)size) * size)
                      : varying_work(stage, coupling);
  coupling->scratch = need;
  need += coupling->combined ? 2 * (size_t)size : 0;
  evaluator->spare = need > evaluator->spare ? need : evaluator->spare;
  coupling->rows = small ? (int)rows : 0;
  return !small || prepare_reference(stage, coupling, (int)size, error);
}

bool stage_prepare_matrix(Stage *stage, int uses, Error *error) {
  for (int c = 0; c < stage->coupling_count; c++)
    if (!prepare_coupling(stage, &stage->couplings[c], uses, error))
      return false;
  return true;
}
