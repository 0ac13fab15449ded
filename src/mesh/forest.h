// How a mesh was cut from a coarser one: a tree under each cell of that root mesh. The facets of
// the leaves are found in reference coordinates, from the root's facets downwards, so hanging
// nodes, seams and names need neither geometry nor special cases.
#ifndef SALTUS_MESH_FOREST_H
#define SALTUS_MESH_FOREST_H

#include "mesh/build.h"
#include "mesh/rules.h"

typedef struct {
  int children; // the first of consecutive nodes, or 0 for a leaf
  int cell;     // of a leaf
  uint16_t level;
  uint8_t shape, cut;
} Node;

// Node i < root->cell_count is cell i of the root. A parent comes before its children.
typedef struct Forest {
  Object object;
  const Mesh *root;
  int node_count;
  size_t capacity;
  Node *nodes;
  int *facet_origins; // for each facet of the leaves, the root's facet that it lies on, or NO_FACET
} Forest;

static inline int node_child_count(const Node *node) {
  return node->children ? rule_of((Cut)node->cut)->child_count : 0;
}

// Trees that are copied from `trees`, or else are bare.
Forest *forest_new(const Mesh *root, const Forest *trees, Error *error);
// The new leaves keep their parent's cell number.
bool forest_split(Forest *forest, int node, Cut cut, Error *error);

// The cell of the root that each leaf lies in.
int *forest_root_cells(const Forest *forest, int leaf_count, Arena *arena, Error *error);

// The mesh of the leaves. Its history is a tidied forest, and its parents are the cell numbers
// that the leaves have here.
Mesh *forest_mesh(const Forest *forest, Error *error);

// Makes a new mesh, which may be NULL, the start of any later refinement.
Mesh *forget_history(Mesh *mesh);

// The two parts of forest_mesh, for a forest whose leaves are numbered.
Mesh *forest_cells(const Forest *forest, int leaf_count, Error *error);
bool forest_facets(Forest *forest, Mesh *mesh, Error *error);

#endif
