-- The upwind DG method for b . grad u + c u = f, with u = g where b . n < 0 on the boundary.
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"

local abs, avg, div, grad, inner, jump, max, n =
  saltus.abs, saltus.avg, saltus.div, saltus.grad, saltus.inner, saltus.jump, saltus.max, saltus.normal

local transport = {}

---@class TransportProblem
---@field velocity Expression|(Expression|number)[]|number b; a scalar will do in 1D
---@field reaction? Expression|number c; 0 by default
---@field source? Expression|number f; 0 by default
---@field inflow? Expression|number g; 0 by default
---@field exact? Expression a solution, from which f and g are derived unless they are given
---@field quadrature? table the options of every measure

local keys = { "velocity", "reaction", "source", "inflow", "exact", "quadrature" }
local is_expression = { number = true, Expression = true, Field = true, Parameter = true }

local function check_expression(value, what)
  check.that(is_expression[core.type(value)], value, what, "a number or an expression")
  return value
end

-- Gives b, c and the options of the measures.
local function read(problem)
  check.options(check.type(problem, "table", "the problem"), "a transport problem", keys)
  for _, key in ipairs{ "reaction", "source", "inflow", "exact" } do
    if problem[key] ~= nil then check_expression(problem[key], key) end
  end
  local b = problem.velocity
  if type(b) == "table" then b = saltus.vec(b) end
  check.that(is_expression[core.type(b)], b, "velocity", "a vector, such as vec{ 1, y }")
  if not core.shape(b) then b = saltus.vec{ b } end
  local rule = check.options(problem.quadrature, "quadrature", { "order", "cuts", "singular", "tolerance" })
  return b, problem.reaction or 0, rule
end

-- |b . n| where the flow enters the inside cell, and 0 where it leaves. It is taken point by point,
-- so b . n may change sign within a facet.
local function influx(b)
  return max(-avg(b) * n, 0)
end

---B(u, v) = sum over the cells K of (b . grad u + c u, v)_K + <max(-b . n, 0) [u], v>_dK
---@param u Expression
---@param v Expression
---@param problem TransportProblem
---@return Form
function transport.form(u, v, problem)
  local b, c, rule = read(problem)
  check_expression(u, "u")
  check_expression(v, "v")
  return inner(grad(u) * b + c * u, v) * saltus.dx(rule) + influx(b) * inner(jump(u), v) * saltus.dK(rule)
end

---The bilinear form B and the linear form (f, v) + <max(-b . n, 0) g, v>_boundary.
---@param V Space
---@param problem TransportProblem
---@return Form a
---@return Form L
function transport.upwind(V, problem)
  local u, other = check.type(V, "Space", "the space"):trial()
  if other then check.fail("upwind needs a space of one factor: call transport.form for each of them") end
  local b, c, rule = read(problem)
  local v, exact = V:test(), problem.exact
  local f = problem.source or exact and grad(exact) * b + c * exact or 0
  local g = problem.inflow or exact or 0
  local L = inner(f, v) * saltus.dx(rule) + influx(b) * inner(g, v) * saltus.ds(rule)
  return transport.form(u, v, problem), L
end

---The inner product of the DG norm, which is the symmetric part of B:
---((c - div b / 2) u, v) + 1/2 sum over all facets of <|b . n| [u], [v]>
---@param u Expression
---@param v Expression
---@param problem TransportProblem
---@return Form
function transport.product(u, v, problem)
  local b, c, rule = read(problem)
  check_expression(u, "u")
  check_expression(v, "v")
  return inner((c - div(b) / 2) * u, v) * saltus.dx(rule)
    + abs(avg(b) * n) / 2 * inner(jump(u), jump(v)) * saltus.dF(rule)
end

---The DG norm, whose square is B(v, v). It is a norm if c - div b / 2 > 0.
---@param problem TransportProblem
---@return Norm
function transport.norm(problem)
  local b, c, rule = read(problem)
  local kept = { velocity = b, reaction = c, quadrature = rule }
  return saltus.Norm(function(e) return transport.product(e, e, kept) end)
end

return transport
