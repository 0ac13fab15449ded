// The mesh is cut into tiles that fit in the first-level cache. A tile is copied in with a margin,
// takes several steps there while the margin goes stale, and its middle is copied out. Tiles share
// nothing, and a node's arithmetic is the same in any of them.
#include "step/stencil.h"

#include "base/runtime.h"
#include "form/sample.h"
#include "step/stencil_code.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

enum { CACHE_BYTES = 30 << 10, TILE_UNIT = STENCIL_UNROLL * SIMD_PADDING, MIN_TILE = 256 };
enum { MAX_DEPTH = 32, MARGIN_SHARE = 11, THREAD_WORK = 1 << 17, LINE = 64 / sizeof(real) };

typedef struct {
  real **rows;
  real *scratch;
} Workspace;

struct Stencil {
  Stepper stepper;
  const Vector *nodes;
  const Expr *update; // keeps the Parameters alive
  StencilBoundary boundary;
  int size;
  StencilCode code;
  int tile_length, depth; // the most nodes in a tile, and the most steps that it takes at once
  real *state, *next;     // [components][size]
  real *weights;          // [depth][weight count]
  real **weight_inputs, **weight_outputs; // MAX_DEPTH values in each
  int workspace_count;
  Workspace *workspaces;
  Arena storage;
};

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

static real *component_of(const Stencil *s, real *state, int component) {
  return state + (ptrdiff_t)component * s->size;
}

// The nodes from `first` on, of which any may lie past the ends.
static void load_row(const Stencil *s, const real *values, int64_t first, int length, real *row) {
  bool periodic = s->boundary == BOUNDARY_PERIODIC;
  for (int64_t j = 0, run = 0; j < length; j += run) {
    int64_t node = first + j;
    if (periodic && (node < 0 || node >= s->size))
      node = (node % s->size + s->size) % s->size;
    run = node < 0 ? -node : node < s->size ? s->size - node : length;
    run = run < length - j ? run : length - j;
    if (node >= 0 && node < s->size)
      memcpy(row + j, values + node, (size_t)run * sizeof(real));
    else
      memset(row + j, 0, (size_t)run * sizeof(real));
  }
}

static void fill_ghosts(const Stencil *s, int64_t first, int length, real *row) {
  int64_t begin = -first, end = s->size - first;
  bool copy = s->boundary == BOUNDARY_COPY;
  for (int64_t j = begin - 1; j >= 0 && j >= begin - s->code.left; j--)
    row[j] = copy ? row[begin] : 0;
  for (int64_t j = end; j < length && j < end + s->code.right; j++)
    row[j] = copy ? row[end - 1] : 0;
}

// A share of the next tile's nodes, so that memory works while this tile computes.
static void prefetch(const Stencil *s, int64_t begin, int64_t end) {
  for (int i = 0; i < s->code.components && end <= s->size; i++)
    for (int64_t j = begin; j < end; j += LINE) {
      __builtin_prefetch(component_of(s, s->state, i) + j, 0, 2);
      __builtin_prefetch(component_of(s, s->next, i) + j, 1, 2);
    }
}

// Takes `count` nodes from `begin` on through `steps` steps. Returns whether they end up finite.
static bool run_tile(const Stencil *s, const Workspace *work, int begin, int count, int steps) {
  const StencilCode *code = &s->code;
  int m = code->components, margin = steps * code->left;
  int64_t first = (int64_t)begin - margin, ahead = (int64_t)begin + count;
  StencilTile tile = {.rows = work->rows, .scratch = work->scratch, .weights = s->weights};
  tile.length = round_up(margin + count + steps * code->right, TILE_UNIT);
  for (int i = 0; i < m; i++)
    load_row(s, component_of(s, s->state, i), first, tile.length, tile.rows[i]);
  if (code->uses_coordinate)
    load_row(s, s->nodes->values, first, tile.length, tile.rows[m + m]);
  bool has_ghosts =
      s->boundary != BOUNDARY_PERIODIC && (first < 0 || first + tile.length > s->size);
  bool is_in_cache = (size_t)s->size * (size_t)m * sizeof(real) < (1U << 20);
  int share = round_up((count + steps - 1) / steps, LINE);
  void (*run)(const StencilCode *, const StencilTile *) = SIMD_CHOOSE(stencil_run);
  for (int step = 0; step < steps; step++, ahead += share) {
    for (int i = 0; has_ghosts && i < m; i++)
      fill_ghosts(s, first, tile.length, tile.rows[i]);
    if (!is_in_cache)
      prefetch(s, ahead, ahead + share);
    run(code, &tile);
    tile.has_steady_rows = true;
    tile.weights += code->uses_time ? code->weights->output_count : 0;
    for (int i = 0; i < m; i++) {
      real *old = tile.rows[i];
      tile.rows[i] = tile.rows[m + i];
      tile.rows[m + i] = old;
    }
  }
  bool finite = true;
  for (int i = 0; i < m; i++)
    finite &= SIMD_CHOOSE(stencil_copy_finite)(component_of(s, s->next, i) + begin,
                                               tile.rows[i] + margin, count);
  return finite;
}

// The weights of the next `steps` steps, each at the time when it starts.
static void evaluate_weights(Stencil *s, int steps) {
  const Program *program = s->code.weights;
  for (int k = 0; k < program->input_count; k++) {
    const Parameter *parameter = (const Parameter *)program->inputs[k].source;
    bool is_time = program->inputs[k].kind == TERMINAL_TIME;
    for (int step = 0; step < steps; step++)
      s->weight_inputs[k][step] =
          is_time ? stepper_time_after(&s->stepper, step) : parameter->value;
  }
  program_run(program, (const real *const *)s->weight_inputs, s->weight_outputs, 1, steps,
              s->workspaces[0].scratch);
  real *weight = s->weights;
  for (int step = 0; step < steps; step++)
    for (int k = 0; k < program->output_count; k++)
      *weight++ = s->weight_outputs[k][program->output_varies[k] ? step : 0];
}

// Takes the steps, unless they lead to values that are not finite.
static bool sweep(Stencil *s, int steps) {
  int middle = s->tile_length - steps * (s->code.left + s->code.right);
  int tiles = (s->size - 1) / middle + 1;
  double work = (double)s->size * steps * s->code.count;
  int threads =
      work < THREAD_WORK ? 1 : int_min(int_min(thread_count(), s->workspace_count), tiles);
  bool finite = true;
  evaluate_weights(s, s->code.uses_time ? steps : 1);
#pragma omp parallel num_threads(threads) reduction(&& : finite)
  {
    uint64_t mode = flush_subnormals();
    const Workspace *workspace = &s->workspaces[omp_get_thread_num()];
#pragma omp for schedule(static) nowait
    for (int tile = 0; tile < tiles; tile++) {
      int begin = tile * middle;
      finite = finite && run_tile(s, workspace, begin, int_min(middle, s->size - begin), steps);
    }
    restore_subnormals(mode);
  }
  if (finite) {
    real *old = s->state;
    s->state = s->next;
    s->next = old;
    s->stepper.steps += steps;
  }
  return finite;
}

static bool step(Stepper *stepper, int64_t count, Error *error) {
  Stencil *s = (Stencil *)stepper;
  Progress progress = progress_begin("stepping");
  bool ok = true;
  for (int64_t left = count, depth = s->depth; left > 0 && (ok = keep_going(error));) {
    int64_t sweeps = (left + depth - 1) / depth, steps = (left + sweeps - 1) / sweeps;
    if (sweep(s, (int)steps)) {
      left -= steps;
    } else if (steps > 1) {
      depth = 1; // find the step that fails
    } else {
      ok = stepper_blow_up(stepper, stepper->dt, error);
      break;
    }
    progress_update(&progress, 1 - (double)left / (double)count);
  }
  progress_end(&progress);
  return ok;
}

static void destroy(Stepper *stepper) {
  Stencil *s = (Stencil *)stepper;
  release(s->nodes);
  release(s->update);
  stencil_code_free(&s->code);
  deallocate(s->state);
  deallocate(s->next);
  arena_free(&s->storage);
}

static const StepperKind stencil_kind = {.step = step, .destroy = destroy};

static bool compile(Stencil *s, const StencilScheme *scheme, Error *error) {
  for (int i = 0; i < scheme->components; i++)
    if (expr_facts(scheme->update[i])->rank != 0)
      return FAIL(error, "entry %d of the update must be a scalar: give each component its own",
                  i + 1);
  Graph graph = {0};
  Lowered lowered = {0};
  Lowering lowering = {.dim = 1, .place = PLACE_CELL, .where = "in a stencil's update"};
  bool ok = (s->update = expr_concatenate(scheme->update, scheme->components, 1, error)) &&
            graph_init(&graph, error) &&
            expr_lower(s->update, &lowering, &graph, &lowered, error) &&
            stencil_compile(&graph, lowered.entries, scheme->components, &s->code, error);
  deallocate(lowered.entries);
  graph_free(&graph);
  return ok;
}

// `count` rows of `length` values, with `padding` more on both sides.
static real **new_rows(Stencil *s, int count, int length, int padding, Error *error) {
  size_t stride = (size_t)length + (size_t)padding;
  real **rows = ARENA_ALLOCATE(&s->storage, real *, count, error);
  real *values =
      rows ? ARENA_ALLOCATE(&s->storage, real, (size_t)count * stride + (size_t)padding, error)
           : NULL;
  for (int k = 0; values && k < count; k++)
    rows[k] = values + padding + (size_t)k * stride;
  return values ? rows : NULL;
}

static bool allocate_arrays(Stencil *s, Error *error) {
  const StencilCode *code = &s->code;
  int reach = code->left + code->right, rows_in_use = code->rows - !code->uses_coordinate;
  int fitting = CACHE_BYTES / (int)sizeof(real) / rows_in_use / TILE_UNIT * TILE_UNIT;
  s->tile_length = int_max(int_max(fitting, MIN_TILE), round_up(4 * reach, TILE_UNIT));
  s->depth = int_max(1, int_min(MAX_DEPTH, s->tile_length / MARGIN_SHARE / int_max(reach, 1)));
  s->workspace_count = int_max(thread_count(), omp_get_num_procs());
  size_t values = (size_t)code->components * (size_t)s->size;
  double tile_values = (double)s->workspace_count * code->rows * (s->tile_length + reach);
  int weights = code->weights->output_count;
  Arena *arena = &s->storage;
  bool ok =
      memory_check((2 * (double)values + tile_values) * sizeof(real), "this stepper", error) &&
      (s->state = ALLOCATE(real, values, error)) && (s->next = ALLOCATE(real, values, error)) &&
      (s->weights = ARENA_ALLOCATE(arena, real, (size_t)s->depth * (size_t)weights, error)) &&
      (s->weight_inputs = new_rows(s, code->weights->input_count, MAX_DEPTH, 0, error)) &&
      (s->weight_outputs = new_rows(s, weights, MAX_DEPTH, 0, error)) &&
      (s->workspaces = ARENA_ALLOCATE(arena, Workspace, s->workspace_count, error));
  for (int k = 0; ok && k < s->workspace_count; k++)
    ok = (s->workspaces[k].rows =
              new_rows(s, code->rows, s->tile_length, simd_padded(reach), error)) &&
         (s->workspaces[k].scratch = ARENA_ALLOCATE(arena, real, code->scratch_size, error));
  return ok;
}

bool stencil_spacing(const Vector *nodes, real *spacing, Error *error) {
  const real *x = nodes->values;
  int cells = nodes->size - 1;
  *spacing = (x[cells] - x[0]) / cells;
  real slack =
      REAL(1e-9) * *spacing + 8 * (real)DBL_EPSILON * (real_abs(x[0]) + real_abs(x[cells]));
  for (int j = 0; j < cells; j++)
    if (real_abs(x[j + 1] - x[j] - *spacing) > slack)
      return FAIL(error,
                  "a stencil needs a uniform mesh, but the cell at x = %g has length %.12g and the "
                  "mean is %.12g; use Mesh.interval(n, a, b)",
                  (double)x[j], (double)(x[j + 1] - x[j]), (double)*spacing);
  return true;
}

Stencil *stencil_new(const StencilScheme *scheme, Error *error) {
  Stencil *s = stepper_new(&stencil_kind, sizeof *s, scheme->start, scheme->dt, error);
  if (!s)
    return NULL;
  s->nodes = retain(scheme->nodes);
  s->boundary = scheme->boundary;
  s->size = scheme->nodes->size - (scheme->boundary == BOUNDARY_PERIODIC);
  (void)snprintf(s->stepper.description, sizeof s->stepper.description,
                 "stencil, %d component%s on %d nodes", scheme->components,
                 scheme->components == 1 ? "" : "s", s->size);
  if (compile(s, scheme, error) && allocate_arrays(s, error))
    return s;
  release(s);
  return NULL;
}

Stencil *stepper_as_stencil(Stepper *stepper) {
  return stepper->kind == &stencil_kind ? (Stencil *)stepper : NULL;
}

int stencil_components(const Stencil *stencil) {
  return stencil->code.components;
}

int stencil_size(const Stencil *stencil) {
  return stencil->size;
}

const real *stencil_nodes(const Stencil *stencil) {
  return stencil->nodes->values;
}

real *stencil_values(Stencil *stencil, int component) {
  return component_of(stencil, stencil->state, component);
}

static bool sample_nodes(const Expr *expr, const real *nodes, int size, real *to, Error *error) {
  enum { BATCH = 1 << 14 };
  real *points = ALLOCATE(real, 3 * int_min(size, BATCH), error);
  bool ok = points;
  for (int64_t first = 0; ok && first < size; first += BATCH) {
    int count = int_min(BATCH, (int)(size - first));
    for (ptrdiff_t j = 0; j < count; j++)
      points[3 * j] = nodes[first + j];
    Lowered shape;
    real *values = NULL;
    ok = keep_going(error) && sample_points(expr, 1, points, count, &shape, &values, error);
    for (int j = 0; ok && j < count; j++)
      ok = real_is_finite(to[first + j] = values[j]) ||
           FAIL(error, "the values are not finite at x = %g", (double)nodes[first + j]);
    deallocate(values);
  }
  deallocate(points);
  return ok;
}

bool stencil_sample(Stencil *stencil, int component, const Expr *expr, Error *error) {
  if (expr_facts(expr)->rank != 0)
    return FAIL(error, "the values of component %d must be a scalar expression", component + 1);
  if (stencil->stepper.busy)
    return FAIL(error, "a stepper cannot be set from inside a function that it is evaluating");
  Expr *now = expr_number(stepper_time_after(&stencil->stepper, 0), error);
  Substitution time = {.kind = TERMINAL_TIME, .components = 1, .value = now};
  Expr *fixed = now ? expr_substitute(expr, &time, 1, error) : NULL;
  stencil->stepper.busy = true;
  bool ok =
      fixed && sample_nodes(fixed, stencil->nodes->values, stencil->size, stencil->next, error);
  stencil->stepper.busy = false;
  if (ok)
    memcpy(stencil_values(stencil, component), stencil->next, (size_t)stencil->size * sizeof(real));
  release(fixed);
  release(now);
  return ok;
}
