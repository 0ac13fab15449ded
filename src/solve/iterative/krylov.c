// The restarts, the stopping rules and the workspace of both Krylov methods.
#include "solve/iterative/krylov.h"

#include "solve/arrays.h"

real *krylov_vector(Krylov *krylov, int k, Error *error) {
  if (!reserve(&krylov->vectors, &krylov->vector_capacity, (size_t)k + 1, sizeof(real *), error))
    return NULL;
  if (!krylov->vectors[k])
    krylov->vectors[k] =
        allocate_uninitialised((size_t)krylov->size + (size_t)k + 8, sizeof(real), error);
  return krylov->vectors[k];
}

void krylov_free(Krylov *krylov) {
  for (size_t k = 0; k < krylov->vector_capacity; k++)
    deallocate(krylov->vectors[k]);
  deallocate(krylov->vectors);
  deallocate(krylov->history);
  krylov->vectors = NULL, krylov->history = NULL;
  krylov->vector_capacity = krylov->history_capacity = 0;
}

bool krylov_act(const Krylov *krylov, Action action, const real *in, real *out, Error *error) {
  if (action.apply)
    return action.apply(action.object, krylov->size, in, out, error);
  array_copy(krylov->size, in, out);
  return true;
}

static bool record(Krylov *krylov, real residual, Error *error) {
  if (!reserve(&krylov->history, &krylov->history_capacity, (size_t)krylov->iterations + 1,
               sizeof(real), error))
    return false;
  krylov->history[krylov->iterations] = residual == 0 ? 0 : residual / krylov->initial;
  krylov->outcome = !real_is_finite(residual)                      ? KRYLOV_OVERFLOW
                    : residual <= krylov->target                   ? KRYLOV_CONVERGED
                    : krylov->iterations >= krylov->max_iterations ? KRYLOV_EXHAUSTED
                                                                   : KRYLOV_RUNNING;
  return true;
}

bool krylov_begin_cycle(Krylov *krylov, real residual, Error *error) {
  bool first = krylov->iterations == 0, claimed = krylov->outcome == KRYLOV_CONVERGED;
  if (first) {
    krylov->initial = residual;
    krylov->target = real_max(krylov->tolerance * residual, krylov->enough * krylov->scale);
  }
  if (!record(krylov, residual, error))
    return false;
  if (first && residual == 0) // b is not zero, so the preconditioner is singular
    krylov->outcome = KRYLOV_STALLED;
  // When the recurrence has reached the target and the true residual has not, rounding parts them.
  if (!first && krylov->outcome == KRYLOV_RUNNING &&
      residual > (claimed ? 0.5 : 0.9999) * krylov->cycle_start)
    krylov->outcome = claimed ? KRYLOV_AT_ROUNDING : KRYLOV_STALLED;
  krylov->cycle_start = residual;
  return true;
}

// The steps in all that it will take at the rate of the latter half of those so far.
static double foresee_steps(const Krylov *krylov) {
  int done = krylov->iterations, since = done / 2;
  double now = (double)krylov->history[done], goal = (double)(krylov->target / krylov->initial);
  double rate = log(now / (double)krylov->history[since]) / (done - since);
  return rate < 0 ? done + log(goal / now) / rate : HUGE_VAL;
}

bool krylov_end_step(Krylov *krylov, real residual, Error *error) {
  krylov->iterations++;
  if (!record(krylov, residual, error))
    return false;
  if (krylov->outcome == KRYLOV_RUNNING && krylov->impatient && krylov->iterations >= 10) {
    // An early rate is a poor guide, so the margin starts wide.
    krylov->foreseen = foresee_steps(krylov);
    if (krylov->foreseen > krylov->max_iterations * (1 + 5.0 / krylov->iterations))
      krylov->outcome = KRYLOV_STALLED;
  }
  double gained = log((double)(residual / krylov->initial));
  progress_update(&krylov->progress,
                  fmin(fmax(gained / log((double)(krylov->target / krylov->initial)), 0), 1));
  return keep_going(error);
}

// Rounding x to working precision alone leaves a residual of some size. If that is above the target
// and explains the true residual r, then further steps are in vain.
static bool check_rounding(Krylov *krylov, const real *x, const real *r, Error *error) {
  int n = krylov->size;
  real residual = array_norm(n, r), *noise = krylov->vectors[1], *image = krylov->vectors[2];
  if (krylov->left || !(residual > krylov->target))
    return true;
  array_random(n, 3, noise);
  for (int i = 0; i < n; i++)
    noise[i] *= x[i];
  if (!krylov_act(krylov, krylov->system, noise, image, error))
    return false;
  real floor = REAL_EPSILON / 4 * array_norm(n, image);
  if (floor < krylov->target || residual > 20 * floor)
    return true;
  krylov->history[krylov->iterations] = residual / krylov->initial;
  krylov->outcome = KRYLOV_AT_ROUNDING;
  return true;
}

static bool iterate(Krylov *krylov, const real *b, real *x, real *r, Error *error) {
  array_combine(krylov->size, krylov->scale, b, 0, r);
  for (;;) {
    int before = krylov->iterations;
    if (!(krylov->conjugate ? cg_cycle : gmres_cycle)(krylov, x, error))
      return false;
    bool unverified = krylov->outcome == KRYLOV_CONVERGED && krylov->iterations > before;
    if (krylov->outcome != KRYLOV_RUNNING && (krylov->trusting || !unverified))
      return true;
    if (!krylov_act(krylov, krylov->system, x, r, error))
      return false;
    array_combine(krylov->size, krylov->scale, b, -1, r);
    if (unverified && !check_rounding(krylov, x, r, error))
      return false;
    if (krylov->outcome == KRYLOV_AT_ROUNDING)
      return true;
  }
}

bool krylov_solve(Krylov *krylov, const real *b, real *x, Error *error) {
  real largest = array_largest(krylov->size, b), *r = krylov_vector(krylov, 0, error);
  krylov->foreseen = 0;
  krylov->iterations = 0, krylov->initial = krylov->target = 0, krylov->outcome = KRYLOV_RUNNING;
  array_clear(krylov->size, x);
  if (!r || !(largest > 0))
    return r && record(krylov, largest, error);
  krylov->scale = power_to_normalise(largest); // keeps sums of squares in range
  krylov->progress = progress_begin("solving");
  bool done = iterate(krylov, b, x, r, error);
  progress_end(&krylov->progress);
  array_scale(krylov->size, 1 / krylov->scale, x);
  krylov->initial /= krylov->scale;
  return done;
}
