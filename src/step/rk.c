#include "base/runtime.h"
#include "step/rk_stages.h"

#include <stdio.h>
#include <string.h>

enum { CHUNK_DOFS = 1024, THREAD_DOFS = 1 << 14 };

bool rk_combine(RungeKutta *rk, const real *weights, int count, int unsolved) {
  WeightedVectors sum;
  sum.count = 0;
  for (int j = 0; j < count; j++)
    if (weights[j] != 0) {
      sum.weights[sum.count] = rk->length * weights[j];
      sum.vectors[sum.count++] = rk->slopes[j];
    }
  const Space *space = rk->state->space;
  real *state = rk->state->values;
  int cells = space->mesh->cell_count;
  int chunk = simd_padded(1 + CHUNK_DOFS / (space->dofs / cells));
  bool finite = true;
#pragma omp parallel for schedule(static) reduction(&& : finite)                                   \
    num_threads(space->dofs < THREAD_DOFS ? 1 : thread_count())
  for (int first = 0; first < cells; first += chunk) {
    int last = first + int_min(chunk, cells - first);
    int begin = space->offset[first], end = space->offset[last];
    if (!rk->has_start)
      memcpy(rk->start + begin, state + begin, (size_t)(end - begin) * sizeof(real));
    if (unsolved != NO_STAGE)
      mass_solve(rk->mass, first, last, rk->slopes[unsolved]);
    finite = SIMD_CHOOSE(add_weighted)(state, rk->start, &sum, begin, end) && finite;
  }
  rk->has_start = true;
  return finite;
}

void rk_set_time(RungeKutta *rk, int stage) {
  rk->time = stepper_time_after(&rk->stepper, 0) + rk->table.c[stage] * rk->length;
}

bool rk_evaluate(RungeKutta *rk, int stage, real *values, Error *error) {
  rk_set_time(rk, stage);
  return assemble_vector(rk->assembler, values, error);
}

// Adds the time to the reason that is in `error`.
static bool explain(const RungeKutta *rk, Error *error) {
  Error reason = *error;
  return keep_going(error) &&
         FAIL(error, "the step from t = %.10g failed, and the state at that time is kept: %.680s",
              (double)stepper_time_after(&rk->stepper, 0), reason.message);
}

// A form that overflows is a blow-up, if the state has grown to match.
static bool explain_explicit(const RungeKutta *rk, Error *error) {
  real size = euclidean_norm(rk->state->values, rk->state->space->dofs);
  if (size < REAL(1e30))
    return explain(rk, error);
  return keep_going(error) && stepper_blow_up(&rk->stepper, rk->length, error);
}

static bool run_stages(RungeKutta *rk, Error *error) {
  const ButcherTable *table = &rk->table;
  int unsolved = NO_STAGE;
  for (int g = 0; g < rk->group_count; g++) {
    int i = rk->groups[g].first;
    const real *row = table->a + (ptrdiff_t)i * table->stages;
    if ((i > 0 || rk->groups[g].is_implicit) && !rk_combine(rk, row, i, unsolved))
      return stepper_blow_up(&rk->stepper, rk->length, error);
    unsolved = rk->groups[g].is_implicit || rk->stencil ? NO_STAGE : i;
    if (rk->groups[g].is_implicit ? !implicit_solve(rk, g, error)
        : rk->stencil             ? !stencil_blocks_slope(rk, i, error)
                                  : !rk_evaluate(rk, i, rk->slopes[i], error))
      return explain_explicit(rk, error);
  }
  return rk_combine(rk, table->b, table->stages, unsolved) ||
         stepper_blow_up(&rk->stepper, rk->length, error);
}

static bool take_step(RungeKutta *rk, real length, Error *error) {
  rk->length = length;
  rk->has_start = false;
  if (keep_going(error) && run_stages(rk, error))
    return true;
  if (rk->has_start)
    memcpy(rk->state->values, rk->start, (size_t)rk->state->space->dofs * sizeof(real));
  return false;
}

static bool short_step(Stepper *stepper, real length, Error *error) {
  implicit_refresh((RungeKutta *)stepper);
  stencil_blocks_refresh((RungeKutta *)stepper);
  return take_step((RungeKutta *)stepper, length, error);
}

static bool step(Stepper *stepper, int64_t count, Error *error) {
  implicit_refresh((RungeKutta *)stepper);
  stencil_blocks_refresh((RungeKutta *)stepper);
  Progress progress = progress_begin("stepping");
  int64_t done = 0;
  while (done < count && take_step((RungeKutta *)stepper, stepper->dt, error)) {
    stepper->steps++;
    progress_update(&progress, (double)++done / (double)count);
  }
  progress_end(&progress);
  return done == count;
}

static void destroy(Stepper *stepper) {
  RungeKutta *rk = (RungeKutta *)stepper;
  implicit_free(rk->implicit);
  stencil_blocks_free(rk->stencil);
  dependence_free(&rk->dependence);
  assembler_free(rk->assembler);
  mass_free(rk->mass);
  release(rk->rhs);
  release(rk->state);
  arena_free(&rk->storage);
}

static const StepperKind rk_kind = {.step = step, .short_step = short_step, .destroy = destroy};

// The diagonal blocks of `a` as a block lower triangular matrix. Returns whether any is implicit.
static bool group_stages(RungeKutta *rk) {
  int stages = rk->table.stages;
  const real *a = rk->table.a;
  bool any_implicit = false;
  for (int first = 0, end = 1; first < stages; first = end++) {
    for (int i = first; i < end; i++)
      for (int j = end; j < stages; j++)
        if (a[i * stages + j] != 0)
          end = j + 1;
    bool is_implicit = end > first + 1 || a[first * stages + first] != 0;
    rk->groups[rk->group_count++] = (StageGroup){first, end - first, is_implicit};
    any_implicit |= is_implicit;
  }
  return any_implicit;
}

static bool allocate_arrays(RungeKutta *rk, const ButcherTable *table, Error *error) {
  size_t stages = (size_t)table->stages, dofs = (size_t)rk->state->space->dofs;
  real *a = NULL;
  bool ok =
      memory_check((double)(stages + 1) * (double)dofs * sizeof(real), "this stepper", error) &&
      (a = ARENA_ALLOCATE(&rk->storage, real, stages * (stages + 2), error)) &&
      (rk->start = ARENA_ALLOCATE(&rk->storage, real, dofs, error));
  for (size_t i = 0; ok && i < stages; i++)
    ok = (rk->slopes[i] = ARENA_ALLOCATE(&rk->storage, real, dofs, error));
  if (ok) {
    rk->table.stages = table->stages;
    rk->table.a = memcpy(a, table->a, stages * stages * sizeof(real));
    rk->table.b = memcpy(a + stages * stages, table->b, stages * sizeof(real));
    rk->table.c = memcpy(rk->table.b + stages, table->c, stages * sizeof(real));
  }
  return ok;
}

Stepper *rk_new(const RungeKuttaMethod *method, double *limit, Error *error) {
  if (!check_residual_form(method->rhs, method->state, "rhs", error))
    return NULL;
  RungeKutta *rk = stepper_new(&rk_kind, sizeof *rk, method->start, method->dt, error);
  if (!rk)
    return NULL;
  rk->state = retain(method->state);
  rk->rhs = retain(method->rhs);
  (void)snprintf(rk->stepper.description, sizeof rk->stepper.description, "%.40s, %d unknowns",
                 method->name, rk->state->space->dofs);
  // Ranks would spend longer exchanging a small slope than computing it.
  AssemblyOptions options = {.time = &rk->time, .alone = rk->state->space->dofs < 1 << 15};
  if (allocate_arrays(rk, &method->table, error) &&
      (rk->assembler = assembler_new(rk->rhs, &options, error)) &&
      (rk->mass = mass_new(rk->state->space, error)) &&
      dependence_find(rk->rhs, rk->state, &rk->dependence, error) &&
      (group_stages(rk)
           ? implicit_prepare(rk, &method->newton, error)
           : rk_check_stability(rk, limit, error) && stencil_blocks_prepare(rk, error)))
    return &rk->stepper;
  release(rk);
  return NULL;
}

int64_t rk_factorisations(const Stepper *stepper) {
  const RungeKutta *rk = (const RungeKutta *)stepper;
  return stepper->kind == &rk_kind && rk->implicit ? implicit_factorisations(rk->implicit) : 0;
}
