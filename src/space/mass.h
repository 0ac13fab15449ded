// The mass matrix of a space, which couples no cells.
#ifndef SALTUS_SPACE_MASS_H
#define SALTUS_SPACE_MASS_H

#include "space/space.h"

typedef struct Mass Mass;

Mass *mass_new(const Space *space, Error *error);
void mass_free(Mass *mass);

// Overwrites the coefficients of cells first, ..., end - 1 in `values` with M^-1 or M times them.
// They allocate nothing, and are safe from any thread.
void mass_solve(const Mass *mass, int first, int end, real *values);
void mass_apply(const Mass *mass, int first, int end, real *values);

#endif
