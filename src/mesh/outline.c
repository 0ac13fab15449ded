#include "mesh/outline.h"

Outline outline_of(const Mesh *mesh, int cell, const Embedding *embedding) {
  Shape shape = shape_of_face(embedding->shape);
  Outline outline = {.count = shape_corners(shape)};
  for (int j = 0; j < outline.count; j++) {
    real s[3], xi[3];
    shape_corner(shape, j, s);
    embedding_map(embedding, s, xi);
    mesh_map(mesh, cell, xi, outline.x[j], NULL);
    for (int i = 0; i < 3; i++)
      outline.centre[i] += outline.x[j][i] / (real)outline.count;
  }
  Box box = mesh_cell_box(mesh, cell);
  for (int i = 0; i < 3; i++)
    outline.tolerance[i] = MISMATCH * (box.high[i] - box.low[i]) + box_rounding(&box, i);
  return outline;
}

Outline facet_outline(const Mesh *mesh, int facet) {
  return outline_of(mesh, mesh->facets[facet].cell[0], mesh_side_embedding(mesh, 2 * facet));
}

bool outline_agrees(const Outline *outline, const real a[3], const real b[3]) {
  for (int i = 0; i < 3; i++)
    if (real_abs(a[i] - b[i]) > outline->tolerance[i])
      return false;
  return true;
}

bool outlines_match(const Outline *a, const Outline *b, int match[4]) {
  int matched = 0;
  for (int j = 0; j < a->count && a->count == b->count; j++)
    for (match[j] = 0; match[j] < b->count; match[j]++)
      if (outline_agrees(a, a->x[j], b->x[match[j]])) {
        matched |= 1 << match[j];
        break;
      }
  return matched == (1 << a->count) - 1 && (a->count < 4 || (match[0] ^ match[3]) == 3);
}

Embedding embedding_turned(const Embedding *embedding, const int match[4]) {
  Embedding turned = *embedding;
  for (int j = 0; j < shape_dim(embedding->shape); j++) {
    real s[3], xi[3];
    shape_corner(shape_of_face(embedding->shape), match[j], s);
    embedding_map(embedding, s, j ? xi : turned.origin);
    for (int k = 0; k < 3 && j; k++)
      turned.tangent[j - 1][k] = xi[k] - turned.origin[k];
  }
  return turned;
}

typedef struct {
  const Mesh *mesh;
  const int *facets;
} FacetList;

static Box facet_box(const void *context, int item) {
  const FacetList *list = context;
  int cell = list->mesh->facets[list->facets[item]].cell[0];
  return box_padded(mesh_cell_box(list->mesh, cell), MISMATCH);
}

BoxTree *facet_tree(const Mesh *mesh, const int *facets, int count, Error *error) {
  return box_tree_new(count, facet_box, &(FacetList){mesh, facets}, error);
}
