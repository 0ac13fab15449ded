#ifndef SALTUS_LINALG_VECTOR_H
#define SALTUS_LINALG_VECTOR_H

#include "base/object.h"
#include "base/real.h"

typedef struct {
  Object object;
  int size;
  real *values;
} Vector;

extern const ObjectType vector_type;

// A copy of `values`, or zeros if that is NULL.
Vector *vector_new(int size, const real *values, Error *error);

// Compensated sums, whose error does not grow with the count.
real reals_sum(size_t count, const real *x);
real reals_dot(size_t count, const real *x, const real *y);
// The p-norm, for p from 1 to infinity. It overflows only if the result does.
real reals_norm(size_t count, const real *x, real p);

#endif
