// Cuts quadrilaterals into triangles, and boxes into tetrahedra.
#include "mesh/forest.h"

// The product of a diagonal's components, which is positive if it rises to the right.
static real rise(const Mesh *mesh, int cell, int from, int to) {
  const real *a = mesh_corner(mesh, cell, from), *b = mesh_corner(mesh, cell, to);
  return (b[0] - a[0]) * (b[1] - a[1]);
}

static Cut cut_for(const Mesh *mesh, int cell, Pattern pattern) {
  if (mesh->dim == 3)
    return CUT_KUHN;
  if (pattern == PATTERN_CROSSED)
    return CUT_CROSSED;
  bool first_rises = rise(mesh, cell, 0, 3) >= rise(mesh, cell, 1, 2);
  return first_rises == (pattern == PATTERN_RIGHT) ? CUT_RIGHT : CUT_LEFT;
}

Mesh *mesh_triangulate(const Mesh *mesh, Pattern pattern, Error *error) {
  if (mesh->dim == 1)
    return FAIL_NULL(error, "a 1D mesh cannot be triangulated");
  bool hexahedra = false;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    hexahedra |= mesh_shape(mesh, cell) == SHAPE_HEXAHEDRON;
  if (hexahedra && mesh->geometry != GEOMETRY_BOXES)
    return FAIL_NULL(error, "in 3D only boxes along the axes can be cut into tetrahedra");
  if (hexahedra && pattern != PATTERN_RIGHT)
    return FAIL_NULL(error, "in 3D the only pattern is \"right\", which cuts a box in six");
  double pieces = hexahedra ? 6 : pattern == PATTERN_CROSSED ? 4 : 2;
  if (!mesh_check_size(mesh->dim, pieces * mesh->cell_count, error))
    return NULL;
  Forest *forest = forest_new(mesh, NULL, error);
  bool done = forest;
  for (int cell = 0; cell < mesh->cell_count && done; cell++)
    if (!shape_is_simplex(mesh_shape(mesh, cell)))
      done = forest_split(forest, cell, cut_for(mesh, cell, pattern), error);
  Mesh *simplices = done ? forest_mesh(forest, error) : NULL;
  release(forest);
  return forget_history(simplices);
}
