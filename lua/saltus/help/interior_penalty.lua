local REQUIRE = 'local interior_penalty = require "saltus.interior_penalty"\n'

local function method(name, text)
  return {
    name = "saltus.interior_penalty." .. name,
    signatures = { ("interior_penalty.%s(V [, problem])"):format(name) },
    params = { { "V", "Space" }, { "problem?", "table" } },
    returns = "Form, Form",
    text = text,
    example = REQUIRE .. ([[
local exact = exp(x) * cos(y)
local V = Space.dg(Mesh.square(4), 2)
local a, L = interior_penalty.%s(V, { dirichlet = exact, neumann = { xmax = grad(exact) * normal } })
print(Norm.l2(exact - solve(a, L)))]]):format(name),
  }
end

local function seminorm(name, formula)
  return {
    name = "saltus.interior_penalty." .. name,
    signatures = { ("interior_penalty.%s(e)"):format(name) },
    params = { { "e", "Expression" } },
    returns = "number",
    text = ("Guzmán and Rivière's Norm over the interior facets, whose square is\n%s * dS."):format(formula),
    example = REQUIRE
      .. ("print(interior_penalty.%s(x - Space.dg(Mesh.interval(4), 0):project(x)))"):format(name),
  }
end

return {
  title = "Interior penalty methods",
  method("sipg", [[
The forms a and L of the symmetric interior penalty method for -div(K grad u) + c u = f. The
problem's keys are all optional:

  source      f
  diffusion   K, a scalar or a matrix; default 1
  reaction    c
  neumann     { xmax = g, ... } for K grad u . n = g
  robin       { xmax = { alpha, g }, ... } for K grad u . n + alpha u = g
  dirichlet   u on the rest of the boundary, default 0; or { xmin = g, ... }, and the rest has no flux
  penalty     η in σ = η avg(n.K n / width); default 4 (p + 1)^2
  length      ℓ, for σ = η avg(n.K n) / ℓ instead

A K that jumps between cells must have two values on the facet: build it from region"name", or
project it onto Space.dg(mesh, 0).]]),
  method("iipg", "The incomplete interior penalty method, with the problem as for sipg."),
  method("nipg", "The non-symmetric method, with the problem as for sipg. The default penalty is 1."),
  method("obb", "Oden, Babuška and Baumann's method, which is nipg with no penalty. It needs degree 2."),
  {
    name = "saltus.interior_penalty.energy_norm",
    signatures = { "interior_penalty.energy_norm(V [, problem])" },
    params = { { "V", "Space" }, { "problem?", "table" } },
    returns = "Norm",
    text = "The norm in which sipg is coercive: its cell, penalty and Robin terms.",
    example = REQUIRE .. [[
local V, exact = Space.dg(Mesh.interval(8), 1), sin(pi * x)
local uh = solve(interior_penalty.sipg(V, { source = pi^2 * exact }))
print(interior_penalty.energy_norm(V)(exact - uh))]],
  },
  seminorm("jump_seminorm", "avg(width) * jump(e)^2"),
  seminorm("average_seminorm", "avg(width) * avg(e)^2"),
}
