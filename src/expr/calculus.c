// Building expressions: derivatives, traces and substitutions. Lowering carries them out.
#include "base/memory.h"
#include "expr/node.h"

Expr *expr_grad(const Expr *a, Error *error) {
  Expr *node = node_linear(NODE_GRAD, a, error);
  return node_finish(node, node && node_append_extent(node, 0, error), error);
}

Expr *expr_div(const Expr *a, Error *error) {
  const ExprFacts *facts = &a->facts;
  if (!facts->vanishes && !facts->rank)
    return FAIL_NULL(error, "div needs a vector or a matrix, not a scalar; diff(e, x) is the "
                            "derivative of a scalar");
  if (!facts->vanishes && !extents_agree(facts->extent[facts->rank - 1], 0, facts->dim))
    return FAIL_NULL(error, "div of %s has no meaning in %dD", shape_name(a, 0).text, facts->dim);
  Expr *node = node_linear(NODE_DIV, a, error);
  if (node && facts->rank)
    node->facts.rank--;
  return node;
}

Expr *expr_curl(const Expr *a, Error *error) {
  const ExprFacts *facts = &a->facts;
  int dim = facts->rank ? facts->extent[0] : 2;
  // The shape of a curl goes by the dimension, but that of a gradient is zero in each.
  bool vanishes = facts->vanishes || (facts->rank == 1 && !dim && a->kind == NODE_GRAD);
  if (!vanishes && facts->rank == 1 && !dim)
    return FAIL_NULL(error, "curl cannot tell whether this vector is in 2D or in 3D: write its "
                            "components with vec{ ... }");
  if (!vanishes && (facts->rank > 1 || dim < 2 || dim > 3 || !extents_agree(dim, 0, facts->dim)))
    return FAIL_NULL(error,
                     "curl needs a scalar or a vector of 2 components in 2D, or a vector "
                     "of 3 in 3D, not %s",
                     shape_name(a, 0).text);
  Expr *node = node_scalar(NODE_CURL, a, error);
  if (!node)
    return NULL;
  node->index = dim;
  node->facts.vanishes = vanishes;
  if (!facts->rank || dim == 3)
    node->facts.extent[node->facts.rank++] = dim;
  return node_finish(node, true, error);
}

Expr *expr_diff(const Expr *a, const Expr *variable, Error *error) {
  Substitution by;
  if (!expr_as_variable(variable, &by) || variable->facts.rank || by.kind == TERMINAL_TRIAL ||
      by.kind == TERMINAL_TEST)
    return FAIL_NULL(error, "diff takes the derivative by x, y, z, t, a Parameter or a scalar "
                            "Field, and not by a formula or a number");
  if (by.kind == TERMINAL_COORDINATE) {
    if (a->facts.dim && by.index >= a->facts.dim)
      return FAIL_NULL(error, "there is no %c on a %dD mesh", "xyz"[by.index], a -> facts.dim);
    Expr *node = node_linear(NODE_PARTIAL, a, error);
    if (node)
      node->index = by.index;
    return node;
  }
  by.value = expr_number(1, error);
  Expr *node = by.value ? expr_gateaux(a, &by, error) : NULL;
  release(by.value);
  return node;
}

Expr *expr_inside(const Expr *a, Error *error) {
  return node_linear(NODE_INSIDE, a, error);
}

Expr *expr_jump(const Expr *a, Error *error) {
  return node_linear(NODE_JUMP, a, error);
}

Expr *expr_avg(const Expr *a, Error *error) {
  return node_linear(NODE_AVG, a, error);
}

Expr *expr_mirrored(const Expr *a, Error *error) {
  return node_linear(NODE_MIRRORED, a, error);
}

Expr *expr_flux(const Expr *a, Error *error) {
  if (a->facts.rank)
    return FAIL_NULL(error, "only a scalar can be integrated by parts");
  return node_linear(NODE_FLUX, a, error);
}

// The operands from `first` on are a quantity and, if there is one more, its boundary value.
static Expr *with_boundary_value(NodeKind kind, const Expr *const *operands, int first,
                                 Error *error) {
  const Expr *const *values = operands + first;
  int count = values[1] ? 2 : 1;
  Expr *node = node_new(kind, operands, first + count, error);
  if (!node)
    return NULL;
  bool valid = node_share_shape(node, values, count, error);
  if (valid && !node_take_terms(node, values, count, error))
    valid = FAIL(error,
                 "this is not linear: the boundary value in %s must have the same trial and test "
                 "functions as the quantity; give 0, and move the data to the right-hand side",
                 node_name(node));
  return node_finish(node, valid, error);
}

Expr *expr_outside(const Expr *a, const Expr *boundary, Error *error) {
  return with_boundary_value(NODE_OUTSIDE, (const Expr *[]){a, boundary}, 0, error);
}

Expr *expr_upwind(const Expr *velocity, const Expr *a, const Expr *boundary, Error *error) {
  if (!node_refuse_arguments(velocity, "the velocity of upwind", error) ||
      !check_velocity(velocity, int_max(velocity->facts.dim, a->facts.dim), error))
    return NULL;
  return with_boundary_value(NODE_UPWIND, (const Expr *[]){velocity, a, boundary}, 1, error);
}

bool check_velocity(const Expr *velocity, int dim, Error *error) {
  const ExprFacts *facts = &velocity->facts;
  if (facts->vanishes || (facts->rank < 2 && extents_agree(entry_count(facts, dim), 0, dim)))
    return true;
  return FAIL(error,
              "the velocity of upwind must be a vector with a component for each axis, not %s",
              shape_name(velocity, dim).text);
}

bool expr_as_variable(const Expr *expr, Substitution *substitution) {
  if (expr->kind == NODE_TERMINAL) {
    const Terminal *terminal = &expr->terminal;
    *substitution = (Substitution){terminal->kind, terminal->source, terminal->index, 1, NULL};
    return terminal->kind == TERMINAL_COORDINATE || terminal->kind == TERMINAL_TIME ||
           terminal->kind == TERMINAL_PARAMETER;
  }
  bool is_component = expr->kind == NODE_INDEX;
  const ExprFunction *function = expr_as_function(is_component ? expr->operand[0] : expr);
  if (function)
    *substitution = (Substitution){function->kind, function->source,
                                   function->first + (is_component ? expr->index : 0),
                                   is_component ? 1 : function->count, NULL};
  return function != NULL;
}

int substitution_size(const Substitution *substitution) {
  bool is_function =
      substitution->kind >= TERMINAL_TRIAL && substitution->kind <= TERMINAL_FOREIGN_FIELD;
  return is_function ? substitution->components : 1;
}

bool check_value_size(const Substitution *substitution, int dim, Error *error) {
  const ExprFacts *value = &substitution->value->facts;
  int size = substitution_size(substitution), entries = entry_count(value, dim);
  if (value->vanishes || !entries || entries == size)
    return true;
  return FAIL(error, "%s cannot take the place of a variable with %d component%s",
              shape_name(substitution->value, dim).text, size, size == 1 ? "" : "s");
}

// An unfinished node with the shape of `expr`.
static Expr *with_substitutions(NodeKind kind, const Expr *expr, const Substitution *substitutions,
                                int count, Error *error) {
  const Expr **operands = ALLOCATE(const Expr *, count + 1, error);
  if (!operands)
    return NULL;
  for (int i = 0; i <= count; i++)
    operands[i] = i ? substitutions[i - 1].value : expr;
  Expr *node = node_new(kind, operands, count + 1, error);
  deallocate(operands);
  bool valid = node && (node->substitutions = ALLOCATE(Substitution, count, error));
  for (int i = 0; valid && i < count; i++) {
    node->substitutions[i] = substitutions[i];
    retain(substitutions[i].source);
    valid = check_value_size(&substitutions[i], node->facts.dim, error);
  }
  if (valid)
    node_copy_shape(node, expr);
  return node_finish(node, valid, error);
}

// Takes in what becomes of the trial or the test function of the first operand: a sum of the values
// that replace its components, and of the components that stay.
static bool take_substituted(Expr *node, TerminalKind kind, Error *error) {
  const Expr *expr = node->operand[0];
  bool trial = kind == TERMINAL_TRIAL;
  const Object *space = trial ? expr->facts.trial_space : expr->facts.test_space;
  uint64_t present = trial ? expr->components.trial : expr->components.test, left = present;
  Expr sum = {.facts.vanishes = true, .facts.is_zero = true};
  if (!space)
    return true;
  for (int i = 1; i <= node->count; i++) {
    Expr before = sum, kept = {0};
    const Expr *term = &kept;
    if (i < node->count) {
      const Substitution *substitution = &node->substitutions[i - 1];
      uint64_t bits = component_bits(substitution->index, substitution->components);
      if (substitution->kind != kind || substitution->source != space || !(bits & present))
        continue;
      left &= ~bits;
      term = substitution->value;
    } else if (left) {
      *(trial ? &kept.facts.trial_space : &kept.facts.test_space) = space;
      *(trial ? &kept.components.trial : &kept.components.test) = left;
    } else {
      break;
    }
    if (!node_take_terms(&sum, (const Expr *[]){&before, term}, 2, error))
      return false;
    sum.facts.is_zero = before.facts.is_zero && term->facts.is_zero;
  }
  return node_take_factor(node, &sum, error);
}

static bool take_value(Expr *node, const Substitution *substitution, Error *error) {
  const ExprFacts *value = &substitution->value->facts;
  if (substitution->kind == TERMINAL_TRIAL || substitution->kind == TERMINAL_TEST ||
      (!value->trial_space && !value->test_space))
    return true;
  // A Field can give way to a trial or test function only where it enters linearly.
  Dependence dependence = DEPENDENCE_NONLINEAR;
  if (substitution->kind == TERMINAL_FIELD &&
      !expr_dependence(node->operand[0], substitution, node->facts.dim, &dependence, error))
    return false;
  if (dependence == DEPENDENCE_NONLINEAR)
    return FAIL(error, "this is not linear: a trial or test function can replace only a Field in "
                       "which every term is linear; derivative(F, uh) linearises a form");
  return dependence == DEPENDENCE_NONE || node_take_factor(node, substitution->value, error);
}

Expr *expr_substitute(const Expr *expr, const Substitution *substitutions, int count,
                      Error *error) {
  Expr *node = with_substitutions(NODE_SUBSTITUTE, expr, substitutions, count, error);
  if (!node)
    return NULL;
  node->facts.vanishes = expr->facts.vanishes;
  bool valid =
      take_substituted(node, TERMINAL_TRIAL, error) && take_substituted(node, TERMINAL_TEST, error);
  for (int i = 0; valid && i < count; i++)
    valid = take_value(node, &substitutions[i], error);
  return node_finish(node, valid, error);
}

Expr *expr_gateaux(const Expr *expr, const Substitution *direction, Error *error) {
  Expr *node = with_substitutions(NODE_GATEAUX, expr, direction, 1, error);
  return node_finish(node,
                     node && node_take_factor(node, expr, error) &&
                         node_take_factor(node, direction->value, error),
                     error);
}
