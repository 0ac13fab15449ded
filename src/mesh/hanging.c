// Hanging nodes in a listed mesh. A face that seems to be boundary is joined to the faces that
// cover it, if they are its halves or quarters and share its corners. Any other contact stays
// boundary.
#include "mesh/outline.h"
#include "mesh/rules.h"

typedef struct {
  Mesh *mesh;
  int *facets, count; // those that seem to be boundary
  real (*centres)[3];
  BoxTree *tree;
  bool *replaced; // [facet] by the small ones that cover it
  // The search at hand: for what lies on `outline`, which belongs to `cell`.
  int cell, found;
  Outline outline;
} Boundary;

static bool is_free(const Boundary *boundary, int item) {
  const Facet *facet = &boundary->mesh->facets[boundary->facets[item]];
  return facet->cell[1] == NO_CELL && !boundary->replaced[boundary->facets[item]];
}

static bool has_same_centre(void *context, int item) {
  Boundary *boundary = context;
  boundary->found = boundary->facets[item];
  return outline_agrees(&boundary->outline, boundary->outline.centre, boundary->centres[item]) &&
         is_free(boundary, item) &&
         boundary->mesh->facets[boundary->found].cell[0] != boundary->cell;
}

static bool cell_holds_centre(void *context, int item) {
  Boundary *boundary = context;
  boundary->found = boundary->mesh->facets[boundary->facets[item]].cell[0];
  return boundary->found != boundary->cell &&
         mesh_cell_holds(boundary->mesh, boundary->found, boundary->outline.centre);
}

static bool search(Boundary *boundary, bool (*accept)(void *context, int item)) {
  return box_tree_search(boundary->tree, boundary->outline.centre, accept, boundary);
}

static bool has_corner(const Mesh *mesh, int cell, int point) {
  for (int c = 0; c < shape_corners(mesh_shape(mesh, cell)); c++)
    if (mesh_cell_corners(mesh, cell)[c] == point)
      return true;
  return false;
}

// Finds the facet on each child of a large one, and that child's embedding, turned to agree with
// it.
static bool find_cover(Boundary *boundary, int large, const Rule *rule, int *smalls,
                       Embedding *pieces) {
  const Mesh *mesh = boundary->mesh;
  const Embedding *whole = mesh_side_embedding(mesh, 2 * large);
  int points[4], match[4];
  boundary->cell = mesh->facets[large].cell[0];
  int corners = mesh_face_points(mesh, boundary->cell, whole->face, points);
  for (int child = 0; child < rule->child_count; child++) {
    Embedding piece = rule_facet_piece(rule, child, whole);
    boundary->outline = outline_of(mesh, boundary->cell, &piece);
    if (!search(boundary, has_same_centre))
      return false;
    smalls[child] = boundary->found;
    Outline small = facet_outline(mesh, smalls[child]);
    if (!outlines_match(&small, &boundary->outline, match) ||
        (child < corners && !has_corner(mesh, mesh->facets[smalls[child]].cell[0], points[child])))
      return false;
    pieces[child] = embedding_turned(&piece, match);
  }
  return true;
}

static bool join_cover(Boundary *boundary, int large, Error *error) {
  Mesh *mesh = boundary->mesh;
  const Rule *rule = rule_of(facet_cut(mesh_side_embedding(mesh, 2 * large)->shape));
  int smalls[4];
  Embedding pieces[4];
  if (!find_cover(boundary, large, rule, smalls, pieces))
    return true;
  boundary->replaced[large] = true;
  for (int child = 0; child < rule->child_count; child++) {
    int number = mesh_add_embedding(mesh, &pieces[child], error);
    if (number < 0)
      return false;
    Facet *facet = &mesh->facets[smalls[child]], small = *facet;
    int side = mesh->geometry != GEOMETRY_BOXES || pieces[child].face % 2 == 0;
    facet->cell[side] = boundary->cell;
    facet->embedding[side] = (uint16_t)number;
    facet->cell[!side] = small.cell[0];
    facet->embedding[!side] = small.embedding[0];
  }
  return true;
}

// Two facets at one place are a slit, which is taken to be meant.
static void warn_of_contact(Boundary *boundary, const int64_t *tags) {
  const Mesh *mesh = boundary->mesh;
  for (int item = 0; item < boundary->count; item++) {
    if (!is_free(boundary, item))
      continue;
    boundary->cell = mesh->facets[boundary->facets[item]].cell[0];
    boundary->outline = facet_outline(mesh, boundary->facets[item]);
    if (!search(boundary, has_same_centre) && search(boundary, cell_holds_centre)) {
      warn_user(
          "%s touches or overlaps %s, but their faces do not match, so both count as boundary",
          cell_label(mesh, boundary->cell, tags).text,
          cell_label(mesh, boundary->found, tags).text);
      return;
    }
  }
}

// Leaves the new numbers in boundary->facets.
static void drop_replaced(Boundary *boundary, const FacetQueries *queries) {
  Mesh *mesh = boundary->mesh;
  int kept = 0, *numbers = boundary->facets;
  for (int f = 0; f < mesh->facet_count; f++) {
    numbers[f] = boundary->replaced[f] ? NO_FACET : kept++;
    if (numbers[f] != NO_FACET)
      mesh->facets[numbers[f]] = mesh->facets[f];
  }
  mesh->facet_count = kept;
  for (int i = 0; queries && i < queries->count; i++)
    if (queries->facets[i] != NO_FACET)
      queries->facets[i] = numbers[queries->facets[i]];
}

static bool index_boundary(Boundary *boundary, Arena *arena, Error *error) {
  const Mesh *mesh = boundary->mesh;
  boundary->facets = ARENA_ALLOCATE(arena, int, mesh->facet_count, error);
  boundary->replaced = ARENA_ALLOCATE(arena, bool, mesh->facet_count, error);
  if (!boundary->facets || !boundary->replaced)
    return false;
  for (int f = 0; f < mesh->facet_count; f++)
    if (mesh->facets[f].cell[1] == NO_CELL)
      boundary->facets[boundary->count++] = f;
  boundary->centres = arena_allocate(arena, (size_t)boundary->count, sizeof(real[3]), error);
  for (int item = 0; boundary->centres && item < boundary->count; item++)
    mesh_facet_centre(mesh, boundary->facets[item], boundary->centres[item]);
  return boundary->centres &&
         (boundary->tree = facet_tree(mesh, boundary->facets, boundary->count, error));
}

bool mesh_join_hanging(Mesh *mesh, const int64_t *tags, const FacetQueries *queries, Error *error) {
  Arena arena = {0};
  Boundary boundary = {.mesh = mesh};
  bool done = index_boundary(&boundary, &arena, error);
  for (int item = 0; item < boundary.count && done && mesh->dim > 1; item++)
    if (is_free(&boundary, item))
      done = join_cover(&boundary, boundary.facets[item], error);
  if (done) {
    warn_of_contact(&boundary, tags);
    drop_replaced(&boundary, queries);
  }
  box_tree_free(boundary.tree);
  arena_free(&arena);
  return done;
}
