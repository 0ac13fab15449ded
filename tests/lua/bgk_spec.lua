local bgk = require "saltus.bgk"
local process = require "support.process"

local mesh = Mesh.interval(40, -2, 2):periodic "x"
local parabola, bump = max(0, 1 - x^2), where(lt(abs(x), 1), exp(1 - 1 / (1 - x^2)), 0)
local function flux(u) return u - u^2 end
local two = bgk.jin_xin{ flux = flux, lambda = 1.1 }
local three = bgk.three_velocities{ flux = flux, lambda = 2.1, beta = 0.1 }
local function distance(a, b) return (a - b):abs():max() end

local function stepper(changes)
  local options = { mesh = mesh, model = two, equilibrium = parabola, ratio = 0.75, scheme = "taho" }
  for key, value in pairs(changes) do options[key] = value or nil end
  return Stepper.bgk(options)
end

describe("Stepper.bgk", function()
  local steps = Table.load(process.root .. "/scripts/papers/briani_aregba_natalini/steps.csv")
  for _, run in ipairs(steps:where{ j = 0 }) do
    it(("matches an independent code, and conserves mass: %s, %s"):format(run.system, run.scheme), function()
      local model = run.system == "2x2" and two or three
      local s = Stepper.bgk{ mesh = mesh, velocities = model.velocities, maxwellians = model.maxwellians,
        initial = model.maxwellians(model == two and parabola or bump),
        ratio = model == two and 0.75 or 1 / 4.2,
        scheme = run.scheme:lower() }
      local mass, expected = s:conserved():sum(), steps:where{ system = run.system, scheme = run.scheme }
      s:step(25)
      for i = 1, #model.velocities do
        assert.near(0, distance(s:values(i), Vector(expected:column("f" .. i))), 1e-13)
        if i > 1 then
          assert.near(0, distance(s:dissipative(i - 1), Vector(expected:column("z" .. i - 1))), 1e-13)
        end
      end
      assert.near(mass, s:conserved():sum(), 1e-14 * mass)
      assert.near(mass, s:step(2000):conserved():sum(), 1e-12 * mass)
    end)
  end

  -- For a linear flux the variance of u grows at the rate 2 (P - a^2) in the end.
  it("gives TAHO no excess diffusion, for any velocities and viscosity", function()
    local c, w, a, P = { -2, -0.5, 1, 1.5 }, { 0.1, 0.2, 0.4, 0.3 }, 0.55, 1.525
    local function excess(scheme, cells, viscosity)
      local s = stepper{ mesh = Mesh.interval(cells, -100, 100), scheme = scheme, ratio = 0.25,
        viscosity = viscosity,
        model = { velocities = c,
          maxwellians = function(u) return { w[1] * u, w[2] * u, w[3] * u, w[4] * u } end } }
      local function variance(time)
        local u, nodes = s:advance(time):conserved(), s:nodes()
        return u:dot(nodes^2) / u:sum() - (u:dot(nodes) / u:sum())^2
      end
      return (-variance(30) + variance(31)) / 2 - (P - a^2)
    end
    assert.near(0.05 * (1.15 - 0.25 * a^2), excess("std", 2000), 1e-6)
    for _, viscosity in ipairs{ false, { 2, 2, 2, 2 } } do
      local coarse, fine = excess("taho", 2000, viscosity), excess("taho", 4000, viscosity)
      assert.near(0, coarse, 0.015)
      assert.near(4, coarse / fine, 0.3)
    end
  end)

  it("restarts from values at the nodes", function()
    local s = stepper{}:step(5)
    local initial = { s:values(1), s:values(2):list() }
    local again = stepper{ equilibrium = false, initial = initial, time = s:time() }
    assert.equal(0, distance(s:advance(1.5):flux(), again:advance(1.5):flux()))
  end)

  it("takes a user's own weights", function()
    local function M(i, u) return two.maxwellians(u)[i] end
    local own = stepper{ scheme = {
      { beta = { 0, 0.5, 0.5 }, B = function(u) return { 0, M(1, u) / 2, M(1, u) / 2 } end },
      { beta = { 0.5, 0.5, 0 }, B = function(u) return { M(2, u) / 2, M(2, u) / 2, 0 } end } } }
    assert.near(0, distance(own:step(25):values(1), stepper{ scheme = "roe" }:step(25):values(1)), 1e-14)
  end)

  -- Two scalar problems, mixed by u = (p + q, p - 2 q): the system must give the same mixture.
  for _, scheme in ipairs{ "std", "roe", "taho" } do
    it("solves a coupled system with " .. scheme, function()
      local function other(q) return -0.3 * q + sin(q)^2 / 4 end
      local s = stepper{ scheme = scheme, equilibrium = vec{ parabola + bump, parabola - 2 * bump },
        model = bgk.jin_xin{ lambda = 1.1, flux = function(u)
          local p, q = flux((2 * u[1] + u[2]) / 3), other((u[1] - u[2]) / 3)
          return { p + q, p - 2 * q }
        end } }:step(20)
      local p = stepper{ scheme = scheme }:step(20)
      local q = stepper{ scheme = scheme, equilibrium = bump,
        model = bgk.jin_xin{ lambda = 1.1, flux = other } }:step(20)
      for i = 1, 2 do assert.near(0, distance(s:values(i, 2), p:values(i) - 2 * q:values(i)), 1e-11) end
      assert.near(0, distance(s:conserved(1), p:conserved() + q:conserved()), 1e-11)
    end)
  end

  it("builds TAHO for a system whose Maxwellians do not commute with F'(0), or refuses", function()
    local function system(extra)
      return { equilibrium = { bump / 4, parabola / 4 }, ratio = 0.4, model = bgk.jin_xin{ lambda = 2,
        flux = function(u) return { u[1] / 2 + extra(u), -u[2] / 2 } end } }
    end
    assert.is_true(stepper(system(function(u) return u[2]^3 end)):check().conservative)
    assert.error_matches(function() stepper(system(function(u) return u[1] * u[2] end)) end, "does not exist")
  end)

  it("finds the limits of stability and monotonicity", function()
    local function at_zero(scheme, cfl) return stepper{ scheme = scheme, ratio = cfl / 1.1 }:check{ 0 } end
    assert.is_true(at_zero("std", 0.95).stable)
    assert.is_true(at_zero("taho", 0.76 * 1.1).monotone)
    assert.is_false(at_zero("taho", 0.74 * 1.1).monotone)
    local s = stepper{ model = three, equilibrium = bump, ratio = 1 / 4.2 }
    assert.is_true(s:check{ 0, 0.45 }.monotone)
    assert.is_false(s:check().monotone)
    assert.near(0.5, s:check().cfl, 1e-15)
  end)

  it("warns of a violated CFL bound and of lost mass, and of nothing else", function()
    local function warnings(options)
      return process.shell("saltus s.lua", { ["s.lua"] = [[
        Stepper.bgk{ mesh = Mesh.interval(200, -10, 10), equilibrium = max(0, 1 - x^2),
          model = require "saltus.bgk".jin_xin{ lambda = 1.1, flux = function(u) return u - u^2 end }, ]]
        .. options .. "}" }).err
    end
    assert.equal("", warnings "ratio = 0.75, scheme = 'taho'")
    assert.matches("warning: s.lua:1: the CFL bound is violated", warnings "ratio = 1, scheme = 'roe'")
    assert.matches("unstable.*CFL", warnings "ratio = 0.9, scheme = 'std'")
    assert.matches("do not conserve", warnings [[ratio = 0.5, scheme = {
      { beta = { 0, 1, 0 }, B = function() return { 0, 0, 0 } end },
      { beta = { 0, 1, 0 }, B = function(u) return { 0, u / 2, 0 } end } }]])
  end)

  it("refuses bad input", function()
    local function refuses(changes, pattern)
      assert.matches("bgk_spec.lua:%d+: .*" .. pattern, select(2, pcall(function() stepper(changes) end)))
    end
    refuses({ model = { velocities = { -1, 1 }, maxwellians = function(u) return { u / 2, u^2 / 2 } end } },
      "sum to u")
    refuses({ model = bgk.jin_xin{ flux = flux, lambda = 1 } }, "equals a velocity")
    refuses({ model = { velocities = { -1, 1 }, maxwellians = function(u) return { u } end } },
      "each of the 2")
    refuses({ mesh = Mesh.interval{ 0, 1, 3 } }, "uniform")
    refuses({ ratio = 0 }, "positive")
    refuses({ scheme = "tahoe" }, "nearest is 'taho'")
    refuses({ initial = { 0, 0 } }, "either initial")
    refuses({ equilibrium = false, initial = { 0 } }, "each of the 2")
    assert.error_matches(function() bgk.three_velocities{ flux = sin, lambda = 2, beta = 0.1 } end,
      "give phi")
  end)

  it("conserves mass in quadruple precision", function()
    local out = process.succeed("saltus --precision quad s.lua", { ["s.lua"] = [[
      local model = require "saltus.bgk".jin_xin{ lambda = 1.1, flux = function(u) return u - u^2 end }
      local s = Stepper.bgk{ mesh = Mesh.interval(40, -2, 2):periodic "x", equilibrium = max(0, 1 - x^2),
        ratio = 0.75, model = model, scheme = "taho" }
      local start = s:conserved()
      print((s:step(25):conserved() - start):sum())]] })
    assert.near(0, tonumber(out), 1e-30)
  end)
end)

describe("the solver along characteristics", function()
  -- With F = 0 and lambda = 1, u_tt + u_t = u_xx.
  it("is of fourth order on the telegraph equation", function()
    local omega, errors = sqrt(pi^2 - 0.25), {}
    for n, refinement in ipairs{ 2, 4 } do
      local s = bgk.characteristics{ mesh = Mesh.interval(20, 0, 2):periodic "x", equilibrium = sin(pi * x),
        model = bgk.jin_xin{ flux = function() return 0 end, lambda = 1 },
        refinement = refinement }:advance(2)
      local amplitude = exp(-1) * (cos(2 * omega) + sin(2 * omega) / (2 * omega))
      errors[n] = distance(s:conserved(), amplitude * (pi * s:nodes()):map(math.sin))
    end
    assert.near(0, errors[1], 1e-7)
    assert.near(16, errors[1] / errors[2], 0.5)
  end)

  it("refuses velocities that miss the nodes", function()
    assert.error_matches(function()
      bgk.characteristics{ mesh = mesh, velocities = { -1, pi }, equilibrium = bump,
        maxwellians = function(u) return { u / 2, u / 2 } end }
    end, "whole multiples")
  end)
end)
