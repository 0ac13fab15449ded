// Lua's values as expressions.
#include "bind/support/convert.h"

static Expr *new_constant(lua_State *L, int index, Error *error) {
  if (lua_isinteger(L, index))
    return expr_number((real)lua_tointeger(L, index), error);
  if (lua_type(L, index) == LUA_TSTRING)
    return expr_number(bind_real(L, index, "a constant"), error);
  if (isnan(lua_tonumber(L, index)))
    bind_error(L, "a number in this expression is NaN: look for 0/0, or the root or logarithm of "
                  "a negative number");
  return expr_number(real_from_double(lua_tonumber(L, index)), error);
}

static bool is_constant(lua_State *L, int index) {
  real value = 0;
  return lua_type(L, index) == LUA_TNUMBER ||
         (lua_type(L, index) == LUA_TSTRING && real_parse(lua_tostring(L, index), &value));
}

const Expr *bind_to_expr(lua_State *L, int index) {
  const Object *object = bind_test(L, index, NULL);
  if (object && object->type == &expr_type)
    return (const Expr *)object;
  index = lua_absindex(L, index);
  Error error;
  Expr *expr = NULL;
  if (object && object->type == &parameter_type)
    expr = expr_terminal((Terminal){.kind = TERMINAL_PARAMETER, .source = object}, &error);
  else if (object && object->type == &field_type)
    expr = space_expr(((const Field *)object)->space, TERMINAL_FIELD, object, -1, &error);
  else if (is_constant(L, index))
    expr = new_constant(L, index, &error);
  else
    return NULL;
  bind_keep(L, expr, &error);
  lua_replace(L, index);
  return expr;
}

const Expr *bind_expr(lua_State *L, int index, const char *what) {
  const Expr *expr = bind_to_expr(L, index);
  if (expr)
    return expr;
  int type = lua_type(L, index);
  const char *advice =
      type == LUA_TFUNCTION  ? ": write a formula in x, y and z, or wrap it as Expression(f)"
      : type == LUA_TBOOLEAN ? ": write a condition with lt, le, gt or ge"
      : type == LUA_TTABLE && lua_rawlen(L, index) ? ": write a vector as vec{ a, b }"
                                                   : "";
  char buffer[64];
  bind_error(L, "%s must be an expression or a number, not %s%s", what,
             bind_describe(L, index, buffer), advice);
}

// The part on top of the stack, as the value of a factor: 0 stands for all its components.
static const Expr *fit_factor(lua_State *L, const Space *space, int factor, const Expr *part) {
  int wanted = space->factors[factor].components, given = expr_size(part, space->mesh->dim);
  if (given == wanted)
    return part;
  if (!expr_facts(part)->vanishes)
    bind_error(L, "part %d has %d component%s, but factor %d of the space has %d", factor + 1,
               given, given == 1 ? "" : "s", factor + 1, wanted);
  Error error;
  const Expr **copies = bind_scratch(L, (size_t)wanted, sizeof(Expr *));
  const Expr *zero = bind_keep(L, expr_prefer_scalar(part, &error), &error);
  for (int i = 0; i < wanted; i++)
    copies[i] = zero;
  return bind_keep(L, expr_stack(copies, wanted, &error), &error);
}

const Expr *bind_parts(lua_State *L, int index, const Space *space, const char *what) {
  if (!lua_istable(L, index) || !lua_rawlen(L, index))
    return bind_expr(L, index, what);
  if (lua_rawlen(L, index) > (size_t)space->components)
    bind_error(L, "%s has more parts than the space has components (%d)", what, space->components);
  int count = (int)lua_rawlen(L, index);
  const Expr **parts = bind_scratch(L, (size_t)count, sizeof(Expr *));
  for (int i = 0; i < count; i++) {
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    lua_rawgeti(L, index, i + 1);
    parts[i] = bind_expr(L, lua_gettop(L), what);
    if (count == space->factor_count)
      parts[i] = fit_factor(L, space, i, parts[i]);
  }
  Error error;
  return bind_keep(L, expr_concatenate(parts, count, space->mesh->dim, &error), &error);
}

const Expr *bind_expr_self(lua_State *L) {
  const Expr *expr = lua_isuserdata(L, 1) ? bind_to_expr(L, 1) : NULL;
  return expr ? expr : bind_self(L, &expr_type);
}

void bind_expr_methods(lua_State *L, const luaL_Reg *methods) {
  bind_methods(L, &expr_type, methods);
  bind_methods(L, &field_type, methods);
  bind_methods(L, &parameter_type, methods);
}

Substitution bind_substitution(lua_State *L, int variable, int value) {
  Substitution substitution;
  const Expr *expr = bind_to_expr(L, variable);
  if (!expr || !expr_as_variable(expr, &substitution))
    bind_error(L, "only a variable can be replaced: x, y, z, t, a Parameter, a Field, or a trial "
                  "or test function");
  substitution.value = bind_expr(L, value, "the value to substitute");
  return substitution;
}
