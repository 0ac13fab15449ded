// Dense spectral problems. LAPACK solves them, so they are in double precision whatever `real` is.
#ifndef SALTUS_LINALG_EIGEN_H
#define SALTUS_LINALG_EIGEN_H

#include "linalg/matrix.h"
#include "linalg/vector.h"

// Real and imaginary parts. Column j of `vectors` belongs to entry j of `values`.
typedef struct {
  Vector *values[2];
  Matrix *vectors[2];
} Spectrum;

// Zeroed parts for n eigenvalues. With `entries`, also for the vectors, which are written there.
bool spectrum_allocate(Spectrum *spectrum, int n, real *entries[2], Error *error);
void spectrum_release(Spectrum *spectrum);

// Solves A z = lambda B z, where NULL stands for the identity B. The eigenvalues ascend by real and
// then imaginary part, and those that a singular B makes infinite come last. A vector's largest
// entry is real and positive, and its length is 1: in B's norm if A and B are symmetric and B is
// definite, and otherwise in Euclid's.
bool matrix_spectrum(const Matrix *a, const Matrix *b, bool with_vectors, Spectrum *spectrum,
                     Error *error);

// In descending order.
Vector *matrix_singular_values(const Matrix *matrix, Error *error);

#endif
