// Matrices and Vectors in files.
#include "io/matrix_market.h"
#include "bind/support/linalg.h"
#include "io/file.h"

#include <string.h>

static int load(lua_State *L) {
  Error error;
  return bind_result(L, matrix_market_load(bind_string(L, 1, "the path"), &error), &error);
}

static int write_file(lua_State *L, const Matrix *matrix) {
  const char *path = bind_string(L, 2, "the path");
  if (!file_has_extension(path, ".mtx") && !file_has_extension(path, ".mm"))
    bind_error(L, "cannot save '%.300s': the format is Matrix Market, so the name must end in .mtx",
               path);
  Error error;
  if (!matrix_market_save(matrix, path, &error))
    bind_fail(L, &error);
  return 0;
}

static int save_matrix(lua_State *L) {
  return write_file(L, bind_self(L, &matrix_type));
}

static int save_vector(lua_State *L) {
  const Vector *vector = bind_self(L, &vector_type);
  lua_settop(L, 2);
  Error error;
  real *values = NULL;
  const Matrix *column = bind_keep(L, matrix_new_dense(vector->size, 1, &values, &error), &error);
  memcpy(values, vector->values, (size_t)vector->size * sizeof *values);
  return write_file(L, column);
}

void bind_open_matrix_market(lua_State *L) {
  bind_methods(L, &matrix_type, (luaL_Reg[]){{"save", save_matrix}, {NULL, NULL}});
  bind_methods(L, &vector_type, (luaL_Reg[]){{"save", save_vector}, {NULL, NULL}});
  bind_export_functions(L, (luaL_Reg[]){{"Matrix.load", load}, {NULL, NULL}});
}
