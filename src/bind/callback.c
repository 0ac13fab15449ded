// Expression(f): a Lua function of the coordinates as an expression.
#include "base/runtime.h"
#include "bind/support/convert.h"

typedef struct {
  Callback callback;
  lua_State *main; // the coroutine that made it may be gone
  int reference;
} LuaCallback;

typedef struct {
  int dim, count;
  const real *points;
  real *values;
} Batch;

// Arguments: the function, and the Batch.
static int call_at_points(lua_State *L) {
  const Batch *batch = lua_touserdata(L, 2);
  for (int i = 0; i < batch->count; i++) {
    lua_pushvalue(L, 1);
    for (int axis = 0; axis < 3; axis++)
      lua_pushnumber(L, axis < batch->dim ? (double)batch->points[3 * i + axis] : 0);
    lua_call(L, 3, 1);
    if (lua_type(L, -1) != LUA_TNUMBER) {
      char buffer[64];
      lua_pushfstring(L, "it must return a number, not %s", bind_describe(L, -1, buffer));
      return lua_error(L);
    }
    batch->values[i] = lua_tonumber(L, -1);
    lua_pop(L, 1);
  }
  return 0;
}

static bool evaluate(const Callback *callback, int dim, int count, const real *points, real *values,
                     Error *error) {
  const LuaCallback *self = (const LuaCallback *)callback;
  lua_State *L = self->main;
  Batch batch = {dim, count, points, values};
  if (!lua_checkstack(L, 4))
    return FAIL(error, "not enough memory to call the function of an Expression");
  lua_pushcfunction(L, call_at_points);
  lua_rawgeti(L, LUA_REGISTRYINDEX, self->reference);
  lua_pushlightuserdata(L, &batch);
  if (lua_pcall(L, 2, 0, 0) == LUA_OK)
    return keep_going(error);
  error_set(error, "in the function of an Expression: %s",
            lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "an error that is no text");
  lua_pop(L, 1);
  return false;
}

static void destroy(void *object) {
  LuaCallback *self = object;
  if (self->main && lua_checkstack(self->main, 2))
    luaL_unref(self->main, LUA_REGISTRYINDEX, self->reference);
}

static int new_expression(lua_State *L) {
  static const ObjectType type = {.name = "Callback", .destroy = destroy};
  lua_settop(L, 1);
  if (!lua_isfunction(L, 1)) {
    if (!bind_to_expr(L, 1))
      bind_type_error(L, 1, "the argument of Expression",
                      "a function, a number or a decimal string");
    return 1;
  }
  Error error;
  LuaCallback *self = bind_keep(L, object_new(&type, sizeof *self, &error), &error);
  lua_pushvalue(L, 1);
  self->reference = luaL_ref(L, LUA_REGISTRYINDEX);
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  self->main = lua_tothread(L, -1);
  self->callback.evaluate = evaluate;
  Terminal terminal = {.kind = TERMINAL_CALLBACK, .source = &self->callback.object};
  return bind_result(L, expr_terminal(terminal, &error), &error);
}

void bind_open_callback(lua_State *L) {
  bind_export_functions(L, (const luaL_Reg[]){{"Expression", new_expression}, {NULL, NULL}});
}
