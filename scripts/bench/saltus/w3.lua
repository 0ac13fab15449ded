-- W3: NIPG with degree 1 on squares.   saltus w3.lua [n]
local common = dofile((arg[0]:gsub("[^/]*$", "common.lua")))
local n = tonumber(arg[1] or 384)

local exact = sin(pi * x) * sin(pi * y) * exp(x)
local V = Space.dg(Mesh.square(n), 1)
local a, L = common.interior_penalty(V, exact, 1, n)
common.report(V, common.solve(a, L, exact))
