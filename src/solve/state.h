// The inside of a LinearSolver, for the files of this folder.
#ifndef SALTUS_SOLVE_STATE_H
#define SALTUS_SOLVE_STATE_H

#include "solve/direct/factor.h"
#include "solve/iterative/krylov.h"
#include "solve/kernel.h"

struct LinearSolver {
  Object object;
  SolverOptions options;
  int size;
  Operator system;      // if there is no matrix
  const Matrix *matrix; // with its rows and columns split alike
  Kernel kernel;
  SolverMethod method; // the one in use
  Inverse *inverse;    // the factors, or the Krylov method's built-in preconditioner
  Krylov krylov;
  // If not NULL, it stands in for krylov_solve.
  bool (*iterate)(Krylov *krylov, const real *b, real *x, Error *error);
  // "auto" has chosen the Krylov method, and turns to a factorisation after this many more steps.
  bool automatic;
  double allowance, factor_bytes; // the latter is an estimate
  double unreported_seconds;
  bool busy;
  bool lenient; // about data that are not compatible with the kernel
  real *history;
  size_t history_count, history_capacity;
  real *work[3]; // made on first use
};

// The matrix to factor or to precondition.
static inline const Matrix *regular_matrix(const LinearSolver *solver) {
  return solver->kernel.pinned ? solver->kernel.pinned : solver->matrix;
}

// In solver.c. `exact` may be NULL, and must stay valid during the call only.
LinearSolver *solver_set_up(const Matrix *matrix, const SolverOptions *options,
                            const Residual *exact, Error *error);
bool use_factorisation(LinearSolver *solver, const Residual *exact, Error *error);
bool refuse_singular(const LinearSolver *solver, Error *error);
bool apply_matrix(void *matrix, int size, const real *x, real *y, Error *error);

// In refine.c.
real *solver_vector(LinearSolver *solver, int k, Error *error);
bool solver_run(LinearSolver *solver, const Residual *exact, const real *b, real *x,
                SolveReport *report, Error *error);

// In requested.c: the Krylov method that the options name.
bool use_requested_krylov(LinearSolver *solver, Error *error);
bool check_outcome(LinearSolver *solver, Error *error);

// In automatic.c: sets solver->automatic if two-level Krylov will beat a factorisation.
bool try_two_level(LinearSolver *solver, Error *error);

// Whether the matrix was assembled with one Space for trial and test functions.
bool has_one_space(const Matrix *matrix);

#endif
