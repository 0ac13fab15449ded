// The Jacobian of a cell's map, completed by the identity to 3 x 3.
#ifndef SALTUS_SPACE_JACOBIAN_H
#define SALTUS_SPACE_JACOBIAN_H

#include "mesh/mesh.h"
#include "mesh/reference.h"

// Gives the determinant, the image x of xi, and inverse[k][i] = dxi_k/dx_i.
static inline real invert_map(const Mesh *mesh, int cell, const real xi[3], real x[3],
                              real inverse[3][3]) {
  real jacobian[3][3], cofactors[3][3];
  mesh_map(mesh, cell, xi, x, jacobian);
  real determinant = matrix_cofactors(mesh->dim, jacobian, cofactors);
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      inverse[k][i] = i < mesh->dim && k < mesh->dim ? cofactors[i][k] / determinant : i == k;
  return determinant;
}

static inline bool has_affine_map(const Mesh *mesh, int cell) {
  return mesh->geometry != GEOMETRY_MULTILINEAR || shape_is_simplex(mesh_shape(mesh, cell));
}

#endif
