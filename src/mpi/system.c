#include "mpi/system.h"

#include "mpi/job.h"

static Handles *all_handles; // in the same order on every rank
static Error petsc_error;

static PetscErrorCode record_error(MPI_Comm communicator, int line, const char *function,
                                   const char *file, PetscErrorCode code, PetscErrorType type,
                                   const char *message, void *context) {
  (void)communicator, (void)line, (void)function, (void)file, (void)context;
  const char *kind = NULL;
  if (type == PETSC_ERROR_INITIAL) {
    PetscErrorMessage(code, &kind, NULL);
    error_set(&petsc_error, "PETSc: %s", message && strlen(message) > 1 ? message : kind);
  }
  return code;
}

bool start_petsc(Error *error) {
  error_set(&petsc_error, "PETSc could not start; look at PETSC_OPTIONS");
  return petsc_succeeded(PetscPushErrorHandler(record_error, NULL) ||
                             PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) ||
                             PetscInitializeNoArguments(),
                         error);
}

bool petsc_succeeded(PetscErrorCode code, Error *error) {
  if (code)
    *error = petsc_error;
  return job_agree_or_end("calling PETSc", !code, error);
}

bool has_garbage(void) {
  const Handles *handles = all_handles;
  while (handles && !handles->is_garbage)
    handles = handles->next;
  return handles;
}

static PetscErrorCode destroy_handles(Handles *petsc) {
  PetscCall(KSPDestroy(&petsc->ksp));
  PetscCall(MatDestroy(&petsc->matrix));
  PetscCall(MatDestroy(&petsc->prolongation));
  PetscCall(MatDestroy(&petsc->coarse));
  PetscCall(VecDestroy(&petsc->b));
  PetscCall(VecDestroy(&petsc->x));
  return PetscOptionsDestroy(&petsc->options);
}

void collect_garbage(void) {
  for (Handles **link = &all_handles, *handles; (handles = *link);) {
    real in_use = handles->is_garbage ? 0 : 1;
    ranks.reduce(RANKS_MAX, &in_use, 1);
    if (in_use > 0) {
      link = &handles->next;
      continue;
    }
    *link = handles->next;
    (void)destroy_handles(handles);
    deallocate(handles);
  }
}

int *number_by_owner(int count, const int *owner, const int *offset, int *first_own, int *own_size,
                     Error *error) {
  int *first = ALLOCATE(int, (int64_t)count + ranks.count + 1, error);
  if (!first)
    return NULL;
  int *next = first + count;
  for (int i = 0; i < count; i++)
    next[owner[i] + 1] += offset[i + 1] - offset[i];
  *own_size = next[ranks.rank + 1];
  for (int rank = 0; rank < ranks.count; rank++)
    next[rank + 1] += next[rank];
  *first_own = next[ranks.rank];
  for (int i = 0; i < count; i++) {
    first[i] = next[owner[i]];
    next[owner[i]] += offset[i + 1] - offset[i];
  }
  return first;
}

// Lists the entries of row r of block row i that are not zero, and the diagonal one, which PETSc's
// factorisations expect. On boxes most of a block is zero.
static int list_row(const System *system, const ScaledMatrix *scaled, int i, int r, int *columns,
                    real *values) {
  const Matrix *a = system->rows;
  int height = block_size(a, i), count = 0, diagonal = system->first_row[i] + r;
  bool has_diagonal = false;
  for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
    int j = a->block_column[k], width = block_size(a, j), first = system->first_row[j];
    const real *entry = a->block[k] + r;
    has_diagonal |= j == i && entry[(ptrdiff_t)r * height] != 0;
    for (int c = 0; c < width; c++, entry += height) {
      columns[count] = first + c;
      values[count] = scaled->row_scale
                          ? scaled_entry(scaled, a->row_offset[i] + r, a->row_offset[j] + c, *entry)
                          : *entry;
      count += *entry != 0;
    }
  }
  columns[count] = diagonal, values[count] = 0;
  return count + !has_diagonal;
}

typedef struct {
  int *near, *far; // for each own row, its entries in this rank's columns and in others'
  int *block_sizes;
  int *columns; // of one row
  real *values;
} Filling;

static bool count_entries(System *system, const ScaledMatrix *scaled, Filling *filling,
                          Arena *arena, Error *error) {
  const Matrix *a = system->rows;
  const Partition *partition = a->partition;
  size_t most_blocks = 0;
  for (int i = 0; i < a->block_rows; i++)
    if (a->row_start[i + 1] - a->row_start[i] > most_blocks)
      most_blocks = a->row_start[i + 1] - a->row_start[i];
  size_t longest = most_blocks * (size_t)largest_block_size(a) + 1;
  if (!(filling->near = ARENA_ALLOCATE(arena, int, system->own_size, error)) ||
      !(filling->far = ARENA_ALLOCATE(arena, int, system->own_size, error)) ||
      !(filling->block_sizes = ARENA_ALLOCATE(arena, int, partition->own_count, error)) ||
      !(filling->columns = ARENA_ALLOCATE(arena, int, longest, error)) ||
      !(filling->values = ARENA_ALLOCATE(arena, real, longest, error)))
    return false;
  double entries = 0;
  for (int own = 0, row = 0; own < partition->own_count; own++) {
    filling->block_sizes[own] = block_size(a, partition->own[own]);
    for (int r = 0; r < filling->block_sizes[own]; r++, row++) {
      int count =
          list_row(system, scaled, partition->own[own], r, filling->columns, filling->values);
      for (int k = 0; k < count; k++)
        filling->near[row] +=
            (unsigned)(filling->columns[k] - system->first_own) < (unsigned)system->own_size;
      filling->far[row] = count - filling->near[row];
      entries += count;
    }
  }
  if (entries > PETSC_MAX_INT)
    return FAIL(error,
                "a rank's part of the matrix has %.2g entries, which is more than PETSc can "
                "count: use more ranks",
                entries);
  double bytes = entries * (sizeof(int) + sizeof(real));
  if (!memory_check(bytes, "this rank's part of the matrix", error))
    return false;
  memory_account(system->bytes = (ptrdiff_t)bytes);
  return true;
}

static PetscErrorCode fill(System *system, const ScaledMatrix *scaled, const Filling *filling) {
  const Partition *partition = system->rows->partition;
  Handles *petsc = system->petsc;
  int size = system->own_size, whole = system->rows->rows;
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, size, size, whole, whole, 0, filling->near, 0,
                         filling->far, &petsc->matrix));
  PetscCall(MatSetOption(petsc->matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  for (int own = 0, row = system->first_own; own < partition->own_count; own++)
    for (int r = 0; r < filling->block_sizes[own]; r++, row++) {
      int count =
          list_row(system, scaled, partition->own[own], r, filling->columns, filling->values);
      PetscCall(MatSetValues(petsc->matrix, 1, &row, count, filling->columns, filling->values,
                             INSERT_VALUES));
    }
  PetscCall(MatAssemblyBegin(petsc->matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(petsc->matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatSetVariableBlockSizes(petsc->matrix, partition->own_count, filling->block_sizes));
  return MatCreateVecs(petsc->matrix, &petsc->x, &petsc->b);
}

static void system_destroy(void *object) {
  System *system = object;
  if (system->petsc)
    system->petsc->is_garbage = true;
  memory_account(-system->bytes);
  release(system->rows);
  release(system->local);
  deallocate(system->first_row);
}

System *system_new(const ScaledMatrix *a, Error *error) {
  static const ObjectType type = {"PETSc system", system_destroy};
  const Matrix *rows = a->matrix;
  Arena arena = {0};
  Filling filling = {0};
  Handles *petsc = ALLOCATE(Handles, 1, error);
  System *system = petsc ? object_new(&type, sizeof *system, error) : NULL;
  if (system) {
    system->rows = retain(rows);
    system->first_row = number_by_owner(rows->block_rows, rows->partition->owner, rows->row_offset,
                                        &system->first_own, &system->own_size, error);
  }
  bool ok = system && system->first_row && count_entries(system, a, &filling, &arena, error);
  if (ranks_agree("making a PETSc matrix", 0, ok, error) && ok) {
    petsc->next = all_handles;
    system->petsc = all_handles = petsc;
    ok = petsc_succeeded(fill(system, a, &filling), error);
  } else {
    deallocate(petsc);
    ok = false;
  }
  arena_free(&arena);
  if (ok)
    return system;
  release(system);
  return NULL;
}

static PetscErrorCode configure(Handles *petsc, const char *defaults, const char *chosen) {
  PetscCall(KSPDestroy(&petsc->ksp));
  PetscCall(PetscOptionsDestroy(&petsc->options));
  PetscCall(PetscOptionsCreate(&petsc->options));
  PetscCall(PetscOptionsInsertString(petsc->options, defaults));
  char *global = NULL;
  PetscCall(PetscOptionsGetAll(NULL, &global));
  PetscErrorCode code = PetscOptionsInsertString(petsc->options, global);
  PetscCall(PetscFree(global));
  PetscCall(code);
  PetscCall(PetscOptionsInsertString(petsc->options, chosen));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &petsc->ksp));
  return KSPSetOperators(petsc->ksp, petsc->matrix, petsc->matrix);
}

bool system_configure(System *system, const char *defaults, const char *chosen, Error *error) {
  return ranks_agree("choosing PETSc's options", fingerprint_of_text(chosen), true, error) &&
         petsc_succeeded(configure(system->petsc, defaults, chosen), error);
}

// The solvers inside a solver read the default database, whatever their parent was given.
static PetscErrorCode with_options(Handles *petsc, PetscErrorCode (*action)(Handles *)) {
  PetscCall(PetscOptionsPush(petsc->options));
  PetscErrorCode code = action(petsc);
  PetscCall(PetscOptionsPop());
  return code;
}

static PetscErrorCode set_up(Handles *petsc) {
  PetscCall(KSPSetFromOptions(petsc->ksp));
  return KSPSetUp(petsc->ksp);
}

bool system_set_up(System *system, Error *error) {
  return petsc_succeeded(with_options(system->petsc, set_up), error);
}

static PetscErrorCode solve_plain(Handles *petsc) {
  return KSPSolve(petsc->ksp, petsc->b, petsc->x);
}

static PetscErrorCode solve_transposed(Handles *petsc) {
  return KSPSolveTranspose(petsc->ksp, petsc->b, petsc->x);
}

static PetscErrorCode solve_own_rows(System *system, bool transposed, const real *b, real *x) {
  const Matrix *a = system->rows;
  const int *own = a->partition->own, *end = own + a->partition->own_count;
  real *part = NULL;
  PetscCall(VecGetArray(system->petsc->b, &part));
  for (const int *i = own; i < end; i++)
    memcpy(part + system->first_row[*i] - system->first_own, b + a->row_offset[*i],
           (size_t)block_size(a, *i) * sizeof *b);
  PetscCall(VecRestoreArray(system->petsc->b, &part));
  PetscCall(with_options(system->petsc, transposed ? solve_transposed : solve_plain));
  PetscCall(VecGetArray(system->petsc->x, &part));
  for (const int *i = own; i < end; i++)
    memcpy(x + a->row_offset[*i], part + system->first_row[*i] - system->first_own,
           (size_t)block_size(a, *i) * sizeof *x);
  return VecRestoreArray(system->petsc->x, &part);
}

bool system_solve(System *system, bool transposed, const real *b, real *x, Error *error) {
  const Matrix *a = system->rows;
  uint64_t serial = 0; // which of the living systems this is
  for (const Handles *older = system->petsc->next; older; older = older->next)
    serial++;
  if (!ranks_agree("solving a system", FINGERPRINT_ARRAY(serial, b, a->rows), true, error) ||
      !petsc_succeeded(solve_own_rows(system, transposed, b, x), error))
    return false;
  partition_gather(a->partition, a->row_offset, x);
  return true;
}
