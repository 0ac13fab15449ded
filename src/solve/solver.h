// Linear solvers: set one up for a system, then solve for any number of right-hand sides. A
// singular system, data that are not finite and an iteration that does not converge are errors.
#ifndef SALTUS_SOLVE_SOLVER_H
#define SALTUS_SOLVE_SOLVER_H

#include "solve/operator.h"

typedef enum {
  METHOD_AUTO,
  METHOD_DIRECT,
  METHOD_SWEEP,
  METHOD_CG,
  METHOD_GMRES,
  METHOD_PETSC
} SolverMethod;

typedef enum {
  PRECONDITIONER_NONE,
  PRECONDITIONER_JACOBI,
  PRECONDITIONER_GAUSS_SEIDEL,
  PRECONDITIONER_ILU,
  PRECONDITIONER_TWO_LEVEL,
  PRECONDITIONER_MULTIGRID,
  PRECONDITIONER_GIVEN
} PreconditionerKind;

// The names that scripts use, in the order of the enumerations, ending in NULL.
extern const char *const solver_method_names[], *const preconditioner_names[];

// Zero is the default of every member, and a NULL pointer to options means all defaults.
typedef struct {
  SolverMethod method;
  PreconditionerKind preconditioner;
  Operator given; // for PRECONDITIONER_GIVEN; a solver retains its object
  real tolerance; // on the relative residual of an iteration
  int max_iterations;
  int restart;          // of GMRES; 0 for never
  bool left;            // GMRES preconditions on the left
  bool constant_kernel; // solve for mean zero
  // Skip iterative refinement, for a caller that corrects its own residual, as Newton's method
  // does.
  bool unrefined;
  bool reused;     // many right-hand sides will follow, which favours a factorisation
  char petsc[512]; // PETSc's options
} SolverOptions;

// For a given preconditioner, the name of its type.
const char *preconditioner_name(const SolverOptions *options);

typedef struct {
  SolverMethod method;        // the one that ran, never METHOD_AUTO
  const char *factorisation;  // "banded LU", ...; or NULL
  const char *preconditioner; // or NULL
  int iterations;             // Krylov steps; 0 for a factorisation
  int refinements;
  real residual;           // |b - A x| / |b|
  double seconds;          // of the solve, and for the first solve of the set-up too
  double assembly_seconds; // of forms, which `seconds` leaves out
  // The relative residual at the start and after each Krylov step. It belongs to the solver, and
  // lasts until the next solve.
  const real *history;
  int history_count;
} SolveReport;

// An Object, which scripts know as a Factorisation. It retains its system.
typedef struct LinearSolver LinearSolver;
extern const ObjectType linear_solver_type;
extern const OperatorType linear_solver_operator;

LinearSolver *linear_solver_new(const Matrix *matrix, const SolverOptions *options, Error *error);
LinearSolver *linear_solver_of_operator(Operator system, int size, const SolverOptions *options,
                                        Error *error);
int linear_solver_size(const LinearSolver *solver);
const Matrix *linear_solver_matrix(const LinearSolver *solver); // NULL for an operator
SolverMethod linear_solver_method(const LinearSolver *solver);

// x = A^-1 b; they may be the same array. `report` may be NULL.
bool linear_solver_solve(LinearSolver *solver, const real *b, real *x, SolveReport *report,
                         Error *error);

#endif
