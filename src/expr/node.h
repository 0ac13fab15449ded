// The nodes of an expression, for the files that build, lower and print them.
#ifndef SALTUS_EXPR_NODE_H
#define SALTUS_EXPR_NODE_H

#include "expr/expr.h"

typedef enum {
  NODE_NUMBER,
  NODE_TERMINAL,
  NODE_FUNCTION,
  NODE_NORMAL,
  NODE_IDENTITY,
  NODE_ENTRYWISE, // `op` on each entry; a scalar operand stands beside every entry
  NODE_DOT,       // over the last index of one operand and the first of the other
  NODE_INNER,
  NODE_OUTER,
  NODE_TRANSPOSE,
  NODE_TRACE,
  NODE_SYM,
  NODE_DET,
  NODE_INDEX,
  NODE_STACK,
  NODE_CONCATENATE,
  NODE_RESHAPED_ZERO,
  NODE_GRAD,
  NODE_DIV,
  NODE_CURL,
  NODE_PARTIAL, // along the axis `index`
  NODE_INSIDE,
  NODE_OUTSIDE,
  NODE_JUMP,
  NODE_AVG,
  NODE_UPWIND,
  NODE_MIRRORED,
  NODE_FLUX,
  NODE_SUBSTITUTE, // the operands after the first are the values of `substitutions`
  NODE_GATEAUX,    // the same
  NODE_KINDS
} NodeKind;

enum { MOST_ENTRIES = 1 << 16, LARGEST_DET = 8 };

// A bit for each component of the trial and test functions that may occur; the last bit stands for
// all further ones.
typedef struct {
  uint64_t trial, test;
} Components;

uint64_t component_bits(int first, int count);

struct Expr {
  Object object;
  ExprFacts facts;
  Components components;
  NodeKind kind;
  Op op;
  int index;
  int mark; // zero except during a lowering
  union {
    real value;
    Terminal terminal;
    ExprFunction function;
    Substitution *substitutions;
  };
  int count;
  const Expr *operand[];
};

// A scalar node on the mesh of its operands, with no trial or test function as yet.
Expr *node_new(NodeKind kind, const Expr *const *operands, int count, Error *error);
// Completes the facts and returns the node if `valid`; otherwise releases it and returns NULL.
Expr *node_finish(Expr *node, bool valid, Error *error);
// An unfinished node that is linear in its one operand, and has its shape.
Expr *node_linear(NodeKind kind, const Expr *a, Error *error);
// The same, but a scalar.
Expr *node_scalar(NodeKind kind, const Expr *a, Error *error);
// The name that a script calls the node by.
const char *node_name(const Expr *node);

// How the trial and test functions of an operand enter a node.
bool node_take_factor(Expr *node, const Expr *factor, Error *error);
// Every term has the same ones, unless it is zero. The node vanishes if all the terms do.
bool node_take_terms(Expr *node, const Expr *const *terms, int count, Error *error);
// `role` completes "the trial function cannot be ...".
bool node_refuse_arguments(const Expr *operand, const char *role, Error *error);

void node_copy_shape(Expr *node, const Expr *from);
// Appends `count` of the extents of `from`, starting at `first`.
bool node_append_extents(Expr *node, const Expr *from, int first, int count, Error *error);
bool node_append_extent(Expr *node, int extent, Error *error);
// Gives the node the shape that the parts share.
bool node_share_shape(Expr *node, const Expr *const *parts, int count, Error *error);
// Whether two extents can be equal, on a mesh of that dimension if it is not 0.
bool extents_agree(int a, int b, int dim);
// The number of entries, or 0 if it depends on a dimension that is given as 0.
int entry_count(const ExprFacts *facts, int dim);

// These checks are made on building, and again once the dimension is known.
bool check_velocity(const Expr *velocity, int dim, Error *error);
bool check_value_size(const Substitution *substitution, int dim, Error *error);
// How many scalars the variable has.
int substitution_size(const Substitution *substitution);

typedef enum { DEPENDENCE_NONE, DEPENDENCE_LINEAR, DEPENDENCE_NONLINEAR } Dependence;

// How the expression depends on a variable. One that is only affine in it counts as nonlinear.
bool expr_dependence(const Expr *expr, const Substitution *variable, int dim, Dependence *result,
                     Error *error);

typedef struct {
  char text[64];
} ShapeName;

// "a scalar", "a vector of 2 components", "a 2 by 3 matrix".
ShapeName shape_name(const Expr *expr, int dim);
// Fails with "'+' cannot combine a scalar with a vector".
bool refuse_shapes(const Expr *node, const Expr *a, const Expr *b, int dim, Error *error);

#endif
