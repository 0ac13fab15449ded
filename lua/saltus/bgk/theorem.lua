-- Theorem 3.1 of Briani, Aregba-Driollet and Natalini: the odd part of a source that cancels the
-- slowly decaying terms of the truncation error. With W_i = M_i'(0), A = F'(0), P = sum c_i^2 W_i:
--
--   g_i     = W_i (rho (P - (c_i - A)^2) - q_i) (c_i - A)^-1 W_i^-1 / 2
--   Gamma_i = g_i M_i + (rho / 2) (c_i M_i - W_i F + G_i),    G_i' = (W_i - M_i') A
local algebra = require "saltus.bgk.algebra"
local check = require "saltus.check"
local saltus = require "saltus"

local combine, list, scalar = algebra.combine, algebra.list, algebra.scalar

local function refuse_resonance(system, i, A)
  local real, imaginary = A:eigenvalues()
  for n = 1, #real do
    if math.abs(real[n] - system.c[i]) + math.abs(imaginary[n]) <= 1e-10 * system.speed then
      check.fail("TAHO does not exist when %s equals a velocity, as velocity %d, %g, does here; use \"roe\"",
        system.k == 1 and "a = F'(0)" or "an eigenvalue of F'(0)", i, system.c[i])
    end
  end
end

-- W X W^-1
local function similar(W, X, i)
  if W:size() == 1 then return X end
  if W:cond() > 1e12 then
    check.fail("TAHO needs the derivative of Maxwellian %d at u = 0 to be invertible", i)
  end
  return W * X * algebra.inverse(W)
end

-- Gauss's rule on (0, 1), from the eigenvectors of Legendre's recurrence.
local function gauss_rule(count)
  local points, _, vectors = algebra.matrix(count, function(r, c)
    local n = math.min(r, c)
    return math.abs(r - c) == 1 and n / math.sqrt(4 * n * n - 1) or 0
  end):eigenvectors()
  return list(count, function(q)
    return { point = (1 + points[q]) / 2, weight = (vectors:get(1, q) / vectors:column(q):norm()) ^ 2 }
  end)
end

-- The integral of M_i'(s u) A u over 0 < s < 1, by a rule: the only function that can have the
-- derivative M_i' A.
local function along_ray(system, i, A, rule)
  local step = saltus.Parameter(0)
  return function(u)
    local direction = combine{ { A, u } }
    return algebra.sum(#rule, function(q)
      local point, weight = rule[q].point, rule[q].weight
      local M = system:maxwellians(list(#u, function(c) return point * u[c] + step * direction[c] end))[i]
      return list(#u, function(c) return weight * saltus.diff(0 * step + M[c], step):replace(step, 0) end)
    end)
  end
end

local function has_derivative(system, i, A, candidate, states)
  local found = algebra.jacobian(system.k, candidate)
  local slope = algebra.jacobian(system.k, function(u) return system:maxwellians(u)[i] end)
  for _, state in ipairs(states) do
    local ours, wanted = found(state), slope(state)
    local tolerance = ours and wanted and 1e-11 * algebra.size(wanted) * algebra.size(A)
    if tolerance and algebra.size(ours - wanted * A) > tolerance then return false end
  end
  return true
end

-- The function whose derivative is M_i' A. For a scalar u that is a M_i.
local function potential(system, i, A, states)
  local function commuting(u) return combine{ { A, system:maxwellians(u)[i] } } end
  if system.k == 1 or has_derivative(system, i, A, commuting, states) then return commuting end
  for _, count in ipairs{ 1, 2, 3, 5, 8, 12, 20 } do
    local candidate = along_ray(system, i, A, gauss_rule(count))
    if has_derivative(system, i, A, candidate, states) then return candidate end
  end
  check.fail("TAHO does not exist for this system: it needs a smooth function whose derivative is "
    .. "M'(u) F'(0), and for Maxwellian %d there is none; use \"roe\"", i)
end

---Gives g_i; the Matrix b_i for which Gamma_i = b_i M_i to first order in u; and the function Gamma_i.
return function(system, i, grid)
  local Ws, A, P = system:at_zero("TAHO")
  local k, W, rho = system.k, Ws[i], grid.ratio
  refuse_resonance(system, i, A)
  local gap = scalar(k, system.c[i]) - A
  local g = similar(W, (rho * (P - gap * gap) - scalar(k, grid.viscosity[i])) * algebra.inverse(gap) / 2, i)
  local integral = potential(system, i, A, grid.states)
  return g, g + rho / 2 * similar(W, gap, i), function(u)
    local M = system:maxwellians(u)[i]
    local G = combine{ { W * A, u }, { -1, integral(u) } }
    return combine{ { g, M }, { rho / 2, combine{ { system.c[i], M }, { -W, system:flux(u) }, { 1, G } } } }
  end
end
