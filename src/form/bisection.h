// Adaptive quadrature by halving, again and again, the box with the largest error.
#ifndef SALTUS_FORM_BISECTION_H
#define SALTUS_FORM_BISECTION_H

#include "form/box_estimate.h"

typedef enum {
  LEAF_OPEN,
  LEAF_NOISY,   // its error is that of rounding in the integrand, which halving does not lower
  LEAF_SMALLEST // its halves cannot be told apart, or the integrand overflows in them
} LeafState;

typedef struct {
  Box box;
  Estimate estimate;
  real error; // the estimate's, enlarged where halving gains little
  LeafState state;
} Leaf;

// Start with the estimator's problem and stencil, and the rest zero.
typedef struct {
  Estimator estimator;
  bool keeps_integrals;
  Leaf *leaves;
  real *integrals; // [count][functions], if they are kept
  size_t count, capacity, integrals_capacity;
  real error, magnitude;
  enum {
    BISECTION_FINISHED, // it met the tolerance, or came as close as rounding allows
    BISECTION_CUT_SHORT,
    BISECTION_DIVERGES,
    BISECTION_NOT_FINITE
  } outcome;
} Bisection;

bool bisection_add(Bisection *bisection, const Box *box, Error *error);
// Halves at most `most_cuts` times, and sets the totals and the outcome.
bool bisection_refine(Bisection *bisection, int most_cuts, Error *error);
void bisection_free(Bisection *bisection);

#endif
