-- Example 3 and Figure 3: an interior layer, with no reaction and a Neumann outflow.
--   saltus scripts/papers/georgoulis_hall_makridakis/example3.lua
local paper = require("saltus.reproduce").paper()
local study, example = paper:require "study", paper:require("problems")[3]

paper:section("Example 3: an interior layer", [[
  b = 1, c = 0, f = exp(-10000 (x - 1/2)²) and u'(1) = 0. The estimator's change for the Neumann end is
  ours: it loses the outflow term and gains ε h u_h'(1)².]])
study.compare_interval(paper, 3, example)

local all, record = study.histories()
local runs, largest = {}, {}
for i, eps in ipairs{ 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7 } do
  runs[eps] = record(eps, "adaptive", study.adapt_interval(example, eps, 5000))
  largest[i] = Vector(runs[eps]:column("effectivity")):max()
end
paper:figure("figure3a", "Figure 3(a): the effectivity", all,
  { x = "dofs", y = "effectivity", by = "ε", log = "x", legend = "outside", style = "lines" })
paper:within("C6: every effectivity is between 1 and 20", all:column("effectivity"), 1, 20)
paper:not_reproducible("The largest effectivity, near 20, occurs for ε = 1e-1",
  largest[1] < largest[#largest] and Vector(largest):max() < 12,
  "for ε = 1e-1 to 1e-7 the largest are %s", study.list(largest, "%.2f"))

local figure, add = study.histories()
for _, eps in ipairs{ 1e-2, 1e-4 } do
  local uniform = add(eps, "uniform", study.uniform_interval(example, eps, 4096))
  paper:within(("C6: adapting gains a factor of 10 at 5000 unknowns for ε = %g"):format(eps),
    study.error_at(uniform, 5000) / study.error_at(add(eps, "adaptive", runs[eps]), 5000), 10, math.huge)
end
paper:figure("figure3b", "Figure 3(b): adaptive and uniform refinement", figure,
  { x = "dofs", y = "error", by = { "ε", "run" }, log = true })
paper:finish()
