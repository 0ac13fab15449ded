// Solver{ ... }: a checked set of options.
#include "bind/support/solver.h"

#include "solve/distributed.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

// Its user value is the preconditioner's.
typedef struct {
  Object object;
  SolverOptions options;
} Solver;

static void solver_destroy(void *object) {
  release(((Solver *)object)->options.given.object);
}

const ObjectType bind_solver_type = {"Solver", solver_destroy};

// The value is on top of the stack, where the operator that stands for it is left.
static void read_preconditioner(lua_State *L, SolverOptions *options) {
  if (lua_type(L, -1) == LUA_TSTRING) {
    options->preconditioner =
        (PreconditionerKind)bind_choice(L, -1, "the preconditioner", preconditioner_names);
    return;
  }
  const Matrix *matrix = bind_test(L, -1, &matrix_type);
  if (matrix) {
    Error error;
    bind_keep(L, linear_solver_new(matrix, &(SolverOptions){.reused = true}, &error), &error);
    lua_replace(L, -2);
  }
  Operator given = bind_to_operator(L, -1);
  if (!given.type)
    bind_type_error(
        L, -1, "the preconditioner",
        "a name such as \"ilu\", a Matrix, a Factorisation, an Interface or a function");
  options->preconditioner = PRECONDITIONER_GIVEN;
  options->given = (Operator){given.type, retain(given.object)};
}

static void read_petsc_options(lua_State *L, SolverOptions *options) {
  const char *text = bind_string(L, -1, "PETSc's options");
  if (strlen(text) >= sizeof options->petsc)
    bind_error(L, "PETSc's options must be shorter than %zu characters; put more in PETSC_OPTIONS",
               sizeof options->petsc);
  const char *first = text + strspn(text, " \t\n");
  if (*first && *first != '-') // PETSc would pass over it
    bind_error(L,
               "each of PETSc's options starts with a dash, as in \"-ksp_type cg -pc_type gamg\"");
  (void)snprintf(options->petsc, sizeof options->petsc, "%s", text);
}

// Leaves the options' values on the stack.
static void read_options(lua_State *L, int index, SolverOptions *options) {
  static const char *const sides[] = {"right", "left", NULL}, *const kernels[] = {"constants",
                                                                                  NULL};
  if (bind_option(L, index, "method"))
    options->method = (SolverMethod)bind_choice(L, -1, "the method", solver_method_names);
  if (bind_option(L, index, "tolerance")) {
    options->tolerance = bind_real(L, -1, "the tolerance");
    if (!(options->tolerance > 0 && options->tolerance < 1))
      bind_type_error(L, -1, "the tolerance", "a number between 0 and 1");
  }
  if (bind_option(L, index, "max_iterations"))
    options->max_iterations = bind_integer(L, -1, "max_iterations", 1, INT_MAX - 1);
  if (bind_option(L, index, "restart"))
    options->restart = bind_integer(L, -1, "restart", 1, INT_MAX);
  if (bind_option(L, index, "side"))
    options->left = bind_choice(L, -1, "the side of the preconditioner", sides);
  if (bind_option(L, index, "kernel"))
    options->constant_kernel = bind_choice(L, -1, "the kernel", kernels) == 0;
  if (bind_option(L, index, "options"))
    read_petsc_options(L, options);
}

static void check_together(lua_State *L, const SolverOptions *options) {
  SolverMethod method = options->method;
  const char *name = solver_method_names[method];
  bool iterates = method == METHOD_CG || method == METHOD_GMRES || method == METHOD_AUTO;
  if (options->preconditioner != PRECONDITIONER_NONE && !iterates)
    bind_error(L, "the method \"%s\" takes no preconditioner; \"cg\" and \"gmres\" do", name);
  if (options->restart && method != METHOD_GMRES && method != METHOD_AUTO)
    bind_error(L, "restart is an option of \"gmres\", not of \"%s\"", name);
  if (*options->petsc && method != METHOD_PETSC)
    bind_error(L, "options is a string for \"petsc\", not for \"%s\"", name);
  Error error;
  if (method == METHOD_PETSC && !check_petsc(&error))
    bind_fail(L, &error);
}

const SolverOptions *bind_solver_options(lua_State *L, int index) {
  static const char *const keys[] = {"method",         "preconditioner", "tolerance",
                                     "max_iterations", "restart",        "side",
                                     "kernel",         "options",        NULL};
  index = lua_absindex(L, index);
  Solver *solver = bind_test(L, index, &bind_solver_type);
  if (solver)
    return &solver->options;
  bind_options(L, index, "Solver", keys, false);
  Error error;
  solver = bind_keep(L, object_new(&bind_solver_type, sizeof *solver, &error), &error);
  int top = lua_gettop(L);
  read_options(L, index, &solver->options);
  if (bind_option(L, index, "preconditioner")) {
    read_preconditioner(L, &solver->options);
    lua_setiuservalue(L, top, 1);
  }
  check_together(L, &solver->options);
  lua_settop(L, top);
  lua_replace(L, index);
  return &solver->options;
}

static int new_solver(lua_State *L) {
  lua_settop(L, 1);
  bind_solver_options(L, 1);
  return 1;
}

static int to_text(lua_State *L) {
  const SolverOptions *options = &((Solver *)bind_self(L, &bind_solver_type))->options;
  lua_pushfstring(L, "Solver: %s", solver_method_names[options->method]);
  if (options->preconditioner != PRECONDITIONER_NONE)
    lua_pushfstring(L, ", preconditioner %s", preconditioner_name(options));
  if (options->tolerance > 0)
    lua_pushfstring(L, ", tolerance %f", (lua_Number)options->tolerance);
  if (options->restart)
    lua_pushfstring(L, ", restart %d", options->restart);
  if (options->constant_kernel)
    lua_pushliteral(L, ", mean zero");
  lua_concat(L, lua_gettop(L) - 1);
  return 1;
}

void bind_open_solver(lua_State *L) {
  bind_methods(L, &bind_solver_type, (const luaL_Reg[]){{"__tostring", to_text}, {NULL, NULL}});
  bind_export_functions(L, (const luaL_Reg[]){{"Solver", new_solver}, {NULL, NULL}});
}
