local function norm(name, text)
  return {
    name = "Norm." .. name,
    signatures = { ("Norm.%s(e [, options])"):format(name) },
    returns = "Norm",
    text = text,
    example = ("print(Norm.%s(x^2 - Space.dg(Mesh.interval(4), 1):project(x^2)))"):format(name),
  }
end

return {
  title = "Norms",
  {
    name = "Norm",
    signatures = { "Norm(function(e) return functional end)", "Norm(a)" },
    params = { { "definition", "Form|function" } },
    returns = "Norm",
    text = [[
Makes a norm from the functional for its square, or the energy norm √a(e, e) of a bilinear form. A
square that is negative beyond rounding is an error.

`norm(e [, options])` is a number. The options are those of `dx`, and act on every measure in the norm;
`mesh = mesh` is needed if `e` has none.]],
    example = [[
local jumps = Norm(function(e) return jump(e)^2 / avg(width) * dS end)
print(jumps(Space.dg(Mesh.interval(4), 0):project(x)))]],
  },
  norm("l2", "The L² norm of a scalar, a vector or a matrix."),
  norm("h1", "The broken H¹ norm: the root of the integral of |e|² + |∇e|², cell by cell."),
  norm("h1_semi", "The broken H¹ seminorm: the root of the integral of |∇e|², cell by cell."),
  norm("max", [[
The largest |e| on the closed cells: the best value on a lattice in each cell, improved by a local
search in the 32 best cells. It is a value that e takes, so a peak narrower than the lattice can be
missed; `order = q` puts at least q + 1 points along each axis.]]),
  {
    name = "Norm:per_cell",
    signatures = { "norm:per_cell(e [, options])" },
    params = { { "e", "Expression|number" }, { "options?", "table" } },
    returns = "Vector",
    text = "The square of the norm on each cell, as the `mark` functions take it.",
    example = "print(Norm.l2:per_cell(x, { mesh = Mesh.interval(4) }))",
  },
  {
    name = "Norm:form",
    signatures = { "norm:form(e)" },
    params = { { "e", "Expression|number" } },
    returns = "Form",
    text = "The functional for the square of the norm, from which to build another norm.",
    example = [[
local dg = Norm(function(e) return Norm.h1_semi:form(e) + jump(e)^2 / avg(width) * dF end)
print(dg(x, { mesh = Mesh.interval(4) }))]],
  },
  {
    name = "max_per_cell",
    signatures = { "max_per_cell(e [, options])" },
    params = { { "e", "Expression|number" }, { "options?", "table" } },
    returns = "Vector",
    text = [[
The largest value, with its sign, of a scalar on each closed cell, found as by `Norm.max` with the
search in the 2,048 best cells. The options are `mesh` and `order`. The smallest is
`-max_per_cell(-e)`.]],
    example = "print(max_per_cell(sin(pi * x), { mesh = Mesh.interval(3) }))",
  },
}
