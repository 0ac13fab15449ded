// What saltus-mpi plugs into solve/distributed.h.
#ifndef SALTUS_MPI_METHODS_H
#define SALTUS_MPI_METHODS_H

#include "mpi/system.h"

Partition *partition_cells(const Mesh *mesh, const int *offset, Error *error);
bool choose_petsc_method(LinearSolver *solver, const Residual *exact, Error *error);
Backend *factor_in_parallel(const ScaledMatrix *a, Error *error);
int own_communicator(void);

// Each completes the preconditioner of a system whose KSP has just been made.
// For PCMG: a coarse level of continuous (multi)linear functions.
bool add_coarse_level(System *system, Error *error);
// `inverse`, on this rank's rows and columns, as the smoother if there is a coarse level, or else
// as the whole preconditioner.
bool add_local_inverse(System *system, Inverse *inverse, Error *error);

#endif
