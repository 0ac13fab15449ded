// The scalar graph that expressions are lowered to, once the dimension and the place are known.
// Equal nodes are stored once, constants fold, and operands precede their users, so that a pass
// is a loop and never a recursion. Folding neither distributes nor reorders sums: a jump that is
// written as a difference is computed as one, which accurate residuals rely on.
#ifndef SALTUS_EXPR_GRAPH_H
#define SALTUS_EXPR_GRAPH_H

#include "base/object.h"
#include "base/real.h"

#include <stdint.h>

typedef enum {
  OP_CONSTANT,
  OP_TERMINAL,
  // One operand.
  OP_NEGATE,
  OP_SIN,
  OP_COS,
  OP_TAN,
  OP_ASIN,
  OP_ACOS,
  OP_ATAN,
  OP_SINH,
  OP_COSH,
  OP_TANH,
  OP_EXP,
  OP_EXPM1,
  OP_LOG,
  OP_LOG1P,
  OP_SQRT,
  OP_ERF,
  OP_ERFC,
  OP_ERFCX,
  OP_ABS,
  OP_SIGN,
  // Two operands. Small whole powers become products, and never reach OP_POWER.
  OP_ADD,
  OP_SUBTRACT,
  OP_MULTIPLY,
  OP_DIVIDE,
  OP_POWER,
  OP_MIN,
  OP_MAX,
  OP_ATAN2,
  OP_LESS,
  OP_LESS_EQUAL,
  // operand[0] != 0 ? operand[1] : operand[2]
  OP_WHERE,
  OP_COUNT
} Op;

static inline int op_operands(Op op) {
  return op < OP_NEGATE ? 0 : op < OP_ADD ? 1 : op < OP_WHERE ? 2 : 3;
}

// The name that a script calls it by, or its symbol.
const char *op_name(Op op);
// The value of an operation with one or two operands; `b` is ignored for the former.
real op_apply(Op op, real a, real b);

typedef enum {
  TERMINAL_COORDINATE, // index: the axis
  // The coordinate a few roundings into the cell of its side. Comparisons under a trace use it, so
  // that a coefficient that jumps at a facet has its two one-sided values there.
  TERMINAL_LIMIT_COORDINATE,
  TERMINAL_TIME,
  TERMINAL_PARAMETER,     // source: a Parameter
  TERMINAL_TRIAL,         // source: a Space; index: its scalar component; has derivatives
  TERMINAL_TEST,          // the same
  TERMINAL_FIELD,         // source: a Field; index and derivatives as above
  TERMINAL_FOREIGN_FIELD, // a Field of another mesh, found by its coordinates
  TERMINAL_CALLBACK,      // source: a Callback
  TERMINAL_DIAMETER,
  TERMINAL_VOLUME,
  TERMINAL_WIDTH,
  TERMINAL_AREA,
  TERMINAL_NORMAL,  // index: the axis
  TERMINAL_REGION,  // source: a RegionName
  TERMINAL_STENCIL, // index: the component; shift: nodes to the right
  TERMINAL_PRIVATE  // this and later values belong to whoever rewrites the graph
} TerminalKind;

// Lowering leaves no SIDE_NONE on a terminal that has sides: in a cell it is SIDE_INSIDE.
typedef enum { SIDE_INSIDE, SIDE_OUTSIDE, SIDE_NONE } Side;

typedef struct {
  const Object *source; // borrowed from the expression
  int index, shift;
  uint8_t kind, side;
  uint8_t derivative[3]; // the order along each axis
} Terminal;

typedef int Scalar; // a node's number in its graph

enum { SCALAR_ZERO, SCALAR_ONE }; // in every graph

typedef struct {
  Op op;
  Scalar operand[3];
  int mark; // zero between calls of the graph's functions
  union {
    real value;
    Terminal terminal;
  };
} ScalarNode;

// Building never fails visibly: after the first failure every result is SCALAR_ZERO, and graph_ok
// reports the cause. Adding a node may move `nodes`.
typedef struct {
  ScalarNode *nodes;
  int count;
  size_t capacity;
  Scalar *slots; // the hash table
  size_t slot_count;
  bool failed;
  Error failure;
} Graph;

bool graph_init(Graph *graph, Error *error);
void graph_free(Graph *graph);
bool graph_ok(const Graph *graph, Error *error);
// Records a failure, unless there is one already, and gives SCALAR_ZERO.
Scalar graph_fail(Graph *graph, const char *format, ...) __attribute__((format(printf, 2, 3)));
// Zeroed memory, or NULL after a failure, which the graph records.
void *graph_allocate(Graph *graph, size_t count, size_t size);

Scalar graph_constant(Graph *graph, real value);
Scalar graph_terminal(Graph *graph, Terminal terminal);
Scalar graph_unary(Graph *graph, Op op, Scalar a);
Scalar graph_binary(Graph *graph, Op op, Scalar a, Scalar b);
Scalar graph_where(Graph *graph, Scalar condition, Scalar a, Scalar b);
// Whichever of the three fits the operation.
Scalar graph_apply(Graph *graph, Op op, const Scalar operand[3]);

// The nodes that the roots depend on, themselves included, ascending; the caller deallocates them.
// NULL after a failure, which the graph records.
Scalar *graph_reachable(Graph *graph, const Scalar *roots, int root_count, int *count);

// The same nodes, for a pass that keeps something for each in an array of its own. It costs what
// the roots reach, however large the graph.
typedef struct {
  int count;
  Scalar *nodes;
  int (*operand)[3]; // [count] positions in `nodes`
  int *root;         // [root_count] the same
} Walk;

// False after a failure, which the graph records; there is nothing to end then.
bool walk_begin(Walk *walk, Graph *graph, const Scalar *roots, int root_count);
void walk_end(Walk *walk);

// What a pass makes of a terminal. It is asked once for each, and may run other passes.
typedef Scalar (*TerminalRule)(Graph *graph, Terminal terminal, void *context);

// Replaces each terminal under the roots, which are overwritten.
void graph_substitute(Graph *graph, Scalar *roots, int count, TerminalRule value, void *context);
// The chain rule, given the derivative of each terminal. The roots are overwritten.
void graph_differentiate(Graph *graph, Scalar *roots, int count, TerminalRule derivative,
                         void *context);

#endif
