-- The order in h: for a smooth solution, for a kinked one, and in a rotating field.
-- saltus scripts/papers/dong_mascotto/h_version.lua [--full]
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

local results = Table{ "case", "dim", "p", "cells", "err_L2", "err_dG" }

-- Adds a run over these meshes to the results, and gives its rows.
local function run(case, field, dim, p, meshes, exact, is_kinked)
  for _, cells in ipairs(meshes) do
    local l2, dg = common.method(field, dim, cells, p)(exact, is_kinked)
    results:add{ case = case, dim = dim, p = p, cells = cells, err_L2 = l2, err_dG = dg }
  end
  return results:where{ case = case, dim = dim, p = p }
end

paper:section("Smooth solutions under refinement",
  "Every bound in the paper gives order p + 1/2 in the DG norm. It proves nothing sharper in L2.")
local studies = {
  { fields = { "const", "sep" }, degrees = { 0, 1, 2, 3, 4 }, meshes = { 4, 8, 16, 32, 64 } },
  { fields = { "const", "sep", "gen" }, degrees = { 0, 1, 2, 3, 4 }, meshes = { 4, 8, 16, 32 } },
  { fields = { "const", "sep", "gen" }, degrees = { 1, 2 }, meshes = { 2, 4, 8 } },
}
for dim, study in ipairs(studies) do
  local dg_excess, l2_excess = {}, {}
  for _, field in ipairs(study.fields) do
    for _, p in ipairs(study.degrees) do
      local rows = run("h_" .. field, field, dim, p, study.meshes, common.smooth[dim])
      table.insert(dg_excess, common.h_rate(rows, "err_dG") - p)
      table.insert(l2_excess, common.h_rate(rows, "err_L2") - p)
    end
  end
  local slack = dim == 3 and 0.15 or 0.05
  paper:within(("%dD: the order in the DG norm, less p, is 1/2"):format(dim), dg_excess, 0.45, 0.55)
  paper:within(("%dD: the order in L2, less p, is 1"):format(dim), l2_excess, 1 - slack, 1 + slack)
end
paper:figure("h_smooth", "The DG error in 2D for the general field.",
  results:where{ case = "h_gen", dim = 2 },
  { x = "cells", y = "err_dG", by = "p", log = true, xlabel = "cells per axis" })

paper:section("A kink inside the cells",
  "u = max(x, 0)^alpha + cos(pi y / 2) with p = 4. The bounds give order alpha in the DG norm.")
for _, alpha in ipairs{ 1.5, 2.5 } do
  local rows = run("hkink_gen_a" .. alpha, "gen", 2, 4, { 3, 9, 27 }, common.kinked(2, alpha), true)
  paper:within(("the order in the DG norm is alpha = %g"):format(alpha), common.h_rate(rows, "err_dG"),
    alpha - 0.05, alpha + 0.05)
end
paper:figure("h_kink", "The errors for a kinked solution.", results:where(common.experiments "hkink"),
  { x = "cells", y = { "err_dG", "err_L2" }, by = "case", log = true, xlabel = "cells per axis" })

paper:section("A rotating field",
  "For b = (1/4 - y, x + 1/8), b . n changes sign within facets, and cells depend on each other in cycles.")
for _, p in ipairs{ 1, 4, 6, 8 } do run("rotate", "offset", 2, p, { 3 }, common.smooth[2]) end
local rows = run("rotate", "offset", 2, 2, { 3, 6, 12, 24 }, common.smooth[2])
paper:within("p = 2: the order in the DG norm is 5/2", common.h_rate(rows, "err_dG"), 2.45, 2.55)
paper:within("p = 2: the order in L2 is 3", common.h_rate(rows, "err_L2"), 2.95, 3.05)
paper:figure("rotate", "The errors in the rotating field, for p = 2.", rows,
  { x = "cells", y = { "err_dG", "err_L2" }, log = true, xlabel = "cells per axis" })

paper:table("h_version", "Errors under refinement.", results)
common.compare(paper, "the errors under refinement", results, { "err_L2", "err_dG" },
  common.experiments("h", "hkink", "rotate"))
paper:finish()
