// The expressions that have no operands.
#include "base/memory.h"
#include "expr/node.h"

const ObjectType parameter_type = {.name = "Parameter"};

Parameter *parameter_new(real value, Error *error) {
  Parameter *parameter = object_new(&parameter_type, sizeof *parameter, error);
  if (parameter)
    parameter->value = value;
  return parameter;
}

Expr *expr_number(real value, Error *error) {
  Expr *node = node_new(NODE_NUMBER, NULL, 0, error);
  if (node) {
    node->value = value;
    node->facts.vanishes = value == 0;
  }
  return node_finish(node, true, error);
}

Expr *expr_terminal(Terminal terminal, Error *error) {
  Expr *node = node_new(NODE_TERMINAL, NULL, 0, error);
  if (node)
    node->terminal = (Terminal){.source = retain(terminal.source),
                                .index = terminal.index,
                                .shift = terminal.shift,
                                .kind = terminal.kind,
                                .side = SIDE_NONE};
  return node;
}

Expr *expr_normal(Error *error) {
  Expr *node = node_new(NODE_NORMAL, NULL, 0, error);
  if (node)
    node->facts.rank = 1;
  return node;
}

Expr *expr_identity(int size, Error *error) {
  Expr *node = node_new(NODE_IDENTITY, NULL, 0, error);
  if (node)
    node->facts = (ExprFacts){.rank = 2, .extent = {size, size}};
  return node_finish(node, true, error);
}

static void destroy_region_name(void *object) {
  deallocate(((RegionName *)object)->name);
}

Expr *expr_region(const char *name, Error *error) {
  static const ObjectType type = {.name = "RegionName", .destroy = destroy_region_name};
  RegionName *region = object_new(&type, sizeof *region, error);
  Expr *node = NULL;
  if (region && (region->name = copy_text(name, error)))
    node = expr_terminal((Terminal){.kind = TERMINAL_REGION, .source = &region->object}, error);
  release(region);
  return node;
}

uint64_t component_bits(int first, int count) {
  uint64_t bits = 0;
  for (int i = int_min(first, 63); i <= int_min(first + count - 1, 63); i++)
    bits |= UINT64_C(1) << i;
  return bits;
}

Expr *expr_function(const ExprFunction *function, Error *error) {
  Expr *node = node_new(NODE_FUNCTION, NULL, 0, error);
  if (!node)
    return NULL;
  node->function = *function;
  retain(function->source);
  node->facts.mesh = retain(function->mesh);
  node->facts.dim = function->dim;
  if (function->is_vector)
    node->facts.extent[node->facts.rank++] = function->count;
  if (function->kind == TERMINAL_TRIAL) {
    node->facts.trial_space = function->source;
    node->components.trial = component_bits(function->first, function->count);
  } else if (function->kind == TERMINAL_TEST) {
    node->facts.test_space = function->source;
    node->components.test = component_bits(function->first, function->count);
  }
  return node_finish(node, true, error);
}

const ExprFunction *expr_as_function(const Expr *expr) {
  return expr->kind == NODE_FUNCTION ? &expr->function : NULL;
}
