// Space.dg, and the methods of a Space.
#include "space/space.h"
#include "bind/support/bind.h"
#include "linalg/vector.h"

#include <limits.h>

static void read_degrees(lua_State *L, int index, const Mesh *mesh, Factor *factor) {
  int limit = space_degree_limit(mesh->dim), count = 0;
  if (!lua_istable(L, index) && !bind_test(L, index, &vector_type)) {
    const char *what = lua_pushfstring(L, "the degree in %dD", mesh->dim);
    factor->degree = bind_integer(L, index, what, 0, limit);
    return;
  }
  const char *what = lua_pushfstring(L, "the list of degrees in %dD", mesh->dim);
  factor->degrees = bind_integers(L, index, what, 0, limit, &count);
  if (count != mesh->cell_count)
    bind_error(L,
               "the list of degrees has %d entries, but the mesh has %d cells: give one per cell",
               count, mesh->cell_count);
}

static BasisFamily read_family(lua_State *L, int index, const Mesh *mesh) {
  static const char *const names[] = {[BASIS_Q] = "Q", [BASIS_P] = "P", NULL};
  BasisFamily family = (BasisFamily)bind_choice(L, index, "the basis", names);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (!shape_is_simplex(mesh_shape(mesh, cell)))
      return family;
  if (family == BASIS_Q)
    bind_error(L, "the basis \"Q\" is for tensor cells, and this mesh has none: use \"P\"");
  return family;
}

static int new_space(lua_State *L) {
  static const char *const keys[] = {"basis", "components", NULL};
  lua_settop(L, 3);
  const Mesh *mesh = bind_check(L, 1, &mesh_type, "the first argument of Space.dg");
  Factor factor = {.family = BASIS_Q, .components = 1};
  read_degrees(L, 2, mesh, &factor);
  bind_options(L, 3, "Space.dg", keys, false);
  if (bind_option(L, 3, "basis"))
    factor.family = read_family(L, lua_gettop(L), mesh);
  factor.is_vector = bind_option(L, 3, "components");
  if (factor.is_vector)
    factor.components = bind_integer(L, -1, "the number of components", 1, SPACE_MAX_COMPONENTS);
  Error error;
  return bind_result(L, space_new(mesh, &factor, &error), &error);
}

static int product(lua_State *L) {
  const Space *a = bind_check(L, 1, &space_type, "each factor of a product of spaces");
  const Space *b = bind_check(L, 2, &space_type, "each factor of a product of spaces");
  Error error;
  return bind_result(L, space_product(a, b, &error), &error);
}

// Argument 1, with room on the stack for a result per factor.
static const Space *self_by_factor(lua_State *L) {
  const Space *space = bind_self(L, &space_type);
  luaL_checkstack(L, space->factor_count + LUA_MINSTACK, "too many factors");
  return space;
}

static int push_arguments(lua_State *L, TerminalKind kind) {
  const Space *space = self_by_factor(L);
  Error error;
  for (int f = 0; f < space->factor_count; f++)
    bind_keep(L, space_expr(space, kind, space, f, &error), &error);
  return space->factor_count;
}

static int trial(lua_State *L) {
  return push_arguments(L, TERMINAL_TRIAL);
}

static int test(lua_State *L) {
  return push_arguments(L, TERMINAL_TEST);
}

static int split(lua_State *L) {
  const Space *space = self_by_factor(L);
  Error error;
  for (int f = 0; f < space->factor_count; f++)
    bind_keep(L, space_factor(space, f, &error), &error);
  return space->factor_count;
}

static int degree(lua_State *L) {
  const Space *space = self_by_factor(L);
  for (int f = 0; f < space->factor_count; f++)
    lua_pushinteger(L, space->factors[f].degree);
  return space->factor_count;
}

static int degrees(lua_State *L) {
  const Space *space = self_by_factor(L);
  for (int f = 0; f < space->factor_count; f++) {
    lua_createtable(L, space->mesh->cell_count, 0);
    for (int cell = 0; cell < space->mesh->cell_count; cell++) {
      lua_pushinteger(L, factor_basis(&space->factors[f], space->mesh, cell).degree);
      lua_rawseti(L, -2, cell + 1);
    }
  }
  return space->factor_count;
}

static int components(lua_State *L) {
  const Space *space = self_by_factor(L);
  for (int f = 0; f < space->factor_count; f++)
    lua_pushinteger(L, space->factors[f].components);
  return space->factor_count;
}

static int indices(lua_State *L) {
  const Space *space = self_by_factor(L);
  int count = space->mesh->cell_count;
  const int *cells = lua_isnoneornil(L, 2) ? NULL : bind_indices(L, 2, "the cells", count, &count);
  for (const Factor *f = space->factors; f < space->factors + space->factor_count; f++) {
    lua_Integer length = 0;
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
      int cell = cells ? cells[i] : i, start = 0;
      int size = f->components * basis_size(space_basis(space, f->first_component, cell, &start));
      for (int j = 1; j <= size; j++) {
        lua_pushinteger(L, space->offset[cell] + start + j);
        lua_rawseti(L, -2, ++length);
      }
    }
  }
  return space->factor_count;
}

static int dofs(lua_State *L) {
  const Space *space = bind_self(L, &space_type);
  lua_pushinteger(L, space->dofs);
  return 1;
}

static int mesh_of(lua_State *L) {
  const Space *space = bind_self(L, &space_type);
  bind_push(L, space->mesh);
  return 1;
}

// "Q2", or "P(0..3)^2" for a vector with a degree per cell.
static void describe_factor(lua_State *L, luaL_Buffer *text, const Factor *factor,
                            const Mesh *mesh) {
  int lowest = INT_MAX;
  bool is_tensor = false;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    Basis basis = factor_basis(factor, mesh, cell);
    lowest = int_min(lowest, basis.degree);
    is_tensor |= mesh->dim > 1 && basis.family == BASIS_Q && !shape_is_simplex(basis.shape);
  }
  luaL_addchar(text, is_tensor ? 'Q' : 'P');
  lua_pushfstring(L, factor->degrees ? "(%d..%d)" : "%d", lowest, factor->degree);
  luaL_addvalue(text);
  if (factor->is_vector) {
    lua_pushfstring(L, "^%d", factor->components);
    luaL_addvalue(text);
  }
}

static int to_string(lua_State *L) {
  const Space *space = bind_self(L, &space_type);
  int cells = space->mesh->cell_count;
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  for (int f = 0; f < space->factor_count; f++) {
    luaL_addstring(&text, f ? " * " : "Space ");
    describe_factor(L, &text, &space->factors[f], space->mesh);
  }
  lua_pushfstring(L, " on %d cell%s in %dD, %d unknown%s", cells, cells == 1 ? "" : "s",
                  space->mesh->dim, space->dofs, space->dofs == 1 ? "" : "s");
  luaL_addvalue(&text);
  luaL_pushresult(&text);
  return 1;
}

void bind_open_space(lua_State *L) {
  static const luaL_Reg functions[] = {{"Space.dg", new_space}, {NULL, NULL}};
  static const luaL_Reg methods[] = {{"trial", trial},          {"test", test},
                                     {"split", split},          {"degree", degree},
                                     {"degrees", degrees},      {"components", components},
                                     {"indices", indices},      {"dofs", dofs},
                                     {"mesh", mesh_of},         {"__mul", product},
                                     {"__tostring", to_string}, {NULL, NULL}};
  bind_export_functions(L, functions);
  bind_methods(L, &space_type, methods);
}
