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
      {"cells", cells}, {"dim", dim}, {"nodes", nodes}, {"__tostring", to_string}, {NULL, NULL}};
  bind_methods(L, &mesh_type, methods);
}
