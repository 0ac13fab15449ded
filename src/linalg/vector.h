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

#endif
