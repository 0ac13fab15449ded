-- Norms: callable objects, each made from the functional for its square.
local saltus = require "saltus"
local check = require "saltus.check"
local core = require "saltus.core"

---@class Norm
---@field private name string
---@field private square fun(e: Expression): Form
local methods = {}
local meta = { __name = "Norm", __index = methods }
core.methods.Norm = methods

local KEYS = { "mesh", "except", "order", "cuts", "singular", "tolerance" }

-- A maximum is improved by a local search in this many cells, those with the largest values.
local SEARCHED_FOR_ALL, SEARCHED_PER_CELL = 32, 2048

-- The mesh, and the options that are a measure's.
local function split_options(options, what)
  if core.type(options) == "Mesh" then return options end
  local rest
  for key, value in pairs(check.options(options, what, KEYS, true)) do
    if key ~= "mesh" then
      rest = rest or {}
      rest[key] = value
    end
  end
  return options and options.mesh, rest
end

local function functional(self, e, options)
  local mesh, rule = split_options(options, self.name)
  local form = self.square(e)
  if form == 0 then form = 0 * saltus.dx end
  check.type(form, "Form", "the result of a Norm's function")
  if form:rank() > 0 then
    check.fail("%s needs a Field or a formula, not a trial or test function", self.name)
  end
  return rule and core.with_options(form, rule) or form, mesh
end

local function largest_by_cell(e, options, searched)
  local mesh, rule = split_options(options, "Norm.max")
  local size = core.rank_of(e) == 0 and saltus.abs(e) or saltus.sqrt(saltus.inner(e, e))
  return core.maximum_per_cell(size, mesh, rule, searched)
end

local function check_self(self)
  if getmetatable(self) ~= meta then
    check.fail("this is a method of Norm: call it with a colon, as in Norm.l2:per_cell(e)")
  end
end

function meta.__call(self, e, options)
  if not self.square then return largest_by_cell(e, options, SEARCHED_FOR_ALL):max() end
  local form, mesh = functional(self, e, options)
  local square = form:assemble(mesh)
  if square < -1e-4 * core.epsilon() then
    local shares = form:per_cell(mesh)
    if square < -1e3 * core.epsilon() * #shares * shares:max() then
      check.fail("this is no norm: its square is %.3g (for an energy norm, the penalty may be too small)",
        square)
    end
  end
  return math.sqrt(math.max(square, 0))
end

function meta.__tostring(self) return self.name end

---The squares of the norm on each cell.
---@param e Expression|number
---@param options? table a measure's options, and `mesh`
---@return Vector
function methods:per_cell(e, options)
  check_self(self)
  if not self.square then
    local largest = largest_by_cell(e, options, SEARCHED_PER_CELL)
    return largest * largest
  end
  local form, mesh = functional(self, e, options)
  return form:per_cell(mesh)
end

---The functional for the square of the norm.
---@param e Expression|number
---@return Form
function methods:form(e)
  check_self(self)
  if not self.square then check.fail("Norm.max is not an integral, so it has no form") end
  return (functional(self, e))
end

local function new(name, square) return setmetatable({ name = name, square = square }, meta) end

local function from_definition(_, definition)
  if type(definition) == "function" then return new("Norm(function)", definition) end
  check.that(core.type(definition) == "Form" and definition:rank() == 2, definition, "Norm's argument",
    "a bilinear form, or a function that returns a functional")
  return new("Norm(a)", function(e) return definition(e, e) end)
end

local function squared(e) return saltus.inner(e, e) end

local function of_expression(name, integrand)
  return new(name, function(e)
    core.rank_of(e) -- refuses anything else, by a name that the user knows
    return integrand(e) * saltus.dx
  end)
end

saltus.Norm = setmetatable({
  l2 = of_expression("Norm.l2", squared),
  h1 = of_expression("Norm.h1", function(e) return squared(e) + squared(saltus.grad(e)) end),
  h1_semi = of_expression("Norm.h1_semi", function(e) return squared(saltus.grad(e)) end),
  max = new("Norm.max"),
}, { __call = from_definition })

---The largest value, with its sign, of a scalar expression on each closed cell.
---@param e Expression|number
---@param options? { mesh: Mesh?, order: integer? }
---@return Vector
function saltus.max_per_cell(e, options)
  local mesh, rule = split_options(options, "max_per_cell")
  return core.maximum_per_cell(e, mesh, rule, SEARCHED_PER_CELL)
end
