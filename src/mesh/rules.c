// All reference coordinates here are short dyadic fractions, so the arithmetic is exact.
#include "mesh/rules.h"

#include "mesh/reference.h"

#include <pthread.h>

const int tetrahedron_orders[3][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 1, 3, 2}};

static Rule rules[CUT_COUNT] = {
    [CUT_BISECT] = {SHAPE_TRIANGLE, SHAPE_TRIANGLE, 2, {{6, 1, 2}, {6, 4, 1}}},
    [CUT_BISECT + 1] = {SHAPE_TRIANGLE, SHAPE_TRIANGLE, 2, {{5, 2, 4}, {5, 1, 2}}},
    [CUT_BISECT + 2] = {SHAPE_TRIANGLE, SHAPE_TRIANGLE, 2, {{3, 4, 1}, {3, 2, 4}}},
    [CUT_RED] = {SHAPE_TRIANGLE, SHAPE_TRIANGLE, 4, {{1, 3, 5}, {3, 2, 6}, {5, 6, 4}, {6, 5, 3}}},
    [CUT_RIGHT] = {SHAPE_QUADRILATERAL, SHAPE_TRIANGLE, 2, {{1, 2, 8}, {1, 8, 4}}},
    [CUT_LEFT] = {SHAPE_QUADRILATERAL, SHAPE_TRIANGLE, 2, {{1, 2, 4}, {2, 8, 4}}},
    [CUT_CROSSED] = {SHAPE_QUADRILATERAL,
                     SHAPE_TRIANGLE,
                     4,
                     {{15, 1, 2}, {15, 2, 8}, {15, 8, 4}, {15, 4, 1}}},
    [CUT_KUHN] = {SHAPE_HEXAHEDRON,
                  SHAPE_TETRAHEDRON,
                  6,
                  {{1, 2, 8, 128},
                   {1, 2, 32, 128},
                   {1, 4, 8, 128},
                   {1, 4, 64, 128},
                   {1, 16, 32, 128},
                   {1, 16, 64, 128}}}};

// Corner c of a child is the mean of the parent's corners that agree with both numbers wherever
// those agree with each other.
static Rule halving_rule(Shape shape) {
  Rule rule = {shape, shape, shape_corners(shape), {{0}}};
  for (int child = 0; child < rule.child_count; child++)
    for (int c = 0; c < rule.child_count; c++)
      for (int parent = 0; parent < rule.child_count; parent++)
        if (!((parent ^ child) & ~(child ^ c)))
          rule.corners[child][c] |= (uint8_t)(1 << parent);
  return rule;
}

static Rule tetrahedron_rule(const int order[4]) {
  // Each corner is the middle of an edge, written as its two ends.
  static const char *const children[8] = {"00010203", "01111213", "02122223", "03132333",
                                          "01020313", "01021213", "02031323", "02121323"};
  Rule rule = {SHAPE_TETRAHEDRON, SHAPE_TETRAHEDRON, 8, {{0}}};
  for (int child = 0; child < 8; child++)
    for (int end = 0; end < 8; end++)
      rule.corners[child][end / 2] |= (uint8_t)(1 << order[children[child][end] - '0']);
  return rule;
}

static void derive_rules(void) {
  rules[CUT_INTERVAL] = halving_rule(SHAPE_INTERVAL);
  rules[CUT_QUADRILATERAL] = halving_rule(SHAPE_QUADRILATERAL);
  rules[CUT_HEXAHEDRON] = halving_rule(SHAPE_HEXAHEDRON);
  for (int k = 0; k < 3; k++)
    rules[CUT_TETRAHEDRON + k] = tetrahedron_rule(tetrahedron_orders[k]);
}

const Rule *rule_of(Cut cut) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, derive_rules);
  return &rules[cut];
}

void rule_corner(const Rule *rule, int child, int corner, real xi[3]) {
  unsigned set = rule->corners[child][corner];
  for (int k = 0; k < 3; k++) {
    int sum = 0;
    for (int c = 0; c < 8; c++)
      sum += set >> c & 1 && shape_coordinate(rule->shape, c, k);
    xi[k] = (real)sum / (real)__builtin_popcount(set);
  }
}

static void span_corners(Embedding *embedding, real corners[][3]) {
  for (int k = 0; k < 3; k++) {
    embedding->origin[k] = corners[0][k];
    for (int j = 1; j < shape_dim(embedding->shape); j++)
      embedding->tangent[j - 1][k] = corners[j][k] - corners[0][k];
  }
}

Embedding rule_facet_piece(const Rule *rule, int child, const Embedding *facet) {
  real corners[3][3] = {{0}};
  for (int j = 0; j < shape_dim(facet->shape); j++) {
    real s[3];
    rule_corner(rule, child, j, s);
    embedding_map(facet, s, corners[j]);
  }
  Embedding piece = {.shape = facet->shape, .face = facet->face};
  span_corners(&piece, corners);
  return piece;
}

static void to_child(const Rule *rule, int child, const real xi[3], real own[3]) {
  int dim = shape_dim(rule->shape);
  real origin[3], edges[3][3] = {{0}}, cofactors[3][3];
  rule_corner(rule, child, 0, origin);
  for (int k = 0; k < dim; k++) {
    real end[3];
    rule_corner(rule, child, shape_is_simplex(rule->child_shape) ? k + 1 : 1 << k, end);
    for (int i = 0; i < dim; i++)
      edges[i][k] = end[i] - origin[i];
  }
  real determinant = matrix_cofactors(dim, edges, cofactors);
  own[0] = own[1] = own[2] = 0;
  for (int k = 0; k < dim; k++)
    for (int i = 0; i < dim; i++)
      own[k] += cofactors[i][k] * (xi[i] - origin[i]) / determinant;
}

// The face of the shape that holds all the points, or -1.
static int face_holding(Shape shape, real points[][3], int count) {
  int found = -1;
  for (int face = 0; face < shape_faces(shape); face++) {
    int on_face = 0;
    for (int j = 0; j < count; j++) {
      real distance = shape_face_distance(shape, face, points[j]);
      if (distance < 0)
        return -1;
      on_face += distance == 0;
    }
    if (on_face == count)
      found = face;
  }
  return found;
}

int rule_descend(const Rule *rule, const Embedding *facet, Embedding *within) {
  Shape facet_shape = shape_of_face(rule->child_shape);
  for (int child = 0; child < rule->child_count; child++) {
    real corners[4][3] = {{0}};
    for (int j = 0; j < shape_corners(facet_shape); j++) {
      real s[3], xi[3];
      shape_corner(facet_shape, j, s);
      embedding_map(facet, s, xi);
      to_child(rule, child, xi, corners[j]);
    }
    int face = face_holding(rule->child_shape, corners, shape_corners(facet_shape));
    if (face >= 0) {
      *within = (Embedding){.shape = rule->child_shape, .face = face};
      span_corners(within, corners);
      return child;
    }
  }
  return -1;
}

bool rule_contact(const Rule *rule, const int children[2], int face, Embedding sides[2]) {
  Shape shape = rule->child_shape;
  int count = shape_corners(shape_of_face(shape));
  real corners[4][3] = {{0}};
  for (int j = 0; j < count; j++) {
    real xi[3];
    rule_corner(rule, children[0], shape_face_corner(shape, face, j), xi);
    to_child(rule, children[1], xi, corners[j]);
  }
  sides[0] = embedding_of_face(shape, face, NULL);
  sides[1] = (Embedding){.shape = shape, .face = face_holding(shape, corners, count)};
  span_corners(&sides[1], corners);
  return sides[1].face >= 0;
}
