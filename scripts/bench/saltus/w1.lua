-- W1: a convergence study of NIPG with degree 1 on an uneven 1D mesh.   saltus w1.lua [last]
local common = dofile((arg[0]:gsub("[^/]*$", "common.lua")))
local last = tonumber(arg[1] or 10)

local exact = (1 - x) * x * exp(-x^2)
local V, l2_error
for i = 3, last do
  V = Space.dg(Mesh.interval(1 << i):subdivide{ 1/7, 1/5 }, 1)
  local a, L = common.interior_penalty(V, exact, 1, 1 / avg(width))
  l2_error = common.solve(a, L, exact)
end
common.report(V, l2_error)
