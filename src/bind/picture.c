// The sampling behind plots, which are drawn in lua/saltus/plot/.
#include "io/picture.h"
#include "bind/support/convert.h"
#include "linalg/vector.h"

enum { MOST_PIXELS_A_SIDE = 4000, MOST_POINTS_A_CELL = 10000 };

static void push_list(lua_State *L, const real *values, size_t count, size_t stride) {
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count; i++) {
    lua_pushnumber(L, (double)values[i * stride]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

static const Mesh *check_mesh(lua_State *L, int index, int least_dim, int most_dim) {
  const Mesh *mesh = bind_check(L, index, &mesh_type, "the mesh");
  if (mesh->dim < least_dim || mesh->dim > most_dim)
    bind_error(L, "this cannot be plotted on a %dD mesh", mesh->dim);
  return mesh;
}

// The mesh that an expression lives on, if any.
static int plot_mesh(lua_State *L) {
  const ExprFacts *facts = expr_facts(bind_expr(L, 1, "what is plotted"));
  if (facts->trial_space || facts->test_space)
    bind_error(L, "a trial or test function has no values to plot; plot a Field");
  if (facts->mesh)
    bind_push(L, facts->mesh);
  return facts->mesh != NULL;
}

static int plot_bounds(lua_State *L) {
  real low[3], high[3];
  picture_bounds(check_mesh(L, 1, 1, 3), low, high);
  push_list(L, low, 3, 1);
  push_list(L, high, 3, 1);
  return 2;
}

// (expression, mesh, points a cell) gives the list of x, and a list of values for each entry.
static int plot_profile(lua_State *L) {
  const Expr *expr = bind_expr(L, 1, "what is plotted");
  const Mesh *mesh = check_mesh(L, 2, 1, 1);
  int count = bind_integer(L, 3, "the points a cell", 2, MOST_POINTS_A_CELL);
  Error error;
  size_t entries = (size_t)picture_entries(expr, mesh, &error);
  if (!entries)
    bind_fail(L, &error);
  size_t total = (size_t)count * (size_t)mesh->cell_count;
  real *x = bind_scratch(L, total, sizeof *x);
  real *values = bind_scratch(L, total, entries * sizeof *values);
  if (!picture_profile(expr, mesh, count, x, values, &error))
    bind_fail(L, &error);
  push_list(L, x, total, 1);
  lua_newtable(L);
  for (size_t e = 0; e < entries; e++) {
    push_list(L, values + e, total, entries);
    lua_rawseti(L, -2, (lua_Integer)e + 1);
  }
  return 2;
}

static real view_real(lua_State *L, int index, const char *key) {
  lua_getfield(L, index, key);
  return bind_real(L, -1, key);
}

static int view_integer(lua_State *L, int index, const char *key, int most) {
  lua_getfield(L, index, key);
  return bind_integer(L, -1, key, 1, most);
}

static View check_view(lua_State *L, int index) {
  int top = lua_gettop(L), normal = view_integer(L, index, "normal", 3) - 1;
  View view = {.across = normal == 0 ? 1 : 0,
               .up = normal == 2 ? 1 : 2,
               .normal = normal,
               .level = view_real(L, index, "level"),
               .left = view_real(L, index, "left"),
               .right = view_real(L, index, "right"),
               .bottom = view_real(L, index, "bottom"),
               .top = view_real(L, index, "top"),
               .width = view_integer(L, index, "width", MOST_PIXELS_A_SIDE),
               .height = view_integer(L, index, "height", MOST_PIXELS_A_SIDE)};
  lua_settop(L, top);
  return view;
}

static bool fill_pixels(lua_State *L, const Mesh *mesh, const View *view, double *pixels,
                        Error *error) {
  if (!lua_istable(L, 1) && !bind_test(L, 1, &vector_type))
    return picture_expression(bind_expr(L, 1, "what is plotted"), mesh, view, pixels, error);
  int count;
  const real *values = bind_reals(L, 1, "color", &count);
  if (count != mesh->cell_count)
    return FAIL(error, "color has %d values, but the mesh has %d cells", count, mesh->cell_count);
  return picture_cell_values(values, mesh, view, pixels, error);
}

// (expression or values by cell, mesh, view, log) gives the pixels as packed doubles, and the least
// and greatest that can be shown. The others are NaN.
static int plot_pixels(lua_State *L) {
  const Mesh *mesh = check_mesh(L, 2, 2, 3);
  View view = check_view(L, 3);
  bool positive = lua_toboolean(L, 4);
  size_t count = (size_t)view.width * (size_t)view.height;
  double *pixels = bind_scratch(L, count, sizeof *pixels), least = INFINITY, most = -INFINITY;
  Error error;
  if (!fill_pixels(L, mesh, &view, pixels, &error))
    bind_fail(L, &error);
  for (size_t i = 0; i < count; i++) {
    if (!isfinite(pixels[i]) || (positive && pixels[i] <= 0))
      pixels[i] = NAN;
    least = fmin(least, pixels[i]);
    most = fmax(most, pixels[i]);
  }
  lua_pushlstring(L, (const char *)pixels, count * sizeof *pixels);
  lua_pushnumber(L, least);
  lua_pushnumber(L, most);
  return 3;
}

// (mesh, view) gives the segments as packed doubles.
static int plot_edges(lua_State *L) {
  const Mesh *mesh = check_mesh(L, 1, 2, 3);
  View view = check_view(L, 2);
  double(*segments)[4] = bind_scratch(L, 2 * (size_t)mesh->facet_count, sizeof *segments);
  size_t count = picture_edges(mesh, &view, segments);
  lua_pushlstring(L, (const char *)segments, count * sizeof *segments);
  return 1;
}

// (matrix, width, height) gives a byte a pixel, and the number of entries that are not zero.
static int plot_sparsity(lua_State *L) {
  const Matrix *matrix = bind_check(L, 1, &matrix_type, "the matrix");
  int width = bind_integer(L, 2, "the width", 1, MOST_PIXELS_A_SIDE);
  int height = bind_integer(L, 3, "the height", 1, MOST_PIXELS_A_SIDE);
  unsigned char *pixels = bind_scratch(L, (size_t)width, (size_t)height);
  picture_sparsity(matrix, width, height, pixels);
  lua_pushlstring(L, (const char *)pixels, (size_t)width * (size_t)height);
  lua_pushinteger(L, (lua_Integer)matrix_nonzeros(matrix));
  return 2;
}

void bind_open_picture(lua_State *L) {
  static const luaL_Reg functions[] = {{"plot_mesh", plot_mesh},
                                       {"plot_bounds", plot_bounds},
                                       {"plot_profile", plot_profile},
                                       {"plot_pixels", plot_pixels},
                                       {"plot_edges", plot_edges},
                                       {"plot_sparsity", plot_sparsity},
                                       {NULL, NULL}};
  bind_internal_functions(L, functions);
}
