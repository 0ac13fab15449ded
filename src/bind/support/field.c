#include "bind/support/field.h"

FieldPart bind_test_field(lua_State *L, int index) {
  const Expr *expr = bind_test(L, index, &expr_type);
  const ExprFunction *function = expr ? expr_as_function(expr) : NULL;
  if (!function || function->kind != TERMINAL_FIELD)
    return (FieldPart){bind_test(L, index, &field_type), -1};
  Field *field = (Field *)function->source;
  const Space *space = field->space;
  for (int f = 0; f < space->factor_count; f++) {
    const Factor *factor = &space->factors[f];
    if (factor->first_component == function->first && factor->components == function->count &&
        factor->is_vector == function->is_vector)
      return (FieldPart){field, space->factor_count > 1 ? f : -1};
  }
  return (FieldPart){function->is_vector && function->count == space->components ? field : NULL,
                     -1};
}

FieldPart bind_field_self(lua_State *L) {
  FieldPart part = bind_test_field(L, 1);
  if (part.field)
    return part;
  if (bind_test(L, 1, &expr_type))
    bind_error(L, "this is a method of a Field or of a part from its split, and not of other "
                  "expressions: make a Field with V:project(e)");
  return (FieldPart){bind_self(L, &field_type), -1};
}

const Field *bind_whole_field(lua_State *L, FieldPart part) {
  Error error;
  return bind_keep(
      L, part.factor < 0 ? retain(part.field) : field_extract(part.field, part.factor, &error),
      &error);
}
