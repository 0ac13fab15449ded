// Systems whose rows are spread over the ranks. A Matrix with a partition goes through the same
// checks, kernels and refinement as any other, on vectors that are whole on every rank; saltus-mpi
// plugs in PETSc to factor it or to iterate.
#ifndef SALTUS_SOLVE_DISTRIBUTED_H
#define SALTUS_SOLVE_DISTRIBUTED_H

#include "form/assemble.h"
#include "solve/direct/backend.h"
#include "solve/state.h"

// Plain saltus leaves it zero.
typedef struct {
  // Cell i has offset[i + 1] - offset[i] unknowns.
  Partition *(*partition)(const Mesh *mesh, const int *offset, Error *error);
  bool (*choose_method)(LinearSolver *solver, const Residual *exact, Error *error);
  Backend *(*factor)(const ScaledMatrix *a, Error *error);
  // For MUMPS on a whole matrix: the Fortran handle of this rank's own communicator.
  int (*own_communicator)(void);
} DistributedSolver;

extern DistributedSolver distributed_solver;

// Fails unless PETSc is plugged in.
bool check_petsc(Error *error);

// For a bilinear form whose matrix only a solver with these options will see. It assembles this
// rank's rows, if that solver is a distributed one. Both kinds of options may be NULL.
Assembler *system_assembler(const Form *a, const SolverOptions *options,
                            const AssemblyOptions *assembly, Error *error);

// Takes over the reference to a matrix, and gives the one that the solver should use: this rank's
// rows of it, or itself.
Matrix *distribute_if_worthwhile(Matrix *matrix, const SolverOptions *options, Error *error);

#endif
