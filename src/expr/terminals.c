#include "expr/terminals.h"

#include "base/memory.h"

static bool is_function(int kind) {
  return kind >= TERMINAL_TRIAL && kind <= TERMINAL_FOREIGN_FIELD;
}

static bool is_coordinate(int kind) {
  return kind == TERMINAL_COORDINATE || kind == TERMINAL_LIMIT_COORDINATE;
}

// The name of a terminal that has two values on a facet, or NULL.
static const char *two_valued_name(int kind) {
  static const char *const names[TERMINAL_PRIVATE] = {[TERMINAL_TRIAL] = "the trial function",
                                                      [TERMINAL_TEST] = "the test function",
                                                      [TERMINAL_FIELD] = "a Field",
                                                      [TERMINAL_FOREIGN_FIELD] = "a Field",
                                                      [TERMINAL_DIAMETER] = "diameter",
                                                      [TERMINAL_VOLUME] = "volume",
                                                      [TERMINAL_WIDTH] = "width",
                                                      [TERMINAL_REGION] = "region"};
  return kind < TERMINAL_PRIVATE ? names[kind] : NULL;
}

static bool has_sides(int kind) {
  return two_valued_name(kind) || is_coordinate(kind) || kind == TERMINAL_CALLBACK;
}

static Scalar terminal_partial(Graph *graph, Terminal terminal, void *context) {
  int axis = *(const int *)context;
  if (is_coordinate(terminal.kind))
    return terminal.index == axis ? SCALAR_ONE : SCALAR_ZERO;
  if (terminal.kind == TERMINAL_CALLBACK)
    return graph_fail(graph, "an Expression made from a Lua function has no derivative: write it "
                             "as a formula, or project it on a space first");
  if (terminal.kind == TERMINAL_STENCIL)
    return graph_fail(graph, "the values of a stencil have no derivative: write a difference");
  if (!is_function(terminal.kind))
    return SCALAR_ZERO;
  if (terminal.derivative[axis]++ == UINT8_MAX)
    return graph_fail(graph, "derivatives of a function stop at order %d", UINT8_MAX);
  return graph_terminal(graph, terminal);
}

void take_partial(Graph *graph, Scalar *roots, int count, int axis) {
  graph_differentiate(graph, roots, count, terminal_partial, &axis);
}

static Scalar terminal_on_side(Graph *graph, Terminal terminal, Side side, bool limit) {
  if (terminal.side == SIDE_NONE && has_sides(terminal.kind)) {
    terminal.side = (uint8_t)side;
    if (limit && terminal.kind == TERMINAL_COORDINATE)
      terminal.kind = TERMINAL_LIMIT_COORDINATE;
  }
  return graph_terminal(graph, terminal);
}

// atan(y, x) jumps across the negative x axis.
static bool is_discontinuous(Op op) {
  return op == OP_LESS || op == OP_LESS_EQUAL || op == OP_SIGN || op == OP_ATAN2;
}

// Each node has two images: one at the facet, and one just inside the cell. A comparison takes the
// second of its operands, and the roots take the one that `limit` names.
static void map_to_side(Graph *graph, Scalar *roots, int count, Side side, Place place,
                        bool limit) {
  Walk walk;
  walk_begin(&walk, graph, roots, count);
  Scalar(*image)[2] = graph_allocate(graph, (size_t)walk.count, sizeof *image);
  int last = limit;
  for (int i = 0; i < walk.count && place == PLACE_INTERIOR_FACET; i++)
    last |= is_discontinuous(graph->nodes[walk.nodes[i]].op);
  for (int i = 0; i < walk.count && !graph->failed; i++) {
    ScalarNode node = graph->nodes[walk.nodes[i]];
    const int *at = walk.operand[i];
    for (int k = 0; k <= last; k++) {
      int from = is_discontinuous(node.op) ? last : k;
      Scalar operands[] = {image[at[0]][from], image[at[1]][from], image[at[2]][from]};
      image[i][k] = node.op == OP_CONSTANT   ? walk.nodes[i]
                    : node.op == OP_TERMINAL ? terminal_on_side(graph, node.terminal, side, k)
                                             : graph_apply(graph, node.op, operands);
    }
  }
  for (int i = 0; i < count; i++)
    roots[i] = graph->failed ? SCALAR_ZERO : image[walk.root[i]][limit];
  deallocate(image);
  walk_end(&walk);
}

void take_trace(Graph *graph, Scalar *roots, int count, Side side, Place place) {
  map_to_side(graph, roots, count, side, place, false);
}

static Scalar mirrored_terminal(Graph *graph, Terminal terminal, void *context) {
  (void)context;
  if (terminal.side != SIDE_NONE)
    terminal.side = terminal.side == SIDE_INSIDE ? SIDE_OUTSIDE : SIDE_INSIDE;
  Scalar image = graph_terminal(graph, terminal);
  return terminal.kind == TERMINAL_NORMAL ? graph_unary(graph, OP_NEGATE, image) : image;
}

void take_mirror_image(Graph *graph, Scalar *roots, int count) {
  graph_substitute(graph, roots, count, mirrored_terminal, NULL);
}

static void check_terminal(Graph *graph, Terminal terminal, const Lowering *lowering) {
  int kind = terminal.kind;
  const char *two_valued = terminal.side == SIDE_NONE ? two_valued_name(kind) : NULL;
  for (int axis = lowering->dim; axis < 3; axis++)
    if (terminal.derivative[axis] || (is_coordinate(kind) && terminal.index == axis))
      graph_fail(graph, "the expression has %c in it, but there is no %c in %dD", "xyz"[axis],
                 "xyz"[axis], lowering -> dim);
  if (lowering->place != PLACE_CELL) {
    if (two_valued && !lowering->bare_is_inside)
      graph_fail(graph,
                 "%s has two values %s, one from each side: put it in avg(...), jump(...), "
                 "inside(...) or outside(...)",
                 two_valued, lowering->where);
  } else if (kind == TERMINAL_WIDTH) {
    graph_fail(graph,
               "width belongs to a facet, and has no value %s: use diameter, or integrate "
               "over dS, ds, dF or dK",
               lowering->where);
  } else if (kind == TERMINAL_NORMAL || kind == TERMINAL_AREA) {
    graph_fail(graph, "%s belongs to a facet, and has no value %s: integrate over dS, ds, dF or dK",
               kind == TERMINAL_AREA ? "area" : "normal", lowering->where);
  }
}

void take_bare(Graph *graph, Scalar *roots, int count, const Lowering *lowering) {
  int reached = 0;
  Scalar *nodes = graph_reachable(graph, roots, count, &reached);
  for (int i = 0; i < reached; i++)
    if (graph->nodes[nodes[i]].op == OP_TERMINAL)
      check_terminal(graph, graph->nodes[nodes[i]].terminal, lowering);
  deallocate(nodes);
  Place place = lowering->bare_is_inside ? lowering->place : PLACE_CELL;
  take_trace(graph, roots, count, SIDE_INSIDE, lowering->one_sided ? PLACE_INTERIOR_FACET : place);
}

bool has_two_values(Graph *graph, const Scalar *roots, int count) {
  int reached = 0;
  bool found = false;
  Scalar *nodes = graph_reachable(graph, roots, count, &reached);
  for (int i = 0; i < reached; i++) {
    const ScalarNode *node = &graph->nodes[nodes[i]];
    found |= node->op == OP_TERMINAL && node->terminal.side == SIDE_NONE &&
             two_valued_name(node->terminal.kind);
  }
  deallocate(nodes);
  return found;
}

// Which entry of the variable the terminal is, or -1.
static int entry_of(Terminal terminal, const Substitution *variable) {
  if (is_coordinate(terminal.kind))
    return variable->kind == TERMINAL_COORDINATE && variable->index == terminal.index ? 0 : -1;
  if (terminal.kind != variable->kind || terminal.source != variable->source)
    return -1;
  int entry = is_function(terminal.kind) ? terminal.index - variable->index : 0;
  return entry >= 0 && entry < substitution_size(variable) ? entry : -1;
}

// The value that replaces a terminal, with the terminal's derivatives and side; -1 if there is
// none.
static Scalar replacement(Graph *graph, Terminal terminal, const Replacements *replacements) {
  for (int i = 0; i < replacements->count; i++) {
    int entry = entry_of(terminal, &replacements->substitutions[i]);
    if (entry < 0)
      continue;
    Scalar value = replacements->values[i] ? replacements->values[i][entry] : SCALAR_ZERO;
    for (int axis = 0; axis < 3; axis++)
      for (int k = 0; k < terminal.derivative[axis]; k++)
        take_partial(graph, &value, 1, axis);
    if (terminal.side != SIDE_NONE)
      map_to_side(graph, &value, 1, terminal.side, replacements->place,
                  terminal.kind == TERMINAL_LIMIT_COORDINATE);
    return value;
  }
  return -1;
}

static Scalar terminal_value(Graph *graph, Terminal terminal, void *context) {
  const Replacements *replacements = context;
  Scalar value = replacement(graph, terminal, replacements);
  if (value >= 0)
    return value;
  bool is_field = terminal.kind == TERMINAL_FIELD || terminal.kind == TERMINAL_FOREIGN_FIELD;
  for (int i = 0; i < replacements->count; i++)
    if (replacements->substitutions[i].kind == TERMINAL_COORDINATE &&
        (is_field || terminal.kind == TERMINAL_CALLBACK))
      return graph_fail(graph, "replace cannot move the coordinates of a Field or a Lua function; "
                               "uh:at(x, y) gives a Field's value");
  return graph_terminal(graph, terminal);
}

void take_substitution(Graph *graph, Scalar *roots, int count, Replacements *replacements) {
  graph_substitute(graph, roots, count, terminal_value, replacements);
}

static Scalar terminal_direction(Graph *graph, Terminal terminal, void *directions) {
  Scalar direction = replacement(graph, terminal, directions);
  return direction < 0 ? SCALAR_ZERO : direction;
}

void take_gateaux(Graph *graph, Scalar *roots, int count, Replacements *directions) {
  graph_differentiate(graph, roots, count, terminal_direction, directions);
}

// Zero is both constant and linear; a set of these bits is what a node is known to be.
enum { IS_CONSTANT = 1, IS_LINEAR = 2 };

static int linearity(Op op, int a, int b, int c) {
  switch (op) {
  case OP_NEGATE:
    return a;
  case OP_ADD:
  case OP_SUBTRACT:
    return a & b;
  case OP_MULTIPLY:
    return a & IS_CONSTANT ? b : b & IS_CONSTANT ? a : 0;
  case OP_DIVIDE:
    return b & IS_CONSTANT ? a : 0;
  case OP_WHERE:
    return a & IS_CONSTANT ? b & c : 0;
  default:
    return a & (op_operands(op) == 2 ? b : a) & IS_CONSTANT;
  }
}

Dependence dependence_on(Graph *graph, const Scalar *roots, int count,
                         const Substitution *variable) {
  Walk walk;
  walk_begin(&walk, graph, roots, count);
  int *known = graph_allocate(graph, (size_t)walk.count, sizeof *known);
  int all = IS_CONSTANT | IS_LINEAR;
  for (int i = 0; known && i < walk.count; i++) {
    const ScalarNode *node = &graph->nodes[walk.nodes[i]];
    const int *at = walk.operand[i];
    if (node->op == OP_CONSTANT)
      known[i] = node->value == 0 ? IS_CONSTANT | IS_LINEAR : IS_CONSTANT;
    else if (node->op == OP_TERMINAL)
      known[i] = entry_of(node->terminal, variable) < 0 ? IS_CONSTANT : IS_LINEAR;
    else
      known[i] = linearity(node->op, known[at[0]], known[at[1]], known[at[2]]);
  }
  for (int i = 0; known && i < count; i++)
    all &= known[walk.root[i]];
  deallocate(known);
  walk_end(&walk);
  return all & IS_LINEAR ? DEPENDENCE_LINEAR : all ? DEPENDENCE_NONE : DEPENDENCE_NONLINEAR;
}
