// The constructors of Mesh.
#include "bind/support/bind.h"
#include "linalg/vector.h"
#include "mesh/create.h"

#include <limits.h>

static void refuse_extra_arguments(lua_State *L, int most, const char *usage) {
  for (int i = most + 1; i <= lua_gettop(L); i++)
    if (!lua_isnil(L, i))
      bind_error(L, "too many arguments: write %s", usage);
}

static int uniform(lua_State *L, int dim, const char *usage) {
  refuse_extra_arguments(L, 3, usage);
  Error error;
  if (lua_type(L, 1) == LUA_TNUMBER && lua_tonumber(L, 1) > INT_MAX)
    bind_error(L, "a mesh of %g cells is too large for memory: the limit is %d cells",
               pow(lua_tonumber(L, 1), dim), MESH_MOST_CELLS);
  int n = bind_integer(L, 1, "the number of cells", 1, INT_MAX);
  if (lua_isnoneornil(L, 2) != lua_isnoneornil(L, 3))
    bind_error(L, "give both ends or neither, as in %s%s", usage,
               dim > 1 ? "; for other counts or ends along each axis, use Mesh.tensor" : "");
  real a = lua_isnoneornil(L, 2) ? 0 : bind_real(L, 2, "the left end");
  real b = lua_isnoneornil(L, 3) ? 1 : bind_real(L, 3, "the right end");
  return bind_result(L, mesh_uniform(dim, n, a, b, &error), &error);
}

static int interval(lua_State *L) {
  if (!lua_istable(L, 1) && !bind_test(L, 1, &vector_type))
    return uniform(L, 1, "Mesh.interval(n, a, b)");
  refuse_extra_arguments(L, 1, "Mesh.interval{ x0, x1, ... } or Mesh.interval(n, a, b)");
  int count = 0;
  const real *nodes = bind_reals(L, 1, "the nodes", &count);
  Error error;
  return bind_result(L, mesh_interval(nodes, count, &error), &error);
}

static int square(lua_State *L) {
  return uniform(L, 2, "Mesh.square(n, a, b)");
}

static int cube(lua_State *L) {
  return uniform(L, 3, "Mesh.cube(n, a, b)");
}

static int tensor(lua_State *L) {
  refuse_extra_arguments(L, 3, "Mesh.tensor(mx, my, mz)");
  const Mesh *factors[3];
  int dim = lua_isnoneornil(L, 3) ? 2 : 3;
  for (int k = 0; k < dim; k++)
    factors[k] = bind_check(L, k + 1, &mesh_type, "each factor of Mesh.tensor(mx, my [, mz])");
  Error error;
  return bind_result(L, mesh_tensor(factors, dim, &error), &error);
}

// Pushes the list under `key`, and returns its length.
static int push_list(lua_State *L, const char *key) {
  if (!bind_option(L, 2, key))
    bind_error(
        L, "'%s' is missing: write Mesh{ points = { {x, y}, ... }, cells = { {1, 2, 3}, ... } }",
        key);
  if (!lua_istable(L, -1) || lua_rawlen(L, -1) > MESH_MOST_CELLS)
    bind_type_error(L, -1, key, "a list");
  if (lua_rawlen(L, -1) == 0)
    bind_error(L, "the list of %s is empty", key);
  return (int)lua_rawlen(L, -1);
}

static void read_points(lua_State *L, CellList *list) {
  list->point_count = push_list(L, "points");
  int table = lua_gettop(L);
  real *points = bind_scratch(L, 3 * (size_t)list->point_count, sizeof(real));
  list->points = points;
  for (int p = 1; p <= list->point_count; p++, lua_settop(L, table + 1)) {
    const char *what = lua_pushfstring(L, "point %d", p);
    int dim = 1;
    bool bare = lua_rawgeti(L, table, p) == LUA_TNUMBER;
    real number = bare ? bind_real(L, -1, what) : 0;
    const real *x = bare ? &number : bind_reals(L, -1, what, &dim);
    if (dim < 1 || dim > 3)
      bind_error(L, "%s has %d coordinates, but must have 1, 2 or 3", what, dim);
    if (p > 1 && dim != list->dim)
      bind_error(L, "%s has %d coordinates, but point 1 has %d", what, dim, list->dim);
    list->dim = dim;
    for (int i = 0; i < dim; i++)
      *points++ = x[i];
  }
}

static Shape shape_with(lua_State *L, int dim, int corners, const char *what) {
  for (Shape shape = SHAPE_INTERVAL; shape < SHAPE_COUNT; shape++)
    if (shape_dim(shape) == dim && shape_corners(shape) == corners)
      return shape;
  static const char *const allowed[] = {
      "2", "3 (a triangle) or 4 (a quadrilateral)",
      "4 (a tetrahedron) or 8 (a hexahedron); for a plane mesh, give each point two coordinates"};
  bind_error(L, "%s has %d corners, but a cell in %dD has %s", what, corners, dim,
             allowed[dim - 1]);
}

static void read_cells(lua_State *L, CellList *list) {
  list->cell_count = push_list(L, "cells");
  int table = lua_gettop(L);
  uint8_t *shapes = bind_scratch(L, (size_t)list->cell_count, 1);
  int *corners = bind_scratch(L, (size_t)list->cell_count << list->dim, sizeof(int));
  list->shapes = shapes;
  list->corners = corners;
  for (int cell = 0; cell < list->cell_count; cell++, lua_settop(L, table + 2)) {
    const char *what = lua_pushfstring(L, "cell %d", cell + 1);
    int count = 0;
    lua_rawgeti(L, table, cell + 1);
    const int *points = bind_indices(L, -1, what, list->point_count, &count);
    shapes[cell] = (uint8_t)shape_with(L, list->dim, count, what);
    for (int c = 0; c < count; c++)
      *corners++ = points[c];
  }
}

static int from_cells(lua_State *L) {
  static const char *const keys[] = {"points", "cells", NULL};
  lua_settop(L, 2);
  bind_options(L, 2, "Mesh", keys, false);
  CellList list = {0};
  read_points(L, &list);
  read_cells(L, &list);
  Error error;
  return bind_result(L, mesh_from_cells(&list, &error), &error);
}

void bind_open_mesh(lua_State *L) {
  static const luaL_Reg constructors[] = {{"Mesh.interval", interval}, {"Mesh.square", square},
                                          {"Mesh.cube", cube},         {"Mesh.tensor", tensor},
                                          {"Mesh.__call", from_cells}, {NULL, NULL}};

  bind_export_functions(L, constructors);
}
