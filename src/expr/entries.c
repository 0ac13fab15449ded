#include "expr/entries.h"

#include "base/memory.h"
#include "expr/terminals.h"

static Scalar entry(const Entries *e, int operand, int index) {
  return e->operand[operand] ? e->operand[operand][index] : SCALAR_ZERO;
}

static int extent(const Entries *e, const Expr *expr, int axis) {
  return expr->facts.extent[axis] ? expr->facts.extent[axis] : e->lowering->dim;
}

static int size(const Entries *e, int operand) {
  return entry_count(&e->node->operand[operand]->facts, e->lowering->dim);
}

static void copy_entries(const Entries *e, Scalar *to, int operand, int first, int count) {
  for (int i = 0; i < count; i++)
    to[i] = entry(e, operand, first + i);
}

static Scalar add_product(Graph *graph, Scalar sum, Scalar a, Scalar b) {
  return graph_binary(graph, OP_ADD, sum, graph_binary(graph, OP_MULTIPLY, a, b));
}

static Scalar mean(Graph *graph, Scalar a, Scalar b) {
  Scalar sum = graph_binary(graph, OP_ADD, a, b);
  return graph_binary(graph, OP_MULTIPLY, graph_constant(graph, REAL(0.5)), sum);
}

// Records the outcome of a check that has left its message in `error`.
static bool passes(const Entries *e, bool passed, const Error *error) {
  if (!passed)
    graph_fail(e->graph, "%s", error->message);
  return passed;
}

static bool mismatch(const Entries *e, const Expr *a, const Expr *b) {
  Error error;
  return passes(e, refuse_shapes(e->node, a, b, e->lowering->dim, &error), &error);
}

// Building has compared the ranks, but not the extents that wait for the dimension.
static bool shapes_agree(const Entries *e, int first) {
  const Expr *model = NULL;
  for (int i = first; i < e->node->count; i++) {
    const Expr *part = e->node->operand[i];
    if (part->facts.vanishes || !part->facts.rank)
      continue;
    model = model ? model : part;
    for (int k = 0; k < part->facts.rank; k++)
      if (extent(e, model, k) != extent(e, part, k))
        return mismatch(e, model, part);
  }
  return true;
}

static void lower_leaf(const Entries *e) {
  const Expr *node = e->node;
  for (int i = 0; i < e->count; i++) {
    Terminal terminal = {.kind = TERMINAL_NORMAL, .index = i, .side = SIDE_NONE};
    if (node->kind == NODE_FUNCTION) {
      terminal.kind = (uint8_t)node->function.kind;
      terminal.source = node->function.source;
      terminal.index += node->function.first;
    }
    e->result[i] =
        graph_terminal(e->graph, node->kind == NODE_TERMINAL ? node->terminal : terminal);
  }
}

static void lower_entrywise(const Entries *e) {
  for (int i = 0; i < e->count && (i || shapes_agree(e, 0)); i++) {
    Scalar operands[3] = {0};
    for (int k = 0; k < e->node->count; k++)
      operands[k] = entry(e, k, e->node->operand[k]->facts.rank ? i : 0);
    e->result[i] = graph_apply(e->graph, e->node->op, operands);
  }
}

// The first operand as a matrix with `shared` columns, times the second with as many rows.
static void contract(const Entries *e, int shared) {
  int columns = size(e, 1) / shared;
  for (int i = 0; i < e->count; i++)
    for (int k = 0; k < shared; k++)
      e->result[i] = add_product(e->graph, e->result[i], entry(e, 0, i / columns * shared + k),
                                 entry(e, 1, k * columns + i % columns));
}

static void lower_product(const Entries *e) {
  const Expr *a = e->node->operand[0], *b = e->node->operand[1];
  if (e->node->kind == NODE_OUTER)
    contract(e, 1);
  else if (e->node->kind == NODE_INNER && shapes_agree(e, 0))
    contract(e, size(e, 0));
  else if (e->node->kind == NODE_DOT &&
           (extent(e, a, a->facts.rank - 1) == extent(e, b, 0) || mismatch(e, a, b)))
    contract(e, extent(e, b, 0));
}

// minor[set] is the determinant of those columns and of as many of the first rows.
static Scalar determinant(const Entries *e, int n) {
  Scalar minor[1 << LARGEST_DET] = {SCALAR_ONE};
  for (unsigned set = 1; set < 1u << n; set++) {
    int row = __builtin_popcount(set) - 1;
    for (int column = 0; column < n; column++) {
      if (!(set >> column & 1))
        continue;
      Scalar term = graph_binary(e->graph, OP_MULTIPLY, entry(e, 0, row * n + column),
                                 minor[set ^ 1u << column]);
      bool odd = __builtin_popcount(set >> (column + 1)) % 2;
      minor[set] = graph_binary(e->graph, odd ? OP_SUBTRACT : OP_ADD, minor[set], term);
    }
  }
  return minor[(1 << n) - 1];
}

static void lower_of_matrix(const Entries *e) {
  const Expr *a = e->node->operand[0];
  NodeKind kind = e->node->kind;
  int rows = extent(e, a, 0), columns = extent(e, a, 1);
  if (kind != NODE_TRANSPOSE && rows != columns) {
    graph_fail(e->graph, "%s needs a square matrix, not %s", node_name(e->node),
               shape_name(a, e->lowering->dim).text);
  } else if (kind == NODE_DET) {
    *e->result = determinant(e, rows);
  } else if (kind == NODE_TRACE) {
    for (int i = 0; i < rows; i++)
      *e->result = graph_binary(e->graph, OP_ADD, *e->result, entry(e, 0, i * (rows + 1)));
  } else {
    for (int i = 0; i < e->count; i++) {
      Scalar mirrored = entry(e, 0, i % rows * columns + i / rows);
      e->result[i] = kind == NODE_SYM ? mean(e->graph, entry(e, 0, i), mirrored) : mirrored;
    }
  }
}

static void lower_index(const Entries *e) {
  const Expr *a = e->node->operand[0];
  if (e->node->index < extent(e, a, 0))
    copy_entries(e, e->result, 0, e->node->index * e->count, e->count);
  else
    graph_fail(e->graph, "index %d is out of range for %s", e->node->index + 1,
               shape_name(a, e->lowering->dim).text);
}

static void lower_parts(const Entries *e) {
  bool stacked = e->node->kind == NODE_STACK;
  if (stacked)
    shapes_agree(e, 0);
  else if (e->node->index != e->lowering->dim)
    graph_fail(e->graph, "these parts were joined for a %dD mesh", e->node->index);
  for (int i = 0, start = 0; i < e->node->count && !e->graph->failed; i++) {
    int count = stacked ? e->count / e->node->count : size(e, i);
    copy_entries(e, e->result + start, i, 0, count);
    start += count;
  }
}

// `part` is scratch of the size of the result, here and in lower_div.
static void lower_grad(const Entries *e, Scalar *part) {
  int dim = e->lowering->dim, count = e->count / dim;
  for (int axis = 0; axis < dim; axis++) {
    copy_entries(e, part, 0, 0, count);
    take_partial(e->graph, part, count, axis);
    for (int i = 0; i < count; i++)
      e->result[i * dim + axis] = part[i];
  }
}

static void lower_div(const Entries *e, Scalar *part) {
  int dim = e->lowering->dim;
  for (int axis = 0; axis < dim; axis++) {
    for (int i = 0; i < e->count; i++)
      part[i] = entry(e, 0, i * dim + axis);
    take_partial(e->graph, part, e->count, axis);
    for (int i = 0; i < e->count; i++)
      e->result[i] = graph_binary(e->graph, OP_ADD, e->result[i], part[i]);
  }
}

// In 2D a scalar is the z component of a vector, and a vector's curl is that of its curl.
static void lower_curl(const Entries *e) {
  Scalar w[3] = {0};
  bool of_scalar = !e->node->operand[0]->facts.rank;
  copy_entries(e, of_scalar ? w + 2 : w, 0, 0, size(e, 0));
  for (int i = 0; i < e->count; i++) {
    int axis = e->count == 1 ? 2 : i, next = (axis + 1) % 3, last = (axis + 2) % 3;
    Scalar plus = w[last], minus = w[next];
    take_partial(e->graph, &plus, 1, next);
    take_partial(e->graph, &minus, 1, last);
    e->result[i] = graph_binary(e->graph, OP_SUBTRACT, plus, minus);
  }
}

static void lower_derivative(const Entries *e) {
  const Expr *node = e->node, *a = node->operand[0];
  int dim = e->lowering->dim;
  if ((node->kind == NODE_DIV && extent(e, a, a->facts.rank - 1) != dim) ||
      (node->kind == NODE_CURL && node->index != dim)) {
    graph_fail(e->graph, "%s of %s has no meaning in %dD", node_name(node), shape_name(a, dim).text,
               dim);
  } else if (node->kind == NODE_CURL) {
    lower_curl(e);
  } else {
    Scalar *part = graph_allocate(e->graph, (size_t)e->count, sizeof *part);
    if (part)
      (node->kind == NODE_GRAD ? lower_grad : lower_div)(e, part);
    deallocate(part);
  }
}

// Whether velocity * normal >= 0. Both cells must agree, so a Field's average decides.
static Scalar is_outflow(const Entries *e) {
  Graph *graph = e->graph;
  Lowering inside = *e->lowering;
  Error error;
  if (!passes(e, check_velocity(e->node->operand[0], inside.dim, &error), &error))
    return SCALAR_ZERO;
  Scalar flux = SCALAR_ZERO;
  for (int axis = 0; axis < inside.dim; axis++) {
    Terminal normal = {.kind = TERMINAL_NORMAL, .index = axis, .side = SIDE_NONE};
    flux = add_product(graph, flux, entry(e, 0, axis), graph_terminal(graph, normal));
  }
  if (inside.place == PLACE_INTERIOR_FACET && has_two_values(graph, &flux, 1)) {
    Scalar other = flux;
    take_trace(graph, &flux, 1, SIDE_INSIDE, inside.place);
    take_trace(graph, &other, 1, SIDE_OUTSIDE, inside.place);
    flux = mean(graph, flux, other);
  } else {
    take_trace(graph, &flux, 1, SIDE_INSIDE, inside.bare_is_inside ? inside.place : PLACE_CELL);
  }
  return graph_binary(graph, OP_LESS_EQUAL, SCALAR_ZERO, flux);
}

static void lower_outside(const Entries *e, int quantity, Scalar *outer) {
  Place place = e->lowering->place;
  bool interior = place == PLACE_INTERIOR_FACET;
  if (interior || quantity + 1 < e->node->count) {
    copy_entries(e, outer, interior ? quantity : quantity + 1, 0, e->count);
    take_trace(e->graph, outer, e->count, interior ? SIDE_OUTSIDE : SIDE_INSIDE, place);
  } else if (e->node->kind == NODE_OUTSIDE) {
    graph_fail(
        e->graph,
        "outside(e) has no value on the boundary, which is included %s: give it "
        "one with outside(e, g), repeat the inside value with outside(e, e), or integrate over dS",
        e->lowering->where);
  }
}

static void lower_trace(const Entries *e) {
  NodeKind kind = e->node->kind;
  Place place = e->lowering->place;
  int quantity = kind == NODE_UPWIND;
  if (place == PLACE_CELL) {
    graph_fail(e->graph,
               "%s belongs to a facet, and has no value %s: integrate over dS, ds, dF or dK",
               node_name(e->node), e->lowering->where);
    return;
  }
  if (!shapes_agree(e, quantity))
    return;
  if (kind == NODE_OUTSIDE) {
    lower_outside(e, 0, e->result);
    return;
  }
  copy_entries(e, e->result, quantity, 0, e->count);
  take_trace(e->graph, e->result, e->count, SIDE_INSIDE, place);
  if (kind == NODE_INSIDE || (kind != NODE_UPWIND && place == PLACE_BOUNDARY_FACET))
    return;
  Scalar *outer = graph_allocate(e->graph, (size_t)e->count, sizeof *outer);
  if (!outer)
    return;
  lower_outside(e, quantity, outer);
  Scalar outflow = kind == NODE_UPWIND ? is_outflow(e) : SCALAR_ZERO;
  for (int i = 0; i < e->count; i++)
    e->result[i] = kind == NODE_JUMP  ? graph_binary(e->graph, OP_SUBTRACT, e->result[i], outer[i])
                   : kind == NODE_AVG ? mean(e->graph, e->result[i], outer[i])
                                      : graph_where(e->graph, outflow, e->result[i], outer[i]);
  deallocate(outer);
}

static void lower_substitution(const Entries *e) {
  const Expr *node = e->node;
  Replacements replacements = {node->substitutions, e->operand + 1, node->count - 1,
                               e->lowering->place};
  Error error;
  for (int i = 0; i < replacements.count; i++)
    if (!passes(e, check_value_size(&node->substitutions[i], e->lowering->dim, &error), &error))
      return;
  copy_entries(e, e->result, 0, 0, e->count);
  (node->kind == NODE_GATEAUX ? take_gateaux : take_substitution)(e->graph, e->result, e->count,
                                                                  &replacements);
}

static void lower_number(const Entries *e) {
  *e->result = graph_constant(e->graph, e->node->value);
}

static void lower_identity(const Entries *e) {
  for (int i = 0; i < e->count; i += extent(e, e->node, 0) + 1)
    e->result[i] = SCALAR_ONE;
}

static void lower_partial(const Entries *e) {
  copy_entries(e, e->result, 0, 0, e->count);
  take_partial(e->graph, e->result, e->count, e->node->index);
}

static void lower_mirrored(const Entries *e) {
  copy_entries(e, e->result, 0, 0, e->count);
  if (e->lowering->place == PLACE_INTERIOR_FACET)
    take_mirror_image(e->graph, e->result, e->count);
}

static void lower_flux(const Entries *e) {
  *e->result = take_flux(e->graph, entry(e, 0, 0));
}

void lower_entries(const Entries *entries) {
  static void (*const rules[NODE_KINDS])(const Entries *) = {
      [NODE_NUMBER] = lower_number,       [NODE_TERMINAL] = lower_leaf,
      [NODE_FUNCTION] = lower_leaf,       [NODE_NORMAL] = lower_leaf,
      [NODE_IDENTITY] = lower_identity,   [NODE_ENTRYWISE] = lower_entrywise,
      [NODE_DOT] = lower_product,         [NODE_INNER] = lower_product,
      [NODE_OUTER] = lower_product,       [NODE_TRANSPOSE] = lower_of_matrix,
      [NODE_TRACE] = lower_of_matrix,     [NODE_SYM] = lower_of_matrix,
      [NODE_DET] = lower_of_matrix,       [NODE_INDEX] = lower_index,
      [NODE_STACK] = lower_parts,         [NODE_CONCATENATE] = lower_parts,
      [NODE_GRAD] = lower_derivative,     [NODE_DIV] = lower_derivative,
      [NODE_CURL] = lower_derivative,     [NODE_PARTIAL] = lower_partial,
      [NODE_INSIDE] = lower_trace,        [NODE_OUTSIDE] = lower_trace,
      [NODE_JUMP] = lower_trace,          [NODE_AVG] = lower_trace,
      [NODE_UPWIND] = lower_trace,        [NODE_MIRRORED] = lower_mirrored,
      [NODE_FLUX] = lower_flux,           [NODE_SUBSTITUTE] = lower_substitution,
      [NODE_GATEAUX] = lower_substitution};
  rules[entries->node->kind](entries);
}
