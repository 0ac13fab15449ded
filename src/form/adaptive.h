// Adaptive quadrature on the unit box, of which every cell and facet is an image. It finds boxes on
// each of which a Gauss rule is accurate; the assembler then integrates over those.
#ifndef SALTUS_FORM_ADAPTIVE_H
#define SALTUS_FORM_ADAPTIVE_H

#include "base/error.h"
#include "base/real.h"

#include <stddef.h>

typedef struct {
  real lower[3], upper[3];
  // Nonzero for a box in 2D that is a piece of a line: along axis 1 its rule is the single point
  // lower[1] with this weight. Lines resolve a kink or jump that runs obliquely, as boxes cannot.
  real line_weight;
} Box;

typedef struct {
  int dim;       // 1, 2 or 3
  int functions; // integrated together; their errors add, and so do their magnitudes
  int points;    // per axis, of the Gauss rule that must be accurate on each box; 8 or more pay
  // The error may be tolerance * max(magnitude, floor), where magnitude is the integral of the
  // functions' absolute values over the unit box, and floor stands for that of the other cells.
  real tolerance, floor;
  // (*values)[function][point] on the product grid of points[axis][counts[axis]], with axis 0
  // fastest. They stand until the next call, and may be NaN or infinite. A call costs about as much
  // as a few hundred points do.
  bool (*evaluate)(void *context, const real *const points[3], const int counts[3],
                   const real **values, Error *error);
  void *context;
} AdaptiveProblem;

typedef struct {
  Box *boxes; // grown by `reserve`; the caller deallocates it
  size_t count, capacity;
  real error, magnitude; // estimates, which tell the caller whether the tolerance was met
} Subdivision;

// Refines the boxes that `subdivision` comes with, which tile the unit box or a shifted copy of it.
// Falling short, through rounding or the limit on work, is no failure; an integral that diverges
// is. Safe from any thread.
bool adaptive_subdivide(const AdaptiveProblem *problem, Subdivision *subdivision, Error *error);

#endif
