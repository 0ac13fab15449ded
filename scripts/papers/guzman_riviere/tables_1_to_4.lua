-- Tables 1 to 4: NIPG of degree 1 and OBB of degree 3 in 1D, on macro cells cut in three or in two.
--
--   saltus scripts/papers/guzman_riviere/tables_1_to_4.lua

local paper = require("saltus.reproduce").paper()
local study = paper:require("study")

local KEYS = { "table", "alpha", "beta", "theta", "i", "norm" }
local published = paper:load("published.csv"):where(function(row) return row.table <= 4 end)
local reference, errata = paper:load("reference.csv"), paper:load("errata.csv")
local ours = study.recompute(published)

local function name_of(row)
  return ("Table %d, %s, i = %d, %s"):format(row.table, study.pattern(row), row.i, row.norm)
end

-- The paper rounds some entries to their two digits and cuts off others.
local function has_the_digits(printed, value)
  local unit = 10^(math.floor(math.log(printed, 10) + 1e-9) - 1)
  return value >= printed - unit / 2 and value < printed + unit
end

local function beside_the_print(number)
  local tbl = Table{ "mesh", "i", "L2", "L2 printed", "L2 order", "L2 order printed",
                     "J", "J printed", "J order", "A", "A printed", "A order" }
  for index, row in ipairs(ours) do
    if row.table == number then
      if row.norm == "L2" then
        tbl:add{ mesh = study.pattern(row), i = row.i, ["L2 order printed"] = published[index].order }
      end
      local line = tbl[#tbl]
      line[row.norm], line[row.norm .. " order"] = row.error, row.order
      line[row.norm .. " printed"] = published[index].error
    end
  end
  for _, norm in ipairs{ "L2", "J", "A" } do
    tbl:format{ [norm] = "%.2e", [norm .. " printed"] = "%.1e", [norm .. " order"] = "%.2f" }
  end
  return tbl:format{ ["L2 order printed"] = "%.2f" }
end

paper:section("Tables 1 to 4: one dimension", [[
  -u'' = f with u = (1 - x) x exp(-x²). Each of 2^i macro cells of width h is cut into the widths αh, βh
  and the rest, or θh and the rest. J and A measure the error's jumps and averages at the interior nodes.
  The reference values were computed in 40 digits.]])

for number = 1, 4 do
  local results, expected = ours:where{ table = number }, reference:where{ table = number }
  local method, k = results[1].method, results[1].k
  local title = ("Table %d (%s, k = %d)"):format(number, method, k)
  paper:table("table" .. number, title, beside_the_print(number))
  paper:compare(title .. ", errors against the reference", results, expected,
    { keys = KEYS, values = { "error" }, relative = k == 1 and 1e-4 or 1e-3, complete = true })
  paper:compare(title .. ", orders against the reference", results, expected,
    { keys = KEYS, values = { "order" }, absolute = 0.005, complete = true })
  local _, orders = study.convergence(results)
  if orders["(1/7, 1/5)"] then
    paper:within(("%s has only order %d on (1/7, 1/5)"):format(method, k),
      orders["(1/7, 1/5)"], k - 0.1, k + 0.1)
  end
  paper:within(("%s has order %d on cuts with at most two different widths"):format(title, k + 1),
    study.other_orders(orders), k + 0.95, k + 1.05)
end

for _, number in ipairs{ 1, 3 } do
  paper:figure(("table%d_errors"):format(number),
    ("Table %d: only the cut into three different widths loses an order."):format(number),
    study.convergence(ours:where{ table = number }), { x = "h", by = "mesh" })
end

paper:section("Tables 1 to 4 against the print")
paper:table("errors_1d", "Every entry of Tables 1 to 4", ours)

local causes = {}
for _, row in ipairs(errata) do causes[name_of(row)] = row.cause end
local right, others, far_orders = 0, 0, {}
for index, row in ipairs(ours) do
  local printed, name = published[index], name_of(row)
  local agrees = has_the_digits(printed.error, row.error)
  if causes[name] then
    paper:erratum(name, { printed = ("%.1e"):format(printed.error), ours = ("%.3e"):format(row.error),
                          confirmed = not agrees, cause = causes[name] })
  else
    right, others = right + (agrees and 1 or 0), others + 1
  end
  if printed.order and math.abs(printed.order - row.order) > 0.025 then
    table.insert(far_orders, ("%s, printed %.2f for %.3f"):format(name, printed.order, row.order))
  end
end
paper:check("Every other printed error is ours, rounded or cut to two digits", right == others,
  "%d of %d", right, others)
paper:check("All printed orders but one are within 0.025 of ours", #far_orders == 1,
  "further off: %s", table.concat(far_orders, "; "))

paper:finish()
