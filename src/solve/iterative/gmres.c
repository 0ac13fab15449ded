// GMRES, with modified Gram-Schmidt and Givens rotations.
#include "solve/arrays.h"
#include "solve/iterative/krylov.h"

// Workspace vector 0 is scratch, and vector j + 1 is the basis vector v_j. After its entries each
// holds what step j needs: a rotation, entry j of the right-hand side, and column j of R.
enum { COSINE, SINE, RIGHT_SIDE, COLUMN };

static real *basis(const Krylov *krylov, int j) {
  return krylov->vectors[j + 1];
}

static real *step_data(const Krylov *krylov, int j) {
  return basis(krylov, j) + krylov->size;
}

static bool apply_preconditioned(Krylov *krylov, const real *in, real *out, Error *error) {
  if (!krylov->preconditioner.apply)
    return krylov_act(krylov, krylov->system, in, out, error);
  real *between = krylov->vectors[0];
  return krylov_act(krylov, krylov->left ? krylov->system : krylov->preconditioner, in, between,
                    error) &&
         krylov_act(krylov, krylov->left ? krylov->preconditioner : krylov->system, between, out,
                    error);
}

// Makes v_(j+1) and column j of R. False if the operator is singular on the Krylov space.
static bool orthogonalise(const Krylov *krylov, int j) {
  int n = krylov->size;
  real *w = basis(krylov, j + 1), *step = step_data(krylov, j), *column = step + COLUMN;
  column[0] = array_dot(n, w, basis(krylov, 0));
  real squares = 0;
  for (int i = 0; i <= j; i++) {
    squares += column[i] * column[i];
    column[i + 1] = array_add_dot(n, -column[i], basis(krylov, i), w, basis(krylov, i + 1));
  }
  real below = real_sqrt(column[j + 1]);
  if (below > 0)
    array_scale(n, 1 / below, w);
  for (int i = 0; i < j; i++) {
    const real *rotation = step_data(krylov, i);
    real upper = rotation[COSINE] * column[i] + rotation[SINE] * column[i + 1];
    column[i + 1] = rotation[COSINE] * column[i + 1] - rotation[SINE] * column[i];
    column[i] = upper;
  }
  real length = real_hypot(column[j], below);
  if (length <= 16 * REAL_EPSILON * real_sqrt(squares))
    return false;
  step[COSINE] = column[j] / length, step[SINE] = below / length, column[j] = length;
  step_data(krylov, j + 1)[RIGHT_SIDE] = -step[SINE] * step[RIGHT_SIDE];
  step[RIGHT_SIDE] *= step[COSINE];
  return true;
}

static bool add_correction(Krylov *krylov, int steps, real *x, Error *error) {
  int n = krylov->size;
  real *sum = krylov->left ? x : krylov->vectors[0];
  for (int j = steps - 1; j >= 0; j--) {
    const real *column = step_data(krylov, j) + COLUMN;
    real weight = step_data(krylov, j)[RIGHT_SIDE] / column[j];
    for (int i = 0; i < j; i++)
      step_data(krylov, i)[RIGHT_SIDE] -= weight * column[i];
    array_combine(n, weight, basis(krylov, j), krylov->left || j < steps - 1, sum);
  }
  if (krylov->left || steps == 0)
    return true;
  if (!krylov_act(krylov, krylov->preconditioner, sum, basis(krylov, 0), error))
    return false;
  array_combine(n, 1, basis(krylov, 0), 1, x);
  return true;
}

bool gmres_cycle(Krylov *krylov, real *x, Error *error) {
  int n = krylov->size, most = krylov->restart ? int_min(krylov->restart, n) : n, steps = 0;
  real *first = krylov_vector(krylov, 1, error);
  if (!first || !krylov_act(krylov, krylov->left ? krylov->preconditioner : (Action){0},
                            krylov->vectors[0], first, error))
    return false;
  real norm = step_data(krylov, 0)[RIGHT_SIDE] = array_norm(n, first);
  if (!krylov_begin_cycle(krylov, norm, error))
    return false;
  array_scale(n, 1 / norm, first);
  while (steps < most && krylov->outcome == KRYLOV_RUNNING) {
    real *next = krylov_vector(krylov, steps + 2, error);
    if (!next || !apply_preconditioned(krylov, basis(krylov, steps), next, error))
      return false;
    if (!orthogonalise(krylov, steps)) {
      if (steps == 0)
        krylov->outcome = KRYLOV_STALLED;
      break; // a restart shows whether anything is still to be gained
    }
    if (!krylov_end_step(krylov, real_abs(step_data(krylov, ++steps)[RIGHT_SIDE]), error))
      return false;
  }
  return add_correction(krylov, steps, x, error);
}
