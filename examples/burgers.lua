-- Burgers' equation u_t + (u^2 / 2)_x = 0 on a periodic interval, before the shock forms at t = 1 / pi.
--   saltus examples/burgers.lua
local function flux(u) return u^2 / 2 end
local u0, final, p = 1 / 4 + sin(2 * pi * x) / 2, 0.15, 2

-- The solution is constant along characteristics, u = u0(x - u t): Newton's method, as one formula.
local guess = Parameter(0)
local defect = guess - u0:replace(x, x - guess * final)
local exact = u0
for _ = 1, 6 do exact = (guess - defect / diff(defect, guess)):replace(guess, exact) end

local study = Table{ "h", "L2", "mass" }
for _, cells in ipairs{ 20, 40, 80, 160, 320 } do
  local V = Space.dg(Mesh.interval(cells):periodic "x", p)
  local uh, v = V:project(u0), V:test()
  local godunov = max(flux(max(inside(uh), 0)), flux(min(outside(uh), 0)))
  local rhs = flux(uh) * diff(v, x) * dx - godunov * jump(v) * dS
  Stepper.rk{ state = uh, rhs = rhs, dt = 0.2 / cells, method = "ssprk3" }:advance(final)
  study:add{ h = 1 / cells, L2 = Norm.l2(exact - uh), mass = ("%.15f"):format((uh * dx):assemble()) }
end

print(study:rates "h") -- p + 1
