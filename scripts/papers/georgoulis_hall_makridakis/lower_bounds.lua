-- Section 5: the lower bounds, which the paper proves and does not test.
--   saltus scripts/papers/georgoulis_hall_makridakis/lower_bounds.lua
local estimators = require "saltus.estimators"
local paper = require("saltus.reproduce").paper()
local study, problems = paper:require "study", paper:require "problems"

paper:section("Section 5: lower bounds", [[
  Each theorem bounds the flux term at a node by a constant C times errors beside it. The least C that
  would do is the largest ratio of the two sides, here over all interior nodes of uniform meshes with
  8 to 4096 cells. The theorems hold if it stays bounded as h and ε fall.]])

-- The least constants of (39), of (50) for the nodes with x <= 3/4, and of (51), with r = 1 and b = c = 1.
local function constants(cells, problem, u, rule)
  local eps, h, uh = problem.diffusion, 1 / cells, study.solve(Mesh.interval(cells), 1, problem)
  local function beside_nodes(form)
    local values = form:per_cell(uh:mesh())
    return values:slice(1, cells - 1) + values:slice(2)
  end
  local rule_dx, n = dx(rule or problem.quadrature), normal[1]
  local r = (problem.source or -eps * div(grad(u)) + diff(u, x) + u) - uh
  local osc = beside_nodes((r - uh:space():project(r, problem.quadrature))^2 * rule_dx)
  local slope, value = beside_nodes(grad(u - uh)^2 * rule_dx), beside_nodes((u - uh)^2 * rule_dx)
  local inflow_jumps = beside_nodes(lt(n, 0) * jump(uh)^2 * dK)
  local flux = (gt(n, 0) * eps * h * jump(diff(uh, x))^2 * dK):per_cell():slice(1, cells - 1)
  return (eps * flux / (h^2 * osc + eps^2 * slope + (1 + h^2) * value + h * inflow_jumps)):max(),
    (flux / (eps * slope + eps^3 / h + eps * h^2)):slice(1, 3 * cells // 4):max(),
    (flux / (eps * slope + eps / h + eps * h^2)):max(),
    flux:sum() / estimators.ghm(uh, problem):sum()
end

local all = Table{ "example", "ε", "cells", "(39)", "(50)", "(51)", "flux share" }
for example = 1, 2 do
  for _, eps in ipairs{ 1, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7 } do
    for level = 3, 12 do
      local first, second, third, share = constants(1 << level, problems[example](eps))
      all:add{
        example = example, ["ε"] = eps, cells = 1 << level,
        ["(39)"] = first, ["(50)"] = second, ["(51)"] = third, ["flux share"] = share,
      }
    end
  end
end
paper:table("lower_bounds", "The least constants, and the flux term's share of η²", all)
paper:figure("theorem_5_1", "The least constant of Theorem 5.1 in Example 2", all:where{ example = 2 },
  { x = "cells", y = "(39)", by = "ε", log = true, legend = "outside", slopes = false })

local function largest(column, condition) return Vector(all:where(condition):column(column)):max() end

-- No run can prove a bound. What it can show is that neither limit needs a larger constant than the rest.
for _, case in ipairs{ { "5.1", "(39)" }, { "5.2", "(50)" }, { "5.2", "(51)" } } do
  local theorem, column = table.unpack(case)
  local fine = largest(column, function(row) return row.cells >= 512 end)
  local thin = largest(column, function(row) return row["ε"] <= 1e-5 end)
  local rest = largest(column, function(row) return row.cells < 512 and row["ε"] > 1e-5 end)
  paper:check(("Theorem %s: the constant of %s does not grow as h or ε falls"):format(theorem, column),
    max(fine, thin) <= rest, "it is %.3g from 512 cells on, %.3g for ε <= 1e-5, and %.3g otherwise",
    fine, thin, rest)
end

local function unresolved(example)
  return all:where(function(row) return row.example == example and row["ε"] * row.cells < 0.1 end)
end
paper:within("At a layer the flux term does not dominate while h > 10 ε: its share of η²",
  unresolved(2):column("flux share"), 0, 0.5)
paper:note(("For the smooth Example 1 it can: its share reaches %.2f while h > 10 ε."):format(
  Vector(unresolved(1):column("flux share")):max()))
paper:finish()
