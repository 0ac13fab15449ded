// C objects as userdata: their metatables, identity and collection.
#include "base/memory.h"
#include "bind/support/bind.h"
#include "bind/support/registry.h"

#include <stdio.h>
#include <string.h>

static const char marker = 0; // its address is a key in the metatable of every object

static int collect(lua_State *L) {
  if (bind_test(L, 1, NULL)) {
    Object **slot = lua_touserdata(L, 1);
    Object *object = *slot;
    *slot = NULL;
    release(object);
  }
  return 0;
}

static _Noreturn void refuse_method(lua_State *L, int methods, const char *name) {
  enum { MOST = 128 };
  const char *known[MOST + 1] = {0};
  int count = 0;
  for (lua_pushnil(L); count < MOST && lua_next(L, methods); lua_pop(L, 1))
    if (lua_type(L, -2) == LUA_TSTRING)
      known[count++] = lua_tostring(L, -2);
  char buffer[64];
  const char *owner = bind_describe(L, 1, buffer);
  if (!count)
    bind_error(L, "%s has no method '%s'", owner, name);
  bind_error(L, "%s has no method '%s'; the nearest is '%s'", owner, name,
             nearest_word(name, known));
}

// Upvalues: the methods, and the metatable.
static int index_object(lua_State *L) {
  lua_settop(L, 2);
  if (lua_type(L, 2) == LUA_TSTRING) {
    lua_pushvalue(L, 2);
    if (lua_rawget(L, lua_upvalueindex(1)) == LUA_TNIL)
      refuse_method(L, lua_upvalueindex(1), lua_tostring(L, 2));
    return 1;
  }
  char buffer[64];
  if (lua_getfield(L, lua_upvalueindex(2), "__entry") == LUA_TNIL)
    bind_error(L, "%s cannot be indexed", bind_describe(L, 1, buffer));
  lua_insert(L, 1);
  lua_call(L, 2, 1);
  return 1;
}

static void push_methods(lua_State *L, const ObjectType *type) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_METHODS);
  luaL_getsubtable(L, -1, type->name);
  lua_remove(L, -2);
}

static void push_metatable(lua_State *L, const ObjectType *type) {
  if (lua_rawgetp(L, LUA_REGISTRYINDEX, type) != LUA_TNIL)
    return;
  lua_pop(L, 1);
  lua_newtable(L);
  lua_pushboolean(L, true);
  lua_rawsetp(L, -2, &marker);
  lua_pushstring(L, type->name);
  lua_setfield(L, -2, "__name");
  lua_pushstring(L, type->name);
  lua_setfield(L, -2, "__metatable");
  lua_pushcfunction(L, collect);
  lua_setfield(L, -2, "__gc");
  push_methods(L, type);
  lua_pushvalue(L, -2);
  lua_pushcclosure(L, index_object, 2);
  lua_setfield(L, -2, "__index");
  lua_pushvalue(L, -1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, type);
}

void bind_methods(lua_State *L, const ObjectType *type, const luaL_Reg *methods) {
  push_metatable(L, type);
  push_methods(L, type);
  for (; methods->name; methods++) {
    lua_pushcfunction(L, methods->func);
    if (!strcmp(methods->name, "__index"))
      lua_setfield(L, -3, "__entry");
    else
      lua_setfield(L, strncmp(methods->name, "__", 2) ? -2 : -3, methods->name);
  }
  lua_pop(L, 2);
}

// The collector cannot see C's memory, so run it whenever that has grown by half. The allowance of
// Lua's own heap keeps the cost of these runs proportional to what was allocated.
static void pace_collector(lua_State *L) {
  enum { ALLOWANCE = 4 << 20 };
  static size_t least;
  size_t now = memory_in_use();
  if (now < least)
    least = now;
  if (now < least + least / 2 + ALLOWANCE || lua_gc(L, LUA_GCISRUNNING) != 1 ||
      now - least < (size_t)lua_gc(L, LUA_GCCOUNT) * 1024)
    return;
  lua_gc(L, LUA_GCCOLLECT);
  least = memory_in_use();
}

// Pushes the object's userdata, and returns whether it is new and has taken over a reference.
static bool push_userdata(lua_State *L, const Object *object) {
  luaL_checkstack(L, 8, NULL);
  if (!luaL_getsubtable(L, LUA_REGISTRYINDEX, REGISTRY_USERDATA)) {
    lua_createtable(L, 0, 1);
    lua_pushliteral(L, "v");
    lua_setfield(L, -2, "__mode");
    lua_setmetatable(L, -2);
  }
  bool fresh = lua_rawgetp(L, -1, object) == LUA_TNIL;
  if (fresh) {
    lua_pop(L, 1);
    const Object **slot = lua_newuserdatauv(L, sizeof(Object *), 1);
    *slot = object;
    push_metatable(L, object->type);
    lua_setmetatable(L, -2);
    lua_pushvalue(L, -1);
    lua_rawsetp(L, -3, object);
  }
  lua_remove(L, -2);
  return fresh;
}

void *bind_keep(lua_State *L, const void *object, const Error *error) {
  if (!object)
    bind_fail(L, error);
  if (!push_userdata(L, object))
    release(object);
  pace_collector(L);
  return (void *)object;
}

void bind_push(lua_State *L, const void *object) {
  if (!push_userdata(L, retain(object)))
    release(object);
}

int bind_result(lua_State *L, const void *object, const Error *error) {
  bind_keep(L, object, error);
  return 1;
}

void *bind_test(lua_State *L, int index, const ObjectType *type) {
  if (lua_type(L, index) != LUA_TUSERDATA || !lua_getmetatable(L, index))
    return NULL;
  bool ours = lua_rawgetp(L, -1, &marker) != LUA_TNIL;
  lua_pop(L, 2);
  Object *object = ours ? *(Object **)lua_touserdata(L, index) : NULL;
  return object && (!type || object->type == type) ? object : NULL;
}

void *bind_check(lua_State *L, int index, const ObjectType *type, const char *what) {
  void *object = bind_test(L, index, type);
  if (!object) {
    char expected[64];
    (void)snprintf(expected, sizeof expected, "%s %s", strchr("AEIOU", *type->name) ? "an" : "a",
                   type->name);
    bind_type_error(L, index, what, expected);
  }
  return object;
}

void *bind_self(lua_State *L, const ObjectType *type) {
  void *object = bind_test(L, 1, type);
  if (!object)
    bind_error(L, "this is a method of %s: call it with a colon, as in object:method(...)",
               type->name);
  return object;
}
