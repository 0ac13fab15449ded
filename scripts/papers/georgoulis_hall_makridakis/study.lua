-- What the scripts share: solving, measuring, and the comparison with reference.csv.
local adaptive = require "saltus.adaptive"
local estimators = require "saltus.estimators"
local method = require "saltus.convection_diffusion"

local study = {}

function study.with(problem, changes)
  local copy = {}
  for _, source in ipairs{ problem, changes } do
    for key, value in pairs(source) do copy[key] = value end
  end
  return copy
end

-- The reference solutions have a high degree on thin cells, where iterating does not pay.
function study.solve(mesh, p, problem)
  local a, L = method.forms(Space.dg(mesh, p), problem)
  return solve(a, L, { method = p >= 4 and "direct" or "auto" })
end

-- |||u - uh|||, by its own quadrature rule if one is given.
function study.error(uh, u, problem, rule)
  return sqrt(method.error_form(uh, u, study.with(problem, { quadrature = rule })):assemble())
end

-- The adaptive loop at degree 1, driven by η with bulk marking unless `loop` says otherwise.
function study.adapt(problem, loop)
  return adaptive.run(study.with({
    solve = function(mesh) return study.solve(mesh, 1, problem) end,
    estimate = function(uh) return estimators.ghm(uh, problem) end,
  }, loop))
end

-- That loop for a 1D example from 8 cells, in which only the marked cells are halved.
function study.adapt_interval(example, eps, dofs, estimator)
  local problem, u, rule = example(eps)
  return (study.adapt(problem, {
    mesh = Mesh.interval(8), dofs = dofs, balance = false,
    estimate = estimator and function(uh) return estimator(uh, problem) end,
    error = function(uh) return study.error(uh, u, problem, rule) end,
  }))
end

-- The same columns for 8, 16, ... equal cells.
function study.uniform_interval(example, eps, most_cells)
  local problem, u, rule = example(eps)
  return (study.adapt(problem, {
    mesh = Mesh.interval(8), dofs = 2 * most_cells,
    mark = function(eta2) return (mark.fraction(eta2, 1)) end,
    error = function(uh) return study.error(uh, u, problem, rule) end,
  }))
end

-- Histories are gathered in one table, under the labels ε and `run`.
function study.histories()
  local all = Table{ "ε", "run", "step", "cells", "dofs", "eta", "error", "effectivity" }
  return all, function(eps, run, history)
    for _, row in ipairs(history) do
      local copy = { ["ε"] = eps, run = run }
      for _, column in ipairs(history:columns()) do copy[column] = row[column] end
      all:add(copy)
    end
    return history
  end
end

-- The error at so many unknowns, interpolated in the logarithms.
function study.error_at(history, dofs)
  for i = 2, #history do
    local a, b = history[i - 1], history[i]
    local share = log(dofs / a.dofs) / log(b.dofs / a.dofs)
    if b.dofs >= dofs then return a.error * (b.error / a.error)^share end
  end
  error(("the run ends before %d unknowns"):format(dofs))
end

-- The least-squares slope of a column against the unknowns, over the meshes with this many cells or more.
function study.slope(history, column, cells)
  return select(2, history:where(function(row) return row.cells >= cells end):fit("dofs", column))
end

-- The share of a mesh's refined cells whose centres meet a condition.
function study.refined_share(mesh, condition)
  local levels, refined, inside = mesh:levels(), 0, 0
  for _, level in ipairs(levels) do refined = refined + (level > 0 and 1 or 0) end
  for _, cell in ipairs(mesh:where(condition)) do inside = inside + (levels[cell] > 0 and 1 or 0) end
  return inside / refined
end

function study.list(values, format)
  local words = {}
  for i, value in ipairs(values) do words[i] = (format or "%.3g"):format(value) end
  return table.concat(words, ", ")
end

function study.increases(values)
  values = Vector(values)
  return (values:slice(2) - values:slice(1, #values - 1)):min() > 0
end

-- A quantity of reference.csv, by its name there.
local function quantity(name, uh, problem, u, rule)
  local theorem, part = name:match "^e%a%a_(4%d)_?(%a*)$"
  problem = study.with(problem, { weight = theorem == "42" and "c" or "gamma" })
  rule = rule or problem.quadrature
  if name:find "^err_4" then return study.error(uh, u, problem, rule) end
  if theorem then
    local eta2, parts = estimators.ghm(uh, problem)
    return sqrt(parts[part] and parts[part]:assemble() or eta2:sum())
  end
  if name == "eta_ESV" then return sqrt(estimators.esv(uh, problem):sum()) end
  if name:find "^eta_" then
    local eta2, parts = estimators.sz(uh, problem)
    return sqrt(name == "eta_SZ" and eta2:sum() or parts[name:sub(5)]:assemble())
  end
  if name == "rec_L2" then return Norm.l2(u - estimators.reconstruction(uh, problem), rule) end
  if name == "uh_L2" then return Norm.l2(uh) end
  return ({ err_L2 = Norm.l2, err_H1 = Norm.h1_semi })[name](u - uh, rule)
end

-- Computes an example's rows of reference.csv, all under --full and else those of up to `most_cells`.
-- setting(eps, p, cells) gives uh, the problem, u, the error's quadrature, and a table of any quantities
-- that it has computed itself. Gives our table and the reference.
function study.reference_rows(paper, example, most_cells, setting)
  local reference = paper:load("reference.csv"):where(function(row)
    return row.example == example and row.quantity ~= "C_sigma" and (paper.full or row.cells <= most_cells)
  end)
  local ours, key, current = Table{ "eps", "p", "cells", "quantity", "value", "reference" }, nil, nil
  for _, row in ipairs(reference) do
    local wanted = table.concat({ row.eps, row.p, row.cells }, " ")
    if key ~= wanted then key, current = wanted, { setting(row.eps, row.p, row.cells) } end
    ours:add{
      eps = row.eps, p = row.p, cells = row.cells, quantity = row.quantity, reference = row.value,
      value = (current[5] or {})[row.quantity] or quantity(row.quantity, table.unpack(current, 1, 4)),
    }
  end
  paper:table(("example%d_reference"):format(example), "Uniform meshes, beside the reference", ours)
  return ours, reference
end

function study.compare(paper, claim, ours, reference, relative)
  paper:compare(claim, ours, reference, {
    keys = { "eps", "p", "cells", "quantity" }, values = { "value" },
    relative = relative or 1e-6, absolute = 1e-11, complete = true,
  })
end

function study.compare_interval(paper, number, example)
  study.compare(paper, ("Example %d matches reference.csv"):format(number),
    study.reference_rows(paper, number, 64, function(eps, p, cells)
      local problem, u, rule = example(eps)
      return study.solve(Mesh.interval(cells), p, problem), problem, u, rule
    end))
end

return study
