-- Arithmetic for u in R^k. A value is a list of k numbers or expressions, and a coefficient is a
-- k x k Matrix, so that one formula serves the scalar case and systems.
local saltus = require "saltus"

local algebra = {}

---The list of entry(1), ..., entry(count).
function algebra.list(count, entry)
  local list = {}
  for i = 1, count do list[i] = entry(i) end
  return list
end

---The k x k Matrix of entry(row, column).
function algebra.matrix(k, entry)
  return saltus.Matrix(algebra.list(k, function(r)
    return algebra.list(k, function(c) return entry(r, c) end)
  end))
end

---A number times the identity.
function algebra.scalar(k, value)
  return algebra.matrix(k, function(r, c) return r == c and value or 0 end)
end

---The sum of coefficient * value over the pairs { coefficient, value }. A coefficient may be a number.
function algebra.combine(terms)
  return algebra.list(#terms[1][2], function(r)
    local sum = 0
    for _, term in ipairs(terms) do
      local coefficient, value = term[1], term[2]
      for c = 1, #value do
        local weight = type(coefficient) ~= "number" and coefficient:get(r, c) or r == c and coefficient or 0
        if weight ~= 0 then sum = sum + weight * value[c] end
      end
    end
    return sum
  end)
end

---The sum of the values term(1), ..., term(count).
function algebra.sum(count, term)
  return algebra.combine(algebra.list(count, function(i) return { 1, term(i) } end))
end

---The largest entry's absolute value.
function algebra.size(matrix)
  local largest, k = 0, matrix:size()
  for r = 1, k do
    for c = 1, k do largest = math.max(largest, math.abs(matrix:get(r, c))) end
  end
  return largest
end

function algebra.inverse(matrix)
  local k = matrix:size()
  return k == 1 and algebra.scalar(1, 1 / matrix:get(1, 1)) or matrix:solve(algebra.scalar(k, 1))
end

---The Matrix with the same eigenvectors, and the signs of the eigenvalues: X <- 2 X / (1 + X^2).
function algebra.sign(matrix)
  local k, size = matrix:size(), algebra.size(matrix)
  if size == 0 then return matrix end
  local sign = matrix / size
  for _ = 1, k > 1 and 45 or 0 do sign = 2 * (algebra.scalar(k, 1) + sign * sign):solve(sign) end
  return algebra.matrix(k, function(r, c)
    local entry = sign:get(r, c)
    local whole = math.floor(entry + 0.5)
    return math.abs(entry - whole) < 1e-12 and whole or entry
  end)
end

---The value of a formula of Parameters, or NaN where it has none.
function algebra.evaluate(formula)
  if type(formula) == "number" then return formula end
  local ok, value = pcall(formula.at, formula, 0)
  if not ok and not tostring(value):find "finite" then error(value, 0) end
  return ok and value or 0 / 0
end

---The derivative of a function from values to values, as a function of the state. That returns a
---Matrix, or nil where the derivative is not finite.
function algebra.jacobian(k, of)
  local u = algebra.list(k, function() return saltus.Parameter(0) end)
  local value = of(u)
  local entries = algebra.list(k, function(r)
    return algebra.list(k, function(c) return saltus.diff(value[r], u[c]) end)
  end)
  return function(state)
    for c = 1, k do u[c]:set(state[c]) end
    local finite = true
    local matrix = algebra.matrix(k, function(r, c)
      local entry = algebra.evaluate(entries[r][c])
      finite = finite and entry - entry == 0
      return finite and entry or 0
    end)
    return finite and matrix or nil
  end
end

return algebra
