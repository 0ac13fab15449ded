#include "solve/forms.h"

#include "solve/arrays.h"
#include "solve/distributed.h"
#include "solve/state.h"

// a(uh, v) forms each jump before a penalty multiplies it, and so keeps the digits that cancel
// between the rounded entries of the matrix.
typedef struct {
  const Form *a;
  const AssemblyOptions *assembly;
  Field *field;
  Form *action;
  Assembler *assembler;
} FormResidual;

static bool evaluate_forms(void *context, const real *b, const real *x, real *r, Error *error) {
  FormResidual *residual = context;
  int n = residual->a->trial->dofs;
  if (!residual->action && !(residual->action = form_action(residual->a, residual->field, error)))
    return false;
  if (!residual->assembler &&
      !(residual->assembler = assembler_new(residual->action, residual->assembly, error)))
    return false;
  if (x != residual->field->values)
    array_copy(n, x, residual->field->values);
  if (!assemble_vector(residual->assembler, r, error))
    return false;
  if (b)
    array_combine(n, 1, b, -1, r);
  else
    array_scale(n, -1, r);
  return true;
}

static bool check_bilinear(const Form *a, Error *error) {
  if (!a->trial || !a->test)
    return FAIL(error,
                "the first form of a solve must be bilinear, with a trial and a test function, "
                "but it is %s%s",
                form_kind(a), a->test ? "; for F(uh; v) = 0 there is newton" : "");
  return a->trial->dofs == a->test->dofs ||
         FAIL(error,
              "the system is not square: the trial space has %d unknowns, and the test space %d",
              a->trial->dofs, a->test->dofs);
}

static bool check_load(const Form *load, const Space *test, Error *error) {
  if (load->trial || !load->test)
    return FAIL(error,
                "the right-hand side must be a linear form, with a test function alone, as in "
                "f * v * dx, but it is %s",
                form_kind(load));
  return !test || space_equal(load->test, test) ||
         FAIL(error, "the two sides of the system have test functions of different %s",
              load->test->mesh == test->mesh ? "spaces" : "meshes");
}

Matrix *assemble_system(const Form *a, const AssemblyOptions *assembly, Error *error) {
  Assembler *assembler = check_bilinear(a, error) ? assembler_new(a, assembly, error) : NULL;
  if (!assembler)
    return NULL;
  Matrix *matrix = assemble_matrix(assembler, error);
  assembler_free(assembler);
  return matrix;
}

Vector *assemble_load(const Form *load, const Space *test, const AssemblyOptions *assembly,
                      Error *error) {
  Assembler *assembler =
      check_load(load, test, error) ? assembler_new(load, assembly, error) : NULL;
  if (!assembler)
    return NULL;
  Vector *b = vector_new(load->test->dofs, NULL, error);
  bool done = b && assemble_vector(assembler, b->values, error);
  assembler_free(assembler);
  if (done)
    return b;
  release(b);
  return NULL;
}

Field *solve_forms(const Form *a, const Form *load, const SolverOptions *options,
                   const AssemblyOptions *assembly, SolveReport *report, LinearSolver **used,
                   Error *error) {
  if (used)
    *used = NULL;
  if (!check_bilinear(a, error) || (load && !check_load(load, a->test, error)))
    return NULL;
  SolverMethod method = options ? options->method : METHOD_AUTO;
  if (distributed_solver.solve_forms && (method == METHOD_AUTO || method == METHOD_PETSC))
    return distributed_solver.solve_forms(a, load, options, assembly, report, error);

  double started = wall_seconds();
  FormResidual residual = {.a = a, .assembly = assembly};
  const Residual exact = {evaluate_forms, &residual};
  Matrix *matrix = assemble_system(a, assembly, error);
  Vector *b = !matrix ? NULL
              : load  ? assemble_load(load, a->test, assembly, error)
                      : vector_new(a->test->dofs, NULL, error);
  double assembled = wall_seconds();
  Field *field = residual.field = b ? field_new(a->trial, NULL, error) : NULL;
  LinearSolver *solver = field ? solver_set_up(matrix, options, &exact, error) : NULL;
  bool done = solver && solver_run(solver, &exact, b->values, field->values, report, error);
  if (done && report)
    report->assembly_seconds = assembled - started;
  if (done && used)
    *used = retain(solver);
  if (residual.assembler)
    assembler_free(residual.assembler);
  release(residual.action);
  release(solver);
  release(matrix);
  release(b);
  if (done)
    return field;
  release(field);
  return NULL;
}
