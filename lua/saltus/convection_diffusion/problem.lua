-- Reads a problem  -ε Δu + b . grad u + c u = f  into the terms that its method, norm and estimators share.
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"

local avg, grad, min, n = saltus.avg, saltus.grad, saltus.min, saltus.normal

local problems = {}

---@class ConvectionDiffusionProblem
---@field diffusion? number ε, zero or more; 1 by default
---@field velocity? Expression|(Expression|number)[]|number b; a number will do in 1D
---@field reaction? Expression|number c
---@field source? Expression|number f
---@field dirichlet? Expression|number|table<string, Expression|number> u, on the rest or by name
---@field neumann? table<string, Expression|number> ε grad u . n, by name
---@field exact? Expression a solution, from which f and the Dirichlet data are derived unless given
---@field penalty? Expression|number C in σ = C / h; 10 p² by default
---@field length? Expression|number h on a facet
---@field weight? "gamma"|"c" q² in the norm and the estimator: c + max |b| - ε (the default), or c
---@field quadrature? table the options of the measures that hold data

local KEYS = {
  "diffusion", "velocity", "reaction", "source", "dirichlet", "neumann", "exact",
  "penalty", "length", "weight", "quadrature",
}
local IS_EXPRESSION = { number = true, Expression = true, Field = true, Parameter = true }

---@return Expression|number the value, or the default for nil
function problems.expression(value, what, default)
  if value == nil and default then return default end
  check.that(IS_EXPRESSION[core.type(value)], value, what, "a number or an expression")
  return value
end

-- Gives b, and its size if its components are plain numbers.
local function read_velocity(b, dim)
  if b == nil or b == 0 then b = saltus.Vector(dim):list() end
  if type(b) == "number" then b = { b } end
  if core.type(b) == "Vector" then b = b:list() end
  local is_list = core.type(b) == "table"
  local vector = is_list and saltus.vec(b) or b
  local fits = IS_EXPRESSION[core.type(vector)] and core.rank_of(vector) == 1
  check.that(fits and (not is_list or #b == dim), b, "velocity", ("a vector in %dD"):format(dim))
  if not is_list then return vector end
  for _, component in ipairs(b) do
    if type(component) ~= "number" then return vector end
  end
  return vector, saltus.Vector(b):norm()
end

-- Appends { measure, data } for each name, sorted so that sums have the same order in every run.
local function add_named_parts(parts, conditions, what, taken)
  check.that(core.type(conditions) == "table", conditions, what, "a table by name, as in { xmax = 0 }")
  local names = {}
  for name in pairs(conditions) do table.insert(names, name) end
  table.sort(names, function(a, b) return tostring(a) < tostring(b) end)
  for _, name in ipairs(names) do
    table.insert(parts, { measure = saltus.ds{ name }, data = problems.expression(conditions[name], what) })
    table.insert(taken, name)
  end
end

-- The Dirichlet and the Neumann parts. Beside Dirichlet data by name, the rest has no flux.
local function read_boundary(given, neumann_given)
  local dirichlet, neumann, names = {}, {}, {}
  if neumann_given ~= nil then add_named_parts(neumann, neumann_given, "neumann", names) end
  local by_name = core.type(given) == "table"
  if by_name then add_named_parts(dirichlet, given, "dirichlet", names) end
  local rest = #names > 0 and saltus.ds{ except = names } or saltus.ds
  table.insert(by_name and neumann or dirichlet,
    { measure = rest, data = by_name and 0 or problems.expression(given, "dirichlet") })
  return dirichlet, neumann
end

local function default_penalty(V)
  local degrees, highest = saltus.Vector(V:degrees()), V:degree()
  if degrees:min() == highest then return 10 * math.max(highest, 1)^2 end
  return 10 * avg(saltus.max(saltus.Space.dg(V:mesh(), 0):field(degrees), 1)^2)
end

-- The mean of the two cells in 1D, and an edge's length in 2D. Beside a thin cell it is limited by that
-- cell's width, or the penalty would be too small.
local function default_length(dim)
  local natural = ({ avg(saltus.diameter), saltus.area, saltus.sqrt(saltus.area) })[dim]
  return min(natural, (dim == 3 and 2 or 4) / avg(1 / saltus.width))
end

---@param V Space
---@param problem ConvectionDiffusionProblem
function problems.read(V, problem)
  local u, other = check.type(V, "Space", "the space"):trial()
  if other or core.rank_of(u) > 0 then check.fail("convection and diffusion need a scalar space") end
  check.options(check.type(problem, "table", "the problem"), "a convection-diffusion problem", KEYS)
  local function entry(key, default) return problems.expression(problem[key], key, default) end
  local mesh, exact = V:mesh(), entry("exact", 0)
  local eps = check.number(entry("diffusion", 1), "diffusion")
  check.that(eps >= 0, eps, "diffusion", "zero or more")

  local P = { V = V, mesh = mesh, eps = eps, c = entry("reaction", 0) }
  P.b, P.speed = read_velocity(problem.velocity, mesh:dim())
  P.f = entry("source", -eps * saltus.div(grad(exact)) + P.b * grad(exact) + P.c * exact)
  P.g = problem.dirichlet == nil and exact or problem.dirichlet
  P.dirichlet, P.neumann = read_boundary(P.g, problem.neumann)
  P.penalty = problem.penalty == nil and default_penalty(V) or entry("penalty")
  P.h = entry("length", default_length(mesh:dim()))
  check.that(type(P.penalty) ~= "number" or P.penalty >= 0, P.penalty, "penalty", "zero or more")
  check.that(type(P.h) ~= "number" or P.h > 0, P.h, "length", "positive")
  P.sigma, P.bn = P.penalty / P.h, avg(P.b) * n
  P.weight = check.choice(problem.weight == nil and "gamma" or problem.weight, "weight", { "gamma", "c" })
  P.rule = check.options(problem.quadrature, "quadrature", { "order", "cuts", "singular", "tolerance" })
  return P
end

---The problem of a computed solution.
function problems.of_solution(uh, problem)
  return problems.read(check.type(uh, "Field", "the solution"):space(), problem)
end

---The form with the problem's quadrature on all its measures.
function problems.with_rule(P, form)
  return form ~= 0 and next(P.rule) and core.with_options(form, P.rule) or form
end

---The sum over some boundary parts of integrand(data) * measure.
function problems.over(parts, integrand)
  local form = 0
  for _, part in ipairs(parts) do form = form + integrand(part.data) * part.measure end
  return form
end

---The same, for an integrand that is rough only if the data are: then it has the problem's quadrature.
function problems.over_data(P, parts, integrand)
  local form = 0
  for _, part in ipairs(parts) do
    local term = integrand(part.data) * part.measure
    form = form + (type(part.data) == "number" and term or problems.with_rule(P, term))
  end
  return form
end

---The least and the largest value of a coefficient.
function problems.range(P, e)
  if type(e) == "number" then return e, e end
  return -saltus.max_per_cell(-e, P.mesh):max(), saltus.max_per_cell(e, P.mesh):max()
end

---max |b|
function problems.speed(P)
  P.speed = P.speed or saltus.Norm.max(P.b, P.mesh)
  return P.speed
end

---q², and its least and largest value.
function problems.weight(P)
  local q2 = P.weight == "c" and P.c or P.c + problems.speed(P) - P.eps
  local least, largest = problems.range(P, q2)
  if least < 0 and P.weight == "c" then
    check.fail("the reaction goes down to %g, so it gives no norm", least)
  elseif least < 0 then
    check.fail('the weight c + |b| - diffusion is %g, so it gives no norm: set weight = "c"', least)
  end
  return q2, least, largest
end

return problems
