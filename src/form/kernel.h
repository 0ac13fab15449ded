// A form as sums of coefficient x (derivative of the trial function) x (derivative of the test
// function). A functional is a linear form here, whose test function is a cell's indicator.
#ifndef SALTUS_FORM_KERNEL_H
#define SALTUS_FORM_KERNEL_H

#include "form/batch.h"

typedef struct {
  Terminal test, trial; // `trial` is all zeros in a linear form
  Scalar coefficient;
} Term;

// An integrand in reference terms. Its terms are sorted by the sides and components that they
// couple, and the program's outputs are their coefficients.
typedef struct {
  Program *program; // NULL until it is needed
  Term *terms;
  int term_count;
  Scalar *nodes; // that the coefficients depend on, ascending
  int node_count;
} Variant;

// All integrals over the same entities with the same rule.
typedef struct {
  Place place;
  const Measure *measure;
  int owner;    // under dK with names of cells, the side whose cell must have one; otherwise -1
  bool *member; // by entity, or NULL for all
  Scalar integrand;
  Variant variants[6]; // on boxes one for each face, and otherwise only the first
  real floor;          // for `tolerance`: at most the mean size of an entity's integrals
} Kernel;

typedef struct {
  const Form *form;
  const Mesh *mesh;
  const real *time;
  Graph graph;
  Kernel *kernels;
  int count;
  bool serial; // whether only the main thread may evaluate them
} Kernels;

bool kernels_init(Kernels *kernels, const Form *form, const Mesh *mesh, const real *time,
                  Error *error);
void kernels_free(Kernels *kernels);

// The variant for entities like those of the batch.
const Variant *kernel_variant(Kernels *kernels, Kernel *kernel, const Batch *like, Error *error);

// Orders terms by the sides and components that they couple.
int term_compare_coupling(const Term *a, const Term *b);

#endif
