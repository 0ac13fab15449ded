#include "solve/schur.h"
#include "bind/support/bind.h"

static int schur(lua_State *L) {
  const Matrix *matrix = bind_self(L, &matrix_type);
  int count = 0;
  const int *kept = bind_indices(L, 2, "the indices to keep", matrix->rows, &count);
  Error error;
  return bind_result(L, matrix_schur(matrix, count, kept, &error), &error);
}

void bind_open_schur(lua_State *L) {
  bind_methods(L, &matrix_type, (luaL_Reg[]){{"schur", schur}, {NULL, NULL}});
}
