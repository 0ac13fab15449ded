-- Table 3 continued to i = 12, where the errors are far below what double precision resolves.
--
--   saltus --precision quad scripts/papers/guzman_riviere/table_3_in_quad.lua

local paper = require("saltus.reproduce").paper()
local study = paper:require("study")

paper:section("Table 3 in quadruple precision")
if require("saltus.core").epsilon() > 1e-30 then
  paper:note("Under saltus --precision quad, Table 3 is continued to i = 12.")
  return paper:finish()
end

local cases = Table{ "table", "method", "k", "alpha", "beta", "i", "norm" }
for _, cut in ipairs{ { "1/7", "1/5" }, { "1/3", "1/3" }, { "1/7", "1/7" }, { "1/4", "1/2" } } do
  for i = 3, 12 do
    for _, norm in ipairs{ "L2", "J", "A" } do
      cases:add{ table = 3, method = "OBB", k = 3, alpha = cut[1], beta = cut[2], i = i, norm = norm }
    end
  end
end
local ours = study.recompute(cases)
local curves, orders = study.convergence(ours)

paper:table("table3_quad", "Table 3 to i = 12, in L2", ours:where{ norm = "L2" })
paper:table("table3_quad_all", "Table 3 to i = 12", ours)
paper:compare("Table 3 has nine digits of the reference",
  ours, paper:load("reference.csv"):where{ table = 3 },
  { keys = { "alpha", "beta", "i", "norm" }, values = { "error" }, relative = 1e-9, complete = true })
paper:within("At i = 12 the order on (1/7, 1/5) is 3", orders["(1/7, 1/5)"], 2.995, 3.005)
paper:within("On the other meshes it is 4", study.other_orders(orders), 3.995, 4.005)
paper:figure("table3_quad_errors", "OBB of degree 3 in quadruple precision.", curves,
  { x = "h", by = "mesh" })

paper:finish()
