-- Two symmetries of a method: between trial and test function, and between the sides of a facet.
local core = require "saltus.core"
local saltus = require "saltus"
local repairs = require "saltus.diagnosis.repairs"
local residual = require "saltus.diagnosis.residual"

local symmetry = {}

local TOLERANCE = 1e-12

local function irregular(n) return saltus.Vector(n, function(i) return math.sin(i * i) end) end

local function names_above(shares, noise)
  local names = {}
  for _, share in ipairs(shares) do
    if share.vector:norm() > noise then names[#names + 1] = share.name end
  end
  return names
end

local function removes_a_term(repair)
  for _, step in ipairs(repair) do
    if step.factor == 0 then return true end
  end
  return false
end

---Whether a(u, v) = a(v, u).
function symmetry.of_arguments(method, report)
  local A = method.matrix
  local size = A:norm()
  report.asymmetry = size > 0 and (A - A:transpose()):norm() / size or 0
  report.symmetric = report.asymmetry <= TOLERANCE
  if report.symmetric then return end
  local w, shares = irregular(method.trial:dofs()), {}
  for _, term in ipairs(method.terms) do
    local B = term.matrix
    if B then shares[#shares + 1] = { name = term.name, vector = B * w - w * B } end
  end
  report.unsymmetric_terms = names_above(shares, TOLERANCE * size)
  -- Convection is unsymmetric by nature, and taking it out is no repair.
  report.repairs.symmetric = {}
  for _, repair in ipairs(repairs(residual.sum(shares, "vector"), shares, TOLERANCE * size)) do
    if not removes_a_term(repair) then table.insert(report.repairs.symmetric, repair) end
  end
end

---Whether the method changes when inside and outside change places. Under dK each cell has both roles.
function symmetry.of_sides(method, report)
  local w = irregular(method.trial:dofs())
  local function action(term, form) return term.is_load and form:assemble() or form:assemble() * w end
  local shares, size = {}, 0
  for _, term in ipairs(method.terms) do
    local before = action(term, term.form)
    size = size + before:norm()
    if term.domain == "dS" or term.domain == "dF" then
      local after = action(term, core.mirrored(term.integrand) * term.measure)
      shares[#shares + 1] = { name = term.name, vector = after - before }
    end
  end
  report.depends_on_side = #shares > 0 and residual.sum(shares, "vector"):norm() > TOLERANCE * size
  if report.depends_on_side then report.sided_terms = names_above(shares, TOLERANCE * size) end
end

return symmetry
