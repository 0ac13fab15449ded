-- -u'' = f on (0, 1), u = 0 at both ends, by the non-symmetric interior penalty method of degree 1.
-- On cells of three different widths its order in L2 falls from 2 to 1.
--
--   saltus examples/nipg.lua

local exact = (1 - x) * x * exp(-x^2)
local f = -div(grad(exact))
local n = normal
local study = Table{ "h", "L2" }

for i = 3, 10 do
  local mesh = Mesh.interval(1 << i):subdivide{ 1/7, 1/5 }
  local V = Space.dg(mesh, 1)
  local u, v = V:trial(), V:test()
  local a = grad(u) * grad(v) * dx
          + (avg(grad(v)) * n * jump(u) - avg(grad(u)) * n * jump(v)
             + jump(u) * jump(v) / avg(width)) * dF
  local uh = solve(a, f * v * dx)
  study:add{ h = 2^-i, L2 = Norm.l2(exact - uh) }
end

print(study:rates("h"))
study:save("nipg.csv")
