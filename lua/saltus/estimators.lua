-- A posteriori estimators for saltus.convection_diffusion. Each gives the squares of the cells'
-- indicators, and a table of its parts.
local check = require "saltus.check"
local problems = require "saltus.convection_diffusion.problem"
local saltus = require "saltus"

local abs, avg, diff, div, grad = saltus.abs, saltus.avg, saltus.diff, saltus.div, saltus.grad
local jump, max, min, outside, sqrt = saltus.jump, saltus.max, saltus.min, saltus.outside, saltus.sqrt
local diameter, n, x = saltus.diameter, saltus.normal, saltus.x
local dx, dK, dS = saltus.dx, saltus.dK, saltus.dS
local over, over_data, with_rule = problems.over, problems.over_data, problems.with_rule

local estimators = {}

local function by_cell(P, values) return saltus.Space.dg(P.mesh, 0):field(values) end

-- A part that vanishes is still a functional on the mesh.
local function finish(P, uh, names, parts)
  local sum = 0
  for _, name in ipairs(names) do
    sum = sum + parts[name]
    if parts[name] == 0 or not parts[name]:mesh() then parts[name] = parts[name] + 0 * uh * dx end
  end
  return (sum + 0 * dx):per_cell(P.mesh), parts
end

-- weight [∂n uh]² inside, and the same for the defect in a Neumann condition.
local function flux_jumps(P, uh, weight)
  if P.eps == 0 then return 0 end
  return weight * (jump(grad(uh)) * n)^2 * dS
    + over_data(P, P.neumann, function(g) return weight * (g / P.eps - grad(uh) * n)^2 end)
end

-- weight [uh]² on the Dirichlet boundary, where the jump is uh - g.
local function boundary_jumps(P, uh, weight)
  return over_data(P, P.dirichlet, function(g) return weight * (uh - g)^2 end)
end

-- (r - π r)² min(1 / q², h² / ε). For a constant b, b . grad uh lies in the space and may be left out.
local function oscillation(P, uh, q2, is_constant)
  local r = P.f - P.c * uh - (is_constant and 0 or P.b * grad(uh))
  if is_constant and type(P.f) == "number" and type(P.c) == "number" then return 0 end
  return with_rule(P, (r - P.V:project(r, P.rule))^2 / max(q2, P.eps / diameter^2) * dx)
end

---Georgoulis, Hall and Makridakis's η: Theorem 4.3, or 4.2 if the problem's weight is "c".
---@param uh Field
---@param problem ConvectionDiffusionProblem
---@return Vector eta2
---@return { osc: Form, flux: Form, jump: Form, out: Form } parts
function estimators.ghm(uh, problem)
  local P = problems.of_solution(uh, problem)
  local is_constant, speed = P.speed ~= nil, problems.speed(P)
  local q2, least, largest = problems.weight(P)
  if least == 0 and (speed > 0 or P.eps == 0) then
    check.fail("the estimator divides by its weight, but %s", P.weight == "c"
      and 'the reaction reaches 0: set weight = "gamma"' or "c + |b| - diffusion reaches 0")
  end
  local c_out = speed > 0 and math.max(largest / speed, speed / least) or 0
  local sup = least == largest and largest or by_cell(P, saltus.max_per_cell(q2, P.mesh))
  local function weight(downstream) return P.eps * P.sigma + downstream * P.h + abs(P.bn) / 2 end
  local outflow = saltus.gt(P.bn, 0)
  return finish(P, uh, { "osc", "flux", "jump", "out" }, {
    osc = oscillation(P, uh, q2, is_constant),
    flux = flux_jumps(P, uh, P.eps * P.h),
    jump = weight(saltus.upwind(-P.b, sup)) * jump(uh)^2 * dS
      + boundary_jumps(P, uh, (1 - outflow) * weight(sup)),
    out = P.eps > 0 and boundary_jumps(P, uh, outflow * (P.eps * P.sigma + c_out * P.bn)) or 0,
  })
end

local function check_diffusive(P, name)
  if P.eps == 0 then check.fail("%s divides by the diffusion, which is 0: use estimators.ghm", name) end
  local least, largest = problems.range(P, P.c)
  if least < 0 then check.fail("%s needs a reaction of zero or more, but it goes down to %g", name, least) end
  return least, largest
end

---Schötzau and Zhu's residual estimator. Its parts R and J are η_R² and η_J².
---@param uh Field
---@param problem ConvectionDiffusionProblem
---@return Vector eta2
---@return { R: Form, flux: Form, jump: Form, J: Form } parts
function estimators.sz(uh, problem)
  local P = problems.of_solution(uh, problem)
  check_diffusive(P, "estimators.sz")
  local eps, h = P.eps, P.h
  local residual = P.V:project(P.f - P.b * grad(uh) - P.c * uh, P.rule) + eps * div(grad(uh))
  local function jumps(weight) return weight * jump(uh)^2 * dS + boundary_jumps(P, uh, weight) end
  return finish(P, uh, { "R", "flux", "jump", "J" }, {
    R = residual^2 / max(P.c, eps / diameter^2) * dx,
    flux = flux_jumps(P, uh, eps^1.5 / sqrt(max(avg(P.c), eps / h^2))),
    jump = jumps(eps * P.sigma + avg(P.c) * h),
    J = jumps(h / eps),
  })
end

-- The space of one degree more, in which the reconstructions lie.
local function richer_space(P, name)
  if P.mesh:dim() ~= 1 then check.fail("%s is for 1D only, but the mesh is %dD", name, P.mesh:dim()) end
  return saltus.Space.dg(P.mesh, saltus.Vector(P.V:degrees()) + 1)
end

local function constant_velocity(P, name)
  local least, largest = problems.range(P, P.b[1])
  if least ~= largest then check.fail("%s needs a constant velocity", name) end
  return least
end

-- The sum of term(value beyond) over each cell's ends: the neighbour's, Dirichlet data, or else uh itself.
local function beyond(P, uh, term)
  local interior = outside(1, 0) * term(outside(uh, 0)) * dK
  return interior + over(P.dirichlet, term) + over(P.neumann, function() return term(uh) end)
end

-- Definition 3.1: û of degree p + 1 with û = upstream value at a cell's inflow node, and
-- (b û', v) = (b uh', v) + |b| [uh] v(inflow node) for v of degree p. Test functions w of degree p + 1
-- give both at once: v = h w' takes every value in P_p, whatever w is at that node.
local function reconstruct(P, uh, W, b)
  local u, w = W:trial(), W:test()
  local v, inflow = diameter * diff(w, x), saltus.lt(b * n[1], 0)
  local a = diff(u, x) * v * dx + inflow * u * w * dK
  local L = diff(uh, x) * v * dx
    + beyond(P, uh, function(upstream) return inflow * (upstream * w + n[1] * (upstream - uh) * v) end)
  return saltus.solve(a, L)
end

---The continuous reconstruction û of Definition 3.1, in 1D and for a constant velocity.
---@param uh Field
---@param problem ConvectionDiffusionProblem
---@return Field
function estimators.reconstruction(uh, problem)
  local P, name = problems.of_solution(uh, problem), "the reconstruction"
  local W, b = richer_space(P, name), constant_velocity(P, name)
  if b == 0 then check.fail("the reconstruction follows the flow, so the velocity cannot be 0") end
  return reconstruct(P, uh, W, b)
end

-- The diffusive flux t of degree p + 1: t = ε (σ [uh] - {uh'}) at the nodes, and for v of degree p - 1,
-- (t, v) = -ε (uh', v) + ε Σ [uh] {v}. As above, v = h w'' and the values of w at the ends are independent.
local function diffusive_flux(P, uh, W)
  local t, w, eps = W:trial(), W:test(), P.eps
  local v, share = diameter * diff(diff(w, x), x), outside(0.5, 1)
  local function of_jump(other) return eps * (uh - other) * n[1] * (P.sigma * w + share * v) end
  local L = -eps * diff(uh, x) * v * dx - eps * avg(diff(uh, x)) * w * dK + beyond(P, uh, of_jump)
  return saltus.solve(t * v * dx + t * w * dK, L)
end

-- A_T: the cell's share of the residual's dual norm, from Poincaré's and the trace inequality.
local function residual_bounds(P, uh, c, t, convective, gap)
  local function norms(e, rule) return saltus.Norm.l2:per_cell(e, rule)^0.5 end
  local m = 1 / sqrt(max(c, P.eps * (math.pi / diameter)^2))
  local other = outside(diameter, diameter)
  local m_node = 1 / sqrt(max(3 * P.eps / max(diameter, other), c * min(diameter, other)))
  local d = diff(gap, x)
  return norms(m * (P.f - c * uh - diff(t + convective, x)), P.rule)
    + norms(P.eps * diff(uh, x) + t) / math.sqrt(P.eps)
    + norms(m * (d - saltus.Space.dg(P.mesh, 0):project(d)))
    + (m_node * abs(gap) * dK):per_cell(P.mesh)
end

---A guaranteed bound on (ε |e'|² + c |e|²)^½ in 1D, from reconstructed fluxes, in the manner of Ern,
---Stephansen and Vohralík. It is the sum of the roots of its parts' sums.
---@param uh Field the solution of the problem's own forms
---@param problem ConvectionDiffusionProblem
---@return Vector eta2
---@return { nonconformity: Vector, residual: Vector } parts
function estimators.esv(uh, problem)
  local P, name = problems.of_solution(uh, problem), "estimators.esv"
  local W, b = richer_space(P, name), constant_velocity(P, name)
  local c, largest = check_diffusive(P, name)
  if c ~= largest then check.fail("%s needs a constant reaction", name) end
  if #P.neumann > 0 then check.fail("%s needs one expression for Dirichlet data at both ends", name) end
  if saltus.Vector(P.V:degrees()):min() < 1 then check.fail("%s needs a degree of 1 or more", name) end

  local s = uh - uh:vertex_interpolant() + uh:vertex_average(P.g)
  local convective = b == 0 and 0 or b * reconstruct(P, uh, W, b)
  local parts = {
    nonconformity = ((P.eps * grad(uh - s)^2 + c * (uh - s)^2) * dx):per_cell(P.mesh),
    residual = residual_bounds(P, uh, c, diffusive_flux(P, uh, W), convective, convective - b * s)^2,
  }
  -- (A + B)² = (A + B) (A² / A + B² / B) shares the square out among the cells.
  local A, B = math.sqrt(parts.nonconformity:sum()), math.sqrt(parts.residual:sum())
  local function share(part, size) return size > 0 and part * ((A + B) / size) or part end
  return share(parts.nonconformity, A) + share(parts.residual, B), parts
end

return estimators
