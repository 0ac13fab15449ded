// A mesh from a list of cells: checks their shapes, and finds the simplest geometry that fits.
#include "base/runtime.h"
#include "mesh/build.h"

#include <string.h>

// How far rounding may have moved a cell's coordinates.
static void rounding_of(const Mesh *mesh, int cell, real noise[3]) {
  Box box = mesh_cell_box(mesh, cell);
  for (int i = 0; i < 3; i++)
    noise[i] = box_rounding(&box, i);
}

// The sign of the Jacobian's determinant, or 0 if rounding could account for it.
static int orientation_at(const Mesh *mesh, int cell, const real xi[3], const real noise[3]) {
  real x[3], jacobian[3][3], cofactors[3][3], doubt = 0;
  mesh_map(mesh, cell, xi, x, jacobian);
  real determinant = matrix_cofactors(mesh->dim, jacobian, cofactors);
  for (int i = 0; i < mesh->dim; i++)
    for (int k = 0; k < mesh->dim; k++)
      doubt += noise[i] * real_abs(cofactors[i][k]);
  if (!real_is_finite(determinant) || !real_is_finite(1 / determinant))
    return 0;
  return (determinant > doubt) - (determinant < -doubt);
}

bool mesh_cell_can_be_cut(const Mesh *mesh, int cell) {
  real noise[3], centre[3], extent = 0;
  Box box = mesh_cell_box(mesh, cell);
  for (int i = 0; i < 3; i++) {
    noise[i] = 4 * box_rounding(&box, i);
    extent = real_max(extent, box.high[i] - box.low[i]);
  }
  shape_centre(mesh_shape(mesh, cell), centre);
  // Forms multiply several powers of a cell's size, and those must not leave the range of a double.
  return extent > (mesh->dim == 3 ? REAL(1e-90) : REAL(1e-140)) &&
         orientation_at(mesh, cell, centre, noise);
}

static bool has_coincident_corners(const Mesh *mesh, int cell) {
  for (int a = 1; a < shape_corners(mesh_shape(mesh, cell)); a++)
    for (int b = 0; b < a; b++) {
      int same = 0;
      for (int i = 0; i < mesh->dim; i++)
        same += mesh_corner(mesh, cell, a)[i] == mesh_corner(mesh, cell, b)[i];
      if (same == mesh->dim)
        return true;
    }
  return false;
}

// Which signs the determinant takes: bit 0 for negative, bit 1 for positive. A quadrilateral's
// corners settle that; a hexahedron is also tried at the middles of its edges and faces.
static int signs_taken(const Mesh *mesh, int cell, const real noise[3]) {
  int signs = 0, steps = mesh->dim == 3 ? 3 : 2;
  for (int n = 0; n < (mesh->dim == 3 ? 27 : 4); n++) {
    real xi[3];
    for (int k = 0, rest = n; k < 3; k++, rest /= steps)
      xi[k] = (real)(rest % steps) / (real)(steps - 1);
    int sign = orientation_at(mesh, cell, xi, noise);
    signs |= (sign < 0) | (sign > 0) << 1;
  }
  return signs;
}

static bool is_affine(const Mesh *mesh, int cell, const real noise[3]) {
  if (shape_is_simplex(mesh_shape(mesh, cell)))
    return true;
  for (int c = 3; c < 1 << mesh->dim; c++) {
    int bit = c & -c; // the edge that ends at c must equal the parallel one that starts at corner 0
    for (int i = 0; i < 3 && i < mesh->dim; i++) {
      real edge = mesh_corner(mesh, cell, c)[i] - mesh_corner(mesh, cell, c - bit)[i];
      real first = mesh_corner(mesh, cell, bit)[i] - mesh_corner(mesh, cell, 0)[i];
      // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): i < 3
      if (real_abs(edge - first) > 2 * noise[i])
        return false;
    }
  }
  return true;
}

// If the cell is a box along the axes, gives its corners in the order that makes its Jacobian
// diagonal and positive.
static bool sort_box_corners(const Mesh *mesh, int cell, int sorted[8]) {
  if (shape_is_simplex(mesh_shape(mesh, cell)))
    return false;
  Box box = mesh_cell_box(mesh, cell);
  int seen = 0;
  for (int c = 0; c < 1 << mesh->dim; c++) {
    int position = 0;
    for (int i = 0; i < mesh->dim; i++) {
      real x = mesh_corner(mesh, cell, c)[i], below = x - box.low[i], above = box.high[i] - x;
      if (real_min(below, above) > box_rounding(&box, i))
        return false;
      position |= (above < below) << i;
    }
    sorted[position] = mesh_cell_corners(mesh, cell)[c];
    seen |= 1 << position;
  }
  return seen == (1 << (1 << mesh->dim)) - 1;
}

static bool check_cell(const Mesh *mesh, int cell, const int64_t *tags, bool *affine,
                       signed char *sign, Error *error) {
  real noise[3], centre[3];
  rounding_of(mesh, cell, noise);
  shape_centre(mesh_shape(mesh, cell), centre);
  *affine = is_affine(mesh, cell, noise);
  if (!*affine && has_coincident_corners(mesh, cell))
    return FAIL(error, "%s is degenerate: two of its corners are at one place",
                cell_label(mesh, cell, tags).text);
  if (!*affine && signs_taken(mesh, cell, noise) == 3)
    return FAIL(error,
                "%s is tangled: it is not convex, or its corners are not in Gmsh's order, which "
                "goes round a face",
                cell_label(mesh, cell, tags).text);
  static const char *const sizes[] = {"length", "area", "volume"};
  *sign = (signed char)orientation_at(mesh, cell, centre, noise);
  return *sign || FAIL(error, "%s is degenerate: it has no %s that this precision can resolve",
                       cell_label(mesh, cell, tags).text, sizes[mesh->dim - 1]);
}

// Gives the sign of each cell's determinant.
static bool classify_cells(Mesh *mesh, const int64_t *tags, signed char *signs, Error *error) {
  bool all_affine = true, all_boxes = true;
  int sorted[8];
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    for (int c = 0; c < mesh->corner_stride && cell + LOOK_AHEAD < mesh->cell_count; c++)
      __builtin_prefetch(mesh_corner(mesh, cell + LOOK_AHEAD, c));
    bool affine = false;
    if (!check_cell(mesh, cell, tags, &affine, &signs[cell], error) ||
        (cell % 4096 == 0 && !keep_going(error)))
      return false;
    all_affine &= affine;
    all_boxes = all_boxes && sort_box_corners(mesh, cell, sorted);
  }
  for (int cell = 0; cell < mesh->cell_count && all_boxes; cell++) {
    sort_box_corners(mesh, cell, sorted);
    memcpy(mesh_cell_corners(mesh, cell), sorted, sizeof(int) << mesh->dim);
    signs[cell] = 1;
  }
  mesh->geometry = all_boxes ? GEOMETRY_BOXES : all_affine ? GEOMETRY_AFFINE : GEOMETRY_MULTILINEAR;
  return true;
}

// A cell that is flipped over among its neighbours looks sound alone, but lies on the same side of
// a facet as the cell across it.
static bool check_folds(const Mesh *mesh, const int64_t *tags, const signed char *signs,
                        Error *error) {
  signed char *turns = ALLOCATE(signed char, mesh->embedding_count, error);
  if (!turns)
    return false;
  for (int i = 0; i < mesh->embedding_count; i++)
    turns[i] = (signed char)embedding_orientation(&mesh->embeddings[i]);
  bool sound = true;
  for (int f = 0; f < mesh->facet_count && sound; f++) {
    const int *cell = mesh->facets[f].cell;
    const uint16_t *embedding = mesh->facets[f].embedding;
    if (cell[1] != NO_CELL &&
        signs[cell[0]] * turns[embedding[0]] == signs[cell[1]] * turns[embedding[1]])
      sound = FAIL(error, "the mesh is tangled: %s and %s overlap, on one side of their facet",
                   cell_label(mesh, cell[0], tags).text, cell_label(mesh, cell[1], tags).text);
  }
  deallocate(turns);
  return sound;
}

Mesh *mesh_connect_cells(const CellList *list, const FacetQueries *queries, Error *error) {
  if (list->cell_count < 1)
    return FAIL_NULL(error, "a mesh needs at least one cell");
  int stride = 0;
  for (int cell = 0; cell < list->cell_count; cell++)
    stride = int_max(stride, shape_corners((Shape)list->shapes[cell]));
  Mesh *mesh = mesh_allocate(list->dim, list->point_count, list->cell_count, stride, error);
  if (!mesh)
    return NULL;
  memcpy(mesh->points, list->points, (size_t)list->point_count * (size_t)list->dim * sizeof(real));
  memcpy(mesh->shapes, list->shapes, (size_t)list->cell_count);
  const int *given = list->corners;
  for (int cell = 0; cell < list->cell_count; cell++) {
    Shape shape = mesh_shape(mesh, cell);
    for (int c = 0; c < shape_corners(shape); c++)
      mesh_cell_corners(mesh, cell)[shape_gmsh_corner(shape, c)] = *given++;
  }
  signed char *signs = ALLOCATE(signed char, mesh->cell_count, error);
  bool done = signs && classify_cells(mesh, list->tags, signs, error) &&
              mesh_match_faces(mesh, list->tags, queries, error) &&
              check_folds(mesh, list->tags, signs, error) &&
              mesh_join_hanging(mesh, list->tags, queries, error) && mesh_link_sides(mesh, error);
  deallocate(signs);
  return mesh_finished(mesh, done);
}

Mesh *mesh_from_cells(const CellList *list, Error *error) {
  Mesh *mesh = mesh_connect_cells(list, NULL, error);
  return mesh_finished(mesh, mesh && mesh_drop_unused_points(mesh, error));
}
