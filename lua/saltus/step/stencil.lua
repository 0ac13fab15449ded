-- Stepper.stencil: calls the update once, with expressions, and hands the formulas to C.
local check = require "saltus.check"
local core = require "saltus.core"

local function components(count)
  local w = {}
  for i = 1, count do
    w[i] = function(shift) return core.stencil_value(i, shift) end
  end
  return w
end

local function boundary_of(options, periodic)
  if options.boundary == nil then return periodic and "periodic" or "zero" end
  if options.boundary == "periodic" then
    check.fail('it is the mesh that is periodic: leave out boundary, and pass mesh:periodic("x")')
  end
  check.choice(options.boundary, "boundary", { "zero", "copy" })
  return periodic and "periodic" or options.boundary
end

return function(options)
  options = check.options(options, "Stepper.stencil",
    { "mesh", "initial", "dt", "update", "boundary", "time" })
  local nodes, _, periodic = core.uniform_nodes(options.mesh)
  local initial = options.initial
  check.that(type(initial) == "table" and #initial > 0, initial, "initial",
    "a list with an entry for each component, as in { sin(x) }")
  local update = check.type(options.update, "function", "update")(components(#initial))
  check.that(type(update) == "table", update, "what update returns", "a list, as in { w[1](-1) }")
  if #update ~= #initial then
    check.fail("update must return as many formulas as initial has components, %d, not %d", #initial, #update)
  end
  local start = options.time == nil and 0 or options.time
  local stepper = core.new_stencil(nodes, boundary_of(options, periodic), update, start, options.dt)
  for i = 1, #initial do stepper:set(i, initial[i]) end
  return stepper
end
