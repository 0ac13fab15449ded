#include "step/stepper.h"

static void destroy(void *object) {
  Stepper *stepper = object;
  if (stepper->kind)
    stepper->kind->destroy(stepper);
}

const ObjectType stepper_type = {"Stepper", destroy};

void *stepper_new(const StepperKind *kind, size_t size, real start, real dt, Error *error) {
  if (!(dt > 0))
    return FAIL_NULL(error, "the step dt must be positive, not %g", (double)dt);
  Stepper *stepper = object_new(&stepper_type, size, error);
  if (stepper) {
    stepper->kind = kind;
    stepper->origin = start;
    stepper->dt = dt;
  }
  return stepper;
}

// `count` whole steps, and then one of length `rest` if that is positive.
static bool run(Stepper *stepper, int64_t count, real rest, Error *error) {
  if (stepper->busy)
    return FAIL(error, "a stepper cannot be stepped from inside one of its own steps");
  stepper->busy = true;
  bool ok = count == 0 || stepper->kind->step(stepper, count, error);
  if (ok && rest > 0 && stepper->kind->short_step)
    ok = stepper->kind->short_step(stepper, rest, error);
  stepper->busy = false;
  return ok;
}

bool stepper_step(Stepper *stepper, int64_t count, Error *error) {
  return run(stepper, count, 0, error);
}

bool stepper_advance(Stepper *stepper, real end, Error *error) {
  real now = stepper_time_after(stepper, 0), dt = stepper->dt;
  real distance = (end - now) / dt, whole = real_round(distance);
  if (distance > REAL(1e15))
    return FAIL(error, "t = %g is %.3g steps of dt = %g away: too many to take", (double)end,
                (double)distance, (double)dt);
  // A script computes its times in double, whatever the precision of the kernels.
  real rounding = real_max(real_abs(end), real_abs(now)) / dt * (real)DBL_EPSILON;
  real slack = real_min(REAL(1e-9) + 1024 * rounding, REAL(0.01));
  if (distance < -slack)
    return FAIL(error, "cannot go back to t = %.15g from t = %.15g: advance takes an absolute time",
                (double)end, (double)now);
  real rest = 0;
  if (stepper->kind->short_step) {
    if (real_abs(distance - whole) * dt > 8 * REAL_EPSILON * (real_abs(end) + real_abs(now))) {
      whole = real_max(real_floor(distance - slack), 0); // the last step is never a sliver
      rest = end - stepper_time_after(stepper, (int64_t)whole);
    }
  } else if (real_abs(distance - whole) > slack) {
    int64_t before = (int64_t)distance;
    return FAIL(error,
                "t = %.15g is not a whole number of steps of dt = %.15g away; the nearest times "
                "are %.15g and %.15g",
                (double)end, (double)dt, (double)stepper_time_after(stepper, before),
                (double)stepper_time_after(stepper, before + 1));
  }
  if (!run(stepper, (int64_t)whole, rest, error))
    return false;
  stepper->origin = end;
  stepper->steps = 0;
  return true;
}

bool stepper_blow_up(const Stepper *stepper, real length, Error *error) {
  real now = stepper_time_after(stepper, 0);
  return FAIL(
      error,
      "blow-up: the solution is not finite at t = %.10g; the last finite state, at t = "
      "%.10g, is kept. The step may be too long for stability (the CFL bound), or a formula "
      "may have left its domain",
      (double)(now + length), (double)now);
}
