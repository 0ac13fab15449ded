#include "space/space.h"

Expr *space_expr(const Space *space, TerminalKind kind, const void *source, int factor,
                 Error *error) {
  ExprFunction function = {.kind = kind,
                           .source = source,
                           .mesh = &space->mesh->object,
                           .dim = space->mesh->dim,
                           .count = space->components,
                           .is_vector = space->factor_count > 1 || space->factors->is_vector};
  if (factor >= 0) {
    function.first = space->factors[factor].first_component;
    function.count = space->factors[factor].components;
    function.is_vector = space->factors[factor].is_vector;
  }
  return expr_function(&function, error);
}
