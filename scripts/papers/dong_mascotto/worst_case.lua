-- The theorems for s = 1, put to the hardest test: sup |||u - uh||| / |u|_1 over all u of degree
-- 2p + 8 on the cell (-1, 1)^d.
-- saltus scripts/papers/dong_mascotto/worst_case.lua [--full]
local transport = require "saltus.transport"
local paper = require("saltus.reproduce").paper()
local common, operators = paper:require "common", paper:require "operators"

-- R and its transpose, where R R' inverts the H1 seminorm's matrix. The eigenvectors Z of that
-- matrix in 1D diagonalise it along each axis.
local function seminorm_inverse(dim, degree)
  local V, n = common.space(1, 1, degree), degree + 1
  local lambda, _, Z = (grad(V:trial()) * grad(V:test()) * dx):assemble():eigenvectors()
  local scale = Vector(dim == 1 and n or n * n)
  for k = 2, #scale do
    scale[k] = dim == 1 and 1 / lambda[k] or 1 / (2 * (lambda[(k - 1) % n + 1] + lambda[(k - 1) // n + 1]))
  end
  local root = scale^0.5
  if dim == 1 then
    local Zt = Z:transpose()
    return function(w) return Z * (root * w) end, function(r) return root * (Zt * r) end
  end
  -- Applies Z along x and then swaps the axes, so that twice is Z along both.
  local rows, columns, entries = {}, {}, {}
  for i = 1, n do
    for k, entry in ipairs(Z:row(i):list()) do
      for j = 1, n do
        local last = #rows + 1
        rows[last], columns[last], entries[last] = (i - 1) * n + j, (j - 1) * n + k, entry
      end
    end
  end
  local S = Matrix.sparse(n * n, n * n, rows, columns, entries)
  local St = S:transpose()
  return function(w) return S * (S * (root * w)) end, function(r) return root * (St * (St * r)) end
end

-- With u = R w, so that |u|_1 = |w|, and E u = u - uh, the square of the sup is the largest
-- eigenvalue of R' E' N E R, where N is the matrix of the DG norm. Only the method's own is stored.
local function worst_ratio(field, dim, p, from_unit, to_unit)
  local degree = 2 * p + 8
  local V = common.space(dim, 1, p)
  local W, problem = Space.dg(V:mesh(), degree), common.problem(field, dim, degree)
  local A = transport.form(V:trial(), V:test(), problem):assemble()
  local method, adjoint_method = Solver{}:factor(A), Solver{}:factor(A:transpose())
  local u, dual, low = W:field(), V:field(), operators.positions(dim, p, degree)
  local load = transport.form(u, V:test(), problem)
  local adjoint_load = transport.form(W:test(), dual, problem)
  local norm_of = transport.product(u, W:test(), problem)
  return operators.root_of_largest(W:dofs(), function(w)
    local e = from_unit(w)
    u:assign(e)
    e:set(low, e:select(low) - method:solve(load:assemble()))
    u:assign(e)
    local r = norm_of:assemble()
    dual:assign((adjoint_method:solve(r:select(low))))
    return to_unit(r - adjoint_load:assemble())
  end)
end

local results = Table{ "case", "field", "dim", "p", "const" }
local function run(dim, fields, degrees)
  for _, p in ipairs(degrees) do
    local from_unit, to_unit = seminorm_inverse(dim, 2 * p + 8)
    for _, field in ipairs(fields) do
      results:add{ case = "worst_" .. field, field = field, dim = dim, p = p,
                   const = worst_ratio(field, dim, p, from_unit, to_unit) }
    end
  end
end

local low, high = 8, 16
if paper.full then low, high = 16, 32 end
run(1, { "const", "sep" }, paper.full and { 2, 4, 8, 16, 32, 64, 128, 256 } or { 2, 4, 8, 16, 32, 64 })
run(2, { "const", "affine", "sep", "multi", "gen", "shear", "rot" },
  paper.full and { 2, 4, 8, 16, 24, 32 } or { 2, 4, 8, 16 })

paper:section("The worst solution in H1", ([[The proved rates for s = 1 are 1/2 (const, affine), 0 (sep) and
  -1 (all other fields). Rates are in 2D, against p + 1, from p = %d to %d.]]):format(low, high))
local rates, rate_of = Table{ "field", "proved", "rate" }, {}
for _, row in ipairs(results:where{ dim = 2, p = high }) do
  rate_of[row.field] = common.p_rate(results:where{ dim = 2, field = row.field }, "const", low, high)
  rates:add{ field = row.field, proved = 1 - common.fields[row.field].loss, rate = rate_of[row.field] }
end
paper:table("worst_rates", "The rate of the worst case.", rates)

-- The optimal rate is attained, so there the scaled error rises to a limit, and a rate measured at
-- finite p is only near 1/2. The other bounds must hold outright.
for _, row in ipairs(rates) do
  local slack = row.proved == 1 / 2 and 0.05 or 0
  paper:within(("%s: the rate is at least the proved %g"):format(row.field, row.proved), row.rate,
    row.proved - slack, math.huge)
end
local five = {}
for i, field in ipairs(common.classes) do five[i] = rate_of[field] end
paper:within("all five classes have the optimal rate 1/2", five, 0.45, 0.55)
paper:within("the shear b = (y, 0) has a little less", rate_of.shear, 0.39, 0.45)
paper:within("evidence, not proof, that a loss in p is real: the rate for b = (-y, x)", rate_of.rot, 0.1,
  paper.full and 0.15 or 0.25)
paper:note([[The rotation stays within the paper's bound, but far below 1/2. That proves nothing: the
  degrees are finitely many, and the worst solution changes with p.]])
paper:figure("worst_case", "The worst ratio of the DG error to the H1 seminorm, in 2D.",
  results:where{ dim = 2 }, { x = "p", y = "const", by = "field", log = true, ylabel = "worst ratio" })

paper:table("worst_case_constants", "The worst ratios.", results)
paper:note "The reference's rows for p = 48 and 64 in 2D need degrees above the limit of 80: left out."
common.compare(paper, "the worst ratios", results, { "const" }, function(row)
  return row.case:find "^worst" ~= nil and (row.dim == 1 or 2 * row.p + 8 <= 80)
end)
paper:finish()
