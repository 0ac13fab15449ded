// An expression's values: at a point, as a projection, and as maxima.
#include "bind/support/convert.h"
#include "form/assemble.h"
#include "form/maximum.h"
#include "form/sample.h"
#include "linalg/vector.h"

#include <string.h>

// A number, or nested lists. Returns the first value after them.
static const real *push_entries(lua_State *L, const Lowered *shape, int level, const real *values) {
  if (level == shape->rank) {
    lua_pushnumber(L, (double)*values);
    return values + 1;
  }
  lua_createtable(L, shape->extent[level], 0);
  for (int i = 1; i <= shape->extent[level]; i++) {
    values = push_entries(L, shape, level + 1, values);
    lua_rawseti(L, -2, i);
  }
  return values;
}

static int at(lua_State *L) {
  static const char *const names[] = {"x", "y", "z"};
  int dim = lua_gettop(L) - 1;
  const Expr *expr = bind_expr_self(L);
  if (dim < 1 || dim > 3)
    bind_error(L, "a value needs one to three coordinates, as in e:at(0.5, 0.25)");
  real point[3] = {0}, *values = NULL;
  if (dim == 1 && (lua_istable(L, 2) || bind_test(L, 2, &vector_type))) {
    const real *listed = bind_reals(L, 2, "the point", &dim);
    if (dim < 1 || dim > 3)
      bind_error(L, "a point has one to three coordinates, not %d", dim);
    memcpy(point, listed, (size_t)dim * sizeof *point);
  } else {
    for (int k = 0; k < dim; k++)
      point[k] = bind_real(L, k + 2, names[k]);
  }
  Error error;
  Lowered shape;
  if (!sample_points(expr, dim, point, 1, &shape, &values, &error))
    bind_fail(L, &error);
  Vector *entries = vector_new(shape.count, values, &error);
  deallocate(values);
  bind_keep(L, entries, &error);
  for (int i = 0; i < shape.count; i++)
    if (!real_is_finite(entries->values[i]))
      bind_error(L, "the expression is not finite at this point: its value is %s",
                 real_is_nan(entries->values[i]) ? "NaN" : "infinite");
  push_entries(L, &shape, 0, entries->values);
  return 1;
}

static const Measure *cell_measure(lua_State *L, int options) {
  Error error;
  return bind_measure(L, options, bind_keep(L, measure_new(DOMAIN_CELLS, &error), &error));
}

static int project_onto(lua_State *L) {
  const Space *space = bind_self(L, &space_type);
  lua_settop(L, 3);
  const Expr *expr = bind_parts(L, 2, space, "the function to project");
  Error error;
  return bind_result(L, project(space, expr, cell_measure(L, 3), &error), &error);
}

// core.maximum_per_cell(e, mesh or nil, options, searched)
static int maxima(lua_State *L) {
  lua_settop(L, 4);
  const Expr *expr = bind_expr(L, 1, "the function");
  const Mesh *mesh = lua_isnil(L, 2) ? (const Mesh *)expr_facts(expr)->mesh
                                     : bind_check(L, 2, &mesh_type, "the mesh");
  if (!mesh)
    bind_error(L, "nothing here has a mesh, so name one with the option mesh = mesh");
  int searched = bind_integer(L, 4, "the number of cells", 0, INT32_MAX);
  const Measure *measure = cell_measure(L, 3);
  Error error;
  Vector *values = bind_keep(L, vector_new(mesh->cell_count, NULL, &error), &error);
  if (!maximum_per_cell(expr, mesh, measure, searched, values->values, &error))
    bind_fail(L, &error);
  for (int cell = 0; cell < values->size; cell++)
    if (!real_is_finite(values->values[cell]))
      values->values[cell] = 0; // outside the named parts
  return 1;
}

static int rank_of(lua_State *L) {
  lua_pushinteger(L, expr_facts(bind_expr(L, 1, "the function"))->rank);
  return 1;
}

void bind_open_evaluate(lua_State *L) {
  bind_expr_methods(L, (const luaL_Reg[]){{"at", at}, {NULL, NULL}});
  bind_methods(L, &space_type, (const luaL_Reg[]){{"project", project_onto}, {NULL, NULL}});
  bind_internal_functions(
      L, (const luaL_Reg[]){{"maximum_per_cell", maxima}, {"rank_of", rank_of}, {NULL, NULL}});
}
