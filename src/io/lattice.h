// A reference shape cut into equal pieces of the same shape, for drawing.
#ifndef SALTUS_IO_LATTICE_H
#define SALTUS_IO_LATTICE_H

#include "base/memory.h"
#include "mesh/shape.h"

typedef struct {
  int point_count, piece_count;
  real *points; // [point_count][3]
  int *corners; // [piece_count][shape_corners], in the order of mesh/shape.h and turning the same
                // way
} Lattice;

double lattice_point_count(Shape shape, int parts);
// Cuts each edge into `parts`.
bool lattice_init(Lattice *lattice, Shape shape, int parts, Arena *arena, Error *error);

#endif
