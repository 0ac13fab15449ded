// Finds the cell that holds a point. Every tolerance is relative to the cell and its coordinates.
#include "mesh/build.h"

// A point that no cell holds still counts if it is outside one by less than this share of it: mesh
// generators leave boundaries that inexact.
#define NEAR_MISS REAL(1e-8)

typedef struct {
  int cell;
  real xi[3];
  real slack;  // how far rounding may have moved xi
  real excess; // how far xi is outside the reference cell, beyond that
} Place;

typedef struct {
  const Mesh *mesh;
  const real *x;
  Place best;
} Search;

static Box search_box(const void *mesh, int cell) {
  return box_padded(mesh_cell_box(mesh, cell), NEAR_MISS);
}

bool mesh_prepare_locate(const Mesh *mesh, Error *error) {
  if (mesh->grid[0] || mesh->search_tree)
    return true;
  ((Mesh *)mesh)->search_tree = box_tree_new(mesh->cell_count, search_box, mesh, error);
  return mesh->search_tree;
}

// One step of Newton's method for the cell's map. Returns the length of the step.
static real newton_step(const Mesh *mesh, const real x[3], const Box *box, Place *place) {
  real image[3], jacobian[3][3], cofactors[3][3], length = 0;
  mesh_map(mesh, place->cell, place->xi, image, jacobian);
  real determinant = matrix_cofactors(mesh->dim, jacobian, cofactors);
  place->slack = 0;
  for (int k = 0; k < mesh->dim; k++) {
    real step = 0, doubt = 0;
    for (int i = 0; i < mesh->dim; i++) {
      step += cofactors[i][k] * (x[i] - image[i]);
      doubt += real_abs(cofactors[i][k]) * box_rounding(box, i);
    }
    place->xi[k] += step / determinant;
    place->slack = real_max(place->slack, doubt / real_abs(determinant));
    length += real_abs(step / determinant);
  }
  return length;
}

static bool invert_map(const Mesh *mesh, const real x[3], const Box *box, Place *place) {
  enum { MOST_STEPS = 60 };
  Shape shape = mesh_shape(mesh, place->cell);
  if (mesh->geometry != GEOMETRY_MULTILINEAR || shape_is_simplex(shape))
    return real_is_finite(newton_step(mesh, x, box, place));
  shape_centre(shape, place->xi);
  for (int step = 0; step < MOST_STEPS; step++) {
    real length = newton_step(mesh, x, box, place);
    if (!real_is_finite(length))
      return false;
    if (length <= 4 * place->slack)
      return true;
  }
  return false;
}

// Keeps the cell if it is the best so far, and returns whether it holds the point.
static bool try_cell(void *context, int cell) {
  Search *search = context;
  Box box = search_box(search->mesh, cell);
  Place place = {.cell = cell};
  if (!box_holds(&box, search->x) || !invert_map(search->mesh, search->x, &box, &place))
    return false;
  Shape shape = mesh_shape(search->mesh, cell);
  place.excess = -1;
  for (int face = 0; face < shape_faces(shape); face++)
    place.excess = real_max(place.excess, -shape_face_distance(shape, face, place.xi));
  place.excess -= place.slack;
  if (place.excess < search->best.excess)
    search->best = place;
  return place.excess <= 0;
}

bool mesh_cell_holds(const Mesh *mesh, int cell, const real x[3]) {
  Search search = {mesh, x, {.cell = NO_CELL, .excess = NEAR_MISS}};
  try_cell(&search, cell);
  return search.best.cell == cell;
}

static int grid_cell(const Mesh *mesh, const real x[3]) {
  int cell = 0;
  for (int k = 0, stride = 1; k < mesh->dim; stride *= mesh->grid[k++]) {
    int low = 0, high = mesh->grid[k] - 1;
    while (low < high) {
      int middle = (low + high + 1) / 2;
      if (mesh_corner(mesh, middle * stride, 0)[k] < x[k])
        low = middle;
      else
        high = middle - 1;
    }
    cell += low * stride;
  }
  return cell;
}

// If the place is on that side of a facet, moves it to the facet's other side.
static bool cross_facet(const Mesh *mesh, int side, Place *place) {
  const Embedding *embedding = mesh_side_embedding(mesh, side);
  if (shape_face_distance(embedding->shape, embedding->face, place->xi) > place->slack)
    return false;
  real s[3];
  embedding_invert(embedding, place->xi, s);
  Shape shape = shape_of_face(embedding->shape);
  for (int face = 0; face < shape_faces(shape); face++)
    if (shape_face_distance(shape, face, s) < -2 * place->slack)
      return false;
  place->cell = mesh_side_cell(mesh, side ^ 1);
  embedding_map(mesh_side_embedding(mesh, side ^ 1), s, place->xi);
  return true;
}

// At a vertex that takes several steps, which seams could make endless.
static void move_inside(const Mesh *mesh, Place *place) {
  enum { MOST_STEPS = 32 };
  bool moved = true;
  for (int step = 0; step < MOST_STEPS && moved; step++) {
    moved = false;
    const int *start = mesh->cell_side_start + place->cell;
    for (int i = start[0]; i < start[1] && !moved; i++)
      moved = mesh->cell_sides[i] & 1 && cross_facet(mesh, mesh->cell_sides[i], place);
  }
}

int mesh_locate(const Mesh *mesh, const real x[3], int guess, real xi[3]) {
  real point[3] = {0};
  for (int i = 0; i < mesh->dim; i++)
    point[i] = x[i];
  Search search = {mesh, point, {.cell = NO_CELL, .excess = NEAR_MISS}};
  if (guess == NO_CELL || !try_cell(&search, guess)) {
    if (mesh->grid[0])
      try_cell(&search, grid_cell(mesh, point));
    else
      box_tree_search(mesh->search_tree, point, try_cell, &search);
  }
  if (search.best.cell != NO_CELL && search.best.excess > -4 * search.best.slack)
    move_inside(mesh, &search.best);
  for (int k = 0; k < 3; k++)
    xi[k] = search.best.xi[k];
  return search.best.cell;
}
