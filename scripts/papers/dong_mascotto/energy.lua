-- The two facts that every proof in the paper starts from: coercivity (10) and consistency (12).
-- saltus scripts/papers/dong_mascotto/energy.lua
local transport = require "saltus.transport"
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

paper:section("Coercivity and consistency",
  "On 2 cells per axis, with degrees from 2 to 4 and coefficients at random, in 1D, 2D and 3D.")
math.randomseed(1)
local results = Table{ "field", "dim", "identity", "polynomial" }
for dim, fields in ipairs{ { "const", "sep" }, { "sep", "gen", "offset" }, { "sep", "gen" } } do
  local mesh, degrees = common.space(dim, 2, 0):mesh(), {}
  for cell = 1, mesh:cells() do degrees[cell] = math.random(2, 4) end
  local V, exact = Space.dg(mesh, degrees), (1 + ({ x, x * y, x * y * z })[dim])^2
  for _, field in ipairs(fields) do
    local problem = common.problem(field, dim, 4, exact)
    local a, L = transport.upwind(V, problem)
    local v = V:field(Vector(V:dofs(), function() return math.random() - 1 / 2 end))
    results:add{ field = field, dim = dim, polynomial = Norm.l2(exact - solve(a, L)),
                 identity = a(v, v):assemble() / transport.norm(problem)(v)^2 - 1 }
  end
end
paper:table("energy", "The relative defect in (10), and the error for a polynomial solution.", results)
paper:within("B(v, v) less |||v|||^2, relatively", results:column "identity", -1e-12, 1e-12)
paper:within("the L2 error for a solution in the space", results:column "polynomial", 0, 1e-12)
paper:finish()
