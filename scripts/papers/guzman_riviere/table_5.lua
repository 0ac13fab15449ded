-- Table 5 and Figure 1: -Δu = f on the unit square, with each axis cut as (α, β) = (1/7, 1/3).
-- The paper does not say which length divides the penalty in 2D, so several are tried.
--
--   saltus scripts/papers/guzman_riviere/table_5.lua [--full]

local interior_penalty = require "saltus.interior_penalty"
local paper = require("saltus.reproduce").paper()

local exact = exp(-x^2 - y^2)
local source = -div(grad(exact))

local function mesh_at(i)
  return Mesh.square(1 << i):subdivide{ 1/7, 1/3 }
end

local function larger(size) return max(inside(size), outside(size, size)) end
local function smaller(size) return min(inside(size), outside(size, size)) end
local lengths = {
  edge = area, mean_normal = avg(width), harmonic_normal = 1 / avg(1 / width),
  min_normal = smaller(width), max_normal = larger(width),
  mean_diam = avg(diameter), max_diam = larger(diameter),
}

-- The finest mesh without --full: Table 5 itself goes further than its variations.
local function finest(case)
  if case.k == 3 then return 4 end
  return case.penalty_length == "edge" and case.eta == 1 and 6 or 4
end

local KEYS = { "method", "space", "eta", "penalty_length", "i" }
local reference = paper:load("reference_2d.csv")
local ours = Table{ "method", "space", "k", "eta", "penalty_length", "i", "error", "order" }
for _, case in ipairs(reference) do
  if paper.full or case.i <= finest(case) then
    local V = Space.dg(mesh_at(case.i), case.k, { basis = case.space })
    local problem = { source = source, dirichlet = exact, length = lengths[case.penalty_length] }
    if case.method == "NIPG" then problem.penalty = case.eta == "13/10" and 1.3 or case.eta end
    local size = Norm.l2(exact - solve(interior_penalty[case.method:lower()](V, problem)))
    ours:add{ method = case.method, space = case.space, k = case.k, eta = case.eta, i = case.i, error = size,
              penalty_length = case.penalty_length,
              order = case.order and math.log(ours[#ours].error / size, 2) }
  end
end

paper:section("Table 5: two dimensions", [[
  -Δu = f with u = exp(-x² - y²). The paper gives no penalty length in 2D; Table 5 here divides by the length
  of the edge.]])

local published = paper:load("published.csv"):where{ table = 5 }
local q1 = ours:where{ space = "Q", k = 1, eta = 1, penalty_length = "edge" }
local table5 = Table{ "i", "L2", "L2 printed", "order", "order printed" }
for index, row in ipairs(q1) do
  table5:add{ i = row.i, L2 = row.error, ["L2 printed"] = published[index].error, order = row.order,
              ["order printed"] = published[index].order }
end
table5:format{ ["L2 printed"] = "%.1e", order = "%.2f", ["order printed"] = "%.2f" }
paper:table("table5", "Table 5 (NIPG, Q1)", table5)
paper:compare("Table 5, errors against the reference", q1, paper:load("reference.csv"):where{ table = 5 },
  { keys = { "i" }, values = { "error" }, relative = 1e-5, complete = paper.full })
paper:compare("Table 5, orders against the reference", q1, paper:load("reference.csv"):where{ table = 5 },
  { keys = { "i" }, values = { "order" }, absolute = 0.005, complete = paper.full })

-- Two printed digits allow an error of 5% at most.
local worst, closest, tried = {}, math.huge, 0
for _, row in ipairs(ours:where{ space = "Q", k = 1, eta = 1 }) do
  local gap = math.abs(row.error / published:where{ i = row.i }[1].error - 1)
  worst[row.penalty_length] = math.max(worst[row.penalty_length] or 0, gap)
end
for _, gap in pairs(worst) do closest, tried = math.min(closest, gap), tried + 1 end
paper:not_reproducible("Table 5's digits cannot be had from the text", closest > 0.1,
  "it gives no penalty length in 2D, and the best of %d choices is up to %.0f%% off", tried, 100 * closest)

-- The order falls from k + 1 towards k, which it nears only on the meshes of --full.
local function check_loss(claim, results, bound)
  local orders = {}
  for index = 2, #results do table.insert(orders, ("%.2f"):format(results[index].order)) end
  paper:check(claim, results[#results].order < bound, "orders %s (required: the last below %g)",
    table.concat(orders, ", "), bound)
end

local p1 = ours:where{ space = "P", k = 1, penalty_length = "edge" }
local obb = { Q = ours:where{ method = "OBB", space = "Q" }, P = ours:where{ method = "OBB", space = "P" } }
check_loss("Table 5's conclusion holds: NIPG with Q1 loses an order", q1, paper.full and 1.05 or 1.25)
check_loss("So does NIPG with P1", p1, paper.full and 1.05 or 1.25)
check_loss("So does OBB with Q3", obb.Q, paper.full and 3.2 or 3.6)
check_loss("So does OBB with P3", obb.P, paper.full and 3.2 or 3.6)

paper:table("errors_2d", "P1, OBB and the other penalty lengths (η = 13/10 is fitted to the print)", ours)
paper:compare("These errors against the reference", ours, reference,
  { keys = KEYS, values = { "error" }, relative = 1e-5, complete = paper.full })

local curves = Table{ "series", "h", "L2 error" }
for _, series in ipairs{ { "Q1, printed", published }, { "Q1", q1 }, { "P1", p1 } } do
  for _, row in ipairs(series[2]) do
    curves:add{ series = series[1], h = 2^-row.i, ["L2 error"] = row.error }
  end
end
paper:figure("figure1", "Figure 1: the mesh with h = 1/8, α = 1/7 and β = 1/3.", mesh_at(3),
  { size = { 480, 340 } })
paper:figure("table5_errors", "NIPG in 2D bends from order 2 to order 1.", curves,
  { x = "h", by = "series", slopes = 1 })

paper:finish()
