// What the library and the tests need to know of the running program.
#include "base/runtime.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "bind/support/bind.h"

#include <limits.h>

static int raise_at_user(lua_State *L) {
  bind_error(L, "%s", luaL_checkstring(L, 1));
}

static int warn_at_user(lua_State *L) {
  const char *message = luaL_checkstring(L, 1);
  bind_push_location(L);
  warn_user("%s%s", lua_tostring(L, -1), message);
  return 0;
}

static int type_name(lua_State *L) {
  luaL_checkany(L, 1);
  if (luaL_getmetafield(L, 1, "__name") != LUA_TSTRING)
    lua_pushstring(L, luaL_typename(L, 1));
  return 1;
}

static int describe(lua_State *L) {
  char buffer[64];
  lua_pushstring(L, bind_describe(L, 1, buffer));
  return 1;
}

// The strings of a list, which keeps them alive.
static const char **word_list(lua_State *L, int index) {
  luaL_checktype(L, index, LUA_TTABLE);
  size_t count = lua_rawlen(L, index);
  const char **words = bind_scratch(L, count + 1, sizeof *words);
  for (size_t i = 0; i < count; i++) {
    lua_rawgeti(L, index, (lua_Integer)i + 1);
    words[i] = bind_string(L, -1, "a known word");
    lua_pop(L, 1);
  }
  return words;
}

static int check_options(lua_State *L) {
  bind_options(L, 1, luaL_checkstring(L, 2), word_list(L, 3), lua_isboolean(L, 4));
  return 0;
}

static int check_choice(lua_State *L) {
  bind_choice(L, 1, luaL_checkstring(L, 2), word_list(L, 3));
  return 0;
}

static int nearest(lua_State *L) {
  lua_pushstring(L, nearest_word(luaL_checkstring(L, 1), word_list(L, 2)));
  return 1;
}

static int clock_seconds(lua_State *L) {
  lua_pushnumber(L, ranks_longest(wall_seconds()));
  return 1;
}

static int threads(lua_State *L) {
  if (!lua_isnoneornil(L, 1))
    set_thread_count(bind_integer(L, 1, "the number of threads", 1, 1024));
  lua_pushinteger(L, thread_count());
  return 1;
}

static int bytes_in_use(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)memory_in_use());
  return 1;
}

static int fail_allocation(lua_State *L) {
  lua_pushinteger(L, memory_fail_after(bind_integer(L, 1, "the count", -1, INT_MAX)));
  return 1;
}

static int epsilon(lua_State *L) {
  lua_pushnumber(L, (double)REAL_EPSILON);
  return 1;
}

void bind_open_runtime(lua_State *L) {
  static const luaL_Reg functions[] = {{"raise", raise_at_user},
                                       {"warn", warn_at_user},
                                       {"type", type_name},
                                       {"describe", describe},
                                       {"check_options", check_options},
                                       {"check_choice", check_choice},
                                       {"nearest", nearest},
                                       {"clock", clock_seconds},
                                       {"threads", threads},
                                       {"memory_in_use", bytes_in_use},
                                       {"fail_allocation", fail_allocation},
                                       {"epsilon", epsilon},
                                       {NULL, NULL}};
  bind_internal_functions(L, functions);
}
