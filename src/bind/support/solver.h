// Operators and solver options, for the bindings that give or take them.
#ifndef SALTUS_BIND_SUPPORT_SOLVER_H
#define SALTUS_BIND_SUPPORT_SOLVER_H

#include "bind/support/bind.h"
#include "solve/solver.h"

extern const ObjectType bind_solver_type;

// Lets objects of that type be a Solver's system or preconditioner. `type` must be static.
void bind_operator_type(lua_State *L, const OperatorType *type);

// The operator for an object of such a type or for a function; its type is NULL for anything else.
// A function is replaced on the stack by an object that holds it.
Operator bind_to_operator(lua_State *L, int index);

// The options of the Solver, table of options or nil at `index`, which must be on the stack. A
// Solver replaces that value, and must stay reachable from Lua for as long as the options are in
// use.
const SolverOptions *bind_solver_options(lua_State *L, int index);

#endif
