// Quadrature on reference shapes. Weights sum to 1, so a rule gives a mean. Safe from any thread.
#ifndef SALTUS_SPACE_QUADRATURE_H
#define SALTUS_SPACE_QUADRATURE_H

#include "base/error.h"
#include "base/real.h"

enum { QUADRATURE_MAX_POINTS = 4096 };

// Gauss-Jacobi on (0, 1) for the weight (1 - s)^alpha, alpha = 0, 1 or 2; points ascend. For
// alpha = 0 it is Gauss-Legendre. Exact to degree 2 count - 1. Rules are computed once.
bool gauss_rule(int count, int alpha, real *points, real *weights, Error *error);

#endif
