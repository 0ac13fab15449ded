// The Jacobian of a cell's map, completed by the identity to 3 x 3.
#ifndef SALTUS_SPACE_JACOBIAN_H
#define SALTUS_SPACE_JACOBIAN_H

#include "mesh/mesh.h"

// Gives the determinant, the image x of xi, and inverse[k][i] = dxi_k/dx_i.
static inline real invert_map(const Mesh *mesh, int cell, const real xi[3], real x[3],
                              real inverse[3][3]) {
  real j[3][3];
  mesh_map(mesh, cell, xi, x, j);
  for (int i = mesh->dim; i < 3; i++)
    for (int k = 0; k < 3; k++)
      j[i][k] = j[k][i] = i == k;
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      inverse[k][i] = j[(i + 1) % 3][(k + 1) % 3] * j[(i + 2) % 3][(k + 2) % 3] -
                      j[(i + 1) % 3][(k + 2) % 3] * j[(i + 2) % 3][(k + 1) % 3];
  real determinant = j[0][0] * inverse[0][0] + j[0][1] * inverse[1][0] + j[0][2] * inverse[2][0];
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      inverse[k][i] /= determinant;
  return determinant;
}

static inline bool has_affine_map(const Mesh *mesh, int cell) {
  return mesh->geometry != GEOMETRY_MULTILINEAR || shape_is_simplex(mesh_shape(mesh, cell));
}

#endif
