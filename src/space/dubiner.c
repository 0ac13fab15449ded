// Function (n_0, n_1, n_2) is the product over the axes k of w^n_k P_n_k^(a,0)(2 xi_k / w - 1),
// where w is 1 less the later coordinates, and a = k + 2 (the sum of the earlier n). Jacobi's
// recurrence, multiplied through by w, only ever multiplies by affine functions. So it holds at the
// collapsed corners, and Leibniz's rule carries derivatives of any order along.
#include "space/dubiner.h"

#include "base/memory.h"

#include <string.h>

enum { BATCH = 8 };
typedef real Batch[BATCH];

// f[target] = (along xi_axis + across w) f[last] - back w^2 f[before_last]
typedef struct {
  int axis, target, last, before_last;
  real along, across, back, norm;
} Step;

// A jet holds the derivatives up to `order` along each axis, with axis 0 fastest.
typedef struct {
  int dim, size, order[3], stride[3];
  Batch xi[3];
} Jets;

// Functions ascend in total degree.
static int position(int dim, const int n[3]) {
  int total = n[0] + n[1] + n[2], later = n[1] + n[2];
  if (dim == 2)
    return total * (total + 1) / 2 + n[1];
  return total * (total + 1) * (total + 2) / 6 + later * (later + 1) / 2 + n[2];
}

static Step step_to(int dim, const int target[3]) {
  int n[3] = {target[0], target[1], target[2]}, axis = n[2] ? 2 : n[1] ? 1 : 0;
  int total = n[0] + n[1] + n[2], squared = (2 * n[0] + 1) * (n[0] + n[1] + 1);
  Step step = {.axis = axis, .target = position(dim, n)};
  step.norm = real_sqrt(dim == 2 ? squared : (real)squared * (2 * total + 3) / 3);
  real a = axis + 2 * (total - n[axis]), k = --n[axis], m = 2 * k + a;
  step.last = position(dim, n);
  if (n[axis] == 0) {
    step.along = a + 2, step.across = -1;
    return step;
  }
  n[axis]--;
  step.before_last = position(dim, n);
  real below = 2 * (k + 1) * (k + a + 1) * m;
  step.along = 2 * (m + 1) * (m + 2) * m / below;
  step.across = (m + 1) * (a * a - (m + 2) * m) / below;
  step.back = 2 * k * (k + a) * (m + 2) / below;
  return step;
}

// result += (along xi_axis + across w) f
static void add_product(const Jets *jets, int axis, real along, real across, Batch *restrict f,
                        Batch *restrict result) {
  Batch factor;
  for (int i = 0; i < BATCH; i++) {
    real w = 1 - (axis < 2 ? jets->xi[2][i] : 0) - (axis < 1 ? jets->xi[1][i] : 0);
    factor[i] = along * jets->xi[axis][i] + across * w;
  }
  for (int entry = 0; entry < jets->size; entry++) {
    for (int i = 0; i < BATCH; i++)
      result[entry][i] += factor[i] * f[entry][i];
    for (int k = axis; entry && k < jets->dim; k++) {
      int order = entry / jets->stride[k] % (jets->order[k] + 1);
      real slope = order * (k == axis ? along : -across);
      for (int i = 0; order && i < BATCH; i++)
        result[entry][i] += slope * f[entry - jets->stride[k]][i];
    }
  }
}

// `f` has a jet for each function, and a spare one.
static void run_recurrence(const Jets *jets, const Step *steps, int size, Batch *f) {
  size_t jet = (size_t)jets->size;
  Batch *spare = f + (size_t)size * jet;
  memset(f, 0, (size_t)size * jet * sizeof(Batch));
  for (int i = 0; i < BATCH; i++)
    f[0][i] = 1;
  for (const Step *step = steps + 1; step < steps + size; step++) {
    Batch *target = f + (size_t)step->target * jet;
    add_product(jets, step->axis, step->along, step->across, f + (size_t)step->last * jet, target);
    if (step->back == 0)
      continue;
    memset(spare, 0, jet * sizeof(Batch));
    add_product(jets, step->axis, 0, 1, f + (size_t)step->before_last * jet, spare);
    add_product(jets, step->axis, 0, -step->back, spare, target);
  }
}

static void plan_steps(Basis basis, Step *steps) {
  int dim = shape_dim(basis.shape), n[3] = {0};
  basis.family = BASIS_P;
  steps[0].norm = 1;
  for (int left = basis_size(basis) - 1; left > 0; left--) {
    basis_next_degrees(basis, n);
    steps[position(dim, n)] = step_to(dim, n);
  }
}

bool dubiner_tabulate(Basis basis, const uint8_t derivative[3], int count, const real *points,
                      real *values, Error *error) {
  Jets jets = {.dim = shape_dim(basis.shape), .size = 1};
  for (int k = 0; k < jets.dim; k++) {
    jets.order[k] = derivative[k];
    jets.stride[k] = jets.size;
    jets.size *= derivative[k] + 1;
  }
  int size = basis_size(basis);
  Arena arena = {0};
  Step *steps = ARENA_ALLOCATE(&arena, Step, size, error);
  Batch *f = steps ? ARENA_ALLOCATE(&arena, Batch, (size + 1) * jets.size, error) : NULL;
  if (f)
    plan_steps(basis, steps);
  for (int first = 0; f && first < count; first += BATCH) {
    int batch = int_min(BATCH, count - first);
    for (int i = 0; i < batch; i++, points += 3)
      for (int k = 0; k < jets.dim; k++)
        jets.xi[k][i] = points[k];
    run_recurrence(&jets, steps, size, f);
    for (int i = 0; i < batch; i++)
      for (int j = 0; j < size; j++)
        *values++ = steps[j].norm * f[(j + 1) * jets.size - 1][i];
  }
  arena_free(&arena);
  return f != NULL;
}
