// The Schur complement C of a constant five-point stencil on a grid line of n points, with m1 rows
// to its north and m2 to its south (Chan and Hou, 1991). C is a rational function of
// T = tridiag(west, center, east), and so has T's eigenvectors.
#ifndef SALTUS_LINALG_INTERFACE_H
#define SALTUS_LINALG_INTERFACE_H

#include "linalg/eigen.h"
#include "linalg/five_point.h"

enum { INTERFACE_MOST_POINTS = 10000000, INTERFACE_MOST_ROWS = 1000000000 };

typedef struct {
  Object object;
  int n, m1, m2;
  FivePoint stencil; // normalised: the script's is `unit` times this
  real unit;
  Complex *eigenvalues; // of the normalised operator, by mode
  bool singular;
  SineBasis *basis; // NULL where the sine transform is not safe
} Interface;

extern const ObjectType interface_type;

// Fails if the problem on either side is singular.
Interface *interface_new(FivePoint stencil, int n, int m1, int m2, Error *error);

// y = C x and y = C^-1 x, for arrays that do not overlap. They take O(n log n) with a basis, and
// otherwise O(n (m1 + m2)).
bool interface_apply(const Interface *interface, const real *x, real *y, Error *error);
bool interface_solve(const Interface *interface, const real *x, real *y, Error *error);

Matrix *interface_matrix(const Interface *interface, Error *error);

// By mode. Vector j is the positive multiple of r^i sin(i j pi / (n + 1)) that has length 1.
bool interface_spectrum(const Interface *interface, bool with_vectors, Spectrum *spectrum,
                        Error *error);

#endif
