// Forms: their arithmetic, substitution and evaluation.
#include "bind/support/convert.h"
#include "form/assemble.h"
#include "linalg/vector.h"

// A Form, or the number 0, which becomes the empty one on the stack.
static const Form *check_term(lua_State *L, int index) {
  const Form *form = bind_test(L, index, &form_type);
  if (form)
    return form;
  const Expr *expr = bind_to_expr(L, index);
  char buffer[64];
  if (!expr || !expr_facts(expr)->is_zero)
    bind_error(L,
               "cannot add a Form and %s: each term needs a measure, as in f * dx + g * dx or "
               "(f + g) * dx",
               bind_describe(L, index, buffer));
  Error error;
  const Measure *measure = bind_keep(L, measure_new(DOMAIN_CELLS, &error), &error);
  return bind_keep(L, form_new(expr, measure, &error), &error);
}

static int combine(lua_State *L, Op op) {
  lua_settop(L, 2);
  const Form *a = check_term(L, 1), *b = check_term(L, 2);
  Error error;
  return bind_result(L, form_combine(op, a, b, &error), &error);
}

static int add(lua_State *L) {
  return combine(L, OP_ADD);
}

static int subtract(lua_State *L) {
  return combine(L, OP_SUBTRACT);
}

static int scale(lua_State *L, Op op) {
  int place = op == OP_DIVIDE || bind_test(L, 1, &form_type) ? 1 : 2;
  const Form *form = bind_check(L, place, &form_type, "the numerator");
  if (bind_test(L, 3 - place, &measure_type))
    bind_error(L, "a term has one measure: write f * dx + g * ds");
  Error error;
  return bind_result(L, form_scale(op, form, bind_expr(L, 3 - place, "a form's factor"), &error),
                     &error);
}

static int multiply(lua_State *L) {
  return scale(L, OP_MULTIPLY);
}

static int divide(lua_State *L) {
  return scale(L, OP_DIVIDE);
}

static int negate(lua_State *L) {
  lua_settop(L, 1);
  lua_pushinteger(L, -1);
  return multiply(L);
}

static int apply(lua_State *L) {
  const Form *form = bind_self(L, &form_type);
  int given = lua_gettop(L) - 1, most = (form->trial != NULL) + (form->test != NULL);
  if (!form->count) {
    lua_settop(L, 1);
    return 1;
  }
  if (given < 1 || given > most)
    bind_error(L, "%s takes %s, not %d%s", form_kind(form),
               most == 2 ? "one or two expressions"
               : most    ? "one expression"
                         : "no expressions",
               given, most ? " (a product space's parts go in one list)" : "; use :assemble()");
  const Expr *first = bind_parts(L, 2, form->trial ? form->trial : form->test, "a form's argument");
  const Expr *second = given == 2 ? bind_parts(L, 3, form->test, "a form's argument") : NULL;
  Error error;
  return bind_result(
      L, form_apply(form, form->trial ? first : NULL, form->trial ? second : first, &error),
      &error);
}

static int replace(lua_State *L) {
  const Form *form = bind_self(L, &form_type);
  lua_settop(L, 3);
  Substitution substitution = bind_substitution(L, 2, 3);
  Error error;
  return bind_result(L, form_substitute(form, &substitution, 1, &error), &error);
}

static int derivative(lua_State *L) {
  const Form *form = bind_check(L, 1, &form_type, "derivative's first argument");
  const Field *field = bind_check(L, 2, &field_type, "derivative's second argument");
  Error error;
  return bind_result(L, form_derivative(form, field, &error), &error);
}

static int adjoint(lua_State *L) {
  Error error;
  return bind_result(L, form_adjoint(bind_check(L, 1, &form_type, "adjoint's argument"), &error),
                     &error);
}

static Assembler *compile(lua_State *L, const Form *form) {
  AssemblyOptions options = {0};
  if (!lua_isnoneornil(L, 2))
    options.mesh = bind_check(L, 2, &mesh_type, "the mesh");
  Error error;
  Assembler *assembler = assembler_new(form, &options, &error);
  if (!assembler)
    bind_fail(L, &error);
  return assembler;
}

static int assemble_rows(lua_State *L, const Form *form, bool by_cell) {
  Assembler *assembler = compile(L, form);
  const Mesh *mesh = form->mesh ? form->mesh : bind_test(L, 2, &mesh_type);
  Error error;
  Vector *vector = vector_new(by_cell ? mesh->cell_count : form->test->dofs, NULL, &error);
  if (vector &&
      !(by_cell ? assemble_per_cell : assemble_vector)(assembler, vector->values, &error)) {
    release(vector);
    vector = NULL;
  }
  assembler_free(assembler);
  return bind_result(L, vector, &error);
}

static int assemble(lua_State *L) {
  const Form *form = bind_self(L, &form_type);
  if (form->test && !form->trial)
    return assemble_rows(L, form, false);
  if (!form->count && lua_isnoneornil(L, 2)) {
    lua_pushnumber(L, 0);
    return 1;
  }
  Assembler *assembler = compile(L, form);
  Error error;
  real value = 0;
  Matrix *matrix = form->trial ? assemble_matrix(assembler, &error) : NULL;
  bool is_number = !form->trial && assemble_number(assembler, &value, &error);
  assembler_free(assembler);
  if (!is_number)
    return bind_result(L, matrix, &error);
  lua_pushnumber(L, (double)value);
  return 1;
}

static int per_cell(lua_State *L) {
  return assemble_rows(L, bind_self(L, &form_type), true);
}

typedef struct {
  const Expr *expr;
  bool negated;
} Summand;

// Appends a form for each summand of the integrand to the list at the top of the stack.
static void add_summands(lua_State *L, const Form *whole, const Integral *integral) {
  enum { MOST = 1000 };
  int list = lua_gettop(L), waiting = 0, found = 0;
  Summand *stack = bind_scratch(L, MOST + 1, sizeof *stack);
  stack[waiting++] = (Summand){integral->integrand, false};
  while (waiting) {
    Summand summand = stack[--waiting];
    const Expr *a = NULL, *b = NULL;
    Op op = OP_ADD;
    if (waiting + found < MOST && expr_as_sum(summand.expr, &a, &b, &op)) {
      stack[waiting++] = (Summand){b, summand.negated != (op == OP_SUBTRACT)};
      stack[waiting++] = (Summand){a, summand.negated};
      continue;
    }
    Error error;
    if (summand.negated)
      summand.expr = bind_keep(L, expr_unary(OP_NEGATE, summand.expr, &error), &error);
    Form *term = bind_keep(L, form_new(summand.expr, integral->measure, &error), &error);
    if (!term->mesh)
      term->mesh = retain(whole->mesh);
    lua_rawseti(L, list, (lua_Integer)lua_rawlen(L, list) + 1);
    lua_settop(L, list + 1);
    found++;
  }
  lua_settop(L, list);
}

static int terms(lua_State *L) {
  const Form *form = bind_self(L, &form_type);
  lua_newtable(L);
  for (int i = 0; i < form->count; i++)
    add_summands(L, form, &form->integrals[i]);
  return 1;
}

static int rank(lua_State *L) {
  const Form *form = bind_self(L, &form_type);
  lua_pushinteger(L, (form->trial != NULL) + (form->test != NULL));
  return 1;
}

static int push_or_nil(lua_State *L, const void *object) {
  if (object)
    bind_push(L, object);
  else
    lua_pushnil(L);
  return 1;
}

static int spaces(lua_State *L) {
  const Form *form = bind_self(L, &form_type);
  return push_or_nil(L, form->trial) + push_or_nil(L, form->test);
}

static int mesh_of(lua_State *L) {
  return push_or_nil(L, ((const Form *)bind_self(L, &form_type))->mesh);
}

static int describe(lua_State *L) {
  const Form *form = bind_self(L, &form_type);
  lua_pushstring(L, form->count ? "" : "0 * dx");
  for (int i = 0; i < form->count; i++) {
    const Expr *integrand = form->integrals[i].integrand, *a = NULL, *b = NULL;
    Op op = OP_ADD;
    bind_push(L, integrand);
    const char *formula = luaL_tolstring(L, -1, NULL);
    bind_push(L, form->integrals[i].measure);
    const char *measure = luaL_tolstring(L, -1, NULL);
    bool is_sum = expr_as_sum(integrand, &a, &b, &op), minus = i && !is_sum && *formula == '-';
    lua_pushfstring(L, is_sum ? "%s%s(%s) * %s" : "%s%s%s * %s", lua_tostring(L, -5),
                    minus ? " - "
                    : i   ? " + "
                          : "",
                    formula + minus, measure);
    lua_replace(L, -6);
    lua_pop(L, 4);
  }
  return 1;
}

// core.with_options(form, options): the form with these options on each of its measures.
static int with_options(lua_State *L) {
  const Form *form = bind_check(L, 1, &form_type, "the form");
  lua_settop(L, 2);
  Error error;
  lua_pushinteger(L, 0);
  const Form *sum = check_term(L, 3);
  for (int i = 0; i < form->count; i++) {
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    const Measure *measure = bind_measure(L, 2, form->integrals[i].measure);
    Form *term = bind_keep(L, form_new(form->integrals[i].integrand, measure, &error), &error);
    if (!term->mesh)
      term->mesh = retain(form->mesh);
    sum = bind_keep(L, form_combine(OP_ADD, sum, term, &error), &error);
  }
  if (!form->count)
    lua_settop(L, 1);
  return 1;
}

void bind_open_form(lua_State *L) {
  static const luaL_Reg methods[] = {
      {"__add", add},       {"__sub", subtract},      {"__mul", multiply},
      {"__div", divide},    {"__unm", negate},        {"__call", apply},
      {"replace", replace}, {"assemble", assemble},   {"per_cell", per_cell},
      {"terms", terms},     {"rank", rank},           {"spaces", spaces},
      {"mesh", mesh_of},    {"__tostring", describe}, {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"derivative", derivative}, {"adjoint", adjoint}, {NULL, NULL}};
  static const luaL_Reg internal[] = {{"with_options", with_options}, {NULL, NULL}};
  bind_methods(L, &form_type, methods);
  bind_export_functions(L, functions);
  bind_internal_functions(L, internal);
}
