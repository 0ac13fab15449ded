// Joins boundary facets into seams.
#include "mesh/outline.h"

// Afterwards joined_to[f] is 1 + the facet that has taken the place of f, or 0.
static bool sew(Mesh *joined, const Seam *seams, int count, int *joined_to, Error *error) {
  for (int i = 0; i < count; i++) {
    Embedding embedding =
        embedding_turned(mesh_side_embedding(joined, 2 * seams[i].outside), seams[i].match);
    int number = mesh_add_embedding(joined, &embedding, error);
    if (number < 0)
      return false;
    Facet *facet = &joined->facets[seams[i].inside];
    facet->cell[1] = joined->facets[seams[i].outside].cell[0];
    facet->embedding[1] = (uint16_t)number;
    joined_to[seams[i].outside] = seams[i].inside + 1;
    int face = joined->embeddings[facet->embedding[0]].face;
    if (joined->geometry == GEOMETRY_BOXES && (face % 2 == 0 || embedding.face != face - 1))
      joined->geometry = GEOMETRY_AFFINE; // the seam turns a corner
    joined->periodic = true;
  }
  return true;
}

// A seam has the names of both its facets.
static bool renumber_parts(Mesh *joined, const Mesh *mesh, const int *numbers, int *members,
                           Error *error) {
  for (int i = 0; i < mesh->part_count; i++) {
    const MeshPart *part = &mesh->parts[i];
    for (int j = 0; j < part->count; j++)
      members[j] = part->of_facets ? numbers[part->members[j]] : part->members[j];
    if (!mesh_extend_part(joined, part->name, part->of_facets, members, part->count, error))
      return false;
  }
  return true;
}

Mesh *mesh_join(const Mesh *mesh, const Seam *seams, int count, Error *error) {
  Arena arena = {0};
  int *joined_to = ARENA_ALLOCATE(&arena, int, mesh->facet_count, error);
  int *numbers = ARENA_ALLOCATE(&arena, int, mesh->facet_count, error);
  int *members = ARENA_ALLOCATE(&arena, int, int_max(mesh->facet_count, mesh->cell_count), error);
  Mesh *joined = joined_to && numbers && members ? mesh_copy(mesh, error) : NULL;
  bool done = joined && sew(joined, seams, count, joined_to, error);
  if (done) {
    joined->facet_count = 0;
    for (int f = 0; f < mesh->facet_count; f++)
      if (!joined_to[f]) {
        numbers[f] = joined->facet_count++;
        joined->facets[numbers[f]] = joined->facets[f];
      }
    for (int i = 0; i < count; i++)
      numbers[seams[i].outside] = numbers[seams[i].inside];
    done = mesh_link_sides(joined, error) && renumber_parts(joined, mesh, numbers, members, error);
  }
  arena_free(&arena);
  return mesh_finished(joined, done);
}

// The boundary facets in the lowest and the highest plane across an axis.
typedef struct {
  const Mesh *mesh;
  int axis;
  real planes[2];
  int *facets[2], counts[2];
  bool *taken;   // [counts[0]]
  Seam *seam;    // the one being looked for
  Outline moved; // its inside facet
} Sides;

static bool lies_in_plane(const Outline *outline, int axis, real plane) {
  for (int j = 0; j < outline->count; j++)
    if (real_abs(outline->x[j][axis] - plane) > outline->tolerance[axis])
      return false;
  return true;
}

// Returns whether the planes hold a seam already.
static bool collect_sides(Sides *sides) {
  const Mesh *mesh = sides->mesh;
  sides->planes[0] = sides->planes[1] = mesh->points[sides->axis];
  for (size_t p = 0; p < (size_t)mesh->point_count; p++) {
    real x = mesh->points[p * (size_t)mesh->dim + (size_t)sides->axis];
    sides->planes[0] = real_min(sides->planes[0], x);
    sides->planes[1] = real_max(sides->planes[1], x);
  }
  bool seam = false;
  for (int pass = 0; pass < 2 && !sides->counts[0] && !sides->counts[1]; pass++)
    for (int f = 0; f < mesh->facet_count && !seam; f++) {
      if ((mesh->facets[f].cell[1] != NO_CELL) != pass)
        continue;
      Outline outline = facet_outline(mesh, f);
      for (int end = 0; end < 2; end++)
        if (lies_in_plane(&outline, sides->axis, sides->planes[end])) {
          seam = pass;
          if (!seam)
            sides->facets[end][sides->counts[end]++] = f;
        }
    }
  return seam;
}

static bool is_opposite(void *context, int item) {
  Sides *sides = context;
  sides->seam->outside = sides->facets[0][item];
  Outline low = facet_outline(sides->mesh, sides->seam->outside);
  if (sides->taken[item] || !outlines_match(&sides->moved, &low, sides->seam->match))
    return false;
  sides->taken[item] = true;
  return true;
}

// The outline of a facet of the high side, moved to the low one.
static Outline moved_outline(const Sides *sides, int facet) {
  Outline outline = facet_outline(sides->mesh, facet);
  int axis = sides->axis;
  outline.centre[axis] = sides->planes[0];
  for (int j = 0; j < outline.count; j++)
    outline.x[j][axis] = sides->planes[0];
  outline.tolerance[axis] = sides->planes[1] - sides->planes[0];
  return outline;
}

static bool refuse_unmatched(const Sides *sides, int facet, Error *error) {
  real centre[3];
  mesh_facet_centre(sides->mesh, facet, centre);
  return FAIL(error,
              "the sides %c = %g and %c = %g do not match: the facet at %s has none opposite. Mesh "
              "both alike, or call periodic before refining",
              "xyz"[sides->axis], (double)sides -> planes[0], "xyz"[sides->axis],
              (double)sides -> planes[1], point_label(sides->mesh->dim, centre).text);
}

static bool pair_sides(Sides *sides, Seam *seams, Error *error) {
  BoxTree *tree = facet_tree(sides->mesh, sides->facets[0], sides->counts[0], error);
  bool done = tree;
  for (int i = 0; i < sides->counts[1] && done; i++) {
    sides->seam = &seams[i];
    seams[i].inside = sides->facets[1][i];
    sides->moved = moved_outline(sides, seams[i].inside);
    done = box_tree_search(tree, sides->moved.centre, is_opposite, sides) ||
           refuse_unmatched(sides, seams[i].inside, error);
  }
  for (int i = 0; i < sides->counts[0] && done; i++)
    done = sides->taken[i] || refuse_unmatched(sides, sides->facets[0][i], error);
  box_tree_free(tree);
  return done;
}

static Mesh *join_sides(Sides *sides, Arena *arena, Error *error) {
  const Mesh *mesh = sides->mesh;
  for (int end = 0; end < 2; end++)
    if (!(sides->facets[end] = ARENA_ALLOCATE(arena, int, mesh->facet_count, error)))
      return NULL;
  if (collect_sides(sides))
    return retain(mesh);
  if (!sides->counts[0] && !sides->counts[1])
    return FAIL_NULL(error, "the mesh has no flat sides across %c to join", "xyz"[sides->axis]);
  sides->taken = ARENA_ALLOCATE(arena, bool, sides->counts[0], error);
  Seam *seams = ARENA_ALLOCATE(arena, Seam, sides->counts[1], error);
  if (!sides->taken || !seams || !pair_sides(sides, seams, error))
    return NULL;
  return mesh_join(mesh, seams, sides->counts[1], error);
}

Mesh *mesh_join_sides(const Mesh *mesh, int axis, Error *error) {
  Arena arena = {0};
  Mesh *joined = join_sides(&(Sides){.mesh = mesh, .axis = axis}, &arena, error);
  arena_free(&arena);
  return joined;
}
