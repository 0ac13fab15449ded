#include "solve/forms.h"

#include "solve/arrays.h"
#include "solve/distributed.h"
#include "solve/state.h"

// a(uh, v) forms each jump before a penalty multiplies it, and so keeps the digits that cancel
// between the rounded entries of the matrix. For the same reason the load on facets is subtracted
// before it is integrated: the penalty then multiplies uh - g. The load in cells is integrated
// once.
typedef struct {
  const Form *a;
  const AssemblyOptions *assembly;
  Field *field;
  Form *facet_load; // or NULL
  Vector *cell_load;
  Form *forms[2]; // a(uh, v), and that less the load on facets
  Assembler *assemblers[2];
} FormResidual;

static Assembler *assembler_for(FormResidual *residual, bool loaded, Error *error) {
  Form **forms = residual->forms;
  if (residual->assemblers[loaded])
    return residual->assemblers[loaded];
  if ((!forms[0] && !(forms[0] = form_action(residual->a, residual->field, error))) ||
      (loaded && !(forms[1] = form_combine(OP_SUBTRACT, forms[0], residual->facet_load, error))))
    return NULL;
  return residual->assemblers[loaded] = assembler_new(forms[loaded], residual->assembly, error);
}

static bool evaluate_forms(void *context, const real *b, const real *x, real *r, Error *error) {
  FormResidual *residual = context;
  int n = residual->a->trial->dofs;
  Assembler *assembler = assembler_for(residual, b && residual->facet_load, error);
  if (x != residual->field->values)
    array_copy(n, x, residual->field->values);
  if (!assembler || !assemble_vector(assembler, r, error))
    return false;
  if (b)
    array_combine(n, 1, residual->cell_load->values, -1, r);
  else
    array_scale(n, -1, r);
  return true;
}

static void residual_free(FormResidual *residual) {
  for (int k = 0; k < 2; k++) {
    if (residual->assemblers[k])
      assembler_free(residual->assemblers[k]);
    release(residual->forms[k]);
  }
  release(residual->facet_load);
  release(residual->cell_load);
}

// The integrals of a load that are over facets with a fixed rule, or the others.
static Form *part_of(const Form *load, bool on_facets, Error *error) {
  Form part = *load, nothing = {0};
  part.count = 0;
  if (!(part.integrals = ALLOCATE(Integral, load->count, error)))
    return NULL;
  for (int i = 0; i < load->count; i++) {
    const Measure *measure = load->integrals[i].measure;
    if (on_facets == (measure->domain != DOMAIN_CELLS && measure->tolerance == 0))
      part.integrals[part.count++] = load->integrals[i];
  }
  Form *copy = form_combine(OP_ADD, &part, &nothing, error);
  deallocate(part.integrals);
  return copy;
}

// Fills in the two parts of the load, and gives their sum.
static Vector *split_load(FormResidual *residual, const Form *load, Error *error) {
  Form *in_cells = load ? part_of(load, false, error) : NULL;
  if (load && (!in_cells || !(residual->facet_load = part_of(load, true, error)))) {
    release(in_cells);
    return NULL;
  }
  residual->cell_load = in_cells && in_cells->count
                            ? assemble_load(in_cells, NULL, residual->assembly, error)
                            : vector_new(residual->a->test->dofs, NULL, error);
  release(in_cells);
  if (load && !residual->facet_load->count) {
    release(residual->facet_load);
    residual->facet_load = NULL;
  }
  if (!residual->cell_load || !residual->facet_load)
    return retain(residual->cell_load);
  Vector *b = assemble_load(residual->facet_load, NULL, residual->assembly, error);
  if (b)
    array_combine(b->size, 1, residual->cell_load->values, 1, b->values);
  return b;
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

Matrix *assemble_system(const Form *a, const SolverOptions *options,
                        const AssemblyOptions *assembly, Error *error) {
  Assembler *assembler =
      check_bilinear(a, error) ? system_assembler(a, options, assembly, error) : NULL;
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
  double started = wall_seconds();
  FormResidual residual = {.a = a, .assembly = assembly};
  const Residual exact = {evaluate_forms, &residual};
  Matrix *matrix = assemble_system(a, options, assembly, error);
  Vector *b = matrix ? split_load(&residual, load, error) : NULL;
  double assembled = wall_seconds();
  Field *field = residual.field = b ? field_new(a->trial, NULL, error) : NULL;
  LinearSolver *solver = field ? solver_set_up(matrix, options, &exact, error) : NULL;
  bool done = solver && solver_run(solver, &exact, b->values, field->values, report, error);
  if (done && report)
    report->assembly_seconds = assembled - started;
  if (done && used)
    *used = retain(solver);
  residual_free(&residual);
  release(solver);
  release(matrix);
  release(b);
  if (done)
    return field;
  release(field);
  return NULL;
}
