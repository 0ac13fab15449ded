// Preconditioned conjugate gradients. The system and the preconditioner may each be positive or
// negative definite: what counts is that r.z and p.Ap keep their signs.
#include "solve/arrays.h"
#include "solve/iterative/krylov.h"

static bool keeps_sign(real value, real earlier) {
  return earlier == 0 ? value != 0 : earlier > 0 ? value > 0 : value < 0;
}

// Gives the norm of the residual. If that is taken after preconditioning, z = M^-1 r as well.
static bool measure(Krylov *krylov, const real *r, real *z, real *norm, Error *error) {
  if (krylov->left && !krylov_act(krylov, krylov->preconditioner, r, z, error))
    return false;
  *norm = array_norm(krylov->size, krylov->left ? z : r);
  return true;
}

bool cg_cycle(Krylov *krylov, real *x, Error *error) {
  int n = krylov->size;
  real *r = krylov_vector(krylov, 0, error), *z = krylov_vector(krylov, 1, error);
  real *p = krylov_vector(krylov, 2, error), norm = 0, rz = 0, curvature = 0;
  if (!r || !z || !p || !measure(krylov, r, z, &norm, error) ||
      !krylov_begin_cycle(krylov, norm, error))
    return false;
  while (krylov->outcome == KRYLOV_RUNNING) {
    if (!krylov->left && !krylov_act(krylov, krylov->preconditioner, r, z, error))
      return false;
    real earlier_rz = rz, earlier_curvature = curvature, *ap = z;
    rz = array_dot(n, r, z);
    array_combine(n, 1, z, earlier_rz == 0 ? 0 : rz / earlier_rz, p);
    if (!krylov_act(krylov, krylov->system, p, ap, error))
      return false;
    curvature = array_dot(n, p, ap);
    if (!real_is_finite(curvature))
      krylov->outcome = KRYLOV_OVERFLOW;
    else if (!keeps_sign(rz, earlier_rz))
      krylov->outcome = KRYLOV_INDEFINITE_PRECONDITIONER;
    else if (!keeps_sign(curvature, earlier_curvature))
      krylov->outcome = KRYLOV_INDEFINITE;
    if (krylov->outcome != KRYLOV_RUNNING)
      break;
    array_combine(n, rz / curvature, p, 1, x);
    array_combine(n, -rz / curvature, ap, 1, r);
    if (!measure(krylov, r, z, &norm, error) || !krylov_end_step(krylov, norm, error))
      return false;
  }
  return true;
}
