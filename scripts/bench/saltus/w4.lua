-- W4: upwind DG for b·∇u + u = f on (-1, 1)².   saltus w4.lua [n p]
local common = dofile((arg[0]:gsub("[^/]*$", "common.lua")))
local n, p = tonumber(arg[1] or 64), tonumber(arg[2] or 4)

local b = vec{ 2 - y^2, 2 - x }
local exact = 1 + sin(pi * (1 + x) * (1 + y)^2 / 8)
local V = Space.dg(Mesh.square(n, -1, 1), p)
local u, v = V:trial(), V:test()
local inflow = max(-b * normal, 0)
local a = (b * grad(u) + u) * v * dx + inflow * (u - outside(u, 0)) * v * dK
local L = (b * grad(exact) + exact) * v * dx + inflow * exact * v * ds
common.report(V, common.solve(a, L, exact))
