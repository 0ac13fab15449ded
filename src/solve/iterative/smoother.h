// Block Jacobi, symmetric block Gauss-Seidel and block ILU(0).
#ifndef SALTUS_SOLVE_ITERATIVE_SMOOTHER_H
#define SALTUS_SOLVE_ITERATIVE_SMOOTHER_H

#include "solve/inverse.h"
#include "solve/iterative/rows.h"
#include "solve/solver.h"

// The last two are (D + L) D^-1 (D + U), with the blocks of the matrix or those that ILU makes.
typedef struct {
  Inverse inverse;
  PreconditionerKind kind;
  const Matrix *matrix;
  Stencils system, rows; // the matrix, and what the sweeps read
  const real **pivot_inverse;
  real *work;
  Arena storage;
} Smoother;

// On failure *singular says whether a singular pivot block was the reason.
Smoother *smoother_new(const Matrix *matrix, PreconditionerKind kind, bool *singular, Error *error);

// One pass over the rows from `first` to before `end`, as in rows.h. A forward sweep starts from
// zero.
void smoother_pass(const Smoother *smoother, PassKind kind, int first, int end, const real *b,
                   const real *x, real *y);

#endif
