// The methods that make one Mesh from another.
#include "bind/support/bind.h"
#include "mesh/create.h"

static int subdivide(lua_State *L) {
  const Mesh *mesh = bind_self(L, &mesh_type);
  int count = 0;
  const real *widths = bind_reals(L, 2, "the relative widths", &count);
  Error error;
  return bind_result(L, mesh_subdivide(mesh, widths, count, &error), &error);
}

static int periodic(lua_State *L) {
  static const char *const axes[] = {"x", "y", "z", NULL};
  const Mesh *mesh = bind_self(L, &mesh_type);
  int last = lua_gettop(L);
  if (last < 2)
    bind_error(L, "name the axes to join, as in mesh:periodic(\"x\")");
  for (int i = 2; i <= last; i++) {
    Error error;
    int axis = bind_choice(L, i, "the name of an axis", axes);
    mesh = bind_keep(L, mesh_periodic(mesh, axis, &error), &error);
    lua_replace(L, 1);
  }
  lua_settop(L, 1);
  return 1;
}

static int triangulate(lua_State *L) {
  static const char *const patterns[] = {"right", "left", "crossed", NULL};
  const Mesh *mesh = bind_self(L, &mesh_type);
  int pattern = lua_isnoneornil(L, 2) ? PATTERN_RIGHT : bind_choice(L, 2, "the pattern", patterns);
  Error error;
  return bind_result(L, mesh_triangulate(mesh, (Pattern)pattern, &error), &error);
}

static int finish_adapting(lua_State *L, const Mesh *mesh, Adaptation *adaptation, int options) {
  adaptation->bisections =
      bind_option(L, options, "bisections") ? bind_integer(L, -1, "bisections", 1, 2) : 2;
  adaptation->balance = !bind_option(L, options, "balance") || bind_boolean(L, -1, "balance");
  Error error;
  return bind_result(L, mesh_adapt(mesh, adaptation, &error), &error);
}

static bool has_only_named_entries(lua_State *L, int index) {
  if (!lua_istable(L, index) || lua_rawlen(L, index) > 0)
    return false;
  lua_pushnil(L);
  if (!lua_next(L, index))
    return false;
  bool named = lua_type(L, -2) == LUA_TSTRING;
  lua_pop(L, 2);
  return named;
}

static int refine(lua_State *L) {
  static const char *const keys[] = {"bisections", "balance", "similar", NULL};
  const Mesh *mesh = bind_self(L, &mesh_type);
  lua_settop(L, 3);
  if (lua_isnil(L, 3) && has_only_named_entries(L, 2))
    lua_rotate(L, 2, 1);
  bind_options(L, 3, "refine", keys, false);
  Adaptation adaptation = {.refine_all = lua_isnil(L, 2)};
  if (lua_type(L, 2) == LUA_TNUMBER)
    bind_error(L, "refine takes a list of cells, as in mesh:refine{ 1, 2 }, or none to refine all");
  adaptation.similar = bind_option(L, 3, "similar") && bind_boolean(L, -1, "similar");
  if (adaptation.similar && (!adaptation.refine_all || bind_option(L, 3, "bisections")))
    bind_error(
        L, "similar = true cuts every cell and bisects none: write mesh:refine{ similar = true }");
  if (!adaptation.refine_all)
    adaptation.refine =
        bind_indices(L, 2, "the cells to refine", mesh->cell_count, &adaptation.refine_count);
  return finish_adapting(L, mesh, &adaptation, 3);
}

static int adapt(lua_State *L) {
  static const char *const keys[] = {"refine", "coarsen", "bisections", "balance", NULL};
  const Mesh *mesh = bind_self(L, &mesh_type);
  if (!lua_istable(L, 2))
    bind_type_error(L, 2, "the argument of adapt", "a table { refine = cells, coarsen = cells }");
  bind_options(L, 2, "adapt", keys, false);
  Adaptation adaptation = {0};
  if (bind_option(L, 2, "refine"))
    adaptation.refine =
        bind_indices(L, -1, "the cells to refine", mesh->cell_count, &adaptation.refine_count);
  if (bind_option(L, 2, "coarsen"))
    adaptation.coarsen =
        bind_indices(L, -1, "the cells to coarsen", mesh->cell_count, &adaptation.coarsen_count);
  return finish_adapting(L, mesh, &adaptation, 2);
}

void bind_open_mesh_edits(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"subdivide", subdivide}, {"periodic", periodic}, {"triangulate", triangulate},

      {"refine", refine},       {"adapt", adapt},       {NULL, NULL}};
  bind_methods(L, &mesh_type, methods);
}
