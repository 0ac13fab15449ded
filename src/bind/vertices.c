// A Field's values at the vertices of its mesh.
#include "bind/support/convert.h"
#include "bind/support/field.h"
#include "form/sample.h"
#include "space/continuous.h"

typedef struct {
  const Expr *expr;
  const Space *space;
} BoundaryData;

static bool sample_boundary(void *context, int count, const real *points, real *values,
                            Error *error) {
  const BoundaryData *data = context;
  int components = data->space->components;
  if (expr_facts(data->expr)->is_zero)
    return true;
  Lowered shape;
  real *sampled = NULL;
  if (!sample_points(data->expr, data->space->mesh->dim, points, count, &shape, &sampled, error))
    return false;
  bool ok = shape.count == components ||
            FAIL(error, "the boundary value has %d components, but the Field has %d", shape.count,
                 components);
  for (size_t i = 0; ok && i < (size_t)count * (size_t)components; i++) {
    values[i] = sampled[i];
    ok = real_is_finite(values[i]) || FAIL(error, "the boundary value is not finite at a vertex");
  }
  deallocate(sampled);
  return ok;
}

static int vertex_average(lua_State *L) {
  lua_settop(L, 2);
  const Field *field = bind_whole_field(L, bind_field_self(L));
  BoundaryData data = {lua_isnil(L, 2) ? NULL : bind_expr(L, 2, "the boundary value"),
                       field->space};
  Error error;
  return bind_result(
      L, field_vertex_average(field, data.expr ? sample_boundary : NULL, &data, &error), &error);
}

static int vertex_interpolant(lua_State *L) {
  const Field *field = bind_whole_field(L, bind_field_self(L));
  Error error;
  return bind_result(L, field_vertex_interpolant(field, &error), &error);
}

static int prolongation(lua_State *L) {
  Error error;
  return bind_result(L, vertex_prolongation(bind_self(L, &space_type), &error), &error);
}

void bind_open_vertices(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"vertex_average", vertex_average}, {"vertex_interpolant", vertex_interpolant}, {NULL, NULL}};
  bind_methods(L, &field_type, methods);
  bind_methods(L, &expr_type, methods);
  bind_methods(L, &space_type,
               (const luaL_Reg[]){{"vertex_prolongation", prolongation}, {NULL, NULL}});
}
