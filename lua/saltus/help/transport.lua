local setting = [[
local transport = require "saltus.transport"
local V = Space.dg(Mesh.square(2), 3)
local problem = { velocity = vec{ 1, 1 + x }, reaction = 1, exact = sin(x + y) }
]]

return {
  title = "Transport",
  {
    name = "saltus.transport.upwind",
    signatures = { "transport.upwind(V, problem)" },
    params = { { "V", "Space" }, { "problem", "table" } },
    returns = "Form, Form",
    text = [[
The bilinear and the linear form of the upwind method for b . grad u + c u = f, with u = g where
b . n < 0 on the boundary. The sign of b . n is taken point by point. The problem is a table:

  velocity    b: a vector, a list of its components, or in 1D a scalar
  reaction    c, 0 by default
  source      f, 0 by default
  inflow      g, 0 by default
  exact       a solution, from which f and g are derived unless they are given
  quadrature  the options of every measure: order, cuts, singular, tolerance]],
    example = setting .. [[
local uh = solve(transport.upwind(V, problem))
print(Norm.l2(problem.exact - uh))]],
  },
  {
    name = "saltus.transport.norm",
    signatures = { "transport.norm(problem)" },
    params = { { "problem", "table" } },
    returns = "Norm",
    text = [[
The DG norm. Its square is the integral of (c - div(b) / 2) e^2, plus that of |b . n| jump(e)^2 / 2
over all facets, and equals B(e, e). It is a norm if c - div(b) / 2 > 0.]],
    example = setting .. [[
local uh = solve(transport.upwind(V, problem))
print(transport.norm(problem)(problem.exact - uh))]],
  },
  {
    name = "saltus.transport.form",
    signatures = { "transport.form(u, v, problem)" },
    params = { { "u", "Expression" }, { "v", "Expression" }, { "problem", "table" } },
    returns = "Form",
    text = [[
B(u, v) for any two expressions: a trial and a test function of different spaces, a factor of a
product, or a Field and a test function, as a stepper's right-hand side needs. It is the sum over the
cells of (b . grad u + c u, v), and of (max(-b . n, 0) jump(u), v) on their boundaries.]],
    example = setting .. [[
local uh = V:project(x * y)
print(transport.form(uh, uh, problem):assemble(), transport.norm(problem)(uh)^2)]],
  },
  {
    name = "saltus.transport.product",
    signatures = { "transport.product(u, v, problem)" },
    params = { { "u", "Expression" }, { "v", "Expression" }, { "problem", "table" } },
    returns = "Form",
    text = "The inner product of the DG norm, which is (B(u, v) + B(v, u)) / 2.",
    example = setting .. [[
print(transport.product(V:trial(), V:test(), problem):assemble():eigenvalues():min())]],
  },
}
