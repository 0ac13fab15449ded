-- W2: SIPG with degree 2 on triangles.   saltus w2.lua [n]
local common = dofile((arg[0]:gsub("[^/]*$", "common.lua")))
local n, p = tonumber(arg[1] or 128), 2

local exact = sin(pi * x) * sin(pi * y) * exp(x)
local V = Space.dg(Mesh.square(n):triangulate(), p)
local a, L = common.interior_penalty(V, exact, -1, 10 * p^2 / area)
common.report("sipg2d-" .. n, V, common.solve(a, L, exact))
