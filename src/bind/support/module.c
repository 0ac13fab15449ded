// Builds the modules "saltus.core" and "saltus".
#include "bind/support/bind.h"
#include "bind/support/registry.h"

#include <string.h>

void bind_export(lua_State *L, const char *name) {
  int value = lua_gettop(L);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_VOCABULARY);
  const char *dot = strchr(name, '.');
  if (dot) {
    const char *group = lua_pushlstring(L, name, (size_t)(dot - name));
    luaL_getsubtable(L, -2, group);
    name = dot + 1;
    if (!strncmp(name, "__", 2) && !lua_getmetatable(L, -1)) {
      lua_newtable(L);
      lua_pushvalue(L, -1);
      lua_setmetatable(L, -3);
    }
  }
  lua_pushvalue(L, value);
  lua_setfield(L, -2, name);
  lua_settop(L, value - 1);
}

void bind_export_functions(lua_State *L, const luaL_Reg *functions) {
  for (; functions->name; functions++) {
    lua_pushcfunction(L, functions->func);
    bind_export(L, functions->name);
  }
}

void bind_internal_functions(lua_State *L, const luaL_Reg *functions) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_CORE);
  luaL_setfuncs(L, functions, 0);
  lua_pop(L, 1);
}

static int load_built_in(lua_State *L) {
  const BuiltInModule *module = lua_touserdata(L, lua_upvalueindex(1));
  if (luaL_loadbufferx(L, module->source, module->length, module->chunk_name, "t") != LUA_OK)
    return lua_error(L);
  lua_getfield(L, LUA_REGISTRYINDEX, REGISTRY_ENVIRONMENT);
  lua_setupvalue(L, -2, 1);
  lua_pushstring(L, module->name);
  lua_call(L, 1, 1);
  return 1;
}

// The library sees the globals as they are now, so a script may call its own things `table`,
// `error` or `load`. It follows only a new `print`, which scripts replace to redirect output.
static void copy_environment(lua_State *L) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_ENVIRONMENT);
  int environment = lua_gettop(L);
  lua_createtable(L, 0, 1);
  lua_pushglobaltable(L);
  for (lua_pushnil(L); lua_next(L, -2);) {
    lua_pushvalue(L, -2);
    lua_insert(L, -2);
    lua_rawset(L, environment);
  }
  lua_pushnil(L);
  lua_setfield(L, environment, "print");
  lua_setfield(L, -2, "__index");
  lua_setmetatable(L, environment);
  lua_pop(L, 1);
}

void bind_open(lua_State *L) {
  int top = lua_gettop(L);
  copy_environment(L);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_CORE);
  int core = lua_gettop(L);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_VOCABULARY);
  lua_setfield(L, core, "vocabulary");
  luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_METHODS);
  lua_setfield(L, core, "methods");

  luaL_getsubtable(L, core, "modules");
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  for (int i = 0; built_in_modules[i].name; i++) {
    lua_pushlightuserdata(L, (void *)&built_in_modules[i]);
    lua_pushcclosure(L, load_built_in, 1);
    lua_setfield(L, -2, built_in_modules[i].name);
    lua_pushstring(L, built_in_modules[i].name);
    lua_rawseti(L, -3, i + 1);
  }

  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  lua_pushvalue(L, core);
  lua_setfield(L, -2, "saltus.core");
  bind_open_all(L);
  lua_settop(L, top);
}

__attribute__((visibility("default"))) int luaopen_saltus(lua_State *L) {
  lua_gc(L, LUA_GCINC, 0, 0, 0);
  bind_open(L);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  lua_getfield(L, -1, "saltus");
  lua_call(L, 0, 1);
  return 1;
}
