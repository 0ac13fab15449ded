// When "auto" iterates. A two-level Krylov method is tried on a random right-hand side: that shows
// whether it converges fast enough to beat a factorisation, and it cannot converge on a singular
// system, even if the real data are compatible.
#include "solve/arrays.h"
#include "solve/iterative/multigrid.h"
#include "solve/state.h"
#include "space/space.h"

enum { FEWEST_UNKNOWNS = 2000, RESTART = 20, LONGEST_TRIAL = 400 };

// The cost of a factorisation in Krylov steps, from times in about nanoseconds. A factorisation has
// a part per entry and the dense work of nested dissection; of a system, whose blocks are half
// empty, it takes less. A step takes longer if blocks are not shared, and so come from memory.
static double factorisation_cost(const Matrix *a, const Space *space, bool symmetric) {
  double entries = stored_entries(a), cells = a->block_rows, block = a->rows / cells;
  double operations =
      pow(block, 3) * (space->mesh->dim == 2 ? 20 * pow(cells, 1.5) : 4 * cells * cells);
  double direct = (160 * entries + 3000.0 * a->rows + operations / 40) * (symmetric ? 1 : 1.5) /
                  (space->factor_count > 1 ? 2 : 1);
  double step = (0.5 + (symmetric ? 0.2 : 0.4) * unshared_share(a)) * entries +
                (symmetric ? 4 : 12) * a->rows +
                40 * cells * space->components * space->components +
                (common_block_size(a) ? 0 : 20) * (double)matrix_block_count(a);
  return direct / step;
}

// Each entry of b is random on the scale of its row, so that after preconditioning the residual's
// part outside the range of a singular matrix is of order 1.
static bool run_trial(LinearSolver *solver, const real *b, real *x, bool *passed, Error *error) {
  Krylov *krylov = &solver->krylov;
  krylov->preconditioner = (Action){solver->inverse->apply, solver->inverse};
  OperatorAction *quick = solver->options.unrefined ? NULL : two_level_product(solver->inverse);
  krylov->system = quick ? (Action){quick, solver->inverse}
                         : (Action){apply_matrix, (void *)regular_matrix(solver)};
  krylov->tolerance = 0, krylov->enough = 3e-3;
  krylov->max_iterations = (int)fmin(0.33 * solver->allowance, LONGEST_TRIAL);
  if (!krylov_solve(krylov, b, x, error))
    return false;
  *passed = krylov->outcome == KRYLOV_CONVERGED && krylov->iterations > 0 &&
            array_norm(solver->size, x) < 1e10;
  return true;
}

// The smoother for a second trial, if any. ILU copes with stretched cells and with convection, at
// twice the cost a step, so it gains nothing where Gauss-Seidel only just fails. After the quick
// form of ILU, only a factorisation that is very dear justifies the stronger form, or Gauss-Seidel
// if ILU broke down.
static PreconditionerKind second_smoother(const LinearSolver *solver) {
  const Krylov *trial = &solver->krylov;
  if (!two_level_has_ilu(solver->inverse))
    return solver->allowance < 100 || trial->foreseen < 2 * trial->max_iterations
               ? PRECONDITIONER_NONE
               : PRECONDITIONER_ILU;
  if (trial->max_iterations < LONGEST_TRIAL)
    return PRECONDITIONER_NONE;
  bool slow = trial->outcome == KRYLOV_STALLED || trial->outcome == KRYLOV_EXHAUSTED;
  return slow ? PRECONDITIONER_ILU : PRECONDITIONER_GAUSS_SEIDEL;
}

static bool try_smoothers(LinearSolver *solver, const real *b, real *x, Error *error) {
  bool singular = false;
  solver->inverse =
      two_level_quickest(regular_matrix(solver), solver->krylov.conjugate, &singular, error);
  if (!solver->inverse || !run_trial(solver, b, x, &solver->automatic, error))
    return singular;
  PreconditionerKind second = second_smoother(solver);
  if (solver->automatic || second == PRECONDITIONER_NONE)
    return true;
  Inverse *first = solver->inverse;
  solver->inverse = two_level_with(first, second, &singular, error);
  bool same = solver->inverse == first;
  release(first);
  solver->allowance /= 2;
  if (!solver->inverse || same)
    return singular || same;
  return run_trial(solver, b, x, &solver->automatic, error);
}

static bool is_candidate(const LinearSolver *solver, bool *candidate, Error *error) {
  const Matrix *a = regular_matrix(solver);
  const Space *space = (const Space *)a->trial_space;
  // In quadruple precision a step costs as much as a factorisation in double.
  *candidate = sizeof(real) == sizeof(double) && a->rows >= FEWEST_UNKNOWNS &&
               a->block_rows >= 27 && has_one_space(a) && space->mesh->dim > 1;
  // Mixed methods rarely suit the coarse space, and in 2D they factor cheaply.
  if (*candidate && space->factor_count > 1)
    *candidate = space->mesh->dim == 3 || a->rows > 500000;
  if (!*candidate || a->rows > 1000L * NARROW_BAND)
    return true;
  int bandwidth = 0, *order = order_for_band(a, &bandwidth, error);
  *candidate = bandwidth > NARROW_BAND / 2;
  deallocate(order);
  return order;
}

bool try_two_level(LinearSolver *solver, Error *error) {
  const Matrix *a = regular_matrix(solver);
  int n = solver->size;
  bool candidate = false, symmetric = false;
  if (!is_candidate(solver, &candidate, error))
    return false;
  if (!candidate)
    return true;
  real *b = solver_vector(solver, 0, error), *x = b ? solver_vector(solver, 1, error) : NULL;
  if (!x || !check_symmetry(a, &symmetric, error))
    return false;
  const Space *space = (const Space *)a->trial_space;
  int dim = space->mesh->dim;
  solver->allowance = factorisation_cost(a, space, symmetric);
  solver->factor_bytes =
      stored_entries(a) * (dim == 2 ? 8 * log2(a->block_rows) : 14 * cbrt(a->block_rows));
  Error ignored;
  if (!memory_check(solver->factor_bytes, "", &ignored))
    solver->allowance = HUGE_VAL;
  diagonal_entries(a, x);
  if (!has_one_sign(n, x) || solver->allowance < 60 ||
      (solver->options.reused && solver->allowance < 1000))
    return true;
  array_random(n, 0, b);
  for (int i = 0; i < n; i++)
    b[i] *= x[i];
  solver->method = symmetric ? METHOD_CG : METHOD_GMRES;
  solver->krylov = (Krylov){.size = n,
                            .conjugate = symmetric,
                            .left = true,
                            .trusting = true,
                            .impatient = true,
                            .restart = RESTART};
  if (!try_smoothers(solver, b, x, error))
    return false;
  solver->krylov.impatient = false;
  solver->krylov.max_iterations = 6 * solver->krylov.iterations + 30;
  return true;
}
