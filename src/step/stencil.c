#include "step/stencil.h"

#include "base/runtime.h"
#include "form/sample.h"
#include "step/stencil_sweep.h"

#include <stdio.h>
#include <string.h>

struct Stencil {
  Stepper stepper;
  const Vector *nodes;
  const Expr *update; // keeps the Parameters alive
  Sweeper sweeper;
  real **weight_inputs, **weight_outputs; // a value for each step of a sweep
};

// The weights of the next `steps` steps, each at the time when it starts.
static void evaluate_weights(Stencil *s, int steps) {
  const Program *program = s->sweeper.code.weights;
  for (int k = 0; k < program->input_count; k++) {
    const Parameter *parameter = (const Parameter *)program->inputs[k].source;
    bool is_time = program->inputs[k].kind == TERMINAL_TIME;
    for (int step = 0; step < steps; step++)
      s->weight_inputs[k][step] =
          is_time ? stepper_time_after(&s->stepper, step) : parameter->value;
  }
  program_run(program, (const real *const *)s->weight_inputs, s->weight_outputs, 1, steps,
              s->sweeper.workspaces[0].scratch);
  real *weight = s->sweeper.weights;
  for (int step = 0; step < steps; step++)
    for (int k = 0; k < program->output_count; k++)
      *weight++ = s->weight_outputs[k][program->output_varies[k] ? step : 0];
}

// Takes the steps, unless they lead to values that are not finite, or are interrupted.
static bool try_steps(Stencil *s, int steps) {
  Sweeper *sweeper = &s->sweeper;
  evaluate_weights(s, sweeper->code.uses_time ? steps : 1);
  if (!sweep(sweeper, steps))
    return false;
  real *old = sweeper->state;
  sweeper->state = sweeper->next;
  sweeper->next = old;
  s->stepper.steps += steps;
  return true;
}

static bool step(Stepper *stepper, int64_t count, Error *error) {
  Stencil *s = (Stencil *)stepper;
  Progress progress = progress_begin("stepping");
  bool ok = true;
  for (int64_t left = count, depth = s->sweeper.depth; ok && left > 0;) {
    int64_t sweeps = (left + depth - 1) / depth, steps = (left + sweeps - 1) / sweeps;
    if (try_steps(s, (int)steps)) {
      left -= steps;
    } else {
      ok = keep_going(error) && (steps > 1 || stepper_blow_up(stepper, stepper->dt, error));
      depth = 1; // find the step that fails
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
  sweeper_free(&s->sweeper);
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
            stencil_compile(&graph, lowered.entries, scheme->components, &s->sweeper.code, error);
  deallocate(lowered.entries);
  graph_free(&graph);
  return ok;
}

static real **weight_arrays(Stencil *s, int count, Error *error) {
  Arena *storage = &s->sweeper.storage;
  real **arrays = ARENA_ALLOCATE(storage, real *, count, error);
  real *values =
      arrays ? ARENA_ALLOCATE(storage, real, (size_t)count * SWEEP_MAX_DEPTH, error) : NULL;
  for (ptrdiff_t k = 0; values && k < count; k++)
    arrays[k] = values + k * SWEEP_MAX_DEPTH;
  return values ? arrays : NULL;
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
  s->sweeper.nodes = scheme->nodes->values;
  s->sweeper.boundary = scheme->boundary;
  s->sweeper.size = scheme->nodes->size - (scheme->boundary == BOUNDARY_PERIODIC);
  (void)snprintf(s->stepper.description, sizeof s->stepper.description,
                 "stencil, %d component%s on %d nodes", scheme->components,
                 scheme->components == 1 ? "" : "s", s->sweeper.size);
  if (compile(s, scheme, error) && sweeper_prepare(&s->sweeper, error) &&
      (s->weight_inputs = weight_arrays(s, s->sweeper.code.weights->input_count, error)) &&
      (s->weight_outputs = weight_arrays(s, s->sweeper.code.weights->output_count, error)))
    return s;
  release(s);
  return NULL;
}

Stencil *stepper_as_stencil(Stepper *stepper) {
  return stepper->kind == &stencil_kind ? (Stencil *)stepper : NULL;
}

int stencil_components(const Stencil *stencil) {
  return stencil->sweeper.code.components;
}

int stencil_size(const Stencil *stencil) {
  return stencil->sweeper.size;
}

const real *stencil_nodes(const Stencil *stencil) {
  return stencil->nodes->values;
}

real *stencil_values(Stencil *stencil, int component) {
  return stencil->sweeper.state + (ptrdiff_t)component * stencil->sweeper.size;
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
  bool ok = fixed && sample_nodes(fixed, stencil->nodes->values, stencil->sweeper.size,
                                  stencil->sweeper.next, error);
  stencil->stepper.busy = false;
  if (ok)
    memcpy(stencil_values(stencil, component), stencil->sweeper.next,
           (size_t)stencil->sweeper.size * sizeof(real));
  release(fixed);
  release(now);
  return ok;
}
