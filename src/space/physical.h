// The basis P on cells whose map is not affine. The image of the reference basis would lack even
// the linear functions, so each cell has polynomials of the physical coordinates instead. They are
// orthonormal for the mean over the cell and start with 1. Those of total degree p lie in the image
// of Q, so each is kept as a combination of that basis, and kernels work in Q.
#ifndef SALTUS_SPACE_PHYSICAL_H
#define SALTUS_SPACE_PHYSICAL_H

#include "space/space.h"

typedef struct {
  int count, size;          // of the functions; of the basis Q
  const real *coefficients; // [count][size], or NULL where the reference basis serves
  const real *moments;      // [corner][count] the means of each function times a corner's function
} Combinations;

// Whether the factor needs a PhysicalBases.
bool needs_physical_bases(const Factor *factor, const Mesh *mesh);
PhysicalBases *physical_bases_new(const Factor *factor, const Mesh *mesh, Error *error);

// These two accept NULL for the space of a functional's test function.
Combinations space_combinations(const Space *space, int component, int cell);
bool space_is_combined(const Space *space, int component, int cell);

// As space_basis, but the reference basis that is tabulated: Q where there are combinations.
Basis space_tabulated_basis(const Space *space, int component, int cell, int *start);

// Entry k, in Q, of the function with these coefficients, leaving out those before `first`.
static inline real combined_entry(Combinations c, const real *coefficients, int first, int k) {
  real sum = 0;
  for (ptrdiff_t j = first; j < c.count; j++)
    sum += coefficients[j] * c.coefficients[j * c.size + k];
  return sum;
}

// out[count] += what a linear functional gives for each function, from its values in[size] for Q.
void combinations_test(Combinations c, const real *in, real *out);

// The value of the function with these coefficients, from those of the tabulated basis, [size].
real combinations_value(Combinations c, const real *coefficients, const real *basis, int size);

#endif
