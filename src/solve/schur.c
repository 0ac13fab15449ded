#include "solve/schur.h"

#include "base/runtime.h"
#include "solve/solver.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  size_t count, row_room, column_room, value_room;
  int *row, *column;
  real *value;
} Triplets;

static bool add_triplet(Triplets *list, int row, int column, real value, Error *error) {
  size_t count = list->count + 1;
  if (!reserve(&list->row, &list->row_room, count, sizeof(int), error) ||
      !reserve(&list->column, &list->column_room, count, sizeof(int), error) ||
      !reserve(&list->value, &list->value_room, count, sizeof(real), error))
    return false;
  list->row[list->count] = row;
  list->column[list->count] = column;
  list->value[list->count++] = value;
  return true;
}

// Frees the list, and makes its square matrix if `wanted`.
static Matrix *finish_triplets(Triplets *list, bool wanted, int size, Error *error) {
  Matrix *matrix = wanted ? matrix_from_triplets(size, size, list->count, list->row, list->column,
                                                 list->value, error)
                          : NULL;
  deallocate(list->row);
  deallocate(list->column);
  deallocate(list->value);
  return matrix;
}

typedef struct {
  const Matrix *matrix, *transpose;
  int *place; // of a kept unknown in the result, or of another in its subdomain
  bool *is_kept;
  int *subdomain;            // the last one that an unknown lies in or beside, counted from 1
  int *inner, inner_count;   // the current subdomain's unknowns
  int *beside, beside_count; // the kept unknowns that are coupled to them
  real *solution;
  Triplets result;
  Error *error;
} Elimination;

static int ascending(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static void find_subdomain(Elimination *e, int seed) {
  int label = e->subdomain[seed] = seed + 1;
  e->inner[0] = seed;
  e->inner_count = 1;
  e->beside_count = 0;
  for (int next = 0; next < e->inner_count; next++)
    for (int turned = 0; turned < 2; turned++)
      for (RowEntry entry = matrix_row(turned ? e->transpose : e->matrix, e->inner[next]);
           row_next(&entry);) {
        if (e->subdomain[entry.column] == label)
          continue;
        e->subdomain[entry.column] = label;
        if (e->is_kept[entry.column])
          e->beside[e->beside_count++] = entry.column;
        else
          e->inner[e->inner_count++] = entry.column;
      }
  qsort(e->inner, (size_t)e->inner_count, sizeof(int), ascending); // keeps a band a band
  for (int i = 0; i < e->inner_count; i++)
    e->place[e->inner[i]] = i;
}

static LinearSolver *factor_subdomain(const Elimination *e) {
  Triplets entries = {0};
  bool ok = true;
  for (int i = 0; ok && i < e->inner_count; i++)
    for (RowEntry entry = matrix_row(e->matrix, e->inner[i]); ok && row_next(&entry);)
      ok = e->is_kept[entry.column] ||
           add_triplet(&entries, i, e->place[entry.column], entry.value, e->error);
  Matrix *block = finish_triplets(&entries, ok, e->inner_count, e->error);
  LinearSolver *solver =
      block ? linear_solver_new(block, &(SolverOptions){.method = METHOD_DIRECT, .reused = true},
                                e->error)
            : NULL;
  release(block);
  return solver;
}

static bool lies_inside(const Elimination *e, int unknown) {
  return !e->is_kept[unknown] && e->subdomain[unknown] == e->subdomain[e->inner[0]];
}

static bool eliminate_column(Elimination *e, LinearSolver *solver, int column) {
  bool coupled = false;
  memset(e->solution, 0, (size_t)e->inner_count * sizeof(real));
  for (RowEntry entry = matrix_row(e->transpose, column); row_next(&entry);)
    if (lies_inside(e, entry.column)) {
      e->solution[e->place[entry.column]] = entry.value;
      coupled = true;
    }
  if (!coupled)
    return true;
  bool ok = linear_solver_solve(solver, e->solution, e->solution, NULL, e->error);
  for (int b = 0; ok && b < e->beside_count; b++) {
    real sum = 0;
    for (RowEntry entry = matrix_row(e->matrix, e->beside[b]); row_next(&entry);)
      if (lies_inside(e, entry.column))
        sum -= entry.value * e->solution[e->place[entry.column]];
    ok = sum == 0 ||
         add_triplet(&e->result, e->place[e->beside[b]], e->place[column], sum, e->error);
  }
  return ok;
}

static bool eliminate_subdomain(Elimination *e, Progress *progress, int done) {
  if (!memory_check((double)e->beside_count * e->beside_count * (48 + 3 * sizeof(real)),
                    "the Schur complement", e->error))
    return false;
  LinearSolver *solver = factor_subdomain(e);
  bool ok = solver != NULL;
  for (int b = 0; ok && b < e->beside_count; b++) {
    ok = keep_going(e->error) && eliminate_column(e, solver, e->beside[b]);
    progress_update(progress,
                    (done + (double)e->inner_count * b / e->beside_count) / e->matrix->rows);
  }
  release(solver);
  if (!ok && strstr(e->error->message, "singular"))
    error_set(e->error,
              "there is no Schur complement: the subdomain problem is singular on the %d "
              "eliminated unknowns that start at number %d; keep some of them as well",
              e->inner_count, e->inner[0] + 1);
  return ok;
}

static bool eliminate(Elimination *e, int count, const int *kept) {
  for (int k = 0; k < count; k++) {
    if (e->is_kept[kept[k]])
      return FAIL(e->error, "index %d is in the list twice", kept[k] + 1);
    e->is_kept[kept[k]] = true;
    e->place[kept[k]] = k;
  }
  bool ok = true;
  for (int k = 0; ok && k < count; k++)
    for (RowEntry entry = matrix_row(e->matrix, kept[k]); ok && row_next(&entry);)
      ok = !e->is_kept[entry.column] ||
           add_triplet(&e->result, k, e->place[entry.column], entry.value, e->error);
  Progress progress = progress_begin("forming a Schur complement");
  for (int seed = 0, done = count; ok && seed < e->matrix->rows; seed++)
    if (!e->is_kept[seed] && !e->subdomain[seed]) {
      find_subdomain(e, seed);
      ok = eliminate_subdomain(e, &progress, done);
      done += e->inner_count;
    }
  progress_end(&progress);
  return ok;
}

Matrix *matrix_schur(const Matrix *matrix, int count, const int *kept, Error *error) {
  int n = matrix->rows;
  if (matrix->columns != n)
    return FAIL_NULL(error, "a Schur complement needs a square matrix, not one of %d x %d", n,
                     matrix->columns);
  Arena arena = {0};
  Elimination e = {.matrix = matrix, .transpose = matrix_transpose(matrix, error), .error = error};
  bool ok = e.transpose && (e.place = ARENA_ALLOCATE(&arena, int, n, error)) &&
            (e.is_kept = ARENA_ALLOCATE(&arena, bool, n, error)) &&
            (e.subdomain = ARENA_ALLOCATE(&arena, int, n, error)) &&
            (e.inner = ARENA_ALLOCATE(&arena, int, n, error)) &&
            (e.beside = ARENA_ALLOCATE(&arena, int, count, error)) &&
            (e.solution = ARENA_ALLOCATE(&arena, real, n, error)) && eliminate(&e, count, kept);
  release(e.transpose);
  arena_free(&arena);
  Matrix *sparse = finish_triplets(&e.result, ok, count, error), *result = NULL;
  if (sparse && !matrix_is_finite(sparse))
    error_set(error, "the Schur complement overflows: scale the matrix");
  else if (sparse)
    result = 3 * (double)matrix_block_count(sparse) > (double)count * count
                 ? matrix_as_dense(sparse, error)
                 : retain(sparse);
  release(sparse);
  return result;
}
