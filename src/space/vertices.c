// The facets tell all: where a facet's corner is a corner of both its cells, their points are one
// vertex, and where it is a corner of one cell only, that point hangs on the other cell.
#include "space/vertices.h"

#include "mesh/reference.h"

// Cells that share a facet differ by one level, so few hanging nodes can hang on each other.
enum { LONGEST_CHAIN = 16, NOT_A_CORNER = -1 };

typedef struct {
  int same;   // a point that is the same vertex, or this one
  int vertex; // of a point that is its own `same` and does not hang
  bool is_used, on_boundary;
  const Facet *hangs_on; // or NULL
  uint8_t coarse_side, facet_corner;
} Point;

real corner_function(Shape shape, int corner, const real xi[3]) {
  if (shape_is_simplex(shape))
    return corner ? xi[corner - 1] : 1 - xi[0] - xi[1] - xi[2];
  real value = 1;
  for (int k = 0; k < shape_dim(shape); k++)
    value *= corner >> k & 1 ? xi[k] : 1 - xi[k];
  return value;
}

void corner_position(Shape shape, int corner, real xi[3]) {
  for (int k = 0; k < 3; k++)
    xi[k] = shape_coordinate(shape, corner, k);
}

// Where a facet's corner lies in the cell.
static void place_corner(const Embedding *embedding, int corner, real xi[3]) {
  real s[3];
  corner_position(shape_of_face(embedding->shape), corner, s);
  embedding_map(embedding, s, xi);
}

// The cell's corner at each corner of the facet.
typedef struct {
  int corner[4];
} Match;

static Match match_corners(const Embedding *embedding) {
  Match match = {{NOT_A_CORNER, NOT_A_CORNER, NOT_A_CORNER, NOT_A_CORNER}};
  for (int k = 0; k < shape_corners(shape_of_face(embedding->shape)); k++) {
    real xi[3];
    place_corner(embedding, k, xi);
    for (int corner = 0; corner < shape_corners(embedding->shape); corner++)
      if (corner_function(embedding->shape, corner, xi) == 1)
        match.corner[k] = corner;
  }
  return match;
}

static Point *representative(Point *points, int i) {
  while (points[i].same != i)
    i = points[i].same = points[points[i].same].same;
  return &points[i];
}

static void merge(Point *points, Point *a, Point *b) {
  if (!a->hangs_on) {
    Point *other = a;
    a = b, b = other;
  }
  b->same = (int)(a - points);
  a->on_boundary |= b->on_boundary;
}

static void read_facet(const Mesh *mesh, const Facet *facet, const Match *matches, Point *points) {
  bool is_boundary = facet->cell[1] == NO_CELL;
  int corners = shape_corners(shape_of_face(mesh_shape(mesh, facet->cell[0])));
  for (int corner = 0; corner < corners; corner++) {
    Point *at[2] = {NULL, NULL};
    for (int side = 0; side < 2 - is_boundary; side++) {
      int own = matches[facet->embedding[side]].corner[corner];
      if (own != NOT_A_CORNER)
        at[side] = representative(points, corner_point(mesh, facet->cell[side], own));
    }
    Point *one = at[0] ? at[0] : at[1];
    if (at[0] && at[1])
      merge(points, at[0], at[1]);
    else if (one && is_boundary)
      one->on_boundary = true;
    else if (one) {
      one->hangs_on = facet;
      one->coarse_side = at[0] != NULL;
      one->facet_corner = (uint8_t)corner;
    }
  }
}

static bool number_vertices(Vertices *vertices, const Mesh *mesh, Point *points, Error *error) {
  vertices->point = ARENA_ALLOCATE(&vertices->storage, int, mesh->point_count, error);
  vertices->on_boundary = ARENA_ALLOCATE(&vertices->storage, bool, mesh->point_count, error);
  Match *matches = ARENA_ALLOCATE(&vertices->storage, Match, mesh->embedding_count, error);
  if (!vertices->point || !vertices->on_boundary || !matches)
    return false;
  for (int i = 0; i < mesh->embedding_count; i++)
    matches[i] = match_corners(&mesh->embeddings[i]);
  for (int i = 0; i < mesh->point_count; i++)
    points[i].same = i;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int c = 0; c < shape_corners(mesh_shape(mesh, cell)); c++)
      points[corner_point(mesh, cell, c)].is_used = true;
  for (int facet = 0; facet < mesh->facet_count; facet++)
    read_facet(mesh, &mesh->facets[facet], matches, points);
  for (int i = 0; i < mesh->point_count; i++)
    if (points[i].is_used && points[i].same == i && !points[i].hangs_on) {
      vertices->point[vertices->count] = i;
      vertices->on_boundary[vertices->count] = points[i].on_boundary;
      points[i].vertex = vertices->count++;
    }
  return true;
}

// Appends `weight` times the shares of point i, and moves *end past them.
static bool add_shares(Vertices *vertices, const Mesh *mesh, Point *points, int i, real weight,
                       int chain, size_t *end, Error *error) {
  const Point *point = representative(points, i);
  if (!point->hangs_on) {
    if (!reserve(&vertices->shares, &vertices->share_capacity, *end + 1, sizeof(VertexShare),
                 error))
      return false;
    vertices->shares[(*end)++] = (VertexShare){point->vertex, weight};
    return true;
  }
  int cell = point->hangs_on->cell[point->coarse_side];
  if (chain == LONGEST_CHAIN)
    return FAIL(error, "too many hanging nodes depend on each other at cell %d", cell + 1);
  real xi[3];
  place_corner(&mesh->embeddings[point->hangs_on->embedding[point->coarse_side]],
               point->facet_corner, xi);
  for (int c = 0; c < shape_corners(mesh_shape(mesh, cell)); c++) {
    real part = weight * corner_function(mesh_shape(mesh, cell), c, xi);
    if (part != 0 && !add_shares(vertices, mesh, points, corner_point(mesh, cell, c), part,
                                 chain + 1, end, error))
      return false;
  }
  return true;
}

bool vertices_init(Vertices *vertices, const Mesh *mesh, Error *error) {
  *vertices = (Vertices){0};
  Point *points = ALLOCATE(Point, mesh->point_count, error);
  size_t *start = ARENA_ALLOCATE(&vertices->storage, size_t, (size_t)mesh->point_count + 1, error);
  bool ok = points && start && number_vertices(vertices, mesh, points, error);
  for (int i = 0; ok && i < mesh->point_count; i++) {
    start[i + 1] = start[i];
    ok = !points[i].is_used || add_shares(vertices, mesh, points, i, 1, 0, &start[i + 1], error);
  }
  vertices->start = start;
  deallocate(points);
  return ok;
}

void vertices_free(Vertices *vertices) {
  deallocate(vertices->shares);
  arena_free(&vertices->storage);
  *vertices = (Vertices){0};
}
