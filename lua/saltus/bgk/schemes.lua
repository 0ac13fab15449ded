-- The source terms of Briani, Aregba-Driollet and Natalini's schemes. With the differences
-- D y = (y[j+1] - y[j-1]) / 2 and L y = (y[j+1] - 2 y[j] + y[j-1]) / 2, the source of f_i is
--
--   K(u) - kappa f_i  +  D (Gamma(u) - g f_i)  +  L (S(u) - sigma f_i).
--
-- A scheme takes the system, i, and the grid { ratio, dt, viscosity, states }. It gives the Matrices
-- kappa, g and sigma, and `parts`, a function from u to the three values K, Gamma and S.
local algebra = require "saltus.bgk.algebra"
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"
local theorem = require "saltus.bgk.theorem"

local combine, scalar = algebra.combine, algebra.scalar
local schemes = { names = { "std", "roe", "taho", "roe_avg", "taho_c" } }

-- A weighted mean of the pointwise source M_i(u) - f_i.
local function averaged(system, i, g, sigma)
  local k = system.k
  return { kappa = scalar(k, 1), g = scalar(k, g), sigma = scalar(k, sigma), parts = function(u)
    local M = system:maxwellians(u)[i]
    return M, combine{ { g, M } }, combine{ { sigma, M } }
  end }
end

function schemes.std(system, i)
  return averaged(system, i, 0, 0)
end

-- The mean over the upwind cell. A component at rest has none, and keeps the pointwise source.
function schemes.roe(system, i)
  local direction = saltus.sign(system.c[i])
  return averaged(system, i, -direction / 2, math.abs(direction) / 2)
end

-- The paper's (14) as printed, which never damps a zigzag in a component at rest.
function schemes.roe_avg(system, i)
  return averaged(system, i, -saltus.sign(system.c[i]) / 2, 1 / 2)
end

-- Theorem 3.1 fixes kappa, g and Gamma. The weights sigma and S = slope Gamma are free.
local function time_asymptotic(system, i, grid, free_weights)
  local kappa = 1 - grid.dt / 2
  local g, b, Gamma = theorem(system, i, grid)
  local sigma, slope = free_weights(g, b)
  return { kappa = scalar(system.k, kappa), g = g, sigma = sigma, parts = function(u)
    local odd = Gamma(u)
    return combine{ { kappa, system:maxwellians(u)[i] } }, odd, combine{ { slope, odd } }
  end }
end

-- One-sided weights, which keep the scheme monotone near u = 0.
function schemes.taho(system, i, grid)
  local c = system.c[i]
  return time_asymptotic(system, i, grid, function(g, b)
    return -(c ~= 0 and saltus.sign(c) or algebra.sign(g)) * g, algebra.sign(b)
  end)
end

-- Centred weights, which do not.
function schemes.taho_c(system, i, grid)
  return time_asymptotic(system, i, grid, function() return scalar(system.k, 0), 0 end)
end

local function coefficient(system, given, what)
  if core.type(given) ~= "Matrix" then return scalar(system.k, check.number(given, what)) end
  local rows, columns = given:size()
  if rows ~= system.k or columns ~= system.k then
    check.fail("%s must be %d x %d", what, system.k, system.k)
  end
  return given
end

local function three(given, what)
  check.that(type(given) == "table" and #given == 3, given, what, "a list of three, for l = -1, 0, 1")
  return given
end

---The scheme whose source is the sum over l of B_l(u[j+l]) - beta_l f_i[j+l], as in the paper's (10).
---@param weights { beta: (number|Matrix)[], B: function }[] one for each velocity
function schemes.from_weights(weights)
  return function(system, i)
    if #weights ~= system.m then
      check.fail("scheme must be a name, or a list with { beta =, B = } for each of the %d velocities",
        system.m)
    end
    local given = check.options(weights[i], "entry " .. i .. " of scheme", { "beta", "B" })
    three(given.beta, "beta")
    local beta = algebra.list(3, function(l) return coefficient(system, given.beta[l], "beta") end)
    check.type(given.B, "function", "B")
    local function parts(u)
      local formulas = three(given.B(system:argument(u)), "what B returns")
      local B = algebra.list(3, function(l) return system:value(formulas[l], "an entry of B") end)
      return algebra.sum(3, function(l) return B[l] end), combine{ { 1, B[3] }, { -1, B[1] } },
        combine{ { 1, B[3] }, { 1, B[1] } }
    end
    return { kappa = beta[1] + beta[2] + beta[3], g = beta[3] - beta[1], sigma = beta[3] + beta[1],
      parts = parts }
  end
end

return schemes
