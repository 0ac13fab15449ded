// The methods of a Field. A part of one, from split, is an Expression that reads the Field, and
// has the same methods.
#include "bind/support/field.h"
#include "linalg/vector.h"

#include <string.h>

// The coefficients in a Vector or a list. They stay valid while the stack holds what it does now.
static const real *read_coefficients(lua_State *L, int index, const Space *space) {
  const Vector *vector = bind_test(L, index, &vector_type);
  int count = vector ? vector->size : 0;
  const real *values = vector ? vector->values : bind_reals(L, index, "the coefficients", &count);
  if (count != space->dofs)
    bind_error(L, "there are %d coefficients, but the space has %d unknowns", count, space->dofs);
  for (int i = 0; i < count; i++)
    if (!real_is_finite(values[i]))
      bind_error(L, "coefficient %d is not finite", i + 1);
  return values;
}

static int new_field(lua_State *L) {
  const Space *space = bind_self(L, &space_type);
  if (bind_test(L, 2, &field_type) || bind_test(L, 2, &expr_type))
    bind_error(L, "V:field takes a Vector of coefficients; for a function, use V:project");
  const real *values = lua_isnoneornil(L, 2) ? NULL : read_coefficients(L, 2, space);
  Error error;
  return bind_result(L, field_new(space, values, &error), &error);
}

static const Space *push_space(lua_State *L, FieldPart part) {
  Error error;
  const Space *whole = part.field->space;
  return bind_keep(L, part.factor < 0 ? retain(whole) : space_factor(whole, part.factor, &error),
                   &error);
}

static int space_of(lua_State *L) {
  push_space(L, bind_field_self(L));
  return 1;
}

static int mesh_of(lua_State *L) {
  bind_push(L, bind_field_self(L).field->space->mesh);
  return 1;
}

static int copy(lua_State *L) {
  FieldPart part = bind_field_self(L);
  const Field *field = bind_whole_field(L, part);
  Error error;
  return part.factor < 0 ? bind_result(L, field_new(field->space, field->values, &error), &error)
                         : 1;
}

static int vector(lua_State *L) {
  const Field *field = bind_whole_field(L, bind_field_self(L));
  Error error;
  return bind_result(L, vector_new(field->space->dofs, field->values, &error), &error);
}

static const real *read_source(lua_State *L, int index, const Space *space) {
  FieldPart source = bind_test_field(L, index);
  if (!source.field) {
    if (!lua_istable(L, index) && !bind_test(L, index, &vector_type))
      bind_type_error(L, index, "what is assigned",
                      "a Field of the same space, such as V:project(e), or a Vector");
    return read_coefficients(L, index, space);
  }
  const Field *field = bind_whole_field(L, source);
  if (!space_equal(field->space, space))
    bind_error(L, "that Field is of another %s",
               field->space->mesh == space->mesh ? "space: assign V:project(w)"
                                                 : "mesh: assign V:project(w:on(V:mesh()))");
  return field->values;
}

static int assign(lua_State *L) {
  lua_settop(L, 2);
  FieldPart part = bind_field_self(L);
  const Space *space = push_space(L, part);
  const real *values = read_source(L, 2, space);
  if (part.factor < 0)
    memmove(part.field->values, values, (size_t)space->dofs * sizeof(real));
  else
    field_insert(part.field, part.factor, values);
  lua_settop(L, 1);
  return 1;
}

static int split(lua_State *L) {
  FieldPart part = bind_field_self(L);
  const Space *space = part.field->space;
  lua_settop(L, 1);
  if (part.factor >= 0 || space->factor_count == 1)
    return 1;
  luaL_checkstack(L, space->factor_count + LUA_MINSTACK, "too many factors");
  Error error;
  for (int f = 0; f < space->factor_count; f++)
    bind_keep(L, space_expr(space, TERMINAL_FIELD, part.field, f, &error), &error);
  return space->factor_count;
}

static int on(lua_State *L) {
  lua_settop(L, 2);
  FieldPart part = bind_field_self(L);
  const Space *space = part.field->space;
  const Mesh *mesh = bind_check(L, 2, &mesh_type, "the argument of on");
  if (mesh->dim != space->mesh->dim)
    bind_error(L, "the Field is in %dD, and that mesh in %dD: both must cover one domain",
               space->mesh->dim, mesh->dim);
  Error error;
  const Expr *own =
      bind_keep(L, space_expr(space, TERMINAL_FIELD, part.field, part.factor, &error), &error);
  if (mesh == space->mesh)
    return 1;
  if (!mesh_prepare_locate(space->mesh, &error))
    bind_fail(L, &error);
  ExprFunction foreign = *expr_as_function(own);
  foreign.kind = TERMINAL_FOREIGN_FIELD;
  foreign.mesh = &mesh->object;
  return bind_result(L, expr_function(&foreign, &error), &error);
}

static int to_string(lua_State *L) {
  const Field *field = bind_self(L, &field_type);
  bind_push(L, field->space);
  lua_pushfstring(L, "Field of %s", luaL_tolstring(L, -1, NULL));
  return 1;
}

void bind_open_field(lua_State *L) {
  static const luaL_Reg methods[] = {{"space", space_of}, {"mesh", mesh_of},  {"copy", copy},
                                     {"vector", vector},  {"assign", assign}, {"split", split},
                                     {"on", on},          {NULL, NULL}};
  bind_methods(L, &space_type, (const luaL_Reg[]){{"field", new_field}, {NULL, NULL}});
  bind_methods(L, &field_type, (const luaL_Reg[]){{"__tostring", to_string}, {NULL, NULL}});
  bind_methods(L, &field_type, methods);
  bind_methods(L, &expr_type, methods);
}
