-- Interior penalty for -div(grad(u)) = f with one wrong sign, and the diagnosis that finds it.
--   saltus examples/diagnose.lua
local exact = exp(x) * cos(2 * y)
local V = Space.dg(Mesh.square(3), 2)
local u, v, n = V:trial(), V:test(), normal
local penalty = 40 / avg(width)

local a = grad(u) * grad(v) * dx
        + (avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u) + penalty * jump(u) * jump(v)) * dF
local L = -div(grad(exact)) * v * dx + (penalty * v - grad(v) * n) * exact * ds

print(diagnose(a, L, exact))
