-- W6: RK4 steps of upwind advection, degree 4, on n x n periodic squares.   saltus w6.lua [steps [n]]
local common = dofile((arg[0]:gsub("[^/]*$", "common.lua")))
local steps, n = tonumber(arg[1] or 1000), tonumber(arg[2] or 64)

local b = vec{ 1, 0.5 }
local exact = sin(2 * pi * (x - t)) * sin(2 * pi * (y - 0.5 * t))
local V = Space.dg(Mesh.square(n):periodic("x", "y"), 4)
local uh, v = V:project(exact:replace(t, 0)), V:test()
local rhs = uh * b * grad(v) * dx - b * normal * upwind(b, uh) * jump(v) * dS
local s = common.timed("assembly", function()
  return Stepper.rk{ state = uh, rhs = rhs, dt = 0.032 / n, method = "rk4" }
end)
common.timed("solve", function() s:step(steps) end)
common.report(V, Norm.l2(exact:replace(t, s:time()) - uh))
