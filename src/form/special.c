// Entities with a rule of their own: composite, adaptive, or too large for one patch.
#include "form/assembler.h"

#include "base/runtime.h"
#include "space/quadrature.h"

typedef struct {
  const Sink *sink;
  const Kernels *kernels;
  const EntityClass *class;
  Worker *worker;
  unsigned sides;
} Task;

static bool integrate_slice(const Task *task, const Patch *patch, Error *error) {
  Workspace *workspace = &task->worker->workspace;
  Arena arena = {0};
  Stage stage;
  bool ok = keep_going(error) &&
            stage_init(&stage, task->kernels, task->class->variant, &workspace->batch, patch,
                       task->class->rule.degree, 1, &arena, error) &&
            evaluator_reserve(&stage.evaluator, workspace, error) &&
            evaluator_run(&stage.evaluator, workspace, error);
  if (ok)
    task->sink->add(task->sink, &stage, task->worker, task->sides);
  arena_free(&arena);
  return ok;
}

// Halves the longest axis until the patch is small enough.
static bool integrate_patch(const Task *task, Patch patch, Error *error) {
  patch_count_points(&patch);
  if (patch.count <= task->class->most_points)
    return integrate_slice(task, &patch, error);
  AxisRule *rule = &patch.axis[0];
  for (int k = 1; k < shape_dim(patch.shape); k++)
    if (patch.axis[k].count >= rule->count)
      rule = &patch.axis[k];
  int whole = rule->count, half = rule->count = whole / 2;
  if (!integrate_patch(task, patch, error))
    return false;
  *rule = (AxisRule){whole - half, rule->point + half, rule->weight + half,
                     rule->physical ? rule->physical + half : NULL};
  return integrate_patch(task, patch, error);
}

// The coefficients times the patch's weights, [term][point], in the workspace's spare memory.
static const real *weighted_coefficients(const Task *task, const Patch *patch, Arena *arena,
                                         Error *error) {
  Workspace *workspace = &task->worker->workspace;
  const Program *program = task->class->variant->program;
  Evaluator evaluator;
  if (!evaluator_init(&evaluator, program, task->kernels->time, &workspace->batch, patch,
                      task->class->rule.degree, 1, arena, error))
    return NULL;
  evaluator.spare += (size_t)program->output_count * (size_t)patch->count;
  if (!evaluator_reserve(&evaluator, workspace, error) ||
      !evaluator_run(&evaluator, workspace, error))
    return NULL;
  const AxisRule *first = &patch->axis[0];
  for (int start = 0, i = 0; start < patch->count; start += first->count, i++) {
    int dim = shape_dim(patch->shape), rows = dim > 1 ? patch->axis[1].count : 1;
    real across = (dim > 1 ? patch->axis[1].weight[i % rows] : 1) *
                  (dim > 2 ? patch->axis[2].weight[i / rows] : 1);
    for (ptrdiff_t t = 0; t < program->output_count; t++) {
      int step = program->output_varies[t];
      for (int q = 0; q < first->count; q++)
        workspace->spare[t * patch->count + start + q] =
            across * first->weight[q] * workspace->outputs[t][step * (start + q)];
    }
  }
  return workspace->spare;
}

// On a box, a rule's coordinates are measured from 0 if the span holds it, and otherwise from the
// span's start, so that points can come as close to 0 as reals do.
static real span_origin(const Span *span) {
  return (span->from > 0) == (span->to > 0) && span->to != 0 ? span->from : 0;
}

static real span_coordinate(const Span *span, real physical) {
  return (physical - span_origin(span)) / (span->to - span->from);
}

// Turns such coordinates into reference points and physical ones.
static bool place_patch(const Task *task, Patch *patch, Arena *arena, Error *error) {
  const Batch *batch = &task->worker->workspace.batch;
  for (int k = 0; batch->mesh->geometry == GEOMETRY_BOXES && k < shape_dim(patch->shape); k++) {
    AxisRule *rule = &patch->axis[k];
    Span span = batch_span(batch, k);
    real origin = span_origin(&span), start = span_coordinate(&span, span.from);
    real least = real_min(span.from, span.to), most = real_max(span.from, span.to);
    if (!(rule->physical = ARENA_ALLOCATE(arena, real, rule->count, error)))
      return false;
    for (int q = 0; q < rule->count; q++) {
      real physical = origin + (span.to - span.from) * rule->point[q];
      rule->physical[q] = real_max(least, real_min(most, physical));
      rule->point[q] -= start;
    }
  }
  return true;
}

static bool evaluate_grid(void *context, const real *const points[3], const int counts[3],
                          const real **values, Error *error) {
  const Task *task = context;
  Arena arena = {0};
  Patch patch;
  bool ok = keep_going(error) &&
            patch_grid(&patch, batch_shape(&task->worker->workspace.batch), points, counts, &arena,
                       error) &&
            place_patch(task, &patch, &arena, error) &&
            (*values = weighted_coefficients(task, &patch, &arena, error));
  arena_free(&arena);
  return ok;
}

// Approaches the targets from these sides, where a side of 0 leaves the axis alone. Unless the
// integral diverges, a neighbourhood holds less of it as it shrinks.
static bool check_approach(Task *task, const real target[3], const int side[3], Error *error) {
  const Batch *batch = &task->worker->workspace.batch;
  real mass[2] = {0}, at[3] = {0};
  for (int step = 0; step < 2; step++) {
    real volume = 1;
    for (int k = 0; k < shape_dim(batch_shape(batch)); k++) {
      Span span = batch_span(batch, k);
      real length = real_abs(span.to - span.from), distance = REAL_EPSILON * length;
      distance = real_max(distance * REAL_EPSILON, 1024 * REAL_EPSILON * real_abs(target[k]));
      distance = real_min(distance, length / 1024) * (step ? 256 : 1);
      volume *= side[k] ? distance / length : 1;
      at[k] = span_coordinate(&span, side[k] ? target[k] + side[k] * distance
                                             : span.from + REAL(0.382) * (span.to - span.from));
    }
    const real *values = NULL;
    if (!evaluate_grid(task, (const real *[]){at, at + 1, at + 2}, (int[]){1, 1, 1}, &values,
                       error))
      return false;
    for (int t = 0; t < task->class->variant->term_count; t++)
      mass[step] += volume * real_abs(values[t]);
  }
  return !(mass[1] > 0 && mass[0] > REAL(0.95) * mass[1]) ||
         FAIL(error,
              "in cell %d, the integral diverges at a singular coordinate, or converges too "
              "slowly to compute",
              batch->cell[0][0] + 1);
}

// Tries each way of approaching the singular coordinates along this axis and the later ones.
static bool check_integrable(Task *task, int axis, real target[3], int side[3], Error *error) {
  const Batch *batch = &task->worker->workspace.batch;
  if (axis == shape_dim(batch_shape(batch)))
    return !(side[0] || side[1] || side[2]) || check_approach(task, target, side, error);
  Span span = batch_span(batch, axis);
  const Coordinates *singular = &task->class->kernel->measure->singular[span.axis];
  side[axis] = 0;
  bool ok = check_integrable(task, axis + 1, target, side, error);
  for (int i = 0; ok && i < 2 * singular->count; i++) {
    target[axis] = singular->values[i / 2];
    side[axis] = i % 2 ? 1 : -1;
    real beside = target[axis] + side[axis] * real_abs(span.to - span.from) / (1 << 30);
    if ((beside > span.from) != (beside > span.to))
      ok = check_integrable(task, axis + 1, target, side, error);
  }
  return ok;
}

static bool integrate_composite(Task *task, Arena *arena, Error *error) {
  const Batch *batch = &task->worker->workspace.batch;
  const Measure *measure = task->class->kernel->measure;
  Shape shape = batch_shape(batch);
  int points = task->class->rule.points;
  bool on_boxes = batch->mesh->geometry == GEOMETRY_BOXES;
  Patch patch;
  bool ok = patch_gauss(&patch, shape, points, NULL, NULL, arena, error) &&
            (!on_boxes || check_integrable(task, 0, (real[3]){0}, (int[3]){0}, error));
  for (int k = 0; ok && on_boxes && k < shape_dim(shape); k++) {
    Span span = batch_span(batch, k);
    ok = span_rule(&span, measure, points, shape_dim(shape), &patch.axis[k], arena, error);
  }
  return ok && integrate_patch(task, patch, error);
}

// The pieces that cuts and singular give are where the subdivision starts.
static bool first_boxes(const Task *task, Arena *arena, Error *error) {
  const Batch *batch = &task->worker->workspace.batch;
  Subdivision *subdivision = &task->worker->subdivision;
  real unit[2] = {0, 1}, *ends[3] = {unit, unit, unit};
  size_t pieces[3] = {1, 1, 1};
  for (int k = 0; batch->mesh->geometry == GEOMETRY_BOXES && k < shape_dim(batch_shape(batch));
       k++) {
    Span span = batch_span(batch, k);
    pieces[k] = (size_t)span_pieces(&span, task->class->kernel->measure, real_sqrt(REAL_EPSILON),
                                    &ends[k], arena, error);
    if (!pieces[k])
      return false;
    for (size_t i = 0; i <= pieces[k]; i++)
      ends[k][i] = span_coordinate(&span, ends[k][i]);
  }
  subdivision->count = pieces[0] * pieces[1] * pieces[2];
  if (!reserve(&subdivision->boxes, &subdivision->capacity, subdivision->count, sizeof(Box), error))
    return false;
  for (size_t b = 0; b < subdivision->count; b++) {
    Box *box = &subdivision->boxes[b];
    box->line_weight = 0;
    for (size_t k = 0, rest = b; k < 3; rest /= pieces[k++]) {
      box->lower[k] = ends[k][rest % pieces[k]];
      box->upper[k] = ends[k][rest % pieces[k] + 1];
    }
  }
  return true;
}

// The Gauss points per axis by which the coefficients are judged.
static int judging_points(const EntityClass *class, int dim) {
  int least =
      int_max(dim == 3 ? 7 : 10, (int)(-0.7 * log10((double)class->kernel->measure->tolerance)));
  return int_max(
      least, int_min(class->rule.points - class->rule.argument / 2, class->rule.degree + least));
}

// A rule that resolves the coefficients needs a further half of the bases' degree.
static bool integrate_adaptive(Task *task, Arena *arena, Error *error) {
  Worker *worker = task->worker;
  const Kernel *kernel = task->class->kernel;
  Shape shape = batch_shape(&worker->workspace.batch);
  AdaptiveProblem problem = {.dim = shape_dim(shape),
                             .functions = task->class->variant->term_count,
                             .points = judging_points(task->class, shape_dim(shape)),
                             .tolerance = kernel->measure->tolerance,
                             .floor = kernel->floor,
                             .evaluate = evaluate_grid,
                             .context = task};
  Subdivision *subdivision = &worker->subdivision;
  Error cause;
  if (!first_boxes(task, arena, error))
    return false;
  if (!adaptive_subdivide(&problem, subdivision, &cause))
    return keep_going(error) &&
           FAIL(error, "in cell %d, %s", worker->workspace.batch.cell[0][0] + 1, cause.message);
  worker->excess += subdivision->error;
  worker->allowance += problem.tolerance * real_max(subdivision->magnitude, problem.floor);
  int points =
      int_min(problem.points + (task->class->rule.argument + 1) / 2, QUADRATURE_MAX_POINTS);
  bool ok = true;
  for (size_t b = 0; ok && b < subdivision->count; b++) {
    const Box *box = &subdivision->boxes[b];
    Patch patch;
    arena_free(arena);
    ok = patch_gauss(&patch, shape, points, box->lower, box->upper, arena, error);
    if (ok && box->line_weight != 0)
      patch_keep_line(&patch, box->lower[1], box->line_weight);
    ok = ok && place_patch(task, &patch, arena, error) && integrate_patch(task, patch, error);
  }
  return ok;
}

bool integrate_special(const Sink *sink, const EntityClass *class, Worker *worker, unsigned sides,
                       Error *error) {
  Task task = {sink, &sink->assembler->kernels, class, worker, sides};
  Arena arena = {0};
  bool ok = class->kernel->measure->tolerance > 0 ? integrate_adaptive(&task, &arena, error)
                                                  : integrate_composite(&task, &arena, error);
  arena_free(&arena);
  return ok;
}

static bool add_magnitude(const Task *task, real *sum, Error *error) {
  Arena arena = {0};
  Patch patch;
  const real *values = NULL;
  if (patch_gauss(&patch, batch_shape(&task->worker->workspace.batch), 4, NULL, NULL, &arena,
                  error))
    values = weighted_coefficients(task, &patch, &arena, error);
  for (int i = 0; values && i < patch.count * task->class->variant->term_count; i++)
    *sum += real_is_finite(values[i]) ? real_abs(values[i]) : 0;
  arena_free(&arena);
  return values;
}

// The sum over a sample of the entities, divided by the number of all of them.
static bool measure_floor(Assembler *assembler, Kernel *kernel, Error *error) {
  enum { SAMPLE = 1024 };
  const Plan *plan = &assembler->plan;
  Task task = {.kernels = &assembler->kernels, .worker = assembler->workers};
  int stride = plan->cell_count / SAMPLE + 1;
  long seen = 0;
  real sum = 0;
  for (const Chunk *chunk = plan->chunks; chunk - plan->chunks < plan->chunk_count; chunk++)
    for (const Run *run = chunk->runs; run - chunk->runs < chunk->run_count; run++) {
      task.class = &plan->classes[run->class];
      for (int i = 0; run->special && task.class->kernel == kernel && i < run->count; i++) {
        if (seen++ % stride)
          continue;
        batch_load(&task.worker->workspace.batch, assembler->mesh, kernel->place, run->entities + i,
                   1);
        if (!add_magnitude(&task, &sum, error))
          return false;
      }
    }
  kernel->floor = seen ? sum / (real)seen : 0;
  return true;
}

bool measure_floors(Assembler *assembler, Error *error) {
  for (int k = 0; k < assembler->kernels.count; k++) {
    Kernel *kernel = &assembler->kernels.kernels[k];
    if (kernel->measure->tolerance > 0 && !measure_floor(assembler, kernel, error))
      return false;
  }
  return true;
}
