#include "form/pullback.h"

#include "base/memory.h"

const Space *terminal_space(Terminal terminal) {
  return terminal.kind == TERMINAL_FIELD ? ((const Field *)terminal.source)->space
                                         : (const Space *)terminal.source;
}

Basis local_basis(const Mesh *mesh, const Space *space, int component, int cell, int *start) {
  *start = 0;
  return space ? space_tabulated_basis(space, component, cell, start)
               : (Basis){mesh_shape(mesh, cell), BASIS_Q, 0};
}

static bool is_function(Terminal terminal) {
  return terminal.kind == TERMINAL_TRIAL || terminal.kind == TERMINAL_TEST ||
         terminal.kind == TERMINAL_FIELD;
}

static bool is_piecewise_constant(Terminal terminal) {
  const Space *space = terminal_space(terminal);
  for (int f = 0; space && f < space->factor_count; f++)
    if (terminal.index < space->factors[f].first_component + space->factors[f].components)
      return space->factors[f].degree == 0;
  return true;
}

bool terminal_varies(Terminal terminal, void *unused) {
  (void)unused;
  return terminal.kind == TERMINAL_FIELD
             ? terminal.shift != FIELD_MEAN && !is_piecewise_constant(terminal)
             : terminal.kind == TERMINAL_COORDINATE || terminal.kind == TERMINAL_MAP ||
                   terminal.kind == TERMINAL_FOREIGN_FIELD || terminal.kind == TERMINAL_CALLBACK;
}

static Scalar geometric(Graph *graph, int kind, int index, int side) {
  return graph_terminal(graph,
                        (Terminal){.kind = (uint8_t)kind, .index = index, .side = (uint8_t)side});
}

static Scalar times(Graph *graph, Scalar a, Scalar b) {
  return graph_binary(graph, OP_MULTIPLY, a, b);
}

// sum + a b
static Scalar add_product(Graph *graph, Scalar sum, Scalar a, Scalar b) {
  return graph_binary(graph, OP_ADD, sum, times(graph, a, b));
}

// dx_i/dxi_k, continued by the identity to three dimensions.
static Scalar jacobian(Graph *graph, int dim, int side, int i, int k) {
  i %= 3;
  k %= 3;
  if (i >= dim || k >= dim)
    return i == k ? SCALAR_ONE : SCALAR_ZERO;
  Terminal entry = {.kind = TERMINAL_MAP, .index = i, .side = (uint8_t)side};
  entry.derivative[k] = 1;
  return graph_terminal(graph, entry);
}

static Scalar cofactor(Graph *graph, int dim, int side, int i, int k) {
  Scalar block[2][2];
  for (int a = 0; a < 2; a++)
    for (int b = 0; b < 2; b++)
      block[a][b] = jacobian(graph, dim, side, i + 1 + a, k + 1 + b);
  Scalar diagonal = times(graph, block[0][0], block[1][1]);
  return graph_binary(graph, OP_SUBTRACT, diagonal, times(graph, block[0][1], block[1][0]));
}

static Scalar determinant(Graph *graph, int dim, int side) {
  Scalar sum = SCALAR_ZERO;
  for (int k = 0; k < dim; k++) {
    Scalar entry = jacobian(graph, dim, side, 0, k);
    sum = add_product(graph, sum, entry, cofactor(graph, dim, side, 0, k));
  }
  return sum;
}

// dxi_k/dx_i
static Scalar inverse_jacobian(Graph *graph, const Mesh *mesh, int side, int k, int i) {
  if (mesh->geometry == GEOMETRY_BOXES && i != k)
    return SCALAR_ZERO;
  if (mesh->geometry != GEOMETRY_MULTILINEAR)
    return geometric(graph, TERMINAL_INVERSE_JACOBIAN, 3 * k + i, side);
  Scalar scale = graph_binary(graph, OP_DIVIDE, SCALAR_ONE, determinant(graph, mesh->dim, side));
  return times(graph, scale, cofactor(graph, mesh->dim, side, i, k));
}

// Nanson's formula: cof(J) N, which is n dS up to the sign of det J. Returns its length.
static Scalar area_vector(Graph *graph, int dim, Scalar vector[3]) {
  Scalar square = SCALAR_ZERO;
  for (int i = 0; i < dim; i++) {
    vector[i] = SCALAR_ZERO;
    for (int k = 0; k < dim; k++) {
      Scalar normal = geometric(graph, TERMINAL_REFERENCE_NORMAL, k, SIDE_INSIDE);
      vector[i] = add_product(graph, vector[i], normal, cofactor(graph, dim, SIDE_INSIDE, i, k));
    }
    square = add_product(graph, square, vector[i], vector[i]);
  }
  return graph_unary(graph, OP_SQRT, square);
}

static Scalar normal(Graph *graph, const Setting *setting, int axis) {
  const Mesh *mesh = setting->mesh;
  if (mesh->geometry == GEOMETRY_BOXES)
    return graph_constant(graph, setting->face / 2 != axis ? 0 : setting->face % 2 ? 1 : -1);
  if (mesh->geometry == GEOMETRY_AFFINE)
    return geometric(graph, TERMINAL_NORMAL, axis, SIDE_INSIDE);
  Scalar vector[3], length = area_vector(graph, mesh->dim, vector);
  Scalar sign = graph_unary(graph, OP_SIGN, determinant(graph, mesh->dim, SIDE_INSIDE));
  return times(graph, graph_binary(graph, OP_DIVIDE, sign, length), vector[axis]);
}

Scalar measure_factor(Graph *graph, const Setting *setting) {
  const Mesh *mesh = setting->mesh;
  Scalar vector[3];
  if (setting->place != PLACE_CELL)
    return mesh->dim == 1 ? SCALAR_ONE
           : mesh->geometry != GEOMETRY_MULTILINEAR || mesh->dim == 2
               ? geometric(graph, TERMINAL_AREA, 0, SIDE_INSIDE)
               : area_vector(graph, mesh->dim, vector);
  if (mesh->geometry != GEOMETRY_MULTILINEAR)
    return geometric(graph, TERMINAL_VOLUME, 0, SIDE_INSIDE);
  // In a cell, the first entry of the reference normal holds the reference volume.
  Scalar size = graph_unary(graph, OP_ABS, determinant(graph, mesh->dim, SIDE_INSIDE));
  return times(graph, size, geometric(graph, TERMINAL_REFERENCE_NORMAL, 0, SIDE_INSIDE));
}

static Scalar along_reference_axis(Graph *graph, Terminal terminal, void *axis) {
  bool varies =
      is_function(terminal) ? !is_piecewise_constant(terminal) : terminal.kind == TERMINAL_MAP;
  if (!varies || (terminal.kind == TERMINAL_MAP && terminal.derivative[*(int *)axis]))
    return SCALAR_ZERO;
  terminal.derivative[*(int *)axis]++;
  return graph_terminal(graph, terminal);
}

// d/dx_i = sum over k of dxi_k/dx_i d/dxi_k, as often as the terminal says.
static Scalar chain_rule(Graph *graph, const Mesh *mesh, Terminal terminal) {
  Terminal plain = terminal;
  plain.derivative[0] = plain.derivative[1] = plain.derivative[2] = 0;
  Scalar value = graph_terminal(graph, plain);
  for (int i = 0; i < mesh->dim; i++)
    for (int order = 0; order < terminal.derivative[i]; order++) {
      Scalar sum = SCALAR_ZERO;
      for (int k = 0; k < mesh->dim; k++) {
        Scalar factor = inverse_jacobian(graph, mesh, terminal.side, k, i), partial = value;
        if (factor != SCALAR_ZERO)
          graph_differentiate(graph, &partial, 1, along_reference_axis, &k);
        sum = add_product(graph, sum, factor, partial);
      }
      value = sum;
    }
  return value;
}

static Scalar reference_terminal(Graph *graph, Terminal terminal, void *context) {
  const Setting *setting = context;
  const Mesh *mesh = setting->mesh;
  if (terminal.side == SIDE_NONE)
    terminal.side = SIDE_INSIDE;
  if (is_function(terminal))
    return chain_rule(graph, mesh, terminal);
  if (terminal.kind == TERMINAL_NORMAL)
    return normal(graph, setting, terminal.index);
  if (terminal.kind != TERMINAL_COORDINATE && terminal.kind != TERMINAL_LIMIT_COORDINATE)
    return graph_terminal(graph, terminal);
  Scalar x = geometric(graph, TERMINAL_COORDINATE, terminal.index,
                       mesh->periodic ? terminal.side : SIDE_INSIDE);
  if (terminal.kind == TERMINAL_COORDINATE)
    return x;
  Scalar centre = geometric(graph, TERMINAL_CENTRE, terminal.index, terminal.side);
  Scalar nudge = geometric(graph, TERMINAL_NUDGE, 0, terminal.side);
  return add_product(graph, x, nudge, graph_binary(graph, OP_SUBTRACT, centre, x));
}

void pull_back(Graph *graph, const Setting *setting, Scalar *roots, int count) {
  graph_substitute(graph, roots, count, reference_terminal, (void *)setting);
}

static bool is_field_value(const ScalarNode *node) {
  const Terminal *terminal = &node->terminal;
  return node->op == OP_TERMINAL && terminal->kind == TERMINAL_FIELD &&
         !(terminal->derivative[0] | terminal->derivative[1] | terminal->derivative[2]) &&
         !is_piecewise_constant(*terminal);
}

static Scalar difference_of_parts(Graph *graph, Terminal a, Terminal b, int part) {
  a.shift = b.shift = part;
  Scalar first = graph_terminal(graph, a);
  return graph_binary(graph, OP_SUBTRACT, first, graph_terminal(graph, b));
}

Scalar sharpen_jumps(Graph *graph, Scalar root) {
  Walk walk;
  if (!walk_begin(&walk, graph, &root, 1))
    return SCALAR_ZERO;
  Scalar *image = graph_allocate(graph, (size_t)walk.count, sizeof *image);
  for (int i = 0; image && i < walk.count; i++) {
    ScalarNode node = graph->nodes[walk.nodes[i]];
    const int *at = walk.operand[i];
    if (node.op == OP_SUBTRACT && is_field_value(&graph->nodes[node.operand[0]]) &&
        is_field_value(&graph->nodes[node.operand[1]])) {
      Terminal a = graph->nodes[node.operand[0]].terminal,
               b = graph->nodes[node.operand[1]].terminal;
      Scalar means = difference_of_parts(graph, a, b, FIELD_MEAN);
      image[i] = graph_binary(graph, OP_ADD, means, difference_of_parts(graph, a, b, FIELD_REST));
    } else {
      image[i] =
          op_operands(node.op)
              ? graph_apply(graph, node.op, (Scalar[]){image[at[0]], image[at[1]], image[at[2]]})
              : walk.nodes[i];
    }
  }
  root = image ? image[walk.root[0]] : SCALAR_ZERO;
  deallocate(image);
  walk_end(&walk);
  return root;
}
