-- Heat flow on a mesh from Gmsh: -div(K ∇u) = 0, with u = 1 on the side "hot", u = 0 on the hole "cold", no
-- flux elsewhere, and K ten times larger in the strip "copper". It writes plate.vtu for ParaView.
--
--   saltus examples/plate.lua

local interior_penalty = require "saltus.interior_penalty"

local mesh = Mesh.load((arg[0]:gsub("lua$", "msh"))) -- made from plate.geo
local K = 1 + 9 * region "copper"
local problem = { diffusion = K, dirichlet = { hot = 1, cold = 0 } }
local study = Table{ "cells", "heat" }
local uh

for level = 0, 2 do
  if level > 0 then mesh = mesh:refine{ similar = true } end
  uh = solve(interior_penalty.sipg(Space.dg(mesh, 2), problem))
  study:add{ cells = mesh:cells(), heat = (K * grad(uh) * normal * ds "hot"):assemble() }
end

print(study)
mesh:save("plate.vtu", { u = uh, flux = -K * grad(uh), jumps = (jump(uh)^2 * dS):per_cell() })
