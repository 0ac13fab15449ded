// Broken polynomial spaces and their functions. A space is a product of factors, each with one or
// more scalar components. Coefficients are stored cell by cell, and within a cell component by
// component.
#ifndef SALTUS_SPACE_SPACE_H
#define SALTUS_SPACE_SPACE_H

#include "expr/expr.h"
#include "mesh/mesh.h"
#include "space/basis.h"

typedef struct PhysicalBases PhysicalBases; // see space/physical.h

typedef struct {
  BasisFamily family;
  int degree;   // the largest
  int *degrees; // one per cell, or NULL if they are all `degree`
  int first_component, components;
  bool is_vector;
  const PhysicalBases *physical; // or NULL; space_new sets it
} Factor;

// Equal spaces are one object, however they were made, so pointers can be compared.
typedef struct Space {
  Object object;
  const Mesh *mesh;
  int factor_count;
  Factor *factors;
  int components; // of all factors
  int dofs;
  int *offset; // [cell_count + 1] each cell's first coefficient
  struct Space *next_living;
} Space;

typedef struct {
  Object object;
  const Space *space;
  real *values; // [dofs]
} Field;

extern const ObjectType space_type, field_type;

enum { SPACE_MAX_COMPONENTS = 4096 };
int space_degree_limit(int dim);

// A space of one factor, whose degrees are checked and copied.
Space *space_new(const Mesh *mesh, const Factor *factor, Error *error);
Space *space_product(const Space *a, const Space *b, Error *error);
// One factor, as a space of its own.
Space *space_factor(const Space *space, int factor, Error *error);
// Whether both have the same mesh and the same functions in the same order.
bool space_equal(const Space *a, const Space *b);

static inline Basis factor_basis(const Factor *factor, const Mesh *mesh, int cell) {
  return (Basis){mesh_shape(mesh, cell), factor->family,
                 factor->degrees ? factor->degrees[cell] : factor->degree};
}

// The basis of a scalar component on a cell, and where its coefficients start within the cell's.
Basis space_basis(const Space *space, int component, int cell, int *start);

// A copy of `values`, or zero if that is NULL.
Field *field_new(const Space *space, const real *values, Error *error);

// A copy of one factor of a Field, and the way back from that factor's coefficients.
Field *field_extract(const Field *field, int factor, Error *error);
void field_insert(Field *field, int factor, const real *values);

// One factor of a trial or test function (source: the Space) or of a Field (source: the Field).
// A negative `factor` gives the whole: for a product, one vector of all components.
Expr *space_expr(const Space *space, TerminalKind kind, const void *source, int factor,
                 Error *error);

#endif
