// Quadrature on reference shapes. Weights sum to 1, so a rule gives a mean. Safe from any thread.
#ifndef SALTUS_SPACE_QUADRATURE_H
#define SALTUS_SPACE_QUADRATURE_H

#include "base/error.h"
#include "mesh/shape.h"

enum { QUADRATURE_MAX_POINTS = 4096 };

// Gauss-Jacobi on (0, 1) for the weight (1 - s)^alpha, alpha = 0, 1 or 2; points ascend. For
// alpha = 0 it is Gauss-Legendre. Exact to degree 2 count - 1. Rules are computed once.
bool gauss_rule(int count, int alpha, real *points, real *weights, Error *error);

// A product of such rules with `per_axis` points, collapsed on a simplex, and exact to degree
// 2 per_axis - 1. Axis 0 runs fastest. `points` is [shape_rule_size][3].
int shape_rule_size(Shape shape, int per_axis);
bool shape_rule(Shape shape, int per_axis, real *points, real *weights, Error *error);

#endif
