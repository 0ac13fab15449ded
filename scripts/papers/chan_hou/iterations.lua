-- What the spectra mean for GMRES on the interface.
--   saltus scripts/papers/chan_hou/iterations.lua
local five_point = require "saltus.five_point"
local paper = require("saltus.reproduce").paper()
local model = paper:require "model"

paper:section("GMRES", [[
  The paper runs no iteration. These are the steps of full GMRES from zero to a relative residual of
  1e-10, for the right-hand side sin(i^2) and for the condensed source g = 1, preconditioned on either
  side.]])

local names = { "none", "C0", "dryja", "golub_mayers", "exact" }
local preconditioners = {
  C0 = model.diffusion, dryja = five_point.dryja(model.n), golub_mayers = five_point.golub_mayers(model.n),
}
local rough = Vector(model.n, function(i) return math.sin(i * i) end)

local counts = Table{ "scheme", "flow", "coef", "rhs", "preconditioner", "iters_right", "iters_left" }
for _, scheme in ipairs(model.schemes) do
  for _, flow in ipairs{ "normal", "tangential" } do
    for _, speed in ipairs{ 0, 10, 25, 50, 100, 200 } do
      local stencil, C = model.stencil(scheme, flow, speed), model.interface(scheme, flow, speed)
      local source = model.grid:split(stencil, 0):condense(model.grid:load(stencil, 1))
      local loads = { sin_i2 = rough, source_1 = source }
      local A = C:matrix()
      preconditioners.exact = C
      for _, rhs in ipairs{ "sin_i2", "source_1" } do
        for _, name in ipairs(names) do
          local row = { scheme = scheme, flow = flow, coef = speed, rhs = rhs, preconditioner = name }
          for _, side in ipairs{ "right", "left" } do
            local solver = Solver{ method = "gmres", preconditioner = preconditioners[name] or "none",
                                   tolerance = 1e-10, side = side }
            row["iters_" .. side] = select(2, solver:solve(A, loads[rhs])).iterations
          end
          counts:add(row)
        end
      end
    end
  end
end

for _, flow in ipairs{ "normal", "tangential" } do
  paper:figure("gmres_" .. flow, ("GMRES steps for central differences and %s flow"):format(flow),
    counts:where{ scheme = "central", flow = flow, rhs = "sin_i2" },
    { x = "coef", y = "iters_right", by = "preconditioner", log = false, xlabel = "speed", ylabel = "steps" })
end
paper:table("gmres", "GMRES steps", counts)
paper:compare("The GMRES counts", counts, paper:load "gmres.csv", {
  keys = { "scheme", "flow", "coef", "rhs", "preconditioner" }, values = { "iters_right", "iters_left" },
  absolute = 1, complete = true,
})
paper:within("The exact operator takes one step",
  counts:where{ preconditioner = "exact" }:column("iters_right"), 1, 1)

local function steps(flow, speed, name)
  local row = { scheme = "central", flow = flow, coef = speed, rhs = "sin_i2", preconditioner = name }
  return counts:where(row)[1].iters_right
end
for _, flow in ipairs{ "normal", "tangential" } do
  paper:check(("Preconditioning by diffusion degrades at cell Peclet numbers near 1 (%s flow)"):format(flow),
    steps(flow, 100, "C0") >= 2 * steps(flow, 10, "C0"),
    "C(0) takes %d, %d and %d steps at 0, 0.1 and 1, where no preconditioner takes %d",
    steps(flow, 0, "C0"), steps(flow, 10, "C0"), steps(flow, 100, "C0"), steps(flow, 100, "none"))
end
paper:finish()
