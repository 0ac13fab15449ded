// The part of basis_tabulate for triangles and tetrahedra.
#ifndef SALTUS_SPACE_DUBINER_H
#define SALTUS_SPACE_DUBINER_H

#include "space/basis.h"

bool dubiner_tabulate(Basis basis, const uint8_t derivative[3], int count, const real *points,
                      real *values, Error *error);

#endif
