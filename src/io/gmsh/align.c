// Gmsh finds the nodes of a curve by numerical integration, so the lines of a structured grid
// wobble by 1e-12. Left so, its rectangles would count as distorted cells.
#include "io/gmsh/contents.h"

static int root_of(int *parent, int i) {
  while (parent[i] != i)
    i = parent[i] = parent[parent[i]];
  return i;
}

typedef struct {
  const CellList *list;
  real wobble; // the most that is put down to Gmsh
  int *parent; // [dim][point_count] the sets of points that share a coordinate
} Alignment;

// Joins the ends of an edge in all coordinates but one. False if it runs along no axis.
static bool join_edge(const Alignment *work, ptrdiff_t from, ptrdiff_t to) {
  const CellList *list = work->list;
  real change[3] = {0};
  int along = 0;
  for (int i = 0; i < list->dim; i++) {
    change[i] = real_abs(list->points[to * list->dim + i] - list->points[from * list->dim + i]);
    along = change[i] > change[along] ? i : along;
  }
  for (int i = 0; i < list->dim; i++) {
    if (i == along)
      continue;
    if (!(change[i] <= real_min(work->wobble, REAL(1e-6) * change[along])))
      return false;
    // The lowest number leads, as Gmsh lists the geometry's own points first.
    int *parent = work->parent + (ptrdiff_t)i * list->point_count;
    int a = root_of(parent, (int)from), b = root_of(parent, (int)to);
    parent[int_max(a, b)] = int_min(a, b);
  }
  return true;
}

static bool join_edges(const Alignment *work) {
  const CellList *list = work->list;
  const int *corners = list->corners, count = 1 << list->dim;
  for (int cell = 0; cell < list->cell_count; cell++, corners += count) {
    Shape shape = (Shape)list->shapes[cell];
    if (shape_is_simplex(shape))
      return false;
    for (int c = 0; c < count; c++)
      for (int bit = 1; bit < count; bit *= 2)
        if (c & bit && !join_edge(work, corners[shape_gmsh_corner(shape, c - bit)],
                                  corners[shape_gmsh_corner(shape, c)]))
          return false;
  }
  return true;
}

bool msh_align_boxes(const CellList *list, real *points, Error *error) {
  if (list->dim == 1 || shape_is_simplex((Shape)list->shapes[0]))
    return true;
  ptrdiff_t dim = list->dim, count = list->point_count;
  Alignment work = {list, 0, allocate((size_t)(dim * count), sizeof(int), error)};
  if (!work.parent)
    return false;
  for (ptrdiff_t i = 0; i < dim; i++)
    for (int p = 0; p < count; p++) {
      work.parent[i * count + p] = p;
      work.wobble = real_max(work.wobble, REAL(2e-11) * real_abs(points[p * dim + i] - points[i]));
    }
  bool all_boxes = join_edges(&work);
  for (ptrdiff_t i = 0; all_boxes && i < dim; i++)
    for (int p = 0; p < count; p++)
      points[p * dim + i] = points[root_of(work.parent + i * count, p) * dim + i];
  deallocate(work.parent);
  return true;
}
