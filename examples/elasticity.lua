-- Linear elasticity, -div(stress(u)) = f, by symmetric interior penalty on triangles. The body is held on
-- two sides and pulled on the others. The order is p + 1 in L2, and p for the stress.
--   saltus examples/elasticity.lua
local p, mu, lambda = 2, 1, 10
local function stress(u) return 2 * mu * sym(grad(u)) + lambda * div(u) * identity(2) end

local exact = vec{ sin(2 * x) * exp(y), cos(x + 3 * y) }
local f = -div(stress(exact))
local n = normal
local held, pulled = ds{ "xmin", "ymin" }, ds{ "xmax", "ymax" }
local penalty = 4 * p^2 * (2 * mu + lambda) / avg(width)
local study = Table{ "h", "L2", "stress" }

for i = 2, 4 do
  local V = Space.dg(Mesh.square(1 << i):triangulate(), p, { components = 2 })
  local u, v = V:trial(), V:test()
  local facet = -avg(stress(u)) * n * jump(v) - avg(stress(v)) * n * jump(u) + penalty * jump(u) * jump(v)
  local a = inner(stress(u), grad(v)) * dx + facet * dS + facet * held
  local L = f * v * dx + stress(exact) * n * v * pulled + (penalty * v - stress(v) * n) * exact * held
  local e = exact - solve(a, L)
  study:add{ h = 2^-i, L2 = Norm.l2(e), stress = Norm.l2(stress(e)) }
end

print(study:rates("h"))
