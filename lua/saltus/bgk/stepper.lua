-- Stepper.bgk. With D and L as in saltus.bgk.schemes, rho = dt / dx and the viscosity q_i = |c_i|,
--
--   f_i <- f_i + rho (q_i L f_i - c_i D f_i) + dt source_i.
local algebra = require "saltus.bgk.algebra"
local analysis = require "saltus.bgk.analysis"
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"
local schemes = require "saltus.bgk.schemes"
local solution = require "saltus.bgk.solution"
local System = require "saltus.bgk.system"

local combine, list = algebra.combine, algebra.list

local function D(y) return combine{ { 1 / 2, y[1] }, { -1 / 2, y[-1] } } end
local function L(y) return combine{ { 1 / 2, y[1] }, { -1, y[0] }, { 1 / 2, y[-1] } } end

local function update(system, sources, grid, w)
  local all, u = {}, {}
  for l = -1, 1 do all[l], u[l] = system:read(w, l) end
  return system:flatten(function(i)
    local source, f, mean, odd, even = sources[i], {}, {}, {}, {}
    for l = -1, 1 do
      local K, Gamma, S = source.parts(u[l])
      f[l] = all[l][i]
      mean[l] = combine{ { 1, K }, { -source.kappa, f[l] } }
      odd[l] = combine{ { 1, Gamma }, { -source.g, f[l] } }
      even[l] = combine{ { 1, S }, { -source.sigma, f[l] } }
    end
    local relaxation = combine{ { 1, D(odd) }, { 1, L(even) }, { 1, mean[0] } }
    local change = combine{ { grid.viscosity[i], L(f) }, { -system.c[i], D(f) }, { grid.dx, relaxation } }
    return combine{ { 1, f[0] }, { grid.ratio, change } }
  end)
end

local function read_grid(system, options)
  local _, dx = core.uniform_nodes(options.mesh)
  local ratio, given = check.number(options.ratio, "ratio, which is dt / dx,"), options.viscosity
  check.that(ratio > 0, ratio, "ratio, which is dt / dx,", "positive")
  check.that(given == nil or (type(given) == "table" or core.type(given) == "Vector") and #given == system.m,
    given, "viscosity", "a list with a number for each velocity")
  local viscosity = list(system.m, function(i)
    return given and check.number(given[i], "viscosity " .. i) or math.abs(system.c[i])
  end)
  return { dx = dx, ratio = ratio, dt = ratio * dx, viscosity = viscosity }
end

local function read_scheme(given)
  if type(given) == "table" then return schemes.from_weights(given), "given weights" end
  check.that(type(given) == "string", given, "scheme", 'a name such as "taho", or a list of weights')
  return schemes[check.choice(given, "scheme", schemes.names)], given
end

-- States that cover the data, which are a Vector for each component of u; and the data's mean.
local function states_of(u)
  local count, nodes, states = 20, #u[1], {}
  local function add_node(j) states[#states + 1] = list(#u, function(c) return u[c][j] end) end
  if #u == 1 then
    local least, most = u[1]:min(), u[1]:max()
    states = list(count + 1, function(n) return { least + (most - least) * (n - 1) / count } end)
  else
    for n = 0, count do add_node(1 + (nodes - 1) * n // count) end
    for c = 1, #u do
      local order = u[c]:argsort()
      add_node(order[1])
      add_node(order[nodes])
    end
  end
  return states, list(#u, function(c) return u[c]:sum() / nodes end)
end

local function conserved(system, stencil)
  return list(system.k, function(c)
    local weights = list(system.m * system.k, function(n) return (n - c) % system.k == 0 and 1 or 0 end)
    return core.weighted_values(stencil, weights, 1)
  end)
end

local function examine(system, grid, freeze, states)
  local report = { cfl = grid.ratio * system.speed, amplification = 0, monotone = true, conservative = true }
  local frozen = {}
  for _, state in ipairs(states) do frozen[#frozen + 1] = freeze(state) end
  if #frozen == 0 then check.fail("the scheme has no derivative at any of these states") end
  for _, T in ipairs(frozen) do
    report.amplification = math.max(report.amplification, analysis.amplification(T))
    report.monotone = report.monotone and analysis.is_monotone(T)
    report.conservative = report.conservative and analysis.is_conservative(T, system.k)
  end
  report.stable = analysis.is_stable(report.amplification)
  return report
end

local function read_states(system, given)
  check.that((type(given) == "table" or core.type(given) == "Vector") and #given > 0, given, "the states",
    "a list of values of u")
  return list(#given, function(n)
    local state = type(given[n]) == "table" and given[n] or { given[n] }
    return list(system.k, function(c) return check.number(state[c], "a state") end)
  end)
end

local function warn_of_flaws(system, grid, T)
  local cfl, growth = grid.ratio * system.speed, T and analysis.amplification(T) or 0
  if cfl > 1 + 1e-12 then
    local message = "the CFL bound is violated: ratio times the largest speed is %.4g; take ratio below %.4g"
    core.warn(message:format(cfl, 1 / system.speed))
  elseif not analysis.is_stable(growth) then
    core.warn(("the scheme is unstable at the data's mean, where a wave grows by a factor %.7g a step: "
      .. "either the CFL bound that the source imposes is violated, so lower ratio, or the velocities do "
      .. "not enclose F'(u)"):format(growth))
  end
  if T and not analysis.is_conservative(T, system.k) then
    core.warn("these weights do not conserve u: the sum of beta must be one number for every velocity, "
      .. "and the sum of all the B must be that number times u")
  end
end

local keys = { "mesh", "velocities", "maxwellians", "model", "initial", "equilibrium", "ratio", "scheme",
  "viscosity", "boundary", "time" }

return function(options)
  options = check.options(options, "Stepper.bgk", keys)
  local system = System.new(options)
  local grid = read_grid(system, options)
  local scheme, name = read_scheme(options.scheme)
  local function stencil(formulas)
    return saltus.Stepper.stencil{ mesh = options.mesh, dt = grid.dt, time = options.time, update = formulas,
      boundary = options.boundary, initial = system:flatten(function(i) return system.initial[i] end) }
  end
  if system.k > 1 then -- whether TAHO exists depends on the data
    local idle = stencil(function(w) return list(#w, function() return 0 end) end)
    grid.states = states_of(conserved(system, idle))
  end

  local sources = list(system.m, function(i) return scheme(system, i, grid) end)
  local engine = stencil(function(w) return update(system, sources, grid, w) end)
  local data, mean = states_of(conserved(system, engine))
  system:check_sum(data)
  local freeze = analysis.freezer(system, sources, grid)
  warn_of_flaws(system, grid, freeze(mean))

  return solution{
    name = name, system = system, engine = engine,
    weighted = function(weights) return core.weighted_values(engine, weights, 1) end,
    examine = function(states)
      states = states == nil and states_of(conserved(system, engine)) or read_states(system, states)
      return examine(system, grid, freeze, states)
    end,
  }
end
