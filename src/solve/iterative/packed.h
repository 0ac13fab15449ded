// Sweeps for a matrix whose blocks are all different, where reading them takes the time. They read
// a copy in single precision, in one stream, and compute in full precision, so they are still
// linear. Each block left of the diagonal also serves as its mirror image, if that is its
// transpose.
#ifndef SALTUS_SOLVE_ITERATIVE_PACKED_H
#define SALTUS_SOLVE_ITERATIVE_PACKED_H

#include "base/simd.h"
#include "linalg/matrix.h"

// Row i of A = L + D + U holds each L_ij, followed by the transpose of U_ji unless A is symmetric,
// and then E_i. For Gauss-Seidel that is the inverse of D_i. For the incomplete factorisation
// (E^-1 + L) E (E^-1 + U), it is the inverse of D_i - sum_j L_ij E_j U_ji.
typedef struct {
  const Matrix *matrix; // borrowed
  bool symmetric, incomplete;
  int common_size;  // of all blocks, or 0
  real scale;       // the copy is of scale A
  size_t *start;    // [block_rows + 1]
  float *entries;   // NULL if the matrix cannot be packed
  real *sum, *held; // each of the largest block size, padded
} Packed;

// Leaves `entries` NULL if the pattern is not symmetric, a pivot block is singular, the entries
// exceed the range of single precision, or memory is short.
bool packed_init(Packed *packed, const Matrix *a, bool symmetric, bool incomplete, Arena *storage,
                 Error *error);

typedef enum {
  SWEEP_FORWARD,  // Gauss-Seidel from x = 0, which leaves rest = scale (b - A x)
  SWEEP_BACKWARD, // Gauss-Seidel from x, which uses up rest = scale b
  SWEEP_LOWER,    // x = (E^-1 + L)^-1 b, and rest = scale E^-1 x
  SWEEP_UPPER     // x = (E^-1 + U)^-1 rest / scale, which uses up rest
} SweepKind;

SIMD_DECLARE(void, packed_sweep, const Packed *packed, SweepKind kind, const real *b, real *x,
             real *rest);
// y = A x for a symmetric matrix, from its own blocks up to the diagonal.
SIMD_DECLARE(void, packed_product, const Packed *packed, const real *x, real *y);

#endif
