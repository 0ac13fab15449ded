// Linear forms, functionals and projections.
#include "form/assembler.h"

#include "space/mass.h"

#include <string.h>

static int first_row(const Assembler *assembler, int cell) {
  return assembler->form->test ? assembler->form->test->offset[cell] : cell;
}

static bool clear_rows(const Sink *sink, const Chunk *chunk, int thread, Error *error) {
  (void)thread;
  (void)error;
  const Assembler *assembler = sink->assembler;
  if (!assembler->plan.cells) {
    int first = first_row(assembler, chunk->first), end = first_row(assembler, chunk->end);
    memset((real *)sink->context + first, 0, (size_t)(end - first) * sizeof(real));
  }
  return true;
}

static void add_rows(const Sink *sink, const Stage *stage, Worker *worker, unsigned sides) {
  stage_add_vector(stage, &worker->workspace, sides, sink->assembler->form->test, sink->context);
}

static bool rows_are_finite(const Sink *sink, int first_cell, int last_cell) {
  int first = first_row(sink->assembler, first_cell);
  size_t count = (size_t)(first_row(sink->assembler, last_cell + 1) - first);
  return SIMD_CHOOSE(lanes_digest)((const real *)sink->context + first, count).finite;
}

static bool check_rows(const Sink *sink, const Chunk *chunk, int thread, Error *error) {
  (void)thread;
  const Plan *plan = &sink->assembler->plan;
  if (rows_are_finite(sink, plan_cell(plan, chunk->first), plan_cell(plan, chunk->end - 1)))
    return true;
  int position = chunk->first;
  while (position < chunk->end - 1 &&
         rows_are_finite(sink, plan_cell(plan, position), plan_cell(plan, position)))
    position++;
  return fail_not_finite(sink->assembler->mesh, plan_cell(plan, position), error);
}

static bool assemble_rows(Assembler *assembler, real *values, Error *error) {
  if (assembler->plan.cells)
    memset(values, 0, (size_t)first_row(assembler, assembler->mesh->cell_count) * sizeof *values);
  if (!assembler_run(assembler, &(Sink){clear_rows, add_rows, check_rows, assembler, values},
                     error))
    return false;
  const Space *test = assembler->form->test;
  partition_gather(assembler->partition, test ? test->offset : NULL, values);
  return true;
}

bool assemble_vector(Assembler *assembler, real *values, Error *error) {
  if (assembler->form->trial || !assembler->form->test)
    return FAIL(error, "a linear form is needed here, not %s", form_kind(assembler->form));
  return assemble_rows(assembler, values, error);
}

bool assemble_per_cell(Assembler *assembler, real *values, Error *error) {
  if (assembler->form->test)
    return FAIL(error,
                "a functional is needed here, not %s: put expressions in place of its trial and "
                "test functions, as in a(uh, uh)",
                form_kind(assembler->form));
  return assemble_rows(assembler, values, error);
}

bool assemble_number(Assembler *assembler, real *value, Error *error) {
  int count = assembler->mesh->cell_count;
  real *shares = allocate_uninitialised((size_t)count, sizeof *shares, error);
  bool ok = shares && assemble_per_cell(assembler, shares, error);
  real sum = 0, lost = 0; // Knuth's two-sum keeps what each addition rounds away
  for (int cell = 0; ok && cell < count; cell++) {
    real next = sum + shares[cell], taken = next - sum;
    lost += (sum - (next - taken)) + (shares[cell] - taken);
    sum = next;
  }
  deallocate(shares);
  *value = sum + lost;
  return ok && (real_is_finite(*value) || FAIL(error, "the integral overflows"));
}

static Form *load_form(const Space *space, const Expr *expr, const Measure *measure, Error *error) {
  const ExprFacts *facts = expr_facts(expr);
  if (facts->trial_space || facts->test_space)
    return FAIL_NULL(error, "cannot project a trial or test function");
  Expr *test = space_expr(space, TERMINAL_TEST, space, -1, error);
  if (!test)
    return NULL;
  int rank = expr_facts(test)->rank;
  Expr *integrand =
      facts->rank == rank
          ? expr_inner(expr, test, error)
          : FAIL_NULL(error, "this space holds %s with %d component%s, so it cannot take %s",
                      rank ? "vectors" : "scalars", space->components,
                      space->components == 1 ? "" : "s",
                      facts->rank == 0   ? "a scalar: write vec{ ... }"
                      : facts->rank == 1 ? "a vector: take a component w[i]"
                                         : "a matrix: list its entries in vec{ ... }");
  Form *form = integrand ? form_new(integrand, measure, error) : NULL;
  release(test);
  release(integrand);
  return form;
}

Field *project(const Space *space, const Expr *expr, const Measure *measure, Error *error) {
  Field *field = field_new(space, NULL, error);
  if (!field || expr_facts(expr)->is_zero)
    return field;
  Form *form = load_form(space, expr, measure, error);
  Assembler *assembler = form ? assembler_new(form, NULL, error) : NULL;
  Mass *mass =
      assembler && assemble_vector(assembler, field->values, error) ? mass_new(space, error) : NULL;
  assembler_free(assembler);
  release(form);
  if (!mass) {
    release(field);
    return NULL;
  }
  mass_solve(mass, 0, space->mesh->cell_count, field->values);
  mass_free(mass);
  return field;
}
