-- What users hold of a BGK run: a stepper over the components of the f_i, and the variables that
-- are made from them.
local algebra = require "saltus.bgk.algebra"
local check = require "saltus.check"
local core = require "saltus.core"

local methods = {}
local meta = { __name = "BGKStepper", __index = methods }
core.methods.BGKStepper = methods

local runs = setmetatable({}, { __mode = "k" })

local function run_of(self)
  return runs[self] or check.fail("this is a method of BGKStepper: call it with a colon, as in s:step()")
end

function meta.__tostring(self)
  local run = run_of(self)
  return ("BGKStepper (%s, %d velocities) at t = %.10g"):format(run.name, run.system.m, run.engine:time())
end

local function position(system, i, component)
  if component == nil and system.k > 1 then
    check.fail("u has %d components: say which with one more argument, as in s:values(i, 1)", system.k)
  end
  component = check.integer(component == nil and 1 or component, "the component of u", 1, system.k)
  return (check.integer(i, "the number of the velocity", 1, system.m) - 1) * system.k + component
end

-- The Vector sum_i weight(i) f_i.
local function moment(run, component, weight)
  local system = run.system
  local weights = algebra.list(system.m * system.k, function() return 0 end)
  for i = 1, system.m do weights[position(system, i, component)] = weight(i) end
  return run.weighted(weights)
end

---@param count? integer
function methods:step(count)
  run_of(self).engine:step(count)
  return self
end

---@param time number
function methods:advance(time)
  run_of(self).engine:advance(time)
  return self
end

---@return number
function methods:time()
  return run_of(self).engine:time()
end

---@return Vector
function methods:nodes()
  return run_of(self).engine:nodes()
end

---@param i integer
---@param component? integer
---@return Vector
function methods:values(i, component)
  local run = run_of(self)
  position(run.system, i, component)
  return moment(run, component, function(n) return n == i and 1 or 0 end)
end

---@param i integer
---@param values Expression|Vector|number[]
---@param component? integer
function methods:set(i, values, component)
  local run = run_of(self)
  run.engine:set(position(run.system, i, component), values)
  return self
end

---u = sum f_i
---@param component? integer
---@return Vector
function methods:conserved(component)
  return moment(run_of(self), component, function() return 1 end)
end

---v = sum c_i f_i
---@param component? integer
---@return Vector
function methods:flux(component)
  local run = run_of(self)
  return moment(run, component, function(i) return run.system.c[i] end)
end

-- Row j below (1, ..., 1) of a matrix D with D diag(w) D^T = I: Gram-Schmidt on the unit vectors
-- e_(m-1), ..., e_1. With the sign for m = 2, these are the paper's rows for both its systems.
local function dissipative_row(W, j)
  local w = algebra.list(#W, function(i) return W[i]:get(1, 1) end)
  if math.min(table.unpack(w)) <= 0 then
    check.fail("the dissipative variables need every Maxwellian to increase at u = 0")
  end
  local others = w[#w]
  for i = 1, j - 1 do others = others + w[i] end
  local scale = (#w == 2 and -1 or 1) / math.sqrt(w[j] * others * (w[j] + others))
  return function(i) return scale * (i == j and others or (i < j or i == #w) and -w[j] or 0) end
end

---The j-th dissipative variable.
---@param j? integer
---@param component? integer
---@return Vector
function methods:dissipative(j, component)
  local run = run_of(self)
  local system = run.system
  if system.m == 1 then check.fail("a system with one velocity has no dissipative variables") end
  j = check.integer(j == nil and system.m == 2 and 1 or j, "the number of the variable", 1, system.m - 1)
  local W = system:at_zero("a dissipative variable")
  if system.k == 1 then return moment(run, component, dissipative_row(W, j)) end
  local z = self:values(j, component)
  for c = 1, system.k do z = z - W[j]:get(component, c) * self:conserved(c) end
  return z
end

---@param states? (number|number[])[]
---@return { cfl: number, amplification: number, stable: boolean, monotone: boolean, conservative: boolean }
function methods:check(states)
  return run_of(self).examine(states)
end

---`weighted` gives the Vector of a weighted sum of the engine's components.
---@param run { name: string, system: table, engine: Stepper, weighted: function, examine: function }
return function(run)
  local solution = setmetatable({}, meta)
  runs[solution] = run
  return solution
end
