// A square linear operator, known by its action: a Matrix, an Interface, a factorisation or a
// function of the script. Krylov methods take one as the system and one as the preconditioner.
#ifndef SALTUS_SOLVE_OPERATOR_H
#define SALTUS_SOLVE_OPERATOR_H

#include "linalg/matrix.h"

// Overwrites `out`, which does not overlap `in`. Both have `size` entries.
typedef bool OperatorAction(void *object, int size, const real *in, real *out, Error *error);

// How the objects of one type act. A binding announces it with bind_operator_type.
typedef struct {
  const ObjectType *type;
  int (*size)(const void *object); // NULL if any size will do
  OperatorAction *apply;           // out = A in, when it is the system
  OperatorAction *precondition;    // out = A^-1 in, when it is the preconditioner
  // A new reference to its entries, for methods that need them. NULL if it has none to give.
  Matrix *(*matrix)(void *object, Error *error);
} OperatorType;

// Borrows the object. A NULL type means that there is no operator.
typedef struct {
  const OperatorType *type;
  void *object;
} Operator;

#endif
