local core = require "saltus.core"
local process = require "support.process"

local function ring(n) return Mesh.interval(n):periodic "x" end
local function distance(a, b) return (a - b):abs():max() end

-- The same update, called at every node with plain numbers.
local function step_by_hand(state, update, boundary, nodes, time)
  local n, new = #nodes, {}
  for i = 1, #state do new[i] = {} end
  for j = 1, n do
    local w = {}
    for i, values in ipairs(state) do
      w[i] = function(k)
        if boundary == "periodic" then return values[(j + k - 1) % n + 1] end
        return values[j + k] or boundary == "copy" and values[k < 0 and 1 or n] or 0
      end
    end
    for i, value in ipairs(update(w, nodes[j], time)) do new[i][j] = value end
  end
  return new
end

local function assert_matches_hand(update, components, cells, boundary, steps)
  local state, mesh = {}, boundary == "periodic" and ring(cells) or Mesh.interval(cells)
  local size = boundary == "periodic" and cells or cells + 1
  for i = 1, components do
    state[i] = Vector(size, function() return math.random() - 0.5 end):list()
  end
  local s = Stepper.stencil{ mesh = mesh, initial = state, dt = 0.125,
    boundary = boundary ~= "periodic" and boundary or nil,
    update = function(w) return update(w, x, t) end }
  for n = 0, steps - 1 do state = step_by_hand(state, update, boundary, s:nodes(), n * 0.125) end
  s:step(steps)
  for i = 1, components do
    assert.near(0, distance(s:values(i), Vector(state[i])), 1e-11 * (1 + Vector(state[i]):abs():max()))
  end
end

-- A random formula, as a function of w, a shift, x and t. Parts of it are used at several shifts.
local function random_formula(depth, components)
  if depth == 0 then
    local kind, i, k, c = math.random(10), math.random(components), math.random(-2, 2), math.random(-4, 4) / 4
    return function(w, shift, at, time)
      return kind == 1 and at or kind == 2 and time or kind == 3 and c or w[i](k + shift)
    end
  end
  local a, b = random_formula(depth - 1, components), random_formula(math.random(0, depth - 1), components)
  local kind, c, k = math.random(15), math.random(-4, 4) / 4, math.random(-1, 2)
  return function(w, shift, at, time)
    local p, q = a(w, shift, at, time), b(w, shift, at, time)
    return ({ (p + q)^2 + (p + q + c) * abs(p + q - 1), abs(p) * abs(q),
      p + q, p - q, c * p, p * q, p + c, c - p, abs(p), max(p, q), sin(p), p / (2 + q * q),
      p - a(w, shift + k, at, time), (p - c) * abs(p - c) + 0.25,
      where(lt(p, q), p, q * c + (p - q) * c + (1 - c) * q) })[kind]
  end
end

describe("Stepper.stencil", function()
  local boundaries = { "periodic", "zero", "copy" }

  it("agrees with plain Lua on random schemes", function()
    math.randomseed(5)
    for case = 1, 150 do
      local components, formulas = math.random(3), {}
      for i = 1, components do formulas[i] = random_formula(math.random(0, 4), components) end
      assert_matches_hand(function(w, at, time)
        local new = {}
        for i, formula in ipairs(formulas) do new[i] = formula(w, 0, at, time) end
        return new
      end, components, math.random(12), boundaries[case % 3 + 1], 2)
    end
  end)

  for _, boundary in ipairs(boundaries) do
    it("has no seams between tiles or sweeps, with the boundary " .. boundary, function()
      math.randomseed(6)
      assert_matches_hand(function(w, at, time)
        local function flux(k) return w[1](k) * w[2](k + 1) end
        return { (w[1](-2) + w[1](1)) / 2 - (flux(0) - flux(-1)) / 8, w[2](1) * cos(at) + sin(time) / 50 }
      end, 2, 1100, boundary, 45)
    end)

    it("takes a stencil wider than a tile or the mesh, with the boundary " .. boundary, function()
      math.randomseed(7)
      assert_matches_hand(function(w) return { w[1](700) - w[1](-450) / 2 } end, 1, 3000, boundary, 3)
      assert_matches_hand(function(w)
        local sum = 0
        for k = -80, 80 do sum = sum + w[1](k) / (100 + k) end
        return { sum }
      end, 1, 30, boundary, 2)
    end)
  end

  local function diffusion(cells, ratio, initial)
    return Stepper.stencil{ mesh = ring(cells), initial = { initial }, dt = 0.1,
      update = function(w) return { w[1](0) + ratio * (w[1](1) - 2 * w[1](0) + w[1](-1)) } end }
  end

  it("gives the same bits for any threads and any grouping of the steps", function()
    local threads = core.threads()
    finally(function() core.threads(threads) end)
    core.threads(1)
    local single = diffusion(20000, 0.3, sin(1e4 * x^2))
    for _ = 1, 70 do single:step() end
    core.threads(3)
    assert.equal(0, distance(single:values(1), diffusion(20000, 0.3, sin(1e4 * x^2)):step(70):values(1)))
  end)

  it("damps a Fourier mode by its symbol, and reads Parameters anew", function()
    local ratio = Parameter(0.25)
    local s = diffusion(16, ratio, sin(2 * pi * x)):step(10)
    ratio:set(0.5)
    local factor = (1 - sin(pi / 16)^2)^10 * (1 - 2 * sin(pi / 16)^2)^5
    assert.near(0, distance(s:step(5):values(), factor * (2 * pi * s:nodes()):map(math.sin)), 1e-14)
  end)

  it("keeps a tiny constant beside a difference that vanishes", function()
    local s = Stepper.stencil{ mesh = ring(4), initial = { 1 }, dt = 1,
      update = function(w) return { 1 / (w[1](1) - w[1](0) + 2^-100) } end }
    assert.equal(2^100, s:step():values(1)[1])
  end)

  it("flushes subnormal numbers, but only while it steps", function()
    local s = Stepper.stencil{ mesh = ring(4), initial = { 1e-300 }, dt = 1,
      update = function(w) return { w[1](0) * 1e-10 } end }
    assert.equal(0, s:step():values(1)[1])
    assert.is_true(math.min(1e-300, 1) * 1e-10 > 0)
  end)

  it("lets values be set between steps", function()
    local s = diffusion(4, 0, 0):step(5)
    assert.same({ 0.5, 0.75, 1, 1.25 }, s:set(1, x + t):step():values(1):list())
    assert.same({ 4, 3, 2, 1 }, s:set(1, { 4, 3, 2, 1 }):step():values(1):list())
    assert.error_matches(function() s:set(1, 1 / (x - 0.5)) end, "not finite at x = 0.5")
    assert.error_matches(function() s:set(1, { 1, 2 }) end, "needs 4 values")
    assert.same({ 4, 3, 2, 1 }, s:values(1):list())
  end)

  it("advances by whole steps only", function()
    local s = diffusion(4, 0.1, x)
    assert.equal(0.3, s:advance(0.3):advance(0.3):time())
    assert.error_matches(function() s:advance(0.45) end, "not a whole number of steps.*0.4 and 0.5")
    assert.error_matches(function() s:advance(0.1) end, "cannot go back")
    assert.equal(0, distance(s:values(1), diffusion(4, 0.1, x):step(3):values(1)))
  end)

  it("reports the time of a blow-up, and keeps the step before it", function()
    local s = Stepper.stencil{ mesh = Mesh.interval(2000), initial = { 1 + x }, dt = 0.5,
      update = function(w) return { 2 * w[1](0) } end }
    assert.error_matches(function() s:step(5000) end, "not finite at t = 511.5")
    assert.equal(511, s:time())
    assert.equal(2^1023, s:values(1):max())
  end)

  it("refuses bad input", function()
    local function refuses(changes, pattern)
      local options = { mesh = ring(4), initial = { x }, dt = 1, update = function(w) return { w[1](0) } end }
      for key, value in pairs(changes) do options[key] = value end
      assert.matches("stencil_spec.lua:%d+: .*" .. pattern,
        select(2, pcall(function() Stepper.stencil(options) end)))
    end
    refuses({ mesh = Mesh.interval{ 0, 0.4, 1 } }, "uniform")
    refuses({ mesh = Mesh.interval(4):without{ 2 } }, "no gaps")
    refuses({ mesh = Mesh.square(2) }, "1D")
    refuses({ dt = 0 }, "positive")
    refuses({ dt = 0 / 0 }, "finite")
    refuses({ boundary = "cpy" }, "nearest is 'copy'")
    refuses({ initial = { x, x } }, "as many formulas")
    refuses({ initial = { vec{ x, x } } }, "scalar")
    refuses({ update = function(w) return { w[1](0.5) } end }, "whole number")
    refuses({ update = function(w) return { w[1] } end }, "entry 1 of the update")
    refuses({ update = function(w) return { w[1](0) * diameter } end }, "may hold only")
  end)

  it("steps in quadruple precision", function()
    local out = process.succeed("saltus --precision quad s.lua", { ["s.lua"] = [[
      local s = Stepper.stencil{ mesh = Mesh.interval(6):periodic "x", initial = { cos(2 * pi * x) }, dt = 1,
        update = function(w) return { (w[1](-1) + w[1](0) + w[1](1)) / 3 } end }
      local start = s:values(1)
      print((s:step(4):values(1) * 81 - start * 16):norm())]] })
    assert.near(0, tonumber(out), 1e-30)
  end)
end)
