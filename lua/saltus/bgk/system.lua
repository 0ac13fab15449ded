-- The BGK system  d_t f_i + c_i d_x f_i = M_i(u) - f_i,  u = sum f_i,  with its initial data.
local algebra = require "saltus.bgk.algebra"
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"

local list = algebra.list
local System = {}
System.__index = System

local formula_types = { number = true, Expression = true, Parameter = true, Field = true }

local function is_vector(value)
  return formula_types[core.type(value)] and type(value) ~= "number" and core.shape(value) ~= nil
end

-- What the user gave for one f_i, as a list of its components, and whether it was one already.
local function components(value)
  if type(value) == "table" or is_vector(value) then
    return list(#value, function(c) return value[c] end), true
  end
  return { value }, false
end

---A formula that the user's function returned, as a value.
function System:value(given, what)
  local value = given == 0 and list(self.k, function() return 0 end) or components(given)
  if #value ~= self.k then check.fail("%s has %d components, but u has %d", what, #value, self.k) end
  for c = 1, self.k do
    check.that(formula_types[core.type(value[c])] and not is_vector(value[c]), value[c], what, "a formula")
  end
  return value
end

---A value, as the user's functions receive it.
function System:argument(u)
  return self.is_vector and saltus.vec(u) or u[1]
end

---The list of the M_i(u).
function System:maxwellians(u)
  if self.known[u] then return self.known[u] end
  local given = self.given(self:argument(u))
  check.that(type(given) == "table", given, "what maxwellians returns", "a list of formulas")
  if #given ~= self.m then
    check.fail("maxwellians must return a formula for each of the %d velocities, not %d", self.m, #given)
  end
  self.known[u] = list(self.m, function(i) return self:value(given[i], "Maxwellian " .. i) end)
  return self.known[u]
end

---F(u) = sum c_i M_i(u)
function System:flux(u)
  local M = self:maxwellians(u)
  return algebra.combine(list(self.m, function(i) return { self.c[i], M[i] } end))
end

---The linearisation at u = 0: the list W of the M_i'(0), A = F'(0), and P = sum c_i^2 W_i.
function System:at_zero(purpose)
  if not self.W then
    local W, A, P = {}, algebra.scalar(self.k, 0), algebra.scalar(self.k, 0)
    for i, c in ipairs(self.c) do
      local derivative = algebra.jacobian(self.k, function(u) return self:maxwellians(u)[i] end)
      W[i] = derivative(list(self.k, function() return 0 end))
        or check.fail("%s needs the Maxwellians' derivatives at u = 0, and that of number %d is not finite; "
          .. "write the system for the departure from the state that the solution tends to", purpose, i)
      A, P = A + c * W[i], P + c * c * W[i]
    end
    self.W, self.A, self.P = W, A, P
  end
  return self.W, self.A, self.P
end

---Refuses Maxwellians that do not sum to u at any of these states where they are defined.
function System:check_sum(states)
  local u = list(self.k, function() return saltus.Parameter(0) end)
  local M = self:maxwellians(u)
  for _, state in ipairs(states) do
    for c = 1, self.k do u[c]:set(state[c]) end
    for c = 1, self.k do
      local sum, size = 0, 0
      for i = 1, self.m do
        local value = algebra.evaluate(M[i][c])
        sum, size = sum + value, size + math.abs(value)
      end
      if math.abs(sum - state[c]) > 1e-10 * size + 1e-13 then
        check.fail("the Maxwellians must sum to u, but where u%s = %.10g they sum to %.10g",
          self.is_vector and "[" .. c .. "]" or "", state[c], sum)
      end
    end
  end
end

---The values f_i that a stencil's `w` holds, `shift` nodes to the right, and their sum u.
function System:read(w, shift)
  local f = list(self.m, function(i)
    return list(self.k, function(c) return w[(i - 1) * self.k + c](shift) end)
  end)
  return f, algebra.sum(self.m, function(i) return f[i] end)
end

---The values value(1), ..., value(m) as one list, in the order of a stencil's components.
function System:flatten(value)
  local flat = {}
  for i = 1, self.m do table.move(value(i), 1, self.k, #flat + 1, flat) end
  return flat
end

local function model_of(options)
  if options.model == nil then return options end
  if options.velocities or options.maxwellians then
    check.fail("give either a model, or velocities and maxwellians, not both")
  end
  return check.options(options.model, "the model", { "velocities", "maxwellians" })
end

-- A list with a number for each node is one component's values, and not a vector f_i.
local function nodal_as_vector(value, mesh)
  if type(value) ~= "table" or #value < math.max(mesh:cells(), 4) then return value end
  return type(value[1]) == "number" and saltus.Vector(value) or value
end

local function read_initial(system, options)
  if (options.initial == nil) == (options.equilibrium == nil) then
    check.fail("give either initial = { f1, f2, ... }, or equilibrium = u0 for f = M(u0)")
  end
  if options.equilibrium ~= nil then
    local u
    u, system.is_vector = components(options.equilibrium)
    system.k = math.max(#u, 1)
    return system:maxwellians(system:value(options.equilibrium, "equilibrium"))
  end
  local initial = check.type(options.initial, "table", "initial")
  if #initial ~= system.m then
    check.fail("initial must have an entry for each of the %d velocities, not %d", system.m, #initial)
  end
  local mesh = check.type(options.mesh, "Mesh", "the mesh")
  initial = list(system.m, function(i) return nodal_as_vector(initial[i], mesh) end)
  system.k = 1
  for i = 1, system.m do
    local f, vector = components(initial[i])
    system.k, system.is_vector = math.max(system.k, #f), system.is_vector or vector
  end
  return list(system.m, function(i)
    local f = initial[i] == 0 and system:value(0) or components(initial[i])
    if #f ~= system.k then check.fail("entry %d of initial has %d components, not %d", i, #f, system.k) end
    return f
  end)
end

---Reads `model` or `velocities` and `maxwellians`, and `initial` or `equilibrium`.
function System.new(options)
  local model = model_of(options)
  local velocities = model.velocities
  check.that((type(velocities) == "table" or core.type(velocities) == "Vector") and #velocities > 0,
    velocities, "velocities", "a list of numbers")
  local system = setmetatable({
    m = #velocities,
    c = list(#velocities, function(i) return check.number(velocities[i], "velocity " .. i) end),
    given = check.type(model.maxwellians, "function", "maxwellians"),
    known = setmetatable({}, { __mode = "k" }),
    speed = 0,
  }, System)
  for _, c in ipairs(system.c) do system.speed = math.max(system.speed, math.abs(c)) end
  system.initial = read_initial(system, options)
  system:check_sum(list(3, function(n) return list(system.k, function(c) return n * 0.29 / c end) end))
  return system
end

return System
