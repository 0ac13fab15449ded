-- b . grad u + u = f on (-1, 1)^2 with u given on the inflow boundary, by the upwind method of rising
-- degree. The solution has a kink at x = 0, which the quadrature is told about.
--   saltus examples/transport.lua
local transport = require "saltus.transport"

local mesh = Mesh.square(3, -1, 1)
local exact = max(x, 0)^1.5 + cos(pi * y / 2)
local study = Table{ "p", "L2", "DG" }

for _, p in ipairs{ 2, 4, 8, 16 } do
  local rule = { order = 2 * p + 19, singular = { x = { 0 } } }
  local problem = { velocity = vec{ 2 - y^2, 2 - x }, reaction = 1, exact = exact, quadrature = rule }
  local uh = solve(transport.upwind(Space.dg(mesh, p), problem))
  study:add{ p = p, L2 = Norm.l2(exact - uh, rule), DG = transport.norm(problem)(exact - uh) }
end

print(study:rates("p"))
