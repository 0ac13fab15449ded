-- Five-point finite differences, and domain decomposition along a grid line (Chan and Hou, 1991).
local check = require "saltus.check"
local Grid = require "saltus.five_point.domain"
local coefficients = require "saltus.five_point.coefficients"
local saltus = require "saltus"

local five_point = {}

-- The weights of the points behind and ahead in h^2 (diffusion u'' + speed u'). Upwinding is central
-- differencing with the extra diffusion |speed| h / 2.
local function neighbours(diffusion, speed, h, upwind)
  local drift = speed * h / 2
  if not upwind then return diffusion - drift, diffusion + drift end
  local extra = diffusion < 0 and -math.abs(drift) or math.abs(drift)
  return diffusion + (extra - drift), diffusion + (extra + drift)
end

---The stencil of h^2 (alpha u_xx + gamma u_yy + delta u_x + eta u_y + rho u).
---@param options { h: number, scheme: "central"|"upwind"|nil, [string]: number|function|Expression }
---@return table stencil
function five_point.stencil(options)
  local keys = { "h", "alpha", "beta", "gamma", "delta", "eta", "rho", "scheme" }
  options = check.options(options, "stencil", keys)
  local h = coefficients.spacing(options.h)
  local scheme = options.scheme == nil and "central" or options.scheme
  local upwind = check.choice(scheme, "scheme", { "central", "upwind" }) == "upwind"
  if options.beta ~= nil and options.beta ~= 0 then
    check.fail("beta must be 0: five points cannot hold the mixed derivative 2 beta u_xy")
  end
  local constant = true
  local function coefficient(name, default)
    local value = options[name] == nil and default or options[name]
    constant = constant and type(value) == "number"
    return coefficients.as_function(value, name)
  end
  local alpha, gamma = coefficient("alpha", 1), coefficient("gamma", 1)
  local delta, eta, rho = coefficient("delta", 0), coefficient("eta", 0), coefficient("rho", 0)

  local function along_x(x, y) return neighbours(alpha(x, y), delta(x, y), h, upwind) end
  local function along_y(x, y) return neighbours(gamma(x, y), eta(x, y), h, upwind) end
  local stencil = {
    west = function(x, y) return (along_x(x, y)) end,
    east = function(x, y) return select(2, along_x(x, y)) end,
    south = function(x, y) return (along_y(x, y)) end,
    north = function(x, y) return select(2, along_y(x, y)) end,
    center = function(x, y)
      local west, east = along_x(x, y)
      local south, north = along_y(x, y)
      return rho(x, y) * h * h - ((west + east) + (south + north))
    end,
  }
  for _, name in ipairs(constant and coefficients.names or {}) do
    stencil[name] = check.number(stencil[name](0, 0), "the stencil's " .. name)
  end
  return coefficients.tag(stencil, h)
end

---The grid points of spacing h inside a union of rectangles.
---@param h number
---@param ... { x: number[], y: number[] }
---@return Grid
function five_point.grid(h, ...)
  return Grid.of_rectangles(coefficients.spacing(h), table.pack(...))
end

---The Interface of a constant stencil.
---@param stencil table
---@param n integer
---@param m1 integer rows to the north
---@param m2 integer rows to the south
---@return Interface
function five_point.interface(stencil, n, m1, m2)
  local options = { n = n, m1 = m1, m2 = m2 }
  if not coefficients.check_stencil(stencil) then
    check.fail("an Interface needs a constant stencil: grid:split(stencil, y):interface() averages one")
  end
  for _, name in ipairs(coefficients.names) do options[name] = stencil[name] end
  return saltus.Interface(options)
end

-- The inverse of f(L), where L = tridiag(-1, 2, -1) has the eigenvalues 4 sin^2(j pi / (2n + 2)).
local function inverse_of(f, n)
  n = check.integer(n, "the number of points", 1, 10000000)
  local eigenvalues = saltus.Vector(n, function(j) return f(4 * math.sin(j * math.pi / (2 * n + 2)) ^ 2) end)
  return function(residual)
    return (saltus.Vector(residual):sine_transform() / eigenvalues):sine_transform()
  end
end

---Dryja's preconditioner -2 L^(1/2).
---@param n integer
---@return fun(residual: Vector): Vector
function five_point.dryja(n)
  return inverse_of(function(sigma) return -2 * math.sqrt(sigma) end, n)
end

---Golub and Mayers's preconditioner -2 (L + L^2/4)^(1/2).
---@param n integer
---@return fun(residual: Vector): Vector
function five_point.golub_mayers(n)
  return inverse_of(function(sigma) return -2 * math.sqrt(sigma + sigma ^ 2 / 4) end, n)
end

return five_point
