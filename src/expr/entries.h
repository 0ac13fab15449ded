// The scalar entries of one node, from those of its operands.
#ifndef SALTUS_EXPR_ENTRIES_H
#define SALTUS_EXPR_ENTRIES_H

#include "expr/node.h"

typedef struct {
  Graph *graph;
  const Lowering *lowering;
  const Expr *node;
  const Scalar **operand; // the entries of each, or NULL for one that vanishes
  Scalar *result;         // all SCALAR_ZERO at first
  int count;
} Entries;

// The node must not vanish. The graph records a failure.
void lower_entries(const Entries *entries);

#endif
