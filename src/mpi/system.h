// This rank's rows of a linear system, as PETSc holds them. All functions here are collective.
#ifndef SALTUS_MPI_SYSTEM_H
#define SALTUS_MPI_SYSTEM_H

#include "solve/distributed.h"

#include <petscksp.h>

// Destroying these is collective, but Lua's collector runs at different times on each rank. So they
// outlive their System until it has gone on all ranks.
typedef struct Handles {
  Mat matrix, prolongation, coarse;
  Vec b, x;
  KSP ksp;
  PetscOptions options;
  bool is_garbage;
  struct Handles *next;
} Handles;

typedef struct {
  Object object;
  const Matrix *rows;
  int *first_row; // for each block row, in PETSc's numbering, which goes rank by rank
  int first_own, own_size;
  Handles *petsc;
  Inverse *local; // or NULL
  ptrdiff_t bytes;
} System;

bool start_petsc(Error *error);
bool has_garbage(void); // on this rank; not collective
void collect_garbage(void);

// Follows every stretch of calls to PETSc, and gives all ranks the error of any.
bool petsc_succeeded(PetscErrorCode code, Error *error);

// Gives the items of each rank consecutive numbers: first[i] is the first of the
// offset[i + 1] - offset[i] that item i takes. Not collective.
int *number_by_owner(int count, const int *owner, const int *offset, int *first_own, int *own_size,
                     Error *error);

// The scales of `a` may be NULL.
System *system_new(const ScaledMatrix *a, Error *error);

// Makes a new KSP. Later options override earlier ones: `defaults`, PETSC_OPTIONS, then `chosen`.
bool system_configure(System *system, const char *defaults, const char *chosen, Error *error);
bool system_set_up(System *system, Error *error);
// b and x are whole, and may be the same. Afterwards the KSP says whether it converged.
bool system_solve(System *system, bool transposed, const real *b, real *x, Error *error);

#endif
