// One solve: iterative refinement round a factorisation or round the Krylov method of "auto".
#include "solve/arrays.h"
#include "solve/state.h"

enum { MOST_REFINEMENTS = 120, MOST_NESTED_SOLVES = 32 };
enum { RESIDUAL, CORRECTION, RIGHT_SIDE };

// Data whose incompatible share is below this are put down to quadrature.
static const double COMPATIBLE = 1e-5;
// The Krylov method of "auto" stops its first pass here, before the stored matrix's rounding errors
// matter, and its last at the second figure. Both are relative errors in the solution.
static const double FIRST_PASS = 1e-9, LAST_PASS = 3e-15;

typedef struct {
  LinearSolver *solver;
  const Residual *exact;
  const real *b;
  real *x, *residual, *correction;
  SolveReport report;
  real first_residual; // of the first Krylov pass
} Run;

real *solver_vector(LinearSolver *solver, int k, Error *error) {
  if (!solver->work[k])
    solver->work[k] = allocate_uninitialised((size_t)solver->size, sizeof(real), error);
  return solver->work[k];
}

static bool run_krylov(Run *run, const real *b, real *x, Error *error) {
  LinearSolver *solver = run->solver;
  const Krylov *krylov = &solver->krylov;
  if (!(solver->iterate ? solver->iterate : krylov_solve)(&solver->krylov, b, x, error) ||
      !reserve(&solver->history, &solver->history_capacity,
               solver->history_count + (size_t)krylov->iterations + 1, sizeof(real), error))
    return false;
  bool first = solver->history_count == 0;
  if (first)
    run->first_residual = krylov->initial;
  for (int k = first ? 0 : 1; k <= krylov->iterations; k++)
    solver->history[solver->history_count++] =
        krylov->history[k] * (first ? 1 : krylov->initial / run->first_residual);
  run->report.iterations += krylov->iterations;
  return true;
}

// d = A^-1 r, as accurately as it takes to correct a solution of that size.
static bool invert(Run *run, const real *r, real *d, real size, Error *error) {
  LinearSolver *solver = run->solver;
  if (solver->automatic) {
    real goal = real_max(solver->options.tolerance, LAST_PASS);
    solver->krylov.tolerance = solver->options.unrefined ? goal : real_max(goal, FIRST_PASS);
    solver->krylov.enough = goal * size;
    if (!run_krylov(run, r, d, error))
      return false;
    solver->allowance -= solver->krylov.iterations;
    if (solver->krylov.outcome == KRYLOV_CONVERGED)
      return true;
    // The forms' residual may write to x, so it cannot examine the factors here.
    if (!use_factorisation(solver, NULL, error))
      return false;
  }
  return inverse_apply(solver->inverse, r, d, error) ||
         (solver->inverse->singular && refuse_singular(solver, error));
}

static real relative_norm(int n, real *r, const real *b) {
  real largest = array_largest(n, b), squares = 0;
  if (largest == 0)
    return 0;
  real scale = power_to_normalise(largest);
  for (int i = 0; i < n; i++)
    squares += (scale * b[i]) * (scale * b[i]);
  array_scale(n, scale, r);
  return array_norm(n, r) / real_sqrt(squares);
}

static bool measure_residual(Run *run, Error *error) {
  LinearSolver *solver = run->solver;
  if (!linear_solver_operator.apply(solver, solver->size, run->x, run->residual, error))
    return false;
  array_combine(solver->size, 1, run->b, -1, run->residual);
  run->report.residual = relative_norm(solver->size, run->residual, run->b);
  return true;
}

// Each correction is smaller than the last by about the same factor, so the next can be foreseen
// and left out. When they stop shrinking, the residual's own rounding errors have been reached.
static bool refine(Run *run, const Residual *residual, Error *error) {
  LinearSolver *solver = run->solver;
  int n = solver->size;
  real size = array_largest(n, run->x), last = size, change = 0;
  real goal = real_max(solver->options.tolerance, solver->automatic ? LAST_PASS : REAL_EPSILON);
  do {
    if (!residual->evaluate(residual->context, run->b, run->x, run->residual, error))
      return false;
    kernel_project(&solver->kernel, run->residual);
    if (!invert(run, run->residual, run->correction, solver->automatic ? array_norm(n, run->x) : 0,
                error))
      return false;
    array_combine(n, 1, run->correction, 1, run->x);
    change = array_largest(n, run->correction);
    real rate = change / last;
    if (!(rate < 0.7) || change * rate <= goal * size)
      break;
    last = change;
  } while (++run->report.refinements < MOST_REFINEMENTS && keep_going(error));
  run->report.refinements++;
  return keep_going(error) &&
         (!(change > real_max(1e-3, goal) * size) ||
          FAIL(error,
               "the matrix is too ill-conditioned to be solved accurately: refinement still "
               "changes the solution by %.1g of its size. It is close to singular",
               (double)(change / size)));
}

static bool solve_and_refine(Run *run, Error *error) {
  LinearSolver *solver = run->solver;
  if (!invert(run, run->b, run->x, 0, error))
    return false;
  if (solver->options.unrefined || !(array_largest(solver->size, run->x) > 0))
    return true;
  Residual stored = residual_of_matrix(solver->matrix);
  return refine(run, run->exact ? run->exact : &stored, error);
}

static bool prepare(Run *run, Error *error) {
  LinearSolver *solver = run->solver;
  if (real_is_nan(array_largest(solver->size, run->b)))
    return FAIL(error, "the right-hand side has an entry that is not finite");
  if (!(run->residual = solver_vector(solver, RESIDUAL, error)) ||
      !(run->correction = solver_vector(solver, CORRECTION, error)))
    return false;
  if (run->b != run->x && !solver->kernel.count)
    return true;
  real *b = solver_vector(solver, RIGHT_SIDE, error);
  if (!b)
    return false;
  array_copy(solver->size, run->b, b);
  run->b = b;
  double share = (double)kernel_project(&solver->kernel, b);
  return share <= COMPATIBLE || solver->lenient ||
         FAIL(error,
              "the data are not compatible with the kernel of constants, by %.2g of their size: "
              "sources and boundary fluxes must add up to zero. If they do, raise the order of "
              "their quadrature",
              share);
}

// Over many solves a factorisation pays, once the iterations have cost as much as it would. One
// that failed part of the way through a solve is tried again.
static bool review_method(LinearSolver *solver, Error *error) {
  Error ignored;
  bool pays = solver->automatic && solver->allowance < 0 &&
              memory_check(4 * solver->factor_bytes, "", &ignored);
  bool missing = solver->method == METHOD_DIRECT && !solver->inverse;
  return !(pays || missing) || use_factorisation(solver, NULL, error);
}

static void write_report(const Run *run, SolveReport *report) {
  const LinearSolver *solver = run->solver;
  *report = run->report;
  report->method = linear_solver_method(solver);
  report->seconds = solver->unreported_seconds;
  report->history = solver->history, report->history_count = (int)solver->history_count;
  if (solver->method != METHOD_CG && solver->method != METHOD_GMRES)
    report->factorisation = solver->inverse->name;
  else if (solver->iterate)
    report->preconditioner = solver->inverse->name;
  else if (solver->automatic)
    report->preconditioner = preconditioner_names[PRECONDITIONER_TWO_LEVEL];
  else
    report->preconditioner = preconditioner_name(&solver->options);
}

bool solver_run(LinearSolver *solver, const Residual *exact, const real *b, real *x,
                SolveReport *report, Error *error) {
  if (solver->busy)
    return FAIL(error, "a Factorisation cannot be used inside its own solve");
  static _Thread_local int depth; // each takes room on the stack
  if (depth == MOST_NESTED_SOLVES)
    return FAIL(error, "solves are nested too deeply: the limit is %d", MOST_NESTED_SOLVES);
  depth++;
  double started = wall_seconds();
  Run run = {.solver = solver, .exact = exact, .b = b, .x = x};
  solver->busy = true, solver->history_count = 0;
  bool done = prepare(&run, error) && review_method(solver, error);
  bool iterates = solver->method == METHOD_CG || solver->method == METHOD_GMRES;
  if (done && iterates && !solver->automatic)
    done = run_krylov(&run, run.b, x, error) && check_outcome(solver, error);
  else if (done)
    done = solve_and_refine(&run, error);
  done = done && (!report || measure_residual(&run, error));
  solver->busy = false;
  depth--;
  if (!done)
    return false;
  kernel_remove_mean(&solver->kernel, x);
  if (real_is_nan(array_largest(solver->size, x)))
    return FAIL(error, "the solution is not finite: it overflows, so rescale the problem");
  solver->unreported_seconds += wall_seconds() - started;
  if (report)
    write_report(&run, report);
  solver->unreported_seconds = 0;
  return true;
}
