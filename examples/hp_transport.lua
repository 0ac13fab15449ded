-- u' + u = f on (0, 1) with u(0) = 0 and u = x^0.75, on meshes that shrink geometrically towards the
-- singularity while the degree rises away from it. The error falls like exp(-c sqrt(unknowns)).
--   saltus examples/hp_transport.lua
local transport = require "saltus.transport"

local exact = x^0.75
local rule = { tolerance = 1e-12 }
local study = Table{ "layers", "unknowns", "L2" }

for layers = 2, 12, 2 do
  local nodes, degrees = { 0 }, {}
  for cell = 1, layers do
    nodes[cell + 1] = 0.2^(layers - cell)
    degrees[cell] = 2 * cell - 1
  end
  local V = Space.dg(Mesh.interval(nodes), degrees)
  local uh = solve(transport.upwind(V, { velocity = 1, reaction = 1, exact = exact, quadrature = rule }))
  study:add{ layers = layers, unknowns = V:dofs(), L2 = Norm.l2(exact - uh, { singular = { x = { 0 } } }) }
end

print(study)
