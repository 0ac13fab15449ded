// A Field's values at arbitrary points of its domain.
#ifndef SALTUS_SPACE_PROBE_H
#define SALTUS_SPACE_PROBE_H

#include "space/space.h"

// A physical derivative of one component at `points`, which is [count][3]. Each value comes from
// the cell that holds the matching entry of `anchors`, a point next to it; NULL means the points
// themselves. A point outside the mesh is an error that names it. Safe from any thread after
// mesh_prepare_locate.
bool field_probe(const Field *field, int component, const uint8_t derivative[3], int count,
                 const real *points, const real *anchors, real *values, Error *error);

#endif
