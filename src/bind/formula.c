// The functions that formulas are written with. Of plain numbers they give plain numbers.
#include "bind/support/convert.h"
#include "linalg/vector.h"

#include <limits.h>
#include <string.h>

// Each function here is a closure over its row of the table below.
typedef struct {
  const char *name;
  lua_CFunction call;
  int least, most; // arguments
  Op op;
  Expr *(*of_one)(const Expr *, Error *);
  Expr *(*of_two)(const Expr *, const Expr *, Error *);
} Function;

static const Function *self(lua_State *L) {
  return lua_touserdata(L, lua_upvalueindex(1));
}

static const Expr *argument(lua_State *L, int index) {
  const Expr *expr = bind_to_expr(L, index);
  if (expr)
    return expr;
  char what[48];
  (void)snprintf(what, sizeof what, "argument %d of %s", index, self(L)->name);
  return bind_expr(L, index, what);
}

static const Expr *optional_argument(lua_State *L, int index) {
  return lua_isnoneornil(L, index) ? NULL : argument(L, index);
}

static bool all_numbers(lua_State *L) {
  for (int i = 1; i <= lua_gettop(L); i++)
    if (lua_type(L, i) != LUA_TNUMBER)
      return false;
  return true;
}

static int push_value(lua_State *L, Op op) {
  real value =
      op_apply(op, real_from_double(lua_tonumber(L, 1)), real_from_double(lua_tonumber(L, 2)));
  bool whole = op == OP_LESS || op == OP_LESS_EQUAL ||
               ((op == OP_ABS || op == OP_SIGN) && lua_isinteger(L, 1) && value < REAL(0x1p53));
  if (whole)
    lua_pushinteger(L, (lua_Integer)value);
  else
    lua_pushnumber(L, (double)value);
  return 1;
}

static int apply(lua_State *L, Op op) {
  if (all_numbers(L))
    return push_value(L, op);
  Error error;
  const Expr *a = argument(L, 1);
  return bind_result(L,
                     op_operands(op) == 1 ? expr_unary(op, a, &error)
                                          : expr_binary(op, a, argument(L, 2), &error),
                     &error);
}

static int operation(lua_State *L) {
  return apply(L, self(L)->op);
}

static int swapped(lua_State *L) {
  if (!all_numbers(L)) // so that an error counts the arguments as they were written
    argument(L, 1), argument(L, 2);
  lua_rotate(L, 1, 1);
  return operation(L);
}

static int arctangent(lua_State *L) {
  return apply(L, lua_gettop(L) == 2 ? OP_ATAN2 : OP_ATAN);
}

static int extremum(lua_State *L) {
  Op op = self(L)->op;
  int count = lua_gettop(L), best = 1;
  if (all_numbers(L)) {
    for (int i = 2; i <= count; i++)
      if (isnan(lua_tonumber(L, i)) ||
          lua_compare(L, op == OP_MIN ? i : best, op == OP_MIN ? best : i, LUA_OPLT))
        best = i;
    lua_settop(L, best);
    return 1;
  }
  const Expr *result = argument(L, 1);
  for (int i = 2; i <= count; i++) {
    Error error;
    result = bind_keep(L, expr_binary(op, result, argument(L, i), &error), &error);
    lua_replace(L, 1);
  }
  lua_settop(L, 1);
  return 1;
}

// The one place where NaN may be written, since the branch may never be taken.
static const Expr *branch(lua_State *L, int index) {
  if (lua_type(L, index) != LUA_TNUMBER || !isnan(lua_tonumber(L, index)))
    return argument(L, index);
  Error error;
  return bind_keep(L, expr_number(NAN, &error), &error);
}

static int where(lua_State *L) {
  if (all_numbers(L)) {
    lua_settop(L, lua_tonumber(L, 1) != 0 ? 2 : 3);
    return 1;
  }
  const Expr *condition = argument(L, 1), *a = branch(L, 2), *b = branch(L, 3);
  Error error;
  return bind_result(L, expr_where(condition, a, b, &error), &error);
}

static int of_expressions(lua_State *L) {
  const Function *function = self(L);
  const Expr *a = argument(L, 1);
  Error error;
  if (function->of_one)
    return bind_result(L, function->of_one(a, &error), &error);
  const Expr *b = function->least == 2 ? argument(L, 2) : optional_argument(L, 2);
  return bind_result(L, function->of_two(a, b, &error), &error);
}

static Expr *dot(const Expr *a, const Expr *b, Error *error) {
  return expr_binary(OP_MULTIPLY, a, b, error);
}

static int upwind(lua_State *L) {
  const Expr *velocity = argument(L, 1), *a = argument(L, 2), *boundary = optional_argument(L, 3);
  Error error;
  return bind_result(L, expr_upwind(velocity, a, boundary, &error), &error);
}

static int identity(lua_State *L) {
  int size = lua_isnoneornil(L, 1) ? 0 : bind_integer(L, 1, "the size of identity", 1, 256);
  Error error;
  return bind_result(L, expr_identity(size, &error), &error);
}

static _Noreturn void refuse_list(lua_State *L) {
  bind_error(L, "write vec{ a, b } or mat{ {a, b}, {c, d} }: a list in braces that is not "
                "empty, with no gaps and no named entries");
}

// The length of the list on top of the stack, which a Vector is turned into.
static int list_length(lua_State *L) {
  int count = 0, keys = 0;
  if (bind_test(L, -1, &vector_type)) {
    lua_getfield(L, -1, "list");
    lua_insert(L, -2);
    lua_call(L, 1, 1);
  }
  if (lua_istable(L, -1)) {
    count = lua_rawlen(L, -1) < INT_MAX ? (int)lua_rawlen(L, -1) : 0;
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1))
      keys++;
  }
  if (!count || keys != count)
    refuse_list(L);
  return count;
}

// Replaces the list on top of the stack, nested `depth` deep, by its expression.
static const Expr *stack_list(lua_State *L, int depth) {
  int list = lua_gettop(L), count = list_length(L);
  const Expr **parts = bind_scratch(L, (size_t)count, sizeof *parts);
  lua_createtable(L, count, 0);
  for (int i = 0; i < count; i++) {
    lua_rawgeti(L, list, i + 1);
    bool is_row = depth > 1 && !(lua_isuserdata(L, -1) && bind_to_expr(L, -1));
    parts[i] = is_row ? stack_list(L, depth - 1) : bind_expr(L, -1, "an entry");
    if (depth > 1 && expr_facts(parts[i])->rank != 1)
      bind_error(L, "row %d of mat must be a list or a vector", i + 1);
    lua_rawseti(L, -2, i + 1);
  }
  Error error;
  const Expr *result = bind_keep(L, expr_stack(parts, count, &error), &error);
  lua_replace(L, list);
  lua_settop(L, list);
  return result;
}

static int list_of_entries(lua_State *L) {
  if (lua_gettop(L) > 1)
    refuse_list(L);
  stack_list(L, strcmp(self(L)->name, "mat") ? 1 : 2);
  return 1;
}

static const Function functions[] = {{"atan", arctangent, 1, 2, .op = OP_ATAN},
                                     {"min", extremum, 1, INT_MAX, .op = OP_MIN},
                                     {"max", extremum, 1, INT_MAX, .op = OP_MAX},
                                     {"lt", operation, 2, 2, .op = OP_LESS},
                                     {"le", operation, 2, 2, .op = OP_LESS_EQUAL},
                                     {"gt", swapped, 2, 2, .op = OP_LESS},
                                     {"ge", swapped, 2, 2, .op = OP_LESS_EQUAL},
                                     {"where", where, 3, 3, .op = OP_WHERE},
                                     {"vec", list_of_entries, 1, .most = INT_MAX},
                                     {"mat", list_of_entries, 1, .most = INT_MAX},
                                     {"identity", identity, 0, .most = 1},
                                     {"dot", of_expressions, 2, 2, .of_two = dot},
                                     {"inner", of_expressions, 2, 2, .of_two = expr_inner},
                                     {"outer", of_expressions, 2, 2, .of_two = expr_outer},
                                     {"transpose", of_expressions, 1, 1, .of_one = expr_transpose},
                                     {"trace", of_expressions, 1, 1, .of_one = expr_trace},
                                     {"sym", of_expressions, 1, 1, .of_one = expr_sym},
                                     {"det", of_expressions, 1, 1, .of_one = expr_det},
                                     {"diff", of_expressions, 2, 2, .of_two = expr_diff},
                                     {"grad", of_expressions, 1, 1, .of_one = expr_grad},
                                     {"div", of_expressions, 1, 1, .of_one = expr_div},
                                     {"curl", of_expressions, 1, 1, .of_one = expr_curl},
                                     {"inside", of_expressions, 1, 1, .of_one = expr_inside},
                                     {"outside", of_expressions, 1, 2, .of_two = expr_outside},
                                     {"jump", of_expressions, 1, 1, .of_one = expr_jump},
                                     {"avg", of_expressions, 1, 1, .of_one = expr_avg},
                                     {"upwind", upwind, 2, .most = 3}};

static int call(lua_State *L) {
  const Function *function = self(L);
  int count = lua_gettop(L);
  while (count > function->least && lua_isnil(L, count))
    lua_settop(L, --count);
  if (count < function->least || count > function->most) {
    int bound = count < function->least ? function->least : function->most;
    const char *side = function->least == function->most ? ""
                       : count < function->least         ? "at least "
                                                         : "at most ";
    bind_error(L, "%s takes %s%d argument%s, not %d", function->name, side, bound,
               bound == 1 ? "" : "s", count);
  }
  return function->call(L);
}

static void export(lua_State *L, Function function) {
  memcpy(lua_newuserdatauv(L, sizeof function, 0), &function, sizeof function);
  lua_pushcclosure(L, call, 1);
  bind_export(L, function.name);
}

void bind_open_formula(lua_State *L) {
  for (Op op = OP_SIN; op <= OP_SIGN; op++)
    if (op != OP_ATAN)
      export(L, (Function){op_name(op), operation, 1, 1, .op = op});
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
    export(L, functions[i]);
}
