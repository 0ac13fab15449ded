// Periodic links become seams: a boundary facet whose nodes all have masters in one link is joined
// to the facet of those masters.
#include "io/gmsh/contents.h"

#include <stdlib.h>

typedef struct {
  int sorted[4], points[4]; // both padded with -1
  int facet;
  bool joined;
} Border;

typedef struct {
  const Mesh *mesh;
  Border *borders; // the boundary facets, by their sorted points
  int border_count;
  int *first_border; // [point] 1 + the first whose lowest point it is
  int *masters;      // [point] 1 + its master in the link at hand
  Seam *seams;
  int seam_count;
} Joiner;

static int compare_points(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static int compare_borders(const void *first, const void *second) {
  const Border *a = first, *b = second;
  int j = 0;
  while (j < 3 && a->sorted[j] == b->sorted[j])
    j++;
  return a->sorted[j] - b->sorted[j];
}

static int corner_count(const Border *border) {
  int count = 1;
  while (count < 4 && border->points[count] >= 0)
    count++;
  return count;
}

static void sort_points(Border *border) {
  for (int j = 0; j < 4; j++)
    border->sorted[j] = border->points[j];
  qsort(border->sorted, (size_t)corner_count(border), sizeof(int), compare_points);
}

static void list_borders(Joiner *joiner) {
  const Mesh *mesh = joiner->mesh;
  for (int f = 0; f < mesh->facet_count; f++) {
    if (mesh->facets[f].cell[1] != NO_CELL)
      continue;
    Border *border = &joiner->borders[joiner->border_count++];
    *border = (Border){.points = {-1, -1, -1, -1}, .facet = f};
    mesh_face_points(mesh, mesh->facets[f].cell[0], mesh_side_embedding(mesh, 2 * f)->face,
                     border->points);
    sort_points(border);
  }
  qsort(joiner->borders, (size_t)joiner->border_count, sizeof(Border), compare_borders);
  for (int i = joiner->border_count; i > 0; i--)
    joiner->first_border[joiner->borders[i - 1].sorted[0]] = i;
}

// Whether facet a lies beyond facet b, along the axis on which they are furthest apart.
static bool lies_beyond(const Mesh *mesh, int a, int b) {
  real x[3], y[3], shift = 0;
  mesh_facet_centre(mesh, a, x);
  mesh_facet_centre(mesh, b, y);
  for (int i = 0; i < 3; i++)
    if (real_abs(x[i] - y[i]) > real_abs(shift))
      shift = x[i] - y[i];
  return shift > 0;
}

static bool join_border(Joiner *joiner, Border *border, Error *error) {
  Border image = *border;
  int count = corner_count(border);
  for (int j = 0; j < count; j++)
    if ((image.points[j] = joiner->masters[border->points[j]] - 1) < 0)
      return true;
  sort_points(&image);
  Border *master =
      bsearch(&image, joiner->borders, (size_t)joiner->border_count, sizeof image, compare_borders);
  if (!master || master == border || master->joined || border->joined)
    return true;
  bool inside = lies_beyond(joiner->mesh, border->facet, master->facet);
  Seam seam = {inside ? border->facet : master->facet, inside ? master->facet : border->facet, {0}};
  for (int a = 0; a < count; a++)
    for (int b = 0; b < count; b++)
      if (image.points[a] == master->points[b])
        seam.match[inside ? a : b] = inside ? b : a;
  real area = mesh_facet_area(joiner->mesh, seam.inside);
  if (real_abs(area - mesh_facet_area(joiner->mesh, seam.outside)) > area / 1000 ||
      (count == 4 && (seam.match[0] ^ seam.match[3]) != 3))
    return FAIL(error, "$Periodic pairs a side of %s with a side of another shape or size",
                cell_label(joiner->mesh, joiner->mesh->facets[seam.inside].cell[0], NULL).text);
  border->joined = master->joined = true;
  joiner->seams[joiner->seam_count++] = seam;
  return true;
}

static bool join_link(Joiner *joiner, const MshPair *pairs, int count, Error *error) {
  for (int i = 0; i < count; i++)
    joiner->masters[pairs[i].node] = pairs[i].master + 1;
  for (int i = 0; i < count; i++) {
    int b = joiner->first_border[pairs[i].node] - 1;
    for (; b >= 0 && b < joiner->border_count && joiner->borders[b].sorted[0] == pairs[i].node; b++)
      if (!join_border(joiner, &joiner->borders[b], error))
        return false;
  }
  for (int i = 0; i < count; i++)
    joiner->masters[pairs[i].node] = 0;
  return true;
}

Mesh *msh_join_links(const MshContents *file, const Mesh *mesh, Error *error) {
  Arena arena = {0};
  int boundary = 2 * mesh->facet_count - mesh->cell_side_start[mesh->cell_count];
  Joiner joiner = {.mesh = mesh};
  joiner.borders = ARENA_ALLOCATE(&arena, Border, boundary, error);
  joiner.seams = ARENA_ALLOCATE(&arena, Seam, boundary / 2, error);
  joiner.first_border = ARENA_ALLOCATE(&arena, int, mesh->point_count, error);
  joiner.masters = ARENA_ALLOCATE(&arena, int, mesh->point_count, error);
  bool done = joiner.borders && joiner.seams && joiner.first_border && joiner.masters;
  if (done)
    list_borders(&joiner);
  for (int i = 0; i < file->links.count && done; i++) {
    const MshLink *link = &file->links.items[i];
    if (link->dim == mesh->dim - 1 && link->count)
      done = join_link(&joiner, file->pairs.items + link->first, link->count, error);
  }
  if (done && !joiner.seam_count)
    done = FAIL(error, "no $Periodic section pairs any sides; to join opposite sides by their "
                       "position, use mesh:periodic(\"x\")");
  Mesh *joined = done ? mesh_join(mesh, joiner.seams, joiner.seam_count, error) : NULL;
  arena_free(&arena);
  return joined;
}
