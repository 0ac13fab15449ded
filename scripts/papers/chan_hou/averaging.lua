-- The use that the paper proposes but does not try: the exact operator of a nearby constant problem on a
-- rectangle, as a preconditioner for variable convection and for an L-shaped domain.
--   saltus scripts/papers/chan_hou/averaging.lua [--full]
local five_point = require "saltus.five_point"
local paper = require("saltus.reproduce").paper()

paper:section("Beyond the paper: averaged coefficients", [[
  Upwind differences for laplace(u) + s (b . grad u) = 1, cut along y = 1/2. The averaged operator is
  the Interface of the stencil's mean along that line. The counts are GMRES steps to a relative residual
  of 1e-10.]])

local h = paper.full and 1 / 128 or 1 / 48
local square = five_point.grid(h, { x = { 0, 1 }, y = { 0, 1 } })
local ell = five_point.grid(h, { x = { 0, 2 }, y = { 0, 0.5 } }, { x = { 0, 1 }, y = { 0.5, 1 } })
local laplace = five_point.stencil{ h = h }

local problems = {
  { "normal, varying", square, function(x) return 0, 0.5 + x end },
  { "tangential, varying", square, function(x, y) return (0.5 + x) * (0.5 + y), 0 end },
  { "L shape, normal", ell, function() return 0, 1 end },
  { "L shape, tangential", ell, function() return 1, 0 end },
  { "vortex", square, function(x, y) return 1 - 2 * y, 2 * x - 1 end },
}

local counts, errors = Table{ "problem", "peclet", "C0", "averaged" }, {}
for _, problem in ipairs(problems) do
  local name, grid, velocity = table.unpack(problem)
  for _, peclet in ipairs{ 0, 0.25, 1, 2 } do
    local speed = 2 * peclet / h
    local stencil = five_point.stencil{
      h = h, scheme = "upwind",
      delta = function(x, y) return speed * velocity(x, y) end,
      eta = function(x, y) return speed * select(2, velocity(x, y)) end,
    }
    local halves, b = grid:split(stencil, 0.5), grid:load(stencil, 1)
    local _, plain = halves:solve(b, { preconditioner = halves:interface(laplace), tolerance = 1e-10 })
    local u, averaged = halves:solve(b, { preconditioner = halves:interface(), tolerance = 1e-10 })
    counts:add{ problem = name, peclet = peclet, C0 = plain.iterations, averaged = averaged.iterations }
    if peclet == 2 then table.insert(errors, (u - grid:matrix(stencil):solve(b)):norm() / u:norm()) end
  end
end
paper:table("averaging", ("GMRES steps with h = 1/%.0f, by cell Peclet number s h/2"):format(1 / h), counts)
paper:figure("averaging_normal", "GMRES steps for b = (0, 1/2 + x)", counts:where{ problem = problems[1][1] },
  { x = "peclet", y = { "C0", "averaged" }, log = false, xlabel = "cell Peclet number", ylabel = "steps" })
paper:figure("averaging_ell", "The L shape, with b = (1, 0)", counts:where{ problem = problems[4][1] },
  { x = "peclet", y = { "C0", "averaged" }, log = false, xlabel = "cell Peclet number", ylabel = "steps" })
paper:within("The decomposed solve gives the direct solution: relative difference", errors, 0, 1e-8)

for p = 1, 4 do
  local row = counts:where{ problem = problems[p][1], peclet = 1 }[1]
  paper:check(("The averaged operator beats C(0) at cell Peclet number 1 (%s)"):format(row.problem),
    row.averaged < row.C0, "%d steps against %d", row.averaged, row.C0)
end
local vortex = counts:where{ problem = "vortex", peclet = 1 }[1]
paper:note(([[A vortex crosses the line in both directions, so its mean velocity there is zero, and the
  average keeps only the diffusion that upwinding adds: %d steps against %d.]])
  :format(vortex.averaged, vortex.C0))
paper:finish()
