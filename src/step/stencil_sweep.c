// The mesh is cut into strips, one for each SIMD lane of each thread. A tile that fits in the
// first-level cache moves along them. It takes all the sweep's steps before it moves on, leaning
// left by the stencil's reach at each, so that what it needs from the right is already there; what
// it needs from the left, the tile before has handed over. Only the ends of a strip are computed
// twice, and a node's arithmetic is the same wherever it falls.
#include "step/stencil_sweep.h"

#include "base/runtime.h"

#include <omp.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

enum { CACHE_BYTES = 32 << 10, MIN_TILE = 48, MAX_STRIP = 1 << 15, LINE = 64 / sizeof(real) };
enum { THREAD_WORK = 1 << 18, UNCACHED_BYTES = 1 << 20 };

// A thread's nodes, from `begin` to `end` - 1, in strips of `strip` nodes.
typedef struct {
  const Sweeper *sweeper;
  const Workspace *work;
  int64_t begin, end, strip;
  int steps;
} Stretch;

// Subnormal numbers are slow on many processors, and the tails of compact data are full of them.
static uint64_t flush_subnormals(void) {
  uint64_t mode = 0;
#if defined(__SSE2__)
  mode = _mm_getcsr();
  _mm_setcsr((unsigned)mode | 0x8040U);
#elif defined(__aarch64__)
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  __asm__ volatile("msr fpcr, %0" : : "r"(mode | 1U << 24));
#endif
  return mode;
}

static void restore_subnormals(uint64_t mode) {
#if defined(__SSE2__)
  _mm_setcsr((unsigned)mode);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#else
  (void)mode;
#endif
}

static int round_up(int count, int unit) {
  return (count + unit - 1) / unit * unit;
}

static int64_t least(int64_t a, int64_t b) {
  return a < b ? a : b;
}

// The nodes from `first` on in the first lane, and likewise in the others. Past the ends of a mesh
// that is not periodic, entries are left as they are.
static void load_row(const Stretch *at, const real *values, int64_t first, int count, real *row) {
  const Sweeper *s = at->sweeper;
  for (int lane = 0; lane < s->lanes; lane++, first += at->strip)
    for (int64_t j = 0, run = 0; j < count; j += run) {
      int64_t node = first + j;
      if (s->boundary == BOUNDARY_PERIODIC && (node < 0 || node >= s->size))
        node = (node % s->size + s->size) % s->size;
      run = least(node < 0 ? -node : node < s->size ? s->size - node : count, count - j);
      if (node >= 0 && node < s->size)
        SIMD_CHOOSE(stencil_fill_lane)(row + j * s->lanes + lane, values + node, (int)run);
    }
}

// The reverse, for the nodes that are the strips' own. Returns whether they are finite.
static bool store_row(const Stretch *at, const real *row, int64_t first, int count, real *values) {
  int lanes = at->sweeper->lanes;
  int64_t skipped = first < at->begin ? at->begin - first : 0;
  int64_t wanted = least(count, at->begin + at->strip - first);
  bool finite = true;
  for (int lane = 0; lane < lanes; lane++, first += at->strip) {
    int64_t run = least(wanted, at->end - first) - skipped;
    if (run > 0)
      finite &= SIMD_CHOOSE(stencil_drain_lane)(values + first + skipped,
                                                row + skipped * lanes + lane, (int)run);
  }
  return finite;
}

// If the end node is not in the row, no node that reads its ghosts is computed from this row.
static void fill_ghosts(const Stretch *at, int64_t first, int count, real *row) {
  const Sweeper *s = at->sweeper;
  bool copy = s->boundary == BOUNDARY_COPY;
  for (int lane = 0; lane < s->lanes; lane++, first += at->strip, row++) {
    int64_t begin = -first, end = s->size - first;
    for (int64_t j = begin - 1; begin < count && j >= 0 && j >= begin - s->code.left; j--)
      row[j * s->lanes] = copy ? row[begin * s->lanes] : 0;
    for (int64_t j = end; end > 0 && j < count && j < end + s->code.right; j++)
      row[j * s->lanes] = copy ? row[(end - 1) * s->lanes] : 0;
  }
}

// This step's share of what the next tile reads and this one writes.
static void prefetch(const Stretch *at, int64_t first, int length, int step) {
  const Sweeper *s = at->sweeper;
  for (int k = step; k < 2 * s->code.components * s->lanes; k += at->steps) {
    int64_t node = first + k / 2 % s->lanes * at->strip;
    node += k % 2 ? length : -(int64_t)at->steps * s->code.right;
    const real *values = (k % 2 ? s->state : s->next) + (ptrdiff_t)(k / 2 / s->lanes) * s->size;
    for (int j = 0; node >= 0 && node + length < s->size && j <= length; j += LINE)
      __builtin_prefetch(values + node + j, 0, 2);
  }
}

static void move_steady_rows(const Sweeper *s, real **rows, ptrdiff_t entries) {
  for (int k = 0; k < s->code.steady_rows; k++)
    rows[2 * s->code.components + k] += entries * s->lanes;
}

// Reads `length` new nodes from `first` on. Returns whether those that it finishes are finite.
static bool run_tile(const Stretch *at, int64_t first, int length) {
  const Sweeper *s = at->sweeper;
  const StencilCode *code = &s->code;
  int m = code->components, reach = code->left + code->right, lean = at->steps * code->right;
  ptrdiff_t carried = (ptrdiff_t)reach * s->lanes;
  real **rows = at->work->rows, *carry = at->work->carry;
  void (*run)(const StencilCode *, const StencilTile *, bool) = SIMD_CHOOSE(stencil_run);
  void (*hand_over)(real *, int, int, real *) = SIMD_CHOOSE(stencil_carry);
  bool is_uncached = (size_t)s->size * (size_t)m * sizeof(real) > UNCACHED_BYTES;

  // The steady rows cover the nodes of all the steps.
  StencilTile tile = {rows, round_up(length + lean, STENCIL_BLOCK), s->weights, at->work->scratch};
  if (code->uses_coordinate)
    load_row(at, s->nodes, first - reach - lean, length + reach + lean, rows[m + m]);
  run(code, &tile, true);
  move_steady_rows(s, rows, lean);
  tile.length = length;
  for (int i = 0; i < m; i++)
    load_row(at, s->state + (ptrdiff_t)i * s->size, first, length, rows[i] + carried);

  for (int step = 0; step < at->steps; step++) {
    for (int i = 0; i < m; i++, carry += carried) {
      hand_over(rows[i], length, reach, carry);
      if (s->boundary != BOUNDARY_PERIODIC)
        fill_ghosts(at, first - reach - (int64_t)step * code->right, length + reach, rows[i]);
    }
    if (is_uncached)
      prefetch(at, first, length, step);
    run(code, &tile, false);
    move_steady_rows(s, rows, -code->right);
    tile.weights += code->uses_time ? code->weights->output_count : 0;
    for (int i = 0; i < m; i++) {
      real *old = rows[i];
      rows[i] = rows[m + i];
      rows[m + i] = old;
    }
  }
  bool finite = true;
  for (int i = 0; i < m; i++)
    finite &=
        store_row(at, rows[i] + carried, first - lean, length, s->next + (ptrdiff_t)i * s->size);
  return finite;
}

static bool run_stretch(const Stretch *at) {
  const Sweeper *s = at->sweeper;
  int64_t end = at->begin + at->strip + (int64_t)at->steps * s->code.right;
  Error ignored;
  bool ok = keep_going(&ignored);
  for (int64_t first = at->begin - (int64_t)at->steps * s->code.left; ok && first < end;
       first += s->tile_length)
    ok = run_tile(at, first, round_up((int)least(s->tile_length, end - first), STENCIL_BLOCK));
  return ok;
}

bool sweep(const Sweeper *s, int steps) {
  int threads = int_min(thread_count(), s->workspace_count);
  double shares = (double)s->size * steps * s->code.count / THREAD_WORK;
  threads = shares < threads ? int_max(1, (int)shares) : threads;
  int stretches = round_up(1 + s->size / s->lanes / MAX_STRIP, threads);
  int64_t strip = 1 + (s->size - 1) / stretches / s->lanes;
  bool ok = true;
#pragma omp parallel num_threads(threads) reduction(&& : ok)
  {
    uint64_t mode = flush_subnormals();
#pragma omp for schedule(static) nowait
    for (int k = 0; k < stretches; k++) {
      int64_t begin = k * strip * s->lanes, end = least(begin + strip * s->lanes, s->size);
      ok = ok && run_stretch(
                     &(Stretch){s, &s->workspaces[omp_get_thread_num()], begin, end, strip, steps});
    }
    restore_subnormals(mode);
  }
  return ok;
}

static bool prepare_workspace(Sweeper *s, Workspace *work, Error *error) {
  const StencilCode *code = &s->code;
  size_t reach = (size_t)code->left + (size_t)code->right, lanes = (size_t)s->lanes;
  size_t padding = reach + SIMD_PADDING, stride = (size_t)s->tile_length + reach + padding;
  size_t lean = (size_t)s->depth * (size_t)code->right;
  size_t entries = padding + (size_t)code->rows * stride + (size_t)code->steady_rows * lean;
  size_t carried = (size_t)s->depth * (size_t)code->components * reach;
  real *values = ARENA_ALLOCATE(&s->storage, real, (entries + carried) * lanes, error);
  if (!values || !(work->rows = ARENA_ALLOCATE(&s->storage, real *, code->rows + LINE, error)))
    return false;
  work->carry = values + entries * lanes;
  values += padding * lanes;
  for (int row = 0; row < code->rows; row++) {
    int steady = row - 2 * code->components;
    work->rows[row] = values;
    values += (stride + (steady >= 0 && steady < code->steady_rows ? lean : 0)) * lanes;
  }
  return (work->scratch = ARENA_ALLOCATE(&s->storage, real, code->scratch_size, error));
}

bool sweeper_prepare(Sweeper *s, Error *error) {
  const StencilCode *code = &s->code;
  int reach = code->left + code->right;
  s->lanes = SIMD_CHOOSE(stencil_lanes)();
  int fitting = CACHE_BYTES / (int)sizeof(real) / s->lanes / (code->rows - !code->uses_coordinate);
  s->tile_length = round_up(int_max(int_max(fitting - reach, MIN_TILE), reach), STENCIL_BLOCK);
  // The ends of a strip, which are computed twice, stay a small part of it.
  int strip = int_max(int_min(s->size / s->lanes, MAX_STRIP), 256);
  s->depth = int_max(1, int_min(SWEEP_MAX_DEPTH, strip / 16 / int_max(reach, 1)));
  s->workspace_count = thread_count();
  size_t values = (size_t)code->components * (size_t)s->size;
  double tiles = (double)s->workspace_count * code->rows * (s->tile_length + 4 * reach) * s->lanes;
  size_t weights = (size_t)s->depth * (size_t)code->weights->output_count;
  bool ok = memory_check((2 * (double)values + tiles) * sizeof(real), "this stepper", error) &&
            (s->state = ARENA_ALLOCATE(&s->storage, real, values, error)) &&
            (s->next = ARENA_ALLOCATE(&s->storage, real, values, error)) &&
            (s->weights = ARENA_ALLOCATE(&s->storage, real, weights, error)) &&
            (s->workspaces = ARENA_ALLOCATE(&s->storage, Workspace, s->workspace_count, error));
  for (int k = 0; ok && k < s->workspace_count; k++)
    ok = prepare_workspace(s, &s->workspaces[k], error);
  return ok;
}

void sweeper_free(Sweeper *sweeper) {
  stencil_code_free(&sweeper->code);
  arena_free(&sweeper->storage);
}
