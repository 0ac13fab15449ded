// Checking and converting the plain arguments of a binding.
#include "base/memory.h"
#include "bind/support/bind.h"
#include "linalg/vector.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static bool to_integer(lua_State *L, int index, int least, int most, int *value) {
  int whole = 0;
  lua_Integer number = lua_type(L, index) == LUA_TNUMBER ? lua_tointegerx(L, index, &whole) : 0;
  if (!whole || number < least || number > most)
    return false;
  *value = (int)number;
  return true;
}

int bind_integer(lua_State *L, int index, const char *what, int least, int most) {
  int value = 0;
  if (!to_integer(L, index, least, most, &value)) {
    char expected[64];
    (void)snprintf(expected, sizeof expected, "a whole number from %d to %d", least, most);
    bind_type_error(L, index, what, expected);
  }
  return value;
}

static bool to_real(lua_State *L, int index, real *value) {
  if (lua_isinteger(L, index))
    *value = (real)lua_tointeger(L, index);
  else if (lua_type(L, index) == LUA_TNUMBER)
    *value = real_from_double(lua_tonumber(L, index));
  else if (lua_type(L, index) != LUA_TSTRING || !real_parse(lua_tostring(L, index), value))
    return false;
  return real_is_finite(*value);
}

real bind_real(lua_State *L, int index, const char *what) {
  real value = 0;
  if (!to_real(L, index, &value))
    bind_type_error(L, index, what, "a finite number");
  return value;
}

const char *bind_string(lua_State *L, int index, const char *what) {
  if (lua_type(L, index) != LUA_TSTRING)
    bind_type_error(L, index, what, "a string");
  size_t length = 0;
  const char *text = lua_tolstring(L, index, &length);
  if (strlen(text) != length)
    bind_error(L, "%s must not hold a zero byte", what);
  return text;
}

bool bind_boolean(lua_State *L, int index, const char *what) {
  if (!lua_isboolean(L, index))
    bind_type_error(L, index, what, "true or false");
  return lua_toboolean(L, index);
}

static int position_in(const char *word, const char *const *list) {
  for (int i = 0; list[i]; i++)
    if (!strcmp(word, list[i]))
      return i;
  return -1;
}

static const char *push_joined(lua_State *L, const char *const *list) {
  luaL_Buffer buffer;
  luaL_buffinit(L, &buffer);
  for (int i = 0; list[i]; i++) {
    luaL_addstring(&buffer, i ? ", " : "");
    luaL_addstring(&buffer, list[i]);
  }
  luaL_pushresult(&buffer);
  return lua_tostring(L, -1);
}

int bind_choice(lua_State *L, int index, const char *what, const char *const *choices) {
  const char *word = bind_string(L, index, what);
  int position = position_in(word, choices);
  if (position < 0)
    bind_error(L, "%s cannot be '%.60s'; the nearest is '%s' (known: %s)", what, word,
               nearest_word(word, choices), push_joined(L, choices));
  return position;
}

void *bind_scratch(lua_State *L, size_t count, size_t size) {
  enum { ALIGNMENT = 64 };
  Error error;
  if (!memory_check((double)count * (double)size, "an array", &error))
    bind_fail(L, &error);
  luaL_checkstack(L, 4, NULL);
  char *block = lua_newuserdatauv(L, count * size + ALIGNMENT, 0);
  return memset(block + ALIGNMENT - (uintptr_t)block % ALIGNMENT, 0, count * size);
}

static int list_length(lua_State *L, int index, const char *what) {
  const Vector *vector = bind_test(L, index, &vector_type);
  if (vector)
    return vector->size;
  if (!lua_istable(L, index) || lua_rawlen(L, index) > INT_MAX)
    bind_type_error(L, index, what, "a list of numbers");
  int length = (int)lua_rawlen(L, index), keys = 0;
  for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1))
    keys++;
  if (keys != length)
    bind_error(L, "%s must be a plain list of numbers, with no gaps and no named entries", what);
  return length;
}

static void push_entry(lua_State *L, int index, const Vector *vector, int i) {
  if (vector)
    lua_pushnumber(L, (double)vector->values[i]);
  else
    lua_rawgeti(L, index, i + 1);
}

real *bind_reals(lua_State *L, int index, const char *what, int *count) {
  index = lua_absindex(L, index);
  *count = list_length(L, index, what);
  const Vector *vector = bind_test(L, index, &vector_type);
  real *values = bind_scratch(L, (size_t)*count, sizeof(real));
  for (int i = 0; i < *count; i++) {
    if (vector && real_is_finite(vector->values[i])) {
      values[i] = vector->values[i];
      continue;
    }
    push_entry(L, index, vector, i);
    if (!to_real(L, -1, &values[i])) {
      int entry = lua_gettop(L);
      bind_real(L, entry, lua_pushfstring(L, "entry %d of %s", i + 1, what));
    }
    lua_pop(L, 1);
  }
  return values;
}

int *bind_integers(lua_State *L, int index, const char *what, int least, int most, int *count) {
  index = lua_absindex(L, index);
  *count = list_length(L, index, what);
  const Vector *vector = bind_test(L, index, &vector_type);
  int *values = bind_scratch(L, (size_t)*count, sizeof(int));
  for (int i = 0; i < *count; i++) {
    push_entry(L, index, vector, i);
    if (!to_integer(L, -1, least, most, &values[i])) {
      int entry = lua_gettop(L);
      bind_integer(L, entry, lua_pushfstring(L, "entry %d of %s", i + 1, what), least, most);
    }
    lua_pop(L, 1);
  }
  return values;
}

int *bind_indices(lua_State *L, int index, const char *what, int limit, int *count) {
  int *values = bind_integers(L, index, what, 1, limit, count);
  for (int i = 0; i < *count; i++)
    values[i]--;
  return values;
}

void bind_push_indices(lua_State *L, const int *indices, int count) {
  lua_createtable(L, count, 0);
  for (int i = 0; i < count; i++) {
    lua_pushinteger(L, indices[i] + 1);
    lua_rawseti(L, -2, i + 1);
  }
}

void bind_options(lua_State *L, int index, const char *what, const char *const *keys,
                  bool positional) {
  if (lua_isnoneornil(L, index))
    return;
  index = lua_absindex(L, index);
  if (!lua_istable(L, index))
    bind_type_error(L, index, lua_pushfstring(L, "the options of %s", what), "a table");
  for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
    if (lua_type(L, -2) != LUA_TSTRING) {
      int position = 0;
      if (!positional || !to_integer(L, -2, 1, (int)lua_rawlen(L, index), &position))
        bind_error(L, "the options of %s go by name (known: %s)", what, push_joined(L, keys));
      continue;
    }
    const char *key = lua_tostring(L, -2);
    if (position_in(key, keys) < 0)
      bind_error(L, "%s has no option '%.60s'; the nearest is '%s' (known: %s)", what, key,
                 keys[0] ? nearest_word(key, keys) : "", push_joined(L, keys));
  }
}

bool bind_option(lua_State *L, int index, const char *key) {
  if (!lua_istable(L, index))
    return false;
  index = lua_absindex(L, index);
  luaL_checkstack(L, 4, NULL);
  lua_pushstring(L, key);
  if (lua_rawget(L, index) != LUA_TNIL)
    return true;
  lua_pop(L, 1);
  return false;
}
