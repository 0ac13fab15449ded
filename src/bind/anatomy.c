// Taking forms and expressions apart, for the library's diagnosis of a method.
#include "bind/support/convert.h"

// core.integrals(form): a list of { integrand =, measure =, domain = "dx", names = { ... } }.
static int integrals(lua_State *L) {
  const Form *form = bind_check(L, 1, &form_type, "the form");
  lua_newtable(L);
  for (int i = 0; i < form->count; i++) {
    const Measure *measure = form->integrals[i].measure;
    lua_newtable(L);
    bind_push(L, form->integrals[i].integrand);
    lua_setfield(L, -2, "integrand");
    bind_push(L, measure);
    lua_setfield(L, -2, "measure");
    lua_pushstring(L, measure_symbol(measure));
    lua_setfield(L, -2, "domain");
    lua_newtable(L);
    for (int k = 0; k < measure->name_count; k++) {
      lua_pushstring(L, measure->names[k]);
      lua_rawseti(L, -2, k + 1);
    }
    lua_setfield(L, -2, "names");
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

// core.operands(e): "+", "-", "*", "/" or "inner", and its operands. Nothing for another kind of
// expression, or for one with no trial or test function.
static int operands(lua_State *L) {
  const Expr *expr = bind_expr(L, 1, "the argument"), *parts[2];
  const char *name = expr_as_arithmetic(expr, parts);
  if (!name || !(expr_facts(expr)->trial_space || expr_facts(expr)->test_space))
    return 0;
  lua_pushstring(L, name);
  bind_push(L, parts[0]);
  if (parts[1])
    bind_push(L, parts[1]);
  return parts[1] ? 3 : 2;
}

static int vanishes(lua_State *L) {
  lua_pushboolean(L, expr_facts(bind_expr(L, 1, "the argument"))->vanishes);
  return 1;
}

static int mirrored(lua_State *L) {
  Error error;
  return bind_result(L, expr_mirrored(bind_expr(L, 1, "the argument"), &error), &error);
}

static int flux(lua_State *L) {
  Error error;
  return bind_result(L, expr_flux(bind_expr(L, 1, "the argument"), &error), &error);
}

void bind_open_anatomy(lua_State *L) {
  static const luaL_Reg functions[] = {{"integrals", integrals}, {"operands", operands},
                                       {"vanishes", vanishes},   {"mirrored", mirrored},
                                       {"flux", flux},           {NULL, NULL}};
  bind_internal_functions(L, functions);
}
