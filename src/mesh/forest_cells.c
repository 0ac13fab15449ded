// The points and corners of a forest's leaves. Cells that meet share their points.
#include "mesh/forest.h"

#include <limits.h>
#include <string.h>

typedef struct {
  int ends[2], point; // 1 + its number, or 0 in a free entry
} Middle;

typedef struct {
  int dim, count;
  size_t point_capacity, middle_capacity;
  real *points;
  Middle *middles; // a hash table, by an edge or by a diagonal of a face or cell
  size_t middle_count;
} PointSet;

static Middle *find_middle(Middle *table, size_t capacity, int a, int b) {
  uint64_t key = ((uint64_t)a << 32 | (uint64_t)b) * UINT64_C(0x9E3779B97F4A7C15);
  size_t at = (size_t)(key >> 32) & (capacity - 1);
  while (table[at].point && (table[at].ends[0] != a || table[at].ends[1] != b))
    at = (at + 1) & (capacity - 1);
  return &table[at];
}

// Makes room for `more` new points, with the table at most three quarters full.
static bool make_room(PointSet *set, size_t more, Error *error) {
  if ((size_t)set->count + more > INT_MAX)
    return FAIL(error, "the mesh would have too many points");
  if (!reserve(&set->points, &set->point_capacity, (size_t)set->count + more,
               (size_t)set->dim * sizeof(real), error))
    return false;
  size_t capacity = set->middle_capacity ? set->middle_capacity : 64;
  while (4 * (set->middle_count + more) > 3 * capacity)
    capacity *= 2;
  if (capacity == set->middle_capacity)
    return true;
  Middle *table = ALLOCATE(Middle, capacity, error);
  if (!table)
    return false;
  for (const Middle *old = set->middles; set->middle_capacity > 0; set->middle_capacity--, old++)
    if (old->point)
      *find_middle(table, capacity, old->ends[0], old->ends[1]) = *old;
  deallocate(set->middles);
  set->middles = table;
  set->middle_capacity = capacity;
  return true;
}

// Opposite corners are averaged first, so that a box's children are boxes to the last bit.
static void append_mean(PointSet *set, const int *points, int count) {
  size_t dim = (size_t)set->dim;
  for (size_t i = 0; i < dim; i++) {
    real values[8] = {0};
    for (int j = 0; j < count; j++)
      values[j] = set->points[(size_t)points[j] * dim + i];
    for (int left = count; left > 1; left /= 2)
      for (int j = 0; j < left / 2; j++)
        values[j] = (values[j] + values[left - 1 - j]) / 2;
    set->points[(size_t)set->count * dim + i] = values[0];
  }
  set->count++;
}

// The point in the middle of a set of a cell's corners. Its key is the lowest of them and the one
// opposite that, which every cell that has this edge or face agrees on.
static int mean_point(PointSet *set, const int *corners, unsigned members) {
  int points[8] = {0}, count = 0, lowest = 0;
  for (; members; members &= members - 1, count++) {
    points[count] = corners[__builtin_ctz(members)];
    if (points[count] < points[lowest])
      lowest = count;
  }
  if (count <= 1)
    return points[0];
  int a = points[lowest], b = points[count - 1 - lowest];
  Middle *middle = find_middle(set->middles, set->middle_capacity, a, b);
  if (!middle->point) {
    append_mean(set, points, count);
    *middle = (Middle){{a, b}, set->count};
    set->middle_count++;
  }
  return middle->point - 1;
}

// Fills in corners[node][stride], from the roots down.
static bool place_corners(const Forest *forest, PointSet *set, int *corners, Error *error) {
  enum { MOST_NEW_POINTS = 19 };
  const Mesh *root = forest->root;
  size_t stride = (size_t)root->corner_stride;
  if (!make_room(set, (size_t)(forest->node_count - root->cell_count) / 4, error) ||
      !reserve(&set->points, &set->point_capacity, set->point_capacity + (size_t)root->point_count,
               (size_t)root->dim * sizeof(real), error))
    return false;
  set->count = root->point_count;
  memcpy(set->points, root->points, (size_t)set->count * (size_t)set->dim * sizeof(real));
  memcpy(corners, root->corners, (size_t)root->cell_count * stride * sizeof(int));
  for (int n = 0; n < forest->node_count; n++) {
    const Node *node = &forest->nodes[n];
    if (!node->children)
      continue;
    if (!make_room(set, MOST_NEW_POINTS, error))
      return false;
    const Rule *rule = rule_of((Cut)node->cut);
    for (int child = 0; child < rule->child_count; child++)
      for (int c = 0; c < shape_corners(rule->child_shape); c++)
        corners[(size_t)(node->children + child) * stride + (size_t)c] =
            mean_point(set, corners + (size_t)n * stride, rule->corners[child][c]);
  }
  return true;
}

static Mesh *gather_leaves(const Forest *forest, int leaf_count, const PointSet *set,
                           const int *corners, Error *error) {
  int stride = 0;
  for (int n = 0; n < forest->node_count; n++)
    if (!forest->nodes[n].children)
      stride = int_max(stride, shape_corners((Shape)forest->nodes[n].shape));
  Mesh *mesh = mesh_allocate(set->dim, set->count, leaf_count, stride, error);
  if (!mesh)
    return NULL;
  memcpy(mesh->points, set->points, (size_t)set->count * (size_t)set->dim * sizeof(real));
  for (int n = 0; n < forest->node_count; n++, corners += forest->root->corner_stride) {
    const Node *node = &forest->nodes[n];
    if (node->children)
      continue;
    mesh->shapes[node->cell] = node->shape;
    for (int c = 0; c < stride; c++)
      mesh_cell_corners(mesh, node->cell)[c] = corners[c];
  }
  return mesh;
}

Mesh *forest_cells(const Forest *forest, int leaf_count, Error *error) {
  PointSet set = {.dim = forest->root->dim};
  int *corners =
      ALLOCATE(int, (size_t)forest->node_count *(size_t)forest->root->corner_stride, error);
  bool placed = corners && place_corners(forest, &set, corners, error);
  deallocate(set.middles);
  Mesh *mesh = placed ? gather_leaves(forest, leaf_count, &set, corners, error) : NULL;
  deallocate(set.points);
  deallocate(corners);
  return mesh;
}
