// Mesh.load, and the writer behind the save methods, which are in lua/saltus/results.lua.
#include "bind/support/convert.h"
#include "io/gmsh.h"
#include "io/results.h"
#include "linalg/vector.h"

static int load(lua_State *L) {
  static const char *const keys[] = {"periodic", "straighten", NULL};
  const char *path = bind_string(L, 1, "the path");
  lua_settop(L, 2);
  bind_options(L, 2, "Mesh.load", keys, false);
  GmshOptions options = {
      .periodic = bind_option(L, 2, "periodic") && bind_boolean(L, -1, "periodic"),
      .straighten = bind_option(L, 2, "straighten") && bind_boolean(L, -1, "straighten")};
  Error error;
  return bind_result(L, gmsh_load(path, options, &error), &error);
}

// Leaves on the stack whatever the result points to, and gives the number of per-cell values.
static int read_result(lua_State *L, int i, Result *result) {
  luaL_checkstack(L, 8, "too many fields");
  lua_rawgeti(L, 3, i + 1);
  result->name = bind_string(L, -1, "a name");
  const char *what = lua_pushfstring(L, "'%s'", result->name);
  int count = 0;
  if (lua_rawgeti(L, 4, i + 1) == LUA_TTABLE || bind_test(L, -1, &vector_type))
    result->per_cell = bind_reals(L, -1, what, &count);
  else
    result->expr = bind_expr(L, lua_gettop(L), what);
  return count;
}

// core.save_results(path, mesh or nil, names, values, subdivisions or nil)
static int save_results(lua_State *L) {
  lua_settop(L, 5);
  const char *path = bind_string(L, 1, "the path");
  const Mesh *mesh = lua_isnil(L, 2) ? NULL : bind_check(L, 2, &mesh_type, "the mesh");
  luaL_checktype(L, 3, LUA_TTABLE);
  luaL_checktype(L, 4, LUA_TTABLE);
  int parts = lua_isnil(L, 5) ? 0 : bind_integer(L, 5, "subdivisions", 1, RESULTS_MOST_PARTS);
  int count = (int)lua_rawlen(L, 3);
  Result *results = bind_scratch(L, (size_t)count, sizeof *results);
  int *lengths = bind_scratch(L, (size_t)count, sizeof *lengths);
  for (int i = 0; i < count; i++) {
    lengths[i] = read_result(L, i, &results[i]);
    if (!mesh && results[i].expr)
      mesh = (const Mesh *)expr_facts(results[i].expr)->mesh;
  }
  if (!mesh)
    bind_error(L, "nothing here has a mesh, so name one with the option mesh = mesh");
  for (int i = 0; i < count; i++)
    if (!results[i].expr && lengths[i] != mesh->cell_count)
      bind_error(L, "'%s' has %d values, but the mesh has %d cells", results[i].name, lengths[i],
                 mesh->cell_count);
  Error error;
  if (!results_save(path, mesh, results, count, parts, &error))
    bind_fail(L, &error);
  return 0;
}

void bind_open_mesh_files(lua_State *L) {
  bind_export_functions(L, (const luaL_Reg[]){{"Mesh.load", load}, {NULL, NULL}});
  bind_internal_functions(L, (const luaL_Reg[]){{"save_results", save_results}, {NULL, NULL}});
}
