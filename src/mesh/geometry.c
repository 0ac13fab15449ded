// The maps of cells, and their sizes.
#include "mesh/build.h"

static void map_simplex(const Mesh *mesh, int cell, const real xi[3], real x[3],
                        real jacobian[3][3]) {
  const real *origin = mesh_corner(mesh, cell, 0);
  for (int i = 0; i < mesh->dim; i++) {
    real offset = 0;
    for (int k = 0; k < 3 && k < mesh->dim; k++) {
      jacobian[i][k] = mesh_corner(mesh, cell, k + 1)[i] - origin[i];
      // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): k < 3
      offset += xi[k] * jacobian[i][k];
    }
    x[i] = origin[i] + offset;
  }
}

// Exact at both ends, and if a == b.
static real between(real a, real b, real share) {
  return share == 1 ? b : a + share * (b - a);
}

static void map_box(const Mesh *mesh, int cell, const real xi[3], real x[3], real jacobian[3][3]) {
  const real *low = mesh_corner(mesh, cell, 0);
  const real *high = mesh_corner(mesh, cell, (1 << mesh->dim) - 1);
  for (int i = 0; i < mesh->dim; i++) {
    x[i] = between(low[i], high[i], xi[i]);
    jacobian[i][i] = high[i] - low[i];
  }
}

// Interpolates along one axis after another, so that only differences of corners are multiplied.
static void map_multilinear(const Mesh *mesh, int cell, const real xi[3], real x[3],
                            real jacobian[3][3]) {
  int dim = mesh->dim;
  for (int i = 0; i < dim; i++) {
    real value[8] = {0}, slope[3][4] = {{0}};
    for (int c = 0; c < 1 << dim; c++)
      value[c] = mesh_corner(mesh, cell, c)[i];
    for (int k = 0; k < dim; k++)
      for (int c = 0; c < 1 << (dim - 1); c++)
        slope[k][c] = value[shape_face_corner(SHAPE_HEXAHEDRON, 2 * k + 1, c)] -
                      value[shape_face_corner(SHAPE_HEXAHEDRON, 2 * k, c)];
    for (int axis = 0; axis < dim; axis++) {
      for (size_t c = 0; c < 4; c++)
        value[c] = between(value[2 * c], value[2 * c + 1], xi[axis]);
      for (int k = 0; k < dim; k++)
        for (size_t c = 0; c < 2 && k != axis; c++)
          slope[k][c] = between(slope[k][2 * c], slope[k][2 * c + 1], xi[axis]);
    }
    x[i] = value[0];
    for (int k = 0; k < dim; k++)
      jacobian[i][k] = slope[k][0];
  }
}

void mesh_map(const Mesh *mesh, int cell, const real xi[3], real x[3], real jacobian[3][3]) {
  real unwanted[3][3];
  if (!jacobian)
    jacobian = unwanted;
  for (int i = 0; i < 3; i++)
    x[i] = jacobian[i][0] = jacobian[i][1] = jacobian[i][2] = 0;
  if (mesh->geometry == GEOMETRY_BOXES)
    map_box(mesh, cell, xi, x, jacobian);
  else if (shape_is_simplex(mesh_shape(mesh, cell)))
    map_simplex(mesh, cell, xi, x, jacobian);
  else
    map_multilinear(mesh, cell, xi, x, jacobian);
}

void mesh_cell_centre(const Mesh *mesh, int cell, real x[3]) {
  real xi[3];
  shape_centre(mesh_shape(mesh, cell), xi);
  mesh_map(mesh, cell, xi, x, NULL);
}

void mesh_facet_point(const Mesh *mesh, int facet, const real s[3], real x[3]) {
  real xi[3];
  embedding_map(mesh_side_embedding(mesh, 2 * facet), s, xi);
  mesh_map(mesh, mesh->facets[facet].cell[0], xi, x, NULL);
}

void mesh_facet_centre(const Mesh *mesh, int facet, real x[3]) {
  real s[3];
  shape_centre(shape_of_face(mesh_side_embedding(mesh, 2 * facet)->shape), s);
  mesh_facet_point(mesh, facet, s, x);
}

Box mesh_cell_box(const Mesh *mesh, int cell) {
  Box box = {{0}, {0}};
  for (int c = 0; c < shape_corners(mesh_shape(mesh, cell)); c++) {
    const real *corner = mesh_corner(mesh, cell, c);
    for (int i = 0; i < mesh->dim; i++) {
      box.low[i] = c ? real_min(box.low[i], corner[i]) : corner[i];
      box.high[i] = c ? real_max(box.high[i], corner[i]) : corner[i];
    }
  }
  return box;
}

static real determinant_at(const Mesh *mesh, int cell, const real xi[3]) {
  real x[3], jacobian[3][3], cofactors[3][3];
  mesh_map(mesh, cell, xi, x, jacobian);
  return matrix_cofactors(mesh->dim, jacobian, cofactors);
}

// The determinant is linear on a quadrilateral, and quadratic along each axis of a hexahedron.
real mesh_cell_volume(const Mesh *mesh, int cell) {
  Shape shape = mesh_shape(mesh, cell);
  real xi[3];
  if (shape != SHAPE_HEXAHEDRON || mesh->geometry != GEOMETRY_MULTILINEAR) {
    shape_centre(shape, xi);
    return shape_volume(shape) * real_abs(determinant_at(mesh, cell, xi));
  }
  real sum = 0, offset = 1 / real_sqrt(3);
  for (int c = 0; c < 8; c++) {
    for (int k = 0; k < 3; k++)
      xi[k] = (c >> k & 1 ? 1 + offset : 1 - offset) / 2;
    sum += determinant_at(mesh, cell, xi);
  }
  return real_abs(sum) / 8;
}

// Scaled, so that the squares of a tiny or huge vector stay in range.
static real length_of(const real v[3]) {
  real largest = real_max(real_abs(v[0]), real_max(real_abs(v[1]), real_abs(v[2])));
  if (largest > REAL(1e-140) && largest < REAL(1e140))
    return real_sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
  return real_hypot(real_hypot(v[0], v[1]), v[2]);
}

real mesh_cell_diameter(const Mesh *mesh, int cell) {
  int corners = shape_corners(mesh_shape(mesh, cell));
  bool box = mesh->geometry == GEOMETRY_BOXES;
  real longest = 0;
  for (int a = 0; a < (box ? 1 : corners); a++)
    for (int b = box ? corners - 1 : a + 1; b < corners; b++) {
      real chord[3] = {0};
      for (int i = 0; i < mesh->dim; i++)
        chord[i] = mesh_corner(mesh, cell, b)[i] - mesh_corner(mesh, cell, a)[i];
      longest = real_max(longest, length_of(chord));
    }
  return longest;
}

static real surface_element(const Mesh *mesh, int cell, const Embedding *embedding,
                            const real s[3]) {
  real xi[3], x[3], jacobian[3][3], tangents[3][3] = {{0}}, normals[3][3];
  embedding_map(embedding, s, xi);
  mesh_map(mesh, cell, xi, x, jacobian);
  for (int j = 0; j + 1 < mesh->dim; j++)
    for (int i = 0; i < 3; i++)
      for (int k = 0; k < 3; k++)
        tangents[j][i] += jacobian[i][k] * embedding->tangent[j][k];
  if (mesh->dim == 2)
    return length_of(tangents[0]);
  matrix_cofactors(3, tangents, normals);
  return length_of(normals[2]);
}

// Gauss's rule of 5 x 5 points: exact for a plane face, and close to it for a warped one.
static real warped_area(const Mesh *mesh, int cell, const Embedding *embedding) {
  real spread = 2 * real_sqrt((real)10 / 7), shift = 13 * real_sqrt(70);
  real inner = real_sqrt(5 - spread) / 3, outer = real_sqrt(5 + spread) / 3;
  const real nodes[5] = {-outer, -inner, 0, inner, outer};
  const real weights[5] = {322 - shift, 322 + shift, 512, 322 + shift, 322 - shift};
  real sum = 0;
  for (int a = 0; a < 5; a++)
    for (int b = 0; b < 5; b++) {
      const real s[3] = {(1 + nodes[a]) / 2, (1 + nodes[b]) / 2, 0};
      sum += weights[a] * weights[b] * surface_element(mesh, cell, embedding, s);
    }
  return sum / (1800 * 1800);
}

static real embedded_area(const Mesh *mesh, int cell, const Embedding *embedding) {
  if (mesh->dim == 1)
    return 1;
  if (embedding->shape == SHAPE_HEXAHEDRON && mesh->geometry == GEOMETRY_MULTILINEAR)
    return warped_area(mesh, cell, embedding);
  const real s[3] = {0};
  return shape_volume(shape_of_face(embedding->shape)) * surface_element(mesh, cell, embedding, s);
}

real mesh_facet_area(const Mesh *mesh, int facet) {
  return embedded_area(mesh, mesh->facets[facet].cell[0], mesh_side_embedding(mesh, 2 * facet));
}

real mesh_facet_width(const Mesh *mesh, int facet, int side) {
  int cell = mesh->facets[facet].cell[side];
  const Embedding *embedding = mesh_side_embedding(mesh, 2 * facet + side);
  if (mesh->geometry == GEOMETRY_BOXES) {
    int axis = embedding->face / 2;
    return mesh_corner(mesh, cell, (1 << mesh->dim) - 1)[axis] - mesh_corner(mesh, cell, 0)[axis];
  }
  Embedding whole = embedding_of_face(embedding->shape, embedding->face, NULL);
  return mesh_cell_volume(mesh, cell) / embedded_area(mesh, cell, &whole);
}
