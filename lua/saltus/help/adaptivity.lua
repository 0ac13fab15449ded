local SETTING = [[
local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
local V = Space.dg(Mesh.interval(8), 1)
local uh = solve(method.forms(V, problem))
]]

local function estimator(name, returns, text, example)
  return {
    name = "saltus.estimators." .. name,
    signatures = { ("estimators.%s(uh, problem)"):format(name) },
    params = { { "uh", "Field" }, { "problem", "table" } },
    returns = returns,
    text = text,
    example = SETTING .. example,
  }
end

return {
  title = "Convection, diffusion and adaptivity",
  {
    name = "saltus.convection_diffusion.forms",
    signatures = { "convection_diffusion.forms(V, problem)" },
    params = { { "V", "Space" }, { "problem", "table" } },
    returns = "Form, Form",
    text = [[
The bilinear and the linear form of SIPG with upwinding for -ε Δu + b . grad u + c u = f. At ε = 0 the
Dirichlet data act on the inflow boundary only. The problem is a table, which the estimators take too:

  diffusion   ε, a number; 1 by default
  velocity    b: a vector, a list of its components, or in 1D a number; 0 by default
  reaction    c, 0 by default
  source      f, 0 by default
  dirichlet   u on the boundary, 0 by default; or a table by name, and then the rest has no flux
  neumann     ε grad u . n by name, as in { xmax = 0 }
  exact       a solution, from which source and dirichlet are derived unless they are given
  penalty     C in σ = C / h; 10 p² by default
  length      h on a facet: by default the mean of the two cells in 1D, and an edge's length in 2D
  weight      q² of the norm: "gamma" (default) for c + max |b| - ε, or "c"
  quadrature  the options of the measures that hold data: order, cuts, singular, tolerance]],
    example = SETTING .. "print(Norm.l2(problem.exact - uh))",
  },
  {
    name = "saltus.convection_diffusion.energy_norm",
    signatures = { "convection_diffusion.energy_norm(V, problem)" },
    params = { { "V", "Space" }, { "problem", "table" } },
    returns = "Norm",
    text = [[
Its square is the integral of ε |grad e|² + q² e², plus that of (ε σ + |b . n| / 2) jump(e)² over all
facets. A Neumann boundary has no ε σ.]],
    example = SETTING .. "print(method.energy_norm(V, problem)(problem.exact - uh))",
  },
  {
    name = "saltus.convection_diffusion.error_form",
    signatures = { "convection_diffusion.error_form(uh, u, problem)" },
    params = { { "uh", "Field" }, { "u", "Expression|number" }, { "problem", "table" } },
    returns = "Form",
    text = [[
The functional for the square of the energy norm of u - uh. It takes u to have no jumps, and to equal the
Dirichlet data where those act, so u may be a reference solution from another mesh.]],
    example = SETTING .. [[
local reference = solve(method.forms(Space.dg(Mesh.interval(2), 8), problem))
print(sqrt(method.error_form(uh, reference:on(V:mesh()), problem):assemble()))]],
  },
  estimator("ghm", "Vector, table", [[
Georgoulis, Hall and Makridakis's estimator for the energy norm, which holds at ε = 0: that of their Theorem
4.3, or of 4.2 if the problem's weight is "c". It gives the squares by cell, and a table of the functionals
`osc`, `flux`, `jump` and `out` that add up to them. It is no guaranteed bound, and no theorem covers it
beyond 1D with a constant velocity.]], [[
local eta2, parts = estimators.ghm(uh, problem)
print(sqrt(eta2:sum()), sqrt(parts.jump:assemble()))]]),
  estimator("sz", "Vector, table", [[
Schötzau and Zhu's residual estimator, for ε > 0: the squares by cell, and a table of the functionals `R`
(the cells' residuals), `flux`, `jump` and `J` (the jumps, weighted by h / ε).]], [[
local eta2, parts = estimators.sz(uh, problem)
print(sqrt(eta2:sum()), sqrt(parts.R:assemble()), sqrt(parts.J:assemble()))]]),
  estimator("esv", "Vector, table", [[
A guaranteed bound on the root of the integral of ε e'² + c e², from reconstructed fluxes, in the manner of
Ern, Stephansen and Vohralík. It needs 1D, ε > 0, constant b and c, Dirichlet ends, and the solution of this
problem's forms. It gives squares by cell that add up to the bound's square, and a table of the Vectors
`nonconformity` and `residual`; the roots of their sums add up to the bound.]],
    "print(sqrt(estimators.esv(uh, problem):sum()))"),
  estimator("reconstruction", "Field", [[
The continuous function of one degree more that takes uh's upstream value at each node, and has its moments
of lower degree. It needs 1D and a constant velocity other than 0.]],
    "print(Norm.l2(problem.exact - estimators.reconstruction(uh, problem)))"),
  {
    name = "saltus.adaptive.run",
    signatures = { "adaptive.run{ mesh =, solve =, estimate =, dofs = }" },
    params = { { "loop", "table" } },
    returns = "Table, Field, Vector",
    text = [[
Solves, estimates, marks and refines, until a limit is reached or no cell is marked for refinement. It gives a
Table with the columns step, cells, dofs and eta, the last solution, and its indicators.

  mesh        the first mesh
  solve       function(mesh), which returns a Field on it
  estimate    function(uh), which returns the squares by cell, or their functional
  mark        function(eta2), which returns the cells to refine, and any to coarsen; by default bulk, 0.5
  error       function(uh), which returns a number; it adds the columns error and effectivity
  observe     function(uh, eta2, step), called once a step
  steps, dofs, tolerance   stop after so many solves, at so many unknowns, or at so small an eta
  bisections, balance      as for mesh:adapt]],
    example = [[
print((require("saltus.adaptive").run{
  mesh = Mesh.interval(2), steps = 4,
  solve = function(mesh) return Space.dg(mesh, 0):project(x^4) end,
  estimate = function(uh) return (x^4 - uh)^2 * dx end,
}))]],
  },
}
