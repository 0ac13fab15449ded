-- Exponential convergence in p, for an entire solution and for one with poles nearby.
-- saltus scripts/papers/dong_mascotto/analytic.lua [--full]
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

local results = Table{ "case", "dim", "cells", "p", "err_L2", "err_dG" }

-- Adds a run over the degrees step, 2 step, ..., last to the results, and gives its rows.
local function run(experiment, field, dim, exact, step, last)
  local case = experiment .. "_" .. field
  for p = step, last, step do
    local l2, dg = common.method(field, dim, 2, p)(exact)
    results:add{ case = case, dim = dim, cells = 2, p = p, err_L2 = l2, err_dG = dg }
  end
  return results:where{ case = case, dim = dim }
end

paper:section("An entire solution", "On 2 cells per axis, the error falls faster than any power of p.")
local gains = {}
local studies = { -- field, dimension, last degree
  { "const", 2, 13 }, { "sep", 2, 13 }, { "gen", 2, 13 }, { "gen", 3, paper.full and 8 or 6 },
}
for _, study in ipairs(studies) do
  local field, dim, last = table.unpack(study)
  local rows = run("entire", field, dim, common.smooth[dim], 1, last)
  for i = 2, #rows do table.insert(gains, rows[i - 1].err_dG / rows[i].err_dG) end
end
paper:within("each degree divides the DG error by 3 or more", gains, 3, math.huge)
paper:figure("entire", "The DG error for an entire solution.", results,
  { x = "p", y = "err_dG", by = { "case", "dim" }, log = "y" })

paper:section("A solution with poles",
  "u = 1 / (1 + 4 (x^2 + y^2)). Its poles at x = i/2 and -i/2 predict an error of exp(-1.061 p).")
local exponents = {}
for _, field in ipairs{ "const", "sep", "gen" } do
  local rows = run("runge", field, 2, 1 / (1 + 4 * (x^2 + y^2)), 2, 20)
  for _, norm in ipairs{ "err_dG", "err_L2" } do
    table.insert(exponents, log(rows:where{ p = 10 }[1][norm] / rows:where{ p = 20 }[1][norm]) / 10)
  end
end
paper:within("from p = 10 to 20 the exponent is 1.06, in both norms", exponents, 1.01, 1.11)
paper:figure("runge", "The errors for a solution with poles.", results:where(common.experiments "runge"),
  { x = "p", y = { "err_dG", "err_L2" }, by = "case", log = "y" })

paper:table("analytic", "Errors for analytic solutions.", results)
common.compare(paper, "the errors for analytic solutions", results, { "err_L2", "err_dG" },
  common.experiments("entire", "runge"))
paper:finish()
