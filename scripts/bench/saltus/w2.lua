-- W2: SIPG with degree 2 on triangles.   saltus w2.lua [n [variable]]
local common = dofile((arg[0]:gsub("[^/]*$", "common.lua")))
local n, p = tonumber(arg[1] or 128), 2

local exact = sin(pi * x) * sin(pi * y) * exp(x)
local kappa = arg[2] == "variable" and 1 + x + y / pi or 1
local V = Space.dg(Mesh.square(n):triangulate(), p)
local a, L = common.interior_penalty(V, exact, -1, 10 * p^2 / area, kappa)
common.report(V, common.solve(a, L, exact))
