-- The best constants in the inequalities that the proofs use, on the cell (-1, 1)^d.
-- saltus scripts/papers/dong_mascotto/constants.lua [--full]
local transport = require "saltus.transport"
local paper = require("saltus.reproduce").paper()
local common, operators = paper:require "common", paper:require "operators"

local range = operators.range
local results = Table{ "case", "dim", "p", "const", "const_L2", "const_trace" }
local degrees = { 1, 2, 4, 8, 16, 32, 64 }

-- One column of a case's rows, each divided by a function of p.
local function scaled(case, column, divisor, least_p)
  local values = {}
  for _, row in ipairs(results:where{ case = case }) do
    if row.p >= (least_p or 0) then table.insert(values, row[column] / divisor(row.p)) end
  end
  return values
end

paper:section("Inverse inequalities", "sup ||w v'|| / ||v|| over degree p, for w = 1 and w = sqrt(1 - x^2).")
for _, p in ipairs(degrees) do
  local V = common.space(1, 1, p)
  local u, v = V:trial(), V:test()
  for _, weight in ipairs{ { "inverse", 1 }, { "bubble", 1 - x^2 } } do
    local squares = (weight[2] * grad(u) * grad(v) * dx):assemble():eigenvalues((u * v * dx):assemble())
    results:add{ case = weight[1], dim = 1, p = p, const = sqrt(squares:max()) }
  end
end
local function bubble(p) return sqrt(p * (p + 1)) end
paper:within("the plain constant over (p + 3/2)^2 / pi, from p = 16",
  scaled("inverse", "const", function(p) return (p + 3 / 2)^2 / pi end, 16), 0.998, 1.002)
paper:within("the weighted constant less sqrt(p (p + 1)), relatively",
  Vector(scaled("bubble", "const", bubble)) - 1, -1e-10, 1e-10)

paper:section("The error of the L2 projection",
  "sup ||u - Pu|| / |u|_s and sup |(u - Pu)(1)| / |u|_s, over u of degree 4p + 40 + s: the paper's (11).")
for s = 1, 3 do
  for _, p in ipairs{ table.unpack(degrees, s < 3 and 1 or 2) } do
    -- u is an s-fold integral, and the upwind method for u' = w integrates exactly.
    local size = 4 * p + 41 + s
    local V = common.space(1, 1, size - 1)
    local u, v = V:trial(), V:test()
    local once = transport.form(u, v, { velocity = 1 }):assemble():solve((u * v * dx):assemble())
    local integral = once
    for _ = 2, s do integral = integral * once end
    local tail = integral:submatrix(range(p + 2, size), range(1, size - s))
    local at_end = (v * ds "xmax"):assemble():select(range(p + 2, size))
    results:add{ case = "approx_s" .. s, dim = 1, p = p, const_L2 = tail:norm(2),
                 const_trace = (tail:transpose() * at_end):norm() / sqrt(2) }
  end
  local case = "approx_s" .. s
  paper:within(("s = %d: the L2 constant times (p + 1)^s"):format(s),
    scaled(case, "const_L2", function(p) return (p + 1)^-s end), 0.4, 0.95)
  paper:within(("s = %d: the trace constant times (p + 1)^(s - 1/2)"):format(s),
    scaled(case, "const_trace", function(p) return (p + 1)^(1 / 2 - s) end), 0.4, 0.95)
end
paper:figure("approximation", "The best constants of the projection.",
  results:where(common.experiments "approx"),
  { x = "p", y = { "const_L2", "const_trace" }, by = "case", log = true })

paper:section("The critical term T2",
  "sup ||(I - P)(b . grad v)|| / ||v|| over v in Q_p. The three proofs differ in this factor alone.")

-- b . grad v is expanded to 14 degrees above p, which holds all of it to rounding.
local function critical_factor(dim, p, b)
  local V = common.space(dim, 1, p)
  local W = Space.dg(V:mesh(), p + 14)
  local expansion = (b * grad(V:trial()) * W:test() * dx{ order = 2 * p + 33 }):assemble() / 2^dim
  local transposed, kept = expansion:transpose(), operators.positions(dim, p, p + 14)
  return operators.root_of_largest(V:dofs(), function(coefficients)
    local rest = expansion * coefficients
    rest:set(kept, 0)
    return transposed * rest
  end)
end

local function add_factors(case, dim, b, count)
  for _, p in ipairs{ table.unpack(degrees, 1, count) } do
    results:add{ case = case, dim = dim, p = p, const = critical_factor(dim, p, b) }
  end
  return results:where{ case = case }
end

local growth, largest = {}, {}
for _, field in ipairs(common.classes) do
  local rows = add_factors("t2_" .. field, 2, common.velocity(field, 2), 6)
  growth[field], largest[field] = -common.p_rate(rows, "const", 16, 32), rows[#rows].const
end
add_factors("t2_xsq", 1, vec{ x^2 }, 7)

paper:within("it vanishes for the constant and the affine field", { largest.const, largest.affine }, 0, 1e-8)
paper:within("it grows like p for the separable field, as in (24)", growth.sep, 0.9, 1.1)
paper:within("it grows like p^2 for the general field, as in (19)", growth.gen, 1.9, 2.1)
paper:erratum("multilinear fields have T2 = 0, and so the optimal rate", {
  printed = "a factor of 0",
  ours = ("%.1f at p = 32, growing like p^%.2f"):format(largest.multi, growth.multi),
  confirmed = largest.multi > 1 and abs(growth.multi - 2) < 0.1,
  cause = "b . grad v stays in Q_p only if each b_j is affine in x_j alone",
})
local function closed_form(p) return p * (p + 1) / sqrt((2 * p + 1) * (2 * p + 3)) end
paper:within("b = x^2: the factor less p (p + 1) / sqrt((2p + 1)(2p + 3)), relatively",
  Vector(scaled("t2_xsq", "const", closed_form)) - 1, -1e-10, 1e-10)

-- The steps of the proofs, with their constants. Section 4 bounds the factor by the sum over the axes
-- of h/4 max|b_j''| times the weighted inverse constant, and Section 3 by that of max|b_j - its
-- mean| times the plain one.
local cell = Mesh.square(1, -1, 1)
local function sum_of_maxima(field, deviation)
  local b = common.fields[field].b
  return Norm.max(deviation(b[1], x), { mesh = cell }) + Norm.max(deviation(b[2], y), { mesh = cell })
end
local curvature = sum_of_maxima("sep", function(b, along) return diff(diff(b, along), along) / 2 end)
paper:within("sep: the factor over its bound in (24)",
  scaled("t2_sep", "const", function(p) return curvature * bubble(p) end), 0, 1)
for _, field in ipairs{ "multi", "gen" } do
  local spread = sum_of_maxima(field, function(b) return b - (b * dx):assemble(cell) / 4 end)
  paper:within(field .. ": the factor over its bound in (19)", scaled("t2_" .. field, "const", function(p)
    return spread * results:where{ case = "inverse", p = p }[1].const
  end), 0, 1)
end
paper:figure("critical_term", "The factor in T2, where it is not zero.",
  results:where(function(row) return row.case:find "^t2" ~= nil and row.const > 1e-8 end),
  { x = "p", y = "const", by = "case", log = true, ylabel = "best constant" })

paper:table("constants", "The best constants.", results)
common.compare(paper, "the best constants", results, { "const", "const_L2", "const_trace" },
  common.experiments("inverse", "bubble", "approx", "t2"))
paper:finish()
