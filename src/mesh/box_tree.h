// A tree of bounding boxes. It splits by count, so grading does not deepen it.
#ifndef SALTUS_MESH_BOX_TREE_H
#define SALTUS_MESH_BOX_TREE_H

#include "base/error.h"
#include "base/real.h"

typedef struct {
  real low[3], high[3];
} Box;

// How far rounding may have moved a coordinate in the box.
static inline real box_rounding(const Box *box, int axis) {
  return 2 * REAL_EPSILON * real_max(real_abs(box->low[axis]), real_abs(box->high[axis]));
}

// Grown on each side by that share of its extent, and by rounding.
Box box_padded(Box box, real share);

static inline bool box_holds(const Box *box, const real x[3]) {
  return x[0] >= box->low[0] && x[0] <= box->high[0] && x[1] >= box->low[1] &&
         x[1] <= box->high[1] && x[2] >= box->low[2] && x[2] <= box->high[2];
}

typedef struct BoxTree BoxTree;

BoxTree *box_tree_new(int count, Box (*box_of)(const void *context, int item), const void *context,
                      Error *error);
void box_tree_free(BoxTree *tree);

// Offers every item whose box holds x, and a few near it, until `accept` returns true.
bool box_tree_search(const BoxTree *tree, const real x[3], bool (*accept)(void *context, int item),
                     void *context);

#endif
