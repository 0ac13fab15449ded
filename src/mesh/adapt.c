// Refinement and coarsening. First the cuts spread from the marked cells until neighbours fit; then
// families of marked cells merge unless that would spoil the fit. Both take linear time.
#include "base/runtime.h"
#include "mesh/forest.h"

enum { ALL_FACES = 63, NO_PARENT = -1 };

typedef struct {
  const Mesh *mesh;
  const Adaptation *wanted;
  Forest *forest;
  int *leaves;           // [cell] its node
  int *embedding_levels; // [embedding]
  uint8_t *cut_faces;    // [cell] a bit for each face that is to be cut
  bool *merging;         // [node] whether it is to become a leaf, or is a leaf marked to vanish
  int *parents;          // [node]
  int *pending, pending_count;
  bool triangles_hang; // whether they may, because they did in the root
} Adapter;

static Node *leaf_of(const Adapter *adapter, int cell) {
  return &adapter->forest->nodes[adapter->leaves[cell]];
}

// Equal edges are ranked by their facets, so that the two triangles on an edge agree about it.
static int longest_face(const Mesh *mesh, int cell) {
  real squares[3] = {0};
  int longest = 0;
  for (int face = 0; face < 3; face++) {
    const real *a = mesh_corner(mesh, cell, (face + 1) % 3);
    const real *b = mesh_corner(mesh, cell, (face + 2) % 3);
    squares[face] = (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
    if (squares[face] > squares[longest] ||
        (face > 0 && squares[face] == squares[longest] &&
         mesh_face_facet(mesh, cell, face) < mesh_face_facet(mesh, cell, longest)))
      longest = face;
  }
  return longest;
}

// The face through which a triangle is bisected first: opposite its newest vertex, if it has one.
static int first_face(const Adapter *adapter, int cell) {
  return leaf_of(adapter, cell)->level ? 0
                                       : longest_face(adapter->forest->root, adapter->leaves[cell]);
}

static int shortest_diagonal(const Mesh *mesh, int cell) {
  int shortest = 0;
  real squares[3] = {0};
  for (int k = 0; k < 3; k++) {
    const real *x[4];
    for (int c = 0; c < 4; c++)
      x[c] = mesh_corner(mesh, cell, tetrahedron_orders[k][c]);
    for (int i = 0; i < 3; i++) {
      real span = (x[0][i] - x[1][i]) + (x[2][i] - x[3][i]);
      squares[k] += span * span;
    }
    if (100 * squares[k] < 99 * squares[shortest]) // so that rounding breaks no tie
      shortest = k;
  }
  return shortest;
}

static int face_of(const Mesh *mesh, int side) {
  return mesh_side_embedding(mesh, side)->face;
}

// By how many levels the cell on this side of an interior facet is coarser than the other.
static int coarseness(const Adapter *adapter, int side) {
  const Facet *facet = &adapter->mesh->facets[side / 2];
  int own = side & 1;
  if (adapter->mesh->dim == 1)
    return leaf_of(adapter, facet->cell[!own])->level - leaf_of(adapter, facet->cell[own])->level;
  return adapter->embedding_levels[facet->embedding[own]] -
         adapter->embedding_levels[facet->embedding[!own]];
}

static bool between_triangles(const Mesh *mesh, int facet) {
  const int *cell = mesh->facets[facet].cell;
  return cell[1] != NO_CELL && mesh_shape(mesh, cell[0]) == SHAPE_TRIANGLE &&
         mesh_shape(mesh, cell[1]) == SHAPE_TRIANGLE;
}

// A triangle's faces are cut one by one, so it can be pending up to four times.
static void cut_faces(Adapter *adapter, int cell, int faces) {
  int old = adapter->cut_faces[cell];
  if (mesh_shape(adapter->mesh, cell) != SHAPE_TRIANGLE)
    faces = ALL_FACES;
  else if (!old && faces != ALL_FACES)
    faces |= 1 << first_face(adapter, cell);
  if (faces & ~old) {
    adapter->cut_faces[cell] = (uint8_t)(old | faces);
    adapter->pending[adapter->pending_count++] = cell;
  }
}

static void spread_cuts(Adapter *adapter) {
  const Mesh *mesh = adapter->mesh;
  while (adapter->pending_count > 0) {
    int cell = adapter->pending[--adapter->pending_count];
    for (int i = mesh->cell_side_start[cell]; i < mesh->cell_side_start[cell + 1]; i++) {
      int side = mesh->cell_sides[i], neighbour = mesh_side_cell(mesh, side ^ 1);
      if (neighbour != NO_CELL && adapter->cut_faces[cell] >> face_of(mesh, side) & 1 &&
          coarseness(adapter, side ^ 1) >= !between_triangles(mesh, side / 2))
        cut_faces(adapter, neighbour, 1 << face_of(mesh, side ^ 1));
    }
  }
}

static void plan_cuts(Adapter *adapter) {
  const Adaptation *wanted = adapter->wanted;
  int count = wanted->refine_all ? adapter->mesh->cell_count : wanted->refine_count;
  for (int i = 0; i < count; i++)
    cut_faces(adapter, wanted->refine_all ? i : wanted->refine[i],
              wanted->bisections == 1 ? 0 : ALL_FACES);
  if (wanted->balance)
    spread_cuts(adapter);
  adapter->pending_count = 0;
}

// The node whose cut made the face on this side, or NO_PARENT. A bisection leaves the face 0 of
// both children whole.
static int maker_of(const Adapter *adapter, int side) {
  int cell = mesh_side_cell(adapter->mesh, side), parent = adapter->parents[adapter->leaves[cell]];
  bool older = mesh_shape(adapter->mesh, cell) == SHAPE_TRIANGLE && !face_of(adapter->mesh, side);
  return older && parent != NO_PARENT ? adapter->parents[parent] : parent;
}

// 1 if the face on this side is to become part of a larger one, -1 if it is to be cut, or 0.
static int growth(const Adapter *adapter, int side) {
  if (adapter->cut_faces[mesh_side_cell(adapter->mesh, side)] >> face_of(adapter->mesh, side) & 1)
    return -1;
  int maker = maker_of(adapter, side);
  return maker != NO_PARENT && adapter->merging[maker];
}

static void check_side(Adapter *adapter, int side) {
  const Mesh *mesh = adapter->mesh;
  if (mesh->facets[side / 2].cell[1] == NO_CELL || growth(adapter, side) < 1)
    return;
  int allowed = adapter->triangles_hang || !between_triangles(mesh, side / 2);
  if (coarseness(adapter, side) + 1 - growth(adapter, side ^ 1) <= allowed)
    return;
  for (int node = maker_of(adapter, side); node != NO_PARENT && adapter->merging[node];
       node = adapter->parents[node]) {
    adapter->merging[node] = false;
    adapter->pending[adapter->pending_count++] = node;
  }
}

static void check_neighbours(Adapter *adapter, const Node *node) {
  const int *start = adapter->mesh->cell_side_start;
  for (int i = start[node->cell]; i < start[node->cell + 1]; i++)
    check_side(adapter, adapter->mesh->cell_sides[i] ^ 1);
}

// A family that stays apart may keep its neighbours' families apart in turn.
static void veto_merges(Adapter *adapter) {
  const Node *nodes = adapter->forest->nodes;
  for (int side = 0; side < 2 * adapter->mesh->facet_count; side++)
    check_side(adapter, side);
  while (adapter->pending_count > 0) {
    const Node *node = &nodes[adapter->pending[--adapter->pending_count]];
    for (int i = node_child_count(node); i-- > 0;) {
      const Node *child = &nodes[node->children + i];
      if (!child->children)
        check_neighbours(adapter, child);
      for (int j = node_child_count(child); j-- > 0;)
        check_neighbours(adapter, &nodes[child->children + j]);
    }
  }
}

// A node may merge if all leaves under it are marked, and lie no deeper than one refinement goes.
static bool may_merge(const Adapter *adapter, const Node *node) {
  const Node *nodes = adapter->forest->nodes;
  bool twice = node->shape == SHAPE_TRIANGLE && adapter->wanted->bisections == 2;
  for (int child = node->children + node_child_count(node); child-- > node->children;) {
    int below = nodes[child].children;
    if (!adapter->merging[child] ||
        (below && (!twice || nodes[below].children || nodes[below + 1].children)))
      return false;
  }
  return true;
}

static void plan_merges(Adapter *adapter) {
  const Forest *forest = adapter->forest;
  for (int i = 0; i < adapter->wanted->coarsen_count; i++) {
    int cell = adapter->wanted->coarsen[i];
    adapter->merging[adapter->leaves[cell]] = !adapter->cut_faces[cell];
  }
  for (int n = forest->node_count - 1; n >= 0; n--) {
    const Node *node = &forest->nodes[n];
    adapter->parents[n] = NO_PARENT;
    for (int i = node_child_count(node); i-- > 0;)
      adapter->parents[node->children + i] = n;
    if (node->children)
      adapter->merging[n] = may_merge(adapter, node);
  }
  const Mesh *root = forest->root;
  for (int f = 0, count = mesh_hanging_levels(root) ? root->facet_count : 0; f < count; f++)
    adapter->triangles_hang |=
        between_triangles(root, f) && embedding_level(mesh_side_embedding(root, 2 * f)) !=
                                          embedding_level(mesh_side_embedding(root, 2 * f + 1));
  if (adapter->wanted->balance)
    veto_merges(adapter);
}

static void merge_families(Adapter *adapter) {
  Node *nodes = adapter->forest->nodes;
  for (int n = adapter->forest->node_count - 1; n >= 0; n--)
    if (adapter->merging[n] && nodes[n].children) {
      nodes[n].cell = nodes[nodes[n].children].cell;
      nodes[n].children = 0;
    }
}

static bool bisect(Adapter *adapter, int cell, Error *error) {
  int face = first_face(adapter, cell);
  if (!forest_split(adapter->forest, adapter->leaves[cell], (Cut)(CUT_BISECT + face), error))
    return false;
  for (int child = 0; child < 2; child++)
    if (adapter->cut_faces[cell] >> (face + 2 - child) % 3 & 1 &&
        !forest_split(adapter->forest, leaf_of(adapter, cell)->children + child, CUT_BISECT, error))
      return false;
  return true;
}

static bool split_cell(Adapter *adapter, int cell, Error *error) {
  const Mesh *mesh = adapter->mesh;
  if (!mesh_cell_can_be_cut(mesh, cell))
    return FAIL(error,
                "%s cannot be refined: at a diameter of %.3g, it is as small as this precision can "
                "resolve",
                cell_label(mesh, cell, NULL).text, (double)mesh_cell_diameter(mesh, cell));
  Shape shape = mesh_shape(mesh, cell);
  if (shape == SHAPE_TRIANGLE && !adapter->wanted->similar)
    return bisect(adapter, cell, error);
  int cut = shape == SHAPE_TRIANGLE ? CUT_RED : CUT_INTERVAL + mesh->dim - 1;
  if (shape == SHAPE_TETRAHEDRON)
    cut = CUT_TETRAHEDRON + (leaf_of(adapter, cell)->level ? 0 : shortest_diagonal(mesh, cell));
  return forest_split(adapter->forest, adapter->leaves[cell], (Cut)cut, error);
}

static bool split_cells(Adapter *adapter, Error *error) {
  const Mesh *mesh = adapter->mesh;
  double count = mesh->cell_count;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    count += adapter->cut_faces[cell] ? (1 << mesh->dim) - 1 : 0;
  if (!mesh_check_size(mesh->dim, count, error))
    return false;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (adapter->cut_faces[cell] && !split_cell(adapter, cell, error))
      return false;
  return keep_going(error);
}

static bool prepare(Adapter *adapter, Arena *arena, Error *error) {
  const Mesh *mesh = adapter->mesh;
  const Forest *forest = adapter->forest;
  int coarsening = adapter->wanted->coarsen_count ? forest->node_count : 0;
  adapter->leaves = ARENA_ALLOCATE(arena, int, mesh->cell_count, error);
  adapter->embedding_levels = ARENA_ALLOCATE(arena, int, mesh->embedding_count, error);
  adapter->cut_faces = ARENA_ALLOCATE(arena, uint8_t, mesh->cell_count, error);
  adapter->merging = ARENA_ALLOCATE(arena, bool, coarsening, error);
  adapter->parents = ARENA_ALLOCATE(arena, int, coarsening, error);
  adapter->pending = ARENA_ALLOCATE(arena, int, 4 * (size_t)mesh->cell_count, error);
  if (!adapter->leaves || !adapter->embedding_levels || !adapter->cut_faces || !adapter->merging ||
      !adapter->parents || !adapter->pending)
    return false;
  for (int n = 0; n < forest->node_count; n++)
    if (!forest->nodes[n].children)
      adapter->leaves[forest->nodes[n].cell] = n;
  for (int i = 0; i < mesh->embedding_count; i++)
    adapter->embedding_levels[i] = embedding_level(&mesh->embeddings[i]);
  return true;
}

Mesh *mesh_adapt(const Mesh *mesh, const Adaptation *adaptation, Error *error) {
  Arena arena = {0};
  Adapter adapter = {.mesh = mesh, .wanted = adaptation};
  // Similar triangles cannot merge one family at a time, so they neither continue nor leave a
  // history.
  const Forest *history = adaptation->similar ? NULL : mesh->history;
  adapter.forest = forest_new(history ? history->root : mesh, history, error);
  bool done = adapter.forest && prepare(&adapter, &arena, error);
  if (done)
    plan_cuts(&adapter);
  if (done && adaptation->coarsen_count) {
    plan_merges(&adapter);
    merge_families(&adapter);
  }
  done = done && split_cells(&adapter, error);
  arena_free(&arena);
  Mesh *adapted = done ? forest_mesh(adapter.forest, error) : NULL;
  release(adapter.forest);
  return adaptation->similar ? forget_history(adapted) : adapted;
}
