-- Jin and Xin's system u_t + v_x = 0, v_t + 4 u_x = u - u^2 - v: three schemes' errors at late times.
--   saltus examples/relaxation.lua
local bgk = require "saltus.bgk"

local mesh = Mesh.interval(1500, -75, 75):periodic "x"
local model = bgk.jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
local u0 = exp(-4 * x^2) / 2

local reference = bgk.characteristics{ mesh = mesh, model = model, equilibrium = u0 }
local errors, runs = Table{ "t", "std", "roe", "taho" }, {}
for _, scheme in ipairs{ "std", "roe", "taho" } do
  runs[scheme] = Stepper.bgk{ mesh = mesh, model = model, equilibrium = u0, ratio = 0.25, scheme = scheme }
end

for _, time in ipairs{ 20, 40, 80, 160 } do
  local u, row = reference:advance(time):conserved(), { t = time }
  for scheme, s in pairs(runs) do row[scheme] = (s:advance(time):conserved() - u):abs():max() end
  errors:add(row)
end

print(errors:rates "t") -- u itself decays as t^(-1/2)
