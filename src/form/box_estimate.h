// How accurate a Gauss rule is on one box, and along which axis it fails.
#ifndef SALTUS_FORM_BOX_ESTIMATE_H
#define SALTUS_FORM_BOX_ESTIMATE_H

#include "base/memory.h"
#include "form/adaptive.h"

// The points along an axis, in (0, 1) and at its ends. The Gauss points come first.
typedef struct {
  int gauss_count, count;
  real *points;
  real *weights;    // of the Gauss rule, and zero at the other points
  real *shares;     // how much of the axis each point stands for
  real *null_rules; // [count][NULL_RULES]
} Stencil;

bool stencil_init(Stencil *stencil, int gauss_count, Arena *arena, Error *error);

// Estimates for one problem. Start with the rest zero, and deallocate `scratch` at the end.
typedef struct {
  const AdaptiveProblem *problem;
  const Stencil *stencil;
  real *scratch;
  size_t capacity;
} Estimator;

typedef struct {
  real error, magnitude;
  real spoilt; // the share of the Gauss rule's weight at which a value is not finite
  int axis;    // the best one to cut
} Estimate;

// Also gives the Gauss rule's integrals[functions], unless that is NULL. Values that are not finite
// count as zero.
bool estimate_box(Estimator *estimator, const Box *box, Estimate *estimate, real *integrals,
                  Error *error);

#endif
