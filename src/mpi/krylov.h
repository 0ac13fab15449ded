// A PETSc KSP in the place of a LinearSolver's own Krylov method.
#ifndef SALTUS_MPI_KRYLOV_H
#define SALTUS_MPI_KRYLOV_H

#include "mpi/system.h"

enum { PC_NAME_SIZE = 32 };

// Makes the solver iterate with the system's KSP. For "auto" the solver sets the tolerances, and
// decides what follows a failure; otherwise the options do, and a failure is an error.
bool use_ksp(LinearSolver *solver, System *system, const char *preconditioner, bool automatic,
             Error *error);

#endif
