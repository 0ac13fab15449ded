// Preconditioned conjugate gradients. The system and the preconditioner may each be positive or
// negative definite: what counts is that r.z and p.Ap keep their signs.
#include "solve/arrays.h"
#include "solve/iterative/krylov.h"

static bool keeps_sign(real value, real earlier) {
  return earlier == 0 ? value != 0 : earlier > 0 ? value > 0 : value < 0;
}

// Pairs of operations run piece by piece, so that each vector comes from memory once.
enum { PIECE = 1024 };

typedef struct {
  real *x, *r, *z, *p;
  real norm, rz; // of the residual; r . z
  real step;     // the multiple of p that is still to be added to x
} State;

// z = M^-1 r and r . z, and the norm of z if that is the residual that counts.
static bool precondition(Krylov *krylov, State *state, Error *error) {
  if (!krylov_act(krylov, krylov->preconditioner, state->r, state->z, error))
    return false;
  real squares = state->rz = 0;
  for (int i = 0, n = 0; i < krylov->size; i += n) {
    n = int_min(PIECE, krylov->size - i);
    state->rz += array_dot(n, state->r + i, state->z + i);
    squares += krylov->left ? array_dot(n, state->z + i, state->z + i) : 0;
  }
  if (krylov->left)
    state->norm = real_sqrt(squares);
  return true;
}

static void next_direction(int size, State *state, real beta) {
  for (int i = 0, n = 0; i < size; i += n) {
    n = int_min(PIECE, size - i);
    if (state->step != 0)
      array_combine(n, state->step, state->p + i, 1, state->x + i);
    array_combine(n, 1, state->z + i, beta, state->p + i);
  }
  state->step = 0;
}

static KrylovOutcome check_signs(real rz, real earlier_rz, real curvature, real earlier_curvature) {
  return !real_is_finite(curvature)                  ? KRYLOV_OVERFLOW
         : !keeps_sign(rz, earlier_rz)               ? KRYLOV_INDEFINITE_PRECONDITIONER
         : !keeps_sign(curvature, earlier_curvature) ? KRYLOV_INDEFINITE
                                                     : KRYLOV_RUNNING;
}

bool cg_cycle(Krylov *krylov, real *x, Error *error) {
  int n = krylov->size;
  State state = {.x = x,
                 .r = krylov_vector(krylov, 0, error),
                 .z = krylov_vector(krylov, 1, error),
                 .p = krylov_vector(krylov, 2, error)};
  if (!state.r || !state.z || !state.p || (krylov->left && !precondition(krylov, &state, error)) ||
      !krylov_begin_cycle(krylov, krylov->left ? state.norm : array_norm(n, state.r), error))
    return false;
  for (real rz = 0, curvature = 0, *image = state.z; krylov->outcome == KRYLOV_RUNNING;) {
    if (!krylov->left && !precondition(krylov, &state, error))
      return false;
    next_direction(n, &state, rz == 0 ? 0 : state.rz / rz);
    if (!krylov_act(krylov, krylov->system, state.p, image, error))
      return false;
    real earlier_curvature = curvature;
    curvature = array_dot(n, state.p, image);
    if ((krylov->outcome = check_signs(state.rz, rz, curvature, earlier_curvature)) !=
        KRYLOV_RUNNING)
      return true;
    rz = state.rz, state.step = rz / curvature;
    state.norm = real_sqrt(array_add_dot(n, -state.step, image, state.r, state.r));
    if ((krylov->left && !precondition(krylov, &state, error)) ||
        !krylov_end_step(krylov, state.norm, error))
      return false;
  }
  if (state.step != 0)
    array_combine(n, state.step, state.p, 1, x);
  return true;
}
