#include "form/plan.h"

#include "base/runtime.h"

static bool describe_class(EntityClass *class, Kernels *kernels, const Run *run, Batch *like,
                           Error *error) {
  Kernel *kernel = &kernels->kernels[kernel_of_key(run->key)];
  *class =
      (EntityClass){.kernel = kernel, .example = run->entities[0], .most_points = PATCH_MAX_POINTS};
  batch_load(like, kernels->mesh, kernel->place, &class->example, 1);
  class->variant = kernel_variant(kernels, kernel, like, error);
  if (!class->variant || !estimate_rule(kernels, kernel, class->variant, like, &class->rule, error))
    return false;
  // Without sum factorisation, a table has every function at every point.
  if (shape_is_simplex(mesh_shape(kernels->mesh, like->cell[0][0])) || kernels->mesh->dim == 1)
    class->most_points = int_min(PATCH_MAX_POINTS, (1 << 22) / class->rule.size);
  class->sliced = pow(class->rule.points, shape_dim(batch_shape(like))) > class->most_points;
  return true;
}

static bool classify_runs(Plan *plan, Kernels *kernels, Batch *like, Error *error) {
  Numbering classes = {0};
  size_t capacity = 0;
  bool ok = true;
  for (int c = 0; ok && c < plan->chunk_count; c++)
    for (int r = 0; ok && r < plan->chunks[c].run_count; r++) {
      Run *run = &plan->chunks[c].runs[r];
      ok = (run->class = number_of(&classes, run->key, error)) >= 0;
      if (ok && run->class == plan->class_count)
        ok = reserve(&plan->classes, &capacity, (size_t)run->class + 1, sizeof(EntityClass),
                     error) &&
             describe_class(&plan->classes[plan->class_count++], kernels, run, like, error);
      if (!ok)
        break;
      EntityClass *class = &plan->classes[run->class];
      run->special |= class->sliced;
      run->count = class->variant->term_count ? run->count : 0;
      class->plain_count = int_min(1 << 30, class->plain_count + (run->special ? 0 : run->count));
    }
  deallocate(classes.slots);
  return ok;
}

static bool prepare_stages(Plan *plan, const Kernels *kernels, Batch *like, Error *error) {
  for (int c = 0; c < plan->class_count; c++) {
    EntityClass *class = &plan->classes[c];
    if (!class->plain_count)
      continue;
    Patch patch;
    batch_load(like, kernels->mesh, class->kernel->place, &class->example, 1);
    if (!keep_going(error) ||
        !patch_gauss(&patch, batch_shape(like), class->rule.points, NULL, NULL, &plan->tables,
                     error) ||
        !stage_init(&class->stage, kernels, class->variant, like, &patch, class->rule.degree,
                    class->plain_count, &plan->tables, error))
      return false;
  }
  return true;
}

bool plan_init(Plan *plan, Kernels *kernels, const int *cells, int cell_count, Error *error) {
  *plan = (Plan){.cells = cells, .cell_count = cells ? cell_count : kernels->mesh->cell_count};
  Batch like;
  return plan_chunks(plan, kernels, error) && classify_runs(plan, kernels, &like, error) &&
         prepare_stages(plan, kernels, &like, error);
}

void plan_free(Plan *plan) {
  for (int c = 0; c < plan->chunk_count; c++)
    deallocate(plan->chunks[c].runs);
  deallocate(plan->chunks);
  deallocate(plan->classes);
  arena_free(&plan->tables);
}
