// The operators and methods of expressions, which Fields and Parameters share, and the variables.
#include "base/memory.h"
#include "bind/support/convert.h"

#include <limits.h>

// `e * dx` and the like belong to the other operand.
static int hand_over(lua_State *L) {
  Error error;
  bind_keep(L, expr_prefer_scalar(bind_expr(L, 1, "an operand"), &error), &error);
  lua_pushvalue(L, 2);
  lua_call(L, 2, 1);
  return 1;
}

static const Expr *operand(lua_State *L, int index, Op op) {
  const Expr *expr = bind_to_expr(L, index);
  return expr ? expr : bind_expr(L, index, lua_pushfstring(L, "an operand of '%s'", op_name(op)));
}

static bool is_finite_number(lua_State *L, int index) {
  return lua_type(L, index) == LUA_TNUMBER && isfinite(lua_tonumber(L, index));
}

// The number needs no userdata, which is most of what an operation costs.
static int combine_with_number(lua_State *L, Op op, int index) {
  const Expr *other = operand(L, 3 - index, op);
  Error error;
  Expr *number = expr_number(bind_real(L, index, "a number"), &error), *result = NULL;
  if (number)
    result = expr_binary(op, index == 1 ? number : other, index == 1 ? other : number, &error);
  release(number);
  return bind_result(L, result, &error);
}

static int arithmetic(lua_State *L, Op op, const char *event) {
  lua_settop(L, 2);
  for (int index = 1; index <= 2; index++)
    if (is_finite_number(L, index))
      return combine_with_number(L, op, index);
  const Expr *a = operand(L, 1, op);
  if (!bind_to_expr(L, 2) && !lua_isstring(L, 2) && luaL_getmetafield(L, 2, event) != LUA_TNIL)
    return hand_over(L);
  Error error;
  return bind_result(L, expr_binary(op, a, operand(L, 2, op), &error), &error);
}

static int add(lua_State *L) {
  return arithmetic(L, OP_ADD, "__add");
}

static int subtract(lua_State *L) {
  return arithmetic(L, OP_SUBTRACT, "__sub");
}

static int multiply(lua_State *L) {
  return arithmetic(L, OP_MULTIPLY, "__mul");
}

static int divide(lua_State *L) {
  return arithmetic(L, OP_DIVIDE, "__div");
}

static int power(lua_State *L) {
  return arithmetic(L, OP_POWER, "__pow");
}

static int negate(lua_State *L) {
  Error error;
  return bind_result(L, expr_unary(OP_NEGATE, bind_expr_self(L), &error), &error);
}

static int refuse_comparison(lua_State *L) {
  bind_error(L, "Lua's <, <=, > and >= cannot give an expression: write lt(a, b), le, gt or ge, "
                "as in where(lt(x, 0.5), 1, 0)");
}

static int refuse_call(lua_State *L) {
  bind_error(L, "an expression cannot be called: e:at(x, y) is its value at a point, and a "
                "product needs its *");
}

static int component(lua_State *L) {
  const Expr *expr = bind_expr_self(L);
  Error error;
  return bind_result(L, expr_index(expr, bind_integer(L, 2, "an index", 1, INT_MAX) - 1, &error),
                     &error);
}

static int length(lua_State *L) {
  const ExprFacts *facts = expr_facts(bind_expr_self(L));
  if (!facts->rank)
    bind_error(L, "a scalar has no components to count");
  if (!facts->extent[0])
    bind_error(L, "this vector has a component for each axis, and no mesh yet to say how many");
  lua_pushinteger(L, facts->extent[0]);
  return 1;
}

static int replace(lua_State *L) {
  const Expr *expr = bind_expr_self(L);
  Substitution substitution = bind_substitution(L, 2, 3);
  Error error;
  return bind_result(L, expr_substitute(expr, &substitution, 1, &error), &error);
}

static int push_text(lua_State *L) {
  lua_pushstring(L, lua_touserdata(L, 1));
  return 1;
}

static int to_string(lua_State *L) {
  Error error;
  char *text = expr_format(bind_expr_self(L), &error);
  if (!text)
    bind_fail(L, &error);
  lua_pushcfunction(L, push_text);
  lua_pushlightuserdata(L, text);
  int status = lua_pcall(L, 1, 1, 0);
  deallocate(text);
  return status == LUA_OK ? 1 : lua_error(L);
}

static int new_parameter(lua_State *L) {
  Error error;
  return bind_result(L, parameter_new(bind_real(L, 1, "a Parameter's value"), &error), &error);
}

static int get_parameter(lua_State *L) {
  const Parameter *parameter = bind_self(L, &parameter_type);
  lua_pushnumber(L, (double)parameter->value);
  return 1;
}

static int set_parameter(lua_State *L) {
  Parameter *parameter = bind_self(L, &parameter_type);
  parameter->value = bind_real(L, 2, "a Parameter's value");
  return 0;
}

static int region(lua_State *L) {
  Error error;
  // Gmsh's groups go by number too.
  const char *name =
      lua_isinteger(L, 1) ? lua_tostring(L, 1) : bind_string(L, 1, "a region's name");
  return bind_result(L, expr_region(name, &error), &error);
}

// The extents of an expression, with 0 for the dimension of a mesh that it does not have.
static int shape(lua_State *L) {
  const ExprFacts *facts = expr_facts(bind_expr(L, 1, "the argument"));
  for (int i = 0; i < facts->rank; i++)
    lua_pushinteger(L, facts->extent[i]);
  return facts->rank;
}

static void export_variables(lua_State *L) {
  static const struct {
    const char *name;
    Terminal terminal;
  } variables[] = {{"x", {.kind = TERMINAL_COORDINATE, .index = 0}},
                   {"y", {.kind = TERMINAL_COORDINATE, .index = 1}},
                   {"z", {.kind = TERMINAL_COORDINATE, .index = 2}},
                   {"t", {.kind = TERMINAL_TIME}},
                   {"diameter", {.kind = TERMINAL_DIAMETER}},
                   {"volume", {.kind = TERMINAL_VOLUME}},
                   {"width", {.kind = TERMINAL_WIDTH}},
                   {"area", {.kind = TERMINAL_AREA}}};
  Error error;
  for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
    bind_keep(L, expr_terminal(variables[i].terminal, &error), &error);
    bind_export(L, variables[i].name);
  }
  bind_keep(L, expr_normal(&error), &error);
  bind_export(L, "normal");
  lua_pushnumber(L, (double)REAL_PI);
  bind_export(L, "pi");
}

void bind_open_expression(lua_State *L) {
  static const luaL_Reg shared[] = {{"__add", add},
                                    {"__sub", subtract},
                                    {"__mul", multiply},
                                    {"__div", divide},
                                    {"__pow", power},
                                    {"__unm", negate},
                                    {"__lt", refuse_comparison},
                                    {"__le", refuse_comparison},
                                    {"__call", refuse_call},
                                    {"__index", component},
                                    {"__len", length},
                                    {"replace", replace},
                                    {NULL, NULL}};
  bind_expr_methods(L, shared);
  bind_methods(L, &expr_type, (const luaL_Reg[]){{"__tostring", to_string}, {NULL, NULL}});
  bind_methods(
      L, &parameter_type,
      (const luaL_Reg[]){
          {"__tostring", to_string}, {"get", get_parameter}, {"set", set_parameter}, {NULL, NULL}});
  bind_export_functions(
      L, (const luaL_Reg[]){{"Parameter", new_parameter}, {"region", region}, {NULL, NULL}});
  bind_internal_functions(L, (const luaL_Reg[]){{"shape", shape}, {NULL, NULL}});
  export_variables(L);
}
