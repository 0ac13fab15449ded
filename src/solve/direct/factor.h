// Direct inverses. Both fail on a matrix that is singular to working precision.
#ifndef SALTUS_SOLVE_DIRECT_FACTOR_H
#define SALTUS_SOLVE_DIRECT_FACTOR_H

#include "solve/direct/graph.h"
#include "solve/inverse.h"

// r = b - A x, more accurately than the stored entries give it. A NULL b is zero.
typedef struct {
  bool (*evaluate)(void *context, const real *b, const real *x, real *r, Error *error);
  void *context;
} Residual;

// The Residual that the stored entries give, when summed in twice the precision.
Residual residual_of_matrix(const Matrix *matrix);

// An equilibrated dense, banded or sparse factorisation, whichever suits. If `exact` is not NULL it
// decides whether a matrix at the edge of working precision is singular. On failure *singular says
// whether that was the reason.
Inverse *factor_new(const Matrix *matrix, const Residual *exact, bool *singular, Error *error);

// x = A^-T b, for what factor_new returns.
bool factor_solve_transposed(Inverse *factorisation, const real *b, real *x, Error *error);

// Substitution in a block triangular order. It takes over the components. Unless it is to be
// `reused`, it factors as it sweeps, and only then finds a singular block.
Inverse *sweep_new(const Matrix *matrix, Components *components, bool reused, bool *singular,
                   Error *error);

// Matrices with a half bandwidth up to this go to LAPACK.
enum { NARROW_BAND = 80 };

#endif
