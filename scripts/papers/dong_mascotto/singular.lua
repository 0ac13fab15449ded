-- The rate in p for u = max(x, 0)^alpha + a smooth part, with the kink in a cell or on a facet.
-- saltus scripts/papers/dong_mascotto/singular.lua [--full]
local transport = require "saltus.transport"
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

local alphas = { 0.75, 1.5, 2.5 }
local cells_for = { ["in"] = 3, face = 2 }
local results = Table{ "case", "place", "field", "alpha", "dim", "cells", "p",
                       "err_L2", "err_dG", "proj_L2", "proj_dG" }

-- The errors of the method, and beside them those of the L2 projection.
local function run(place, dim, fields, p, exponents)
  local cells, projections = cells_for[place], {}
  for _, field in ipairs(fields) do
    local method = common.method(field, dim, cells, p)
    for _, alpha in ipairs(exponents) do
      local problem = common.problem(field, dim, p, common.kinked(dim, alpha), true)
      local row = { case = ("%s_%s_a%s"):format(place, field, alpha), place = place, field = field,
                    alpha = alpha, dim = dim, cells = cells, p = p }
      row.err_L2, row.err_dG = method(problem.exact, true)
      if dim < 3 then
        projections[alpha] = projections[alpha]
          or common.space(dim, cells, p):project(problem.exact, problem.quadrature)
        row.proj_L2, row.proj_dG = common.errors(problem, projections[alpha])
      end
      results:add(row)
    end
  end
end

local all_degrees = { 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 40 }
for _, place in ipairs{ "in", "face" } do
  for _, p in ipairs(all_degrees) do run(place, 1, { "const", "sep" }, p, alphas) end
  for _, p in ipairs(paper.full and all_degrees or { 2, 4, 8, 16 }) do
    run(place, 2, common.classes, p, alphas)
  end
  for _, p in ipairs(paper.full and { 2, 4, 6, 8 } or { 2 }) do
    run(place, 3, { "const", "sep", "gen" }, p, { 1.5 })
  end
  if paper.full then run(place, 3, { "gen" }, 10, { 1.5 }) end
end

local low, high, slack = 8, 16, 0.35
if paper.full then low, high, slack = 16, 32, 0.2 end
paper:section("Kinked solutions", ([[u lies in H^s for s < alpha + 1/2. The line x = 0 runs through cells
  ("in") or along facets ("face"). Rates are in 2D, against p + 1, from p = %d to %d.]]):format(low, high))

local rates = Table{ "place", "alpha", "field", "proved", "dG", "L2", "margin" }
for _, row in ipairs(results:where{ dim = 2, p = high }) do
  local rows = results:where{ case = row.case, dim = 2 }
  local proved = row.alpha + 1 / 2 - common.fields[row.field].loss
  local dg = common.p_rate(rows, "err_dG", low, high)
  rates:add{ place = row.place, alpha = row.alpha, field = row.field, proved = proved, dG = dg,
             L2 = common.p_rate(rows, "err_L2", low, high), margin = dg - proved }
end
paper:table("singular_rates", "Measured rates in p, and the margin over the proved rate.", rates)

-- A bound err <= C (p + 1)^-proved holds, with the C of the lowest degree, if err (p + 1)^proved
-- never exceeds its first value.
for _, field in ipairs(common.classes) do
  local ratios = {}
  for _, rate in ipairs(rates:where{ field = field }) do
    local rows = results:where{ place = rate.place, field = field, alpha = rate.alpha, dim = 2 }
    for i = 2, #rows do
      table.insert(ratios, rows[i].err_dG / rows[1].err_dG * ((rows[i].p + 1) / (rows[1].p + 1))^rate.proved)
    end
  end
  local claim = "%s: error over the bound C (p + 1)^-(s - %g), with C set by the lowest degree"
  paper:within(claim:format(field, common.fields[field].loss), ratios, 0, 1)
end
paper:within("every measured rate exceeds the proved one", rates:column "margin", 0, math.huge)

local function check_rate(place, norm, formula, expected)
  local deviations = {}
  for i, rate in ipairs(rates:where{ place = place }) do deviations[i] = rate[norm] - expected(rate.alpha) end
  paper:within(("%s: the %s rate less (%s), for all five fields"):format(place, norm, formula), deviations,
    -slack, slack)
end
check_rate("in", "dG", "alpha + 1/2", function(alpha) return alpha + 1 / 2 end)
check_rate("in", "L2", "alpha + 1/2", function(alpha) return alpha + 1 / 2 end)
check_rate("face", "dG", "2 alpha", function(alpha) return 2 * alpha end)
check_rate("face", "L2", "2 alpha + 1", function(alpha) return 2 * alpha + 1 end)

local plane = results:where{ dim = 2 }
paper:within("in 2D the DG error over that of the L2 projection stays bounded",
  Vector(plane:column "err_dG") / Vector(plane:column "proj_dG"), 0.66, 2.18)
for _, place in ipairs{ "in", "face" } do
  paper:figure("singular_" .. place, ('The DG error in 2D, case "%s", for all five fields.'):format(place),
    plane:where{ place = place }, { x = "p", y = "err_dG", by = { "alpha", "field" }, log = true })
end

paper:section("What plain Gauss quadrature would show",
  'The general field, case "in", alpha = 1.5, with the load integrated by p + 2 Gauss points per axis.')
local plain = Table{ "p", "graded", "plain" }
for _, row in ipairs(plane:where(function(row) return row.case == "in_gen_a1.5" and row.p % 2 == 0 end)) do
  local V, problem = common.space(2, 3, row.p), common.problem("gen", 2, row.p, common.kinked(2, 1.5), true)
  local crude = common.problem("gen", 2, row.p, problem.exact)
  local a = transport.upwind(V, crude)
  crude.quadrature = { order = 2 * row.p + 3 }
  local _, L = transport.upwind(V, crude)
  local _, dg = common.errors(problem, solve(a, L))
  plain:add{ p = row.p, graded = row.err_dG, plain = dg }
end
paper:within("it lowers the rate from 2 to about the proved 3/2",
  common.p_rate(plain, "plain", low, high), 1.3, 1.6)
paper:figure("plain_gauss", "The DG error with a graded and with a plain rule for the load.", plain,
  { x = "p", y = { "graded", "plain" }, log = true, ylabel = "err_dG" })

paper:table("singular", "Errors for kinked solutions.", results)
common.compare(paper, "the errors for kinked solutions", results,
  { "err_L2", "err_dG", "proj_L2", "proj_dG" }, common.experiments("in", "face"))
paper:finish()
