// Jacobi polynomials for the weight s^a (1 - s)^b on (0, 1), scaled so that R_k(0) = 1. Their
// recurrence is run on the differences d_k = R_k - R_(k-1), which loses no digits near s = 0:
//   d_(k+1) = carry d_k - pull s R_k.
#ifndef SALTUS_SPACE_JACOBI_H
#define SALTUS_SPACE_JACOBI_H

#include "base/real.h"

// Tables are computed in this type and rounded once.
#ifdef SALTUS_QUAD
typedef real wide;
#define wide_sqrt real_sqrt
#else
typedef long double wide;
#define wide_sqrt sqrtl
#endif

typedef struct {
  wide carry, pull;
} JacobiStep;

static inline JacobiStep jacobi_step(int k, int a, int b) {
  if (k == 0)
    return (JacobiStep){0, (wide)(a + b + 2) / (a + 1)};
  wide m = 2 * k + a + b, below = (wide)(k + a + b + 1) * (k + a + 1);
  return (JacobiStep){k * (k + b) * (m + 2) / (m * below), (m + 1) * (m + 2) / below};
}

#endif
