-- The steppers, whose code is loaded on first use.
local saltus = require "saltus"

local function deferred(module)
  return function(options) return require(module)(options) end
end

saltus.Stepper = {
  rk = deferred "saltus.step.runge_kutta",
  stencil = deferred "saltus.step.stencil",
  bgk = deferred "saltus.bgk.stepper",
}
