-- A reference solver for BGK systems whose velocities are whole multiples of one speed. With nodes
-- h apart and the step k = h / that speed, characteristics run from node to node. The trapezoidal
-- rule along them is explicit in y_i = f_i - (k/2) (M_i(u) - f_i), whose sum is u as well:
--
--   y_i <- y_i + k / (1 + k/2) (M_i(u) - y_i), moved along its characteristic
--   f_i  = (y_i + (k/2) M_i(u)) / (1 + k/2)
--
-- The error is even in h, so (4 f[h/2] - f[h]) / 3 is of fourth order.
local algebra = require "saltus.bgk.algebra"
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"
local solution = require "saltus.bgk.solution"
local System = require "saltus.bgk.system"

local combine, list = algebra.combine, algebra.list

-- The speed, and each velocity as a multiple of it.
local function lattice(system)
  if system.speed == 0 then
    check.fail("the solver along characteristics needs a velocity that is not zero")
  end
  for parts = 1, 64 do
    local unit, fits = system.speed / parts, true
    local shifts = list(system.m, function(i) return math.floor(system.c[i] / unit + 0.5) end)
    for i, c in ipairs(system.c) do fits = fits and math.abs(shifts[i] * unit - c) <= 1e-12 * system.speed end
    if fits then return unit, shifts end
  end
  check.fail("the solver along characteristics needs velocities that are small whole multiples of one speed")
end

-- The values f_i + weight (M_i(u) - f_i), where each f_i is read by `read(i)`, with its u.
local function relaxed(system, weight, read)
  return system:flatten(function(i)
    local f, u = read(i)
    return combine{ { 1, f[i] }, { weight, combine{ { 1, system:maxwellians(u)[i] }, { -1, f[i] } } } }
  end)
end

-- The run on a mesh `refinement` times as fine, and a function that gives its f on the mesh itself.
local function level(system, options, refinement)
  local nodes, dx, periodic = core.uniform_nodes(options.mesh)
  local unit, shifts = lattice(system)
  local k = dx / refinement / unit
  local mesh = saltus.Mesh.interval((#nodes - 1) * refinement, nodes[1], nodes[#nodes])
  local u0 = algebra.sum(system.m, function(i) return system.initial[i] end)
  local fine = saltus.Stepper.stencil{
    mesh = periodic and mesh:periodic "x" or mesh, dt = k, boundary = options.boundary,
    initial = relaxed(system, -k / 2, function() return system.initial, u0 end),
    update = function(w)
      return relaxed(system, k / (1 + k / 2), function(i) return system:read(w, -shifts[i]) end)
    end,
  }
  local count = system.m * system.k
  local recovery = saltus.Stepper.stencil{
    mesh = options.mesh, dt = 1, initial = list(count, function() return 0 end),
    update = function(w) return relaxed(system, k / (2 + k), function() return system:read(w, 0) end) end,
  }
  return fine, recovery, function()
    for n = 1, count do
      local pick = list(count, function(other) return other == n and 1 or 0 end)
      recovery:set(n, core.weighted_values(fine, pick, refinement))
    end
    recovery:step()
  end
end

local keys = { "mesh", "velocities", "maxwellians", "model", "initial", "equilibrium", "boundary",
  "refinement" }

return function(options)
  options = check.options(options, "characteristics", keys)
  local system = System.new(options)
  for i, f in ipairs(system.initial) do system:value(f, "entry " .. i .. " of initial") end
  local refinement = options.refinement == nil and 2 or options.refinement
  refinement = check.integer(refinement, "refinement", 2, 1 << 20)
  if refinement % 2 == 1 then
    check.fail("refinement must be even, because odd and even nodes may decouple")
  end
  local coarse, rough, recover_coarse = level(system, options, refinement)
  local fine, better, recover_fine = level(system, options, 2 * refinement)
  local engine, recovered = {}, nil

  function engine.step(_, count) fine:advance(coarse:step(count):time()) end
  function engine.advance(_, time) fine:advance(coarse:advance(time):time()) end
  function engine.time() return coarse:time() end
  function engine.nodes() return rough:nodes() end
  function engine.set() check.fail("a reference solution cannot be set: its values lie on finer meshes") end

  local function weighted(weights)
    if recovered ~= coarse:time() then
      fine:advance(coarse:time()) -- in case that was interrupted
      recover_coarse()
      recover_fine()
      recovered = coarse:time()
    end
    return (4 * core.weighted_values(better, weights, 1) - core.weighted_values(rough, weights, 1)) / 3
  end

  return solution{
    name = "characteristics", system = system, engine = engine, weighted = weighted,
    examine = function() check.fail("check is for Stepper.bgk: a reference solution has no ratio") end,
  }
end
