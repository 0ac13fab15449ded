-- Beyond the paper: for which cuts (α, β) does NIPG of degree 1 keep order 2?
--
--   saltus scripts/papers/guzman_riviere/order_map.lua [--full]

local paper = require("saltus.reproduce").paper()
local study = paper:require("study")

-- A formal expansion gives u - uh = -Φ h (u' - I u') + O(h²), where I interpolates at 0 and 1.
local function Phi(a, b, c)
  return 4 * (a - b) * (a - c) * (b - c) / (2 + 19 * (a * b + b * c + c * a) + 175 * a * b * c)
end
local slope = diff(study.exact, x)
local size = Norm.l2(slope - (1 - x) * slope:at(0) - x * slope:at(1), { mesh = Mesh.interval(8) })

local function error_and_order(i, widths)
  local fine = Norm.l2(study.error("NIPG", 1, i, widths))
  return fine, math.log(Norm.l2(study.error("NIPG", 1, i - 1, widths)) / fine, 2)
end

-- The widths are a/24, b/24 and c/24. Without --full, only every other one, and on coarser meshes.
local step, finest = paper.full and 1 or 2, paper.full and 13 or 11
local reference, order = paper:load("reference_map.csv"), "order_i" .. finest
local map = Table{ "alpha", "beta", "equal_widths", "order_i7", order, "L2_over_h", "predicted_limit" }
local points = Table{ "α", "β", "order" }
for _, case in ipairs(reference) do
  local widths = select(2, study.pattern(case))
  local a, b = math.floor(24 * widths[1] + 0.5), math.floor(24 * widths[2] + 0.5)
  local c = 24 - a - b
  if a % step == 0 and b % step == 0 then
    local L2, last_order = error_and_order(finest, widths)
    map:add{ alpha = case.alpha, beta = case.beta,
             equal_widths = (a == b or b == c or c == a) and "yes" or "no",
             order_i7 = select(2, error_and_order(7, widths)), [order] = last_order,
             L2_over_h = L2 * 2^finest, predicted_limit = math.abs(Phi(a / 24, b / 24, c / 24)) * size }
    points:add{ ["α"] = widths[1], ["β"] = widths[2], order = last_order }
  end
end

paper:section("When is the order optimal?", [[
  For the widths a, b and c, a formal expansion makes the first-order part of the error proportional to
  (a - b)(a - c)(b - c). The order should be 2 exactly when two widths are equal, and 1 otherwise.]])
paper:table("order_map", "The order of NIPG, k = 1, over (α, β)", map)

local equal, unequal = map:where{ equal_widths = "yes" }, map:where{ equal_widths = "no" }
paper:within(("The order is 2 at the %d cuts with two equal widths"):format(#equal),
  equal:column(order), 1.995, 2.005)
paper:within(("It is sub-optimal at all %d others"):format(#unequal), unequal:column(order), 0.8, 1.5)
paper:compare("The map's orders against the reference", map, reference,
  { keys = { "alpha", "beta" }, values = { "order_i7", paper.full and order or nil },
    absolute = 0.005, complete = paper.full })

-- What the expansion leaves out is smaller by a factor h.
local deviations = {}
for i, row in ipairs(unequal) do deviations[i] = math.abs(row.L2_over_h / row.predicted_limit - 1) end
table.sort(deviations)
paper:within("The expansion predicts L2 / h, with this median relative deviation",
  deviations[#deviations // 2], 0, 40 * 2^-finest)

paper:figure("order_map_points",
  ("The order at i = %d is 2 on the lines α = β, 2α + β = 1 and α + 2β = 1."):format(finest), points,
  { x = "α", y = "β", color = "order", range = { 1, 2 }, equal = true,
    xrange = { 0, 1 }, yrange = { 0, 1 } })

paper:finish()
