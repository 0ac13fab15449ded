// How many Gauss points per axis an integrand needs.
#ifndef SALTUS_FORM_DEGREE_H
#define SALTUS_FORM_DEGREE_H

#include "form/kernel.h"

typedef struct {
  int points;
  int degree;   // the largest of its bases
  int size;     // the most functions that one of them has
  int argument; // the degree of the trial function times the test function
} RuleSize;

bool estimate_rule(const Kernels *kernels, const Kernel *kernel, const Variant *variant,
                   const Batch *like, RuleSize *rule, Error *error);

#endif
