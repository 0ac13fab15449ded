-- What the experiments share: b . grad u + c u = f on (-1, 1)^d, its fields and its solutions.
local transport = require "saltus.transport"

local common = {}

-- `loss` is how far the proved rate in p falls short of s, for u in H^s.
common.fields = {
  const = { b = { 1, 1, 1 }, c = 1, loss = 1 / 2 },
  affine = { b = { 2 + x, 2 - y / 2 }, c = 1, loss = 1 / 2 },
  sep = { b = { 2 + sin(2 * x), exp(y / 2), 1 + z^2 / 4 }, c = 2, loss = 1 },
  multi = { b = { 2 + y + x * y / 2, 2 - x }, c = 1, loss = 2 },
  gen = { b = { 2 - y^2, 2 - x, 1 + x * y / 2 }, c = 1 + (1 + x) * (1 + y)^2, loss = 2 },
  -- The rules are cut where b . n changes sign.
  offset = { b = { 1 / 4 - y, x + 1 / 8 }, c = 1, cuts = { x = { -1 / 8 }, y = { 1 / 4 } } },
  shear = { b = { y, 0 }, c = 1, loss = 2, cuts = { y = { 0 } } },
  rot = { b = { -y, x }, c = 1, loss = 2, cuts = { x = { 0 }, y = { 0 } } },
}
common.classes = { "const", "affine", "sep", "multi", "gen" }

common.smooth = {
  1 + sin(pi * (1 + x)^2 / 2),
  1 + sin(pi * (1 + x) * (1 + y)^2 / 8),
  1 + sin(pi * (1 + x) * (1 + y) * (1 + z) / 8),
}

-- In H^s for every s < alpha + 1/2.
function common.kinked(dim, alpha)
  local rest = { 1, cos(pi * y / 2), cos(pi * y / 2) * cos(pi * z / 2) }
  return where(gt(x, 0), x^alpha, 0) + rest[dim]
end

function common.space(dim, cells, p)
  return Space.dg(({ Mesh.interval, Mesh.square, Mesh.cube })[dim](cells, -1, 1), p)
end

function common.velocity(name, dim)
  return vec{ table.unpack(common.fields[name].b, 1, dim) }
end

-- p + 10 Gauss points on each piece of an axis, graded towards x = 0 for a kinked solution.
function common.problem(name, dim, p, exact, is_kinked)
  local field = common.fields[name]
  local rule = { order = 2 * p + 19, cuts = field.cuts, singular = is_kinked and { x = { 0 } } or nil }
  return { velocity = common.velocity(name, dim), reaction = field.c, exact = exact, quadrature = rule }
end

-- The L2 and DG norms of the exact solution less uh.
function common.errors(problem, uh)
  local e = problem.exact - uh
  return Norm.l2(e, problem.quadrature), transport.norm(problem)(e)
end

-- Gives a function that solves for any exact solution, and gives both errors. The matrix has smooth
-- coefficients, so it is assembled without grading, and factored once.
function common.method(name, dim, cells, p)
  local V = common.space(dim, cells, p)
  local factors = Solver{}:factor(transport.upwind(V, common.problem(name, dim, p)):assemble())
  return function(exact, is_kinked)
    local problem = common.problem(name, dim, p, exact, is_kinked)
    local _, L = transport.upwind(V, problem)
    return common.errors(problem, V:field(factors:solve(L:assemble())))
  end
end

local function only(rows, key, value)
  return assert(rows:where{ [key] = value }[1], "a row is missing")
end

-- The slope of -log(column) against log(p + 1), between two degrees.
function common.p_rate(rows, column, low, high)
  return log(only(rows, "p", low)[column] / only(rows, "p", high)[column]) / log((high + 1) / (low + 1))
end

-- The slope of -log(column) against log(cells per axis), on the last two meshes.
function common.h_rate(rows, column)
  local coarse, fine = rows[#rows - 1], rows[#rows]
  return log(coarse[column] / fine[column]) / log(fine.cells / coarse.cells)
end

-- Compares the columns of `results` with the rows of reference.csv that `is_wanted` picks. With
-- --full, each of those must have been computed.
function common.compare(paper, claim, results, columns, is_wanted)
  local keys = { "case", "dim", "cells_per_axis", "p", "quantity" }
  local ours = Table{ "case", "dim", "cells_per_axis", "p", "quantity", "value" }
  for _, row in ipairs(results) do
    for _, column in ipairs(columns) do
      ours:add{ case = row.case, dim = row.dim, cells_per_axis = row.cells or 1, p = row.p,
                quantity = column, value = row[column] }
    end
  end
  common.reference = common.reference or paper:load "reference.csv"
  paper:compare(claim .. " match reference.csv", ours, common.reference:where(is_wanted),
    { keys = keys, values = { "value" }, relative = 1e-6, absolute = 1e-11, complete = paper.full })
end

-- For `compare`: picks the cases of these experiments.
function common.experiments(...)
  local wanted = {}
  for _, name in ipairs{ ... } do wanted[name] = true end
  return function(row) return wanted[row.case:match "^[^_]*"] == true end
end

return common
