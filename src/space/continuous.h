// Between broken spaces and the continuous (multi)linear functions of space/vertices.h.
#ifndef SALTUS_SPACE_CONTINUOUS_H
#define SALTUS_SPACE_CONTINUOUS_H

#include "linalg/matrix.h"
#include "space/space.h"

// Takes values at the vertices to coefficients in the space. It has a block row per cell, and a
// block column per vertex with a column per component. A basis that lacks the (multi)linear
// functions (degree 0, or "P" below degree dim on a tensor shape) gets their projection, and the
// columns may then be dependent.
Matrix *vertex_prolongation(const Space *space, Error *error);

// The broken Field of degree 1 that equals this one at the corners of each cell.
Field *field_vertex_interpolant(const Field *field, Error *error);

// Fills values[count][components], which start as zeros, for `points`, which is [count][3].
typedef bool (*BoundaryValues)(void *context, int count, const real *points, real *values,
                               Error *error);

// The continuous Field of degree 1 whose value at each vertex is the mean of this one's values in
// the cells that have a corner there, or on the boundary the given value if `boundary` is not NULL.
Field *field_vertex_average(const Field *field, BoundaryValues boundary, void *context,
                            Error *error);

#endif
