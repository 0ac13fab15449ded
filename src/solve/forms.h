// Solving a(u, v) = L(v).
#ifndef SALTUS_SOLVE_FORMS_H
#define SALTUS_SOLVE_FORMS_H

#include "form/assemble.h"
#include "linalg/vector.h"
#include "solve/solver.h"

// Assembles, solves, and refines against L(v) - a(u, v) as the forms give it, which is more
// accurate than the stored matrix. `load` (for zero), `options`, `assembly` and `report` may be
// NULL. If `used` is not NULL it receives the solver, which the report's history needs, and the
// caller releases it.
Field *solve_forms(const Form *a, const Form *load, const SolverOptions *options,
                   const AssemblyOptions *assembly, SolveReport *report, LinearSolver **used,
                   Error *error);

// The two halves, with the checks that a system needs. The matrix is only for a solver with these
// options. `test` may be NULL if it is not known.
Matrix *assemble_system(const Form *a, const SolverOptions *options,
                        const AssemblyOptions *assembly, Error *error);
Vector *assemble_load(const Form *load, const Space *test, const AssemblyOptions *assembly,
                      Error *error);

#endif
