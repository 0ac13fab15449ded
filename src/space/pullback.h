// A physical derivative as a combination of reference derivatives, at a point of any cell.
#ifndef SALTUS_SPACE_PULLBACK_H
#define SALTUS_SPACE_PULLBACK_H

#include "base/memory.h"
#include "mesh/mesh.h"

typedef struct {
  const Mesh *mesh;
  uint8_t derivative[3];
  int order;
  int term_count;
  uint8_t (*terms)[3]; // the reference derivatives
  int series_size;
  real *series; // scratch
} Pullback;

// The arena owns what it needs. One thread uses a Pullback at a time.
bool pullback_init(Pullback *pullback, const Mesh *mesh, const uint8_t derivative[3], Arena *arena,
                   Error *error);
// weights[term_count]
void pullback_weights(Pullback *pullback, int cell, const real xi[3], real *weights);

#endif
