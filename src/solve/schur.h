#ifndef SALTUS_SOLVE_SCHUR_H
#define SALTUS_SOLVE_SCHUR_H

#include "linalg/matrix.h"

// A_kk - A_ke A_ee^-1 A_ek, where k are the `kept` unknowns, in that order, and e all others. The
// eliminated unknowns fall into subdomains that are not coupled, and each is solved on its own, so
// the result stays sparse when they are many and small.
Matrix *matrix_schur(const Matrix *matrix, int count, const int *kept, Error *error);

#endif
