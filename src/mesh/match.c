// Pairs the faces of cells that share their points. Faces are put in buckets by their lowest point
// and each bucket is sorted, which takes linear time unless very many cells meet at a point.
#include "base/runtime.h"
#include "mesh/build.h"

#include <limits.h>
#include <stdlib.h>

// Face f of a cell has the slot MOST_FACES * cell + f.
enum { MOST_FACES = 6, NO_SLOT = -1 };

typedef struct {
  int others[3]; // the points after the lowest, ascending, padded with INT_MAX
  int slot;
} Face;

typedef struct {
  Mesh *mesh;
  const int64_t *tags;
  int *start;    // [point_count + 1] into faces
  Face *faces;   // by lowest point
  int *partners; // [slot] the other slot on its facet, or NO_SLOT
  size_t facet_count;
  int embeddings[SHAPE_COUNT][8][8][8]; // 1 + the number, by the first corners of the face
} Matcher;

static void order_pair(int *a, int *b) {
  int lower = int_min(*a, *b);
  *b = int_max(*a, *b);
  *a = lower;
}

// Sorts the points, and returns the lowest. With no branch to mispredict, the cache misses of
// successive faces overlap.
static inline int make_face(const int *points, int count, Face *face) {
  int sorted[4];
  for (int j = 0; j < 4; j++)
    sorted[j] = j < count ? points[j] : INT_MAX;
  order_pair(&sorted[0], &sorted[1]);
  order_pair(&sorted[2], &sorted[3]);
  order_pair(&sorted[0], &sorted[2]);
  order_pair(&sorted[1], &sorted[3]);
  order_pair(&sorted[1], &sorted[2]);
  *face = (Face){.others = {sorted[1], sorted[2], sorted[3]}};
  return sorted[0];
}

int mesh_face_points(const Mesh *mesh, int cell, int face, int points[4]) {
  Shape shape = mesh_shape(mesh, cell);
  int count = shape_corners(shape_of_face(shape));
  for (int j = 0; j < count; j++)
    points[j] = mesh_cell_corners(mesh, cell)[shape_face_corner(shape, face, j)];
  return count;
}

static int compare_faces(const void *first, const void *second) {
  const Face *a = first, *b = second;
  for (int j = 0; j < 3; j++)
    if (a->others[j] != b->others[j])
      return a->others[j] < b->others[j] ? -1 : 1;
  return 0;
}

static void sort_faces(Face *faces, int count) {
  enum { FEW = 48 };
  if (count > FEW) {
    qsort(faces, (size_t)count, sizeof *faces, compare_faces);
    return;
  }
  for (int i = 1; i < count; i++) {
    Face face = faces[i];
    int j = i;
    for (; j > 0 && compare_faces(&faces[j - 1], &face) > 0; j--)
      faces[j] = faces[j - 1];
    faces[j] = face;
  }
}

// Counts the faces in each bucket, or, once there is room, puts them there.
static void distribute_faces(Matcher *matcher) {
  const Mesh *mesh = matcher->mesh;
  for (int cell = mesh->cell_count - 1; cell >= 0; cell--)
    for (int f = 0; f < shape_faces(mesh_shape(mesh, cell)); f++) {
      int points[4];
      Face face;
      if (cell >= 2 * LOOK_AHEAD) {
        __builtin_prefetch(&matcher->start[mesh_cell_corners(mesh, cell - 2 * LOOK_AHEAD)[f]]);
        if (matcher->faces)
          __builtin_prefetch(
              &matcher->faces[matcher->start[mesh_cell_corners(mesh, cell - LOOK_AHEAD)[f]]]);
      }
      int lowest = make_face(points, mesh_face_points(mesh, cell, f, points), &face);
      face.slot = MOST_FACES * cell + f;
      if (matcher->faces)
        matcher->faces[--matcher->start[lowest]] = face;
      else
        matcher->start[lowest]++;
    }
}

static bool pair_bucket(Matcher *matcher, Face *faces, int count, Error *error) {
  sort_faces(faces, count);
  for (int i = 0; i < count; i++, matcher->facet_count++) {
    matcher->partners[faces[i].slot] = NO_SLOT;
    if (i + 1 == count || compare_faces(&faces[i], &faces[i + 1]))
      continue;
    if (i + 2 < count && !compare_faces(&faces[i], &faces[i + 2])) {
      Label labels[3];
      for (int j = 0; j < 3; j++)
        labels[j] = cell_label(matcher->mesh, faces[i + j].slot / MOST_FACES, matcher->tags);
      return FAIL(error, "a facet is shared by three cells, but can have only two: %s, %s and %s",
                  labels[0].text, labels[1].text, labels[2].text);
    }
    matcher->partners[faces[i].slot] = faces[i + 1].slot;
    matcher->partners[faces[i + 1].slot] = faces[i].slot;
    i++;
  }
  return true;
}

static bool pair_faces(Matcher *matcher, Arena *arena, Error *error) {
  const Mesh *mesh = matcher->mesh;
  int *start = matcher->start = ARENA_ALLOCATE(arena, int, (size_t)mesh->point_count + 1, error);
  matcher->partners = ARENA_ALLOCATE(arena, int, MOST_FACES * mesh->cell_count, error);
  if (!start || !matcher->partners)
    return false;
  distribute_faces(matcher);
  for (int p = 0; p < mesh->point_count; p++)
    start[p + 1] += start[p];
  if (!(matcher->faces = ARENA_ALLOCATE(arena, Face, start[mesh->point_count], error)))
    return false;
  distribute_faces(matcher);
  for (int p = 0; p < mesh->point_count; p++)
    if (!pair_bucket(matcher, matcher->faces + start[p], start[p + 1] - start[p], error))
      return false;
  return keep_going(error);
}

// The embedding of the face in `slot` that starts with these points, or -1.
static int embed(Matcher *matcher, int slot, const int points[4], Error *error) {
  Mesh *mesh = matcher->mesh;
  int cell = slot / MOST_FACES, corners[3] = {0};
  Shape shape = mesh_shape(mesh, cell);
  for (int j = 0; j < mesh->dim; j++)
    while (mesh_cell_corners(mesh, cell)[corners[j]] != points[j])
      corners[j]++;
  int *known = &matcher->embeddings[shape][corners[0]][corners[1]][corners[2]];
  if (*known)
    return *known - 1;
  if (shape == SHAPE_HEXAHEDRON && __builtin_popcount((unsigned)(corners[1] ^ corners[2])) != 2) {
    error_set(error, "%s is tangled: it goes round a face in another order than its neighbour",
              cell_label(mesh, cell, matcher->tags).text);
    return -1;
  }
  Embedding embedding = embedding_of_face(shape, slot % MOST_FACES, corners);
  *known = mesh_add_embedding(mesh, &embedding, error) + 1;
  return *known - 1;
}

static bool is_inside(const Mesh *mesh, int slot, int partner) {
  if (partner == NO_SLOT)
    return true;
  return mesh->geometry == GEOMETRY_BOXES && (slot ^ partner) & 1 ? slot & 1 : slot < partner;
}

static bool make_facets(Matcher *matcher, Error *error) {
  Mesh *mesh = matcher->mesh;
  if (!mesh_allocate_facets(mesh, matcher->facet_count, error))
    return false;
  Facet *facet = mesh->facets;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int f = 0; f < shape_faces(mesh_shape(mesh, cell)); f++) {
      int slot = MOST_FACES * cell + f, partner = matcher->partners[slot], points[4] = {0};
      if (cell + LOOK_AHEAD < mesh->cell_count) {
        int later = matcher->partners[slot + MOST_FACES * LOOK_AHEAD] / MOST_FACES;
        __builtin_prefetch(mesh_cell_corners(mesh, later));
        __builtin_prefetch(&mesh->shapes[later]);
      }
      if (!is_inside(mesh, slot, partner))
        continue;
      mesh_face_points(mesh, cell, f, points);
      int inside = embed(matcher, slot, points, error);
      int outside = partner == NO_SLOT ? inside : embed(matcher, partner, points, error);
      if (inside < 0 || outside < 0)
        return false;
      *facet++ = (Facet){{cell, partner == NO_SLOT ? NO_CELL : partner / MOST_FACES},
                         {(uint16_t)inside, (uint16_t)outside}};
    }
  return true;
}

static void answer_queries(Matcher *matcher, const FacetQueries *queries) {
  const Mesh *mesh = matcher->mesh;
  int *facet_at = matcher->partners; // no longer needed as such
  for (int side = 0; side < 2 * mesh->facet_count; side++)
    if (mesh_side_cell(mesh, side) != NO_CELL)
      facet_at[MOST_FACES * mesh_side_cell(mesh, side) + mesh_side_embedding(mesh, side)->face] =
          side / 2;
  for (int i = 0; i < queries->count; i++) {
    int count = 1;
    while (count < 4 && queries->points[i][count] >= 0)
      count++;
    Face wanted;
    const int *start = matcher->start + make_face(queries->points[i], count, &wanted);
    const Face *found = bsearch(&wanted, matcher->faces + start[0], (size_t)(start[1] - start[0]),
                                sizeof wanted, compare_faces);
    queries->facets[i] = found ? facet_at[found->slot] : NO_FACET;
  }
}

bool mesh_match_faces(Mesh *mesh, const int64_t *tags, const FacetQueries *queries, Error *error) {
  Arena arena = {0};
  Matcher matcher = {.mesh = mesh, .tags = tags};
  bool done = pair_faces(&matcher, &arena, error) && make_facets(&matcher, error);
  if (done && queries && queries->count)
    answer_queries(&matcher, queries);
  arena_free(&arena);
  return done;
}
