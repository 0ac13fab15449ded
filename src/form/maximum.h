// The maximum of a scalar expression on each closed cell: the best value on a lattice that includes
// the cell's corners and sides, which a local search then improves.
#ifndef SALTUS_FORM_MAXIMUM_H
#define SALTUS_FORM_MAXIMUM_H

#include "form/form.h"

// The search is made in the `searched` cells with the largest values. The measure's order, if it
// has one, sets the lattice; the pieces that its cuts and singular coordinates make get a lattice
// each; cells outside its names get minus infinity.
bool maximum_per_cell(const Expr *expr, const Mesh *mesh, const Measure *measure, int searched,
                      real *values, Error *error);

#endif
