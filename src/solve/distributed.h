// Where saltus-mpi plugs PETSc in. Plain saltus leaves both pointers NULL.
#ifndef SALTUS_SOLVE_DISTRIBUTED_H
#define SALTUS_SOLVE_DISTRIBUTED_H

#include "solve/forms.h"
#include "solve/inverse.h"

typedef struct {
  // For "petsc" on a matrix that every rank holds whole. Its answers are refined like those of a
  // factorisation.
  Inverse *(*invert)(const Matrix *matrix, const SolverOptions *options, Error *error);
  // Takes over solve_forms for "auto" and "petsc", once the forms are checked.
  Field *(*solve_forms)(const Form *a, const Form *load, const SolverOptions *options,
                        const AssemblyOptions *assembly, SolveReport *report, Error *error);
} DistributedSolver;

extern DistributedSolver distributed_solver;

// Fails unless PETSc is plugged in.
bool check_petsc(Error *error);

#endif
