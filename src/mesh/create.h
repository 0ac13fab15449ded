// The ways to make a mesh, from nothing or from another one.
#ifndef SALTUS_MESH_CREATE_H
#define SALTUS_MESH_CREATE_H

#include "mesh/mesh.h"

enum { MESH_MOST_CELLS = 1 << 28 };

// The product of `dim` copies of n equal cells on (a, b).
Mesh *mesh_uniform(int dim, int n, real a, real b, Error *error);
Mesh *mesh_interval(const real *nodes, int count, Error *error);
Mesh *mesh_tensor(const Mesh *const *factors, int dim, Error *error);
// Cuts every cell, on every axis, into parts of these relative widths and the rest.
Mesh *mesh_subdivide(const Mesh *mesh, const real *widths, int count, Error *error);

// Cells as a script or a file lists them.
typedef struct {
  int dim, point_count, cell_count;
  const real *points; // [point_count][dim]
  const uint8_t *shapes;
  const int *corners;  // one cell after another, each in Gmsh's order
  const int64_t *tags; // what a file calls each cell, for messages, or NULL
} CellList;

Mesh *mesh_from_cells(const CellList *list, Error *error);
// The corner of mesh/shape.h at a position of Gmsh's order, and the other way round.
static inline int shape_gmsh_corner(Shape shape, int corner) {
  return shape_is_simplex(shape) ? corner : corner ^ (corner >> 1 & 1);
}

// Joins the two sides that are furthest apart along an axis.
Mesh *mesh_periodic(const Mesh *mesh, int axis, Error *error);
Mesh *mesh_without(const Mesh *mesh, const int *cells, int count, Error *error);
// Adds cells or facets to the part of that name, which need not exist yet.
Mesh *mesh_named(const Mesh *mesh, const MeshPart *part, Error *error);

typedef enum { PATTERN_RIGHT, PATTERN_LEFT, PATTERN_CROSSED } Pattern;
Mesh *mesh_triangulate(const Mesh *mesh, Pattern pattern, Error *error);

typedef struct {
  bool refine_all;
  const int *refine, *coarsen;
  int refine_count, coarsen_count;
  int bisections; // of a marked triangle: 1 or 2
  bool similar;   // with refine_all: triangles are cut by joining the middles of their edges
  bool balance;   // keep neighbours within one level, and triangles conforming
} Adaptation;

Mesh *mesh_adapt(const Mesh *mesh, const Adaptation *adaptation, Error *error);
// How often each cell's ancestors were cut.
void mesh_levels(const Mesh *mesh, int *levels);

#endif
