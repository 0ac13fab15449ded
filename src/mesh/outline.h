// Facets compared by where their corners are, for joining cells that share no points.
#ifndef SALTUS_MESH_OUTLINE_H
#define SALTUS_MESH_OUTLINE_H

#include "mesh/build.h"

// Points match if they differ by less than this share of the cell's extent.
#define MISMATCH REAL(1e-6)

typedef struct {
  int count;
  real x[4][3], centre[3], tolerance[3];
} Outline;

Outline outline_of(const Mesh *mesh, int cell, const Embedding *embedding);
Outline facet_outline(const Mesh *mesh, int facet);

// Whether two points agree, as closely as the outline's cell can tell.
bool outline_agrees(const Outline *outline, const real a[3], const real b[3]);
// Whether the corners agree in some order: corner j of a with corner match[j] of b.
bool outlines_match(const Outline *a, const Outline *b, int match[4]);
// The same facet, with its corner match[j] as corner j.
Embedding embedding_turned(const Embedding *embedding, const int match[4]);

// A tree of the listed facets, whose boxes are those of their inside cells.
BoxTree *facet_tree(const Mesh *mesh, const int *facets, int count, Error *error);

#endif
