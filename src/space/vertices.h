// Continuous functions that are (multi)linear on each cell. Their unknowns are the vertices: the
// mesh's points less the hanging nodes, with those that a periodic seam joins counted once.
#ifndef SALTUS_SPACE_VERTICES_H
#define SALTUS_SPACE_VERTICES_H

#include "base/memory.h"
#include "mesh/mesh.h"

typedef struct {
  int vertex;
  real weight;
} VertexShare;

typedef struct {
  int count;
  int *point;        // [count] one of the mesh's points at each vertex
  bool *on_boundary; // [count]
  // The value at point i of the mesh is the sum of shares start[i], ..., start[i + 1] - 1.
  size_t *start;
  VertexShare *shares;
  size_t share_capacity;
  Arena storage;
} Vertices;

// Call vertices_free after a failure too.
bool vertices_init(Vertices *vertices, const Mesh *mesh, Error *error);
void vertices_free(Vertices *vertices);

// The (multi)linear function that is 1 at that corner and 0 at the others.
real corner_function(Shape shape, int corner, const real xi[3]);
void corner_position(Shape shape, int corner, real xi[3]);

static inline int corner_point(const Mesh *mesh, int cell, int corner) {
  return mesh->corners[(size_t)cell * (size_t)mesh->corner_stride + (size_t)corner];
}

#endif
