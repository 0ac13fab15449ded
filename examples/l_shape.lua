-- -Δu = 0 on an L-shaped domain, with u = r^(2/3) sin(2θ/3): solve, estimate, mark, refine. Uniform meshes
-- converge like unknowns^(-1/3); adaptive ones restore unknowns^(-p/2), on triangles and with hanging nodes.
--   saltus examples/l_shape.lua
local sipg = require("saltus.interior_penalty").sipg

local p = 2
local angle = atan(-x - y, y - x) + 3 * pi / 4 -- from 0 to 3π/2, with its cut in the missing quadrant
local exact = (x^2 + y^2)^(1 / 3) * sin(2 * angle / 3)

local function estimator(uh)
  local h = avg(width)
  return diameter^2 * div(grad(uh))^2 * dx + h * (jump(grad(uh)) * normal)^2 * dS
    + 10 * p^2 / h * jump(uh)^2 * dS + 10 * p^2 / h * (uh - exact)^2 * ds
end

local square = Mesh.square(4, -1, 1)
local quadrilaterals = square:without(square:where(gt(x, 0) * lt(y, 0)))

for _, case in ipairs{ { "triangles", quadrilaterals:triangulate() }, { "hanging nodes", quadrilaterals } } do
  local name, mesh = table.unpack(case)
  local study = Table{ "unknowns", "eta", "H1" }
  repeat
    local V = Space.dg(mesh, p)
    local uh = solve(sipg(V, { dirichlet = exact }))
    local eta2 = estimator(uh):per_cell()
    study:add{ unknowns = V:dofs(), eta = sqrt(eta2:sum()), H1 = Norm.h1_semi(exact - uh) }
    mesh = mesh:refine(mark.bulk(eta2, 0.6))
  until V:dofs() > 5000

  local _, rate = study:where(function(row) return row.unknowns > 1500 end):fit("unknowns", "H1")
  print(("%s\n%s: the error falls like unknowns^%.2f\n"):format(study, name, rate))
end
