#include "form/form.h"

#include <string.h>

static void destroy(void *object) {
  Form *form = object;
  for (int i = 0; i < form->count; i++) {
    release(form->integrals[i].integrand);
    release(form->integrals[i].measure);
  }
  deallocate(form->integrals);
  release(form->mesh);
  release(form->trial);
  release(form->test);
}

const ObjectType form_type = {"Form", destroy};

static const char *kind_name(const void *trial, const void *test) {
  return trial ? "a bilinear form" : test ? "a linear form" : "a functional";
}

const char *form_kind(const Form *form) {
  return kind_name(form->trial, form->test);
}

static Form *form_empty(int capacity, const Mesh *mesh, Error *error) {
  Form *form = object_new(&form_type, sizeof *form, error);
  if (!form)
    return NULL;
  form->mesh = retain(mesh);
  form->integrals = ALLOCATE(Integral, capacity, error);
  if (form->integrals)
    return form;
  release(form);
  return NULL;
}

static bool fits(const Form *form, const ExprFacts *facts, Error *error) {
  if (facts->rank > 0)
    return FAIL(error,
                "an integrand must be a scalar, not a %s: take a component w[i], or multiply by "
                "another with * or inner%s",
                facts->rank == 1 ? "vector" : "matrix",
                facts->dim == 1 ? " (in 1D a gradient is a vector, and diff(u, x) the scalar)"
                                : "");
  if (facts->trial_space && !facts->test_space)
    return FAIL(error, "this form has a trial function but no test function: multiply by "
                       "V:test(), or put a Field in the trial function's place");
  if (form->mesh && facts->mesh && facts->mesh != &form->mesh->object)
    return FAIL(error, "a form cannot join functions of different meshes: carry a Field over with "
                       "uh:on(mesh)");
  if (!form->count)
    return true;
  if (!form->trial != !facts->trial_space || !form->test != !facts->test_space)
    return FAIL(error,
                "cannot add %s and %s: every term needs the same trial and test functions, so move "
                "the known terms to the right-hand side",
                form_kind(form), kind_name(facts->trial_space, facts->test_space));
  if ((const Object *)form->trial != facts->trial_space ||
      (const Object *)form->test != facts->test_space)
    return FAIL(error, "cannot add forms on different spaces: for a system, take the trial and "
                       "test functions from the product V * W");
  return true;
}

// Adds or subtracts an integral. The form has room for it.
static bool include(Form *form, Op op, const Expr *integrand, const Measure *measure,
                    Error *error) {
  const ExprFacts *facts = expr_facts(integrand);
  if (facts->is_zero && !form->mesh)
    form->mesh = retain(facts->mesh);
  if (facts->is_zero)
    return true;
  if (!fits(form, facts, error))
    return false;
  if (!form->mesh)
    form->mesh = retain(facts->mesh);
  if (!form->count) {
    form->trial = retain(facts->trial_space);
    form->test = retain(facts->test_space);
  }
  for (int i = 0; i < form->count; i++) {
    Integral *integral = &form->integrals[i];
    if (measure_equal(integral->measure, measure)) {
      Expr *sum = expr_binary(op, integral->integrand, integrand, error);
      if (sum) {
        release(integral->integrand);
        integral->integrand = sum;
      }
      return sum;
    }
  }
  Expr *term = op == OP_ADD ? retain(integrand) : expr_unary(OP_NEGATE, integrand, error);
  if (term)
    form->integrals[form->count++] = (Integral){term, retain(measure)};
  return term;
}

static Form *finish(Form *form, bool ok) {
  if (ok)
    return form;
  release(form);
  return NULL;
}

static bool lower_integral(const Integral *integral, int dim, Graph *graph, Scalar roots[2],
                           Error *error) {
  Lowering lowerings[2];
  roots[1] = SCALAR_ZERO;
  for (int i = 0, count = measure_lowerings(integral->measure, dim, lowerings); i < count; i++) {
    Lowered lowered;
    if (!expr_lower(integral->integrand, &lowerings[i], graph, &lowered, error))
      return false;
    roots[i] = lowered.entries[0];
    deallocate(lowered.entries);
  }
  return true;
}

static bool lowers_in(const Integral *integral, int dim, Error *error) {
  Graph graph = {0};
  Scalar roots[2];
  bool ok = graph_init(&graph, error) && lower_integral(integral, dim, &graph, roots, error);
  graph_free(&graph);
  return ok;
}

// Lowers at once, so that a mistake is reported at the line that made it. With no mesh yet, a
// mistake is what fails in every dimension, and in two of them for the same reason.
static bool check_integral(const Integral *integral, const Mesh *mesh, Error *error) {
  if (mesh)
    return lowers_in(integral, mesh->dim, error);
  Error in_1d, in_3d;
  return lowers_in(integral, 2, error) || lowers_in(integral, 1, &in_1d) ||
         lowers_in(integral, 3, &in_3d) ||
         (strcmp(error->message, in_1d.message) != 0 && strcmp(error->message, in_3d.message) != 0);
}

Form *form_new(const Expr *integrand, const Measure *measure, Error *error) {
  Form *form = form_empty(1, NULL, error);
  return finish(form, form && include(form, OP_ADD, integrand, measure, error) &&
                          (!form->count || check_integral(form->integrals, form->mesh, error)));
}

Form *form_combine(Op op, const Form *a, const Form *b, Error *error) {
  if (a->mesh && b->mesh && a->mesh != b->mesh)
    return FAIL_NULL(error, "cannot add forms on different meshes: carry a Field over with "
                            "uh:on(mesh)");
  Form *form = form_empty(a->count + b->count, a->mesh ? a->mesh : b->mesh, error);
  if (!form)
    return NULL;
  form->trial = retain(a->trial);
  form->test = retain(a->test);
  for (; form->count < a->count; form->count++)
    form->integrals[form->count] = (Integral){retain(a->integrals[form->count].integrand),
                                              retain(a->integrals[form->count].measure)};
  bool ok = true;
  for (int i = 0; ok && i < b->count; i++)
    ok = include(form, op, b->integrals[i].integrand, b->integrals[i].measure, error);
  return finish(form, ok);
}

typedef struct {
  enum { SCALE, SUBSTITUTE, DIFFERENTIATE } kind;
  Op op;
  const Expr *factor;
  const Substitution *substitutions;
  int count;
} Change;

static Form *transform(const Form *form, Change change, Error *error) {
  Form *result = form_empty(form->count, form->mesh, error);
  bool ok = result;
  for (int i = 0; ok && i < form->count; i++) {
    const Expr *old = form->integrals[i].integrand;
    Expr *integrand = change.kind == SCALE ? expr_binary(change.op, old, change.factor, error)
                      : change.kind == SUBSTITUTE
                          ? expr_substitute(old, change.substitutions, change.count, error)
                          : expr_gateaux(old, change.substitutions, error);
    ok = integrand && include(result, OP_ADD, integrand, form->integrals[i].measure, error);
    release(integrand);
  }
  return finish(result, ok);
}

Form *form_scale(Op op, const Form *form, const Expr *factor, Error *error) {
  const ExprFacts *facts = expr_facts(factor);
  if (facts->rank || facts->mesh)
    return FAIL_NULL(error, "a form can be scaled by a number or a Parameter only: put other "
                            "factors before the measure, as in f * v * dx");
  return transform(form, (Change){.kind = SCALE, .op = op, .factor = factor}, error);
}

Form *form_substitute(const Form *form, const Substitution *substitutions, int count,
                      Error *error) {
  return transform(
      form, (Change){.kind = SUBSTITUTE, .substitutions = substitutions, .count = count}, error);
}

Form *form_apply(const Form *form, const Expr *trial, const Expr *test, Error *error) {
  Substitution substitutions[2];
  int count = 0;
  if (trial && form->trial)
    substitutions[count++] =
        (Substitution){TERMINAL_TRIAL, &form->trial->object, 0, form->trial->components, trial};
  if (test && form->test)
    substitutions[count++] =
        (Substitution){TERMINAL_TEST, &form->test->object, 0, form->test->components, test};
  return form_substitute(form, substitutions, count, error);
}

Form *form_action(const Form *form, const Field *field, Error *error) {
  Expr *value = space_expr(field->space, TERMINAL_FIELD, field, -1, error);
  Form *action = value ? form_apply(form, value, NULL, error) : NULL;
  release(value);
  return action;
}

Form *form_derivative(const Form *form, const Field *field, Error *error) {
  if (form->trial)
    return FAIL_NULL(error, "derivative needs a functional or a linear form that holds the Field, "
                            "not a bilinear form");
  const Space *space = field->space;
  Expr *direction =
      space_expr(space, form->test ? TERMINAL_TRIAL : TERMINAL_TEST, space, -1, error);
  if (!direction)
    return NULL;
  Substitution variation = {TERMINAL_FIELD, &field->object, 0, space->components, direction};
  Form *result =
      transform(form, (Change){.kind = DIFFERENTIATE, .substitutions = &variation}, error);
  release(direction);
  return result;
}

Form *form_adjoint(const Form *form, Error *error) {
  if (!form->trial)
    return FAIL_NULL(error, "adjoint needs a bilinear form, not %s", form_kind(form));
  Expr *test = space_expr(form->trial, TERMINAL_TEST, form->trial, -1, error);
  Expr *trial = test ? space_expr(form->test, TERMINAL_TRIAL, form->test, -1, error) : NULL;
  Form *result = trial ? form_apply(form, test, trial, error) : NULL;
  release(test);
  release(trial);
  return result;
}

bool form_depends_on(const Form *form, TerminalKind kind, const void *source, bool *found,
                     Error *error) {
  Graph graph = {0};
  bool ok = graph_init(&graph, error);
  *found = false;
  for (int i = 0; ok && !*found && i < form->count; i++) {
    Scalar roots[2], *nodes = NULL;
    int count = 0;
    ok = lower_integral(&form->integrals[i], form->mesh->dim, &graph, roots, error);
    if (ok)
      nodes = graph_reachable(&graph, roots, 2, &count);
    ok = ok && graph_ok(&graph, error);
    for (int n = 0; ok && n < count; n++) {
      const ScalarNode *node = &graph.nodes[nodes[n]];
      *found |= node->op == OP_TERMINAL && node->terminal.kind == kind &&
                (!source || node->terminal.source == source);
    }
    deallocate(nodes);
  }
  graph_free(&graph);
  return ok;
}
