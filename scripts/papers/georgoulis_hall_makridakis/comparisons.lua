-- Section 6.4 and Figures 4 to 6: the estimators of Schötzau and Zhu, and of Ern, Stephansen and Vohralík.
--   saltus scripts/papers/georgoulis_hall_makridakis/comparisons.lua
local estimators = require "saltus.estimators"
local paper = require("saltus.reproduce").paper()
local study, problems = paper:require "study", paper:require "problems"

paper:section("Section 6.4: other estimators", [[
  η_SZ is (53), corrected as in the errata. η_ESV is ours: a guaranteed bound in the manner of Ern,
  Stephansen and Vohralík, which has not been compared with their Theorem 3.5. The paper gives no details.]])

local EPS = { 1, 1e-1, 1e-2, 1e-3, 1e-4 }
local effectivities = Table{ "ε", "dofs", "η_SZ", "η_R", "η_J", "η_ESV" }
for _, eps in ipairs(EPS) do
  local problem, u = problems[1](eps)
  for level = 3, paper.full and 14 or 11 do
    local uh = study.solve(Mesh.interval(1 << level), 1, problem)
    local error, eta2, parts = study.error(uh, u, problem), estimators.sz(uh, problem)
    effectivities:add{
      ["ε"] = eps, dofs = 2 << level, ["η_SZ"] = sqrt(eta2:sum()) / error,
      ["η_R"] = sqrt(parts.R:assemble()) / error, ["η_J"] = sqrt(parts.J:assemble()) / error,
      ["η_ESV"] = sqrt(estimators.esv(uh, problem):sum()) / error,
    }
  end
end

-- The largest effectivities are an independent computation's.
for _, case in ipairs{
  { name = "η_SZ", figure = "4a", largest = { 4.90, 4.90, 6.99, 16.8, 48.4 } },
  { name = "η_R", figure = "4b", largest = { 3.46, 3.52, 6.51, 15.8, 25.3 } },
  { name = "η_J", figure = "4c", largest = { 0.017, 0.171, 2.38, 13.8, 47.8 } },
  { name = "η_ESV", figure = "6", largest = { 1.18, 1.36, 4.03, 11.4, 21.7 } },
} do
  paper:figure("figure" .. case.figure, ("Figure %s: %s over the error"):format(case.figure, case.name),
    effectivities, { x = "dofs", y = case.name, by = "ε", log = "x", ylabel = case.name .. " / error" })
  local largest = Vector(#EPS, function(i)
    return Vector(effectivities:where{ ["ε"] = EPS[i] }:column(case.name)):max()
  end)
  paper:check(("C7: the largest effectivity of %s grows as ε falls"):format(case.name),
    (largest / case.largest - 1):norm(math.huge) <= 0.02 and study.increases(largest:slice(2)),
    "%s for ε = 1 to 1e-4 (required: %s, within 2%%)", study.list(largest), study.list(case.largest))
end

local figure, add = study.histories()
local early, late = {}, {}
for i, eps in ipairs{ 1e-5, 1e-6, 1e-7 } do
  local ours = add(eps, "η", study.adapt_interval(problems[2], eps, 1000))
  local theirs = add(eps, "η_SZ", study.adapt_interval(problems[2], eps, 1000, estimators.sz))
  early[i] = study.error_at(theirs, 100) / study.error_at(ours, 100)
  late[i] = study.error_at(theirs, 1000) / study.error_at(ours, 1000)
end
paper:figure("figure5", "Figure 5: Example 2, refined by η and by η_SZ", figure,
  { x = "dofs", y = "error", by = { "ε", "run" }, log = true, style = "lines", slopes = 1 })
paper:check("C8: η gives better meshes than η_SZ at first, the more so for small ε",
  early[1] > 1.2 and study.increases(early),
  "for ε = 1e-5 to 1e-7 the errors' ratio is %s at 100 unknowns, and %s at 1000",
  study.list(early), study.list(late))
paper:finish()
