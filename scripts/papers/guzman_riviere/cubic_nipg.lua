-- Beyond the paper's tables: NIPG of degree 3 on the meshes of Tables 1 and 2.
--
--   saltus scripts/papers/guzman_riviere/cubic_nipg.lua

local paper = require("saltus.reproduce").paper()
local study = paper:require("study")

local reference = paper:load("reference_cubic.csv")
local ours = study.recompute(reference)
local curves, orders = study.convergence(ours)

paper:section("NIPG of degree 3", [[
  The errors fall below 1e-13, where a plain solve in double precision has no correct digit left.]])
paper:table("cubic_nipg", "NIPG, k = 3", ours)
paper:compare("NIPG, k = 3, errors against the reference", ours, reference,
  { keys = { "alpha", "beta", "theta", "i", "norm" }, values = { "error" },
    relative = 1e-3, complete = true })
paper:within("NIPG of degree 3 has only order 3 on (1/7, 1/5)", orders["(1/7, 1/5)"], 2.9, 3.1)
paper:within("It has order 4 on the other meshes", study.other_orders(orders), 3.95, 4.05)
paper:figure("cubic_nipg_errors", "NIPG of degree 3.", curves, { x = "h", by = "mesh" })

paper:finish()
