-- W6: RK4 steps of upwind advection, degree 4, on 64 x 64 periodic squares.
--   saltus w6.lua [STEPS [CELLS]]
local steps, cells = tonumber(arg[1] or 1000), tonumber(arg[2] or 64)
local clock = require("saltus.core").clock

local b = vec{ 1, 0.5 }
local exact = sin(2 * pi * (x - t)) * sin(2 * pi * (y - 0.5 * t))
local V = Space.dg(Mesh.square(cells):periodic("x", "y"), 4)
local uh, v = V:project(exact:replace(t, 0)), V:test()
local rhs = uh * b * grad(v) * dx - b * normal * upwind(b, uh) * jump(v) * dS
local s = Stepper.rk{ state = uh, rhs = rhs, dt = 0.032 / cells, method = "rk4" }

local start = clock()
s:step(steps)
local seconds = clock() - start
print(("dofs %d  seconds per step %.3e  L2 %.6e"):format(V:dofs(), seconds / steps,
  Norm.l2(exact:replace(t, s:time()) - uh)))
