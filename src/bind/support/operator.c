// The types that are operators, and a function of the script as one.
#include "base/runtime.h"
#include "bind/support/linalg.h"
#include "bind/support/solver.h"

#include <string.h>

static const char types_key[] = "saltus.operators";

void bind_operator_type(lua_State *L, const OperatorType *type) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, types_key);
  lua_pushlightuserdata(L, (void *)type);
  lua_rawsetp(L, -2, type->type);
  lua_pop(L, 1);
}

// The function is the user value of this object's userdata, so that the collector sees it.
typedef struct {
  Object object;
  lua_State *main; // the coroutine that made it may be gone
} Function;

typedef struct {
  Function *function;
  int size;
  const real *in;
  real *out;
} Call;

static int make_call(lua_State *L) {
  const Call *call = lua_touserdata(L, 1);
  bind_push(L, call->function);
  lua_getiuservalue(L, -1, 1);
  bind_new_vector(L, call->size, call->in);
  lua_call(L, 1, 1);
  const Vector *result = bind_vector(L, -1, "its result", call->size);
  bind_check_finite(L, result, "its result");
  memcpy(call->out, result->values, (size_t)call->size * sizeof(real));
  return 0;
}

static bool call_function(Call call, const char *role, Error *error) {
  lua_State *L = call.function->main;
  if (!lua_checkstack(L, 4))
    return FAIL(error, "not enough memory to call the %s", role);
  lua_pushcfunction(L, make_call);
  lua_pushlightuserdata(L, &call);
  if (lua_pcall(L, 1, 0, 0) == LUA_OK)
    return keep_going(error);
  error_set(error, "in the function that is the %s: %s", role,
            lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "an error that is no text");
  lua_pop(L, 1);
  return false;
}

static bool apply(void *function, int size, const real *in, real *out, Error *error) {
  return call_function((Call){function, size, in, out}, "system", error);
}

static bool precondition(void *function, int size, const real *in, real *out, Error *error) {
  return call_function((Call){function, size, in, out}, "preconditioner", error);
}

static const ObjectType function_type = {.name = "function"};
static const OperatorType function_operator = {&function_type, NULL, apply, precondition, NULL};

static Operator wrap_function(lua_State *L, int index) {
  Error error;
  Function *function = bind_keep(L, object_new(&function_type, sizeof *function, &error), &error);
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  function->main = lua_tothread(L, -1);
  lua_pop(L, 1);
  lua_pushvalue(L, index);
  lua_setiuservalue(L, -2, 1);
  lua_replace(L, index);
  return (Operator){&function_operator, function};
}

Operator bind_to_operator(lua_State *L, int index) {
  index = lua_absindex(L, index);
  if (lua_isfunction(L, index))
    return wrap_function(L, index);
  Object *object = bind_test(L, index, NULL);
  if (!object)
    return (Operator){0};
  luaL_getsubtable(L, LUA_REGISTRYINDEX, types_key);
  lua_rawgetp(L, -1, object->type);
  const OperatorType *type = lua_touserdata(L, -1);
  lua_pop(L, 2);
  return (Operator){type, type ? object : NULL};
}
