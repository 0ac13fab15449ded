// The measures dx, dS, ds, dF and dK, with their names and options.
#include "bind/support/convert.h"
#include "space/quadrature.h"

#include <stdio.h>
#include <string.h>

static void *store(lua_State *L, Measure *measure, const void *from, size_t count, size_t size) {
  Error error;
  void *copy = arena_allocate(&measure->storage, count, size, &error);
  if (!copy)
    bind_fail(L, &error);
  return from ? memcpy(copy, from, count * size) : copy;
}

static void add_name(lua_State *L, Measure *measure, const char *name) {
  measure->names[measure->name_count] = store(L, measure, name, strlen(name) + 1, 1);
  measure->name_count++;
}

// A group of a Gmsh file may go by its number.
static void add_given_name(lua_State *L, Measure *measure, int index) {
  if (lua_type(L, index) == LUA_TNUMBER) {
    char number[16];
    (void)snprintf(number, sizeof number, "%d",
                   bind_integer(L, index, "the number of a group", 0, INT32_MAX));
    add_name(L, measure, number);
  } else {
    add_name(L, measure, bind_string(L, index, "the name of a part of the mesh"));
  }
}

static void read_names(lua_State *L, int index, const Measure *base, Measure *measure) {
  bool except = lua_istable(L, index) && bind_option(L, index, "except");
  if (except && (lua_rawlen(L, index) || base->name_count))
    bind_error(L, "a measure takes names or except, not both");
  index = except ? lua_gettop(L) : index;
  bool listed = lua_istable(L, index);
  size_t count = listed ? (size_t)lua_rawlen(L, index) : (size_t)!lua_isnoneornil(L, index);
  measure->except = count ? except : base->except;
  measure->names = store(L, measure, NULL, count + (size_t)base->name_count, sizeof(char *));
  for (int n = 0; !count && n < base->name_count; n++)
    add_name(L, measure, base->names[n]);
  if (count && !listed)
    add_given_name(L, measure, index);
  for (size_t n = 0; listed && n < count; n++) {
    lua_rawgeti(L, index, (lua_Integer)n + 1);
    add_given_name(L, measure, lua_gettop(L));
    lua_pop(L, 1);
  }
}

static void read_coordinates(lua_State *L, int options, const char *key, Measure *measure,
                             const Coordinates base[3], Coordinates axes[3]) {
  static const char *const names[] = {"x", "y", "z", NULL};
  int top = lua_gettop(L);
  bool given = options && bind_option(L, options, key);
  if (given)
    bind_options(L, top + 1, key, names, false);
  for (int k = 0; k < 3; k++) {
    Coordinates list = given ? (Coordinates){0} : base[k];
    real single = 0;
    if (given && bind_option(L, top + 1, names[k])) {
      char what[32];
      (void)snprintf(what, sizeof what, "%s.%s", key, names[k]);
      if (lua_isstring(L, -1)) {
        single = bind_real(L, -1, what);
        list = (Coordinates){1, &single};
      } else {
        list.values = bind_reals(L, lua_gettop(L), what, &list.count);
      }
    }
    if (list.count)
      axes[k] = (Coordinates){list.count,
                              store(L, measure, list.values, (size_t)list.count, sizeof(real))};
  }
  lua_settop(L, top);
}

const Measure *bind_measure(lua_State *L, int index, const Measure *base) {
  static const char *const keys[] = {"except", "order", "cuts", "singular", "tolerance", NULL};
  if (lua_isnoneornil(L, index)) {
    bind_push(L, base);
    return base;
  }
  index = lua_absindex(L, index);
  int options = lua_isstring(L, index) ? 0 : index;
  if (options)
    bind_options(L, options, measure_symbol(base), keys, true);
  Error error;
  Measure *measure = bind_keep(L, measure_new(base->domain, &error), &error);
  int top = lua_gettop(L);
  read_names(L, index, base, measure);
  measure->order = base->order;
  measure->tolerance = base->tolerance;
  if (options && bind_option(L, options, "order"))
    measure->order = bind_integer(L, -1, "order", 0, 2 * QUADRATURE_MAX_POINTS - 1);
  if (options && bind_option(L, options, "tolerance")) {
    measure->tolerance = bind_real(L, -1, "tolerance");
    if (!(measure->tolerance > 1e-40 && measure->tolerance < 1))
      bind_error(L, "tolerance must be a relative accuracy between 0 and 1, such as 1e-10, not %g",
                 (double)measure->tolerance);
  }
  read_coordinates(L, options, "cuts", measure, base->cuts, measure->cuts);
  read_coordinates(L, options, "singular", measure, base->singular, measure->singular);
  lua_settop(L, top);
  return measure;
}

static int restrict_measure(lua_State *L) {
  const Measure *base = bind_self(L, &measure_type);
  if (lua_gettop(L) > 2)
    bind_error(L, "several names and options go in one table: %s{ \"a\", \"b\", order = 4 }",
               measure_symbol(base));
  bind_measure(L, 2, base);
  return 1;
}

static int integrate(lua_State *L) {
  int place = bind_test(L, 2, &measure_type) ? 2 : 1, other = 3 - place;
  const Measure *measure = bind_check(L, place, &measure_type, "an operand");
  if (bind_test(L, other, &form_type) || bind_test(L, other, &measure_type))
    bind_error(L, "a term has one measure: write f * dx + g * ds");
  char what[32];
  (void)snprintf(what, sizeof what, "the integrand of %s", measure_symbol(measure));
  Error error;
  return bind_result(L, form_new(bind_expr(L, other, what), measure, &error), &error);
}

static int refuse_sum(lua_State *L) {
  bind_error(L, "a measure can only multiply an integrand: write f * dS + f * ds\"inlet\", or 1 * "
                "dx. For all facets but some, there is dF{ except = \"outlet\" }");
}

static void describe_coordinates(luaL_Buffer *text, const char *key, const Coordinates axes[3]) {
  if (!axes[0].count && !axes[1].count && !axes[2].count)
    return;
  luaL_addstring(text, key);
  for (int k = 0, shown = 0; k < 3; k++)
    for (int i = 0; i < axes[k].count; i++) {
      if (i == 0)
        lua_pushfstring(text->L, "%s %c = { ", shown++ ? "," : " = {", "xyz"[k]);
      else
        lua_pushliteral(text->L, ", ");
      luaL_addvalue(text);
      lua_pushfstring(text->L, "%f%s", (double)axes[k].values[i],
                      i + 1 == axes[k].count ? " }" : "");
      luaL_addvalue(text);
    }
  luaL_addstring(text, " },");
}

static int describe(lua_State *L) {
  const Measure *measure = bind_self(L, &measure_type);
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  luaL_addstring(&text, measure_symbol(measure));
  luaL_addchar(&text, '{');
  for (int n = 0; n < measure->name_count; n++) {
    lua_pushfstring(L, "%s \"%s\"%s,", measure->except && !n ? " except = {" : "",
                    measure->names[n], measure->except && n + 1 == measure->name_count ? " }" : "");
    luaL_addvalue(&text);
  }
  if (measure->order >= 0) {
    lua_pushfstring(L, " order = %d,", measure->order);
    luaL_addvalue(&text);
  }
  if (measure->tolerance > 0) {
    lua_pushfstring(L, " tolerance = %f,", (double)measure->tolerance);
    luaL_addvalue(&text);
  }
  describe_coordinates(&text, " cuts", measure->cuts);
  describe_coordinates(&text, " singular", measure->singular);
  luaL_buffsub(&text, 1);
  if (luaL_bufflen(&text) > 2)
    luaL_addstring(&text, " }");
  luaL_pushresult(&text);
  return 1;
}

void bind_open_measure(lua_State *L) {
  static const luaL_Reg methods[] = {{"__call", restrict_measure}, {"__mul", integrate},
                                     {"__add", refuse_sum},        {"__sub", refuse_sum},
                                     {"__div", refuse_sum},        {"__unm", refuse_sum},
                                     {"__tostring", describe},     {NULL, NULL}};
  bind_methods(L, &measure_type, methods);
  for (Domain domain = DOMAIN_CELLS; domain <= DOMAIN_CELL_BOUNDARIES; domain++) {
    Error error;
    bind_export(L, measure_symbol(bind_keep(L, measure_new(domain, &error), &error)));
  }
}
