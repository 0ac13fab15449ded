#include "form/form.h"

#include <string.h>

static void destroy(void *object) {
  arena_free(&((Measure *)object)->storage);
}

const ObjectType measure_type = {"Measure", destroy};

Measure *measure_new(Domain domain, Error *error) {
  Measure *measure = object_new(&measure_type, sizeof *measure, error);
  if (measure) {
    measure->domain = domain;
    measure->order = -1;
  }
  return measure;
}

static bool coordinates_equal(const Coordinates *a, const Coordinates *b) {
  for (int i = 0; a->count == b->count && i < a->count; i++)
    if (a->values[i] != b->values[i])
      return false;
  return a->count == b->count;
}

bool measure_same_rule(const Measure *a, const Measure *b) {
  for (int k = 0; k < 3; k++)
    if (!coordinates_equal(&a->cuts[k], &b->cuts[k]) ||
        !coordinates_equal(&a->singular[k], &b->singular[k]))
      return false;
  return a->order == b->order && a->tolerance == b->tolerance;
}

bool measure_same_names(const Measure *a, const Measure *b) {
  for (int i = 0; a->name_count == b->name_count && i < a->name_count; i++)
    if (strcmp(a->names[i], b->names[i]) != 0)
      return false;
  return a->name_count == b->name_count && a->except == b->except;
}

bool measure_equal(const Measure *a, const Measure *b) {
  return a->domain == b->domain && measure_same_names(a, b) && measure_same_rule(a, b);
}

const char *measure_symbol(const Measure *measure) {
  static const char *const symbols[] = {"dx", "dS", "ds", "dF", "dK"};
  return symbols[measure->domain];
}

int measure_lowerings(const Measure *measure, int dim, Lowering lowerings[2]) {
  static const char *const phrases[] = {"under dx", "under dS", "under ds", "under dF", "under dK"};
  Domain domain = measure->domain;
  Lowering lowering = {.dim = dim,
                       .bare_is_inside =
                           domain != DOMAIN_INTERIOR_FACETS && domain != DOMAIN_FACETS,
                       .where = phrases[domain]};
  lowerings[0] = lowerings[1] = lowering;
  lowerings[0].place = domain == DOMAIN_CELLS             ? PLACE_CELL
                       : domain == DOMAIN_BOUNDARY_FACETS ? PLACE_BOUNDARY_FACET
                                                          : PLACE_INTERIOR_FACET;
  lowerings[1].place = PLACE_BOUNDARY_FACET;
  return domain == DOMAIN_FACETS || domain == DOMAIN_CELL_BOUNDARIES ? 2 : 1;
}

bool *measure_members(const Measure *measure, const Mesh *mesh, bool of_facets, Error *error) {
  int count = of_facets ? mesh->facet_count : mesh->cell_count;
  bool *named = ALLOCATE(bool, count, error);
  for (int i = 0; named && i < count; i++)
    named[i] = measure->except;
  for (int n = 0; named && n < measure->name_count; n++) {
    const MeshPart *part = mesh_part(mesh, measure->names[n], of_facets, error);
    if (!part) {
      deallocate(named);
      return NULL;
    }
    for (int i = 0; i < part->count; i++)
      named[part->members[i]] = !measure->except;
  }
  return named;
}

bool measure_check_splits(const Measure *measure, const Mesh *mesh, Error *error) {
  for (int k = 0; k < 3; k++) {
    if (!measure->cuts[k].count && !measure->singular[k].count)
      continue;
    if (k >= mesh->dim)
      return FAIL(error, "cuts or singular names %c, but the mesh is %dD", "xyz"[k], mesh -> dim);
    if (mesh->geometry != GEOMETRY_BOXES)
      return FAIL(error, "cuts and singular need cells that are boxes along the axes: on this mesh "
                         "use tolerance instead");
  }
  return true;
}
