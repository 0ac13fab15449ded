#include "form/degree.h"

#include "form/pullback.h"
#include "space/quadrature.h"

enum {
  OF_PLACE = 1, // depends on the coordinates
  ROUGH = 2,    // is not a polynomial
  ROUGH_DATA =
      4,     // is not a polynomial of the coordinates, so that a coarse cell may not resolve it
  CURVED = 8 // depends on a Jacobian that varies
};
enum { LARGEST_DEGREE = 2 * QUADRATURE_MAX_POINTS };

// Along each reference axis where the axes of both sides agree, and otherwise three equal bounds.
typedef struct {
  int axis[3];
  int flags;
} Degree;

static bool is_constant(Degree degree) {
  return !degree.axis[0] && !degree.axis[1] && !degree.axis[2] && !degree.flags;
}

static Degree polynomial(const Batch *like, int side, int degree, const uint8_t derivative[3]) {
  const Mesh *mesh = like->mesh;
  bool simplex = shape_is_simplex(mesh_shape(mesh, like->cell[side][0]));
  bool by_axis = mesh->geometry == GEOMETRY_BOXES || (like->place == PLACE_CELL && !simplex);
  int order = derivative[0] + derivative[1] + derivative[2];
  Degree result = {{0}, 0};
  for (int k = 0; k < mesh->dim; k++)
    if (!by_axis || !like->embedding[0] || like->embedding[0]->face / 2 != k)
      result.axis[k] = int_max(0, degree - (simplex ? order : by_axis ? derivative[k] : 0));
  return result;
}

static Degree of_terminal(const Batch *like, Terminal terminal, RuleSize *rule) {
  const Mesh *mesh = like->mesh;
  Degree result = {{0}, 0};
  int start = 0;
  switch (terminal.kind) {
  case TERMINAL_TRIAL:
  case TERMINAL_TEST:
  case TERMINAL_FIELD: {
    Basis basis = local_basis(mesh, terminal_space(terminal), terminal.index,
                              like->cell[terminal.side][0], &start);
    rule->degree = int_max(rule->degree, basis.degree);
    rule->size = int_max(rule->size, basis_size(basis));
    return polynomial(like, terminal.side, basis.degree, terminal.derivative);
  }
  case TERMINAL_COORDINATE:
    result = polynomial(like, terminal.side, 1, terminal.derivative);
    for (int k = 0; k < 3 && mesh->geometry == GEOMETRY_BOXES; k++)
      result.axis[k] *= k == terminal.index;
    result.flags = is_constant(result) ? 0 : OF_PLACE;
    return result;
  case TERMINAL_MAP:
    result.flags = shape_is_simplex(mesh_shape(mesh, like->cell[terminal.side][0])) ? 0 : CURVED;
    return result;
  case TERMINAL_FOREIGN_FIELD: {
    const Space *space = ((const Field *)terminal.source)->space;
    for (int f = 0; f < space->factor_count; f++)
      start = int_max(start, space->factors[f].degree);
    result = polynomial(like, terminal.side, start, (uint8_t[3]){0});
    result.flags = OF_PLACE | ROUGH | ROUGH_DATA;
    return result;
  }
  case TERMINAL_CALLBACK:
    result.flags = OF_PLACE | ROUGH | ROUGH_DATA;
    return result;
  default:
    return result;
  }
}

static Degree of_sum(Degree a, Degree b) {
  for (int k = 0; k < 3; k++)
    a.axis[k] = int_max(a.axis[k], b.axis[k]);
  a.flags |= b.flags;
  return a;
}

// a b^power
static Degree of_product(Degree a, Degree b, int power) {
  for (int k = 0; k < 3; k++)
    a.axis[k] = int_min(LARGEST_DEGREE, a.axis[k] + power * b.axis[k]);
  a.flags |= b.flags;
  return a;
}

// What a function that is not a polynomial adds, for this argument.
static Degree of_function(Degree argument) {
  Degree result = {{0}, argument.flags};
  argument.flags &= ~CURVED;
  if (!is_constant(argument))
    result.flags |= argument.flags & OF_PLACE ? ROUGH | ROUGH_DATA : ROUGH;
  return result;
}

static Degree of_node(const Graph *graph, const ScalarNode *node, const Degree *degrees) {
  Degree operand[3] = {{{0}, 0}};
  for (int i = 0; i < op_operands(node->op); i++)
    operand[i] = degrees[node->operand[i]];
  Degree either = of_sum(operand[0], operand[1]);
  switch (node->op) {
  case OP_NEGATE:
  case OP_ADD:
  case OP_SUBTRACT:
    return either;
  case OP_MULTIPLY:
    return of_product(operand[0], operand[1], 1);
  case OP_DIVIDE:
    return of_sum(operand[0], of_function(operand[1]));
  case OP_WHERE:
    return of_sum(of_sum(operand[1], operand[2]), of_function(operand[0]));
  case OP_ABS:
  case OP_MIN:
  case OP_MAX:
    return of_sum(either, of_function(either));
  case OP_POWER: {
    const ScalarNode *power = &graph->nodes[node->operand[1]];
    if (power->op == OP_CONSTANT && power->value > 0 && power->value < LARGEST_DEGREE &&
        power->value == real_floor(power->value))
      return of_product(operand[1], operand[0], (int)power->value);
    return of_function(either);
  }
  default:
    return of_function(either);
  }
}

// p + 3 points leave smooth data an error of h^4 times the discretisation's. A coarse mesh may not
// resolve the data, and there more points cost little.
static int points_for_data(const Mesh *mesh, int degree) {
  int affordable = (int)pow(1e5 / mesh->cell_count, 1.0 / mesh->dim);
  return int_max(degree + 3, int_min(degree + (mesh->dim == 1   ? 16
                                               : mesh->dim == 2 ? 10
                                                                : 8),
                                     affordable));
}

bool estimate_rule(const Kernels *kernels, const Kernel *kernel, const Variant *variant,
                   const Batch *like, RuleSize *rule, Error *error) {
  const Graph *graph = &kernels->graph;
  Degree *degrees = allocate_uninitialised((size_t)graph->count, sizeof *degrees, error);
  if (!degrees)
    return false;
  *rule = (RuleSize){.size = 1};
  for (int n = 0; n < variant->node_count; n++) {
    const ScalarNode *node = &graph->nodes[variant->nodes[n]];
    degrees[variant->nodes[n]] = node->op == OP_TERMINAL ? of_terminal(like, node->terminal, rule)
                                                         : of_node(graph, node, degrees);
  }
  Degree whole = {{0}, 0};
  for (const Term *term = variant->terms; term - variant->terms < variant->term_count; term++) {
    Degree argument = of_terminal(like, term->test, rule);
    if (kernels->form->trial)
      argument = of_product(argument, of_terminal(like, term->trial, rule), 1);
    for (int k = 0; k < 3; k++)
      rule->argument = int_max(rule->argument, argument.axis[k]);
    whole = of_sum(whole, of_product(argument, degrees[term->coefficient], 1));
  }
  deallocate(degrees);

  static const int most[] = {1, QUADRATURE_MAX_POINTS, 512, 64};
  int points = int_max(whole.axis[0], int_max(whole.axis[1], whole.axis[2])) / 2 + 1;
  if (whole.flags & (ROUGH | CURVED))
    points = int_max(points + 2, rule->degree + 3);
  if (whole.flags & ROUGH_DATA)
    points = int_max(points, points_for_data(like->mesh, rule->degree));
  int order = kernel->measure->order, dim = shape_dim(batch_shape(like));
  rule->points = order < 0 ? int_min(points, most[dim]) : order / 2 + 1;
  return pow(rule->points, dim) <= 1e8 ||
         FAIL(error, "order %d needs %d points along each of %d axes: the limit is 1e8 in a cell",
              order, rule->points, dim);
}
