// Expressions as a script writes them: scalars, vectors and matrices, whose dimension may not be
// known yet. Meshes, Spaces and Fields appear here as opaque Objects.
#ifndef SALTUS_EXPR_EXPR_H
#define SALTUS_EXPR_EXPR_H

#include "expr/graph.h"

typedef struct Expr Expr; // starts with an Object
extern const ObjectType expr_type;

typedef struct {
  Object object;
  real value;
} Parameter;
extern const ObjectType parameter_type;

Parameter *parameter_new(real value, Error *error);

// A function that only the main thread may call. `points` is [count][3].
typedef struct Callback {
  Object object;
  bool (*evaluate)(const struct Callback *self, int dim, int count, const real *points,
                   real *values, Error *error);
} Callback;

typedef struct {
  Object object;
  char *name;
} RegionName;

enum { EXPR_MAX_RANK = 10 };

// What is known of an expression as soon as it is built.
typedef struct {
  int rank;           // 0, 1, 2, ...
  bool is_zero;       // the number 0, which fits any shape and any kind of form
  const Object *mesh; // or NULL
  int dim;            // of that mesh, or 0
  // The Spaces of the trial and test functions in it, or NULL. An expression is linear in each, in
  // every term: building one that is not is an error. `0 * v` still has its test space.
  const Object *trial_space, *test_space;
  // Known to be zero, as `0 * v` is. It fits any shape, but keeps its kind of form.
  bool vanishes;
  int extent[EXPR_MAX_RANK]; // 0 for the dimension of a mesh that is not known yet
} ExprFacts;

const ExprFacts *expr_facts(const Expr *expr);
// The number of its scalar entries in that dimension.
int expr_size(const Expr *expr, int dim);

Expr *expr_number(real value, Error *error);
// A scalar terminal, such as a coordinate or a Parameter, whose source it retains. The side and the
// derivatives are ignored.
Expr *expr_terminal(Terminal terminal, Error *error);
Expr *expr_normal(Error *error);
Expr *expr_region(const char *name, Error *error);
// A size of 0 stands for the mesh's dimension.
Expr *expr_identity(int size, Error *error);

// Scalar components first, ..., first + count - 1 of a trial or test function or a Field.
typedef struct {
  TerminalKind kind; // TRIAL, TEST, FIELD or FOREIGN_FIELD
  const Object *source, *mesh;
  int dim, first, count;
  bool is_vector;
} ExprFunction;

Expr *expr_function(const ExprFunction *function, Error *error);
// The function that the expression is, or NULL if it is anything else.
const ExprFunction *expr_as_function(const Expr *expr);

// As the operators of a script; OP_MULTIPLY of two vectors is their dot product.
Expr *expr_unary(Op op, const Expr *a, Error *error);
Expr *expr_binary(Op op, const Expr *a, const Expr *b, Error *error);
Expr *expr_where(const Expr *condition, const Expr *a, const Expr *b, Error *error);
// Whether the expression is a + b or a - b, and if so its parts, which are borrowed.
bool expr_as_sum(const Expr *expr, const Expr **a, const Expr **b, Op *op);
// An expression that vanishes as a scalar; any other as it is.
Expr *expr_prefer_scalar(const Expr *a, Error *error);

Expr *expr_inner(const Expr *a, const Expr *b, Error *error);
Expr *expr_outer(const Expr *a, const Expr *b, Error *error);
Expr *expr_transpose(const Expr *a, Error *error);
Expr *expr_trace(const Expr *a, Error *error);
Expr *expr_sym(const Expr *a, Error *error);
Expr *expr_det(const Expr *a, Error *error);
// An entry of a vector or a row of a matrix, counted from 0.
Expr *expr_index(const Expr *a, int index, Error *error);
// The vector of scalars, or the matrix of rows.
Expr *expr_stack(const Expr *const *parts, int count, Error *error);
// One vector of all the scalar entries of the parts, in order, for use in that dimension.
Expr *expr_concatenate(const Expr *const *parts, int count, int dim, Error *error);

Expr *expr_grad(const Expr *a, Error *error);
Expr *expr_div(const Expr *a, Error *error);
Expr *expr_curl(const Expr *a, Error *error);
// By a coordinate, the time, a Parameter or a scalar Field.
Expr *expr_diff(const Expr *a, const Expr *variable, Error *error);

Expr *expr_inside(const Expr *a, Error *error);
Expr *expr_jump(const Expr *a, Error *error);
Expr *expr_avg(const Expr *a, Error *error);
// In both, `boundary` is the outside value on the boundary, or NULL.
Expr *expr_outside(const Expr *a, const Expr *boundary, Error *error);
Expr *expr_upwind(const Expr *velocity, const Expr *a, const Expr *boundary, Error *error);

// What `a` would be if the two cells of each interior facet changed roles. Not for use under dK.
Expr *expr_mirrored(const Expr *a, Error *error);
// For a scalar that is integrated over cells: what integrating by parts leaves on each cell's
// boundary, once no derivative is left on the test function. For q * grad(v) it is q * normal * v.
Expr *expr_flux(const Expr *a, Error *error);
// The name of a sum, difference, negation, product or quotient, whose operands are then borrowed;
// NULL for any other expression. A negation has no second operand.
const char *expr_as_arithmetic(const Expr *expr, const Expr *operands[2]);

// Puts `value` in place of a variable, after any derivative in `expr` has been taken. The variable
// is a coordinate (index: its axis), the time, a Parameter, or all `components` of a trial or test
// function or Field, whose derivatives and traces become those of the value's entries.
typedef struct {
  TerminalKind kind;
  const Object *source;
  int index, components;
  const Expr *value;
} Substitution;

// Whether the expression is a variable. If so, all but the value of `substitution` is filled in.
bool expr_as_variable(const Expr *expr, Substitution *substitution);
// All the substitutions are made at once.
Expr *expr_substitute(const Expr *expr, const Substitution *substitutions, int count, Error *error);
// d/ds expr(variable + s value) at s = 0.
Expr *expr_gateaux(const Expr *expr, const Substitution *direction, Error *error);

typedef enum { PLACE_CELL, PLACE_INTERIOR_FACET, PLACE_BOUNDARY_FACET } Place;

typedef struct {
  int dim;
  Place place;
  bool bare_is_inside; // under ds and dK; otherwise a two-valued quantity needs a trace
  const char *where;   // for messages: "under dF", "at a point"
  bool one_sided;      // in a cell: comparisons on its boundary have their limits from within
} Lowering;

// The entries of a lowered expression, row-major. The caller deallocates `entries`.
typedef struct {
  int rank, extent[EXPR_MAX_RANK], count;
  Scalar *entries;
} Lowered;

// Derivatives in the result are along the physical axes. Fails for what makes no sense at that
// place or in that dimension, such as `normal` in a cell or `z` in 2D.
bool expr_lower(const Expr *expr, const Lowering *lowering, Graph *graph, Lowered *result,
                Error *error);

// The formula, shortened if it is very long. The caller deallocates it.
char *expr_format(const Expr *expr, Error *error);

#endif
