// Parallel MUMPS, through PETSc.
#include "mpi/methods.h"

enum { MUMPS_MINIMUM_FILL = 2, MUMPS_SCOTCH = 3, FEWEST_TO_DISSECT = 5000 };

typedef struct {
  Backend backend;
  System *system;
  bool symmetric;
} ParallelMumps;

int own_communicator(void) {
  return MPI_Comm_c2f(MPI_COMM_SELF);
}

static void parallel_mumps_destroy(void *object) {
  release(((ParallelMumps *)object)->system);
}

static bool solve_factored(Backend *backend, bool transposed, double *x, Error *error) {
  const ParallelMumps *mumps = (const ParallelMumps *)backend;
  return system_solve(mumps->system, transposed && !mumps->symmetric, x, x, error);
}

static PetscErrorCode read_outcome(KSP ksp, int *status, int *megabytes) {
  PC pc;
  Mat factors;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCFactorGetMatrix(pc, &factors));
  PetscCall(MatMumpsGetInfog(factors, 1, status));
  return MatMumpsGetInfog(factors, 21, megabytes);
}

// The order is named because MUMPS's own choice, PORD, ends the process on a fully coupled matrix.
static bool try_factoring(ParallelMumps *mumps, int spare_percent, int *status, Error *error) {
  System *system = mumps->system;
  char defaults[128], chosen[160];
  (void)snprintf(defaults, sizeof defaults, "-mat_mumps_icntl_7 %d -mat_mumps_icntl_8 0",
                 system->rows->rows < FEWEST_TO_DISSECT ? MUMPS_MINIMUM_FILL : MUMPS_SCOTCH);
  (void)snprintf(chosen, sizeof chosen,
                 "-ksp_type preonly -pc_type %s -pc_factor_mat_solver_type mumps "
                 "-mat_mumps_icntl_14 %d",
                 mumps->symmetric ? "cholesky" : "lu", spare_percent);
  int megabytes = 0;
  if (!system_configure(system, defaults, chosen, error) || !system_set_up(system, error) ||
      !petsc_succeeded(read_outcome(system->petsc->ksp, status, &megabytes), error))
    return false;
  ptrdiff_t bytes = *status < 0 ? 0 : (ptrdiff_t)megabytes * 1000000;
  memory_account(bytes);
  system->bytes += bytes;
  return true;
}

static bool factor(ParallelMumps *mumps, Error *error) {
  int status = 0, spare_percent = 40;
  do {
    if (!try_factoring(mumps, spare_percent, &status, error))
      return false;
  } while (mumps_lacks_workspace(status) && (spare_percent *= 3) < 10000);
  mumps->backend.singular = mumps_found_singular(status);
  return mumps->backend.singular || mumps_succeeded(status, error);
}

Backend *factor_in_parallel(const ScaledMatrix *a, Error *error) {
  static const ObjectType type = {"parallel MUMPS", parallel_mumps_destroy};
  ParallelMumps *mumps = object_new(&type, sizeof *mumps, error);
  if (!mumps)
    return NULL;
  mumps->backend.name = a->symmetric ? "parallel sparse LDLT" : "parallel sparse LU";
  mumps->backend.solve = solve_factored;
  mumps->symmetric = a->symmetric;
  if ((mumps->system = system_new(a, error)) && factor(mumps, error))
    return &mumps->backend;
  release(mumps);
  return NULL;
}
