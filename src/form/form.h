// Forms: sums of integrals, each of an expression over a measure.
#ifndef SALTUS_FORM_FORM_H
#define SALTUS_FORM_FORM_H

#include "base/memory.h"
#include "space/space.h"

typedef enum {
  DOMAIN_CELLS,           // dx
  DOMAIN_INTERIOR_FACETS, // dS
  DOMAIN_BOUNDARY_FACETS, // ds
  DOMAIN_FACETS,          // dF
  DOMAIN_CELL_BOUNDARIES  // dK
} Domain;

typedef struct {
  int count;
  real *values;
} Coordinates;

typedef struct {
  Object object;
  Domain domain;
  int name_count; // 0 for the whole domain
  char **names;
  bool except;    // whether it covers what has none of the names
  int order;      // negative for the default
  real tolerance; // 0 for a fixed rule
  Coordinates cuts[3], singular[3];
  Arena storage;
} Measure;

typedef struct {
  const Expr *integrand;
  const Measure *measure;
} Integral;

typedef struct {
  Object object;
  int count;                 // 0 for the form that the number 0 makes, which fits any kind
  Integral *integrals;       // one for each distinct measure
  const Mesh *mesh;          // NULL if nothing in the form has one
  const Space *trial, *test; // both for a bilinear form, `test` alone for a linear one
} Form;

extern const ObjectType measure_type, form_type;

// The whole domain, with the default rule.
Measure *measure_new(Domain domain, Error *error);
bool measure_same_rule(const Measure *a, const Measure *b);
bool measure_same_names(const Measure *a, const Measure *b);
bool measure_equal(const Measure *a, const Measure *b);
// Refuses `cuts` and `singular` on a mesh that they cannot split.
bool measure_check_splits(const Measure *measure, const Mesh *mesh, Error *error);
const char *measure_symbol(const Measure *measure);
// For each cell or facet, whether the measure's names select it. The caller deallocates it.
bool *measure_members(const Measure *measure, const Mesh *mesh, bool of_facets, Error *error);
// The one or two kinds of place that the measure covers; returns how many.
int measure_lowerings(const Measure *measure, int dim, Lowering lowerings[2]);

// "a functional", "a linear form" or "a bilinear form".
const char *form_kind(const Form *form);

Form *form_new(const Expr *integrand, const Measure *measure, Error *error);
// a + b or a - b, by OP_ADD or OP_SUBTRACT.
Form *form_combine(Op op, const Form *a, const Form *b, Error *error);
// Each integrand times or over `factor`, by OP_MULTIPLY or OP_DIVIDE.
Form *form_scale(Op op, const Form *form, const Expr *factor, Error *error);
Form *form_substitute(const Form *form, const Substitution *substitutions, int count, Error *error);
// The form with expressions in place of its trial and test functions; NULL leaves one as it is.
Form *form_apply(const Form *form, const Expr *trial, const Expr *test, Error *error);
// a(uh, v): the linear form with the Field in place of the trial function.
Form *form_action(const Form *form, const Field *field, Error *error);
Form *form_derivative(const Form *form, const Field *field, Error *error);
Form *form_adjoint(const Form *form, Error *error);

// Sets *found to whether a terminal of that kind, and of that source unless it is NULL, is left in
// the form once it is simplified. The form must have a mesh.
bool form_depends_on(const Form *form, TerminalKind kind, const void *source, bool *found,
                     Error *error);

#endif
