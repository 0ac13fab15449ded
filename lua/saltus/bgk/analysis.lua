-- Freezes a scheme at a state u. It is then f[j] <- T_-1 f[j-1] + T_0 f[j] + T_1 f[j+1], which is
--   stable        if no eigenvalue of sum T_l exp(i l theta) lies outside the unit circle,
--   monotone      if no entry of any T_l is negative,
--   conservative  if the columns of sum T_l add up to one.
local algebra = require "saltus.bgk.algebra"
local saltus = require "saltus"

local list = algebra.list
local analysis = {}

-- The weight of node j + l in y, D y and L y.
local PICK, ODD, EVEN = { 0, 1, 0 }, { -1 / 2, 0, 1 / 2 }, { 1 / 2, -1, 1 / 2 }

---A function from a state to the three T_l as lists of rows, or to nil where they are not finite.
function analysis.freezer(system, sources, grid)
  local k, slopes = system.k, {}
  for i, source in ipairs(sources) do
    slopes[i] = list(3, function(n)
      return algebra.jacobian(k, function(u) return (select(n, source.parts(u))) end)
    end)
  end
  return function(state)
    local T = { {}, {}, {} }
    for i, source in ipairs(sources) do
      local K, Gamma, S = slopes[i][1](state), slopes[i][2](state), slopes[i][3](state)
      if not (K and Gamma and S) then return nil end
      for l = 1, 3 do
        local transport = PICK[l] + grid.ratio * (grid.viscosity[i] * EVEN[l] - system.c[i] * ODD[l])
        local shared = grid.dt * (PICK[l] * K + ODD[l] * Gamma + EVEN[l] * S)
        local own = shared + algebra.scalar(k, transport)
          - grid.dt * (PICK[l] * source.kappa + ODD[l] * source.g + EVEN[l] * source.sigma)
        for r = 1, k do
          T[l][(i - 1) * k + r] = list(system.m * k, function(column)
            return ((column - 1) // k + 1 == i and own or shared):get(r, (column - 1) % k + 1)
          end)
        end
      end
    end
    return T
  end
end

---The most that a Fourier mode grows in a step. X + iY has the eigenvalues of { {X, -Y}, {Y, X} }.
function analysis.amplification(T)
  local n, largest, modes = #T[1], 0, 24
  for mode = 0, modes do
    local theta = math.pi * (mode / modes) ^ 2 -- long waves are the first to go in some schemes
    local cos, sin = math.cos(theta), math.sin(theta)
    local real, imaginary = algebra.matrix(2 * n, function(row, column)
      local r, c = (row - 1) % n + 1, (column - 1) % n + 1
      if (row > n) == (column > n) then return T[2][r][c] + cos * (T[3][r][c] + T[1][r][c]) end
      return (row > n and sin or -sin) * (T[3][r][c] - T[1][r][c])
    end):eigenvalues()
    largest = math.max(largest, saltus.sqrt((real * real + imaginary * imaginary):max()))
  end
  return largest
end

function analysis.is_stable(amplification)
  return amplification <= 1 + 1e-7
end

function analysis.is_monotone(T)
  for _, rows in ipairs(T) do
    for _, row in ipairs(rows) do
      if math.min(table.unpack(row)) < -1e-13 then return false end
    end
  end
  return true
end

function analysis.is_conservative(T, k)
  for column = 1, #T[1] do
    for component = 1, k do
      local sum = (column - component) % k == 0 and -1 or 0
      for row = component, #T[1], k do
        sum = sum + T[1][row][column] + T[2][row][column] + T[3][row][column]
      end
      if math.abs(sum) > 1e-11 then return false end
    end
  end
  return true
end

return analysis
