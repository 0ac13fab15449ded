// Five-point stencils with zero values outside the grid:
//   west u(i-1, k) + center u(i, k) + east u(i+1, k) + north u(i, k+1) + south u(i, k-1).
// Points are numbered from west to east, and then from south to north.
#ifndef SALTUS_LINALG_FIVE_POINT_H
#define SALTUS_LINALG_FIVE_POINT_H

#include "linalg/matrix.h"
#include "linalg/toeplitz.h"

typedef struct {
  real west, center, east, north, south;
} FivePoint;

// Divides the stencil by a power of 2 near its largest coefficient, and returns that.
real five_point_normalise(FivePoint *stencil);

// Whether a normalised stencil on nx x ny points has an eigenvalue that is zero but for rounding.
bool rectangle_is_singular(FivePoint stencil, int nx, int ny);
// Whether the sine transform is safe along at least one axis, which rectangle_solve needs.
bool rectangle_is_fast(FivePoint stencil, int nx, int ny);
// Overwrites the right-hand side with the solution, in O(nx ny log n).
bool rectangle_solve(FivePoint stencil, int nx, int ny, real *u, Error *error);

// The points i = first, ..., last of grid row k.
typedef struct {
  int k, first, last;
} GridRun;

// Value p of a coefficient is values[p * stride], so a stride of 0 makes it constant.
typedef struct {
  const real *values;
  ptrdiff_t stride;
} GridCoefficient;

// The matrix on the `points` points of runs that ascend and do not touch. The coefficients are in
// the order of FivePoint.
Matrix *five_point_matrix(int run_count, const GridRun *runs, int points,
                          const GridCoefficient coefficients[5], Error *error);

#endif
