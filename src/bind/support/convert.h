// Conversions that several bindings need.
#ifndef SALTUS_BIND_SUPPORT_CONVERT_H
#define SALTUS_BIND_SUPPORT_CONVERT_H

#include "bind/support/bind.h"
#include "form/form.h"

// An expression for a number, a decimal string, an Expression, a Field or a Parameter. It replaces
// the value on the stack, which keeps it alive. bind_to_expr gives NULL for anything else.
const Expr *bind_expr(lua_State *L, int index, const char *what);
const Expr *bind_to_expr(lua_State *L, int index);
// Adds methods to Expressions, Fields and Parameters alike; each starts with bind_expr_self.
void bind_expr_methods(lua_State *L, const luaL_Reg *methods);
const Expr *bind_expr_self(lua_State *L);

// The same, or for a product space a list with one expression for each factor.
const Expr *bind_parts(lua_State *L, int index, const Space *space, const char *what);

// The substitution of the expression at `value` for the variable at `variable`: x, y, z, t, a
// Parameter, a Field, or a trial or test function.
Substitution bind_substitution(lua_State *L, int variable, int value);

// Pushes the measure `base` with the names and options at `index`, which may be nil.
const Measure *bind_measure(lua_State *L, int index, const Measure *base);

#endif
