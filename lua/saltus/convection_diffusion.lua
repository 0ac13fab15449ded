-- SIPG with upwinding for  -ε Δu + b . grad u + c u = f,  for every ε >= 0. At ε = 0 only the upwind
-- terms are left, so Dirichlet data act on the inflow boundary alone.
local interior_penalty = require "saltus.interior_penalty"
local problems = require "saltus.convection_diffusion.problem"
local saltus = require "saltus"
local transport = require "saltus.transport"

local abs, grad, jump, max = saltus.abs, saltus.grad, saltus.jump, saltus.max
local dx, dS = saltus.dx, saltus.dS
local over = problems.over

local convection_diffusion = {}

---@param V Space
---@param problem ConvectionDiffusionProblem
---@return Form a
---@return Form L
function convection_diffusion.forms(V, problem)
  local P = problems.read(V, problem)
  local u, v, influx = V:trial(), V:test(), max(-P.bn, 0)
  local a, L = interior_penalty.sipg(V, {
    diffusion = P.eps, source = P.f, dirichlet = P.g, neumann = problem.neumann,
    penalty = P.penalty, length = P.h,
  })
  -- Nothing is imposed where the flow enters through a Neumann boundary.
  local convection = transport.form(u, v, { velocity = P.b, reaction = P.c })
    - over(P.neumann, function() return influx * u * v end)
  if not (P.speed and type(P.c) == "number") then convection = problems.with_rule(P, convection) end
  L = L + over(P.dirichlet, function(g) return influx * g * v end)
  return a + convection, problems.with_rule(P, L)
end

-- The square of the norm of e, without its terms on interior and Dirichlet facets.
local function cells_and_neumann(P, e)
  return problems.with_rule(P, (P.eps * grad(e)^2 + problems.weight(P) * e^2) * dx
    + over(P.neumann, function() return abs(P.bn) / 2 * e^2 end))
end

local function on_facet(P, e) return (P.eps * P.sigma + abs(P.bn) / 2) * e^2 end

---|||e|||² = ε |grad e|² + |q e|² + <(ε σ + |b . n| / 2) [e], [e]>, with no ε σ on a Neumann boundary.
---@param V Space
---@param problem ConvectionDiffusionProblem
---@return Norm
function convection_diffusion.energy_norm(V, problem)
  local P = problems.read(V, problem)
  problems.weight(P)
  return saltus.Norm(function(e)
    return cells_and_neumann(P, problems.expression(e, "the argument")) + on_facet(P, jump(e)) * dS
      + problems.with_rule(P, over(P.dirichlet, function() return on_facet(P, e) end))
  end)
end

---The functional for |||u - uh|||². It takes u to have no jumps, and to equal the Dirichlet data where
---those act, so u may be a reference solution from another mesh.
---@param uh Field
---@param u Expression|number
---@param problem ConvectionDiffusionProblem
---@return Form
function convection_diffusion.error_form(uh, u, problem)
  local P = problems.of_solution(uh, problem)
  local form = cells_and_neumann(P, problems.expression(u, "u") - uh) + on_facet(P, jump(uh)) * dS
  if P.eps > 0 then
    return form + problems.over_data(P, P.dirichlet, function(g) return on_facet(P, g - uh) end)
  end
  return form + problems.with_rule(P, over(P.dirichlet, function(g)
    return on_facet(P, saltus.where(saltus.gt(P.bn, 0), u, g) - uh)
  end))
end

return convection_diffusion
