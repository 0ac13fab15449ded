#include "solve/kernel.h"

#include "solve/arrays.h"
#include "solve/blocks.h"
#include "solve/direct/factor.h"
#include "space/mass.h"

static const Space *space_of(const Matrix *matrix) {
  const Space *space = matrix ? (const Space *)matrix->trial_space : NULL;
  return space && space->dofs == matrix->columns ? space : NULL;
}

static int component_count(const Matrix *matrix) {
  return space_of(matrix) ? space_of(matrix)->components : 1;
}

static real *vector_of(const Kernel *kernel, real *vectors, int k) {
  return vectors + (ptrdiff_t)k * kernel->size;
}

// The first function of every basis is 1.
static void write_constant(const Space *space, int component, int size, real *z) {
  for (int i = 0; i < size; i++)
    z[i] = space ? 0 : 1;
  for (int cell = 0, start = 0; space && cell < space->mesh->cell_count; cell++) {
    space_basis(space, component, cell, &start);
    z[space->offset[cell] + start] = 1;
  }
}

static bool is_rounding(real sum, real size) {
  return !(real_abs(sum) > 64 * DBL_EPSILON * size);
}

static bool annihilates(const Matrix *a, const real *z) {
  bool vanishes = true;
  for (int i = 0; vanishes && i < a->rows; i++) {
    real sum = 0, size = 0;
    for (RowEntry entry = matrix_row(a, i); row_next(&entry);)
      sum += entry.value * z[entry.column], size += real_abs(entry.value);
    vanishes = is_rounding(sum, size);
  }
  return a->partition ? ranks_all("looking for a kernel", vanishes) : vanishes;
}

// Whether z^T A = 0. `sums` has room for two rows.
static bool annihilates_from_left(const Matrix *a, const real *z, real *sums) {
  real *sizes = sums + a->columns;
  memset(sums, 0, 2 * (size_t)a->columns * sizeof *sums);
  FOR_EACH_ENTRY(a, row, column, value) {
    sums[column] += z[row] * *value, sizes[column] += real_abs(*value);
  }
  if (a->partition)
    ranks_reduce("looking for a kernel", RANKS_SUM, sums, 2 * (size_t)a->columns);
  for (int j = 0; j < a->columns; j++)
    if (!is_rounding(sums[j], sizes[j]))
      return false;
  return true;
}

bool has_constant_kernel(const Matrix *matrix, bool *found, Error *error) {
  real *z = ALLOCATE(real, matrix->columns, error);
  if (!z)
    return false;
  *found = false;
  for (int c = 0; c < component_count(matrix) && !*found; c++) {
    write_constant(space_of(matrix), c, matrix->columns, z);
    *found = annihilates(matrix, z);
  }
  deallocate(z);
  return true;
}

static bool find_constants(Kernel *kernel, const Matrix *matrix, Error *error) {
  int n = kernel->size;
  const Space *space = space_of(matrix);
  size_t room = (size_t)component_count(matrix) * (size_t)n;
  if (!(kernel->constants = ARENA_ALLOCATE(&kernel->storage, real, room, error)))
    return false;
  for (int c = 0; c < component_count(matrix); c++) {
    real *z = vector_of(kernel, kernel->constants, kernel->count);
    write_constant(space, c, n, z);
    kernel->count += !matrix || annihilates(matrix, z);
  }
  if (!kernel->count)
    return FAIL(error, "the constants are not in the kernel of this system: leave out the option "
                       "kernel = \"constants\", or the boundary and reaction terms that fix them");
  room = (size_t)kernel->count * (size_t)n;
  if (!(kernel->weights = ARENA_ALLOCATE(&kernel->storage, real, room, error)) ||
      !(kernel->left = ARENA_ALLOCATE(&kernel->storage, real, room, error)))
    return false;
  memcpy(kernel->weights, kernel->constants, room * sizeof(real));
  memcpy(kernel->left, kernel->constants, room * sizeof(real));
  Mass *mass = space ? mass_new(space, error) : NULL;
  for (int k = 0; mass && k < kernel->count; k++)
    mass_apply(mass, 0, space->mesh->cell_count, vector_of(kernel, kernel->weights, k));
  if (mass)
    mass_free(mass);
  return mass || !space;
}

// The constant's coefficient in the largest cell, which holds the solution most firmly.
static int pinned_row(const Kernel *kernel, int k) {
  const real *z = vector_of(kernel, kernel->constants, k),
             *m = vector_of(kernel, kernel->weights, k);
  int best = 0;
  for (int i = 0; i < kernel->size; i++)
    if (z[i] * m[i] > 1.5 * z[best] * m[best])
      best = i;
  return best;
}

static bool pin(Kernel *kernel, int row, Error *error) {
  Matrix *a = kernel->pinned;
  int i = 0;
  while (a->row_offset[i + 1] <= row)
    i++;
  if (a->partition && a->partition->owner[i] != ranks.rank)
    return true;
  real largest = 0;
  for (RowEntry entry = matrix_row(a, row); row_next(&entry);)
    largest = real_max(largest, real_abs(entry.value));
  size_t m = (size_t)block_size(a, i), k = a->row_start[i];
  real *block = ARENA_ALLOCATE(&a->storage, real, m * m, error);
  if (!block)
    return false;
  while (k < a->row_start[i + 1] && a->block_column[k] < i)
    k++;
  if (k < a->row_start[i + 1] && a->block_column[k] == i) {
    memcpy(block, a->block[k], m * m * sizeof(real));
  } else {
    size_t later = matrix_block_count(a) - k;
    memmove(a->block + k + 1, a->block + k, later * sizeof *a->block);
    memmove(a->block_column + k + 1, a->block_column + k, later * sizeof(int));
    for (int j = i; j < a->block_rows; j++)
      a->row_start[j + 1]++;
  }
  a->block[k] = block, a->block_column[k] = i;
  real *entry = block + (size_t)(row - a->row_offset[i]) * (m + 1);
  *entry += largest == 0 ? 1 : *entry < 0 ? -largest : largest;
  return true;
}

// The copy borrows the other blocks.
static bool pin_constants(Kernel *kernel, const Matrix *a, Error *error) {
  size_t count = matrix_block_count(a);
  Matrix *copy = kernel->pinned = matrix_new(a->block_rows, a->row_offset, a->block_rows,
                                             a->row_offset, count + (size_t)kernel->count, error);
  if (!copy)
    return false;
  memcpy(copy->row_start, a->row_start, ((size_t)a->block_rows + 1) * sizeof(size_t));
  memcpy(copy->block_column, a->block_column, count * sizeof(int));
  memcpy(copy->block, a->block, count * sizeof *a->block);
  copy->test_space = retain(a->test_space), copy->trial_space = retain(a->trial_space);
  copy->partition = retain(a->partition);
  for (int k = 0; k < kernel->count; k++)
    if (!pin(kernel, pinned_row(kernel, k), error))
      return false;
  return true;
}

// If the pinned matrix B = A + c e e^T is regular, then B^T w = e gives w^T A = 0. One that is
// spread over the ranks cannot be transposed, but its factors can.
static bool solve_for_left_kernel(Kernel *kernel, Error *error) {
  const Matrix *pinned = kernel->pinned;
  bool singular = false;
  Inverse *factors = pinned->partition ? factor_new(pinned, NULL, &singular, error) : NULL;
  Matrix *transpose = pinned->partition ? NULL : matrix_transpose(pinned, error);
  LinearSolver *solver = transpose ? linear_solver_new(transpose, NULL, error) : NULL;
  bool done = solver || factors;
  for (int k = 0; done && k < kernel->count; k++) {
    real *w = vector_of(kernel, kernel->left, k);
    array_clear(kernel->size, w);
    w[pinned_row(kernel, k)] = 1;
    done = factors ? factor_solve_transposed(factors, w, w, error)
                   : linear_solver_solve(solver, w, w, NULL, error);
  }
  release(factors);
  release(solver);
  release(transpose);
  return done;
}

// With convection, the transpose's kernel is not the constants.
static bool find_left_kernel(Kernel *kernel, const Matrix *matrix, Error *error) {
  real *sums = allocate_uninitialised(2 * (size_t)kernel->size, sizeof *sums, error);
  if (!sums)
    return false;
  bool constant = true;
  for (int k = 0; constant && k < kernel->count; k++)
    constant = annihilates_from_left(matrix, vector_of(kernel, kernel->constants, k), sums);
  deallocate(sums);
  return constant || solve_for_left_kernel(kernel, error);
}

static bool make_dual(Kernel *kernel, Error *error) {
  int n = kernel->size;
  for (int k = 0; k < kernel->count; k++) {
    real *w = vector_of(kernel, kernel->left, k), *m = vector_of(kernel, kernel->weights, k);
    real product = array_dot(n, w, m);
    if (!(real_abs(product) > 1e-12 * array_norm(n, w) * array_norm(n, m)))
      return FAIL(error, "the system stays singular when the mean of its solution is fixed");
    array_scale(n, 1 / product, w);
    for (int j = 0; j < kernel->count; j++) {
      real *other = vector_of(kernel, kernel->left, j);
      if (j != k)
        array_combine(n, -array_dot(n, other, m), w, 1, other);
    }
  }
  return true;
}

bool kernel_init(Kernel *kernel, const Matrix *matrix, int size, Error *error) {
  *kernel = (Kernel){.size = size};
  return find_constants(kernel, matrix, error) &&
         (!matrix ||
          (pin_constants(kernel, matrix, error) && find_left_kernel(kernel, matrix, error))) &&
         make_dual(kernel, error);
}

void kernel_free(Kernel *kernel) {
  release(kernel->pinned);
  arena_free(&kernel->storage);
  *kernel = (Kernel){0};
}

static real sum_of_magnitudes(int n, const real *x) {
  real sum = 0;
  for (int i = 0; i < n; i++)
    sum += real_abs(x[i]);
  return sum;
}

real kernel_project(const Kernel *kernel, real *b) {
  int n = kernel->size;
  real whole = kernel->count ? sum_of_magnitudes(n, b) : 0, removed = 0;
  for (int k = 0; k < kernel->count; k++) {
    const real *m = vector_of(kernel, kernel->weights, k);
    real excess = array_dot(n, vector_of(kernel, kernel->left, k), b);
    array_combine(n, -excess, m, 1, b);
    removed += real_abs(excess) * sum_of_magnitudes(n, m);
  }
  return whole > 0 ? removed / whole : 0;
}

void kernel_remove_mean(const Kernel *kernel, real *x) {
  int n = kernel->size;
  for (int k = 0; k < kernel->count; k++) {
    const real *z = vector_of(kernel, kernel->constants, k),
               *m = vector_of(kernel, kernel->weights, k);
    array_combine(n, -array_dot(n, m, x) / array_dot(n, m, z), z, 1, x);
  }
}
