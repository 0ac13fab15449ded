// Runs a script with the vocabulary as its globals.
#include "bind/support/bind.h"

#include <lualib.h>
#include <stdio.h>

int main(int argc, char **argv) {
  if (argc < 2) {
    (void)fputs("usage: saltus script.lua [args]\n", stderr);
    return 2;
  }
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  bind_open(L);
  lua_newtable(L);
  for (int i = 0; i < argc; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i - 1);
  }
  lua_setglobal(L, "arg");
  bool failed =
      luaL_dostring(L, "for name, value in pairs(require 'saltus') do _G[name] = value end") ||
      luaL_dofile(L, argv[1]);
  if (failed)
    (void)fprintf(stderr, "saltus: %s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
