// What derivatives, traces and substitutions do to the terminals of a graph. While an expression
// is lowered, a terminal that no trace has reached has SIDE_NONE.
#ifndef SALTUS_EXPR_TERMINALS_H
#define SALTUS_EXPR_TERMINALS_H

#include "expr/node.h"

// Each overwrites its roots.
void take_partial(Graph *graph, Scalar *roots, int count, int axis);
// Gives a side to the terminals that have none, so that the innermost trace wins.
void take_trace(Graph *graph, Scalar *roots, int count, Side side, Place place);
// Settles the terminals that are left without a side, and refuses those with no meaning there.
void take_bare(Graph *graph, Scalar *roots, int count, const Lowering *lowering);

void take_mirror_image(Graph *graph, Scalar *roots, int count);

// As expr_flux.
Scalar take_flux(Graph *graph, Scalar integrand);

// The substitutions of a node, and the lowered entries of each one's value (NULL for zero).
typedef struct {
  const Substitution *substitutions;
  const Scalar **values;
  int count;
  Place place;
} Replacements;

void take_substitution(Graph *graph, Scalar *roots, int count, Replacements *replacements);
void take_gateaux(Graph *graph, Scalar *roots, int count, Replacements *directions);

// Whether a terminal with two values on a facet, and no side, is under the roots.
bool has_two_values(Graph *graph, const Scalar *roots, int count);
Dependence dependence_on(Graph *graph, const Scalar *roots, int count,
                         const Substitution *variable);

#endif
