-- u_t - div grad u = f on the unit square, with u = g on its boundary: SIPG and three implicit methods.
--   saltus examples/heat.lua
local exact = sin(3 * t + x) * exp(-y)
local f, n, p = diff(exact, t) - div(grad(exact)), normal, 4
local V = Space.dg(Mesh.square(4), p)
local u, v = V:trial(), V:test()
local penalty = 4 * p^2 / avg(width)
local a = grad(u) * grad(v) * dx
  + (penalty * jump(u) * jump(v) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
local L = f * v * dx + exact * (penalty * v - grad(v) * n) * ds

-- The form is linear, so each run factors one matrix.
local study = Table{ "dt", "backward_euler", "crank_nicolson", "sdirk2" }
for _, steps in ipairs{ 10, 20, 40, 80 } do
  local row = { dt = 1 / steps }
  for _, method in ipairs{ "backward_euler", "crank_nicolson", "sdirk2" } do
    local uh = V:project(exact:replace(t, 0))
    Stepper.rk{ state = uh, rhs = L - a(uh), dt = row.dt, method = method }:advance(1)
    row[method] = Norm.l2(exact:replace(t, 1) - uh)
  end
  study:add(row)
end

print(study:rates "dt") -- towards 1, 2 and 2
