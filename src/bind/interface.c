// Interface, and the mechanisms behind saltus.five_point.
#include "linalg/interface.h"
#include "bind/support/linalg.h"
#include "bind/support/solver.h"

#include <limits.h>
#include <stdio.h>

static const char *const keys[] = {"west", "center", "east", "north", "south",
                                   "n",    "m1",     "m2",   NULL};

static const Interface *self(lua_State *L) {
  return bind_self(L, &interface_type);
}

// Pushes an entry of the table at `index`, and returns its name.
static const char *push_required(lua_State *L, int index, int key) {
  if (!bind_option(L, index, keys[key]))
    bind_error(L,
               "%s is missing: an Interface needs west, center, east, north, south, n, m1 and m2",
               keys[key]);
  return keys[key];
}

static FivePoint read_stencil(lua_State *L, int index) {
  real value[5];
  for (int key = 0; key < 5; key++) {
    value[key] = bind_real(L, -1, push_required(L, index, key));
    lua_pop(L, 1);
  }
  return (FivePoint){value[0], value[1], value[2], value[3], value[4]};
}

static int construct(lua_State *L) {
  bind_options(L, 1, "Interface", keys, false);
  FivePoint stencil = read_stencil(L, 1);
  int n = bind_integer(L, -1, push_required(L, 1, 5), 1, INTERFACE_MOST_POINTS);
  int m1 = bind_integer(L, -1, push_required(L, 1, 6), 0, INTERFACE_MOST_ROWS);
  int m2 = bind_integer(L, -1, push_required(L, 1, 7), 0, INTERFACE_MOST_ROWS);
  Error error;
  return bind_result(L, interface_new(stencil, n, m1, m2, &error), &error);
}

typedef bool (*Action)(const Interface *, const real *, real *, Error *);

// Acts on argument 2: a vector, or each column of a Matrix.
static int act(lua_State *L, const Interface *interface, Action action) {
  Error error;
  ptrdiff_t n = interface->n, columns = 1;
  const real *x = NULL;
  real *y = NULL;
  const Matrix *matrix = bind_test(L, 2, &matrix_type);
  if (matrix) {
    if (matrix->rows != n)
      bind_error(L, "the sizes do not match: the Matrix must have %d rows, not %d", interface->n,
                 matrix->rows);
    columns = matrix->columns;
    matrix = bind_keep(L, matrix_as_dense(matrix, &error), &error);
    x = matrix->block[0];
    bind_keep(L, matrix_new_dense(matrix->rows, matrix->columns, &y, &error), &error);
  } else {
    x = bind_vector(L, 2, "the vector for this Interface", interface->n)->values;
    y = bind_new_vector(L, interface->n, NULL)->values;
  }
  for (ptrdiff_t j = 0; j < columns; j++)
    if (!action(interface, x + j * n, y + j * n, &error))
      bind_fail(L, &error);
  return 1;
}

static int multiply(lua_State *L) {
  const Interface *interface = bind_test(L, 1, &interface_type);
  if (!interface || lua_type(L, 2) == LUA_TNUMBER || bind_test(L, 2, &interface_type))
    bind_error(L, "an Interface multiplies a Vector or a Matrix to its right: for anything else, "
                  "use C:matrix()");
  return act(L, interface, interface_apply);
}

static int solve(lua_State *L) {
  return act(L, self(L), interface_solve);
}

static int to_matrix(lua_State *L) {
  Error error;
  return bind_result(L, interface_matrix(self(L), &error), &error);
}

static int push_modes(lua_State *L, bool with_vectors) {
  const Interface *interface = self(L);
  if (!lua_isnoneornil(L, 2))
    bind_error(L, "an Interface's eigenvalues take no B: use C:matrix():eigenvalues(B)");
  Spectrum spectrum;
  Error error;
  if (!interface_spectrum(interface, with_vectors, &spectrum, &error))
    bind_fail(L, &error);
  return bind_spectrum(L, &spectrum);
}

static int eigenvalues(lua_State *L) {
  return push_modes(L, false);
}

static int eigenvectors(lua_State *L) {
  return push_modes(L, true);
}

static int size(lua_State *L) {
  lua_pushinteger(L, self(L)->n);
  lua_pushvalue(L, -1);
  return 2;
}

static int to_text(lua_State *L) {
  const Interface *c = self(L);
  char text[320];
  (void)snprintf(text, sizeof text,
                 "Interface{ west = %.8g, center = %.8g, east = %.8g, north = %.8g, south = %.8g, "
                 "n = %d, m1 = %d, m2 = %d }",
                 (double)(c->unit * c->stencil.west), (double)(c->unit * c->stencil.center),
                 (double)(c->unit * c->stencil.east), (double)(c->unit * c->stencil.north),
                 (double)(c->unit * c->stencil.south), c->n, c->m1, c->m2);
  lua_pushstring(L, text);
  return 1;
}

static int operator_size(const void *object) {
  return ((const Interface *)object)->n;
}

static bool operator_apply(void *object, int n, const real *in, real *out, Error *error) {
  (void)n;
  return interface_apply(object, in, out, error);
}

static bool operator_solve(void *object, int n, const real *in, real *out, Error *error) {
  (void)n;
  return interface_solve(object, in, out, error);
}

static Matrix *operator_matrix(void *object, Error *error) {
  return interface_matrix(object, error);
}

static int sine_transform(lua_State *L) {
  const Vector *vector = bind_self(L, &vector_type);
  Vector *result = bind_new_vector(L, vector->size, vector->values);
  if (!vector->size)
    return 1;
  Error error;
  SineBasis *basis = sine_basis_new((Toeplitz){1, 1, vector->size}, &error);
  if (!basis)
    bind_fail(L, &error);
  sine_analyse(basis, result->values, 1);
  sine_basis_free(basis);
  bind_check_finite(L, result, "the sine transform");
  return 1;
}

// (stencil, nx, ny [, b]): the solution, or without b whether there is a fast solver.
static int solve_rectangle(lua_State *L) {
  FivePoint stencil = read_stencil(L, 1);
  int nx = bind_integer(L, 2, "nx", 1, INT_MAX - 1);
  int ny = bind_integer(L, 3, "ny", 1, (INT_MAX - 1) / nx);
  if (lua_isnoneornil(L, 4)) {
    lua_pushboolean(L, rectangle_is_fast(stencil, nx, ny));
    return 1;
  }
  Vector *u =
      bind_new_vector(L, nx * ny, bind_vector(L, 4, "the right-hand side", nx * ny)->values);
  Error error;
  if (!rectangle_solve(stencil, nx, ny, u->values, &error))
    bind_fail(L, &error);
  bind_check_finite(L, u, "the subdomain's solution");
  return 1;
}

// (stencil, { k, first, last, k, first, last, ... }), where a coefficient may be a Vector.
static int stencil_matrix(lua_State *L) {
  enum { FARTHEST = 1000000000 };
  int count = 0;
  const int *list = bind_integers(L, 2, "the runs of a grid", -FARTHEST, FARTHEST, &count);
  GridRun *runs = bind_scratch(L, (size_t)count / 3, sizeof *runs);
  long long points = 0;
  for (int r = 0; r < count / 3; r++, list += 3) {
    runs[r] = (GridRun){list[0], list[1], list[2]};
    points += list[2] - list[1] + 1;
    bool follows = !r || list[0] > list[-3] || (list[0] == list[-3] && list[1] > list[-1] + 1);
    if (!follows || list[2] < list[1] || points >= INT_MAX)
      bind_error(L, "the runs of a grid must ascend, and hold fewer than %d points", INT_MAX);
  }
  real constants[5];
  GridCoefficient coefficients[5];
  for (int key = 0; key < 5; key++) {
    const char *name = push_required(L, 1, key);
    bool constant = lua_type(L, -1) == LUA_TNUMBER;
    int entries = 0;
    constants[key] = constant ? bind_real(L, -1, name) : 0;
    if (!constant)
      bind_vector(L, -1, name, (int)points);
    coefficients[key] = constant ? (GridCoefficient){&constants[key], 0}
                                 : (GridCoefficient){bind_reals(L, -1, name, &entries), 1};
  }
  Error error;
  return bind_result(L, five_point_matrix(count / 3, runs, (int)points, coefficients, &error),
                     &error);
}

void bind_open_interface(lua_State *L) {
  static const OperatorType as_operator = {&interface_type, operator_size, operator_apply,
                                           operator_solve, operator_matrix};
  static const luaL_Reg methods[] = {{"__mul", multiply},
                                     {"__tostring", to_text},
                                     {"solve", solve},
                                     {"matrix", to_matrix},
                                     {"eigenvalues", eigenvalues},
                                     {"eigenvectors", eigenvectors},
                                     {"size", size},
                                     {NULL, NULL}};
  static const luaL_Reg internals[] = {
      {"solve_rectangle", solve_rectangle}, {"five_point_matrix", stencil_matrix}, {NULL, NULL}};
  bind_methods(L, &interface_type, methods);
  bind_methods(L, &vector_type, (luaL_Reg[]){{"sine_transform", sine_transform}, {NULL, NULL}});
  bind_export_functions(L, (luaL_Reg[]){{"Interface", construct}, {NULL, NULL}});
  bind_internal_functions(L, internals);
  bind_operator_type(L, &as_operator);
}
