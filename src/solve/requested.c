// "cg" and "gmres" as a script asks for them: their checks, preconditioners and failures.
#include "solve/arrays.h"
#include "solve/iterative/multigrid.h"
#include "solve/state.h"

static bool is_assembled(const LinearSolver *solver) {
  return solver->matrix && solver->matrix->test_space;
}

// For an operator, compares y . A x with x . A y for random vectors.
static bool find_symmetry(LinearSolver *solver, bool *symmetric, Error *error) {
  if (solver->matrix)
    return check_symmetry(solver->matrix, symmetric, error);
  int n = solver->size;
  real *x = ALLOCATE(real, 3L * n, error);
  if (!x)
    return false;
  real *y = x + n, *image = y + n;
  array_random(n, 1, x);
  array_random(n, 2, y);
  bool done = krylov_act(&solver->krylov, solver->krylov.system, x, image, error);
  real product = array_dot(n, y, image), size = array_norm(n, image);
  done = done && krylov_act(&solver->krylov, solver->krylov.system, y, image, error);
  *symmetric = !(real_abs(product - array_dot(n, x, image)) > 1e-8 * size);
  deallocate(x);
  return done;
}

static bool refuse_indefinite(const LinearSolver *solver, Error *error) {
  return FAIL(error,
              "\"cg\" needs a definite matrix, and this one is not positive definite%s; "
              "\"gmres\" and \"direct\" do not need that",
              is_assembled(solver) ? ": the penalty may be too small" : ", nor negative definite");
}

static bool check_diagonal(const LinearSolver *solver, Error *error) {
  real *diagonal = ALLOCATE(real, solver->size, error);
  if (!diagonal)
    return false;
  diagonal_entries(regular_matrix(solver), diagonal);
  bool definite = has_one_sign(solver->size, diagonal);
  deallocate(diagonal);
  return definite || refuse_indefinite(solver, error);
}

static bool check_system(LinearSolver *solver, Error *error) {
  bool found = false;
  if (solver->matrix && !solver->kernel.count) {
    // An iteration would converge to one of many solutions, if the data are compatible.
    if (!has_constant_kernel(solver->matrix, &found, error))
      return false;
    if (found) {
      error_set(error, "the matrix is singular");
      return refuse_singular(solver, error);
    }
  }
  if (solver->method != METHOD_CG)
    return true;
  if (!find_symmetry(solver, &found, error))
    return false;
  if (!found)
    return FAIL(error,
                "\"cg\" needs a symmetric matrix, and this one is not symmetric; use \"gmres\"");
  return !solver->matrix || check_diagonal(solver, error);
}

static Inverse *build_preconditioner(const Matrix *matrix, PreconditionerKind kind, Error *error) {
  bool singular = false;
  if (kind != PRECONDITIONER_TWO_LEVEL && kind != PRECONDITIONER_MULTIGRID)
    return (Inverse *)smoother_new(matrix, kind, &singular, error);
  if (has_one_space(matrix))
    return two_level_new(matrix, PRECONDITIONER_GAUSS_SEIDEL, &singular, error);
  if (kind == PRECONDITIONER_TWO_LEVEL)
    return FAIL_NULL(error,
                     "the preconditioner \"two_level\" needs a matrix assembled with one Space "
                     "for trial and test functions; for other matrices there is \"multigrid\"");
  Csr entries = {0};
  Inverse *cycle =
      csr_of_matrix(matrix, &entries, error) ? multigrid_new(&entries, 1, error) : NULL;
  csr_free(&entries);
  return cycle;
}

static bool choose_preconditioner(LinearSolver *solver, Error *error) {
  const SolverOptions *options = &solver->options;
  if (options->preconditioner == PRECONDITIONER_GIVEN) {
    const OperatorType *type = options->given.type;
    int size = type->size ? type->size(options->given.object) : solver->size;
    solver->krylov.preconditioner = (Action){type->precondition, options->given.object};
    return size == solver->size ||
           FAIL(error, "the sizes do not match: the preconditioner has size %d, and the system %d",
                size, solver->size);
  }
  if (options->preconditioner == PRECONDITIONER_NONE)
    return true;
  solver->inverse = build_preconditioner(regular_matrix(solver), options->preconditioner, error);
  if (solver->inverse)
    solver->krylov.preconditioner = (Action){solver->inverse->apply, solver->inverse};
  return solver->inverse;
}

bool use_requested_krylov(LinearSolver *solver, Error *error) {
  const SolverOptions *options = &solver->options;
  solver->method = options->method == METHOD_CG ? METHOD_CG : METHOD_GMRES;
  bool short_memory = solver->method == METHOD_CG || options->restart;
  solver->krylov = (Krylov){
      .size = solver->size,
      .system = solver->matrix ? (Action){apply_matrix, (void *)solver->matrix}
                               : (Action){solver->system.type->apply, solver->system.object},
      .conjugate = solver->method == METHOD_CG,
      .left = options->left,
      .max_iterations = options->max_iterations ? options->max_iterations
                        : short_memory          ? 20000
                                                : 1000,
      .restart = options->restart,
      .tolerance = options->tolerance > 0 ? options->tolerance : 1e-10};
  return check_system(solver, error) && choose_preconditioner(solver, error);
}

bool check_outcome(LinearSolver *solver, Error *error) {
  const Krylov *krylov = &solver->krylov;
  const char *name = solver_method_names[solver->method];
  double reached = (double)krylov->history[krylov->iterations], wanted = (double)krylov->tolerance;
  switch (krylov->outcome) {
  case KRYLOV_CONVERGED:
    return true;
  case KRYLOV_INDEFINITE:
    return refuse_indefinite(solver, error);
  case KRYLOV_INDEFINITE_PRECONDITIONER:
    if (solver->inverse && solver->options.preconditioner != PRECONDITIONER_ILU)
      return refuse_indefinite(solver, error); // these are definite whenever the matrix is
    return FAIL(error,
                "\"cg\" needs a symmetric definite preconditioner, and this one is not definite%s; "
                "use \"gmres\"",
                solver->inverse && is_assembled(solver) ? ": the penalty may be too small" : "");
  case KRYLOV_OVERFLOW:
    return FAIL(error,
                "\"%s\" did not converge: its residual is not finite after %d iterations. The "
                "system or the preconditioner may be singular",
                name, krylov->iterations);
  case KRYLOV_EXHAUSTED:
    return FAIL(error,
                "\"%s\" did not converge in %d iterations: the relative residual is %.2g, and "
                "the tolerance %.2g. Raise max_iterations or use a better preconditioner, "
                "unless the system is singular",
                name, krylov->iterations, reached, wanted);
  case KRYLOV_AT_ROUNDING:
    // The answer is as good as a factorisation's, and the report gives its true residual.
    if (wanted >= REAL_EPSILON / 4 && reached < (double)real_sqrt(REAL_EPSILON))
      return true;
    return FAIL(error,
                "\"%s\" did not converge: it stalled at a relative residual of %.2g, where "
                "rounding errors stop it short of the tolerance %.2g. Raise the tolerance, "
                "unless the system is singular",
                name, reached, wanted);
  default:
    return FAIL(error,
                "\"%s\" did not converge: it stalled after %d iterations at a relative "
                "residual of %.2g. The system or the preconditioner may be singular%s",
                name, krylov->iterations, reached, krylov->restart ? ", or restart too small" : "");
  }
}
