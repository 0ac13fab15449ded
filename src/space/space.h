// Broken polynomial spaces and their functions. A space is a product of factors, each with one or
// more scalar components. Coefficients are stored cell by cell, and within a cell component by
// component.
#ifndef SALTUS_SPACE_SPACE_H
#define SALTUS_SPACE_SPACE_H

#include "expr/expr.h"
#include "mesh/mesh.h"
#include "space/basis.h"

typedef struct {
  BasisFamily family;
  int degree;   // the largest
  int *degrees; // one per cell, or NULL if they are all `degree`
  int first_component, components;
  bool is_vector;
} Factor;

typedef struct {
  Object object;
  const Mesh *mesh;
  int factor_count;
  Factor *factors;
  int components; // of all factors
  int dofs;
  int *offset; // [cell_count + 1] each cell's first coefficient
} Space;

typedef struct {
  Object object;
  const Space *space;
  real *values; // [dofs]
} Field;

extern const ObjectType space_type, field_type;

// A space of one factor, whose degrees are checked and copied.
Space *space_new(const Mesh *mesh, const Factor *factor, Error *error);
Space *space_product(const Space *a, const Space *b, Error *error);
// Whether both have the same mesh and the same functions in the same order.
bool space_equal(const Space *a, const Space *b);

// The basis of a scalar component on a cell, and where its coefficients start within the cell's.
Basis space_basis(const Space *space, int component, int cell, int *start);

// A copy of `values`, or zero if that is NULL.
Field *field_new(const Space *space, const real *values, Error *error);

// One factor of a trial or test function (source: the Space) or of a Field (source: the Field).
// A negative `factor` gives the whole: for a product, one vector of all components.
Expr *space_expr(const Space *space, TerminalKind kind, const void *source, int factor,
                 Error *error);

#endif
