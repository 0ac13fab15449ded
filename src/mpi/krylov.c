#include "mpi/krylov.h"

#include "solve/arrays.h"

// The solver's `inverse`, of which only the name is used.
typedef struct {
  Inverse inverse;
  System *system;
  LinearSolver *solver; // which owns this
  bool has_solved;
} Iteration;

static void iteration_destroy(void *object) {
  release(((Iteration *)object)->system);
}

static PetscErrorCode read_outcome(KSP ksp, Krylov *krylov, KSPConvergedReason *reason,
                                   const real **norms, int *count) {
  PetscCall(KSPGetConvergedReason(ksp, reason));
  PetscCall(KSPGetIterationNumber(ksp, &krylov->iterations));
  return KSPGetResidualHistory(ksp, norms, count);
}

// Methods such as preonly keep no history, and a restart may repeat an entry.
static bool solve_and_record(System *system, Krylov *krylov, const real *b, real *x,
                             KSPConvergedReason *reason, Error *error) {
  const real *norms = NULL;
  int count = 0;
  if (!system_solve(system, false, b, x, error) ||
      !petsc_succeeded(read_outcome(system->petsc->ksp, krylov, reason, &norms, &count), error) ||
      !reserve(&krylov->history, &krylov->history_capacity, (size_t)krylov->iterations + 1,
               sizeof(real), error))
    return false;
  krylov->outcome = *reason > 0 ? KRYLOV_CONVERGED : KRYLOV_STALLED;
  krylov->initial = count && norms[0] > 0 ? norms[0] : 1;
  for (int k = 0; k <= krylov->iterations; k++)
    krylov->history[k] =
        count ? norms[k < krylov->iterations && k < count ? k : count - 1] / krylov->initial
              : (real)(k == 0);
  return true;
}

// The right-hand side is scaled, to keep sums of squares in range.
static bool iterate_for_auto(Krylov *krylov, const real *b, real *x, Error *error) {
  System *system = ((Iteration *)krylov->system.object)->system;
  KSPConvergedReason reason;
  real largest = array_largest(krylov->size, b);
  real scale = largest > 0 ? power_to_normalise(largest) : 1;
  array_combine(krylov->size, scale, b, 0, x);
  if (!petsc_succeeded(KSPSetTolerances(system->petsc->ksp, krylov->tolerance,
                                        fmax(krylov->enough * scale, DBL_MIN), 1e8,
                                        krylov->max_iterations),
                       error) ||
      !solve_and_record(system, krylov, x, x, &reason, error))
    return false;
  array_scale(krylov->size, 1 / scale, x);
  krylov->initial /= scale;
  return true;
}

static PetscErrorCode warn_of_unused(PetscOptions options, const char *chosen) {
  PetscOptions given;
  char **names = NULL, **values = NULL;
  int count = 0;
  PetscCall(PetscOptionsCreate(&given));
  PetscCall(PetscOptionsInsertString(given, chosen));
  PetscCall(PetscOptionsLeftGet(given, &count, &names, &values));
  for (int i = 0; i < count; i++) {
    PetscBool used = PETSC_TRUE;
    PetscCall(PetscOptionsUsed(options, names[i], &used));
    if (!used)
      warn_user("PETSc did not use the option -%s: it is misspelt, or is for another method",
                names[i]);
  }
  PetscCall(PetscOptionsLeftRestore(given, &count, &names, &values));
  return PetscOptionsDestroy(&given);
}

// PETSc's own test may be on a preconditioned residual, or absent, as with preonly.
static bool check_residual(Iteration *iteration, const real *b, const real *x, Error *error) {
  LinearSolver *solver = iteration->solver;
  int n = solver->size;
  real *r = krylov_vector(&solver->krylov, 0, error), relative = 0, absolute = 0;
  if (!r || !apply_matrix((void *)regular_matrix(solver), n, x, r, error) ||
      !petsc_succeeded(
          KSPGetTolerances(iteration->system->petsc->ksp, &relative, &absolute, NULL, NULL), error))
    return false;
  array_combine(n, 1, b, -1, r);
  real size = array_largest(n, b), residual = array_largest(n, r);
  return residual <= real_sqrt(fmax(relative, 1e-10)) * size || residual <= 100 * absolute ||
         FAIL(error,
              "\"petsc\" did not converge: it stopped at a relative residual of %.2g. The system "
              "may be singular, or the preconditioner unsuited to it",
              residual / size);
}

static bool iterate_as_asked(Krylov *krylov, const real *b, real *x, Error *error) {
  Iteration *iteration = krylov->system.object;
  System *system = iteration->system;
  KSPConvergedReason reason;
  if (!solve_and_record(system, krylov, b, x, &reason, error) ||
      (!iteration->has_solved &&
       !petsc_succeeded(warn_of_unused(system->petsc->options, iteration->solver->options.petsc),
                        error)))
    return false;
  iteration->has_solved = true;
  if (reason > 0)
    return check_residual(iteration, b, x, error);
  return FAIL(
      error, "\"petsc\" did not converge (%s after %d iterations): %s", KSPConvergedReasons[reason],
      krylov->iterations,
      reason == KSP_DIVERGED_ITS
          ? "raise max_iterations or use a better preconditioner, unless the system is singular"
          : "the system may be singular, or not of the kind that these options need");
}

// A report outlives its solver. PETSc has about sixty preconditioners.
static const char *lasting_name(const char *name) {
  enum { MOST = 128 };
  static char known[MOST][PC_NAME_SIZE];
  int k = 0;
  while (k < MOST - 1 && *known[k] && strcmp(known[k], name) != 0)
    k++;
  (void)snprintf(known[k], sizeof known[k], "%s", name);
  return known[k];
}

bool use_ksp(LinearSolver *solver, System *system, const char *preconditioner, bool automatic,
             Error *error) {
  static const ObjectType type = {"KSP", iteration_destroy};
  Iteration *iteration = inverse_new(&type, sizeof *iteration, solver->size, NULL, error);
  if (!iteration)
    return false;
  iteration->system = retain(system), iteration->solver = solver;
  iteration->inverse.name = lasting_name(preconditioner);
  release(solver->inverse);
  krylov_free(&solver->krylov);
  solver->inverse = &iteration->inverse;
  solver->krylov = (Krylov){.size = solver->size, .system.object = iteration};
  solver->iterate = automatic ? iterate_for_auto : iterate_as_asked;
  solver->method = METHOD_GMRES; // any that iterates: the report says "petsc"
  return petsc_succeeded(KSPSetResidualHistory(system->petsc->ksp, NULL, PETSC_DECIDE, PETSC_TRUE),
                         error);
}
