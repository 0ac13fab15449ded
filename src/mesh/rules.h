// The ways to cut a reference shape into children.
#ifndef SALTUS_MESH_RULES_H
#define SALTUS_MESH_RULES_H

#include "mesh/shape.h"

#include <stdint.h>

typedef enum {
  CUT_INTERVAL,
  CUT_QUADRILATERAL,
  CUT_HEXAHEDRON,
  // Plus k: a triangle in two, through its face k. A child's corner 0 is the new vertex, and the
  // face 0 of child j is the parent's face (k + 2 - j) % 3.
  CUT_BISECT,
  // Plus k: a tetrahedron in eight, round the diagonal that starts in the middle of the edge from
  // corner 0 to corner tetrahedron_orders[k][2]. Repeating k = 0 gives three shapes at most (Bey).
  CUT_TETRAHEDRON = CUT_BISECT + 3,
  CUT_RED = CUT_TETRAHEDRON + 3, // a triangle in four, as a tetrahedron's faces are cut
  CUT_RIGHT,                     // a quadrilateral in two, from corner 0 to corner 3
  CUT_LEFT,
  CUT_CROSSED,
  CUT_KUHN, // a hexahedron in six, round the diagonal from corner 0 to corner 7
  CUT_COUNT
} Cut;

extern const int tetrahedron_orders[3][4];

typedef struct {
  Shape shape, child_shape;
  int child_count;
  uint8_t corners[8][8]; // [child][corner] the set of the parent's corners whose mean it is
} Rule;

const Rule *rule_of(Cut cut);

// How the faces of this shape are cut. The first children of that rule hold the corners, in order.
static inline Cut facet_cut(Shape shape) {
  return shape == SHAPE_HEXAHEDRON    ? CUT_QUADRILATERAL
         : shape == SHAPE_TETRAHEDRON ? CUT_RED
                                      : CUT_INTERVAL;
}

// Where a corner of a child lies in the parent's reference shape.
void rule_corner(const Rule *rule, int child, int corner, real xi[3]);
// The part of a facet that is this child of the facet's own reference shape.
Embedding rule_facet_piece(const Rule *rule, int child, const Embedding *facet);
// The child on whose face the whole facet lies, and its embedding there; -1 if there is none.
int rule_descend(const Rule *rule, const Embedding *facet, Embedding *within);
// Whether the children touch along that face of the first, and if so the two embeddings.
bool rule_contact(const Rule *rule, const int children[2], int face, Embedding sides[2]);

#endif
