// The two passes that map each node to another: substitution and differentiation.
#include "base/memory.h"
#include "expr/graph.h"

#include <string.h>

// The image of a node that is no terminal, given those of its operands.
typedef Scalar (*NodeRule)(Graph *graph, Scalar self, const Scalar image[3]);

static void rewrite(Graph *graph, Scalar *roots, int count, NodeRule node_rule,
                    TerminalRule terminal_rule, void *context) {
  Walk walk;
  walk_begin(&walk, graph, roots, count);
  Scalar *image = graph_allocate(graph, (size_t)walk.count, sizeof *image);
  for (int i = 0; i < walk.count && !graph->failed; i++) {
    const ScalarNode *node = &graph->nodes[walk.nodes[i]];
    const int *at = walk.operand[i];
    image[i] =
        node->op == OP_TERMINAL
            ? terminal_rule(graph, node->terminal, context)
            : node_rule(graph, walk.nodes[i], (Scalar[]){image[at[0]], image[at[1]], image[at[2]]});
  }
  for (int i = 0; i < count; i++)
    roots[i] = graph->failed ? SCALAR_ZERO : image[walk.root[i]];
  deallocate(image);
  walk_end(&walk);
}

static Scalar rebuild(Graph *graph, Scalar self, const Scalar image[3]) {
  const ScalarNode *node = &graph->nodes[self];
  bool same = !memcmp(image, node->operand, (size_t)op_operands(node->op) * sizeof *image);
  return same ? self : graph_apply(graph, node->op, image);
}

void graph_substitute(Graph *graph, Scalar *roots, int count, TerminalRule value, void *context) {
  rewrite(graph, roots, count, rebuild, value, context);
}

static Scalar plus(Graph *graph, Scalar a, Scalar b) {
  return graph_binary(graph, OP_ADD, a, b);
}

static Scalar minus(Graph *graph, Scalar a, Scalar b) {
  return graph_binary(graph, OP_SUBTRACT, a, b);
}

static Scalar times(Graph *graph, Scalar a, Scalar b) {
  return graph_binary(graph, OP_MULTIPLY, a, b);
}

static Scalar over(Graph *graph, Scalar a, Scalar b) {
  return graph_binary(graph, OP_DIVIDE, a, b);
}

static Scalar scaled(Graph *graph, real factor, Scalar a) {
  return times(graph, graph_constant(graph, factor), a);
}

// `budget` bounds the nodes that are looked at, and with them the depth.
static bool is_sum_of_squares(const Graph *graph, Scalar a, int *budget) {
  const ScalarNode *node = &graph->nodes[a];
  const Scalar *operand = node->operand;
  if (--*budget < 0 || (node->op != OP_ADD && node->op != OP_MULTIPLY))
    return false;
  if (node->op == OP_MULTIPLY && graph->nodes[operand[0]].op != OP_CONSTANT)
    return operand[0] == operand[1];
  return (node->op == OP_MULTIPLY || is_sum_of_squares(graph, operand[0], budget)) &&
         is_sum_of_squares(graph, operand[1], budget);
}

// The slope of a power of a length, |w|^q with q >= 1, is 0/0 where w vanishes. As for abs it is
// taken as 0, so that Newton's method can start from a constant.
static Scalar flat_at_origin(Graph *graph, Scalar base, Scalar slope) {
  int budget = 64;
  return is_sum_of_squares(graph, base, &budget) ? graph_where(graph, base, slope, SCALAR_ZERO)
                                                 : slope;
}

static bool is_switch(Op op) {
  return op == OP_MIN || op == OP_MAX || op == OP_WHERE || op == OP_ABS || op == OP_SIGN ||
         op == OP_LESS || op == OP_LESS_EQUAL;
}

static bool is_exponential(Op op) {
  return op == OP_EXP || op == OP_EXPM1 || op == OP_SINH || op == OP_COSH;
}

// Whether such an operation is among the nearest that lead to `a`.
static bool holds(const Graph *graph, Scalar a, bool (*is_wanted)(Op)) {
  enum { NEAREST = 128 };
  Scalar queue[NEAREST] = {a};
  for (int next = 0, count = 1; next < count; next++) {
    const ScalarNode *node = &graph->nodes[queue[next]];
    if (is_wanted(node->op))
      return true;
    for (int k = 0; k < op_operands(node->op) && count < NEAREST; k++)
      queue[count++] = node->operand[k];
  }
  return false;
}

// A root of a quantity that is cut off, such as max(x, 0)^0.75, is flat where that is 0, though the
// chain rule gives infinity times 0 there.
static Scalar flat_where_cut_off(Graph *graph, Scalar base, Scalar slope) {
  return holds(graph, base, is_switch) ? graph_where(graph, base, slope, SCALAR_ZERO) : slope;
}

// For f = a / b. Far from a layer such as 1 / (1 + exp(x / eps)), b and its slope overflow.
static Scalar quotient_derivative(Graph *graph, Scalar f, Scalar a, Scalar b, const Scalar d[2]) {
  Scalar slope = over(graph, minus(graph, d[0], times(graph, f, d[1])), b);
  if (d[1] == SCALAR_ZERO || !holds(graph, b, is_exponential) || holds(graph, a, is_exponential))
    return slope;
  Scalar size = graph_unary(graph, OP_ABS, b), huge = graph_constant(graph, REAL(1e270));
  return graph_where(graph, graph_binary(graph, OP_LESS, huge, size), SCALAR_ZERO, slope);
}

// sqrt(pi) a erfcx(a) - 1, for f = erfcx(a). For large a that cancels, and the asymptotic series
// takes over.
static Scalar erfcx_defect(Graph *graph, Scalar f, Scalar a) {
  const int far = 25, terms = sizeof(real) > sizeof(double) ? 22 : 9;
  Scalar step = over(graph, graph_constant(graph, REAL(0.5)), times(graph, a, a));
  Scalar series = SCALAR_ZERO;
  for (int k = terms; k >= 1; k--)
    series = times(graph, scaled(graph, 1 - 2 * k, step), plus(graph, SCALAR_ONE, series));
  Scalar near = minus(graph, scaled(graph, real_sqrt(REAL_PI), times(graph, a, f)), SCALAR_ONE);
  Scalar is_far = graph_binary(graph, OP_LESS, graph_constant(graph, far), a);
  return graph_where(graph, is_far, series, near);
}

// For f = op(a), from da.
static Scalar unary_derivative(Graph *graph, Op op, Scalar f, Scalar a, Scalar da) {
  const real erf_slope = 2 / real_sqrt(REAL_PI);
  switch (op) {
  case OP_NEGATE:
    return graph_unary(graph, op, da);
  case OP_SIN:
    return times(graph, graph_unary(graph, OP_COS, a), da);
  case OP_COS:
    return times(graph, scaled(graph, -1, graph_unary(graph, OP_SIN, a)), da);
  case OP_TAN:
    return times(graph, plus(graph, SCALAR_ONE, times(graph, f, f)), da);
  case OP_ASIN:
  case OP_ACOS: {
    Scalar above = plus(graph, SCALAR_ONE, a), below = minus(graph, SCALAR_ONE, a);
    Scalar root = graph_unary(graph, OP_SQRT, times(graph, above, below));
    return scaled(graph, op == OP_ASIN ? 1 : -1, over(graph, da, root));
  }
  case OP_ATAN:
    return over(graph, da, plus(graph, SCALAR_ONE, times(graph, a, a)));
  case OP_SINH:
    return times(graph, graph_unary(graph, OP_COSH, a), da);
  case OP_COSH:
    return times(graph, graph_unary(graph, OP_SINH, a), da);
  case OP_TANH: // not 1/cosh^2, which overflows in a thin layer
    return times(graph, minus(graph, SCALAR_ONE, times(graph, f, f)), da);
  case OP_EXP:
  case OP_EXPM1:
    return times(graph, graph_unary(graph, OP_EXP, a), da);
  case OP_LOG:
    return over(graph, da, a);
  case OP_LOG1P:
    return over(graph, da, plus(graph, SCALAR_ONE, a));
  case OP_SQRT: {
    Scalar slope = over(graph, scaled(graph, REAL(0.5), da), f);
    return flat_where_cut_off(graph, a, flat_at_origin(graph, a, slope));
  }
  case OP_ERF:
  case OP_ERFC: {
    Scalar bell = graph_unary(graph, OP_EXP, scaled(graph, -1, times(graph, a, a)));
    return times(graph, scaled(graph, op == OP_ERF ? erf_slope : -erf_slope, bell), da);
  }
  case OP_ERFCX:
    return times(graph, scaled(graph, erf_slope, erfcx_defect(graph, f, a)), da);
  case OP_ABS:
    return times(graph, graph_unary(graph, OP_SIGN, a), da);
  default:
    return SCALAR_ZERO;
  }
}

// b a^(b-1) da + f log(a) db for f = a^b. Each term is 0 where its first factor is, even at a = 0.
static Scalar power_derivative(Graph *graph, Scalar f, Scalar a, Scalar b, const Scalar d[2]) {
  Scalar lower = graph_binary(graph, OP_POWER, a, minus(graph, b, SCALAR_ONE));
  Scalar by_base = times(graph, graph_where(graph, b, times(graph, b, lower), SCALAR_ZERO), d[0]);
  Scalar at_least_a_length =
      graph_binary(graph, OP_LESS_EQUAL, graph_constant(graph, REAL(0.5)), b);
  by_base = graph_where(graph, at_least_a_length, flat_at_origin(graph, a, by_base), by_base);
  Scalar is_root = graph_binary(graph, OP_LESS, b, SCALAR_ONE);
  by_base = graph_where(graph, is_root, flat_where_cut_off(graph, a, by_base), by_base);
  if (d[1] == SCALAR_ZERO)
    return by_base;
  Scalar rate = graph_where(graph, f, times(graph, f, graph_unary(graph, OP_LOG, a)), SCALAR_ZERO);
  return plus(graph, by_base, times(graph, rate, d[1]));
}

static Scalar chain_rule(Graph *graph, Scalar f, const Scalar d[3]) {
  ScalarNode node = graph->nodes[f];
  Scalar a = node.operand[0], b = node.operand[1];
  bool constant = true;
  for (int k = 0; k < op_operands(node.op); k++)
    constant = constant && d[k] == SCALAR_ZERO;
  if (constant)
    return SCALAR_ZERO;
  switch (node.op) {
  case OP_ADD:
  case OP_SUBTRACT:
    return graph_binary(graph, node.op, d[0], d[1]);
  case OP_MULTIPLY: {
    Scalar first = times(graph, d[0], b);
    return plus(graph, first, times(graph, a, d[1]));
  }
  case OP_DIVIDE:
    return quotient_derivative(graph, f, a, b, d);
  case OP_POWER:
    return power_derivative(graph, f, a, b, d);
  case OP_MIN:
    return graph_where(graph, graph_binary(graph, OP_LESS, b, a), d[1], d[0]);
  case OP_MAX:
    return graph_where(graph, graph_binary(graph, OP_LESS, a, b), d[1], d[0]);
  case OP_ATAN2: {
    Scalar aa = times(graph, a, a), bb = times(graph, b, b), b_da = times(graph, b, d[0]);
    Scalar turn = minus(graph, b_da, times(graph, a, d[1]));
    return over(graph, turn, plus(graph, aa, bb));
  }
  case OP_LESS:
  case OP_LESS_EQUAL:
    return SCALAR_ZERO;
  case OP_WHERE:
    return graph_where(graph, a, d[1], d[2]);
  default:
    return unary_derivative(graph, node.op, f, a, d[0]);
  }
}

void graph_differentiate(Graph *graph, Scalar *roots, int count, TerminalRule derivative,
                         void *context) {
  rewrite(graph, roots, count, chain_rule, derivative, context);
}
