// Tensor meshes: products of nodes along each axis, with cells numbered x fastest.
#include "mesh/build.h"

#include <stdlib.h>

typedef struct {
  int cells;
  const real *nodes; // [cells + 1]
  bool periodic;
  const int *order; // the cells of an unsorted 1D mesh from left to right, or NULL
} Axis;

typedef struct {
  int dim;
  Axis axes[3];
} Grid;

// Steps to the next position of an array of these extents, x fastest.
static void advance(int index[3], const int extents[3]) {
  for (int k = 0; k < 3 && ++index[k] == extents[k]; k++)
    index[k] = 0;
}

static void fill_cells(Mesh *mesh, const Grid *grid) {
  int dim = grid->dim, nodes[3] = {1, 1, 1}, index[3] = {0}, offsets[8];
  for (int k = 0; k < dim; k++)
    nodes[k] = mesh->grid[k] + 1;
  real *point = mesh->points;
  for (int p = 0; p < mesh->point_count; p++, advance(index, nodes))
    for (int k = 0; k < dim; k++)
      *point++ = grid->axes[k].nodes[index[k]];
  for (int c = 0; c < 1 << dim; c++)
    offsets[c] = (c & 1) + nodes[0] * ((c >> 1 & 1) + nodes[1] * (c >> 2));
  Shape shape = dim == 1 ? SHAPE_INTERVAL : dim == 2 ? SHAPE_QUADRILATERAL : SHAPE_HEXAHEDRON;
  int *corner = mesh->corners;
  for (int cell = 0; cell < mesh->cell_count; cell++, advance(index, mesh->grid)) {
    int lowest = index[0] + nodes[0] * (index[1] + nodes[1] * index[2]);
    mesh->shapes[cell] = (uint8_t)shape;
    for (int c = 0; c < 1 << dim; c++)
      *corner++ = lowest + offsets[c];
  }
}

// Each cell is followed by the facets that it is inside. Embedding f is face f.
static bool fill_facets(Mesh *mesh, const Grid *grid, Error *error) {
  size_t count = 0;
  for (int k = 0; k < mesh->dim; k++) {
    mesh->periodic |= grid->axes[k].periodic;
    count += (size_t)(mesh->cell_count / mesh->grid[k]) *
             (size_t)(mesh->grid[k] + !grid->axes[k].periodic);
  }
  for (int face = 0; face < 2 * mesh->dim; face++) {
    Embedding embedding = embedding_of_face(mesh_shape(mesh, 0), face, NULL);
    if (mesh_add_embedding(mesh, &embedding, error) < 0)
      return false;
  }
  if (!mesh_allocate_facets(mesh, count, error))
    return false;
  Facet *facet = mesh->facets;
  int index[3] = {0};
  for (int cell = 0; cell < mesh->cell_count; cell++, advance(index, mesh->grid))
    for (int k = 0, stride = 1; k < mesh->dim; stride *= mesh->grid[k++]) {
      uint16_t low = (uint16_t)(2 * k), high = (uint16_t)(2 * k + 1);
      bool periodic = grid->axes[k].periodic;
      if (index[k] == 0 && !periodic)
        *facet++ = (Facet){{cell, NO_CELL}, {low, low}};
      int next = index[k] + 1 < mesh->grid[k] ? cell + stride
                 : periodic                   ? cell - index[k] * stride
                                              : NO_CELL;
      *facet++ = (Facet){{cell, next}, {high, low}};
    }
  return mesh_link_sides(mesh, error);
}

static bool check_widths(const Grid *grid, Error *error) {
  real least = 1, most = 1;
  for (int k = 0; k < grid->dim; k++) {
    const real *nodes = grid->axes[k].nodes;
    real narrowest = nodes[1] - nodes[0];
    for (int i = 0; i < grid->axes[k].cells; i++) {
      if (!(nodes[i] < nodes[i + 1]))
        return FAIL(error,
                    "cell %d along %c, at %.17g, would be narrower than this precision can resolve",
                    i + 1, "xyz"[k], (double)nodes[i]);
      narrowest = real_min(narrowest, nodes[i + 1] - nodes[i]);
    }
    least *= narrowest;
    most *= nodes[grid->axes[k].cells] - nodes[0];
  }
  return (least > 0 && real_is_finite(1 / least) && real_is_finite(most)) ||
         FAIL(error, "the cells' volumes are out of the range of this precision: rescale the mesh");
}

static Mesh *grid_mesh(const Grid *grid, Error *error) {
  double cells = 1, points = 1;
  for (int k = 0; k < grid->dim; k++) {
    cells *= grid->axes[k].cells;
    points *= grid->axes[k].cells + 1;
  }
  if (!mesh_check_size(grid->dim, cells, error) || !check_widths(grid, error))
    return NULL;
  Mesh *mesh = mesh_allocate(grid->dim, (int)points, (int)cells, 1 << grid->dim, error);
  if (!mesh)
    return NULL;
  mesh->geometry = GEOMETRY_BOXES;
  for (int k = 0; k < 3; k++)
    mesh->grid[k] = k < grid->dim ? grid->axes[k].cells : 1;
  fill_cells(mesh, grid);
  return mesh_finished(mesh, fill_facets(mesh, grid, error));
}

static bool name_side(Mesh *mesh, int face, Error *error) {
  static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  int axis = face / 2, count = mesh->cell_count / mesh->grid[axis], stride = 1;
  for (int k = 0; k < axis; k++)
    stride *= mesh->grid[k];
  int *facets = ALLOCATE(int, count, error), layer = face & 1 ? mesh->grid[axis] - 1 : 0;
  if (!facets)
    return false;
  for (int i = 0; i < count; i++) {
    int cell = i % stride + stride * (layer + mesh->grid[axis] * (i / stride));
    facets[i] = mesh_face_facet(mesh, cell, face);
  }
  bool done = mesh_extend_part(mesh, names[face], true, facets, count, error);
  deallocate(facets);
  return done;
}

static Mesh *named_grid_mesh(const Grid *grid, Error *error) {
  Mesh *mesh = grid_mesh(grid, error);
  bool done = mesh;
  for (int face = 0; face < 2 * grid->dim && done; face++)
    done = name_side(mesh, face, error);
  return mesh_finished(mesh, done);
}

Mesh *mesh_uniform(int dim, int n, real a, real b, Error *error) {
  if (!(a < b) || !real_is_finite((real)n * (real_abs(a) + real_abs(b))))
    return FAIL_NULL(error, "the ends must have a < b and a finite distance, but a = %g and b = %g",
                     (double)a, (double)b);
  real *nodes = mesh_check_size(dim, pow(n, dim), error) ? ALLOCATE(real, n + 1, error) : NULL;
  if (!nodes)
    return NULL;
  // One rounding when the ends are small integers, and symmetric when a = -b.
  for (int i = 1; i < n; i++)
    nodes[i] = ((real)(n - i) * a + (real)i * b) / (real)n;
  nodes[0] = a;
  nodes[n] = b;
  Axis axis = {.cells = n, .nodes = nodes};
  Mesh *mesh = named_grid_mesh(&(Grid){dim, {axis, axis, axis}}, error);
  deallocate(nodes);
  return mesh;
}

Mesh *mesh_interval(const real *nodes, int count, Error *error) {
  if (count < 2)
    return FAIL_NULL(error, "an interval needs at least two nodes, not %d", count);
  for (int i = 1; i < count; i++)
    if (!(nodes[i - 1] < nodes[i]))
      return FAIL_NULL(error, "the nodes must increase, but node %d is %.15g and node %d is %.15g",
                       i, (double)nodes[i - 1], i + 1, (double)nodes[i]);
  return named_grid_mesh(&(Grid){1, {{.cells = count - 1, .nodes = nodes}}}, error);
}

static int compare_left_ends(const void *a, const void *b, void *mesh) {
  real left = *mesh_corner(mesh, *(const int *)a, 0),
       right = *mesh_corner(mesh, *(const int *)b, 0);
  return (left > right) - (left < right);
}

static int *cells_from_the_left(const Mesh *mesh, Arena *arena, Error *error) {
  int *order = ARENA_ALLOCATE(arena, int, mesh->cell_count, error);
  for (int cell = 0; order && cell < mesh->cell_count; cell++)
    order[cell] = cell;
  if (order && !mesh->grid[0])
    qsort_r(order, (size_t)mesh->cell_count, sizeof *order, compare_left_ends, (void *)mesh);
  return order;
}

real *mesh_nodes(const Mesh *mesh, int *count, Error *error) {
  Arena arena = {0};
  const int *order = cells_from_the_left(mesh, &arena, error);
  real *nodes = order ? ALLOCATE(real, mesh->point_count, error) : NULL;
  *count = 0;
  for (int i = 0; nodes && i < 2 * mesh->cell_count; i++) {
    real node = *mesh_corner(mesh, order[i / 2], i % 2);
    if (!*count || node > nodes[*count - 1])
      nodes[(*count)++] = node;
  }
  arena_free(&arena);
  return nodes;
}

static bool read_axis(const Mesh *mesh, int k, Axis *axis, Arena *arena, Error *error) {
  *axis = (Axis){.cells = mesh->grid[0] ? mesh->grid[k] : mesh->cell_count};
  if (!mesh->grid[0] && !(axis->order = cells_from_the_left(mesh, arena, error)))
    return false;
  real *nodes = ARENA_ALLOCATE(arena, real, axis->cells + 1, error);
  if (!nodes)
    return false;
  int stride = (k > 0 ? mesh->grid[0] : 1) * (k > 1 ? mesh->grid[1] : 1);
  for (int i = 0; i < axis->cells; i++) {
    int cell = axis->order ? axis->order[i] : i * stride;
    int beyond = mesh->facets[mesh_face_facet(mesh, cell, 2 * k + 1)].cell[1];
    if (axis->order && i + 1 < axis->cells && beyond != axis->order[i + 1])
      return FAIL(error, "the 1D mesh must be one interval, but it has a gap after %s",
                  cell_label(mesh, cell, NULL).text);
    nodes[i] = mesh_corner(mesh, cell, 0)[k];
    nodes[i + 1] = mesh_corner(mesh, cell, 1 << k)[k];
    axis->periodic = beyond != NO_CELL;
  }
  axis->nodes = nodes;
  return true;
}

Mesh *mesh_tensor(const Mesh *const *factors, int dim, Error *error) {
  Arena arena = {0};
  Grid grid = {.dim = dim};
  bool done = true;
  for (int k = 0; k < dim && done; k++)
    done = factors[k]->dim == 1
               ? read_axis(factors[k], 0, &grid.axes[k], &arena, error)
               : FAIL(error, "the factors of a tensor mesh must be 1D, but factor %d is %dD", k + 1,
                      factors[k]->dim);
  Mesh *mesh = done ? named_grid_mesh(&grid, error) : NULL;
  arena_free(&arena);
  return mesh;
}

// `fine` has `pieces` cells along each axis for each cell of `coarse`.
static bool inherit_from_coarse(Mesh *fine, const Mesh *coarse, const int *order, int pieces,
                                int **facet_origins, Error *error) {
  int *origins = *facet_origins = ALLOCATE(int, fine->facet_count, error);
  fine->parents = ALLOCATE(int, fine->cell_count, error);
  if (!origins || !fine->parents)
    return false;
  int index[3] = {0}, f = 0;
  for (int cell = 0; cell < fine->cell_count; cell++, advance(index, fine->grid)) {
    int parent =
        order ? order[index[0] / pieces]
              : index[0] / pieces +
                    coarse->grid[0] * (index[1] / pieces + coarse->grid[1] * (index[2] / pieces));
    fine->parents[cell] = parent;
    for (; f < fine->facet_count && fine->facets[f].cell[0] == cell; f++) {
      int face = mesh_side_embedding(fine, 2 * f)->face;
      bool on_old_face = (index[face / 2] + (face & 1)) % pieces == 0;
      origins[f] = on_old_face ? mesh_face_facet(coarse, parent, face) : NO_FACET;
    }
  }
  return mesh_inherit_parts(fine, coarse, true, origins, error) &&
         mesh_inherit_parts(fine, coarse, false, fine->parents, error);
}

// Cuts each cell at the fractions cuts[1 .. pieces - 1]. Without them it halves again and again,
// which gives the very nodes that local refinement does.
static bool cut_axis(Axis *axis, const real *cuts, int pieces, Arena *arena, Error *error) {
  real *nodes = ARENA_ALLOCATE(arena, real, axis->cells * pieces + 1, error);
  if (!nodes)
    return false;
  for (int i = 0; i < axis->cells; i++) {
    real *own = nodes + (size_t)i * (size_t)pieces;
    own[0] = axis->nodes[i];
    own[pieces] = axis->nodes[i + 1];
    for (int j = 1; cuts && j < pieces; j++)
      own[j] = own[0] + cuts[j] * (own[pieces] - own[0]);
    for (int step = pieces / 2; !cuts && step > 0; step /= 2)
      for (int j = step; j < pieces; j += 2 * step)
        own[j] = (own[j - step] + own[j + step]) / 2;
  }
  axis->cells *= pieces;
  axis->nodes = nodes;
  return true;
}

static Mesh *cut_grid(const Mesh *mesh, const real *cuts, int pieces, int **facet_origins,
                      Error *error) {
  Arena arena = {0};
  Grid grid = {.dim = mesh->dim};
  bool done = mesh_check_size(mesh->dim, mesh->cell_count * pow(pieces, mesh->dim), error);
  for (int k = 0; k < mesh->dim && done; k++)
    done = read_axis(mesh, k, &grid.axes[k], &arena, error) &&
           cut_axis(&grid.axes[k], cuts, pieces, &arena, error);
  Mesh *fine = done ? grid_mesh(&grid, error) : NULL;
  done = fine && inherit_from_coarse(fine, mesh, grid.axes[0].order, pieces, facet_origins, error);
  arena_free(&arena);
  return mesh_finished(fine, done);
}

Mesh *mesh_halve_grid(const Mesh *mesh, int times, int **facet_origins, Error *error) {
  return cut_grid(mesh, NULL, 1 << times, facet_origins, error);
}

static bool accumulate_widths(const real *widths, int count, real *cuts, Error *error) {
  for (int i = 0; i < count; i++) {
    if (!(widths[i] > 0))
      return FAIL(error, "the relative widths must be positive, but entry %d is %g", i + 1,
                  (double)widths[i]);
    cuts[i + 1] = cuts[i] + widths[i];
  }
  return cuts[count] < 1 - (real)count * REAL_EPSILON ||
         FAIL(error,
              "the relative widths must sum to less than 1, not to %g: the last part is the rest, "
              "so leave it out",
              (double)cuts[count]);
}

Mesh *mesh_subdivide(const Mesh *mesh, const real *widths, int count, Error *error) {
  if (!mesh->grid[0] && mesh->dim > 1)
    return FAIL_NULL(error, "only a tensor mesh can be subdivided: call subdivide before "
                            "triangulate, without or local refinement, or use refine");
  real *cuts = ALLOCATE(real, (size_t)count + 1, error);
  bool done = cuts && accumulate_widths(widths, count, cuts, error);
  int *facet_origins = NULL;
  Mesh *fine = done ? cut_grid(mesh, cuts, count + 1, &facet_origins, error) : NULL;
  deallocate(facet_origins);
  deallocate(cuts);
  return fine;
}
