// What all steppers do, and the stencil stepper. Their constructors are in lua/saltus/step/.
#include "base/memory.h"
#include "bind/support/convert.h"
#include "step/stencil.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static int self_or_fail(lua_State *L, bool ok, const Error *error) {
  if (!ok)
    bind_fail(L, error);
  lua_settop(L, 1);
  return 1;
}

static int step(lua_State *L) {
  Stepper *stepper = bind_self(L, &stepper_type);
  int count = lua_isnoneornil(L, 2) ? 1 : bind_integer(L, 2, "the number of steps", 0, INT_MAX);
  Error error;
  return self_or_fail(L, stepper_step(stepper, count, &error), &error);
}

static int advance(lua_State *L) {
  Stepper *stepper = bind_self(L, &stepper_type);
  real end = bind_real(L, 2, "the time to advance to");
  Error error;
  return self_or_fail(L, stepper_advance(stepper, end, &error), &error);
}

static int present_time(lua_State *L) {
  lua_pushnumber(L, (double)stepper_time_after(bind_self(L, &stepper_type), 0));
  return 1;
}

static int to_text(lua_State *L) {
  const Stepper *stepper = bind_self(L, &stepper_type);
  char text[192];
  (void)snprintf(text, sizeof text, "Stepper (%s, dt = %.6g) at t = %.10g", stepper->description,
                 (double)stepper->dt, (double)stepper_time_after(stepper, 0));
  lua_pushstring(L, text);
  return 1;
}

static Stencil *stencil_self(lua_State *L) {
  Stencil *stencil = stepper_as_stencil(bind_self(L, &stepper_type));
  if (!stencil)
    bind_error(L, "a Runge-Kutta stepper has no values at nodes: read or assign its state, which "
                  "is the Field that it was given");
  return stencil;
}

static int component(lua_State *L, const Stencil *stencil) {
  if (lua_isnoneornil(L, 2) && stencil_components(stencil) == 1)
    return 0;
  return bind_integer(L, 2, "the component", 1, stencil_components(stencil)) - 1;
}

static int values(lua_State *L) {
  Stencil *stencil = stencil_self(L);
  const real *from = stencil_values(stencil, component(L, stencil));
  Error error;
  return bind_result(L, vector_new(stencil_size(stencil), from, &error), &error);
}

// (stepper, a weight for each component, stride) -> their weighted sum at every stride-th node.
static int weighted_values(lua_State *L) {
  Stencil *stencil = stencil_self(L);
  int stride = bind_integer(L, 3, "the stride", 1, INT_MAX), count = 0;
  const real *weights = bind_reals(L, 2, "the weights", &count);
  luaL_argcheck(L, count == stencil_components(stencil), 2, "one weight for each component");
  Error error;
  Vector *sum =
      bind_keep(L, vector_new((stencil_size(stencil) - 1) / stride + 1, NULL, &error), &error);
  for (int i = 0; i < count; i++) {
    const real *from = stencil_values(stencil, i);
    for (ptrdiff_t j = 0; weights[i] != 0 && j < sum->size; j++)
      sum->values[j] += weights[i] * from[j * stride];
  }
  return 1;
}

static int nodes(lua_State *L) {
  const Stencil *stencil = stencil_self(L);
  Error error;
  return bind_result(L, vector_new(stencil_size(stencil), stencil_nodes(stencil), &error), &error);
}

static int set(lua_State *L) {
  Stencil *stencil = stencil_self(L);
  lua_settop(L, 3);
  int i = component(L, stencil), count = 0;
  Error error;
  if (!lua_istable(L, 3) && !bind_test(L, 3, &vector_type)) {
    const Expr *expr = bind_expr(L, 3, lua_pushfstring(L, "the values of component %d", i + 1));
    return self_or_fail(L, stencil_sample(stencil, i, expr, &error), &error);
  }
  const real *given = bind_reals(L, 3, "the values", &count);
  if (count != stencil_size(stencil))
    bind_error(L, "component %d needs %d values, one for each of s:nodes(), not %d", i + 1,
               stencil_size(stencil), count);
  memcpy(stencil_values(stencil, i), given, (size_t)count * sizeof(real));
  return self_or_fail(L, true, &error);
}

// (mesh) -> its nodes, their spacing, and whether it is periodic.
static int uniform_nodes(lua_State *L) {
  const Mesh *mesh = bind_check(L, 1, &mesh_type, "the mesh");
  if (mesh->dim != 1)
    bind_error(L, "a stencil needs a 1D mesh, not a %dD one; use Stepper.rk there", mesh->dim);
  Error error;
  Vector *vector = bind_keep(L, vector_new(0, NULL, &error), &error);
  real spacing = 0;
  deallocate(vector->values);
  if (!(vector->values = mesh_nodes(mesh, &vector->size, &error)))
    bind_fail(L, &error);
  if (vector->size != mesh->cell_count + 1)
    bind_error(L, "a stencil needs a uniform mesh with no gaps; use Mesh.interval(n, a, b)");
  if (!stencil_spacing(vector, &spacing, &error))
    bind_fail(L, &error);
  lua_pushnumber(L, (double)spacing);
  lua_pushboolean(L, mesh->periodic);
  return 3;
}

// (component, shift) -> w[component](shift)
static int stencil_value(lua_State *L) {
  int i = bind_integer(L, 1, "the component", 1, INT_MAX);
  int shift = bind_integer(L, 2, "the shift k in w[i](k)", -STENCIL_MAX_SHIFT, STENCIL_MAX_SHIFT);
  Error error;
  Terminal value = {.kind = TERMINAL_STENCIL, .index = i - 1, .shift = shift};
  return bind_result(L, expr_terminal(value, &error), &error);
}

// (uniform nodes, boundary, list of updates, start, dt)
static int new_stencil(lua_State *L) {
  static const char *const boundaries[] = {"zero", "copy", "periodic", NULL};
  luaL_checktype(L, 3, LUA_TTABLE);
  StencilScheme scheme = {.nodes = bind_check(L, 1, &vector_type, "the nodes"),
                          .boundary = (StencilBoundary)bind_choice(L, 2, "boundary", boundaries),
                          .components = (int)lua_rawlen(L, 3),
                          .start = bind_real(L, 4, "time"),
                          .dt = bind_real(L, 5, "dt")};
  luaL_argcheck(L, scheme.nodes->size > 1 && scheme.components > 0, 1, "nothing to step");
  const Expr **update = bind_scratch(L, (size_t)scheme.components, sizeof(Expr *));
  luaL_checkstack(L, 2 * scheme.components + LUA_MINSTACK, "too many components");
  for (int i = 0; i < scheme.components; i++) {
    const char *what = lua_pushfstring(L, "entry %d of the update", i + 1);
    lua_rawgeti(L, 3, i + 1);
    update[i] = bind_expr(L, lua_gettop(L), what);
  }
  scheme.update = update;
  Error error;
  return bind_result(L, stencil_new(&scheme, &error), &error);
}

void bind_open_stepper(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"step", step}, {"advance", advance}, {"time", present_time},  {"values", values},
      {"set", set},   {"nodes", nodes},     {"__tostring", to_text}, {NULL, NULL}};
  static const luaL_Reg internals[] = {{"uniform_nodes", uniform_nodes},
                                       {"stencil_value", stencil_value},
                                       {"weighted_values", weighted_values},
                                       {"new_stencil", new_stencil},
                                       {NULL, NULL}};
  bind_methods(L, &stepper_type, methods);
  bind_internal_functions(L, internals);
}
