-- What the experiments share: -u'' = f on (0, 1), on 2^i macro cells that are each cut in the same way.
local interior_penalty = require "saltus.interior_penalty"

local study = { exact = (1 - x) * x * exp(-x^2) }
local source = -div(grad(study.exact))

-- The value of "1/7".
function study.fraction(text)
  local numerator, denominator = text:match("(%d+)/(%d+)")
  return numerator / denominator
end

-- The error u - uh. NIPG's penalty is 1 over the mean of the two widths.
function study.error(method, k, i, widths)
  local V = Space.dg(Mesh.interval(1 << i):subdivide(widths), k)
  if method == "OBB" then return study.exact - solve(interior_penalty.obb(V, { source = source })) end
  return study.exact - solve(interior_penalty.nipg(V, { source = source, length = avg(width) }))
end

-- "(1/7, 1/5)" or "θ = 1/3", and the widths that subdivide takes, from a row of the paper's tables.
function study.pattern(row)
  if row.theta then return "θ = " .. row.theta, { study.fraction(row.theta) } end
  return ("(%s, %s)"):format(row.alpha, row.beta), { study.fraction(row.alpha), study.fraction(row.beta) }
end

local norms = { L2 = Norm.l2, J = interior_penalty.jump_seminorm, A = interior_penalty.average_seminorm }

-- Computes the error and the order that each row of a table asks for.
function study.recompute(cases)
  local ours = Table{ "table", "method", "k", "alpha", "beta", "theta", "i", "norm", "error", "order" }
  local solved, e, previous = nil, nil, {}
  for _, case in ipairs(cases) do
    local name, widths = study.pattern(case)
    local series = case.method .. case.k .. name
    if solved ~= series .. case.i then
      solved, e = series .. case.i, study.error(case.method, case.k, case.i, widths)
    end
    local size, coarser = norms[case.norm](e), previous[series .. case.norm]
    previous[series .. case.norm] = size
    ours:add{ table = case.table, method = case.method, k = case.k, alpha = case.alpha, beta = case.beta,
              theta = case.theta, i = case.i, norm = case.norm, error = size,
              order = coarser and math.log(coarser / size, 2) }
  end
  return ours
end

-- The L2 errors against h, for a plot, and the last order of each pattern.
function study.convergence(results)
  local curves, last_order = Table{ "mesh", "h", "L2 error" }, {}
  for _, row in ipairs(results:where{ norm = "L2" }) do
    local name = study.pattern(row)
    curves:add{ mesh = name, h = 2^-row.i, ["L2 error"] = row.error }
    last_order[name] = row.order
  end
  return curves, last_order
end

-- The orders of all patterns but the one whose three widths differ.
function study.other_orders(last_order)
  local orders = {}
  for name, order in pairs(last_order) do
    if name ~= "(1/7, 1/5)" then table.insert(orders, order) end
  end
  return orders
end

return study
