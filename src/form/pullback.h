// From physical to reference terms. Afterwards the derivatives of trial and test functions and of
// Fields are along the reference axes, and the geometry appears through terminals of its own.
#ifndef SALTUS_FORM_PULLBACK_H
#define SALTUS_FORM_PULLBACK_H

#include "space/physical.h"

enum {
  TERMINAL_MAP = TERMINAL_PRIVATE, // index: i; a reference derivative of x_i, on any cell
  TERMINAL_INVERSE_JACOBIAN,       // index: 3 k + i; dxi_k/dx_i, on an affine cell
  TERMINAL_REFERENCE_NORMAL,       // index: k; as long as the facet is large in the reference cell
  TERMINAL_CENTRE,                 // index: i; the mean of the cell's corners
  TERMINAL_NUDGE                   // the share of the way to the centre that is a few roundings
};

// A Field's terminal has one of these as its `shift`: all of it, its first coefficient, or the
// rest.
enum { FIELD_WHOLE, FIELD_MEAN, FIELD_REST };

// On a facet of a mesh of boxes, `face` is that of the inside cell, which fixes the normal.
typedef struct {
  const Mesh *mesh;
  Place place;
  int face;
} Setting;

// Overwrites the roots.
void pull_back(Graph *graph, const Setting *setting, Scalar *roots, int count);

// Rewrites a Field's jump as that of its means plus that of the rest, which has an error of the
// size of the rest's rounding, and not the Field's.
Scalar sharpen_jumps(Graph *graph, Scalar root);

// The factor that turns a mean over the reference cell or facet into an integral.
Scalar measure_factor(Graph *graph, const Setting *setting);

// Whether a terminal that pull_back leaves differs between the points of a cell or facet.
bool terminal_varies(Terminal terminal, void *unused);

// The Space of a trial or test function or a Field. It is NULL for the test function that stands
// for a functional's share in a cell: 1 there, and 0 elsewhere.
const Space *terminal_space(Terminal terminal);

// The tabulated basis of a component of such a Space, and where it starts among the cell's
// coefficients.
Basis local_basis(const Mesh *mesh, const Space *space, int component, int cell, int *start);

#endif
