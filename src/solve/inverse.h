// An exact or approximate inverse of a matrix: a factorisation, a sweep or a preconditioner. Each
// is an Object that starts with an Inverse, and retains what it needs.
#ifndef SALTUS_SOLVE_INVERSE_H
#define SALTUS_SOLVE_INVERSE_H

#include "solve/operator.h"

typedef struct {
  Object object;
  const char *name;
  OperatorAction *apply;
  int size;
  bool singular; // the last application failed because it found the matrix singular
} Inverse;

static inline void *inverse_new(const ObjectType *type, size_t bytes, int size,
                                OperatorAction *apply, Error *error) {
  Inverse *inverse = object_new(type, bytes, error);
  if (inverse)
    *inverse = (Inverse){inverse->object, type->name, apply, size, false};
  return inverse;
}

// x = A^-1 b. They do not overlap.
static inline bool inverse_apply(Inverse *inverse, const real *b, real *x, Error *error) {
  return inverse->apply(inverse, inverse->size, b, x, error);
}

#endif
