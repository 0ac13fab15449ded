// Newton's method, and the Runge-Kutta stepper that shares its options.
#include "bind/support/convert.h"
#include "bind/support/solver.h"
#include "linalg/vector.h"
#include "step/rk.h"

// Leaves the Solver on the stack: it must outlive the options.
static NewtonOptions newton_options(lua_State *L, int index) {
  NewtonOptions options = {0};
  if (bind_option(L, index, "tolerance")) {
    options.tolerance = bind_real(L, -1, "tolerance");
    if (options.tolerance <= 0 || options.tolerance >= 1)
      bind_type_error(L, -1, "tolerance", "between 0 and 1");
  }
  if (bind_option(L, index, "max_iterations"))
    options.max_iterations = bind_integer(L, -1, "max_iterations", 1, NEWTON_MAX_ITERATIONS);
  if (bind_option(L, index, "damping"))
    options.undamped = !bind_boolean(L, -1, "damping");
  if (!bind_option(L, index, "solver"))
    lua_pushnil(L);
  int solver = lua_gettop(L);
  const SolverOptions *chosen = bind_solver_options(L, solver);
  if (chosen)
    options.solver = *chosen;
  lua_settop(L, solver);
  return options;
}

static void push_report(lua_State *L, const NewtonReport *report) {
  Error error;
  lua_createtable(L, 0, 3);
  lua_pushinteger(L, report->iterations);
  lua_setfield(L, -2, "iterations");
  lua_pushnumber(L, (double)report->residuals[report->iterations]);
  lua_setfield(L, -2, "residual");
  bind_keep(L, vector_new(report->iterations + 1, report->residuals, &error), &error);
  lua_setfield(L, -2, "history");
}

static int newton(lua_State *L) {
  static const char *const keys[] = {"tolerance", "max_iterations", "damping", "solver", NULL};
  lua_settop(L, 3);
  const Form *form = bind_check(L, 1, &form_type, "newton's first argument, the residual F,");
  Field *field = bind_check(L, 2, &field_type, "newton's second argument, the unknown,");
  bind_options(L, 3, "newton", keys, false);
  NewtonOptions options = newton_options(L, 3);
  NewtonReport *report = bind_scratch(L, 1, sizeof *report);
  Error error;
  if (!newton_solve(form, field, &options, report, &error))
    bind_fail(L, &error);
  lua_pushvalue(L, 2);
  push_report(L, report);
  return 2;
}

static real *stage_list(lua_State *L, int index, const char *what, int stages) {
  int count = 0;
  real *list = bind_reals(L, index, what, &count);
  if (count != stages)
    bind_error(L, "%s has %d entries, but the Butcher table has %d stages", what, count, stages);
  return list;
}

// Rows of `a` may stop early. Without `c`, its entries are the rows' sums.
static ButcherTable butcher_table(lua_State *L, int index) {
  static const char *const keys[] = {"a", "b", "c", NULL};
  bind_options(L, index, "a Butcher table", keys, false);
  if (!bind_option(L, index, "a") || !lua_istable(L, -1) || !bind_option(L, index, "b"))
    bind_error(L, "a Butcher table needs a, which is a list of rows, and the weights b");
  int rows = lua_gettop(L) - 1;
  size_t stages = lua_rawlen(L, rows);
  if (stages < 1 || stages > RK_MAX_STAGES)
    bind_error(L, "a Butcher table has 1 to %d rows in a, not %zu", RK_MAX_STAGES, stages);
  ButcherTable table = {(int)stages, .b = stage_list(L, rows + 1, "b", (int)stages)};
  table.a = bind_scratch(L, stages * stages, sizeof(real));
  table.c = bind_scratch(L, stages, sizeof(real));
  for (int i = 0, top = lua_gettop(L); i < table.stages; i++, lua_settop(L, top)) {
    int count = 0;
    const char *what = lua_pushfstring(L, "row %d of a", i + 1);
    lua_rawgeti(L, rows, i + 1);
    const real *row = bind_reals(L, -1, what, &count);
    if (count > table.stages)
      bind_error(L, "%s has %d entries, but the Butcher table has %zu stages", what, count, stages);
    for (int j = 0; j < count; j++)
      table.c[i] += table.a[i * table.stages + j] = row[j];
  }
  if (bind_option(L, index, "c"))
    table.c = stage_list(L, -1, "c", table.stages);
  return table;
}

static void warn_of_flaws(lua_State *L, const RungeKuttaMethod *method, double limit) {
  double sum = 0;
  for (int i = 0; i < method->table.stages; i++)
    sum += (double)method->table.b[i];
  bind_push_location(L);
  if (fabs(sum - 1) > 1e-7)
    warn_user("%sthe weights b sum to %.10g, not 1, so this method is not consistent",
              lua_tostring(L, -1), sum);
  if (limit > 0)
    warn_user("%sdt = %g violates the CFL bound: this explicit method is unstable here for steps "
              "above about %.2g. Take a shorter step, or an implicit method",
              lua_tostring(L, -1), (double)method->dt, limit);
  lua_pop(L, 1);
}

// (state, rhs, Butcher table, its name, start, dt, Newton's options)
static int new_rk(lua_State *L) {
  luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
  RungeKuttaMethod method = {.state = bind_check(L, 1, &field_type, "state"),
                             .rhs = bind_check(L, 2, &form_type, "rhs"),
                             .name = bind_string(L, 4, "the name"),
                             .start = bind_real(L, 5, "time"),
                             .dt = bind_real(L, 6, "dt")};
  method.table = butcher_table(L, 3);
  method.newton = newton_options(L, 7);
  int solver = lua_gettop(L);
  Error error;
  double limit = 0;
  bind_keep(L, rk_new(&method, &limit, &error), &error);
  lua_pushvalue(L, solver);
  lua_setiuservalue(L, -2, 1);
  warn_of_flaws(L, &method, limit);
  return 1;
}

static int factorisations(lua_State *L) {
  lua_pushinteger(L, rk_factorisations(bind_check(L, 1, &stepper_type, "the stepper")));
  return 1;
}

void bind_open_runge_kutta(lua_State *L) {
  static const luaL_Reg internals[] = {
      {"new_rk", new_rk}, {"factorisations", factorisations}, {NULL, NULL}};
  bind_internal_functions(L, internals);
  lua_pushcfunction(L, newton);
  bind_export(L, "newton");
}
