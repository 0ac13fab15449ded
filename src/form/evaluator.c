#include "form/evaluator.h"

#include "form/pullback.h"
#include "space/probe.h"

#include <string.h>

void workspace_free(Workspace *workspace) {
  deallocate(workspace->values);
  deallocate(workspace->arrays);
}

static const MeshPart *region_of(const Mesh *mesh, Terminal terminal, Error *error) {
  return mesh_part(mesh, ((const RegionName *)terminal.source)->name, false, error);
}

bool program_prepare(const Program *program, const Mesh *mesh, const real *time, bool *serial,
                     Error *error) {
  for (int i = 0; i < program->input_count; i++) {
    Terminal input = program->inputs[i];
    *serial |= input.kind == TERMINAL_CALLBACK;
    if (input.kind == TERMINAL_TIME && !time)
      return FAIL(error, "t has a value only inside a stepper: elsewhere fix it first, as in "
                         "exact:replace(t, 0.5)");
    if (input.kind == TERMINAL_STENCIL)
      return FAIL(error, "a stencil's values exist only inside its stepper");
    if (!mesh && input.kind != TERMINAL_COORDINATE && input.kind != TERMINAL_PARAMETER &&
        input.kind != TERMINAL_CALLBACK)
      return FAIL(error, "a cell's size or region has no value without a mesh: project the "
                         "expression onto a space first");
    if (input.kind == TERMINAL_REGION && !region_of(mesh, input, error))
      return false;
    if (input.kind == TERMINAL_FOREIGN_FIELD &&
        !mesh_prepare_locate(((const Field *)input.source)->space->mesh, error))
      return false;
  }
  return true;
}

const Tabulation *evaluator_tabulation(Evaluator *evaluator, const TabulationKey *key,
                                       Error *error) {
  for (const Tabulation *t = evaluator->tabulations; t; t = t->next)
    if (t->key.basis.shape == key->basis.shape && t->key.basis.family == key->basis.family &&
        t->key.basis.degree == key->basis.degree && t->key.embedding == key->embedding &&
        t->key.weighted == key->weighted && !memcmp(t->key.derivative, key->derivative, 3))
      return t;
  Tabulation *t =
      tabulation_new(key, &evaluator->patch, evaluator->factored, evaluator->arena, error);
  if (t) {
    t->next = evaluator->tabulations;
    evaluator->tabulations = t;
    size_t need = (t->work + (size_t)t->mode_count) * (size_t)evaluator->lanes;
    evaluator->spare = need > evaluator->spare ? need : evaluator->spare;
  }
  return t;
}

// A derivative of each corner's shape function.
static void corner_weights(Shape shape, const uint8_t derivative[3], const real xi[3],
                           real weights[8]) {
  int order = derivative[0] + derivative[1] + derivative[2];
  if (shape_is_simplex(shape)) {
    real rest = 1 - xi[0] - xi[1] - xi[2];
    weights[0] = order ? -(order == 1) : real_abs(rest) < 4 * REAL_EPSILON ? 0 : rest;
    for (int k = 0; k < 3; k++)
      weights[k + 1] = !order ? xi[k] : order == 1 ? derivative[k] : 0;
    return;
  }
  weights[0] = 1;
  for (int k = 0; k < shape_dim(shape); k++)
    for (int c = 0; c < 1 << k; c++) {
      weights[c + (1 << k)] = weights[c] * (derivative[k] ? 1 : xi[k]);
      weights[c] *= derivative[k] ? -1 : 1 - xi[k];
    }
}

// A box needs only its two ends along the axis. Starting from the nearest corner puts the points of
// a side that is parallel to the axes exactly on it.
static const Blend *make_blends(Evaluator *evaluator, const Batch *like, int side, int axis,
                                const uint8_t derivative[3], Error *error) {
  const Patch *patch = &evaluator->patch;
  bool box = like->mesh->geometry == GEOMETRY_BOXES;
  Shape shape = box ? SHAPE_INTERVAL : mesh_shape(like->mesh, like->cell[side][0]);
  real *points = allocate_uninitialised(3 * (size_t)patch->count + 2, sizeof(real), error);
  Blend *blends = points ? ARENA_ALLOCATE(evaluator->arena, Blend, patch->count, error) : NULL;
  if (blends)
    patch_list(patch, like->embedding[side], points, NULL);
  for (int q = 0, corners = shape_corners(shape); blends && q < patch->count; q++) {
    real *weights = blends[q].weight;
    corner_weights(shape, derivative, points + 3 * (ptrdiff_t)q + (box ? axis : 0), weights);
    int base = 0;
    for (int c = 1; c < corners; c++)
      base = weights[c] > weights[base] ? c : base;
    blends[q].base = base;
  }
  deallocate(points);
  return blends;
}

// The axis of the patch that lists this coordinate's values, or -1.
static int listing_axis(const Patch *patch, const Batch *batch, int axis) {
  for (int k = 0; k < shape_dim(patch->shape); k++)
    if (patch->axis[k].physical && batch_span(batch, k).axis == axis)
      return k;
  return -1;
}

static bool prepare_coordinate(Evaluator *evaluator, const Batch *like, int side, int axis,
                               Error *error) {
  if (listing_axis(&evaluator->patch, like, axis) >= 0)
    return true;
  const Blend **place = evaluator->place[side];
  for (int k = 0; k < 3 && !place[axis] && like->mesh->geometry != GEOMETRY_BOXES; k++)
    place[axis] = place[k];
  if (!place[axis])
    place[axis] = make_blends(evaluator, like, side, axis, (uint8_t[3]){0}, error);
  return place[axis];
}

static bool prepare_source(Evaluator *evaluator, const Batch *like, Terminal input, Source *source,
                           Error *error) {
  const Mesh *mesh = like->mesh;
  switch (input.kind) {
  case TERMINAL_FIELD: {
    TabulationKey key = {.embedding = like->embedding[input.side]};
    key.basis = space_tabulated_basis(terminal_space(input), input.index, like->cell[input.side][0],
                                      &source->start);
    source->combined =
        space_is_combined(terminal_space(input), input.index, like->cell[input.side][0]);
    memcpy(key.derivative, input.derivative, 3);
    return !terminal_varies(input, NULL) ||
           (source->tabulation = evaluator_tabulation(evaluator, &key, error));
  }
  case TERMINAL_COORDINATE:
    return prepare_coordinate(evaluator, like, input.side, input.index, error);
  case TERMINAL_MAP:
    source->blends = make_blends(evaluator, like, input.side, 0, input.derivative, error);
    return source->blends;
  case TERMINAL_FOREIGN_FIELD:
  case TERMINAL_CALLBACK: {
    size_t need = 7 * (size_t)simd_padded(evaluator->patch.count * evaluator->lanes);
    evaluator->spare = need > evaluator->spare ? need : evaluator->spare;
    for (int k = 0; k < mesh->dim; k++)
      if (!prepare_coordinate(evaluator, like, input.side, k, error))
        return false;
    return true;
  }
  case TERMINAL_REGION:
    source->part = region_of(mesh, input, error);
    return source->part;
  default:
    return true;
  }
}

static bool share_coefficients(Terminal a, Terminal b) {
  return a.kind == TERMINAL_FIELD && b.kind == TERMINAL_FIELD && a.source == b.source &&
         a.index == b.index && a.side == b.side && a.shift == b.shift;
}

static void order_inputs(const Program *program, int *order) {
  for (int i = 0; i < program->input_count; i++) {
    int place = i;
    for (int earlier = i; program->inputs[i].kind == TERMINAL_FIELD && earlier > 0; earlier--)
      if (share_coefficients(program->inputs[order[earlier - 1]], program->inputs[i])) {
        place = earlier;
        break;
      }
    memmove(order + place + 1, order + place, (size_t)(i - place) * sizeof *order);
    order[place] = i;
  }
}

bool evaluator_init(Evaluator *evaluator, const Program *program, const real *time,
                    const Batch *like, const Patch *patch, int degree, int lanes, Arena *arena,
                    Error *error) {
  *evaluator = (Evaluator){
      .program = program, .time = time, .patch = *patch, .lanes = lanes, .arena = arena};
  int dim = like->mesh->dim;
  evaluator->factored = !patch->listed && dim > 1 && (degree > 3 - dim || lanes == 1) &&
                        !shape_is_simplex(mesh_shape(like->mesh, like->cell[0][0])) &&
                        !(like->embedding[1] && shape_is_simplex(like->embedding[1]->shape));
  evaluator->sources = ARENA_ALLOCATE(arena, Source, program->input_count, error);
  evaluator->order = ARENA_ALLOCATE(arena, int, program->input_count, error);
  if (!evaluator->sources || !evaluator->order)
    return false;
  order_inputs(program, evaluator->order);
  for (int i = 0; i < program->input_count; i++)
    if (!prepare_source(evaluator, like, program->inputs[i], &evaluator->sources[i], error))
      return false;
  return true;
}

bool evaluator_reserve(const Evaluator *evaluator, Workspace *workspace, Error *error) {
  const Program *program = evaluator->program;
  size_t varying = (size_t)simd_padded(evaluator->patch.count * evaluator->lanes);
  size_t need = program->scratch_size + (size_t)program->output_count * varying + evaluator->spare;
  for (int i = 0; i < program->input_count; i++)
    need += program->input_varies[i] ? varying : PROGRAM_MAX_LANES;
  return reserve(&workspace->values, &workspace->value_capacity, need + SIMD_PADDING, sizeof(real),
                 error) &&
         reserve(&workspace->arrays, &workspace->array_capacity,
                 (size_t)program->input_count + (size_t)program->output_count + 1, sizeof(real *),
                 error);
}

void spread_uniform(real *values, int points, int lanes) {
  for (ptrdiff_t q = 1; q < points; q++)
    memcpy(values + q * lanes, values, (size_t)lanes * sizeof *values);
}

static void blend_corners(const Batch *batch, const Blend *blends, int points, int side, int axis,
                          bool with_base, real *values) {
  const Mesh *mesh = batch->mesh;
  bool box = mesh->geometry == GEOMETRY_BOXES;
  int count = box ? 2 : shape_corners(mesh_shape(mesh, batch->cell[side][0]));
  real corners[8 * PROGRAM_MAX_LANES];
  for (int c = 0; c < count; c++)
    for (int lane = 0; lane < batch->lanes; lane++)
      corners[c * batch->lanes + lane] =
          mesh_corner(mesh, batch->cell[side][lane], box ? c << axis : c)[axis];
  SIMD_CHOOSE(lanes_blend)(blends, points, corners, count, with_base, batch->lanes, values);
}

static void load_coordinate(const Evaluator *evaluator, const Batch *batch, int side, int axis,
                            real *values) {
  const Patch *patch = &evaluator->patch;
  int listing = listing_axis(patch, batch, axis), stride = 1;
  if (listing < 0) {
    blend_corners(batch, evaluator->place[side][axis], patch->count, side, axis, true, values);
    return;
  }
  for (int k = 0; k < listing; k++)
    stride *= patch->axis[k].count;
  for (const real *end = values + patch->count; values < end;)
    for (int q = 0; q < patch->axis[listing].count; q++)
      for (int i = 0; i < stride; i++)
        *values++ = patch->axis[listing].physical[q];
}

// A callback, or a Field of another mesh. That is found a little towards the centre of our cell, so
// that it has its one-sided value on a facet.
static bool load_by_place(const Evaluator *evaluator, Workspace *workspace, Terminal input,
                          real *values, Error *error) {
  Batch *batch = &workspace->batch;
  size_t lanes = (size_t)batch->lanes, points = (size_t)evaluator->patch.count;
  size_t count = points * (size_t)batch->count;
  real *places = workspace->spare, *anchors = places + 3 * count, *found = anchors + 3 * count;
  memset(places, 0, 6 * count * sizeof *places);
  real pull[PROGRAM_MAX_LANES]; // well past the roundings within which a point is on a facet
  batch_geometry(batch, (Terminal){.kind = TERMINAL_NUDGE, .side = input.side}, pull);
  for (int lane = 0; lane < batch->count; lane++)
    pull[lane] = real_min(REAL(0.5), real_max(REAL(1e-10), 16 * pull[lane]));
  for (int k = 0; k < batch->mesh->dim; k++) {
    real centre[PROGRAM_MAX_LANES];
    batch_geometry(batch, (Terminal){.kind = TERMINAL_CENTRE, .index = k, .side = input.side},
                   centre);
    load_coordinate(evaluator, batch, input.side, k, values);
    for (size_t i = 0; i < count; i++) {
      real x = places[3 * i + (size_t)k] = values[i % points * lanes + i / points];
      anchors[3 * i + (size_t)k] = x + pull[i / points] * (centre[i / points] - x);
    }
  }
  const Callback *callback = (const Callback *)input.source;
  if (!(input.kind == TERMINAL_CALLBACK
            ? callback->evaluate(callback, batch->mesh->dim, (int)count, places, found, error)
            : field_probe((const Field *)input.source, input.index, input.derivative, (int)count,
                          places, anchors, found, error)))
    return false;
  for (size_t lane = 0; lane < lanes; lane++)
    for (size_t q = 0; q < points; q++)
      values[q * lanes + lane] = found[(size_t)int_min((int)lane, batch->count - 1) * points + q];
  return true;
}

// In place of gathering, where each cell has its own combinations of the tabulated functions.
static void expand_coefficients(const Batch *batch, Terminal input, const Tabulation *t,
                                const real *const *from, real *modes) {
  for (int lane = 0; lane < batch->lanes; lane++) {
    Combinations c =
        space_combinations(terminal_space(input), input.index, batch->cell[input.side][lane]);
    for (int k = 0; k < t->size; k++)
      modes[t->position[k] * batch->lanes + lane] =
          combined_entry(c, from[lane], input.shift == FIELD_REST, k);
  }
}

static void load_field(Workspace *workspace, Terminal input, const Source *source, bool gathered,
                       real *values) {
  const Batch *batch = &workspace->batch;
  const Field *field = (const Field *)input.source;
  const Tabulation *t = source->tabulation;
  const real *from[PROGRAM_MAX_LANES];
  for (int lane = 0; lane < batch->lanes; lane++)
    from[lane] =
        field->values + field->space->offset[batch->cell[input.side][lane]] + source->start;
  if (!t) {
    for (int lane = 0; lane < batch->lanes; lane++)
      values[lane] = *from[lane];
    return;
  }
  real *modes = workspace->spare;
  size_t size = (size_t)t->mode_count * (size_t)batch->lanes;
  if (!gathered && t->size < t->mode_count)
    memset(modes, 0, size * sizeof *modes);
  if (!gathered && source->combined)
    expand_coefficients(batch, input, t, from, modes);
  else if (!gathered)
    SIMD_CHOOSE(lanes_gather)(from, t->size, t->position, batch->lanes, modes);
  if (input.shift == FIELD_REST && !source->combined)
    memset(modes, 0, (size_t)batch->lanes * sizeof *modes);
  tabulation_evaluate(t, modes, values, batch->lanes, modes + size);
}

static bool part_holds(const MeshPart *part, int member) {
  int low = 0, high = part->count;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (part->members[middle] < member)
      low = middle + 1;
    else
      high = middle;
  }
  return low < part->count && part->members[low] == member;
}

static bool load_input(const Evaluator *evaluator, Workspace *workspace, int rank, Error *error) {
  const Terminal *inputs = evaluator->program->inputs;
  int index = evaluator->order[rank];
  Terminal input = inputs[index];
  const Source *source = &evaluator->sources[index];
  Batch *batch = &workspace->batch;
  real *values = workspace->arrays[index];
  switch (input.kind) {
  case TERMINAL_FIELD:
    load_field(workspace, input, source,
               rank > 0 && share_coefficients(inputs[evaluator->order[rank - 1]], input), values);
    return true;
  case TERMINAL_COORDINATE:
    load_coordinate(evaluator, batch, input.side, input.index, values);
    return true;
  case TERMINAL_MAP:
    blend_corners(batch, source->blends, evaluator->patch.count, input.side, input.index, false,
                  values);
    return true;
  case TERMINAL_FOREIGN_FIELD:
  case TERMINAL_CALLBACK:
    return load_by_place(evaluator, workspace, input, values, error);
  case TERMINAL_TIME:
  case TERMINAL_PARAMETER:
    for (int lane = 0; lane < batch->lanes; lane++)
      values[lane] =
          input.kind == TERMINAL_TIME ? *evaluator->time : ((const Parameter *)input.source)->value;
    return true;
  case TERMINAL_REGION:
    for (int lane = 0; lane < batch->lanes; lane++)
      values[lane] = part_holds(source->part, batch->cell[input.side][lane]);
    return true;
  default:
    batch_geometry(batch, input, values);
    return true;
  }
}

bool evaluator_run(const Evaluator *evaluator, Workspace *workspace, Error *error) {
  const Program *program = evaluator->program;
  int lanes = workspace->batch.lanes, points = evaluator->patch.count;
  real *next = workspace->values;
  for (int i = 0; i < program->input_count + program->output_count; i++) {
    workspace->arrays[i] = next;
    next +=
        simd_padded(i >= program->input_count || program->input_varies[i] ? points * lanes : lanes);
  }
  workspace->outputs = workspace->arrays + program->input_count;
  workspace->spare = next;
  for (int rank = 0; rank < program->input_count; rank++)
    if (!load_input(evaluator, workspace, rank, error))
      return false;
  program_run(program, (const real *const *)workspace->arrays, workspace->outputs, lanes, points,
              next);
  return true;
}
