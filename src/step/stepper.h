// What all steppers share: a clock that counts whole steps, so that rounding does not pile up.
#ifndef SALTUS_STEP_STEPPER_H
#define SALTUS_STEP_STEPPER_H

#include "base/object.h"
#include "base/real.h"

#include <stdint.h>

typedef struct Stepper Stepper;

typedef struct {
  // Takes `count` steps and adds them to `steps`. A failure leaves the last good state and its
  // time.
  bool (*step)(Stepper *stepper, int64_t count, Error *error);
  // One step of another length, which leaves the clock alone. NULL if dt is built into the scheme.
  bool (*short_step)(Stepper *stepper, real length, Error *error);
  void (*destroy)(Stepper *stepper);
} StepperKind;

// Each kind's own structure starts with this.
struct Stepper {
  Object object;
  const StepperKind *kind;
  char description[96];
  real origin, dt; // the time is origin + steps dt
  int64_t steps;
  bool busy; // a callback in a form must not step the stepper that called it
};

extern const ObjectType stepper_type;

// A zeroed stepper of `size` bytes.
void *stepper_new(const StepperKind *kind, size_t size, real start, real dt, Error *error);

static inline real stepper_time_after(const Stepper *stepper, int64_t steps) {
  return stepper->origin + (real)(stepper->steps + steps) * stepper->dt;
}

bool stepper_step(Stepper *stepper, int64_t count, Error *error);
// Runs to the absolute time `end`, and lands on it.
bool stepper_advance(Stepper *stepper, real end, Error *error);

// The error for a step from the present time that gave values which are not finite.
bool stepper_blow_up(const Stepper *stepper, real length, Error *error);

#endif
