-- u_t + b . grad u = 0 on the periodic unit square: upwind DG and the classical Runge-Kutta method.
--   saltus examples/advection.lua
local b, p = vec{ 1, 0.5 }, 3
local exact = sin(2 * pi * (x - t)) * cos(2 * pi * (y - t / 2))
local study = Table{ "h", "L2" }

for _, cells in ipairs{ 4, 8, 16, 32 } do
  local V = Space.dg(Mesh.square(cells):periodic("x", "y"), p)
  local uh, v = V:project(exact:replace(t, 0)), V:test()
  local rhs = uh * b * grad(v) * dx - b * normal * upwind(b, uh) * jump(v) * dS
  Stepper.rk{ state = uh, rhs = rhs, dt = 0.06 / cells, method = "rk4" }:advance(0.5)
  study:add{ h = 1 / cells, L2 = Norm.l2(exact:replace(t, 0.5) - uh) }
end

print(study:rates "h") -- p + 1
