// Multilevel preconditioners for elliptic problems. They are symmetric if the matrix is.
#ifndef SALTUS_SOLVE_ITERATIVE_MULTIGRID_H
#define SALTUS_SOLVE_ITERATIVE_MULTIGRID_H

#include "solve/iterative/csr.h"
#include "solve/iterative/smoother.h"

// A cycle of smoothed aggregation. It overwrites `a`, whose unknown i is a value of component
// i % components.
Inverse *multigrid_new(Csr *a, int components, Error *error);

// The smoothed prolongation from aggregates of strongly coupled unknowns of one component.
// `component` has an entry per unknown, and is overwritten with those of the aggregates.
bool aggregate(const Csr *a, int *component, Csr *prolongation, Error *error);

// Smoothing, a correction in the continuous (multi)linear functions by multigrid, and smoothing
// again, for a matrix assembled on a Space. `smoothing` is Gauss-Seidel or ILU, and *singular is as
// for smoother_new.
Inverse *two_level_new(const Matrix *matrix, PreconditionerKind smoothing, bool *singular,
                       Error *error);
// The same with Gauss-Seidel if most blocks share their storage. Otherwise the sweeps are those of
// packed.h, and above degree 1 they are ILU's.
Inverse *two_level_quickest(const Matrix *matrix, bool symmetric, bool *singular, Error *error);
// The same with another smoother, and the coarse level of `two_level`.
Inverse *two_level_with(const Inverse *two_level, PreconditionerKind smoothing, bool *singular,
                        Error *error);
bool two_level_has_ilu(const Inverse *two_level);

// A quick product with a matrix that is within about 1e-12 of the one that it was made for, or
// NULL.
OperatorAction *two_level_product(const Inverse *two_level);

// P^T A P, for a P with the block rows of A and block columns `width` wide.
bool galerkin_product(const Matrix *a, const Matrix *p, int width, Csr *coarse, Error *error);

#endif
