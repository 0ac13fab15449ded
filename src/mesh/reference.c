#include "mesh/reference.h"

void shape_corner(Shape shape, int corner, real xi[3]) {
  for (int k = 0; k < 3; k++)
    xi[k] = (real)shape_coordinate(shape, corner, k);
}

void shape_centre(Shape shape, real xi[3]) {
  int dim = shape_dim(shape);
  for (int k = 0; k < 3; k++)
    xi[k] = k < dim ? 1 / (real)(shape_is_simplex(shape) ? dim + 1 : 2) : 0;
}

real shape_face_distance(Shape shape, int face, const real xi[3]) {
  if (!shape_is_simplex(shape))
    return face & 1 ? 1 - xi[face / 2] : xi[face / 2];
  if (face > 0)
    return xi[face - 1];
  return 1 - xi[0] - xi[1] - (shape == SHAPE_TETRAHEDRON ? xi[2] : 0);
}

Embedding embedding_of_face(Shape shape, int face, const int *corners) {
  Embedding embedding = {.shape = shape, .face = face};
  int dim = shape_dim(shape);
  for (int j = 0; j < dim; j++) {
    int corner = corners ? corners[j] : shape_face_corner(shape, face, j);
    for (int k = 0; k < dim; k++) {
      real coordinate = (real)shape_coordinate(shape, corner, k);
      if (j == 0)
        embedding.origin[k] = coordinate;
      else
        embedding.tangent[j - 1][k] = coordinate - embedding.origin[k];
    }
  }
  return embedding;
}

void embedding_map(const Embedding *embedding, const real s[3], real xi[3]) {
  const real(*tangent)[3] = embedding->tangent;
  for (int k = 0; k < 3; k++)
    xi[k] = embedding->origin[k] + s[0] * tangent[0][k] + s[1] * tangent[1][k];
}

// The columns are the tangents and then a step into the cell, across its whole width.
static real embedding_frame(const Embedding *embedding, real cofactors[3][3]) {
  Shape shape = embedding->shape;
  int dim = shape_dim(shape), face = embedding->face;
  real frame[3][3] = {{0}};
  for (int k = 0; k < dim; k++)
    for (int j = 0; j + 1 < dim; j++)
      frame[k][j] = embedding->tangent[j][k];
  if (shape_is_simplex(shape))
    frame[int_max(face - 1, 0)][dim - 1] = face ? 1 : -1;
  else
    frame[face / 2][dim - 1] = face & 1 ? -1 : 1;
  return matrix_cofactors(dim, frame, cofactors);
}

void embedding_invert(const Embedding *embedding, const real xi[3], real s[3]) {
  real cofactors[3][3], determinant = embedding_frame(embedding, cofactors);
  int dim = shape_dim(embedding->shape);
  s[0] = s[1] = s[2] = 0;
  for (int j = 0; j + 1 < dim; j++)
    for (int k = 0; k < dim; k++)
      s[j] += cofactors[k][j] * (xi[k] - embedding->origin[k]) / determinant;
}

int embedding_level(const Embedding *embedding) {
  real cofactors[3][3], share = real_abs(embedding_frame(embedding, cofactors));
  int level = 0, parts = shape_dim(embedding->shape) == 3 ? 4 : 2;
  for (; share < 1; level++)
    share *= (real)parts;
  return level;
}

int embedding_orientation(const Embedding *embedding) {
  real cofactors[3][3];
  return embedding_frame(embedding, cofactors) > 0 ? 1 : -1;
}

real matrix_cofactors(int dim, real matrix[3][3], real cofactors[3][3]) {
  if (dim == 1) {
    cofactors[0][0] = 1;
    return matrix[0][0];
  }
  if (dim == 2) {
    cofactors[0][0] = matrix[1][1];
    cofactors[0][1] = -matrix[1][0];
    cofactors[1][0] = -matrix[0][1];
    cofactors[1][1] = matrix[0][0];
    return matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0];
  }
  for (int i = 0; i < 3; i++) {
    const real *a = matrix[(i + 1) % 3], *b = matrix[(i + 2) % 3];
    cofactors[i][0] = a[1] * b[2] - a[2] * b[1];
    cofactors[i][1] = a[2] * b[0] - a[0] * b[2];
    cofactors[i][2] = a[0] * b[1] - a[1] * b[0];
  }
  return matrix[0][0] * cofactors[0][0] + matrix[0][1] * cofactors[0][1] +
         matrix[0][2] * cofactors[0][2];
}
