// Vector: its entries, arithmetic and reductions.
#include "bind/support/linalg.h"
#include "linalg/sort.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Vector *self(lua_State *L) {
  return bind_self(L, &vector_type);
}

// Calls the function at `function` with the value on top, which gives entry i of a new Vector.
static real computed_entry(lua_State *L, int function, int i) {
  lua_pushvalue(L, function);
  lua_insert(L, -2);
  lua_call(L, 1, 1);
  if (lua_type(L, -1) != LUA_TNUMBER || !isfinite(lua_tonumber(L, -1))) {
    int result = lua_gettop(L);
    bind_real(L, result, lua_pushfstring(L, "the function's result for entry %d", i + 1));
    lua_settop(L, result);
  }
  real value = bind_real(L, -1, "the function's result");
  lua_pop(L, 1);
  return value;
}

static int construct(lua_State *L) {
  lua_settop(L, 3);
  if (lua_type(L, 2) != LUA_TNUMBER) {
    if (!lua_istable(L, 2) && !bind_test(L, 2, &vector_type))
      bind_type_error(L, 2, "the argument of Vector", "a size or a list of numbers");
    if (!lua_isnil(L, 3))
      bind_error(L, "Vector takes one list of numbers, as in Vector{ 1, 2, 3 }");
    const Vector *source = bind_vector(L, 2, "the Vector", -1);
    bind_new_vector(L, source->size, source->values);
    return 1;
  }
  int size = bind_integer(L, 2, "the size of a Vector", 0, INT_MAX - 1);
  bool computed = lua_isfunction(L, 3);
  real value = computed || lua_isnil(L, 3) ? 0 : bind_real(L, 3, "the value of the entries");
  Vector *vector = bind_new_vector(L, size, NULL);
  for (int i = 0; computed && i < size; i++) {
    lua_pushinteger(L, i + 1);
    vector->values[i] = computed_entry(L, 3, i);
  }
  for (int i = 0; value != 0 && i < size; i++)
    vector->values[i] = value;
  return 1;
}

static int length(lua_State *L) {
  lua_pushinteger(L, self(L)->size);
  return 1;
}

// ipairs finds the end by reading past it, which a script may not do.
static bool is_read_by_c(lua_State *L) {
  lua_Debug frame;
  return lua_getstack(L, 2, &frame) && lua_getinfo(L, "S", &frame) && *frame.what == 'C';
}

static int get_entry(lua_State *L) {
  const Vector *vector = self(L);
  if (lua_tointeger(L, 2) == (lua_Integer)vector->size + 1 && is_read_by_c(L))
    return 0;
  int i = bind_integer(L, 2, "an index of this Vector", 1, vector->size);
  lua_pushnumber(L, (double)vector->values[i - 1]);
  return 1;
}

static int set_entry(lua_State *L) {
  Vector *vector = self(L);
  int i = bind_integer(L, 2, "an index of this Vector", 1, vector->size);
  vector->values[i - 1] = bind_real(L, 3, "an entry of a Vector");
  return 0;
}

static int next_entry(lua_State *L) {
  const Vector *vector = self(L);
  int i = bind_integer(L, 2, "the previous index", 0, INT_MAX);
  if (i >= vector->size)
    return 0;
  lua_pushinteger(L, i + 1);
  lua_pushnumber(L, (double)vector->values[i]);
  return 2;
}

static int entries(lua_State *L) {
  lua_pushcfunction(L, next_entry);
  lua_pushvalue(L, 1);
  lua_pushinteger(L, 0);
  return 3;
}

// A Vector's entries, or one number that stands for them all.
typedef struct {
  const real *values;
  ptrdiff_t stride;
} Operand;

static Operand operand(lua_State *L, int index, const char *what, int size, real *number) {
  if (lua_type(L, index) == LUA_TNUMBER || lua_type(L, index) == LUA_TSTRING) {
    *number = bind_real(L, index, what);
    return (Operand){number, 0};
  }
  if (!lua_istable(L, index) && !bind_test(L, index, &vector_type))
    bind_type_error(L, index, what, "a number, a Vector or a list of numbers");
  return (Operand){bind_vector(L, index, what, size)->values, 1};
}

static inline real operate(char symbol, real a, real b) {
  switch (symbol) {
  case '+':
    return a + b;
  case '-':
    return a - b;
  case '*':
    return a * b;
  case '/':
    return a / b;
  default:
    return real_pow(a, b);
  }
}

// An infinite entry, such as an eigenvalue, carries through. A new one is an error, as is a NaN.
static inline int arithmetic(lua_State *L, char symbol) {
  static const char what[] = "the other operand of a Vector";
  const Vector *vector = bind_test(L, 1, &vector_type);
  int size = (vector ? vector : (Vector *)bind_check(L, 2, &vector_type, "an operand"))->size;
  real numbers[2];
  Operand a = operand(L, 1, what, size, &numbers[0]), b = operand(L, 2, what, size, &numbers[1]);
  real *result = bind_new_vector(L, size, NULL)->values;
  for (int i = 0; i < size; i++) {
    real left = a.values[i * a.stride], right = b.values[i * b.stride];
    result[i] = operate(symbol, left, right);
    if (!real_is_finite(result[i]) &&
        (real_is_nan(result[i]) || (real_is_finite(left) && real_is_finite(right))))
      bind_error(L, "entry %d of the result is not finite: it is %g %c %g", i + 1, (double)left,
                 symbol, (double)right);
  }
  return 1;
}

static int add(lua_State *L) {
  return arithmetic(L, '+');
}

static int subtract(lua_State *L) {
  return arithmetic(L, '-');
}

static int multiply(lua_State *L) {
  if (!bind_test(L, 2, &matrix_type))
    return arithmetic(L, '*');
  luaL_getmetafield(L, 2, "__mul");
  lua_insert(L, 1);
  lua_call(L, lua_gettop(L) - 1, 1);
  return 1;
}

static int divide(lua_State *L) {
  return arithmetic(L, '/');
}

static int power(lua_State *L) {
  return arithmetic(L, '^');
}

static int negate(lua_State *L) {
  lua_settop(L, 1);
  lua_pushinteger(L, 0);
  lua_insert(L, 1);
  return subtract(L);
}

static int copy(lua_State *L) {
  const Vector *vector = self(L);
  bind_new_vector(L, vector->size, vector->values);
  return 1;
}

static int absolute(lua_State *L) {
  const Vector *vector = self(L);
  Vector *result = bind_new_vector(L, vector->size, NULL);
  for (int i = 0; i < vector->size; i++)
    result->values[i] = real_abs(vector->values[i]);
  return 1;
}

static int map(lua_State *L) {
  const Vector *vector = self(L);
  if (!lua_isfunction(L, 2))
    bind_type_error(L, 2, "the argument of map", "a function");
  Vector *result = bind_new_vector(L, vector->size, NULL);
  for (int i = 0; i < vector->size; i++) {
    lua_pushnumber(L, (double)vector->values[i]);
    result->values[i] = computed_entry(L, 2, i);
  }
  return 1;
}

static int select_entries(lua_State *L) {
  const Vector *vector = self(L);
  int count = 0;
  const int *index = bind_indices(L, 2, "the indices", vector->size, &count);
  Vector *result = bind_new_vector(L, count, NULL);
  for (int i = 0; i < count; i++)
    result->values[i] = vector->values[index[i]];
  return 1;
}

static int set_entries(lua_State *L) {
  Vector *vector = self(L);
  lua_settop(L, 3);
  int count = 0;
  real number = 0;
  const int *index = bind_indices(L, 2, "the indices", vector->size, &count);
  Operand source = operand(L, 3, "the new values", count, &number);
  if (source.values == vector->values)
    source.values = bind_new_vector(L, count, source.values)->values;
  for (int i = 0; i < count; i++)
    vector->values[index[i]] = source.values[i * source.stride];
  return 0;
}

static int slice(lua_State *L) {
  const Vector *vector = self(L);
  int first = bind_integer(L, 2, "the first index", 1, vector->size + 1);
  int last = lua_isnoneornil(L, 3) ? vector->size
                                   : bind_integer(L, 3, "the last index", first - 1, vector->size);
  bind_new_vector(L, last - first + 1, vector->values + first - 1);
  return 1;
}

static int join(lua_State *L) {
  int count = lua_gettop(L);
  long long size = 0;
  for (int part = 1; part <= count; part++)
    size += bind_vector(L, part, "each part", -1)->size;
  if (size >= INT_MAX)
    bind_error(L, "a Vector cannot have %lld entries", size);
  real *next = bind_new_vector(L, (int)size, NULL)->values;
  for (int part = 1; part <= count; part++) {
    const Vector *vector = bind_test(L, part, &vector_type);
    memcpy(next, vector->values, (size_t)vector->size * sizeof *next);
    next += vector->size;
  }
  return 1;
}

static int push_reduction(lua_State *L, real value, const char *what) {
  if (real_is_nan(value))
    bind_error(L, "the %s is not a number: the entries overflow, or are not finite", what);
  lua_pushnumber(L, (double)value);
  return 1;
}

static int dot(lua_State *L) {
  const Vector *a = self(L), *b = bind_vector(L, 2, "the other vector", a->size);
  return push_reduction(L, reals_dot((size_t)a->size, a->values, b->values), "dot product");
}

static int sum(lua_State *L) {
  const Vector *vector = self(L);
  return push_reduction(L, reals_sum((size_t)vector->size, vector->values), "sum");
}

static int norm(lua_State *L) {
  const Vector *vector = self(L);
  double p = lua_isnoneornil(L, 2) ? 2 : lua_tonumber(L, 2);
  if (!(p >= 1))
    bind_type_error(L, 2, "the exponent of a norm", "a number from 1 to math.huge");
  return push_reduction(L, reals_norm((size_t)vector->size, vector->values, p), "norm");
}

static int extreme(lua_State *L, real (*better)(real, real), const char *what) {
  const Vector *vector = self(L);
  if (!vector->size)
    bind_error(L, "an empty Vector has no %s", what);
  real best = vector->values[0];
  for (int i = 1; i < vector->size && !real_is_nan(best); i++)
    best = better(best, vector->values[i]);
  return push_reduction(L, best, what);
}

static int maximum(lua_State *L) {
  return extreme(L, real_max, "maximum");
}

static int minimum(lua_State *L) {
  return extreme(L, real_min, "minimum");
}

static int argsort(lua_State *L) {
  const Vector *vector = self(L);
  int *order = bind_scratch(L, (size_t)vector->size, sizeof *order);
  Error error;
  if (!reals_argsort(vector->size, vector->values, order, &error))
    bind_fail(L, &error);
  bind_push_indices(L, order, vector->size);
  return 1;
}

static int list(lua_State *L) {
  const Vector *vector = self(L);
  lua_createtable(L, vector->size, 0);
  for (int i = 0; i < vector->size; i++) {
    lua_pushnumber(L, (double)vector->values[i]);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

static int to_text(lua_State *L) {
  enum { MOST_SHOWN = 12, AT_EACH_END = 4 };
  const Vector *vector = self(L);
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  luaL_addstring(&text, "Vector{");
  for (int i = 0; i < vector->size; i++) {
    char entry[48];
    if (vector->size > MOST_SHOWN && i == AT_EACH_END) {
      (void)snprintf(entry, sizeof entry, "... %d more ...", vector->size - 2 * AT_EACH_END);
      i = vector->size - AT_EACH_END - 1;
    } else {
      (void)snprintf(entry, sizeof entry, "%.8g", (double)vector->values[i]);
    }
    luaL_addstring(&text, i ? ", " : " ");
    luaL_addstring(&text, entry);
  }
  luaL_addstring(&text, vector->size ? " }" : "}");
  luaL_pushresult(&text);
  return 1;
}

void bind_open_vector(lua_State *L) {
  static const luaL_Reg methods[] = {{"__len", length},
                                     {"__index", get_entry},
                                     {"__newindex", set_entry},
                                     {"__pairs", entries},
                                     {"__add", add},
                                     {"__sub", subtract},
                                     {"__mul", multiply},
                                     {"__div", divide},
                                     {"__pow", power},
                                     {"__unm", negate},
                                     {"__tostring", to_text},
                                     {"copy", copy},
                                     {"slice", slice},
                                     {"abs", absolute},
                                     {"map", map},
                                     {"select", select_entries},
                                     {"set", set_entries},
                                     {"dot", dot},
                                     {"sum", sum},
                                     {"norm", norm},
                                     {"max", maximum},
                                     {"min", minimum},
                                     {"argsort", argsort},
                                     {"list", list},
                                     {NULL, NULL}};
  bind_methods(L, &vector_type, methods);
  bind_export_functions(
      L, (luaL_Reg[]){{"Vector.__call", construct}, {"Vector.join", join}, {NULL, NULL}});
}
