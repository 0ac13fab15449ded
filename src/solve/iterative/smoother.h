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
  BlockRows system, rows; // the matrix, and what the sweeps read
  Arena storage;
} Smoother;

// On failure *singular says whether a singular pivot block was the reason.
Smoother *smoother_new(const Matrix *matrix, PreconditionerKind kind, bool *singular, Error *error);

#endif
