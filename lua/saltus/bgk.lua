-- Models for Stepper.bgk, and a reference solver.
local algebra = require "saltus.bgk.algebra"
local check = require "saltus.check"
local saltus = require "saltus"

local bgk = {}

local function read_model(options, what, keys)
  options = check.options(options, what, keys)
  check.that(check.number(options.lambda, "lambda") > 0, options.lambda, "lambda", "positive")
  check.type(options.flux, "function", "flux")
  return options.lambda, function(u)
    local value = options.flux(u)
    if type(value) == "table" then value = saltus.vec(value) end
    check.that(type(value) == "number" or type(value) == "userdata", value, "the flux", "a formula of u")
    return value
  end
end

---Jin and Xin's relaxation system u_t + v_x = 0, v_t + lambda^2 u_x = F(u) - v.
---@param options { flux: function, lambda: number }
---@return { velocities: number[], maxwellians: function }
function bgk.jin_xin(options)
  local lambda, flux = read_model(options, "jin_xin", { "flux", "lambda" })
  return { velocities = { -lambda, lambda }, maxwellians = function(u)
    local F = flux(u)
    return { (u - F / lambda) / 2, (u + F / lambda) / 2 }
  end }
end

-- The integral of |F'| from 0 to u, where F' = a + b u.
local function total_variation(flux)
  local p = saltus.Parameter(0)
  local slope = saltus.diff(flux(p), p)
  local a, b = algebra.evaluate(slope), algebra.evaluate(saltus.diff(slope, p))
  for _, u in ipairs{ -7.3, -0.61, 0.23, 0.87, 5.9 } do
    p:set(u)
    local is_line = math.abs(algebra.evaluate(slope) - a - b * u) <= 1e-13 * (math.abs(a) + math.abs(b * u))
    if not is_line then
      check.fail("this flux is not quadratic, so give phi: the function that integrates |F'| from 0 to u")
    end
  end
  if b == 0 then return function(u) return math.abs(a) * u end end
  local root = -a / b
  return function(u) return math.abs(b) / 2 * ((u - root) * saltus.abs(u - root) + root * math.abs(root)) end
end

---The system with the velocities -lambda, 0 and lambda.
---@param options { flux: function, lambda: number, beta: number, phi: function? }
---@return { velocities: number[], maxwellians: function }
function bgk.three_velocities(options)
  local lambda, flux = read_model(options, "three_velocities", { "flux", "lambda", "beta", "phi" })
  local beta = check.number(options.beta, "beta")
  check.that(beta >= 0 and beta < 1, beta, "beta", "at least 0 and less than 1")
  local phi = options.phi == nil and total_variation(flux) or check.type(options.phi, "function", "phi")
  return { velocities = { -lambda, 0, lambda }, maxwellians = function(u)
    local F, moving = flux(u), phi(u) / lambda + beta * u
    return { (moving - F / lambda) / 2, u - moving, (moving + F / lambda) / 2 }
  end }
end

---A fourth-order reference solution at the nodes of a mesh.
---@param options table as for Stepper.bgk, without ratio and scheme, and with `refinement`
---@return BGKStepper
function bgk.characteristics(options)
  return require "saltus.bgk.characteristics"(options)
end

return bgk
