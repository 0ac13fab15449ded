#include "form/plan.h"

#include "base/runtime.h"
#include "form/pullback.h"

#include <string.h>

// Numbers the distinct keys in the order in which they come.
enum { KEY_LENGTH = 5 };
typedef struct {
  int key[KEY_LENGTH];
  int number; // from 1; 0 marks an empty slot
} Slot;

typedef struct {
  Slot *slots;
  size_t capacity;
  int count;
} Numbering;

static inline Slot *find_slot(const Numbering *numbering, const int key[KEY_LENGTH]) {
  uint64_t hash = 0;
  for (int i = 0; i < KEY_LENGTH; i++)
    hash = hash * 1021 + (unsigned)key[i];
  for (size_t i = (hash * 0x9e3779b97f4a7c15U) >> 32;; i++) {
    Slot *slot = &numbering->slots[i & (numbering->capacity - 1)];
    if (!slot->number || !memcmp(slot->key, key, sizeof slot->key))
      return slot;
  }
}

// The key's number, from 0, or -1 on failure.
static inline int number_of(Numbering *numbering, const int key[KEY_LENGTH], Error *error) {
  if (2 * (size_t)numbering->count >= numbering->capacity) {
    Numbering larger = {NULL, numbering->capacity ? 4 * numbering->capacity : 64, numbering->count};
    if (!(larger.slots = ALLOCATE(Slot, larger.capacity, error)))
      return -1;
    for (size_t i = 0; i < numbering->capacity; i++)
      if (numbering->slots[i].number)
        *find_slot(&larger, numbering->slots[i].key) = numbering->slots[i];
    deallocate(numbering->slots);
    *numbering = larger;
  }
  Slot *slot = find_slot(numbering, key);
  if (!slot->number) {
    memcpy(slot->key, key, sizeof slot->key);
    slot->number = ++numbering->count;
  }
  return slot->number - 1;
}

enum { SPECIAL = 4, FLAG_COUNT = 8 }; // beside the bits of the two sides

typedef struct {
  int entity, run;
} Visit;

typedef struct {
  Plan *plan;
  Kernels *kernels;
  const Mesh *mesh;
  int *cell_type; // equal for cells with the same degrees in every space, or NULL if all are
  bool *wanted;   // or NULL for all cells
  Numbering classes;
  int *latest_run; // [class][flags], from 1
  Visit *visits;   // of the current chunk
  int visit_count, entity_count;
  size_t class_capacity, latest_capacity, run_capacity, chunk_capacity, visit_capacity,
      entity_capacity;
  Batch like;
} Planner;

static bool split_types(Planner *planner, const Space *space, Error *error) {
  for (int f = 0; space && f < space->factor_count; f++) {
    const int *degrees = space->factors[f].degrees;
    if (!degrees || space->mesh != planner->mesh)
      continue;
    if (!planner->cell_type &&
        !(planner->cell_type = ALLOCATE(int, planner->mesh->cell_count, error)))
      return false;
    Numbering types = {0};
    bool ok = true;
    for (int cell = 0; ok && cell < planner->mesh->cell_count; cell++) {
      int key[KEY_LENGTH] = {planner->cell_type[cell], degrees[cell]};
      ok = (planner->cell_type[cell] = number_of(&types, key, error)) >= 0;
    }
    deallocate(types.slots);
    if (!ok)
      return false;
  }
  return true;
}

static bool find_cell_types(Planner *planner, Error *error) {
  const Graph *graph = &planner->kernels->graph;
  const Space *previous = NULL;
  for (int n = 0; n < graph->count; n++) {
    const Terminal *terminal = &graph->nodes[n].terminal;
    if (graph->nodes[n].op != OP_TERMINAL || terminal->kind < TERMINAL_TRIAL ||
        terminal->kind > TERMINAL_FIELD || terminal_space(*terminal) == previous)
      continue;
    previous = terminal_space(*terminal);
    if (!split_types(planner, previous, error))
      return false;
  }
  return true;
}

static bool add_class(Planner *planner, Kernel *kernel, int entity, Error *error) {
  Plan *plan = planner->plan;
  size_t count = (size_t)plan->class_count + 1;
  if (!reserve(&plan->classes, &planner->class_capacity, count, sizeof(EntityClass), error) ||
      !reserve(&planner->latest_run, &planner->latest_capacity, count * FLAG_COUNT, sizeof(int),
               error))
    return false;
  EntityClass *class = &plan->classes[plan->class_count++];
  *class = (EntityClass){.kernel = kernel, .example = entity, .most_points = PATCH_MAX_POINTS};
  Batch *like = &planner->like;
  batch_load(like, planner->mesh, kernel->place, &entity, 1);
  class->variant = kernel_variant(planner->kernels, kernel, like, error);
  if (!class->variant ||
      !estimate_rule(planner->kernels, kernel, class->variant, like, &class->rule, error))
    return false;
  if (shape_is_simplex(mesh_shape(planner->mesh, like->cell[0][0])) || planner->mesh->dim == 1)
    class->most_points = int_min(PATCH_MAX_POINTS, (1 << 22) / class->rule.size);
  if (pow(class->rule.points, shape_dim(batch_shape(like))) > class->most_points)
    class->plain_count = -1;
  return true;
}

static bool is_split(Planner *planner, const Kernel *kernel, int entity) {
  batch_load(&planner->like, planner->mesh, kernel->place, &entity, 1);
  for (int k = 0; k < shape_dim(batch_shape(&planner->like)); k++) {
    Span span = batch_span(&planner->like, k);
    if (span_is_split(&span, kernel->measure))
      return true;
  }
  return false;
}

static bool has_splits(const Measure *measure) {
  int count = 0;
  for (int k = 0; k < 3; k++)
    count += measure->cuts[k].count + measure->singular[k].count;
  return count;
}

static inline bool visit(Planner *planner, Kernel *kernel, bool splits, int entity, int flags,
                         Error *error) {
  Plan *plan = planner->plan;
  int key[KEY_LENGTH] = {(int)(kernel - planner->kernels->kernels)};
  if (kernel->place == PLACE_CELL) {
    key[1] = planner->mesh->shapes[entity];
    key[3] = planner->cell_type ? planner->cell_type[entity] : 0;
  }
  for (int side = 0; kernel->place != PLACE_CELL && side < 2; side++) {
    const Facet *facet = &planner->mesh->facets[entity];
    if (facet->cell[side] != NO_CELL) {
      key[1 + side] = facet->embedding[side];
      key[3 + side] = planner->cell_type ? planner->cell_type[facet->cell[side]] : 0;
    }
  }
  int number = number_of(&planner->classes, key, error);
  if (number < 0 || (number == plan->class_count && !add_class(planner, kernel, entity, error)))
    return false;
  EntityClass *class = &plan->classes[number];
  if (!class->variant->term_count)
    return true;
  bool is_point = kernel->place != PLACE_CELL && planner->mesh->dim == 1;
  if (!is_point && (class->plain_count < 0 || kernel->measure->tolerance > 0 ||
                    (splits && is_split(planner, kernel, entity))))
    flags |= SPECIAL;
  else
    class->plain_count++;
  int *latest = &planner->latest_run[number * FLAG_COUNT + flags];
  if (*latest <= plan->chunks[plan->chunk_count - 1].first_run) {
    if (!reserve(&plan->runs, &planner->run_capacity, (size_t)plan->run_count + 1, sizeof(Run),
                 error))
      return false;
    plan->runs[plan->run_count] = (Run){number, 0, 0, (uint8_t)(flags & 3), flags & SPECIAL};
    *latest = ++plan->run_count;
  }
  plan->runs[*latest - 1].count++;
  planner->visits[planner->visit_count++] = (Visit){entity, *latest - 1};
  return true;
}

static bool visit_kernel(Planner *planner, const Chunk *chunk, Kernel *kernel, Error *error) {
  const Mesh *mesh = planner->mesh;
  int lowest = plan_cell(planner->plan, chunk->first);
  int highest = plan_cell(planner->plan, chunk->end - 1);
  bool splits = has_splits(kernel->measure), ok = true;
  for (int position = chunk->first; ok && position < chunk->end; position++) {
    int cell = plan_cell(planner->plan, position);
    if (kernel->place == PLACE_CELL) {
      ok = (kernel->member && !kernel->member[cell]) ||
           visit(planner, kernel, splits, cell, 1, error);
      continue;
    }
    for (int i = mesh->cell_side_start[cell]; ok && i < mesh->cell_side_start[cell + 1]; i++) {
      int facet = mesh->cell_sides[i] / 2, side = mesh->cell_sides[i] % 2;
      int other = mesh->facets[facet].cell[!side];
      if ((other == NO_CELL) != (kernel->place == PLACE_BOUNDARY_FACET) ||
          (kernel->member && !kernel->member[facet]))
        continue;
      bool both =
          other >= lowest && other <= highest && (!planner->wanted || planner->wanted[other]);
      if (!both || side == 0)
        ok = visit(planner, kernel, splits, facet, both ? 3 : 1 << side, error);
    }
  }
  return ok;
}

static bool plan_chunk(Planner *planner, int first, int end, Error *error) {
  Plan *plan = planner->plan;
  const int *side_start = planner->mesh->cell_side_start;
  size_t most = 0;
  for (int position = first; position < end; position++)
    most +=
        (size_t)(side_start[plan_cell(plan, position) + 1] - side_start[plan_cell(plan, position)]);
  if (!reserve(&plan->chunks, &planner->chunk_capacity, (size_t)plan->chunk_count + 1,
               sizeof(Chunk), error) ||
      !reserve(&planner->visits, &planner->visit_capacity, most * (size_t)planner->kernels->count,
               sizeof(Visit), error))
    return false;
  Chunk *chunk = &plan->chunks[plan->chunk_count++];
  *chunk = (Chunk){first, end, plan->run_count, plan->run_count};
  planner->visit_count = 0;
  for (int k = 0; k < planner->kernels->count; k++)
    if (!visit_kernel(planner, chunk, &planner->kernels->kernels[k], error))
      return false;
  chunk->end_run = plan->run_count;
  size_t total = (size_t)planner->entity_count + (size_t)planner->visit_count;
  if (total > INT32_MAX)
    return FAIL(error, "the form has over two billion cell and facet integrals");
  if (!reserve(&plan->entities, &planner->entity_capacity, total, sizeof(int), error))
    return false;
  for (int r = chunk->first_run; r < chunk->end_run; r++) {
    plan->runs[r].first = planner->entity_count;
    planner->entity_count += plan->runs[r].count;
    plan->runs[r].count = 0;
  }
  for (int v = 0; v < planner->visit_count; v++) {
    Run *run = &plan->runs[planner->visits[v].run];
    plan->entities[run->first + run->count++] = planner->visits[v].entity;
  }
  return true;
}

// A chunk's rows should stay in cache, and costly cells should spread over the threads.
static int chunk_end(const Planner *planner, int first) {
  const Form *form = planner->kernels->form;
  const Plan *plan = planner->plan;
  int most = int_max(256, int_min(1024, plan->cell_count / 16)), end = first;
  for (int k = 0; k < planner->kernels->count; k++) {
    const Measure *measure = planner->kernels->kernels[k].measure;
    if (measure->tolerance > 0 || (has_splits(measure) && plan->cell_count < 1024))
      most = int_max(1, int_min(64, plan->cell_count / 16));
  }
  double load = 0, limit = form->trial ? 65536 : 16384;
  for (; end < plan->cell_count && end - first < most && load < limit; end++) {
    int cell = plan_cell(plan, end);
    double rows = form->test ? form->test->offset[cell + 1] - form->test->offset[cell] : 1;
    load += form->trial ? rows * (form->trial->offset[cell + 1] - form->trial->offset[cell]) *
                              (2 * planner->mesh->dim + 1)
                        : rows;
  }
  int count = end - first, multiple = count > 128 ? 64 : count > 16 ? 8 : 1;
  return end == plan->cell_count ? end : first + count / multiple * multiple;
}

static bool prepare_stages(Planner *planner, Error *error) {
  Plan *plan = planner->plan;
  for (int c = 0; c < plan->class_count; c++) {
    EntityClass *class = &plan->classes[c];
    if (class->plain_count <= 0)
      continue;
    Patch patch;
    batch_load(&planner->like, planner->mesh, class->kernel->place, &class->example, 1);
    if (!keep_going(error) ||
        !patch_gauss(&patch, batch_shape(&planner->like), class->rule.points, NULL, NULL,
                     &plan->tables, error) ||
        !stage_init(&class->stage, planner->kernels, class->variant, &planner->like, &patch,
                    class->rule.degree, class->plain_count, &plan->tables, error))
      return false;
  }
  return true;
}

bool plan_init(Plan *plan, Kernels *kernels, const int *cells, int cell_count, Error *error) {
  const Mesh *mesh = kernels->mesh;
  *plan = (Plan){.cells = cells, .cell_count = cells ? cell_count : mesh->cell_count};
  Planner *planner = ALLOCATE(Planner, 1, error);
  if (!planner)
    return false;
  planner->plan = plan;
  planner->kernels = kernels;
  planner->mesh = mesh;
  bool ok = find_cell_types(planner, error) &&
            (!cells || (planner->wanted = ALLOCATE(bool, mesh->cell_count, error)));
  for (int i = 0; ok && cells && i < cell_count; i++)
    planner->wanted[cells[i]] = true;
  for (int first = 0; ok && first < plan->cell_count;) {
    int end = chunk_end(planner, first);
    ok = keep_going(error) && plan_chunk(planner, first, end, error);
    first = end;
  }
  ok = ok && prepare_stages(planner, error);
  deallocate(planner->cell_type);
  deallocate(planner->wanted);
  deallocate(planner->classes.slots);
  deallocate(planner->latest_run);
  deallocate(planner->visits);
  deallocate(planner);
  return ok;
}

void plan_free(Plan *plan) {
  deallocate(plan->classes);
  deallocate(plan->runs);
  deallocate(plan->chunks);
  deallocate(plan->entities);
  arena_free(&plan->tables);
}
