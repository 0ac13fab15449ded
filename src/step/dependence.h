// What a form reads, so that a stepper can tell when work that it has saved goes out of date.
#ifndef SALTUS_STEP_DEPENDENCE_H
#define SALTUS_STEP_DEPENDENCE_H

#include "form/form.h"

typedef struct {
  const real *values; // of a Parameter or a Field, which the form keeps alive
  real *seen;
  int count;
} Watched;

typedef struct {
  bool on_state, on_time;
  bool on_place;    // through a coordinate, a region, or a Field other than the state
  bool on_callback; // which may return anything next time
  bool jumps;       // the state decides a comparison or a sign, which a derivative does not show
  int watched_count;
  size_t capacity;
  Watched *watched; // the Parameters, and the Fields other than the state
} Dependence;

// `dependence` starts zeroed, and must be freed even after a failure.
bool dependence_find(const Form *form, const Field *state, Dependence *dependence, Error *error);
void dependence_free(Dependence *dependence);
// Whether any watched value differs from what it was at the last call; at first, from zero.
bool dependence_changed(Dependence *dependence);

#endif
