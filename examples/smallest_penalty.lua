-- The smallest C for which symmetric interior penalty with the penalty C / h is coercive, by degree.
-- h is the cell's length in 1D, and the edge's length on triangles.
--   saltus examples/smallest_penalty.lua
local n = normal

local function smallest_penalty(mesh, p, h)
  local V = Space.dg(mesh, p)
  local u, v = V:trial(), V:test()
  local a = grad(u) * grad(v) * dx
          + (jump(u) * jump(v) / h - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
  return diagnose(a, 0, 0).least_penalty -- as a multiple of the penalty in the form, 1 / h
end

local thresholds = Table{ "p", "intervals", "triangles" }
for p = 1, 3 do
  thresholds:add{ p = p,
                  intervals = smallest_penalty(Mesh.interval(16), p, avg(width)),
                  triangles = smallest_penalty(Mesh.square(4):triangulate(), p, area) }
end
print(thresholds:format{ intervals = "%.2f", triangles = "%.2f" })
