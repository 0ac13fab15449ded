// A mesh's arrays: making, copying, linking and freeing them.
#include "mesh/build.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static void destroy_mesh(void *object) {
  Mesh *mesh = object;
  for (int i = 0; i < mesh->part_count; i++) {
    deallocate(mesh->parts[i].name);
    deallocate(mesh->parts[i].members);
  }
  void *arrays[] = {mesh->points,     mesh->shapes,          mesh->corners,
                    mesh->facets,     mesh->embeddings,      mesh->parts,
                    mesh->cell_sides, mesh->cell_side_start, mesh->parents};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    deallocate(arrays[i]);
  release(mesh->history);
  box_tree_free(mesh->search_tree);
}

const ObjectType mesh_type = {"Mesh", destroy_mesh};

bool mesh_check_size(int dim, double cell_count, Error *error) {
  char what[64];
  (void)snprintf(what, sizeof what, "a mesh of %.10g cells", cell_count);
  size_t per_cell = (size_t)dim * (sizeof(real) + sizeof(Facet) + 2 * sizeof(int)) +
                    ((1U << dim) + 8) * sizeof(int);
  if (!memory_check(cell_count * (double)per_cell, what, error))
    return false;
  return cell_count <= MESH_MOST_CELLS ||
         FAIL(error, "%s is too large: the limit is %d cells", what, MESH_MOST_CELLS);
}

Mesh *mesh_finished(Mesh *mesh, bool done) {
  if (done)
    return mesh;
  release(mesh);
  return NULL;
}

Mesh *mesh_allocate(int dim, int point_count, int cell_count, int corner_stride, Error *error) {
  Mesh *mesh =
      mesh_check_size(dim, cell_count, error) ? object_new(&mesh_type, sizeof *mesh, error) : NULL;
  if (!mesh)
    return NULL;
  mesh->dim = dim;
  mesh->geometry = GEOMETRY_MULTILINEAR;
  mesh->point_count = point_count;
  mesh->cell_count = cell_count;
  mesh->corner_stride = corner_stride;
  mesh->points = ALLOCATE(real, (size_t)point_count * (size_t)dim, error);
  mesh->shapes = ALLOCATE(uint8_t, cell_count, error);
  mesh->corners = ALLOCATE(int, (size_t)cell_count *(size_t)corner_stride, error);
  return mesh_finished(mesh, mesh->points && mesh->shapes && mesh->corners);
}

bool mesh_allocate_facets(Mesh *mesh, size_t count, Error *error) {
  if (count > INT_MAX / 2)
    return FAIL(error, "a mesh of %zu facets is too large: the limit is %d", count, INT_MAX / 2);
  mesh->facet_count = (int)count;
  mesh->facets = ALLOCATE(Facet, count, error);
  return mesh->facets;
}

static bool same_embedding(const Embedding *a, const Embedding *b) {
  bool same = a->shape == b->shape && a->face == b->face;
  for (int k = 0; k < 3 && same; k++)
    same = a->origin[k] == b->origin[k] && a->tangent[0][k] == b->tangent[0][k] &&
           a->tangent[1][k] == b->tangent[1][k];
  return same;
}

int mesh_add_embedding(Mesh *mesh, const Embedding *embedding, Error *error) {
  enum { MOST_EMBEDDINGS = 8192 };
  for (int i = 0; i < mesh->embedding_count; i++)
    if (same_embedding(&mesh->embeddings[i], embedding))
      return i;
  if (mesh->embedding_count == MOST_EMBEDDINGS) {
    error_set(error, "neighbouring cells differ by too many levels: refine with balance = true");
    return -1;
  }
  if (!reserve(&mesh->embeddings, &mesh->embedding_capacity, (size_t)mesh->embedding_count + 1,
               sizeof *embedding, error))
    return -1;
  mesh->embeddings[mesh->embedding_count] = *embedding;
  return mesh->embedding_count++;
}

// Moves the items whose entry in `numbers` is nonzero to the front, and leaves their new numbers.
static int compact(void *items, size_t size, int *numbers, int count) {
  int kept = 0;
  for (int i = 0; i < count; i++)
    if (numbers[i]) {
      if (kept < i)
        memcpy((char *)items + (size_t)kept * size, (char *)items + (size_t)i * size, size);
      numbers[i] = kept++;
    }
  return kept;
}

bool mesh_link_sides(Mesh *mesh, Error *error) {
  int *start = mesh->cell_side_start = ALLOCATE(int, mesh->cell_count + 1, error);
  int *numbers = start ? ALLOCATE(int, mesh->embedding_count, error) : NULL;
  if (!numbers)
    return false;
  for (int f = 0; f < mesh->facet_count; f++)
    for (int side = 0; side < 2 && mesh->facets[f].cell[side] != NO_CELL; side++) {
      start[mesh->facets[f].cell[side]]++;
      numbers[mesh->facets[f].embedding[side]] = 1;
    }
  for (int cell = 0; cell < mesh->cell_count; cell++)
    start[cell + 1] += start[cell];
  mesh->embedding_count =
      compact(mesh->embeddings, sizeof(Embedding), numbers, mesh->embedding_count);
  mesh->cell_sides = ALLOCATE(int, start[mesh->cell_count], error);
  for (int f = mesh->facet_count - 1; f >= 0 && mesh->cell_sides; f--) {
    Facet *facet = &mesh->facets[f];
    if (facet->cell[1] == NO_CELL)
      facet->embedding[1] = facet->embedding[0];
    for (int side = 1; side >= 0; side--) {
      facet->embedding[side] = (uint16_t)numbers[facet->embedding[side]];
      if (facet->cell[side] != NO_CELL)
        mesh->cell_sides[--start[facet->cell[side]]] = 2 * f + side;
    }
  }
  deallocate(numbers);
  return mesh->cell_sides;
}

bool mesh_drop_unused_points(Mesh *mesh, Error *error) {
  int *numbers = ALLOCATE(int, mesh->point_count, error);
  if (!numbers)
    return false;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int c = 0; c < shape_corners(mesh_shape(mesh, cell)); c++)
      numbers[mesh_cell_corners(mesh, cell)[c]] = 1;
  int kept = compact(mesh->points, (size_t)mesh->dim * sizeof(real), numbers, mesh->point_count);
  for (int cell = 0; cell < mesh->cell_count && kept < mesh->point_count; cell++) {
    int *corners = mesh_cell_corners(mesh, cell);
    for (int c = 0; c < shape_corners(mesh_shape(mesh, cell)); c++)
      corners[c] = numbers[corners[c]];
  }
  mesh->point_count = kept;
  deallocate(numbers);
  return true;
}

Mesh *mesh_copy(const Mesh *mesh, Error *error) {
  size_t cells = (size_t)mesh->cell_count, embeddings = (size_t)mesh->embedding_count;
  Mesh *copy =
      mesh_allocate(mesh->dim, mesh->point_count, mesh->cell_count, mesh->corner_stride, error);
  if (!copy || !mesh_allocate_facets(copy, (size_t)mesh->facet_count, error) ||
      !reserve(&copy->embeddings, &copy->embedding_capacity, embeddings, sizeof(Embedding), error))
    return mesh_finished(copy, false);
  copy->geometry = mesh->geometry;
  copy->periodic = mesh->periodic;
  copy->embedding_count = mesh->embedding_count;
  memcpy(copy->grid, mesh->grid, sizeof mesh->grid);
  memcpy(copy->points, mesh->points, (size_t)mesh->point_count * (size_t)mesh->dim * sizeof(real));
  memcpy(copy->shapes, mesh->shapes, cells);
  memcpy(copy->corners, mesh->corners, cells * (size_t)mesh->corner_stride * sizeof(int));
  memcpy(copy->facets, mesh->facets, (size_t)mesh->facet_count * sizeof(Facet));
  memcpy(copy->embeddings, mesh->embeddings, embeddings * sizeof(Embedding));
  return copy;
}

int mesh_face_facet(const Mesh *mesh, int cell, int face) {
  for (int i = mesh->cell_side_start[cell]; i < mesh->cell_side_start[cell + 1]; i++)
    if (mesh_side_embedding(mesh, mesh->cell_sides[i])->face == face)
      return mesh->cell_sides[i] / 2;
  return NO_FACET;
}

int mesh_hanging_levels(const Mesh *mesh) {
  int most = 0;
  for (int i = 0; i < mesh->embedding_count; i++)
    most = int_max(most, embedding_level(&mesh->embeddings[i]));
  return most;
}

Label point_label(int dim, const real *x) {
  Label label;
  int length = 0;
  for (int i = 0; i < dim; i++)
    length += snprintf(label.text + length, sizeof label.text - (size_t)length, "%s%.9g%s",
                       i ? ", " : "(", (double)x[i], i + 1 < dim ? "" : ")");
  return label;
}

Label cell_label(const Mesh *mesh, int cell, const int64_t *tags) {
  char tag[48] = "";
  if (tags)
    (void)snprintf(tag, sizeof tag, " (element %lld of the file)", (long long)tags[cell]);
  real centre[3];
  mesh_cell_centre(mesh, cell, centre);
  Label label;
  (void)snprintf(label.text, sizeof label.text, "cell %d%s at %.80s", cell + 1, tag,
                 point_label(mesh->dim, centre).text);
  return label;
}
