-- The constants of a bilinear form in a norm, from dense eigenvalues. With a basis that is orthonormal
-- in the norm and B the form's matrix in it: coercivity is the least eigenvalue of B's symmetric part,
-- and inf-sup and continuity are its least and largest singular values.
local core = require "saltus.core"
local saltus = require "saltus"
local check = require "saltus.check"

local MOST_DOFS = 2500
local ZERO = 1e-11 -- as a share of the largest eigenvalue

local function default_square(e)
  local gradient, jump = saltus.grad(e), saltus.jump(e)
  return (saltus.inner(e, e) + saltus.inner(gradient, gradient)) * saltus.dx
    + saltus.inner(jump, jump) / saltus.avg(saltus.width) * saltus.dF
end

local function symmetric_part(A) return 0.5 * (A + A:transpose()) end

local function gram_matrix(norm, space)
  local w = space:field()
  local square = core.type(norm) == "Form" and norm(w, w) or norm and norm:form(w) or default_square(w)
  return 0.5 * symmetric_part(saltus.derivative(saltus.derivative(square, w), w):assemble())
end

-- Its columns are orthonormal in the norm. What a seminorm does not see is left out.
local function orthonormal_basis(norm, space)
  local N = gram_matrix(norm, space)
  local diagonal = N:diagonal()
  local floor = 1e-30 * diagonal:max()
  local scale = saltus.Matrix.diagonal(diagonal:map(function(d) return d > floor and d ^ -0.5 or 0 end))
  local values, _, vectors = symmetric_part(scale * N * scale):eigenvectors()
  if values:max() <= 0 or values:min() < -ZERO * values:max() or diagonal:min() < -ZERO * diagonal:max() then
    check.fail("the norm given to diagnose is none: its square is not positive for some function")
  end
  local all, kept = {}, {}
  for i = 1, #values do
    all[i] = i
    if values[i] > ZERO * values:max() then kept[#kept + 1] = i end
  end
  local lengths = saltus.Matrix.diagonal(values:select(kept) ^ -0.5)
  return scale * vectors:submatrix(all, kept) * lengths, #all - #kept
end

-- The sign of a facet term that is symmetric and definite, as a penalty is; otherwise nil. The test
-- looks at the diagonal and the 2 by 2 minors, which a penalty passes and a flux term does not.
local function definite_sign(term)
  local J = term.matrix
  if not J or term.domain == "dx" then return end
  local size, diagonal = J:norm(), J:diagonal()
  if size == 0 or (J - J:transpose()):norm() > ZERO * size then return end
  local sign = diagonal:sum() > 0 and 1 or -1
  local rows, columns, values = J:triplets()
  for k = 1, #values do
    local p, q = sign * diagonal[rows[k]], sign * diagonal[columns[k]]
    if p < -ZERO * size or values[k] ^ 2 > p * q + ZERO * size ^ 2 then return end
  end
  return sign
end

-- The least s such that S + (s - 1) J is positive definite, or nil. From one s0 that will do, the
-- others follow from J w = mu (S + (s0 - 1) J) w: it takes s > s0 - 1 / mu for every mu > 0.
local function least_factor(S, J, is_coercive)
  for _, s0 in ipairs { 2, 1e2, 1e4, 1e7 } do
    local stable = S + (s0 - 1) * J
    local values = not is_coercive and stable:eigenvalues()
    if is_coercive or values[1] > ZERO * values[#values] then
      local least = s0 - 1 / J:eigenvalues(stable):max()
      return least > 1e-9 * s0 and least or 0
    end
  end
end

local function examine_penalty(method, report, W, S)
  local J
  report.penalty_terms, report.negative_terms = {}, {}
  for _, term in ipairs(method.terms) do
    local sign = definite_sign(term)
    if sign then table.insert(sign > 0 and report.penalty_terms or report.negative_terms, term.name) end
    if sign == 1 then J = J and J + term.matrix or term.matrix end
  end
  if not J then return end
  report.least_penalty = least_factor(S, symmetric_part(W:transpose() * (J * W)), report.coercive)
end

---@param method table as made by saltus.diagnosis
---@param report Diagnosis gets the findings
return function(method, report)
  if math.max(method.trial:dofs(), method.test:dofs()) > MOST_DOFS then
    report.most_dofs = MOST_DOFS
    return
  end
  local W, unseen = orthonormal_basis(method.norm, method.trial)
  local is_square = method.trial == method.test
  local B = (is_square and W or orthonormal_basis(method.norm, method.test)):transpose() * (method.matrix * W)
  local S = is_square and symmetric_part(B)
  local eigenvalues = S and S:eigenvalues()
  local singular = report.symmetric and eigenvalues:abs() or B:singular_values()
  local rows, columns = B:size()
  local function cleaned(value) return math.abs(value) > ZERO * singular:max() and value or 0 end
  report.unseen = unseen
  report.continuity, report.inf_sup = singular:max(), rows < columns and 0 or cleaned(singular:min())
  report.kernel = math.max(0, columns - rows)
  for i = 1, #singular do report.kernel = report.kernel + (cleaned(singular[i]) == 0 and 1 or 0) end
  if not is_square then return end
  report.coercivity = cleaned(eigenvalues[1])
  report.coercive = report.coercivity > 0
  examine_penalty(method, report, W, S)
end
