-- Example 1 and Figure 1: a smooth solution under uniform refinement.
--   saltus scripts/papers/georgoulis_hall_makridakis/example1.lua
local paper = require("saltus.reproduce").paper()
local study, example = paper:require "study", paper:require("problems")[1]

paper:section("Example 1: a smooth solution", [[
  u = sin 8πx with b = c = 1. Here and below the degree is 1 and σ = 10 p² / h; the paper gives neither.
  It prints no values of its curves, so the reference values come from an independent computation.]])
study.compare_interval(paper, 1, example)

local all, record = study.histories()
local limits, rates = {}, {}
for _, eps in ipairs{ 1, 1e-1, 1e-2, 1e-3, 1e-4, 0 } do
  local history = record(eps, "uniform", study.uniform_interval(example, eps, 16384))
  if eps > 0 then
    table.insert(limits, history[#history].effectivity)
    table.insert(rates, -study.slope(history, "error", 8192))
  end
end
paper:figure("figure1a", "Figure 1(a): the error", all,
  { x = "dofs", y = "error", by = "ε", log = true, slopes = 1.5 })
paper:figure("figure1b", "Figure 1(b): the effectivity", all,
  { x = "dofs", y = "effectivity", by = "ε", log = "x", legend = "outside" })

local function rates_between(eps, least, most)
  local rows = all:where{ ["ε"] = eps }
    :where(function(row) return row.cells >= least and row.cells <= most end)
  return -Vector{ table.unpack(rows:rates("cells"):column("error_rate"), 2, #rows) }
end

local effectivities, hyperbolic = Vector(all:column("effectivity")), all:where{ ["ε"] = 0 }
paper:within("C1: every effectivity is between 0.9 and 3.5", effectivities, 0.9, 3.5)
paper:note(("None is below 1: the least is %.4f, where the paper's range starts at 0.9."):format(
  effectivities:min()))
paper:within('C2: for ε > 0 the limit, "a little over 3", is √12', limits, sqrt(12) - 0.01, sqrt(12) + 0.01)
paper:within("C2: for ε = 0 the limit is 1", hyperbolic[#hyperbolic].effectivity, 0.995, 1.005)
paper:within("C3: the final rate is 1 for ε > 0", rates, 0.98, 1.02)
paper:within("C3: the rate is 3/2 for ε = 0", rates_between(0, 32, 16384), 1.45, 1.55)
paper:within("C3: it is 3/2 at first for ε = 1e-4", rates_between(1e-4, 32, 512), 1.45, 1.55)
paper:finish()
