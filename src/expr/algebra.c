// Building expressions: arithmetic, functions, vectors and matrices.
#include "expr/node.h"

#include <stdio.h>

static Expr *entrywise(Op op, const Expr *const *operands, Error *error) {
  Expr *node = node_new(NODE_ENTRYWISE, operands, op_operands(op), error);
  if (node)
    node->op = op;
  return node;
}

static bool is_scalar(const Expr *a) {
  return a->facts.rank == 0 || a->facts.vanishes;
}

// An operand that must be a scalar with no trial or test function.
static bool check_plain(const Expr *a, const char *role, Error *error) {
  if (!is_scalar(a))
    return FAIL(error, "%s cannot be %s: take a component, as in w[1], or a length, sqrt(w * w)",
                shape_name(a, 0).text, role);
  return node_refuse_arguments(a, role, error);
}

// `b` is NULL for a function of one argument.
static Expr *nonlinear(Op op, const Expr *a, const Expr *b, Error *error) {
  char role[32] = "part of a power";
  if (op != OP_POWER)
    (void)snprintf(role, sizeof role, "an argument of %s", op_name(op));
  if (!check_plain(a, role, error) || (b && !check_plain(b, role, error)))
    return NULL;
  return node_finish(entrywise(op, (const Expr *[]){a, b}, error), true, error);
}

Expr *expr_unary(Op op, const Expr *a, Error *error) {
  if (op != OP_NEGATE)
    return nonlinear(op, a, NULL, error);
  Expr *node = node_linear(NODE_ENTRYWISE, a, error);
  if (node)
    node->op = op;
  return node;
}

static Expr *product(NodeKind kind, const Expr *a, const Expr *b, Error *error) {
  Expr *node = node_new(kind, (const Expr *[]){a, b}, 2, error);
  if (!node)
    return NULL;
  node->op = OP_MULTIPLY;
  return node_finish(node, node_take_factor(node, a, error) && node_take_factor(node, b, error),
                     error);
}

static Expr *multiply(const Expr *a, const Expr *b, Error *error) {
  int left = a->facts.rank, right = b->facts.rank;
  Expr *node = product(left && right ? NODE_DOT : NODE_ENTRYWISE, a, b, error);
  if (!node)
    return NULL;
  if (node->kind == NODE_ENTRYWISE) {
    node_copy_shape(node, left ? a : b);
    return node_finish(node, true, error);
  }
  bool fits = extents_agree(a->facts.extent[left - 1], b->facts.extent[0], node->facts.dim) ||
              node->facts.vanishes || refuse_shapes(node, a, b, node->facts.dim, error);
  return node_finish(node,
                     fits && node_append_extents(node, a, 0, left - 1, error) &&
                         node_append_extents(node, b, 1, right - 1, error),
                     error);
}

static Expr *divide(const Expr *a, const Expr *b, Error *error) {
  if (!check_plain(b, "a divisor", error))
    return NULL;
  Expr *node = entrywise(OP_DIVIDE, (const Expr *[]){a, b}, error);
  if (node)
    node_copy_shape(node, a);
  return node_finish(node, node && node_take_factor(node, a, error), error);
}

// A node whose value is made of its last two operands, as a sum is.
static Expr *alternatives(Op op, const Expr *const *operands, Error *error) {
  Expr *node = entrywise(op, operands, error);
  const Expr *const *terms = operands + op_operands(op) - 2;
  return node_finish(node,
                     node && node_share_shape(node, terms, 2, error) &&
                         node_take_terms(node, terms, 2, error),
                     error);
}

static bool is_number(const Expr *a, real value) {
  return a->kind == NODE_NUMBER && a->value == value;
}

Expr *expr_binary(Op op, const Expr *a, const Expr *b, Error *error) {
  const Expr *operands[] = {a, b};
  if (op == OP_ADD || op == OP_SUBTRACT)
    return alternatives(op, operands, error);
  if (op == OP_MULTIPLY)
    return multiply(a, b, error);
  if (op == OP_DIVIDE)
    return divide(a, b, error);
  if (op == OP_POWER && is_number(b, 1))
    return retain(a);
  if (op == OP_POWER && is_number(b, 2) && a->facts.rank == 1)
    return multiply(a, a, error);
  return nonlinear(op, a, b, error);
}

Expr *expr_where(const Expr *condition, const Expr *a, const Expr *b, Error *error) {
  if (!check_plain(condition, "a condition", error))
    return NULL;
  return alternatives(OP_WHERE, (const Expr *[]){condition, a, b}, error);
}

bool expr_as_sum(const Expr *expr, const Expr **a, const Expr **b, Op *op) {
  if (expr->kind != NODE_ENTRYWISE || (expr->op != OP_ADD && expr->op != OP_SUBTRACT))
    return false;
  // A part that vanishes may have another shape than the sum.
  if (expr->operand[0]->facts.rank != expr->operand[1]->facts.rank)
    return false;
  *a = expr->operand[0];
  *b = expr->operand[1];
  *op = expr->op;
  return true;
}

const char *expr_as_arithmetic(const Expr *expr, const Expr *operands[2]) {
  bool is_product = expr->kind == NODE_DOT || expr->kind == NODE_INNER;
  bool is_operator = expr->op == OP_NEGATE || (expr->op >= OP_ADD && expr->op <= OP_DIVIDE);
  if (!is_product && !(expr->kind == NODE_ENTRYWISE && is_operator))
    return NULL;
  operands[0] = expr->operand[0];
  operands[1] = expr->count > 1 ? expr->operand[1] : NULL;
  return node_name(expr);
}

Expr *expr_prefer_scalar(const Expr *a, Error *error) {
  return a->facts.vanishes && a->facts.rank ? node_scalar(NODE_RESHAPED_ZERO, a, error) : retain(a);
}

Expr *expr_inner(const Expr *a, const Expr *b, Error *error) {
  Expr *node = product(NODE_INNER, a, b, error);
  if (!node)
    return NULL;
  bool fits = node_share_shape(node, node->operand, 2, error);
  node->facts.rank = 0;
  return node_finish(node, fits, error);
}

Expr *expr_outer(const Expr *a, const Expr *b, Error *error) {
  Expr *node = product(NODE_OUTER, a, b, error);
  return node_finish(node,
                     node && node_append_extents(node, a, 0, a->facts.rank, error) &&
                         node_append_extents(node, b, 0, b->facts.rank, error),
                     error);
}

static Expr *of_matrix(NodeKind kind, const Expr *a, Error *error) {
  Expr *node = node_linear(kind, a, error);
  if (!node)
    return NULL;
  int *extent = node->facts.extent;
  bool square = kind != NODE_TRANSPOSE;
  bool fits = a->facts.rank == 2 && (!square || extents_agree(extent[0], extent[1], 0));
  if (!fits && !a->facts.vanishes)
    return node_finish(node,
                       FAIL(error, "%s needs a %smatrix, not %s", node_name(node),
                            square ? "square " : "", shape_name(a, 0).text),
                       error);
  if (kind == NODE_TRACE || kind == NODE_DET)
    node->facts.rank = 0;
  if (fits) {
    extent[0] = a->facts.extent[1];
    extent[1] = a->facts.extent[0];
  }
  return node;
}

Expr *expr_transpose(const Expr *a, Error *error) {
  return of_matrix(NODE_TRANSPOSE, a, error);
}

Expr *expr_trace(const Expr *a, Error *error) {
  return of_matrix(NODE_TRACE, a, error);
}

Expr *expr_sym(const Expr *a, Error *error) {
  return of_matrix(NODE_SYM, a, error);
}

Expr *expr_det(const Expr *a, Error *error) {
  if (!node_refuse_arguments(a, "the argument of det", error))
    return NULL;
  if (a->facts.rank == 2 && int_max(a->facts.extent[0], a->facts.extent[1]) > LARGEST_DET)
    return FAIL_NULL(error, "det takes matrices of at most %d rows", LARGEST_DET);
  return of_matrix(NODE_DET, a, error);
}

Expr *expr_index(const Expr *a, int index, Error *error) {
  const ExprFacts *facts = &a->facts;
  if (!facts->vanishes && !facts->rank)
    return FAIL_NULL(error, "a scalar has no components");
  if (!facts->vanishes && index >= (facts->extent[0] ? facts->extent[0] : 3))
    return FAIL_NULL(error, "index %d is out of range for %s", index + 1, shape_name(a, 0).text);
  Expr *node = node_scalar(NODE_INDEX, a, error);
  if (!node)
    return NULL;
  node->index = index;
  if (a->kind == NODE_FUNCTION) {
    uint64_t bit = component_bits(a->function.first + index, 1);
    node->components = (Components){a->components.trial & bit, a->components.test & bit};
  }
  return node_finish(node, node_append_extents(node, a, 1, facts->rank - 1, error), error);
}

Expr *expr_stack(const Expr *const *parts, int count, Error *error) {
  if (count < 1)
    return FAIL_NULL(error, "a vector needs at least one component");
  Expr *node = node_new(NODE_STACK, parts, count, error);
  if (!node)
    return NULL;
  bool valid = node_share_shape(node, parts, count, error) &&
               node_take_terms(node, parts, count, error) && node_append_extent(node, 0, error);
  for (int i = node->facts.rank - 1; i > 0; i--)
    node->facts.extent[i] = node->facts.extent[i - 1];
  node->facts.extent[0] = count;
  return node_finish(node, valid, error);
}

Expr *expr_concatenate(const Expr *const *parts, int count, int dim, Error *error) {
  Expr *node = node_new(NODE_CONCATENATE, parts, count, error);
  if (!node)
    return NULL;
  int total = 0;
  for (int i = 0; i < count && total <= MOST_ENTRIES; i++)
    total += expr_size(parts[i], dim);
  node->index = dim;
  return node_finish(
      node, node_take_terms(node, parts, count, error) && node_append_extent(node, total, error),
      error);
}
