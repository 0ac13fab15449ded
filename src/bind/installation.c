// The version and the files of the running program.
#include "base/installation.h"
#include "bind/support/bind.h"

static int executable(lua_State *L) {
  char path[PATH_MAX];
  if (!installation_executable(path))
    bind_error(L, "cannot find the running program; is /proc mounted?");
  lua_pushstring(L, path);
  return 1;
}

static int data_directory(lua_State *L) {
  char path[PATH_MAX];
  if (!installation_data(path))
    bind_error(L, "cannot find share/saltus; move an installation whole, not its bin/ alone");
  lua_pushstring(L, path);
  return 1;
}

static int version(lua_State *L) {
  lua_pushliteral(L, SALTUS_VERSION);
  return 1;
}

void bind_open_installation(lua_State *L) {
  static const luaL_Reg functions[] = {{"executable", executable},
                                       {"data_directory", data_directory},
                                       {"version", version},
                                       {NULL, NULL}};
  bind_internal_functions(L, functions);
}
