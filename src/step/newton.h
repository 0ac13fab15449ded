// Newton's method with damping. Progress is measured by the size of the correction J^-1 r, not of
// the residual r, so it does not depend on how the equations are scaled.
#ifndef SALTUS_STEP_NEWTON_H
#define SALTUS_STEP_NEWTON_H

#include "form/form.h"
#include "solve/solver.h"

enum { NEWTON_MAX_ITERATIONS = 1000 };

// Zero is the default of every member.
typedef struct {
  real tolerance; // on the correction, relative to the solution; by default, down to rounding
  int max_iterations;
  bool undamped;
  SolverOptions solver;
} NewtonOptions;

typedef struct {
  int size;
  real *unknowns; // the guess, and then the solution
  real scale;     // a norm that they are compared with, where their own is smaller
  void *context;
  // Both are evaluated at the present unknowns.
  bool (*residual)(void *context, real *values, Error *error);
  Matrix *(*jacobian)(void *context, Error *error);
  bool is_lazy;   // an old Jacobian serves for as long as that is cheaper than a new one
  bool is_affine; // the same Jacobian is exact at every call
} Equations;

// What one solve hands to the next. Start from zeros, and free it with newton_forget.
typedef struct {
  LinearSolver *solver;
  int debt;        // iterations that a new Jacobian would have saved
  bool is_trusted; // one solve with it is known to settle affine equations
} NewtonMemory;

typedef struct {
  int iterations, factorisations;
  real residuals[NEWTON_MAX_ITERATIONS + 1]; // 2-norms: at the start, and after each iteration
} NewtonReport;

enum { NEWTON_WORK_VECTORS = 4 };

// `work` has room for that many vectors. A failure lists the residuals.
bool newton_iterate(const Equations *equations, const NewtonOptions *options, NewtonMemory *memory,
                    real *work, NewtonReport *report, Error *error);
void newton_forget(NewtonMemory *memory);

// Refuses a form that is not linear in a test function of the Field's space.
bool check_residual_form(const Form *form, const Field *field, const char *what, Error *error);

// Solves F(field; v) = 0 in place. A failure leaves the Field as it was.
bool newton_solve(const Form *form, Field *field, const NewtonOptions *options,
                  NewtonReport *report, Error *error);

// Safe from overflow, and not finite if an entry is not.
real euclidean_norm(const real *values, int count);

#endif
