#include "step/newton.h"

#include "base/runtime.h"
#include "form/assemble.h"
#include "solve/distributed.h"

#include <stdio.h>
#include <string.h>

enum { DEFAULT_ITERATIONS = 50, MAX_TRIALS = 24, MAX_DEBT = 24 };

typedef struct {
  const Equations *equations;
  const NewtonOptions *options;
  NewtonMemory *memory;
  NewtonReport *report;
  real *residual, *origin, *correction, *next_correction;
  real size, next_size; // the norms of the two corrections
  real guess_size;
  bool is_fresh; // the Jacobian belongs to the origin
} Iteration;

real euclidean_norm(const real *values, int count) {
  real sum = 0, largest = 0;
  for (int i = 0; i < count; i++)
    sum += values[i] * values[i];
  if (real_is_nan(sum) || (sum > REAL(1e-250) && sum < REAL(1e250)))
    return real_sqrt(sum);
  for (int i = 0; i < count; i++)
    largest = real_max(largest, real_abs(values[i]));
  sum = 0;
  for (int i = 0; largest > 0 && i < count; i++)
    sum += (values[i] / largest) * (values[i] / largest);
  return largest * real_sqrt(sum);
}

void newton_forget(NewtonMemory *memory) {
  release(memory->solver);
  *memory = (NewtonMemory){0};
}

static real epsilon_to(double power) {
  return (real)pow((double)REAL_EPSILON, power);
}

static bool factor(Iteration *it, Error *error) {
  newton_forget(it->memory);
  SolverOptions options = it->options->solver;
  options.unrefined = true;
  options.reused = it->equations->is_lazy;
  Matrix *jacobian = it->equations->jacobian(it->equations->context, error);
  it->memory->solver = jacobian ? linear_solver_new(jacobian, &options, error) : NULL;
  release(jacobian);
  it->report->factorisations++;
  it->is_fresh = true;
  return it->memory->solver;
}

static bool correct(Iteration *it, real *correction, real *size, Error *error) {
  if (!linear_solver_solve(it->memory->solver, it->residual, correction, NULL, error))
    return false;
  *size = euclidean_norm(correction, it->equations->size);
  return true;
}

static void move(Iteration *it, const real *from, real damping, const real *correction) {
  for (int i = 0; i < it->equations->size; i++)
    it->equations->unknowns[i] = from[i] - damping * correction[i];
}

// Moves from the origin, and finds the correction there with the same Jacobian.
static bool try_step(Iteration *it, real damping, Error *error) {
  move(it, it->origin, damping, it->correction);
  return it->equations->residual(it->equations->context, it->residual, error) &&
         correct(it, it->next_correction, &it->next_size, error);
}

// The guess has a share, or an iteration towards zero would never end; and near underflow there are
// no digits to gain.
static real solution_size(const Iteration *it) {
  real own = euclidean_norm(it->equations->unknowns, it->equations->size);
  return real_max(own, it->equations->scale) + epsilon_to(0.5) * it->guess_size + REAL(1e-270);
}

// After a full step. The next correction is applied too, and leaves `contraction` times itself.
static bool has_converged(const Iteration *it) {
  real size = solution_size(it), contraction = it->next_size / it->size;
  bool is_exact = it->is_fresh || it->equations->is_affine;
  const real *residuals = it->report->residuals;
  // An old Jacobian that is far too large makes every correction small.
  if (!is_exact && residuals[it->report->iterations] > REAL(1e-3) * residuals[0])
    return false;
  if (it->next_size <= real_max(it->options->tolerance, REAL_EPSILON) * size)
    return true;
  if (it->next_size <= epsilon_to(0.6) * size &&
      contraction * it->next_size <= 16 * REAL_EPSILON * size)
    return true;
  // Rounding in the residual is all that is left.
  return is_exact && contraction > REAL(0.5) &&
         real_max(it->size, it->next_size) <= epsilon_to(0.5) * size;
}

// Shortens the step until the correction shrinks. At a kink none may do, and the full step is
// taken.
static bool damp(Iteration *it, bool is_defined, Error *error) {
  real damping = 1;
  for (int trial = 0; trial < MAX_TRIALS && !it->options->undamped; trial++) {
    if (is_defined && it->next_size <= (1 - damping / 4) * it->size)
      return true;
    damping /= is_defined && it->next_size > 16 * it->size ? 8 : 2;
    if (!keep_going(error))
      return false;
    is_defined = try_step(it, damping, error);
  }
  return damping == 1 ? is_defined : try_step(it, 1, error);
}

static void record(Iteration *it) {
  it->report->residuals[it->report->iterations] = euclidean_norm(it->residual, it->equations->size);
}

// Adds the first and the last residuals to the reason that is in `error`.
static bool explain(const Iteration *it, const char *advice, Error *error) {
  enum { SHOWN = 5 };
  Error reason = *error;
  if (!keep_going(error))
    return false;
  char list[2 * SHOWN * 16] = "";
  int last = it->report->iterations, used = 0;
  for (int k = 0; k <= last; k++)
    if (k < SHOWN || k > last - SHOWN)
      used += snprintf(list + used, sizeof list - (size_t)used, "%s%.2e",
                       k == 0                               ? ""
                       : k > SHOWN && k == last - SHOWN + 1 ? ", ..., "
                                                            : ", ",
                       (double)it->report->residuals[k]);
  return FAIL(error, "Newton's method did not converge (residuals: %s): %.400s. %s", list,
              reason.message, advice);
}

// Whether to go on with the Jacobian at hand after a full step that did not converge.
static bool keeps_jacobian(Iteration *it) {
  if (it->equations->is_affine)
    return it->next_size <= it->size / 2;
  return it->equations->is_lazy && it->next_size < it->size / 16 && ++it->memory->debt <= MAX_DEBT;
}

// One iteration from the present unknowns, whose correction is known. It leaves the next one known.
static bool advance(Iteration *it, bool *done, Error *error) {
  const Equations *equations = it->equations;
  size_t bytes = (size_t)equations->size * sizeof(real);
  memcpy(it->origin, equations->unknowns, bytes);
  bool is_defined = try_step(it, 1, error);
  it->report->iterations++;
  record(it);
  if (is_defined && has_converged(it)) {
    it->memory->is_trusted = equations->is_affine && it->report->iterations == 1 &&
                             it->next_size <= epsilon_to(0.75) * it->size;
    move(it, equations->unknowns, 1, it->next_correction);
    *done = true;
    return true;
  }
  if (is_defined && keeps_jacobian(it)) {
    memcpy(it->correction, it->next_correction, bytes);
    it->size = it->next_size;
    it->is_fresh = false;
    return true;
  }
  if (it->is_fresh ? !damp(it, is_defined, error)
                   : !(is_defined && it->next_size < it->size / 2) && !try_step(it, 0, error)) {
    it->report->iterations--;
    return false;
  }
  record(it);
  *done = it->report->residuals[it->report->iterations] == 0;
  return *done || (factor(it, error) && correct(it, it->correction, &it->size, error));
}

bool newton_iterate(const Equations *equations, const NewtonOptions *options, NewtonMemory *memory,
                    real *work, NewtonReport *report, Error *error) {
  size_t n = (size_t)equations->size;
  Iteration it = {equations,
                  options,
                  memory,
                  report,
                  work,
                  work + n,
                  work + 2 * n,
                  work + 3 * n,
                  .guess_size = euclidean_norm(equations->unknowns, equations->size)};
  report->iterations = report->factorisations = 0;
  if (!equations->residual(equations->context, it.residual, error))
    return false;
  record(&it);
  if (report->residuals[0] == 0)
    return true;
  bool ok = (memory->solver || factor(&it, error)) && correct(&it, it.correction, &it.size, error);
  if (!ok && equations->is_affine)
    return false;
  bool done = ok && (it.size == 0 || (equations->is_affine && memory->is_trusted));
  if (done)
    move(&it, equations->unknowns, 1, it.correction);
  int most = options->max_iterations ? options->max_iterations : DEFAULT_ITERATIONS;
  while (ok && !done && report->iterations < most)
    ok = keep_going(error) && advance(&it, &done, error);
  if (done)
    return true;
  if (ok)
    error_set(error, "the limit of %d iteration%s was reached", most, most == 1 ? "" : "s");
  newton_forget(memory);
  return explain(&it,
                 equations->is_lazy ? "Try a shorter step"
                                    : "There may be no solution, or the guess may be too far from "
                                      "it: start from the solution of an easier problem",
                 error);
}

bool check_residual_form(const Form *form, const Field *field, const char *what, Error *error) {
  if (form->trial)
    return FAIL(error,
                "%s must be a linear form that holds the Field, not a bilinear form: write uh in "
                "place of the trial function, or a(uh)",
                what);
  if (!form->test)
    return FAIL(error, "%s must be a linear form, but it has no test function", what);
  if (!space_equal(form->test, field->space))
    return FAIL(error, "the test function of %s must be of the Field's own space", what);
  return true;
}

typedef struct {
  Assembler *residual, *jacobian;
} FormEquations;

static bool form_residual(void *context, real *values, Error *error) {
  return assemble_vector(((FormEquations *)context)->residual, values, error);
}

static Matrix *form_jacobian(void *context, Error *error) {
  return assemble_matrix(((FormEquations *)context)->jacobian, error);
}

bool newton_solve(const Form *form, Field *field, const NewtonOptions *options,
                  NewtonReport *report, Error *error) {
  bool holds_field = false;
  if (!check_residual_form(form, field, "F", error) ||
      !form_depends_on(form, TERMINAL_FIELD, field, &holds_field, error))
    return false;
  if (!holds_field)
    return FAIL(error, "F does not depend on this Field: pass the one that F was written with");
  size_t n = (size_t)field->space->dofs;
  FormEquations assemblers = {0};
  NewtonMemory memory = {0};
  Equations equations = {field->space->dofs, field->values, .context = &assemblers,
                         .residual = form_residual, .jacobian = form_jacobian};
  Form *derivative = form_derivative(form, field, error);
  real *guess = NULL;
  bool ok = derivative && (assemblers.residual = assembler_new(form, NULL, error)) &&
            (assemblers.jacobian = system_assembler(derivative, &options->solver, NULL, error)) &&
            (guess = ALLOCATE(real, (1 + NEWTON_WORK_VECTORS) * n, error));
  if (ok) {
    memcpy(guess, field->values, n * sizeof(real));
    ok = newton_iterate(&equations, options, &memory, guess + n, report, error);
    if (!ok)
      memcpy(field->values, guess, n * sizeof(real));
  }
  deallocate(guess);
  newton_forget(&memory);
  assembler_free(assemblers.residual);
  assembler_free(assemblers.jacobian);
  release(derivative);
  return ok;
}
