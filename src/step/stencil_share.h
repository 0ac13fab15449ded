// Finds what a scheme computes more than once. F(w(1)) and F(w(-1)) are different nodes of a graph,
// but one array over the mesh, read at two shifts.
#ifndef SALTUS_STEP_STENCIL_SHARE_H
#define SALTUS_STEP_STENCIL_SHARE_H

#include "base/memory.h"
#include "expr/graph.h"

// An array, read `shift` nodes to the right.
typedef struct {
  int array, shift;
} Tap;

enum { NOT_UNIFORM = -1, COORDINATE_ARRAY = -1 };

// One of three things: a scalar that is the same at every node; a component of the state, or the
// coordinate (OP_TERMINAL); or an operation on earlier arrays, whose least shift is zero.
typedef struct {
  Scalar uniform;
  Op op;
  int component;
  Tap operand[3];
} SharedArray;

typedef struct {
  int count;
  SharedArray *arrays;
  Tap *outputs;
  int left, right; // how far the scheme reaches
} SharedScheme;

bool stencil_share(Graph *graph, const Scalar *outputs, int components, Arena *arena,
                   SharedScheme *scheme, Error *error);

#endif
