// Choosing a method for a system, and setting it up.
#include "solve/distributed.h"
#include "solve/state.h"

#include <string.h>

const char *const solver_method_names[] = {"auto", "direct", "sweep", "cg", "gmres", "petsc", NULL};
const char *const preconditioner_names[] = {
    "none", "jacobi", "gauss_seidel", "ilu", "two_level", "multigrid", NULL};

const char *preconditioner_name(const SolverOptions *options) {
  return options->preconditioner == PRECONDITIONER_GIVEN
             ? options->given.type->type->name
             : preconditioner_names[options->preconditioner];
}

static void solver_destroy(void *object) {
  LinearSolver *solver = object;
  release(solver->options.given.object);
  release(solver->system.object);
  release(solver->inverse);
  kernel_free(&solver->kernel);
  release(solver->matrix);
  krylov_free(&solver->krylov);
  deallocate(solver->history);
  for (int k = 0; k < 3; k++)
    deallocate(solver->work[k]);
}

const ObjectType linear_solver_type = {"Factorisation", solver_destroy};

int linear_solver_size(const LinearSolver *solver) {
  return solver->size;
}

const Matrix *linear_solver_matrix(const LinearSolver *solver) {
  return solver->matrix;
}

SolverMethod linear_solver_method(const LinearSolver *solver) {
  bool by_petsc =
      solver->matrix && solver->matrix->partition && solver->options.method != METHOD_DIRECT;
  return by_petsc ? METHOD_PETSC : solver->method;
}

bool apply_matrix(void *matrix, int size, const real *x, real *y, Error *error) {
  (void)size, (void)error;
  const Matrix *a = matrix;
  matrix_apply(a, x, y);
  partition_gather(a->partition, a->row_offset, y);
  return true;
}

bool has_one_space(const Matrix *matrix) {
  const Space *test = (const Space *)matrix->test_space,
              *trial = (const Space *)matrix->trial_space;
  return test && trial && space_equal(test, trial) && trial->dofs == matrix->rows &&
         trial->mesh->cell_count == matrix->block_rows;
}

// Adds the likely cause to the message that says what is singular.
bool refuse_singular(const LinearSolver *solver, Error *error) {
  const Matrix *matrix = solver->matrix;
  Error what = *error;
  bool constants = false;
  if (!matrix_is_finite(matrix))
    return FAIL(error, "the matrix has an entry that is not finite");
  if (!solver->kernel.count && !has_constant_kernel(matrix, &constants, error))
    return false;
  const char *cause = "its rows are linearly dependent";
  if (solver->kernel.count)
    cause = "its kernel holds more than the constants";
  else if (constants && matrix->trial_space)
    cause = "the constants are in its kernel, as in a pure Neumann or periodic problem or for a "
            "pressure. Add a Dirichlet or reaction term, or ask for the solution of mean zero with "
            "the option kernel = \"constants\"";
  else if (constants)
    cause =
        "its rows sum to zero. The option kernel = \"constants\" gives the solution of mean zero";
  else if (matrix->trial_space)
    cause =
        "the method may be unstable at this degree or penalty (without a penalty, degree 1 is), "
        "or a boundary or facet term may be missing";
#ifdef SALTUS_QUAD
  if (!constants)
    return FAIL(error,
                "%s: %s. Or it is too ill-conditioned for quadruple precision, which refines a "
                "factorisation in double and needs a condition number below about 1e15",
                what.message, cause);
#endif
  return FAIL(error, "%s: %s", what.message, cause);
}

bool use_factorisation(LinearSolver *solver, const Residual *exact, Error *error) {
  release(solver->inverse);
  krylov_free(&solver->krylov);
  solver->method = METHOD_DIRECT, solver->automatic = false;
  bool singular = false;
  solver->inverse =
      factor_new(regular_matrix(solver), solver->kernel.count ? NULL : exact, &singular, error);
  return solver->inverse || (singular && refuse_singular(solver, error));
}

static bool use_sweep(LinearSolver *solver, Components *components, const Residual *exact,
                      Error *error) {
  bool singular = false, done = false;
  if (components->count == 1) {
    done = use_factorisation(solver, exact, error);
  } else {
    release(solver->inverse);
    krylov_free(&solver->krylov);
    solver->inverse =
        sweep_new(regular_matrix(solver), components, solver->options.reused, &singular, error);
    done = solver->inverse || (singular && refuse_singular(solver, error));
  }
  solver->method = METHOD_SWEEP;
  return done;
}

// A sweep is for transport and for matrices that fall apart. A cycle that holds most of the
// unknowns may be quicker to iterate on, though for transport only if it is large.
static bool use_structure(LinearSolver *solver, const Residual *exact, Error *error) {
  enum { LARGE_CYCLE = 30000 };
  const Matrix *matrix = regular_matrix(solver);
  Components components;
  if (!find_components(matrix, &components, error))
    return false;
  bool falls_apart =
      components.largest < 0.8 * matrix->rows || (matrix->block_rows == 1 && matrix->test_space);
  bool transport = matrix->test_space && is_mostly_one_way(matrix);
  bool forced = solver->options.method == METHOD_SWEEP || falls_apart ||
                (transport && components.largest < LARGE_CYCLE);
  bool done = forced || try_two_level(solver, error);
  if (done && !solver->automatic)
    done = forced || transport ? use_sweep(solver, &components, exact, error)
                               : use_factorisation(solver, exact, error);
  components_free(&components);
  return done;
}

static bool is_iterative(const SolverOptions *options) {
  return options->method == METHOD_CG || options->method == METHOD_GMRES ||
         (options->method == METHOD_AUTO && options->preconditioner != PRECONDITIONER_NONE);
}

static bool choose_method(LinearSolver *solver, const Residual *exact, Error *error) {
  const SolverOptions *options = &solver->options;
  if (options->constant_kernel &&
      !kernel_init(&solver->kernel, solver->matrix, solver->size, error))
    return false;
  if (!solver->matrix || is_iterative(options))
    return use_requested_krylov(solver, error);
  if (solver->matrix->partition)
    return distributed_solver.choose_method(solver, exact, error);
  return (options->method == METHOD_DIRECT ? use_factorisation : use_structure)(solver, exact,
                                                                                error);
}

// Takes over the reference to the matrix.
static LinearSolver *solver_new(const Matrix *matrix, Operator system, int size,
                                const SolverOptions *options, const Residual *exact, Error *error) {
  double started = wall_seconds();
  LinearSolver *solver = size > 0 ? object_new(&linear_solver_type, sizeof *solver, error)
                                  : FAIL_NULL(error, "the system is empty");
  if (!solver) {
    release(matrix);
    return NULL;
  }
  if (options)
    solver->options = *options;
  solver->size = size, solver->matrix = matrix, solver->system = system;
  retain(solver->options.given.object);
  retain(system.object);
  if (!choose_method(solver, exact, error)) {
    release(solver);
    return NULL;
  }
  solver->unreported_seconds = wall_seconds() - started;
  return solver;
}

LinearSolver *solver_set_up(const Matrix *matrix, const SolverOptions *options,
                            const Residual *exact, Error *error) {
  if (matrix->rows != matrix->columns)
    return FAIL_NULL(error, "only a square matrix can be solved for, and this one is %d x %d",
                     matrix->rows, matrix->columns);
  if (!matrix->test_space && !matrix_is_finite(matrix))
    return FAIL_NULL(error, "the matrix has an entry that is not finite");
  bool alike =
      matrix->block_rows == matrix->block_columns &&
      !memcmp(matrix->row_offset, matrix->column_offset, (size_t)matrix->block_rows * sizeof(int));
  // The blocks of a dense matrix would make every block preconditioner exact.
  bool pointless =
      options && is_iterative(options) && matrix_is_dense(matrix) && !matrix->test_space;
  Matrix *own = alike && !pointless ? retain(matrix) : matrix_as_scalar(matrix, error);
  if (own && own != matrix && !own->test_space) {
    own->test_space = retain(matrix->test_space);
    own->trial_space = retain(matrix->trial_space);
  }
  own = distribute_if_worthwhile(own, options, error);
  return own ? solver_new(own, (Operator){0}, own->rows, options, exact, error) : NULL;
}

LinearSolver *linear_solver_new(const Matrix *matrix, const SolverOptions *options, Error *error) {
  return solver_set_up(matrix, options, NULL, error);
}

LinearSolver *linear_solver_of_operator(Operator system, int size, const SolverOptions *options,
                                        Error *error) {
  const SolverOptions chosen = options ? *options : (SolverOptions){0};
  bool built_in =
      chosen.preconditioner != PRECONDITIONER_NONE && chosen.preconditioner != PRECONDITIONER_GIVEN;
  bool needs_entries = built_in || (!is_iterative(&chosen) && chosen.method != METHOD_AUTO);
  if (needs_entries && !system.type->matrix)
    return FAIL_NULL(error,
                     "the %s \"%s\" needs a matrix's entries; for a function use \"cg\" or "
                     "\"gmres\", with a function or a factorisation as the preconditioner",
                     built_in ? "preconditioner" : "method",
                     built_in ? preconditioner_names[chosen.preconditioner]
                              : solver_method_names[chosen.method]);
  if (!system.type->matrix || (!needs_entries && is_iterative(&chosen)))
    return solver_new(NULL, system, size, options, NULL, error);
  Matrix *matrix = system.type->matrix(system.object, error);
  LinearSolver *solver = matrix ? linear_solver_new(matrix, options, error) : NULL;
  release(matrix);
  return solver;
}

bool linear_solver_solve(LinearSolver *solver, const real *b, real *x, SolveReport *report,
                         Error *error) {
  return solver_run(solver, NULL, b, x, report, error);
}

static int size_of(const void *solver) {
  return linear_solver_size(solver);
}

static bool apply_system(void *object, int size, const real *x, real *y, Error *error) {
  const LinearSolver *solver = object;
  return solver->matrix ? apply_matrix((void *)solver->matrix, size, x, y, error)
                        : solver->system.type->apply(solver->system.object, size, x, y, error);
}

static Matrix *entries_of(void *object, Error *error) {
  const LinearSolver *solver = object;
  const Matrix *a = solver->matrix;
  const void *whole = a && a->partition ? (const void *)a->partition->whole : a;
  return whole ? retain(whole)
               : FAIL_NULL(error, "this Factorisation has no matrix; call its own solve");
}

// A preconditioner need not be refined, nor its data compatible.
static bool precondition(void *object, int size, const real *b, real *x, Error *error) {
  (void)size;
  LinearSolver *solver = object;
  bool unrefined = solver->options.unrefined;
  solver->options.unrefined = solver->lenient = true;
  bool done = linear_solver_solve(solver, b, x, NULL, error);
  solver->options.unrefined = unrefined, solver->lenient = false;
  return done;
}

const OperatorType linear_solver_operator = {&linear_solver_type, size_of, apply_system,
                                             precondition, entries_of};
