#include "bind/support/bind.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void bind_push_location(lua_State *L) {
  static const char library[] = "=saltus/";
  lua_Debug frame;
  for (int level = 0; lua_getstack(L, level, &frame); level++) {
    lua_getinfo(L, "Sl", &frame);
    if (frame.currentline > 0 && strncmp(frame.source, library, sizeof library - 1) != 0) {
      lua_pushfstring(L, "%s:%d: ", frame.short_src, frame.currentline);
      return;
    }
  }
  lua_pushliteral(L, "");
}

void bind_fail(lua_State *L, const Error *error) {
  luaL_checkstack(L, 2, NULL);
  bind_push_location(L);
  lua_pushstring(L, error->message);
  lua_concat(L, 2);
  lua_error(L);
  abort(); // lua_error does not return
}

void bind_error(lua_State *L, const char *format, ...) {
  Error error;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(error.message, sizeof error.message, format, arguments);
  va_end(arguments);
  bind_fail(L, &error);
}

const char *bind_describe(lua_State *L, int index, char buffer[static 64]) {
  if (lua_isnoneornil(L, index))
    return "nil";
  if (lua_type(L, index) == LUA_TNUMBER) {
    double number = lua_tonumber(L, index);
    if (isnan(number))
      return "NaN";
    (void)snprintf(buffer, 64, "%.15g", number);
  } else if (lua_type(L, index) == LUA_TSTRING) {
    (void)snprintf(buffer, 64, "the string \"%.40s\"", lua_tostring(L, index));
  } else {
    int top = lua_gettop(L);
    const char *name = luaL_typename(L, index);
    if (luaL_getmetafield(L, index, "__name") == LUA_TSTRING)
      name = lua_tostring(L, -1);
    (void)snprintf(buffer, 64, "%s %.50s", strchr("AEIOU", *name) ? "an" : "a", name);
    lua_settop(L, top);
  }
  return buffer;
}

void bind_type_error(lua_State *L, int index, const char *what, const char *expected) {
  char buffer[64];
  bind_error(L, "%s must be %s, not %s", what, expected, bind_describe(L, index, buffer));
}
