#include "mesh/forest.h"

#include "base/runtime.h"

#include <string.h>

static void destroy_forest(void *object) {
  Forest *forest = object;
  release(forest->root);
  deallocate(forest->nodes);
  deallocate(forest->facet_origins);
}

static const ObjectType forest_type = {"Forest", destroy_forest};

static Forest *allocate_forest(const Mesh *root, int node_count, Error *error) {
  Forest *forest = object_new(&forest_type, sizeof *forest, error);
  if (!forest)
    return NULL;
  forest->root = retain(root);
  forest->node_count = node_count;
  if (reserve(&forest->nodes, &forest->capacity, (size_t)node_count, sizeof(Node), error))
    return forest;
  release(forest);
  return NULL;
}

Forest *forest_new(const Mesh *root, const Forest *trees, Error *error) {
  Forest *forest = allocate_forest(root, trees ? trees->node_count : root->cell_count, error);
  if (forest && trees)
    memcpy(forest->nodes, trees->nodes, (size_t)trees->node_count * sizeof(Node));
  for (int cell = 0; forest && !trees && cell < root->cell_count; cell++)
    forest->nodes[cell] = (Node){.cell = cell, .shape = root->shapes[cell]};
  return forest;
}

bool forest_split(Forest *forest, int node, Cut cut, Error *error) {
  const Rule *rule = rule_of(cut);
  if (!reserve(&forest->nodes, &forest->capacity,
               (size_t)forest->node_count + (size_t)rule->child_count, sizeof(Node), error))
    return false;
  Node *parent = &forest->nodes[node];
  parent->children = forest->node_count;
  parent->cut = (uint8_t)cut;
  for (int child = 0; child < rule->child_count; child++)
    forest->nodes[forest->node_count++] = (Node){.cell = parent->cell,
                                                 .level = (uint16_t)(parent->level + 1),
                                                 .shape = (uint8_t)rule->child_shape};
  return true;
}

// A copy, level by level, without the nodes that coarsening has cut off.
static Forest *tidy(const Forest *forest, Error *error) {
  Forest *copy = allocate_forest(forest->root, forest->node_count, error);
  if (!copy)
    return NULL;
  copy->node_count = forest->root->cell_count;
  memcpy(copy->nodes, forest->nodes, (size_t)copy->node_count * sizeof(Node));
  for (int n = 0; n < copy->node_count; n++) {
    Node *node = &copy->nodes[n];
    int count = node_child_count(node), old = node->children;
    if (count)
      node->children = copy->node_count;
    for (int child = 0; child < count; child++)
      copy->nodes[copy->node_count++] = forest->nodes[old + child];
  }
  return copy;
}

// The level of all leaves if they make a tensor mesh in 2D or 3D, and otherwise -1.
static int grid_level(const Forest *forest) {
  const Node *last = &forest->nodes[forest->node_count - 1];
  if (!forest->root->grid[0] || forest->root->dim == 1 || shape_is_simplex((Shape)last->shape))
    return -1;
  for (int n = 0; forest->nodes[n].level < last->level; n++)
    if (!forest->nodes[n].children)
      return -1;
  return last->level;
}

// Each node gets the number of its first leaf, with x fastest.
static void number_as_grid(const Forest *forest, int level, int *numbers) {
  const int *grid = forest->root->grid;
  int dim = forest->root->dim, strides[3] = {1, 0, 0};
  for (int k = 1; k < dim; k++)
    strides[k] = strides[k - 1] * (grid[k - 1] << level);
  for (int cell = 0; cell < forest->root->cell_count; cell++)
    for (int k = 0, rest = cell; k < dim; rest /= grid[k++])
      numbers[cell] += (rest % grid[k] << level) * strides[k];
  for (int n = 0; n < forest->node_count && forest->nodes[n].children; n++)
    for (int child = 0; child < 1 << dim; child++) {
      int step = (child & 1) + (child >> 1 & 1) * strides[1] + (child >> 2) * strides[2];
      numbers[forest->nodes[n].children + child] =
          numbers[n] + (step << (level - 1 - forest->nodes[n].level));
    }
}

// The same, depth first. Returns the number of leaves.
static int number_by_family(const Forest *forest, int *numbers) {
  for (int n = forest->node_count - 1; n >= 0; n--) {
    const Node *node = &forest->nodes[n];
    numbers[n] = !node->children;
    for (int child = node_child_count(node); child-- > 0;)
      numbers[n] += numbers[node->children + child];
  }
  int total = 0;
  for (int n = -1; n < forest->node_count; n++) {
    int first = n < 0 ? 0 : forest->nodes[n].children, next = n < 0 ? 0 : numbers[n];
    int count = n < 0 ? forest->root->cell_count : node_child_count(&forest->nodes[n]);
    for (int child = first; child < first + count; child++) {
      int leaves = numbers[child];
      numbers[child] = next;
      next += leaves;
    }
    total = int_max(total, next);
  }
  return total;
}

int *forest_root_cells(const Forest *forest, int leaf_count, Arena *arena, Error *error) {
  int *trees = ARENA_ALLOCATE(arena, int, forest->node_count, error);
  int *roots = trees ? ARENA_ALLOCATE(arena, int, leaf_count, error) : NULL;
  for (int n = 0; roots && n < forest->node_count; n++) {
    const Node *node = &forest->nodes[n];
    if (!node->level)
      trees[n] = n;
    if (!node->children)
      roots[node->cell] = trees[n];
    for (int child = node_child_count(node); child-- > 0;)
      trees[node->children + child] = trees[n];
  }
  return roots;
}

static bool inherit_from_root(Mesh *mesh, const Forest *forest, Error *error) {
  Arena arena = {0};
  const int *roots = forest_root_cells(forest, mesh->cell_count, &arena, error);
  bool done = roots && mesh_inherit_parts(mesh, forest->root, true, forest->facet_origins, error) &&
              mesh_inherit_parts(mesh, forest->root, false, roots, error);
  arena_free(&arena);
  return done;
}

static Mesh *general_mesh(Forest *forest, int leaf_count, Error *error) {
  const Mesh *root = forest->root;
  Mesh *mesh = forest_cells(forest, leaf_count, error);
  if (!mesh)
    return NULL;
  mesh->periodic = root->periodic;
  mesh->geometry = mesh->corner_stride < 1 << mesh->dim ? GEOMETRY_AFFINE : root->geometry;
  for (int k = 0; k < 3 && root->dim == 1 && root->grid[0]; k++)
    mesh->grid[k] = k ? 1 : leaf_count;
  return mesh_finished(mesh, keep_going(error) && forest_facets(forest, mesh, error) &&
                                 mesh_link_sides(mesh, error) &&
                                 inherit_from_root(mesh, forest, error));
}

// Gives the leaves their new numbers, and returns their old ones.
static int *renumber_leaves(Forest *forest, int level, int *leaf_count, Error *error) {
  int *numbers = ALLOCATE(int, forest->node_count, error);
  if (!numbers)
    return NULL;
  if (level < 0) {
    *leaf_count = number_by_family(forest, numbers);
  } else {
    number_as_grid(forest, level, numbers);
    *leaf_count = forest->root->cell_count << level * forest->root->dim;
  }
  int *old = ALLOCATE(int, *leaf_count, error);
  for (int n = 0; old && n < forest->node_count; n++)
    if (!forest->nodes[n].children) {
      old[numbers[n]] = forest->nodes[n].cell;
      forest->nodes[n].cell = numbers[n];
    }
  deallocate(numbers);
  return old;
}

Mesh *forest_mesh(const Forest *forest, Error *error) {
  Forest *history = tidy(forest, error);
  if (!history)
    return NULL;
  int level = grid_level(history), leaf_count = 0;
  int *parents = renumber_leaves(history, level, &leaf_count, error);
  Mesh *mesh = !parents    ? NULL
               : level < 0 ? general_mesh(history, leaf_count, error)
                           : mesh_halve_grid(history->root, level, &history->facet_origins, error);
  if (!mesh) {
    deallocate(parents);
    release(history);
    return NULL;
  }
  deallocate(mesh->parents);
  mesh->parents = parents;
  mesh->history = history;
  return mesh;
}

Mesh *forget_history(Mesh *mesh) {
  if (mesh) {
    release(mesh->history);
    mesh->history = NULL;
  }
  return mesh;
}

void mesh_levels(const Mesh *mesh, int *levels) {
  memset(levels, 0, (size_t)mesh->cell_count * sizeof *levels);
  for (int n = 0; mesh->history && n < mesh->history->node_count; n++)
    if (!mesh->history->nodes[n].children)
      levels[mesh->history->nodes[n].cell] = mesh->history->nodes[n].level;
}
