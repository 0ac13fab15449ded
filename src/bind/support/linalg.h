// Vectors and matrices as arguments and results.
#ifndef SALTUS_BIND_SUPPORT_LINALG_H
#define SALTUS_BIND_SUPPORT_LINALG_H

#include "bind/support/bind.h"
#include "linalg/eigen.h"

// Pushes a Vector that copies `values`, or holds zeros if that is NULL.
Vector *bind_new_vector(lua_State *L, int size, const real *values);

// The Vector at `index`, where a list of numbers is first replaced by one. Unless `size` is
// negative, it must have that many entries.
const Vector *bind_vector(lua_State *L, int index, const char *what, int size);

// Raises an error if a result, which `what` names, has an entry that is not finite.
void bind_check_finite(lua_State *L, const Vector *result, const char *what);

// Pushes the parts that a spectrum has, taking its references, and returns how many.
int bind_spectrum(lua_State *L, Spectrum *spectrum);

#endif
