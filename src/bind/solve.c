// solve, solver:solve, solver:factor, A:solve and the Factorisation.
#include "base/runtime.h"
#include "bind/support/linalg.h"
#include "bind/support/solver.h"
#include "solve/forms.h"

// Where the functions below keep their arguments.
enum { SOLVER = 1, SYSTEM, RIGHT_SIDE };

static void set_text(lua_State *L, const char *key, const char *text) {
  lua_pushstring(L, text);
  lua_setfield(L, -2, key);
}

static void set_number(lua_State *L, const char *key, double number) {
  lua_pushnumber(L, number);
  lua_setfield(L, -2, key);
}

static void set_count(lua_State *L, const char *key, int count) {
  lua_pushinteger(L, count);
  lua_setfield(L, -2, key);
}

// Pushes the report, and returns 2 for it and the solution below it.
static int with_report(lua_State *L, const SolveReport *report) {
  lua_newtable(L);
  if (report->history_count) {
    bind_new_vector(L, report->history_count, report->history);
    lua_setfield(L, -2, "history");
  }
  set_text(L, "method", solver_method_names[report->method]);
  set_text(L, "factorisation", report->factorisation);
  set_text(L, "preconditioner", report->preconditioner);
  set_count(L, "iterations", report->iterations);
  set_count(L, "refinements", report->refinements);
  set_number(L, "residual", (double)report->residual);
  set_number(L, "seconds", ranks_longest(report->seconds));
  if (report->assembly_seconds > 0)
    set_number(L, "assembly_seconds", ranks_longest(report->assembly_seconds));
  return 2;
}

// The report adds up the work of all columns, and has their largest residual.
static int solve_columns(lua_State *L, LinearSolver *solver, const Matrix *b) {
  int n = linear_solver_size(solver);
  if (b->rows != n)
    bind_error(L, "the sizes do not match: the right-hand side must have %d rows, not %d", n,
               b->rows);
  Error error;
  real *values = NULL;
  const Matrix *dense = bind_keep(L, matrix_as_dense(b, &error), &error);
  bind_keep(L, matrix_new_dense(n, b->columns, &values, &error), &error);
  SolveReport total = {.method = linear_solver_method(solver)}, report;
  for (ptrdiff_t j = 0; j < b->columns; j++) {
    if (!keep_going(&error) ||
        !linear_solver_solve(solver, dense->block[0] + j * n, values + j * n, &report, &error))
      bind_fail(L, &error);
    report.iterations += total.iterations, report.refinements += total.refinements;
    report.seconds += total.seconds, report.residual = real_max(report.residual, total.residual);
    total = report;
  }
  total.history_count = 0;
  return with_report(L, &total);
}

// A linear form gives a Field, a Matrix a Matrix, and a Vector or a list a Vector.
static int solve_with(lua_State *L, LinearSolver *solver, bool as_field) {
  Error error;
  SolveReport report;
  const Matrix *columns = bind_test(L, RIGHT_SIDE, &matrix_type), *a = linear_solver_matrix(solver);
  if (columns)
    return solve_columns(L, solver, columns);
  const Form *load = bind_test(L, RIGHT_SIDE, &form_type);
  if ((load || as_field) && !(a && a->trial_space))
    bind_error(L,
               "this system knows no Space, so give its right-hand side as a Vector: L:assemble()");
  const Vector *b =
      load ? bind_keep(L, assemble_load(load, (const Space *)a->test_space, NULL, &error), &error)
           : bind_vector(L, RIGHT_SIDE, "the right-hand side", linear_solver_size(solver));
  real *x = NULL;
  if (load || as_field)
    x = ((Field *)bind_keep(L, field_new((const Space *)a->trial_space, NULL, &error), &error))
            ->values;
  else
    x = bind_new_vector(L, b->size, NULL)->values;
  if (!linear_solver_solve(solver, b->values, x, &report, &error))
    bind_fail(L, &error);
  return with_report(L, &report);
}

// Pushes the solver of the system. A function takes its size from the right-hand side.
static LinearSolver *set_up(lua_State *L, const SolverOptions *options) {
  Error error;
  const Form *form = bind_test(L, SYSTEM, &form_type);
  const Matrix *matrix = form ? bind_keep(L, assemble_system(form, options, NULL, &error), &error)
                              : bind_test(L, SYSTEM, &matrix_type);
  if (matrix)
    return bind_keep(L, linear_solver_new(matrix, options, &error), &error);
  Operator system = bind_to_operator(L, SYSTEM);
  if (!system.type)
    bind_type_error(L, SYSTEM, "the system",
                    "a bilinear form, a Matrix, an Interface or a function");
  const Matrix *columns = bind_test(L, RIGHT_SIDE, &matrix_type);
  int size = system.type->size ? system.type->size(system.object)
             : columns         ? columns->rows
                               : bind_vector(L, RIGHT_SIDE, "the right-hand side", -1)->size;
  return bind_keep(L, linear_solver_of_operator(system, size, options, &error), &error);
}

static int solve_pair(lua_State *L, const Form *a, const Form *load, const SolverOptions *options,
                      bool reported) {
  Error error;
  SolveReport report;
  LinearSolver *used = NULL;
  Field *field = solve_forms(a, load, options, NULL, reported ? &report : NULL,
                             reported ? &used : NULL, &error);
  bind_keep(L, field, &error);
  if (!reported)
    return 1;
  if (!used)
    return with_report(L, &report);
  // Free the matrix and the factors now, not at the next collection.
  Vector *history = vector_new(report.history_count, report.history, &error);
  release(used);
  bind_keep(L, history, &error);
  lua_insert(L, -2);
  report.history = history->values;
  return with_report(L, &report);
}

static int solve_system(lua_State *L, bool reported) {
  SolverOptions options = *bind_solver_options(L, SOLVER);
  const Form *a = bind_test(L, SYSTEM, &form_type), *load = bind_test(L, RIGHT_SIDE, &form_type);
  bool zero = load ? load->count == 0 && !load->test
                   : lua_type(L, RIGHT_SIDE) == LUA_TNUMBER && lua_tonumber(L, RIGHT_SIDE) == 0;
  if (a && (load || zero))
    return solve_pair(L, a, zero ? NULL : load, &options, reported);
  const Matrix *columns = bind_test(L, RIGHT_SIDE, &matrix_type);
  if (!load && !columns && !bind_test(L, RIGHT_SIDE, &vector_type) && !lua_istable(L, RIGHT_SIDE) &&
      (a || bind_test(L, SYSTEM, &matrix_type)))
    bind_type_error(L, RIGHT_SIDE, "the right-hand side",
                    a ? "a linear form, such as f * v * dx"
                      : "a Vector, a list of numbers or a Matrix");
  options.reused = columns && columns->columns > 2;
  solve_with(L, set_up(L, &options), a);
  if (!reported)
    lua_pop(L, 1);
  return reported ? 2 : 1;
}

static int solver_solve(lua_State *L) {
  bind_self(L, &bind_solver_type);
  if (lua_gettop(L) > RIGHT_SIDE && lua_istable(L, RIGHT_SIDE + 1))
    bind_error(L, "solver:solve takes no options: give them to Solver{ ... }");
  lua_settop(L, RIGHT_SIDE);
  return solve_system(L, true);
}

static int solve(lua_State *L) {
  lua_settop(L, 3);
  lua_insert(L, SOLVER);
  return solve_system(L, false);
}

static int matrix_solve(lua_State *L) {
  bind_self(L, &matrix_type);
  return solve(L);
}

static int factor(lua_State *L) {
  bind_self(L, &bind_solver_type);
  lua_settop(L, SYSTEM);
  lua_pushnil(L);
  if (lua_isfunction(L, SYSTEM) || bind_test(L, SYSTEM, &linear_solver_type))
    bind_type_error(L, SYSTEM, "what is factored", "a Matrix, a bilinear form or an Interface");
  SolverOptions options = *bind_solver_options(L, SOLVER);
  options.reused = true;
  set_up(L, &options);
  lua_pushvalue(L, SOLVER);
  lua_setiuservalue(L, -2, 1);
  return 1;
}

static int factorisation_solve(lua_State *L) {
  LinearSolver *solver = bind_self(L, &linear_solver_type);
  lua_settop(L, 2);
  lua_pushvalue(L, 2);
  solve_with(L, solver, false);
  lua_pop(L, 1); // the report
  return 1;
}

static int factorisation_text(lua_State *L) {
  const LinearSolver *solver = bind_self(L, &linear_solver_type);
  lua_pushfstring(L, "Factorisation: %d unknowns, %s", linear_solver_size(solver),
                  solver_method_names[linear_solver_method(solver)]);
  return 1;
}

void bind_open_solve(lua_State *L) {
  bind_methods(L, &bind_solver_type,
               (const luaL_Reg[]){{"solve", solver_solve}, {"factor", factor}, {NULL, NULL}});
  bind_methods(L, &matrix_type, (const luaL_Reg[]){{"solve", matrix_solve}, {NULL, NULL}});
  bind_methods(L, &linear_solver_type,
               (const luaL_Reg[]){{"solve", factorisation_solve},
                                  {"__tostring", factorisation_text},
                                  {NULL, NULL}});
  bind_export_functions(L, (const luaL_Reg[]){{"solve", solve}, {NULL, NULL}});
  bind_operator_type(L, &linear_solver_operator);
}
