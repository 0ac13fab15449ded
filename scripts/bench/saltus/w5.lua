-- W5: SIPG with degree 2 on cubes.   saltus w5.lua [n]
local common = dofile((arg[0]:gsub("[^/]*$", "common.lua")))
local n, p = tonumber(arg[1] or 12), 2

local exact = sin(pi * x) * sin(pi * y) * sin(pi * z)
local V = Space.dg(Mesh.cube(n), p)
local a, L = common.interior_penalty(V, exact, -1, 10 * p^2 * n)
common.report(V, common.solve(a, L, exact))
