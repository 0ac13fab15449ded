// Which of PETSc's methods solves a system. As in plain saltus, "auto" tries an iteration on a
// random right-hand side first, which fails if the system is singular or the method unsuited.
#include "mpi/krylov.h"
#include "mpi/methods.h"
#include "solve/arrays.h"
#include "solve/iterative/smoother.h"

// By dimension: MUMPS takes systems with fewer unknowns.
static const int fewest_to_iterate[] = {INT_MAX, INT_MAX, 40000, 4000};

#define AMG(prefix)                                                                                \
  " -" prefix "pc_type hypre -" prefix "pc_hypre_boomeramg_coarsen_type HMIS -" prefix             \
  "pc_hypre_boomeramg_interp_type ext+i -" prefix "pc_hypre_boomeramg_P_max 4 -" prefix            \
  "pc_hypre_boomeramg_relax_type_coarse symmetric-SOR/Jacobi"
#define TWO_LEVEL " -pc_type mg -mg_coarse_ksp_type preonly" AMG("mg_coarse_")
#define GMRES "-ksp_type gmres -ksp_gmres_restart 30"

typedef struct {
  const char *name, *options;
  bool block_ilu; // as the smoother, or as the preconditioner if the options name none
} Recipe;

// Cells couple only in pairs, so the spectrum after block Jacobi ends below 2. This smoother does
// not depend on the partition.
static const Recipe with_block_jacobi = {
    "two_level",
    "-ksp_type cg" TWO_LEVEL " -mg_levels_ksp_type chebyshev -mg_levels_ksp_max_it 2"
    " -mg_levels_ksp_chebyshev_eigenvalues 0.2,2 -mg_levels_pc_type vpbjacobi",
    false};
// Block ILU on each rank copes with stretched cells and with convection. PETSc's ILU, on the
// entries that are not zero, does not.
static const Recipe with_ilu = {
    "two_level", GMRES TWO_LEVEL " -mg_levels_ksp_type richardson -mg_levels_ksp_max_it 1", true};
// Where convection dominates, the coarse matrix is unstable, and not needed.
static const Recipe with_ilu_alone = {"ilu", GMRES, true};
// Degree 0 is its own coarse space.
static const Recipe algebraic = {"multigrid", GMRES AMG(""), false};
static const Recipe with_sweeps = {"sweep", GMRES, false};
static const Recipe with_factors = {
    "lu",
    GMRES " -pc_type lu -pc_factor_mat_solver_type mumps -mat_mumps_icntl_7 2 "
          "-mat_mumps_icntl_14 200",
    false};

typedef struct {
  LinearSolver *solver;
  const Matrix *a;
  const Space *space; // NULL unless it is that of both the trial and the test functions
  System *system;
  real *probe; // a right-hand side, random on the scale of each row
  bool symmetric, elliptic;
} Choice;

static bool examine(Choice *choice, Error *error) {
  const Matrix *a = choice->a;
  real *diagonal = solver_vector(choice->solver, 1, error);
  if (!diagonal || !(choice->probe = solver_vector(choice->solver, 0, error)))
    return false;
  diagonal_entries(a, diagonal);
  partition_gather(a->partition, a->row_offset, diagonal);
  array_random(a->rows, 0, choice->probe);
  for (int i = 0; i < a->rows; i++)
    choice->probe[i] *= diagonal[i];
  choice->elliptic = choice->space && has_one_sign(a->rows, diagonal);
  return !choice->elliptic || check_symmetry(a, &choice->symmetric, error);
}

static bool make_system(Choice *choice, Error *error) {
  return choice->system ||
         (choice->system = system_new(&(ScaledMatrix){.matrix = choice->a}, error));
}

static const Recipe *elliptic_recipe(const Choice *choice) {
  const Space *space = choice->space;
  if (space->dofs == space->components * space->mesh->cell_count)
    return &algebraic;
  return choice->symmetric ? &with_block_jacobi : &with_ilu;
}

static PetscErrorCode read_preconditioner(PetscOptions options, char name[static PC_NAME_SIZE]) {
  return PetscOptionsGetString(options, NULL, "-pc_type", name, PC_NAME_SIZE, NULL);
}

static Matrix *own_block(const Choice *choice, Error *error) {
  const Partition *partition = choice->a->partition;
  return principal_submatrix(choice->a, partition->own, partition->own_count, error);
}

// A singular pivot block leaves PETSc's own smoother in place.
static bool add_block_ilu(Choice *choice, Error *error) {
  bool singular = !choice->a->partition->own_count;
  Matrix *own = singular ? NULL : own_block(choice, error);
  Smoother *ilu = own ? smoother_new(own, PRECONDITIONER_ILU, &singular, error) : NULL;
  bool ok = ranks_agree("preparing a smoother", 0, ilu || singular, error) &&
            (!ranks_all("choosing a smoother", ilu) ||
             add_local_inverse(choice->system, (Inverse *)ilu, error));
  release(ilu);
  release(own);
  return ok;
}

// `name` receives PETSc's for the preconditioner.
static bool set_up(Choice *choice, const Recipe *recipe, Inverse *local,
                   char name[static PC_NAME_SIZE], Error *error) {
  if (!make_system(choice, error))
    return false;
  System *system = choice->system;
  if (!system_configure(system, recipe->options, choice->solver->options.petsc, error) ||
      !petsc_succeeded(read_preconditioner(system->petsc->options, name), error) ||
      (local && !add_local_inverse(system, local, error)))
    return false;
  bool has_levels = !strcmp(name, PCMG), needs_ilu = recipe->block_ilu && (has_levels || !*name);
  if (has_levels && !choice->space)
    return FAIL(error, "-pc_type mg needs a matrix assembled with one Space for trial and test "
                       "functions; for other matrices there are gamg and hypre");
  return (!has_levels || add_coarse_level(system, error)) &&
         (!needs_ilu || add_block_ilu(choice, error)) && system_set_up(system, error);
}

// Sets solver->automatic if the recipe passes the trial, which is that of solve/automatic.c.
static bool try_recipe(Choice *choice, const Recipe *recipe, Inverse *local, Error *error) {
  LinearSolver *solver = choice->solver;
  Krylov *krylov = &solver->krylov;
  char name[PC_NAME_SIZE] = "";
  real *x = solver_vector(solver, 1, error);
  if (!x || !set_up(choice, recipe, local, name, error) ||
      !use_ksp(solver, choice->system, recipe->name, true, error))
    return false;
  krylov->enough = 3e-3;
  krylov->max_iterations = local || choice->space->mesh->dim == 3 ? 200 : 60;
  if (!solver->iterate(krylov, choice->probe, x, error))
    return false;
  solver->automatic = krylov->outcome == KRYLOV_CONVERGED && krylov->iterations > 0 &&
                      array_norm(solver->size, x) < 1e10;
  solver->allowance = HUGE_VAL;
  krylov->max_iterations = 6 * krylov->iterations + 30;
  return true;
}

// Where each rank's rows fall apart, as in transport, it sweeps through its own cells. GMRES then
// needs a step each time that a characteristic passes to another rank.
static bool try_sweeps(Choice *choice, Error *error) {
  Components components = {0};
  Matrix *own = own_block(choice, error);
  bool ok = own && find_components(own, &components, error), singular = false;
  if (ok && ranks_all("choosing a solver", components.largest < own->rows / 10)) {
    Inverse *sweep = sweep_new(own, &components, true, &singular, error);
    ok = ranks_agree("preparing a sweep", 0, sweep || singular, error) &&
         (!ranks_all("choosing a solver", sweep) || try_recipe(choice, &with_sweeps, sweep, error));
    release(sweep);
  }
  components_free(&components);
  release(own);
  return ok;
}

static bool try_iterating(Choice *choice, Error *error) {
  LinearSolver *solver = choice->solver;
  if (!examine(choice, error) || !try_sweeps(choice, error))
    return false;
  if (solver->automatic || !choice->elliptic ||
      (solver->options.reused && choice->space->mesh->dim == 2))
    return true;
  const Recipe *first = elliptic_recipe(choice);
  if (!try_recipe(choice, first, NULL, error))
    return false;
  const Recipe *second = choice->symmetric ? &with_ilu : &with_ilu_alone;
  return solver->automatic || (choice->symmetric && first == &algebraic) ||
         try_recipe(choice, second, NULL, error);
}

static bool use_options(Choice *choice, Error *error) {
  LinearSolver *solver = choice->solver;
  const SolverOptions *options = &solver->options;
  bool constants = false;
  if (!examine(choice, error) ||
      (!solver->kernel.count && !has_constant_kernel(choice->a, &constants, error)))
    return false;
  if (constants) {
    error_set(error, "the matrix is singular");
    return refuse_singular(solver, error);
  }
  // A preconditioner of the user's need not be symmetric, and keeps PETSc's own defaults.
  PetscBool named = strstr(options->petsc, "-pc_type") != NULL;
  if (!named && !petsc_succeeded(PetscOptionsHasName(NULL, NULL, "-pc_type", &named), error))
    return false;
  const Recipe *recipe = choice->elliptic ? elliptic_recipe(choice) : &with_factors;
  char defaults[1024], name[PC_NAME_SIZE] = "";
  (void)snprintf(defaults, sizeof defaults,
                 "%s %s -mat_mumps_icntl_7 2 -mat_mumps_icntl_14 200 -ksp_rtol %g -ksp_max_it %d",
                 named && !choice->elliptic ? "" : recipe->options, named ? GMRES : "",
                 options->tolerance > 0 ? options->tolerance : 1e-10,
                 options->max_iterations ? options->max_iterations : 10000);
  return set_up(choice, &(Recipe){NULL, defaults, recipe->block_ilu}, NULL, name, error) &&
         use_ksp(solver, choice->system, name, false, error);
}

// Whether the script or PETSC_OPTIONS says how to solve.
static PetscErrorCode is_prescribed(const SolverOptions *options, PetscBool *prescribed) {
  static const char *const names[] = {"-ksp_type", "-pc_type", "-ksp_rtol", "-ksp_max_it", NULL};
  *prescribed = options->method == METHOD_PETSC &&
                (*options->petsc || options->tolerance > 0 || options->max_iterations);
  for (const char *const *name = names; *name && !*prescribed; name++)
    PetscCall(PetscOptionsHasName(NULL, NULL, *name, prescribed));
  return 0;
}

bool choose_petsc_method(LinearSolver *solver, const Residual *exact, Error *error) {
  if (solver->options.method == METHOD_DIRECT)
    return use_factorisation(solver, exact, error);
  const Matrix *a = regular_matrix(solver);
  Choice choice = {.solver = solver, .a = a};
  choice.space = has_one_space(a) ? (const Space *)a->trial_space : NULL;
  PetscBool prescribed = PETSC_FALSE;
  bool ok = petsc_succeeded(is_prescribed(&solver->options, &prescribed), error);
  if (ok && prescribed)
    ok = use_options(&choice, error);
  else if (ok && choice.space && a->rows >= fewest_to_iterate[choice.space->mesh->dim])
    ok = try_iterating(&choice, error);
  release(choice.system);
  return ok && (prescribed || solver->automatic || use_factorisation(solver, exact, error));
}
