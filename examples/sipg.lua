-- -Δu = f, u = g on the boundary, by the symmetric interior penalty method: order p + 1 in L2 and p in H1.
-- Change Mesh.square to Mesh.interval or Mesh.cube, or add :triangulate(), and nothing else.
--
--   saltus examples/sipg.lua [degree]

local p = tonumber(arg[1] or 2)
local n = normal
local study = Table{ "cells", "h", "L2", "H1" }

for i = 1, 4 do
  local mesh = Mesh.square(1 << i)
  local exact = sin(2 * x + 1) * ({ 1, exp(y), exp(y) * cos(z) })[mesh:dim()]
  local f, g = -div(grad(exact)), exact

  local V = Space.dg(mesh, p)
  local u, v = V:trial(), V:test()
  local sigma = 4 * (p + 1)^2 * avg(1 / width)
  local a = grad(u) * grad(v) * dx
          + (sigma * jump(u) * jump(v) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
  local L = f * v * dx + (sigma * v - grad(v) * n) * g * ds

  local uh = solve(a, L)
  study:add{ cells = mesh:cells(), h = 2^-i, L2 = Norm.l2(exact - uh), H1 = Norm.h1_semi(exact - uh) }
end

print(study:rates("h"))
