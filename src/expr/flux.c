// Integration by parts, one derivative at a time. In a cell K,
//   (c, d_k w)_K = <c n_k, w>_dK - (d_k c, w)_K.
#include "base/memory.h"
#include "expr/terminals.h"

static int order_of(Terminal terminal) {
  return terminal.derivative[0] + terminal.derivative[1] + terminal.derivative[2];
}

// The highest derivative of the test function under `root`, or SCALAR_ZERO if there is none.
static Scalar highest_derivative(Graph *graph, Scalar root) {
  int count = 0, highest = 0;
  Scalar found = SCALAR_ZERO, *nodes = graph_reachable(graph, &root, 1, &count);
  for (int i = 0; i < count; i++) {
    const ScalarNode *node = &graph->nodes[nodes[i]];
    if (node->op == OP_TERMINAL && node->terminal.kind == TERMINAL_TEST &&
        order_of(node->terminal) > highest) {
      highest = order_of(node->terminal);
      found = nodes[i];
    }
  }
  deallocate(nodes);
  return found;
}

static Scalar one_if_chosen(Graph *graph, Terminal terminal, void *chosen) {
  return graph_terminal(graph, terminal) == *(const Scalar *)chosen ? SCALAR_ONE : SCALAR_ZERO;
}

static Scalar zero_if_chosen(Graph *graph, Terminal terminal, void *chosen) {
  Scalar self = graph_terminal(graph, terminal);
  return self == *(const Scalar *)chosen ? SCALAR_ZERO : self;
}

static Scalar times(Graph *graph, Scalar a, Scalar b) {
  return graph_binary(graph, OP_MULTIPLY, a, b);
}

Scalar take_flux(Graph *graph, Scalar integrand) {
  Scalar flux = SCALAR_ZERO, chosen = SCALAR_ZERO;
  while ((chosen = highest_derivative(graph, integrand)) != SCALAR_ZERO) {
    const Terminal test = graph->nodes[chosen].terminal;
    Scalar coefficient = integrand;
    graph_differentiate(graph, &coefficient, 1, one_if_chosen, &chosen);
    graph_substitute(graph, &integrand, 1, zero_if_chosen, &chosen);
    // A mixed derivative is shared among its axes, which gives the flux that textbooks have.
    for (int axis = 0; axis < 3; axis++) {
      if (!test.derivative[axis])
        continue;
      Terminal lower = test, normal = {.kind = TERMINAL_NORMAL, .index = axis, .side = SIDE_NONE};
      lower.derivative[axis]--;
      Scalar w = graph_terminal(graph, lower), n = graph_terminal(graph, normal);
      Scalar share = graph_constant(graph, (real)test.derivative[axis] / order_of(test));
      Scalar c = times(graph, share, coefficient);
      flux = graph_binary(graph, OP_ADD, flux, times(graph, times(graph, c, n), w));
      if (order_of(lower)) {
        take_partial(graph, &c, 1, axis);
        integrand = graph_binary(graph, OP_SUBTRACT, integrand, times(graph, c, w));
      }
    }
  }
  return flux;
}
