// Matrix: eigenvalues, singular values and norms.
#include "bind/support/linalg.h"

static int push_spectrum(lua_State *L, bool with_vectors) {
  const Matrix *a = bind_self(L, &matrix_type);
  const Matrix *b = lua_isnoneornil(L, 2) ? NULL : bind_check(L, 2, &matrix_type, "B");
  Spectrum spectrum;
  Error error;
  if (!matrix_spectrum(a, b, with_vectors, &spectrum, &error))
    bind_fail(L, &error);
  return bind_spectrum(L, &spectrum);
}

static int eigenvalues(lua_State *L) {
  return push_spectrum(L, false);
}

static int eigenvectors(lua_State *L) {
  return push_spectrum(L, true);
}

static const Vector *push_singular_values(lua_State *L) {
  Error error;
  return bind_keep(L, matrix_singular_values(bind_self(L, &matrix_type), &error), &error);
}

static int singular_values(lua_State *L) {
  push_singular_values(L);
  return 1;
}

static int condition(lua_State *L) {
  if (!lua_isnoneornil(L, 2))
    bind_error(L, "cond takes no argument: it is always in the 2-norm");
  const Vector *sigma = push_singular_values(L);
  if (!sigma->size)
    bind_error(L, "an empty Matrix has no condition number");
  real least = sigma->values[sigma->size - 1];
  lua_pushnumber(L, least > 0 ? (double)(sigma->values[0] / least) : INFINITY);
  return 1;
}

static real induced_norm(lua_State *L, const Matrix *matrix, double p) {
  Error error;
  if (p == 1)
    return matrix_norm(bind_keep(L, matrix_transpose(matrix, &error), &error), MATRIX_ROW_SUM);
  if (p == INFINITY)
    return matrix_norm(matrix, MATRIX_ROW_SUM);
  if (p != 2)
    bind_type_error(L, 2, "the kind of norm", "1, 2, math.huge, \"frobenius\" or \"max\"");
  const Vector *sigma = push_singular_values(L);
  return sigma->size ? sigma->values[0] : 0;
}

static int norm(lua_State *L) {
  static const char *const names[] = {"frobenius", "max", NULL}; // in the order of MatrixNorm
  const Matrix *matrix = bind_self(L, &matrix_type);
  real value = 0;
  if (lua_isnoneornil(L, 2))
    value = matrix_norm(matrix, MATRIX_FROBENIUS);
  else if (lua_type(L, 2) == LUA_TSTRING)
    value = matrix_norm(matrix, (MatrixNorm)bind_choice(L, 2, "the kind of norm", names));
  else
    value = induced_norm(L, matrix, lua_tonumber(L, 2));
  lua_pushnumber(L, (double)value);
  return 1;
}

void bind_open_spectrum(lua_State *L) {
  static const luaL_Reg methods[] = {{"eigenvalues", eigenvalues},
                                     {"eigenvectors", eigenvectors},
                                     {"singular_values", singular_values},
                                     {"cond", condition},
                                     {"norm", norm},
                                     {NULL, NULL}};
  bind_methods(L, &matrix_type, methods);
}
