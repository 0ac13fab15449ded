// The methods that ask a Mesh about itself.
#include "base/memory.h"
#include "bind/support/bind.h"
#include "linalg/vector.h"
#include "mesh/create.h"

static int cells(lua_State *L) {
  lua_pushinteger(L, ((const Mesh *)bind_self(L, &mesh_type))->cell_count);
  return 1;
}

static int dim(lua_State *L) {
  lua_pushinteger(L, ((const Mesh *)bind_self(L, &mesh_type))->dim);
  return 1;
}

static int nodes(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  if (mesh->dim != 1)
    bind_error(L, "nodes() is for a 1D mesh; use points() on this %dD one", mesh->dim);
  Error error;
  int count = 0;
  real *values = mesh_nodes(mesh, &count, &error);
  Vector *vector = values ? vector_new(count, values, &error) : NULL;
  deallocate(values);
  return bind_result(L, vector, &error);
}

static void push_point(lua_State *L, int dim, const real *x) {
  lua_createtable(L, dim, 0);
  for (int i = 0; i < dim; i++) {
    lua_pushnumber(L, (double)x[i]);
    lua_rawseti(L, -2, i + 1);
  }
}

static int points(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  lua_createtable(L, mesh->point_count, 0);
  for (int p = 0; p < mesh->point_count; p++) {
    push_point(L, mesh->dim, mesh->points + (size_t)p * (size_t)mesh->dim);
    lua_rawseti(L, -2, p + 1);
  }
  return 1;
}

// The answer for the cell in argument 2, or else the list of the answers for all cells.
static int for_cells(lua_State *L, void (*push)(lua_State *L, const Mesh *mesh, int cell)) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  if (!lua_isnoneornil(L, 2)) {
    push(L, mesh, bind_integer(L, 2, "the cell", 1, mesh->cell_count) - 1);
    return 1;
  }
  lua_createtable(L, mesh->cell_count, 0);
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    push(L, mesh, cell);
    lua_rawseti(L, -2, cell + 1);
  }
  return 1;
}

static void push_corners(lua_State *L, const Mesh *mesh, int cell) {
  Shape shape = mesh_shape(mesh, cell);
  int corners[8];
  for (int c = 0; c < shape_corners(shape); c++)
    corners[shape_gmsh_corner(shape, c)] =
        mesh->corners[(size_t)cell * (size_t)mesh->corner_stride + (size_t)c];
  bind_push_indices(L, corners, shape_corners(shape));
}

static void push_centre(lua_State *L, const Mesh *mesh, int cell) {
  real x[3];
  mesh_cell_centre(mesh, cell, x);
  push_point(L, mesh->dim, x);
}

static void push_parent(lua_State *L, const Mesh *mesh, int cell) {
  lua_pushinteger(L, 1 + (mesh->parents ? mesh->parents[cell] : cell));
}

static void push_neighbours(lua_State *L, const Mesh *mesh, int cell) {
  lua_newtable(L);
  int count = 0;
  for (int i = mesh->cell_side_start[cell]; i < mesh->cell_side_start[cell + 1]; i++) {
    int side = mesh->cell_sides[i], other = mesh->facets[side / 2].cell[!(side & 1)];
    if (other != NO_CELL) {
      lua_pushinteger(L, other + 1);
      lua_rawseti(L, -2, ++count);
    }
  }
}

static int corners(lua_State *L) {
  return for_cells(L, push_corners);
}

static int centres(lua_State *L) {
  return for_cells(L, push_centre);
}

static int parents(lua_State *L) {
  return for_cells(L, push_parent);
}

static int neighbours(lua_State *L) {
  return for_cells(L, push_neighbours);
}

static int levels(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  int *values = bind_scratch(L, (size_t)mesh->cell_count, sizeof(int));
  mesh_levels(mesh, values);
  lua_createtable(L, mesh->cell_count, 0);
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    lua_pushinteger(L, values[cell]);
    lua_rawseti(L, -2, cell + 1);
  }
  return 1;
}

static int names_to_text(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  luaL_addchar(&text, '{');
  for (lua_Integer i = 1; i <= (lua_Integer)lua_rawlen(L, 1); i++) {
    luaL_addstring(&text, i > 1 ? ", \"" : " \"");
    lua_rawgeti(L, 1, i);
    luaL_tolstring(L, -1, NULL);
    lua_remove(L, -2);
    luaL_addvalue(&text);
    luaL_addchar(&text, '"');
  }
  luaL_addstring(&text, " }");
  luaL_pushresult(&text);
  return 1;
}

static int names(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  for (int of_facets = 1; of_facets >= 0; of_facets--) {
    lua_newtable(L);
    lua_createtable(L, 0, 1);
    lua_pushcfunction(L, names_to_text);
    lua_setfield(L, -2, "__tostring");
    lua_setmetatable(L, -2);
    for (int i = 0, count = 0; i < mesh->part_count; i++)
      if (mesh->parts[i].of_facets == of_facets) {
        lua_pushstring(L, mesh->parts[i].name);
        lua_rawseti(L, -2, ++count);
      }
  }
  return 2;
}

static int locate(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  if (lua_gettop(L) != mesh->dim + 1)
    bind_error(L, "a point of this mesh has %d coordinates, not %d", mesh->dim, lua_gettop(L) - 1);
  real x[3] = {0}, xi[3];
  for (int i = 0; i < mesh->dim; i++)
    x[i] = bind_real(L, i + 2, "a coordinate");
  Error error;
  if (!mesh_prepare_locate(mesh, &error))
    bind_fail(L, &error);
  int cell = mesh_locate(mesh, x, NO_CELL, xi);
  if (cell == NO_CELL)
    lua_pushnil(L);
  else
    lua_pushinteger(L, cell + 1);
  return 1;
}

static int to_string(lua_State *L) {
  static const char *const words[SHAPE_COUNT][2] = {
      {"point", "points"},           {"interval", "intervals"},
      {"triangle", "triangles"},     {"quadrilateral", "quadrilaterals"},
      {"tetrahedron", "tetrahedra"}, {"hexahedron", "hexahedra"}};
  const Mesh *mesh = bind_self(L, &mesh_type);
  int counts[SHAPE_COUNT] = {0};
  for (int cell = 0; cell < mesh->cell_count; cell++)
    counts[mesh->shapes[cell]]++;
  lua_settop(L, 1);
  lua_pushfstring(L, "Mesh: %dD", mesh->dim);
  for (int shape = 0; shape < SHAPE_COUNT; shape++)
    if (counts[shape])
      lua_pushfstring(L, ", %d %s", counts[shape], words[shape][counts[shape] > 1]);
  lua_pushstring(L, mesh->periodic ? ", periodic" : "");
  lua_concat(L, lua_gettop(L) - 1);
  return 1;
}

void bind_open_mesh_queries(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"cells", cells},     {"dim", dim},         {"nodes", nodes},     {"points", points},
      {"corners", corners}, {"centres", centres}, {"parents", parents}, {"neighbours", neighbours},
      {"levels", levels},   {"names", names},     {"locate", locate},   {"__tostring", to_string},
      {NULL, NULL}};
  bind_methods(L, &mesh_type, methods);
}
