#include "form/sample.h"

#include "base/runtime.h"
#include "form/evaluator.h"
#include "form/pullback.h"
#include "mesh/reference.h"

#include <stdio.h>
#include <string.h>

struct Sampler {
  const Expr *expr;
  const Mesh *mesh; // NULL for a formula of the coordinates alone
  Lowered shape;
  Program *program;
  Workspace workspace;
};

void sampler_free(Sampler *sampler) {
  if (!sampler)
    return;
  if (sampler->program)
    program_free(sampler->program);
  deallocate(sampler->shape.entries);
  workspace_free(&sampler->workspace);
  release(sampler->expr);
  release(sampler->mesh);
  deallocate(sampler);
}

static Sampler *compile(const Expr *expr, const Mesh *mesh, const Lowering *lowering, int face,
                        Error *error) {
  const ExprFacts *facts = expr_facts(expr);
  if (facts->trial_space || facts->test_space)
    return FAIL_NULL(error, "a trial or test function has no values: use a Field in its place");
  if (facts->mesh && facts->mesh != (const Object *)mesh)
    return FAIL_NULL(error, "the expression lives on another mesh than the one given: carry a "
                            "Field over with uh:on(mesh)");
  Sampler *sampler = ALLOCATE(Sampler, 1, error);
  if (!sampler)
    return NULL;
  sampler->expr = retain(expr);
  sampler->mesh = retain(mesh);
  Graph graph = {0};
  Lowered *shape = &sampler->shape;
  bool serial = false;
  bool ok = graph_init(&graph, error) && expr_lower(expr, lowering, &graph, shape, error);
  if (ok && mesh)
    pull_back(&graph, &(Setting){mesh, lowering->place, face}, shape->entries, shape->count);
  ok = ok && graph_ok(&graph, error) &&
       (sampler->program =
            program_compile(&graph, shape->entries, shape->count, terminal_varies, NULL, error)) &&
       program_prepare(sampler->program, mesh, NULL, &serial, error);
  graph_free(&graph);
  if (ok)
    return sampler;
  sampler_free(sampler);
  return NULL;
}

Sampler *sampler_new(const Expr *expr, const Mesh *mesh, Error *error) {
  Lowering lowering = {.dim = mesh->dim, .place = PLACE_CELL, .where = "at a point"};
  lowering.bare_is_inside = lowering.one_sided = true;
  return compile(expr, mesh, &lowering, 0, error);
}

const Lowered *sampler_shape(const Sampler *sampler) {
  return &sampler->shape;
}

int sampler_degree(const Sampler *sampler) {
  int degree = 0;
  for (int i = 0; i < sampler->program->input_count; i++) {
    Terminal input = sampler->program->inputs[i];
    if (input.kind != TERMINAL_FIELD && input.kind != TERMINAL_FOREIGN_FIELD)
      continue;
    const Space *space = ((const Field *)input.source)->space;
    for (int f = 0; f < space->factor_count; f++)
      degree = int_max(degree, space->factors[f].degree);
  }
  return degree;
}

static bool same_degrees(const Program *program, int a, int b) {
  for (int i = 0; i < program->input_count; i++) {
    if (program->inputs[i].kind != TERMINAL_FIELD)
      continue;
    const Space *space = terminal_space(program->inputs[i]);
    for (int f = 0; f < space->factor_count; f++)
      if (space->factors[f].degrees && space->factors[f].degrees[a] != space->factors[f].degrees[b])
        return false;
  }
  return true;
}

// An evaluator for cells with the degrees of `example`.
typedef struct Prepared {
  int example;
  Evaluator evaluator;
  struct Prepared *next;
} Prepared;

static const Evaluator *find_evaluator(Sampler *sampler, Prepared **list, const Patch *patch,
                                       int lanes, Arena *arena, Error *error) {
  const Batch *batch = &sampler->workspace.batch;
  for (const Prepared *known = *list; known; known = known->next)
    if (same_degrees(sampler->program, known->example, batch->entity[0]))
      return &known->evaluator;
  Prepared *fresh = ARENA_ALLOCATE(arena, Prepared, 1, error);
  if (!fresh ||
      !evaluator_init(&fresh->evaluator, sampler->program, NULL, batch, patch,
                      sampler_degree(sampler), lanes, arena, error) ||
      !evaluator_reserve(&fresh->evaluator, &sampler->workspace, error))
    return NULL;
  fresh->example = batch->entity[0];
  fresh->next = *list;
  *list = fresh;
  return &fresh->evaluator;
}

// `stride` is the distance between the values of two cells.
static bool sample_patch(Sampler *sampler, const int *cells, int cell_count, const Patch *patch,
                         size_t stride, real *values, Error *error) {
  const Program *program = sampler->program;
  Workspace *workspace = &sampler->workspace;
  Arena arena = {0};
  Prepared *list = NULL;
  int lanes = cell_count == 1 ? 1 : batch_capacity(patch->count);
  bool ok = true;
  for (int first = 0, count = 0; ok && first < cell_count; first += count) {
    for (count = 1; count < lanes && first + count < cell_count &&
                    same_degrees(program, cells[first], cells[first + count]);)
      count++;
    batch_load(&workspace->batch, sampler->mesh, PLACE_CELL, cells + first, count);
    const Evaluator *evaluator = find_evaluator(sampler, &list, patch, lanes, &arena, error);
    ok = evaluator && keep_going(error) && evaluator_run(evaluator, workspace, error);
    for (int e = 0; ok && e < program->output_count; e++) {
      ptrdiff_t step = program->output_varies[e] ? workspace->batch.lanes : 0;
      for (int lane = 0; lane < count; lane++) {
        real *out = values + (size_t)(first + lane) * stride + e;
        for (ptrdiff_t q = 0; q < patch->count; q++)
          out[q * program->output_count] = workspace->outputs[e][q * step + lane];
      }
    }
  }
  arena_free(&arena);
  return ok;
}

bool sample_cells(Sampler *sampler, const int *cells, int cell_count, const real *points,
                  int point_count, real *values, Error *error) {
  enum { SLICE = 1024 };
  size_t entries = (size_t)sampler->shape.count;
  for (int first = 0; cell_count > 0 && first < point_count; first += SLICE) {
    Patch patch = {.shape = mesh_shape(sampler->mesh, cells[0]),
                   .count = int_min(SLICE, point_count - first),
                   .listed = points + 3 * (size_t)first};
    if (!sample_patch(sampler, cells, cell_count, &patch, (size_t)point_count * entries,
                      values + (size_t)first * entries, error))
      return false;
  }
  return true;
}

static bool is_scalar(const Sampler *sampler, Error *error) {
  return sampler && (sampler->shape.count == 1 ||
                     FAIL(error, "the expression must be a scalar, but it has %d entries",
                          sampler->shape.count));
}

static bool sample_facet(Sampler *sampler, int facet, real *value, Error *error) {
  Workspace *workspace = &sampler->workspace;
  batch_load(&workspace->batch, sampler->mesh, PLACE_BOUNDARY_FACET, &facet, 1);
  real centre[3];
  Patch patch = {.shape = batch_shape(&workspace->batch), .count = 1, .listed = centre};
  shape_centre(patch.shape, centre);
  Arena arena = {0};
  Prepared *list = NULL;
  const Evaluator *evaluator = find_evaluator(sampler, &list, &patch, 1, &arena, error);
  bool ok = evaluator && keep_going(error) && evaluator_run(evaluator, workspace, error);
  if (ok)
    *value = workspace->outputs[0][0];
  arena_free(&arena);
  return ok;
}

// The face of the inside cell fixes a box's normal, so each has a program of its own.
static bool sample_facet_centres(const Expr *expr, const Mesh *mesh, int face, const int *facets,
                                 int count, real *values, Error *error) {
  Lowering lowering = {.dim = mesh->dim,
                       .place = PLACE_BOUNDARY_FACET,
                       .bare_is_inside = true,
                       .where = "on the boundary"};
  Sampler *sampler = compile(expr, mesh, &lowering, face, error);
  bool ok = is_scalar(sampler, error);
  for (int i = 0; ok && i < count; i++)
    if (mesh->embeddings[mesh->facets[facets[i]].embedding[0]].face == face)
      ok = sample_facet(sampler, facets[i], values + i, error);
  sampler_free(sampler);
  return ok;
}

bool sample_centres(const Expr *expr, const Mesh *mesh, Place place, const int *entities, int count,
                    real *values, Error *error) {

  bool ok = true;
  if (place != PLACE_CELL) {
    for (int face = 0; ok && face < 2 * mesh->dim; face++)
      ok = sample_facet_centres(expr, mesh, face, entities, count, values, error);
    return ok;
  }
  Lowering lowering = {
      .dim = mesh->dim, .place = PLACE_CELL, .bare_is_inside = true, .where = "in a cell"};
  Sampler *sampler = compile(expr, mesh, &lowering, 0, error);
  ok = is_scalar(sampler, error);
  for (int first = 0, end = 0; ok && first < count; first = end) {
    Shape shape = mesh_shape(mesh, entities[first]);
    while (end < count && mesh_shape(mesh, entities[end]) == shape)
      end++;
    real centre[3];
    shape_centre(shape, centre);
    ok = sample_cells(sampler, entities + first, end - first, centre, 1, values + first, error);
  }
  sampler_free(sampler);
  return ok;
}

bool sample_grid(Sampler *sampler, const int *cells, int cell_count, const Patch *grid,
                 real *values, Error *error) {
  int last = shape_dim(grid->shape) - 1, layer = grid->count / grid->axis[last].count;
  int layers = int_max(1, (shape_is_simplex(grid->shape) ? 1024 : PATCH_MAX_POINTS / 4) / layer);
  size_t entries = (size_t)sampler->shape.count;
  for (int first = 0; cell_count > 0 && first < grid->axis[last].count; first += layers) {
    Patch patch = *grid;
    patch.axis[last].count = int_min(layers, grid->axis[last].count - first);
    patch.axis[last].point += first;
    patch_count_points(&patch);
    if (!sample_patch(sampler, cells, cell_count, &patch, (size_t)grid->count * entries,
                      values + (size_t)first * (size_t)layer * entries, error))
      return false;
  }
  return true;
}

static bool sample_located(Sampler *sampler, const real *points, int count, real *values,
                           Error *error) {
  const Mesh *mesh = sampler->mesh;
  if (!mesh_prepare_locate(mesh, error))
    return false;
  for (int i = 0, cell = NO_CELL; i < count; i++, points += 3, values += sampler->shape.count) {
    real xi[3] = {0};
    cell = mesh_locate(mesh, points, cell, xi);
    if (cell == NO_CELL) {
      char place[96];
      for (int k = 0, length = 0; k < mesh->dim; k++)
        length += snprintf(place + length, 32, "%s%.15g", k ? ", " : "", (double)points[k]);
      return FAIL(error, "the point (%s) lies outside the mesh", place);
    }
    if (!sample_cells(sampler, &cell, 1, xi, 1, values, error))
      return false;
  }
  return true;
}

static bool load_formula_input(Terminal input, int dim, const real *points, int count, real *values,
                               Error *error) {
  const Callback *callback = (const Callback *)input.source;
  if (input.kind == TERMINAL_CALLBACK)
    return callback->evaluate(callback, dim, count, points, values, error);
  if (input.kind == TERMINAL_PARAMETER)
    *values = ((const Parameter *)input.source)->value;
  for (ptrdiff_t q = 0; input.kind == TERMINAL_COORDINATE && q < count; q++)
    values[q] = points[3 * q + input.index];
  return true;
}

static bool sample_formula(const Program *program, int dim, const real *points, int count,
                           real *values, Error *error) {
  int slice = simd_padded(int_min(count, 512));
  size_t arrays = (size_t)program->input_count + (size_t)program->output_count;
  real *memory = ALLOCATE(real, arrays * (size_t)slice + program->scratch_size, error);
  real **array = memory ? ALLOCATE(real *, arrays, error) : NULL;
  for (size_t a = 0; array && a < arrays; a++)
    array[a] = memory + a * (size_t)slice;
  bool ok = array;
  for (int first = 0; ok && first < count; first += slice) {
    int length = int_min(slice, count - first);
    ok = keep_going(error);
    for (int i = 0; ok && i < program->input_count; i++)
      ok = load_formula_input(program->inputs[i], dim, points + 3 * (size_t)first, length, array[i],
                              error);
    real **outputs = array + program->input_count;
    if (ok)
      program_run(program, (const real *const *)array, outputs, 1, length,
                  memory + arrays * (size_t)slice);
    for (int q = 0; ok && q < length; q++)
      for (int e = 0; e < program->output_count; e++)
        *values++ = outputs[e][program->output_varies[e] ? q : 0];
  }
  deallocate(memory);
  deallocate(array);
  return ok;
}

bool sample_points(const Expr *expr, int dim, const real *points, int count, Lowered *shape,
                   real **values, Error *error) {
  const Mesh *mesh = (const Mesh *)expr_facts(expr)->mesh;
  *values = NULL;
  if (mesh && mesh->dim != dim)
    return FAIL(error, "a point of a %dD mesh has %d coordinate%s, not %d", mesh->dim, mesh->dim,
                mesh->dim == 1 ? "" : "s", dim);
  Lowering lowering = {
      .dim = dim, .place = PLACE_CELL, .bare_is_inside = true, .where = "at a point"};
  Sampler *sampler = compile(expr, mesh, &lowering, 0, error);
  if (!sampler)
    return false;
  *shape = sampler->shape;
  shape->entries = NULL;
  *values = ALLOCATE(real, (size_t)count * (size_t)shape->count, error);
  bool ok =
      *values && (mesh ? sample_located(sampler, points, count, *values, error)
                       : sample_formula(sampler->program, dim, points, count, *values, error));
  sampler_free(sampler);
  if (!ok) {
    deallocate(*values);
    *values = NULL;
  }
  return ok;
}
