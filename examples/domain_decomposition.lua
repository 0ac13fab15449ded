-- laplace(u) + 60 (1 + x) u_y = -1 on an L-shaped domain, with u = 0 on its boundary, by upwind
-- differences. The domain is cut along y = 1, and GMRES solves for the values on that line.
--   saltus examples/domain_decomposition.lua
local five_point = require "saltus.five_point"

local study = Table{ "n", "none", "dryja", "golub_mayers", "diffusion", "averaged", "error" }
for _, cells in ipairs{ 12, 24, 48 } do
  local h, n = 1 / cells, cells - 1
  local grid = five_point.grid(h, { x = { 0, 2 }, y = { 0, 1 } }, { x = { 0, 1 }, y = { 1, 2 } })
  local stencil = five_point.stencil{ h = h, eta = function(x) return 60 * (1 + x) end, scheme = "upwind" }
  local halves, b = grid:split(stencil, 1), grid:load(stencil, -1)

  local function steps(preconditioner)
    local _, report = halves:solve(b, { preconditioner = preconditioner, tolerance = 1e-8 })
    return report.iterations
  end
  study:add{
    n = n,
    none = steps("none"),
    dryja = steps(five_point.dryja(n)),
    golub_mayers = steps(five_point.golub_mayers(n)),
    diffusion = steps(halves:interface(five_point.stencil{ h = h })),
    averaged = steps(halves:interface()),
    error = (halves:solve(b) - grid:matrix(stencil):solve(b)):norm(math.huge),
  }
end

print("GMRES steps for each preconditioner, and the difference from the direct solution:")
print(study)
