// The numbers that plots are drawn from. Fields become pixels, so a picture costs the same at any
// degree and mesh size, and jumps stay sharp.
#ifndef SALTUS_IO_PICTURE_H
#define SALTUS_IO_PICTURE_H

#include "expr/expr.h"
#include "linalg/matrix.h"
#include "mesh/mesh.h"

// A rectangle in a 2D mesh, or in the plane through a 3D mesh where coordinate `normal` is `level`.
// Pixels are stored by rows, from the lower left, and are NaN outside the mesh.
typedef struct {
  int across, up, normal; // axes
  real level, left, right, bottom, top;
  int width, height;
} View;

void picture_bounds(const Mesh *mesh, real low[3], real high[3]);

// The expression at the centre of each pixel; of one with several entries, their Euclidean norm.
bool picture_expression(const Expr *expr, const Mesh *mesh, const View *view, double *pixels,
                        Error *error);
// One value for each cell.
bool picture_cell_values(const real *values, const Mesh *mesh, const View *view, double *pixels,
                         Error *error);

// The facets as segments (x0, y0, x1, y1) in the view's axes, at most two a facet. Returns how
// many.
size_t picture_edges(const Mesh *mesh, const View *view, double (*segments)[4]);

// The number of entries of the expression on that mesh, or 0 after an error.
int picture_entries(const Expr *expr, const Mesh *mesh, Error *error);
// At `count` equally spaced points of each cell of a 1D mesh, both ends included: x[cell][point]
// and values[cell][point][entry].
bool picture_profile(const Expr *expr, const Mesh *mesh, int count, real *x, real *values,
                     Error *error);

// Sets to 1 the pixels that cover an entry other than zero. The first row of pixels is the top.
void picture_sparsity(const Matrix *matrix, int width, int height, unsigned char *pixels);

#endif
