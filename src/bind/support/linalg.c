#include "bind/support/linalg.h"

Vector *bind_new_vector(lua_State *L, int size, const real *values) {
  Error error;
  return bind_keep(L, vector_new(size, values, &error), &error);
}

const Vector *bind_vector(lua_State *L, int index, const char *what, int size) {
  index = lua_absindex(L, index);
  const Vector *vector = bind_test(L, index, &vector_type);
  if (!vector) {
    if (!lua_istable(L, index) || luaL_getmetafield(L, index, "__name") != LUA_TNIL)
      bind_type_error(L, index, what, "a Vector or a list of numbers");
    int count = 0;
    const real *values = bind_reals(L, index, what, &count);
    vector = bind_new_vector(L, count, values);
    lua_replace(L, index);
    lua_pop(L, 1);
  }
  if (size >= 0 && vector->size != size)
    bind_error(L, "the sizes do not match: %s must have %d entries, not %d", what, size,
               vector->size);
  return vector;
}

void bind_check_finite(lua_State *L, const Vector *result, const char *what) {
  for (int i = 0; i < result->size; i++)
    if (!real_is_finite(result->values[i]))
      bind_error(L, "entry %d of %s is not finite: the data overflow, or are not finite", i + 1,
                 what);
}

int bind_spectrum(lua_State *L, Spectrum *spectrum) {
  const void *parts[] = {spectrum->values[0], spectrum->values[1], spectrum->vectors[0],
                         spectrum->vectors[1]};
  int count = spectrum->vectors[0] ? 4 : 2;
  for (int i = 0; i < count; i++)
    bind_keep(L, parts[i], NULL);
  return count;
}
