// Reference cells. A tensor shape is [0, 1]^d, and bit k of a corner's number is its coordinate k;
// face 2k is xi_k = 0 and face 2k + 1 is xi_k = 1. A simplex has corner 0 at the origin and corner
// k at the unit vector e_(k-1); face k lies opposite corner k. The interval is a tensor shape.
#ifndef SALTUS_MESH_SHAPE_H
#define SALTUS_MESH_SHAPE_H

#include "base/real.h"

typedef enum {
  SHAPE_POINT,
  SHAPE_INTERVAL,
  SHAPE_TRIANGLE,
  SHAPE_QUADRILATERAL,
  SHAPE_TETRAHEDRON,
  SHAPE_HEXAHEDRON,
  SHAPE_COUNT
} Shape;

static inline bool shape_is_simplex(Shape shape) {
  return shape == SHAPE_TRIANGLE || shape == SHAPE_TETRAHEDRON;
}
static inline int shape_dim(Shape shape) {
  return (int)(shape + 2) / 2 - (shape == SHAPE_POINT);
}
static inline int shape_corners(Shape shape) {
  return shape_is_simplex(shape) ? shape_dim(shape) + 1 : 1 << shape_dim(shape);
}
static inline int shape_faces(Shape shape) {
  return shape_is_simplex(shape) ? shape_dim(shape) + 1 : 2 * shape_dim(shape);
}
static inline Shape shape_of_face(Shape shape) {
  return shape == SHAPE_HEXAHEDRON    ? SHAPE_QUADRILATERAL
         : shape == SHAPE_TETRAHEDRON ? SHAPE_TRIANGLE
         : shape == SHAPE_INTERVAL    ? SHAPE_POINT
                                      : SHAPE_INTERVAL;
}
static inline real shape_volume(Shape shape) {
  return shape == SHAPE_TRIANGLE ? (real)1 / 2 : shape == SHAPE_TETRAHEDRON ? (real)1 / 6 : 1;
}

// Where a facet lies in a reference cell: the point s of the facet's own reference shape is at
// xi = origin + s_0 tangent[0] + s_1 tangent[1]. This covers every orientation, and the part of a
// coarse cell's face at a hanging node. Unused entries are zero.
typedef struct {
  Shape shape; // of the cell
  int face;
  real origin[3], tangent[2][3];
} Embedding;

#endif
