// Matrix: making one, its arithmetic, and reading its entries.
#include "bind/support/linalg.h"

#include <limits.h>
#include <stdio.h>

enum { LARGEST_SIZE = INT_MAX - 1 };

static const Matrix *self(lua_State *L) {
  return bind_self(L, &matrix_type);
}

static int finite_result(lua_State *L, const Matrix *matrix, const Error *error) {
  if (!matrix_is_finite(bind_keep(L, matrix, error)))
    bind_error(L, "an entry of the resulting Matrix overflows: scale the data");
  return 1;
}

static int from_rows(lua_State *L) {
  lua_settop(L, 2);
  if (!lua_istable(L, 2) || !lua_rawlen(L, 2) || lua_rawlen(L, 2) > LARGEST_SIZE)
    bind_type_error(L, 2, "the argument of Matrix",
                    "a list of rows, as in Matrix{ {1, 2}, {3, 4} }");
  lua_Unsigned keys = 0;
  for (lua_pushnil(L); lua_next(L, 2); lua_pop(L, 1))
    keys++;
  if (keys != lua_rawlen(L, 2))
    bind_error(L, "the rows of a Matrix must be a plain list, with no gaps and no named entries");
  int rows = (int)lua_rawlen(L, 2), columns = 0;
  real *values = NULL;
  lua_pushnil(L); // the place of the result
  for (int i = 0; i < rows; i++) {
    int count = 0;
    const char *what = lua_pushfstring(L, "row %d of the Matrix", i + 1);
    lua_rawgeti(L, 2, i + 1);
    const real *row = bind_reals(L, -1, what, &count);
    if (i == 0) {
      Error error;
      columns = count;
      bind_keep(L, matrix_new_dense(rows, columns, &values, &error), &error);
      lua_replace(L, 3);
    } else if (count != columns) {
      bind_error(L, "%s has %d entries, but row 1 has %d", what, count, columns);
    }
    for (ptrdiff_t j = 0; j < columns; j++)
      values[i + j * rows] = row[j];
    lua_settop(L, 3);
  }
  return 1;
}

// The list at `index`, or `count` copies of the number there.
static const real *values_or_number(lua_State *L, int index, int *count) {
  if (lua_type(L, index) != LUA_TNUMBER)
    return bind_reals(L, index, "the values", count);
  real value = bind_real(L, index, "the value");
  real *values = bind_scratch(L, (size_t)*count, sizeof *values);
  for (int k = 0; k < *count; k++)
    values[k] = value;
  return values;
}

static int sparse(lua_State *L) {
  lua_settop(L, 5);
  int rows = bind_integer(L, 1, "the number of rows", 0, LARGEST_SIZE);
  int columns = bind_integer(L, 2, "the number of columns", 0, LARGEST_SIZE);
  int count = 0, column_count = 0;
  const int *row = bind_indices(L, 3, "the row indices", rows, &count);
  const int *column = bind_indices(L, 4, "the column indices", columns, &column_count);
  int value_count = count;
  const real *values = values_or_number(L, 5, &value_count);
  if (column_count != count || value_count != count)
    bind_error(L,
               "the lists must be equally long, but there are %d row indices, %d column indices "
               "and %d values",
               count, column_count, value_count);
  Error error;
  return finite_result(
      L, matrix_from_triplets(rows, columns, (size_t)count, row, column, values, &error), &error);
}

// NULL stands for ones.
static int push_diagonal(lua_State *L, int n, const real *entries) {
  Error error;
  Matrix *matrix = bind_keep(L, matrix_new(n, NULL, n, NULL, (size_t)n, &error), &error);
  real *values = ARENA_ALLOCATE(&matrix->storage, real, n, &error);
  if (!values)
    bind_fail(L, &error);
  for (int i = 0; i < n; i++) {
    values[i] = entries ? entries[i] : 1;
    matrix->block_column[i] = i;
    matrix->block[i] = &values[i];
    matrix->row_start[i + 1] = (size_t)i + 1;
  }
  return 1;
}

static int identity(lua_State *L) {
  int n = bind_integer(L, 1, "the size", 0, LARGEST_SIZE);
  Error error;
  if (!memory_check(n * (28.0 + sizeof(real)), "the matrix", &error))
    bind_fail(L, &error);
  return push_diagonal(L, n, NULL);
}

static int from_diagonal(lua_State *L) {
  int n = 0;
  const real *entries = bind_reals(L, 1, "the diagonal", &n);
  return push_diagonal(L, n, entries);
}

static int combination(lua_State *L, real alpha, const Matrix *a, real beta, const Matrix *b) {
  Error error;
  return finite_result(L, matrix_combine(alpha, a, beta, b, &error), &error);
}

static int signed_sum(lua_State *L, real sign) {
  if (lua_type(L, 1) == LUA_TNUMBER || lua_type(L, 2) == LUA_TNUMBER)
    bind_error(L, "a number cannot be added to a Matrix: to shift it, add s * Matrix.identity(n)");
  const Matrix *a = bind_check(L, 1, &matrix_type, "what a Matrix is added to");
  return combination(L, 1, a, sign, bind_check(L, 2, &matrix_type, "what is added to a Matrix"));
}

static int add(lua_State *L) {
  return signed_sum(L, 1);
}

static int subtract(lua_State *L) {
  return signed_sum(L, -1);
}

static int negate(lua_State *L) {
  return combination(L, -1, self(L), 0, NULL);
}

static int divide(lua_State *L) {
  if (lua_type(L, 2) != LUA_TNUMBER)
    bind_error(L, "a Matrix can only be divided by a number: for its inverse, use A:solve(b)");
  real divisor = bind_real(L, 2, "the divisor");
  if (divisor == 0)
    bind_error(L, "a Matrix cannot be divided by zero");
  return combination(L, 1 / divisor, self(L), 0, NULL);
}

static int multiply(lua_State *L) {
  Error error;
  const Matrix *left = bind_test(L, 1, &matrix_type), *right = bind_test(L, 2, &matrix_type);
  if (left && right)
    return finite_result(L, matrix_product(left, right, &error), &error);
  int other = left ? 2 : 1;
  const Matrix *matrix = left ? left : bind_check(L, 2, &matrix_type, "a factor");
  if (lua_type(L, other) == LUA_TNUMBER)
    return combination(L, bind_real(L, other, "the factor"), matrix, 0, NULL);
  if (!lua_istable(L, other) && !bind_test(L, other, &vector_type))
    bind_type_error(L, other, "what multiplies a Matrix", "a number, a Vector or a Matrix");
  if (!left)
    matrix = bind_keep(L, matrix_transpose(matrix, &error), &error);
  const Vector *x =
      bind_vector(L, other, "the vector that multiplies this Matrix", matrix->columns);
  Vector *y = bind_new_vector(L, matrix->rows, NULL);
  matrix_apply(matrix, x->values, y->values);
  bind_check_finite(L, y, "the product");
  return 1;
}

static int transpose(lua_State *L) {
  Error error;
  return bind_result(L, matrix_transpose(self(L), &error), &error);
}

static int dense(lua_State *L) {
  Error error;
  return bind_result(L, matrix_as_dense(self(L), &error), &error);
}

static int size(lua_State *L) {
  const Matrix *matrix = self(L);
  lua_pushinteger(L, matrix->rows);
  lua_pushinteger(L, matrix->columns);
  return 2;
}

static int get(lua_State *L) {
  const Matrix *matrix = self(L);
  int i = bind_integer(L, 2, "the row", 1, matrix->rows);
  int j = bind_integer(L, 3, "the column", 1, matrix->columns);
  lua_pushnumber(L, (double)matrix_get(matrix, i - 1, j - 1));
  return 1;
}

static int refuse_index(lua_State *L) {
  bind_error(L, "a Matrix is not indexed with brackets: use A:get(i, j), A:row(i) or A:column(j)");
}

static int refuse_change(lua_State *L) {
  bind_error(L, "a Matrix does not change once made: add a Matrix.sparse to it instead");
}

// Pushes `count` entries, from (i, j) in steps of (down, across).
static int push_line(lua_State *L, int count, int i, int j, int down, int across) {
  const Matrix *matrix = self(L);
  Vector *line = bind_new_vector(L, count, NULL);
  for (int k = 0; k < count; k++)
    line->values[k] = matrix_get(matrix, i + k * down, j + k * across);
  return 1;
}

static int row(lua_State *L) {
  const Matrix *matrix = self(L);
  return push_line(L, matrix->columns, bind_integer(L, 2, "the row", 1, matrix->rows) - 1, 0, 0, 1);
}

static int column(lua_State *L) {
  const Matrix *matrix = self(L);
  int j = bind_integer(L, 2, "the column", 1, matrix->columns) - 1;
  return push_line(L, matrix->rows, 0, j, 1, 0);
}

static int diagonal(lua_State *L) {
  const Matrix *matrix = self(L);
  return push_line(L, int_min(matrix->rows, matrix->columns), 0, 0, 1, 1);
}

static int submatrix(lua_State *L) {
  const Matrix *matrix = self(L);
  lua_settop(L, 3);
  int rows = 0, columns = 0;
  const int *row_list = bind_indices(L, 2, "the rows", matrix->rows, &rows);
  const int *column_list =
      bind_indices(L, lua_isnil(L, 3) ? 2 : 3, "the columns", matrix->columns, &columns);
  Error error;
  return bind_result(L, matrix_submatrix(matrix, rows, row_list, columns, column_list, &error),
                     &error);
}

static int nonzeros(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)matrix_nonzeros(self(L)));
  return 1;
}

static int triplets(lua_State *L) {
  const Matrix *matrix = self(L);
  size_t count = matrix_nonzeros(matrix);
  Error error;
  if (!memory_check((double)count * 48, "the list of entries", &error))
    bind_fail(L, &error);
  if (count > LARGEST_SIZE)
    bind_error(L, "the Matrix has too many entries for a list: %zu", count);
  lua_createtable(L, (int)count, 0);
  lua_createtable(L, (int)count, 0);
  real *values = bind_new_vector(L, (int)count, NULL)->values;
  lua_Integer k = 0;
  for (int i = 0; i < matrix->rows; i++)
    for (RowEntry entry = matrix_row(matrix, i); row_next(&entry);) {
      values[k++] = entry.value;
      lua_pushinteger(L, i + 1);
      lua_rawseti(L, -4, k);
      lua_pushinteger(L, entry.column + 1);
      lua_rawseti(L, -3, k);
    }
  return 3;
}

static int is_symmetric(lua_State *L) {
  const Matrix *matrix = self(L);
  real tolerance = lua_isnoneornil(L, 2) ? 1000 * REAL_EPSILON : bind_real(L, 2, "the tolerance");
  if (tolerance < 0)
    bind_type_error(L, 2, "the tolerance", "at least 0");
  lua_pushboolean(L, matrix_is_symmetric(matrix, tolerance));
  return 1;
}

static int to_text(lua_State *L) {
  enum { MOST_ROWS = 12, MOST_COLUMNS = 8 };
  const Matrix *matrix = self(L);
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  size_t count = matrix_nonzeros(matrix);
  lua_pushfstring(L, "Matrix of %d x %d with %I nonzero%s", matrix->rows, matrix->columns,
                  (lua_Integer)count, count == 1 ? "" : "s");
  luaL_addvalue(&text);
  if (matrix->rows <= MOST_ROWS && matrix->columns <= MOST_COLUMNS)
    for (int i = 0; i < matrix->rows; i++)
      for (int j = 0; j < matrix->columns; j++) {
        char entry[32];
        (void)snprintf(entry, sizeof entry, "%s %11.5g", j ? "" : "\n",
                       (double)matrix_get(matrix, i, j) + 0);
        luaL_addstring(&text, entry);
      }
  luaL_pushresult(&text);
  return 1;
}

void bind_open_matrix(lua_State *L) {
  static const luaL_Reg methods[] = {{"__add", add},
                                     {"__sub", subtract},
                                     {"__unm", negate},
                                     {"__mul", multiply},
                                     {"__div", divide},
                                     {"__index", refuse_index},
                                     {"__newindex", refuse_change},
                                     {"__tostring", to_text},
                                     {"transpose", transpose},
                                     {"dense", dense},
                                     {"size", size},
                                     {"get", get},
                                     {"row", row},
                                     {"column", column},
                                     {"diagonal", diagonal},
                                     {"submatrix", submatrix},
                                     {"nonzeros", nonzeros},
                                     {"triplets", triplets},
                                     {"is_symmetric", is_symmetric},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"Matrix.__call", from_rows},
                                       {"Matrix.sparse", sparse},
                                       {"Matrix.identity", identity},
                                       {"Matrix.diagonal", from_diagonal},
                                       {NULL, NULL}};
  bind_methods(L, &matrix_type, methods);
  bind_export_functions(L, functions);
}
