// Corners and faces of the reference shapes, and small dense geometry.
#ifndef SALTUS_MESH_REFERENCE_H
#define SALTUS_MESH_REFERENCE_H

#include "mesh/shape.h"

static inline int shape_coordinate(Shape shape, int corner, int axis) {
  return shape_is_simplex(shape) ? corner == axis + 1 : corner >> axis & 1;
}

// Corner `index` of a face, in the order of the face's own reference shape.
static inline int shape_face_corner(Shape shape, int face, int index) {
  if (shape_is_simplex(shape))
    return index + (index >= face);
  int axis = face / 2, below = index & ((1 << axis) - 1);
  return below | (face & 1) << axis | (index - below) << 1;
}

void shape_corner(Shape shape, int corner, real xi[3]);
void shape_centre(Shape shape, real xi[3]);
// An affine function that is 0 on the face and grows to 1 across the cell.
real shape_face_distance(Shape shape, int face, const real xi[3]);

// A whole face whose first corners are these corners of the cell; NULL gives the natural order.
Embedding embedding_of_face(Shape shape, int face, const int *corners);
void embedding_map(const Embedding *embedding, const real s[3], real xi[3]);
// The inverse of embedding_map, for a point in the plane of the face.
void embedding_invert(const Embedding *embedding, const real xi[3], real s[3]);
// How often the face is halved to give the facet.
int embedding_level(const Embedding *embedding);
// +1 or -1: the sign of det(inward direction, tangents) in the reference cell.
int embedding_orientation(const Embedding *embedding);

// Returns the determinant of the leading dim x dim block, and fills in its cofactors.
real matrix_cofactors(int dim, real matrix[3][3], real cofactors[3][3]);

#endif
