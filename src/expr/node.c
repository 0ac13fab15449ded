// Making nodes, and working out their meshes, shapes and linearity.
#include "expr/node.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

static void destroy(void *object) {
  Expr *node = object;
  for (int i = 0; i < node->count; i++)
    release(node->operand[i]);
  if (node->kind == NODE_TERMINAL)
    release(node->terminal.source);
  if (node->kind == NODE_FUNCTION) {
    release(node->function.source);
    release(node->function.mesh);
  }
  if ((node->kind == NODE_SUBSTITUTE || node->kind == NODE_GATEAUX) && node->substitutions) {
    for (int i = 1; i < node->count; i++)
      release(node->substitutions[i - 1].source);
    deallocate(node->substitutions);
  }
}

const ObjectType expr_type = {.name = "Expression", .destroy = destroy};

const ExprFacts *expr_facts(const Expr *expr) {
  return &expr->facts;
}

int expr_size(const Expr *expr, int dim) {
  return entry_count(&expr->facts, dim);
}

const char *node_name(const Expr *node) {
  static const char *const names[NODE_KINDS] = {[NODE_NORMAL] = "normal",
                                                [NODE_IDENTITY] = "identity",
                                                [NODE_DOT] = "*",
                                                [NODE_INNER] = "inner",
                                                [NODE_OUTER] = "outer",
                                                [NODE_TRANSPOSE] = "transpose",
                                                [NODE_TRACE] = "trace",
                                                [NODE_SYM] = "sym",
                                                [NODE_DET] = "det",
                                                [NODE_STACK] = "vec",
                                                [NODE_CONCATENATE] = "vec",
                                                [NODE_GRAD] = "grad",
                                                [NODE_DIV] = "div",
                                                [NODE_CURL] = "curl",
                                                [NODE_PARTIAL] = "diff",
                                                [NODE_INSIDE] = "inside",
                                                [NODE_OUTSIDE] = "outside",
                                                [NODE_JUMP] = "jump",
                                                [NODE_AVG] = "avg",
                                                [NODE_UPWIND] = "upwind",
                                                [NODE_MIRRORED] = "mirrored",
                                                [NODE_FLUX] = "flux",
                                                [NODE_SUBSTITUTE] = "replace",
                                                [NODE_GATEAUX] = "derivative"};
  if (node->kind == NODE_STACK && node->operand[0]->facts.rank == 1)
    return "mat";
  return node->kind == NODE_ENTRYWISE ? op_name(node->op) : names[node->kind];
}

Expr *node_new(NodeKind kind, const Expr *const *operands, int count, Error *error) {
  ExprFacts facts = {0};
  for (int i = 0; i < count; i++) {
    const ExprFacts *other = &operands[i]->facts;
    if (other->mesh && facts.mesh && other->mesh != facts.mesh)
      return FAIL_NULL(error, "these functions live on different meshes: bring a Field to the "
                              "other mesh with uh:on(mesh)");
    if (other->mesh) {
      facts.mesh = other->mesh;
      facts.dim = other->dim;
    }
  }
  Expr *node = object_new(&expr_type, sizeof(Expr) + (size_t)count * sizeof(Expr *), error);
  if (!node)
    return NULL;
  node->facts = facts;
  node->kind = kind;
  for (; node->count < count; node->count++)
    node->operand[node->count] = retain(operands[node->count]);
  return node;
}

Expr *node_finish(Expr *node, bool valid, Error *error) {
  if (!node)
    return NULL;
  ExprFacts *facts = &node->facts;
  double entries = 1;
  for (int i = 0; i < facts->rank; i++) {
    facts->extent[i] = facts->extent[i] ? facts->extent[i] : facts->dim;
    entries *= facts->extent[i] ? facts->extent[i] : 3;
  }
  facts->is_zero = facts->vanishes && !facts->trial_space && !facts->test_space;
  if (valid && (entries <= MOST_ENTRIES ||
                FAIL(error, "an expression can have at most %d entries", MOST_ENTRIES)))
    return node;
  release(node);
  return NULL;
}

Expr *node_linear(NodeKind kind, const Expr *a, Error *error) {
  Expr *node = node_new(kind, &a, 1, error);
  if (node) {
    node->facts = a->facts;
    node->components = a->components;
  }
  return node;
}

Expr *node_scalar(NodeKind kind, const Expr *a, Error *error) {
  Expr *node = node_linear(kind, a, error);
  if (node)
    node->facts.rank = 0;
  return node;
}

static void take_arguments(Expr *node, const Expr *from) {
  if (from->facts.trial_space)
    node->facts.trial_space = from->facts.trial_space;
  if (from->facts.test_space)
    node->facts.test_space = from->facts.test_space;
  node->components.trial |= from->components.trial;
  node->components.test |= from->components.test;
}

bool node_take_factor(Expr *node, const Expr *factor, Error *error) {
  if (node->facts.trial_space && factor->facts.trial_space)
    return FAIL(error, "this is not linear: it multiplies a trial function by a trial function; "
                       "write a nonlinear problem with a Field, and solve it with newton");
  if (node->facts.test_space && factor->facts.test_space)
    return FAIL(error, "this is not linear: it multiplies a test function by a test function");
  take_arguments(node, factor);
  node->facts.vanishes |= factor->facts.vanishes;
  return true;
}

static const char *arguments_name(const ExprFacts *facts) {
  if (facts->trial_space)
    return facts->test_space ? "a trial and a test function (bilinear)" : "a trial function alone";
  return facts->test_space ? "a test function alone (linear)" : "no trial or test function";
}

static bool same_arguments(const ExprFacts *a, const ExprFacts *b, Error *error) {
  if (!a->trial_space != !b->trial_space || !a->test_space != !b->test_space)
    return FAIL(error,
                "this is not linear: one term has %s, and another has %s; move the known terms "
                "to the right-hand side",
                arguments_name(a), arguments_name(b));
  if (a->trial_space != b->trial_space || a->test_space != b->test_space)
    return FAIL(error,
                "the terms have %s functions of different spaces; for a system, take them all "
                "from one product space, V * W",
                a->trial_space != b->trial_space ? "trial" : "test");
  return true;
}

bool node_take_terms(Expr *node, const Expr *const *terms, int count, Error *error) {
  const ExprFacts *first = NULL;
  node->facts.vanishes = true;
  for (int i = 0; i < count; i++) {
    const ExprFacts *facts = &terms[i]->facts;
    if (facts->is_zero)
      continue;
    if (first && !same_arguments(first, facts, error))
      return false;
    first = facts;
    take_arguments(node, terms[i]);
    node->facts.vanishes &= facts->vanishes;
  }
  return true;
}

bool node_refuse_arguments(const Expr *operand, const char *role, Error *error) {
  if (operand->facts.test_space)
    return FAIL(error, "this is not linear: a test function cannot be %s", role);
  if (operand->facts.trial_space)
    return FAIL(error,
                "this is not linear: a trial function cannot be %s; write a nonlinear problem "
                "with a Field, and solve it with newton",
                role);
  return true;
}

void node_copy_shape(Expr *node, const Expr *from) {
  node->facts.rank = from->facts.rank;
  memcpy(node->facts.extent, from->facts.extent, sizeof node->facts.extent);
}

bool node_append_extent(Expr *node, int extent, Error *error) {
  if (node->facts.rank == EXPR_MAX_RANK)
    return FAIL(error, "an expression can have at most %d indices; use diff for higher derivatives",
                EXPR_MAX_RANK);
  node->facts.extent[node->facts.rank++] = extent;
  return true;
}

bool node_append_extents(Expr *node, const Expr *from, int first, int count, Error *error) {
  for (int i = first; i < first + count; i++)
    if (!node_append_extent(node, from->facts.extent[i], error))
      return false;
  return true;
}

bool extents_agree(int a, int b, int dim) {
  a = a ? a : dim;
  b = b ? b : dim;
  return a == b || !a || !b;
}

int entry_count(const ExprFacts *facts, int dim) {
  int count = 1;
  for (int i = 0; i < facts->rank; i++)
    count *= facts->extent[i] ? facts->extent[i] : dim;
  return count;
}

bool node_share_shape(Expr *node, const Expr *const *parts, int count, Error *error) {
  const Expr *model = parts[0];
  for (int i = 1; i < count && model->facts.vanishes; i++)
    if (!parts[i]->facts.vanishes || parts[i]->facts.rank > model->facts.rank)
      model = parts[i];
  node_copy_shape(node, model);
  ExprFacts *shape = &node->facts;
  for (int i = 0; i < count; i++) {
    const ExprFacts *part = &parts[i]->facts;
    bool fits = part->rank == shape->rank;
    for (int k = 0; fits && !part->vanishes && k < shape->rank; k++) {
      fits = extents_agree(shape->extent[k], part->extent[k], shape->dim);
      shape->extent[k] = int_max(shape->extent[k], part->extent[k]);
    }
    if (!fits && !part->vanishes)
      return refuse_shapes(node, model, parts[i], shape->dim, error);
  }
  return true;
}

ShapeName shape_name(const Expr *expr, int dim) {
  ShapeName name;
  const ExprFacts *facts = &expr->facts;
  int rows = facts->extent[0] ? facts->extent[0] : dim;
  int columns = facts->extent[1] ? facts->extent[1] : dim;
  if (facts->rank == 1 && rows)
    (void)snprintf(name.text, sizeof name.text, "a vector of %d component%s", rows,
                   rows == 1 ? "" : "s");
  else if (facts->rank == 2 && rows && columns)
    (void)snprintf(name.text, sizeof name.text, "a %d by %d matrix", rows, columns);
  else if (facts->rank > 2)
    (void)snprintf(name.text, sizeof name.text, "a tensor with %d indices", facts->rank);
  else
    (void)snprintf(name.text, sizeof name.text, "%s",
                   facts->rank == 2 ? "a matrix"
                   : facts->rank    ? "a vector"
                                    : "a scalar");
  return name;
}

bool refuse_shapes(const Expr *node, const Expr *a, const Expr *b, int dim, Error *error) {
  const char *advice =
      a->facts.rank == b->facts.rank ? ": their sizes differ"
      : dim == 1 ? "; in 1D grad(u) and normal are vectors, and diff(u, x) and normal[1] scalars"
                 : ": their shapes differ";
  return FAIL(error, "'%s' cannot combine %s with %s%s", node_name(node), shape_name(a, dim).text,
              shape_name(b, dim).text, advice);
}
