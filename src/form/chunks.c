#include "form/plan.h"

#include "base/runtime.h"
#include "form/pullback.h"

typedef struct {
  Plan *plan;
  const Kernels *kernels;
  const Mesh *mesh;
  int *cell_type; // equal for cells with the same degrees in every space, or NULL if all are
  bool *wanted;   // or NULL for all cells
} Planner;

typedef struct {
  int entity, run;
} Visit;

// One thread's lists for its current chunk.
typedef struct {
  const Planner *planner;
  Numbering numbering;
  Run *runs;
  Visit *visits;
  size_t run_capacity, visit_capacity;
  int visit_count;
  Batch like;
} Sorter;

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
      Key key = {(uint64_t)planner->cell_type[cell], (uint64_t)degrees[cell]};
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

static bool has_splits(const Measure *measure) {
  int count = 0;
  for (int k = 0; k < 3; k++)
    count += measure->cuts[k].count + measure->singular[k].count;
  return count;
}

static bool is_special(Sorter *sorter, const Kernel *kernel, int entity) {
  batch_load(&sorter->like, sorter->planner->mesh, kernel->place, &entity, 1);
  for (int k = 0; k < shape_dim(batch_shape(&sorter->like)); k++) {
    if (kernel->measure->tolerance > 0)
      return true;
    Span span = batch_span(&sorter->like, k);
    if (span_is_split(&span, kernel->measure))
      return true;
  }
  return false;
}

static inline bool visit(Sorter *sorter, Key class, int entity, unsigned sides, bool special,
                         Error *error) {
  int known = sorter->numbering.count;
  Key key = {class.high << 3 | sides << 1 | special, class.low};
  int run = number_of(&sorter->numbering, key, error);
  if (run < 0 || (run == known && !reserve(&sorter->runs, &sorter->run_capacity, (size_t)run + 1,
                                           sizeof(Run), error)))
    return false;
  if (run == known)
    sorter->runs[run] = (Run){.key = class, .sides = (uint8_t)sides, .special = special};
  sorter->runs[run].count++;
  sorter->visits[sorter->visit_count++] = (Visit){entity, run};
  return true;
}

static Key facet_key(const Planner *planner, int kernel, const Facet *facet) {
  bool interior = facet->cell[1] != NO_CELL;
  Key key = {class_key(kernel, facet->embedding[0], interior ? facet->embedding[1] : 0), 0};
  for (int side = 0; planner->cell_type && side <= interior; side++)
    key.low = key.low << 32 | (uint64_t)planner->cell_type[facet->cell[side]];
  return key;
}

static bool visit_kernel(Sorter *sorter, const Chunk *chunk, int number, Error *error) {
  const Planner *planner = sorter->planner;
  const Mesh *mesh = planner->mesh;
  const Kernel *kernel = &planner->kernels->kernels[number];
  int lowest = plan_cell(planner->plan, chunk->first);
  int highest = plan_cell(planner->plan, chunk->end - 1);
  bool plain = !has_splits(kernel->measure) && kernel->measure->tolerance == 0, ok = true;
  for (int position = chunk->first; ok && position < chunk->end; position++) {
    int cell = plan_cell(planner->plan, position);
    if (kernel->place == PLACE_CELL) {
      Key key = {class_key(number, mesh->shapes[cell], 0),
                 planner->cell_type ? (uint64_t)planner->cell_type[cell] : 0};
      ok = (kernel->member && !kernel->member[cell]) ||
           visit(sorter, key, cell, 1, !plain && is_special(sorter, kernel, cell), error);
      continue;
    }
    for (int i = mesh->cell_side_start[cell]; ok && i < mesh->cell_side_start[cell + 1]; i++) {
      int facet = mesh->cell_sides[i] >> 1, side = mesh->cell_sides[i] & 1;
      int other = mesh->facets[facet].cell[!side];
      if ((other == NO_CELL) != (kernel->place == PLACE_BOUNDARY_FACET) ||
          (kernel->member && !kernel->member[facet]))
        continue;
      bool both =
          other >= lowest && other <= highest && (!planner->wanted || planner->wanted[other]);
      if (!both || side == 0)
        ok = visit(sorter, facet_key(planner, number, &mesh->facets[facet]), facet,
                   both ? 3 : 1U << side, !plain && is_special(sorter, kernel, facet), error);
    }
  }
  return ok;
}

static bool sort_chunk(Sorter *sorter, Chunk *chunk, Error *error) {
  const Planner *planner = sorter->planner;
  const int *side_start = planner->mesh->cell_side_start;
  size_t most = 0;
  for (int position = chunk->first; position < chunk->end; position++) {
    int cell = plan_cell(planner->plan, position);
    most += (size_t)(side_start[cell + 1] - side_start[cell]);
  }
  if (!keep_going(error) || !reserve(&sorter->visits, &sorter->visit_capacity,
                                     most * (size_t)planner->kernels->count, sizeof(Visit), error))
    return false;
  numbering_clear(&sorter->numbering);
  sorter->visit_count = 0;
  for (int k = 0; k < planner->kernels->count; k++)
    if (!visit_kernel(sorter, chunk, k, error))
      return false;
  size_t count = (size_t)sorter->numbering.count;
  chunk->runs = allocate_uninitialised(
      count * sizeof(Run) + (size_t)sorter->visit_count * sizeof(int), 1, error);
  if (!chunk->runs)
    return false;
  int *entities = (int *)(chunk->runs + count);
  for (; (size_t)chunk->run_count < count; chunk->run_count++) {
    Run *run = &chunk->runs[chunk->run_count];
    *run = sorter->runs[chunk->run_count];
    run->entities = entities;
    entities += run->count;
    run->count = 0;
  }
  for (int v = 0; v < sorter->visit_count; v++) {
    Run *run = &chunk->runs[sorter->visits[v].run];
    run->entities[run->count++] = sorter->visits[v].entity;
  }
  return true;
}

static bool sort_chunks(const Planner *planner, int first, int step, Error *error) {
  Sorter *sorter = ALLOCATE(Sorter, 1, error);
  if (!sorter)
    return false;
  sorter->planner = planner;
  bool ok = true;
  for (int c = first; ok && c < planner->plan->chunk_count; c += step)
    ok = sort_chunk(sorter, &planner->plan->chunks[c], error);
  deallocate(sorter->numbering.slots);
  deallocate(sorter->runs);
  deallocate(sorter->visits);
  deallocate(sorter);
  return ok;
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

static bool cut_chunks(const Planner *planner, Error *error) {
  Plan *plan = planner->plan;
  size_t capacity = 0;
  for (int first = 0; first < plan->cell_count; first = plan->chunks[plan->chunk_count++].end) {
    if (!reserve(&plan->chunks, &capacity, (size_t)plan->chunk_count + 1, sizeof(Chunk), error))
      return false;
    plan->chunks[plan->chunk_count] = (Chunk){first, chunk_end(planner, first), NULL, 0};
  }
  return true;
}

bool plan_chunks(Plan *plan, const Kernels *kernels, Error *error) {
  Planner planner = {plan, kernels, kernels->mesh, NULL, NULL};
  bool ok = find_cell_types(&planner, error) && cut_chunks(&planner, error) &&
            (!plan->cells || (planner.wanted = ALLOCATE(bool, kernels->mesh->cell_count, error)));
  for (int i = 0; ok && plan->cells && i < plan->cell_count; i++)
    planner.wanted[plan->cells[i]] = true;
  int threads = !ok ? 0 : plan->cell_count < 8192 ? 1 : thread_count();
#pragma omp parallel for num_threads(int_max(threads, 1)) if (threads > 1)
  for (int thread = 0; thread < threads; thread++) {
    Error failure;
    if (!sort_chunks(&planner, thread, threads, &failure)) {
#pragma omp critical(planning_failure)
      {
        ok = false;
        *error = failure;
      }
    }
  }
  deallocate(planner.cell_type);
  deallocate(planner.wanted);
  return ok;
}
