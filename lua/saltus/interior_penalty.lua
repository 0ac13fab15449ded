-- The interior penalty methods for  -div(K grad u) + c u = f.  On the interior and Dirichlet facets,
--
--   a(u, v) = (K grad u, grad v) + (c u, v) - <{K grad u}.n, [v]> + ε <{K grad v}.n, [u]> + <σ [u], [v]>
--
-- with ε = -1 for SIPG, 0 for IIPG, and +1 for NIPG and for OBB, which has σ = 0.
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"

local avg, grad, jump, normal, width = saltus.avg, saltus.grad, saltus.jump, saltus.normal, saltus.width
local dx, dS, ds, dF = saltus.dx, saltus.dS, saltus.ds, saltus.dF

local interior_penalty = {}

---@class InteriorPenaltyProblem
---@field source? Expression|number f
---@field diffusion? Expression|number K, a scalar or a matrix
---@field reaction? Expression|number c
---@field dirichlet? Expression|number|table<string, Expression|number> u, on the rest or by name
---@field neumann? table<string, Expression|number> K grad u . n, by name
---@field robin? table<string, (Expression|number)[]> { α, g } of K grad u . n + α u = g, by name
---@field penalty? Expression|number η in σ = η {n.K n} / ℓ
---@field length? Expression|number ℓ

local KEYS = { "source", "diffusion", "reaction", "dirichlet", "neumann", "robin", "penalty", "length" }

local function given(value, default)
  if value == nil then return default end
  return value
end

-- Sorted, so that the order of the sums is the same in every run.
local function names_of(conditions, what)
  local names = {}
  check.that(core.type(conditions) == "table", conditions, what,
    "a table by boundary name, as in { xmax = ... }")
  for name in pairs(conditions) do
    check.that(type(name) == "string" or math.type(name) == "integer", name, "a key of " .. what, "a name")
    table.insert(names, name)
  end
  table.sort(names, function(a, b) return tostring(a) < tostring(b) end)
  return names
end

-- The default η is above the trace inequality's bound for coercivity on every shape of cell.
local function facet_penalty(V, problem, default)
  local K, penalty = given(problem.diffusion, 1), given(problem.penalty, default or 4 * (V:degree() + 1)^2)
  if type(penalty) == "number" then check.that(penalty >= 0, penalty, "penalty", "zero or more") end
  local normal_diffusion = type(K) == "number" and K or normal * (K * normal)
  if problem.length == nil then return penalty * avg(normal_diffusion / width) end
  return penalty * avg(normal_diffusion) / problem.length
end

-- A list of { measure, data } for the Dirichlet boundary, and the measures of the facet terms.
local function dirichlet_parts(problem)
  local by_name = core.type(problem.dirichlet) == "table"
  local named, kinds = {}, {}
  for _, kind in ipairs{ "neumann", "robin", by_name and "dirichlet" or nil } do
    for _, name in ipairs(names_of(given(problem[kind], {}), kind)) do
      if kinds[name] then check.fail("the boundary '%s' has both %s and %s data", name, kinds[name], kind) end
      named[#named + 1], kinds[name] = name, kind
    end
  end
  if not by_name then
    local rest = #named > 0 and ds{ except = named } or ds
    return { { rest, given(problem.dirichlet, 0) } }, #named > 0 and { dS, rest } or { dF }
  end
  local parts, measures = {}, { dS }
  for i, name in ipairs(names_of(problem.dirichlet, "dirichlet")) do
    parts[i], measures[i + 1] = { ds{ name }, problem.dirichlet[name] }, ds{ name }
  end
  return parts, measures
end

local function add_natural_conditions(a, L, u, v, problem)
  for _, name in ipairs(names_of(problem.neumann or {}, "neumann")) do
    L = L + problem.neumann[name] * v * ds{ name }
  end
  for _, name in ipairs(names_of(problem.robin or {}, "robin")) do
    local data = problem.robin[name]
    check.that(core.type(data) == "table" and #data == 2, data, "a Robin condition", "a pair { alpha, g }")
    a, L = a + data[1] * u * v * ds{ name }, L + data[2] * v * ds{ name }
  end
  return a, L
end

local function checked(V, problem, what)
  check.type(V, "Space", "the space")
  problem = check.options(problem, what, KEYS)
  if type(problem.diffusion) == "number" then
    check.that(problem.diffusion >= 0, problem.diffusion, "diffusion", "zero or more")
  end
  return problem
end

local function forms(V, problem, epsilon, default_penalty)
  local u, v, K = V:trial(), V:test(), given(problem.diffusion, 1)
  local sigma = facet_penalty(V, problem, default_penalty)
  local function flux(w) return avg(K * grad(w)) * normal end
  local dirichlet, facets = dirichlet_parts(problem)

  local a = (K * grad(u) * grad(v) + given(problem.reaction, 0) * u * v) * dx
  for _, measure in ipairs(facets) do
    a = a + (epsilon * flux(v) * jump(u) - flux(u) * jump(v) + sigma * jump(u) * jump(v)) * measure
  end
  local L = given(problem.source, 0) * v * dx
  for _, part in ipairs(dirichlet) do
    local measure, g = table.unpack(part)
    if g ~= 0 then L = L + (epsilon * flux(v) + sigma * v) * g * measure end
  end
  return add_natural_conditions(a, L, u, v, problem)
end

---The symmetric method, of order p + 1 in L2.
---@param V Space
---@param problem? InteriorPenaltyProblem
---@return Form a, Form L
function interior_penalty.sipg(V, problem)
  return forms(V, checked(V, problem, "sipg"), -1)
end

---The incomplete method.
---@param V Space
---@param problem? InteriorPenaltyProblem
---@return Form a, Form L
function interior_penalty.iipg(V, problem)
  return forms(V, checked(V, problem, "iipg"), 0)
end

---The non-symmetric method, which is stable for any positive penalty; the default is 1.
---@param V Space
---@param problem? InteriorPenaltyProblem
---@return Form a, Form L
function interior_penalty.nipg(V, problem)
  return forms(V, checked(V, problem, "nipg"), 1, 1)
end

---Oden, Babuška and Baumann's method: NIPG with no penalty. It is singular below degree 2.
---@param V Space
---@param problem? InteriorPenaltyProblem
---@return Form a, Form L
function interior_penalty.obb(V, problem)
  problem = checked(V, problem, "obb")
  if problem.penalty ~= nil or problem.length ~= nil then
    check.fail("OBB has no penalty; with one, it is nipg")
  end
  return forms(V, problem, 1, 0)
end

---The norm in which SIPG is coercive: (K grad e, grad e) + (c e, e) + <σ [e], [e]> + <α e, e>.
---@param V Space
---@param problem? InteriorPenaltyProblem
---@return Norm
function interior_penalty.energy_norm(V, problem)
  problem = checked(V, problem, "energy_norm")
  local u, v, K = V:trial(), V:test(), given(problem.diffusion, 1)
  local a = (K * grad(u) * grad(v) + given(problem.reaction, 0) * u * v) * dx
  for _, measure in ipairs(select(2, dirichlet_parts(problem))) do
    a = a + facet_penalty(V, problem) * jump(u) * jump(v) * measure
  end
  return saltus.Norm((add_natural_conditions(a, 0 * v * dx, u, v, problem)))
end

---Guzmán and Rivière's |e|_J, over the interior facets.
---@type Norm
interior_penalty.jump_seminorm = saltus.Norm(function(e) return avg(width) * jump(e)^2 * dS end)

---Guzmán and Rivière's |e|_A, over the interior facets.
---@type Norm
interior_penalty.average_seminorm = saltus.Norm(function(e) return avg(width) * avg(e)^2 * dS end)

return interior_penalty
