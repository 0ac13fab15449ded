-- Examples 1 to 5. Each function of ε gives a problem for saltus.convection_diffusion, and its solution
-- where there is a formula. The formulas are arranged so that nothing overflows as ε tends to 0.
local problems = {}

local MEAN_LENGTH = avg(diameter)

-- A smooth solution.
problems[1] = function(eps)
  local u = sin(8 * pi * x)
  return {
    diffusion = eps, velocity = 1, reaction = 1, exact = u, dirichlet = 0,
    length = MEAN_LENGTH, quadrature = { order = 21 },
  }, u
end

-- A boundary layer at x = 1. The error's quadrature is cut within it, as it holds half the squared error.
problems[2] = function(eps)
  local problem = { diffusion = eps, velocity = 1, reaction = 1, source = 1, length = MEAN_LENGTH }
  if eps == 0 then return problem, -expm1(-x) end
  local root, cuts = sqrt(1 + 4 * eps), {}
  local lambda, mu = -2 / (1 + root), (1 + root) / (2 * eps)
  for i, widths in ipairs{ 0.5, 1, 2, 4, 8, 12, 16, 24, 32, 48 } do cuts[i] = 1 - widths * eps end
  local u = 1 - (expm1(-mu) * exp(lambda * x) + expm1(lambda) * exp(mu * (x - 1))) / expm1(lambda - mu)
  return problem, u, { order = 15, cuts = { x = cuts } }
end

-- An interior layer from a source of width 0.01, with no reaction and a Neumann outflow.
problems[3] = function(eps)
  local s, k, cuts = 100 * (x - 0.5), 1 / (200 * eps), {}
  local slope = sqrt(pi) * k
    * where(ge(s + k, 0), exp(-s^2) * erfcx(s + k), exp(k * (2 * s + k)) * erfc(s + k))
  for i = 1, 127 do cuts[i] = i / 128 end
  return {
    diffusion = eps, velocity = 1, source = exp(-s^2), neumann = { xmax = 0 },
    length = MEAN_LENGTH, quadrature = { order = 19, cuts = { x = cuts } },
  }, sqrt(pi) / 200 * (1 + erf(s)) + eps * (slope - slope:at(0))
end

-- Boundary layers at x = 1 and y = 1, and for ε = 0 a kink along y = x / √2.
problems[4] = function(eps)
  return { diffusion = eps, velocity = { sqrt(2), 1 }, reaction = 1, source = 1, weight = "c" },
    eps == 0 and -expm1(-min(x / sqrt(2), y)) or nil
end

-- An interior layer along y + √3 x = -1, and boundary layers at x = -1 and y = 1.
problems[5] = function(eps)
  return {
    diffusion = eps, velocity = { -0.5, sqrt(3) / 2 },
    dirichlet = { xmin = 0, ymax = 0, xmax = tanh((1 - y) / eps), ymin = (1 + tanh(x / eps)) / 2 },
    quadrature = { order = 15 },
  }
end

return problems
