local SPACE = [[
local V = Space.dg(Mesh.interval(4), 1)
local u, v = V:trial(), V:test()
]]

local OPTIONS = [[
Call a measure for a part of the mesh or another rule; names and options go in one table:
`ds"xmin"`, `ds{ "xmin", "ymax", order = 9 }`, `ds{ except = "xmax" }`.
`order = q` is a rule exact to degree q.
`cuts = { x = { 0.4 } }` splits the rule at coordinates, `singular = { x = { 0 } }` grades it towards
them, and `tolerance = 1e-10` adapts it to that relative accuracy.]]

return {
  title = "Forms",
  {
    name = "dx",
    signatures = { "e * dx", 'e * dx"steel"', "e * dx{ order =, cuts =, singular =, tolerance = }" },
    returns = "Measure",
    text = "The measure over cells. A scalar expression times a measure is a Form: bilinear with a trial\n"
      .. "and a test function, linear with a test function alone, and otherwise a functional. Forms add,\n"
      .. "subtract, and scale by numbers and Parameters.\n\n" .. OPTIONS,
    example = "print((x^2 * dx):assemble(Mesh.interval(4)))",
  },
  {
    name = "dS",
    signatures = { "e * dS" },
    returns = "Measure",
    text = [[
The measure over interior facets, each once. Whatever has two values there goes in `jump`, `avg`,
`inside` or `outside`. It takes names and options as `dx` does.]],
    example = SPACE .. "print((jump(u) * jump(v) * dS):assemble():size())",
  },
  {
    name = "ds",
    signatures = { "e * ds", 'e * ds"xmin"' },
    returns = "Measure",
    text = [[
The measure over boundary facets, where `normal` points out of the domain. It takes names and options
as `dx` does.]],
    example = 'print((y * ds{ "xmin", "xmax" }):assemble(Mesh.square(2)))',
  },
  {
    name = "dF",
    signatures = { "e * dF" },
    returns = "Measure",
    text = [[
The measure over all facets: `dS` and `ds` together. On the boundary `jump(e)` and `avg(e)` are both
the inside value, so one term serves both. It takes names and options as `dx` does: with a Neumann
condition on "outlet", the interior and Dirichlet facets are `dF{ except = "outlet" }`.]],
    example = SPACE .. "print(jump(u) * jump(v) / avg(width) * dF)",
  },
  {
    name = "dK",
    signatures = { "e * dK" },
    returns = "Measure",
    text = [[
The measure over each cell's own boundary, with that cell inside and `normal` pointing out of it. An
interior facet counts twice. A name may be that of cells or of facets; options are as for `dx`.]],
    example = "print((x * normal[1] * dK):per_cell(Mesh.interval(4)))",
  },
  {
    name = "Form:assemble",
    signatures = { "form:assemble([mesh])" },
    params = { { "mesh?", "Mesh" } },
    returns = "Matrix|Vector|number",
    text = [[
The Matrix of a bilinear form (a row for each test function), the Vector of a linear form, or the
value of a functional. Fields and Parameters are read now. The mesh is needed only if nothing in the
form has one.

Calling a form puts expressions in place of its trial and test functions: `a(w, z)` and `L(z)` are
functionals, and `a(w)` is a linear form. For a product space, an argument is a Field of that space or
a list with one expression for each factor.]],
    example = SPACE .. "local a = u * v * dx\nprint(a:assemble():size(), a(x, x):assemble())",
  },
  {
    name = "Form:per_cell",
    signatures = { "form:per_cell([mesh])" },
    params = { { "mesh?", "Mesh" } },
    returns = "Vector",
    text = [[
A functional's share in each cell. An interior facet of `dS` or `dF` gives half to each side, and one of
`dK` all to its own cell.]],
    example = "print((x * dx + 1 * dS):per_cell(Mesh.interval(4)))",
  },
  {
    name = "Form:replace",
    signatures = { "form:replace(variable, value)" },
    params = { { "variable", "Expression" }, { "value", "Expression|number" } },
    returns = "Form",
    text = "The form with an expression in place of a coordinate, `t`, a Parameter or a Field.",
    example = "print((t * x * dx):replace(t, 2):assemble(Mesh.interval(1)))",
  },
  {
    name = "Form:terms",
    signatures = { "form:terms()" },
    params = {},
    returns = "Form[]",
    text = "A list of forms that add up to this one: one for each summand of each integrand.",
    example = SPACE .. "for _, term in ipairs((u * v * dx - u * v * ds):terms()) do print(term) end",
  },
  {
    name = "Form:rank",
    signatures = { "form:rank()" },
    params = {},
    returns = "integer",
    text = "2 for a bilinear form, 1 for a linear form, and 0 for a functional.",
    example = SPACE .. "print((u * v * dx):rank())",
  },
  {
    name = "Form:spaces",
    signatures = { "form:spaces()" },
    params = {},
    returns = "Space?, Space?",
    text = "The trial space and the test space, each nil if the form has no such function.",
    example = SPACE .. "print((u * v * dx):spaces())",
  },
  {
    name = "Form:mesh",
    signatures = { "form:mesh()" },
    params = {},
    returns = "Mesh?",
    text = "The mesh of the form's functions, or nil if it has none.",
    example = SPACE .. "print((u * v * dx):mesh())",
  },
  {
    name = "derivative",
    signatures = { "derivative(F, uh)" },
    params = { { "F", "Form" }, { "uh", "Field" } },
    returns = "Form",
    text = [[
The Gateaux derivative with respect to a Field: of a functional, a linear form; of a linear form, the
bilinear form that is its Jacobian.]],
    example = SPACE .. "local uh = V:project(x)\n"
      .. "print((derivative(uh^3 * v * dx, uh) - 3 * uh^2 * u * v * dx):assemble():norm())",
  },
  {
    name = "adjoint",
    signatures = { "adjoint(a)" },
    params = { { "a", "Form" } },
    returns = "Form",
    text = "The bilinear form with its arguments swapped, whose matrix is the transpose.",
    example = SPACE .. "print(adjoint(diff(u, x) * v * dx)(1, x):assemble())",
  },
  {
    name = "Space:project",
    signatures = { "V:project(e [, options])" },
    params = { { "e", "Expression|number|table" }, { "options?", "table" } },
    returns = "Field",
    text = [[
The L² projection of an expression. For a product space, give a list with one expression for each
factor. The options are those of `dx`.]],
    example = SPACE .. "print(Norm.l2(sqrt(x) - V:project(sqrt(x), { singular = { x = { 0 } } })))",
  },
  {
    name = "Expression:at",
    signatures = { "e:at(x [, y, z])" },
    params = { { "x", "number|number[]" }, { "y?", "number" }, { "z?", "number" } },
    returns = "number|table",
    text = [[
The value at a point: a number, or a list for a vector and a list of rows for a matrix. On a facet it is
the inside cell's value. A point outside the mesh, or a value that is not finite, is an error.]],
    example = "print(grad(x * y^2):at(1, 3)[2])",
  },
}
