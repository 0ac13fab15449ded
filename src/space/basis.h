// Polynomial bases on reference shapes, orthonormal for the mean over the shape. The first function
// is exactly 1 and its derivatives exactly 0, so an affine cell's mass matrix is its volume times
// the identity. Safe from any thread.
#ifndef SALTUS_SPACE_BASIS_H
#define SALTUS_SPACE_BASIS_H

#include "base/error.h"
#include "mesh/shape.h"

#include <stdint.h>

// On a tensor shape, Q is the products of Legendre polynomials, with the degree along axis 0
// running fastest, and P is those of them whose total degree is within bounds, in the same order.
// A simplex has Dubiner's basis of P under either name, in ascending total degree.
typedef enum { BASIS_Q, BASIS_P } BasisFamily;

typedef struct {
  Shape shape;
  BasisFamily family;
  int degree;
} Basis;

int basis_size(Basis basis);

// Steps from the degrees along the axes of a tensor shape's function to those of the next one. The
// first function's are all zero.
void basis_next_degrees(Basis basis, int degrees[3]);

// values[point][k], k = 0, ..., degree: that derivative of sqrt(2k + 1) P_k(2s - 1).
void legendre_tabulate(int degree, int derivative, int count, const real *points, real *values);

// values[point][function]: a reference derivative, of any order, at `points`, which is [count][3].
bool basis_tabulate(Basis basis, const uint8_t derivative[3], int count, const real *points,
                    real *values, Error *error);

#endif
