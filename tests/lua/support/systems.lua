-- Model problems for the tests of the solvers.
local systems = {}

systems.smooth = sin(pi * x) * sin(pi * y) * exp(x)

-- Interior penalty for -div(k grad u) + b·grad u + c u = f, with data from `exact`.
-- Options: k, b, c, f, sigma, sign (-1 for SIPG, 1 for NIPG), neumann.
function systems.elliptic(V, exact, options)
  options = options or {}
  local u, v, n = V:trial(), V:test(), normal
  local k, sign, c = options.k or 1, options.sign or -1, options.c or 0
  local sigma = options.sigma or 30 * avg(k / width)
  local a = (k * grad(u) * grad(v) + c * u * v) * dx
    + (sign * avg(k * grad(v)) * n * jump(u) - avg(k * grad(u)) * n * jump(v) + sigma * jump(u) * jump(v))
    * (options.neumann and dS or dF)
  local L = (options.f or c * exact - div(k * grad(exact))) * v * dx
    + (options.neumann and k * grad(exact) * n * v or (sign * k * grad(v) * n + sigma * v) * exact) * ds
  if options.b then
    local transport, load = systems.transport(V, exact, options.b, 0, options.neumann)
    return a + transport, L + load
  end
  return a, L
end

-- Upwind DG for b·grad u + c u = f, with inflow data unless `closed`.
function systems.transport(V, exact, b, c, closed)
  local u, v, inflow = V:trial(), V:test(), max(-b * normal, 0)
  local a = (b * grad(u) + c * u) * v * dx + inflow * (u - outside(u, closed and u or 0)) * v * dK
  local L = (b * grad(exact) + c * exact) * v * dx
  return a, closed and L or L + inflow * exact * v * ds
end

-- The tridiagonal matrix with these three values.
function systems.tridiagonal(n, below, middle, above)
  local rows, columns, values = {}, {}, {}
  for i = 1, n do
    for j = math.max(i - 1, 1), math.min(i + 1, n) do
      rows[#rows + 1], columns[#columns + 1] = i, j
      values[#values + 1] = j < i and below or j > i and above or middle
    end
  end
  return Matrix.sparse(n, n, rows, columns, values)
end

function systems.wavy(n)
  return Vector(n, function(i) return math.sin(i * i) end)
end

return systems
