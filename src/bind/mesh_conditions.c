// The methods of Mesh that pick cells or facets by a condition.
#include "bind/support/convert.h"
#include "form/sample.h"
#include "mesh/create.h"

static void centre_of(const Mesh *mesh, Place place, int entity, real x[3]) {
  (place == PLACE_CELL ? mesh_cell_centre : mesh_facet_centre)(mesh, entity, x);
}

static bool function_holds(lua_State *L, int index, int dim, const real x[3]) {
  lua_pushvalue(L, index);
  for (int i = 0; i < dim; i++)
    lua_pushnumber(L, (double)x[i]);
  lua_call(L, dim, 1);
  bool holds = lua_type(L, -1) == LUA_TNUMBER ? bind_real(L, -1, "the condition's value") != 0
                                              : bind_boolean(L, -1, "the condition's value");
  lua_pop(L, 1);
  return holds;
}

static void evaluate_condition(lua_State *L, int index, const Mesh *mesh, Place place,
                               const int *entities, int count, real *values) {
  if (lua_isboolean(L, index))
    bind_error(
        L, "the condition is a Lua boolean, because ==, 'and', 'or' and 'not' cannot see into an "
           "expression: use lt, le, gt and ge, as in lt(abs(x - 1), 1e-9)");
  if (lua_isfunction(L, index)) {
    for (int i = 0; i < count; i++) {
      real x[3];
      centre_of(mesh, place, entities[i], x);
      values[i] = function_holds(L, index, mesh->dim, x);
    }
    return;
  }
  Error error;
  const Expr *condition = bind_expr(L, index, "the condition");
  if (!sample_centres(condition, mesh, place, entities, count, values, &error))
    bind_fail(L, &error);
}

// The cells, or boundary facets, at whose centres the condition holds, in scratch memory.
static int *select_where(lua_State *L, int index, const Mesh *mesh, Place place, int *count) {
  int total = place == PLACE_CELL ? mesh->cell_count : mesh->facet_count, candidates = 0;
  int *entities = bind_scratch(L, (size_t)total, sizeof(int));
  for (int i = 0; i < total; i++)
    if (place == PLACE_CELL || mesh->facets[i].cell[1] == NO_CELL)
      entities[candidates++] = i;
  real *values = bind_scratch(L, (size_t)candidates, sizeof(real));
  evaluate_condition(L, index, mesh, place, entities, candidates, values);
  *count = 0;
  for (int i = 0; i < candidates; i++) {
    if (real_is_nan(values[i])) {
      real x[3];
      centre_of(mesh, place, entities[i], x);
      bind_error(L, "the condition is NaN at %s", point_label(mesh->dim, x).text);
    }
    if (values[i] != 0)
      entities[(*count)++] = entities[i];
  }
  return entities;
}

// A list of cells, or a condition that picks them.
static int *check_cells(lua_State *L, int index, const Mesh *mesh, const char *what, int *count) {
  if (lua_isfunction(L, index) || bind_test(L, index, &expr_type))
    return select_where(L, index, mesh, PLACE_CELL, count);
  return bind_indices(L, index, what, mesh->cell_count, count);
}

static int where(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  lua_settop(L, 2);
  int count = 0;
  const int *cells = select_where(L, 2, mesh, PLACE_CELL, &count);
  bind_push_indices(L, cells, count);
  return 1;
}

static int without(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  lua_settop(L, 2);
  int count = 0;
  const int *cells = check_cells(L, 2, mesh, "the cells to remove", &count);
  Error error;
  return bind_result(L, mesh_without(mesh, cells, count, &error), &error);
}

static int name_part(lua_State *L, bool of_facets) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  lua_settop(L, 3);
  MeshPart part = {.name = (char *)bind_string(L, 2, "the name"), .of_facets = of_facets};
  if (!*part.name)
    bind_error(L, "the name must not be empty");
  part.members = of_facets ? select_where(L, 3, mesh, PLACE_BOUNDARY_FACET, &part.count)
                           : check_cells(L, 3, mesh, "the cells to name", &part.count);
  if (!part.count) {
    bind_push_location(L);
    warn_user("%sno %s gets the name '%.80s'", lua_tostring(L, -1),
              of_facets ? "boundary facet" : "cell", part.name);
  }
  Error error;
  return bind_result(L, mesh_named(mesh, &part, &error), &error);
}

static int name_facets(lua_State *L) {
  return name_part(L, true);
}

static int name_cells(lua_State *L) {
  return name_part(L, false);
}

void bind_open_mesh_conditions(lua_State *L) {
  static const luaL_Reg methods[] = {{"where", where},
                                     {"without", without},
                                     {"name", name_facets},
                                     {"name_cells", name_cells},
                                     {NULL, NULL}};
  bind_methods(L, &mesh_type, methods);
}
