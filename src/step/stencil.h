// An explicit finite-difference scheme on the nodes of a uniform 1D mesh.
#ifndef SALTUS_STEP_STENCIL_H
#define SALTUS_STEP_STENCIL_H

#include "expr/expr.h"
#include "linalg/vector.h"
#include "step/stepper.h"

enum { STENCIL_MAX_SHIFT = 1 << 20 };

// What a scheme reads past the ends.
typedef enum { BOUNDARY_ZERO, BOUNDARY_COPY, BOUNDARY_PERIODIC } StencilBoundary;

typedef struct {
  const Vector *nodes; // both ends included; the stepper keeps it, and nobody else may change it
  StencilBoundary boundary;
  int components;
  const Expr *const *update; // [components] the new values, in terms of TERMINAL_STENCIL
  real start, dt;
} StencilScheme;

typedef struct Stencil Stencil; // starts with a Stepper

// The spacing of the nodes. It is an error if they are not uniform.
bool stencil_spacing(const Vector *nodes, real *spacing, Error *error);

// The state starts as zero.
Stencil *stencil_new(const StencilScheme *scheme, Error *error);
// NULL for a stepper of another kind.
Stencil *stepper_as_stencil(Stepper *stepper);

int stencil_components(const Stencil *stencil);
// The nodes that carry values: all but the last on a periodic mesh.
int stencil_size(const Stencil *stencil);
const real *stencil_nodes(const Stencil *stencil);
// One component, to read or write until the next step.
real *stencil_values(Stencil *stencil, int component);
// Sets a component to a scalar expression of x and t. A failure changes nothing.
bool stencil_sample(Stencil *stencil, int component, const Expr *expr, Error *error);

#endif
