-- Example 2 and Figure 2: a boundary layer under adaptive refinement.
--   saltus scripts/papers/georgoulis_hall_makridakis/example2.lua
local paper = require("saltus.reproduce").paper()
local study, example = paper:require "study", paper:require("problems")[2]

paper:section("Example 2: a boundary layer", [[
  b = c = f = 1. Each step halves the fewest cells that hold half of η², starting from 8 cells.]])
study.compare_interval(paper, 2, example)

local all, record = study.histories()
local runs, limits = {}, {}
for _, eps in ipairs{ 1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 0 } do
  runs[eps] = record(eps, "adaptive", study.adapt_interval(example, eps, 6000))
  if eps > 0 then table.insert(limits, runs[eps][#runs[eps]].effectivity) end
end
paper:figure("figure2a", "Figure 2(a): the effectivity", all,
  { x = "dofs", y = "effectivity", by = "ε", log = "x", legend = "outside", style = "lines" })
paper:within("C4: every effectivity is between 1 and 3.5", all:column("effectivity"), 1, 3.5)
paper:within("C4: for ε > 0 it ends just over 3", limits, 3, 3.5)
paper:within("C4: for ε = 0 it ends at 1", runs[0][#runs[0]].effectivity, 0.99, 1.01)
local first = table.concat(runs[1e-2]:column("cells"), ", ", 1, 6)
paper:check("C4: the first meshes for ε = 1e-2 are the reference's", first == "8, 9, 10, 11, 12, 14",
  "%s cells", first)

local figure, add = study.histories()
for _, case in ipairs{ { eps = 1e-2, gain = 10 }, { eps = 1e-5, gain = 1000 } } do
  local uniform = add(case.eps, "uniform", study.uniform_interval(example, case.eps, 4096))
  local adapted = add(case.eps, "adaptive", runs[case.eps])
  paper:within(("C5: adapting gains a factor of %d at 5000 unknowns for ε = %g"):format(case.gain, case.eps),
    study.error_at(uniform, 5000) / study.error_at(adapted, 5000), case.gain, math.huge)
end
paper:figure("figure2b", "Figure 2(b): adaptive and uniform refinement", figure,
  { x = "dofs", y = "error", by = { "ε", "run" }, log = true })
paper:finish()
