// Naming, joining and removing. The first two are done to the root of a refined mesh where that
// means the same, so that the mesh can still be coarsened.
#include "mesh/forest.h"

// The trees of `mesh` on another root, whose reference this takes.
static Mesh *regrow(const Mesh *mesh, Mesh *root, Error *error) {
  Forest *forest = root ? forest_new(root, mesh->history, error) : NULL;
  Mesh *grown = forest ? forest_mesh(forest, error) : NULL;
  release(forest);
  release(root);
  return grown;
}

static Mesh *named_copy(const Mesh *mesh, const MeshPart *part, Error *error) {
  Mesh *copy = mesh_copy(mesh, error);
  return mesh_finished(copy, copy && mesh_link_sides(copy, error) &&
                                 mesh_inherit_parts(copy, mesh, true, NULL, error) &&
                                 mesh_inherit_parts(copy, mesh, false, NULL, error) &&
                                 mesh_extend_part(copy, part->name, part->of_facets, part->members,
                                                  part->count, error));
}

// Finds the part of the root that the members cover exactly; its count is -1 if there is none.
static bool lift_part(const Mesh *mesh, const MeshPart *part, MeshPart *lifted, Arena *arena,
                      Error *error) {
  const Mesh *root = mesh->history->root;
  int count = part->of_facets ? mesh->facet_count : mesh->cell_count;
  int root_count = part->of_facets ? root->facet_count : root->cell_count;
  const int *origins = part->of_facets ? mesh->history->facet_origins
                                       : forest_root_cells(mesh->history, count, arena, error);
  bool *member = ARENA_ALLOCATE(arena, bool, count, error);
  bool *covered = ARENA_ALLOCATE(arena, bool, root_count, error);
  *lifted =
      (MeshPart){part->name, part->of_facets, 0, ARENA_ALLOCATE(arena, int, root_count, error)};
  if (!origins || !member || !covered || !lifted->members)
    return false;
  for (int i = 0; i < part->count; i++) {
    int origin = origins[part->members[i]];
    member[part->members[i]] = true;
    if (origin >= 0 && !covered[origin]) {
      covered[origin] = true;
      lifted->members[lifted->count++] = origin;
    }
  }
  for (int i = 0; i < count; i++)
    if (member[i] != (origins[i] >= 0 && covered[origins[i]]))
      lifted->count = -1;
  return true;
}

Mesh *mesh_named(const Mesh *mesh, const MeshPart *part, Error *error) {
  Arena arena = {0};
  MeshPart lifted = {.count = -1};
  Mesh *named = NULL;
  if (!mesh->history || lift_part(mesh, part, &lifted, &arena, error))
    named = lifted.count < 0 ? named_copy(mesh, part, error)
                             : regrow(mesh, named_copy(mesh->history->root, &lifted, error), error);
  arena_free(&arena);
  return named;
}

Mesh *mesh_periodic(const Mesh *mesh, int axis, Error *error) {
  if (axis >= mesh->dim)
    return FAIL_NULL(error, "a %dD mesh has no axis %c", mesh->dim, "xyz"[axis]);
  if (!mesh->history)
    return mesh_join_sides(mesh, axis, error);
  Mesh *joined = regrow(mesh, mesh_join_sides(mesh->history->root, axis, error), error);
  bool triangles = mesh->dim == 2 && mesh->corner_stride == 3;
  if (!joined || mesh_hanging_levels(joined) <= int_max(!triangles, mesh_hanging_levels(mesh)))
    return joined;
  release(joined);
  return mesh_join_sides(mesh, axis, error); // which names a facet that has no match
}

static bool is_seam(const Mesh *mesh, int f) {
  const Facet *facet = &mesh->facets[f];
  if (facet->cell[1] == NO_CELL)
    return false;
  real centre[3];
  mesh_facet_centre(mesh, f, centre);
  Box beyond = box_padded(mesh_cell_box(mesh, facet->cell[1]), 0);
  return facet->cell[0] == facet->cell[1] || !box_holds(&beyond, centre);
}

// numbers[cell] is 1 + its new number, or 0 if it is removed.
static void keep_cells_and_facets(Mesh *rest, const int *numbers, int *facet_origins) {
  for (int cell = 0; cell < rest->cell_count; cell++) {
    rest->shapes[cell] = rest->shapes[rest->parents[cell]];
    for (int c = 0; c < rest->corner_stride; c++)
      mesh_cell_corners(rest, cell)[c] = mesh_cell_corners(rest, rest->parents[cell])[c];
  }
  int count = rest->facet_count;
  bool had_seams = rest->periodic;
  rest->facet_count = 0;
  rest->periodic = false;
  for (int f = 0; f < count; f++) {
    Facet old = rest->facets[f];
    int cell[2] = {numbers[old.cell[0]] - 1,
                   old.cell[1] == NO_CELL ? NO_CELL : numbers[old.cell[1]] - 1};
    int inside = cell[0] == NO_CELL;
    if (cell[inside] == NO_CELL)
      continue;
    facet_origins[rest->facet_count] = f;
    rest->facets[rest->facet_count] =
        (Facet){{cell[inside], cell[!inside]}, {old.embedding[inside], old.embedding[!inside]}};
    rest->periodic |= had_seams && is_seam(rest, rest->facet_count);
    rest->facet_count++;
  }
}

static Mesh *remainder_of(const Mesh *mesh, int *numbers, int *facet_origins, Error *error) {
  Mesh *rest = mesh_copy(mesh, error);
  if (!rest || !(rest->parents = ALLOCATE(int, mesh->cell_count, error)))
    return mesh_finished(rest, false);
  rest->cell_count = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    if (!numbers[cell])
      rest->parents[rest->cell_count++] = cell;
    numbers[cell] = numbers[cell] ? 0 : rest->cell_count;
  }
  if (!rest->cell_count)
    return mesh_finished(rest, FAIL(error, "that would remove every cell of the mesh"));
  for (int k = 0; k < 3 && rest->cell_count < mesh->cell_count; k++)
    rest->grid[k] = 0;
  keep_cells_and_facets(rest, numbers, facet_origins);
  return mesh_finished(rest, mesh_link_sides(rest, error) && mesh_drop_unused_points(rest, error) &&
                                 mesh_inherit_parts(rest, mesh, true, facet_origins, error) &&
                                 mesh_inherit_parts(rest, mesh, false, rest->parents, error));
}

Mesh *mesh_without(const Mesh *mesh, const int *cells, int count, Error *error) {
  int *removed = ALLOCATE(int, mesh->cell_count, error);
  int *facet_origins = removed ? ALLOCATE(int, mesh->facet_count, error) : NULL;
  for (int i = 0; facet_origins && i < count; i++)
    removed[cells[i]] = 1;
  Mesh *rest = facet_origins ? remainder_of(mesh, removed, facet_origins, error) : NULL;
  deallocate(removed);
  deallocate(facet_origins);
  return rest;
}
