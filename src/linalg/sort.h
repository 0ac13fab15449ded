#ifndef SALTUS_LINALG_SORT_H
#define SALTUS_LINALG_SORT_H

#include "base/error.h"
#include "base/real.h"

// The indices that put x in ascending order, with ties to the lower index, in linear time.
bool reals_argsort(int count, const real *x, int *order, Error *error);

#endif
