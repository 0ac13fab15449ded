local core = require "saltus.core"
local process = require "support.process"

local n = normal
local lobatto = { a = { { 0, 0, 0 }, { 5 / 24, 1 / 3, -1 / 24 }, { 1 / 6, 2 / 3, 1 / 6 } },
  b = { 1 / 6, 2 / 3, 1 / 6 },
  c = { 0, 1 / 2, 1 } }
local three_eighths = { a = { {}, { 1 / 3 }, { -1 / 3, 1 }, { 1, -1, 1 } },
  b = { 1 / 8, 3 / 8, 3 / 8, 1 / 8 } }
local orders = { { "euler", 1 }, { "ssprk2", 2 }, { "ssprk3", 3 }, { "rk4", 4 }, { "backward_euler", 1 },
  { "crank_nicolson", 2 }, { "sdirk2", 2 }, { "implicit_midpoint", 2 }, { "radau3", 3 }, { "gauss4", 4 },
  { three_eighths, 4, "the 3/8 rule" }, { lobatto, 4, "Lobatto IIIA" } }

local function sipg(u, v)
  return grad(u) * grad(v) * dx
    + (20 / avg(width) * jump(u) * jump(v) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
end

-- Each solution lies in its space, so that all the error is the stepper's.
local problems = {
  ["a nonlinear equation"] = function()
    local exact = (1 + x) * cos(2 * t)
    local V = Space.dg(Mesh.interval(2), 1)
    local uh = V:project(exact:replace(t, 0))
    return uh, (diff(exact, t) + (1 + t) * (exact^2 - uh^2) / 4) * V:test() * dx, exact
  end,
  ["advection with inflow data"] = function()
    local exact, b = (1 + x) * exp(t), vec{ 0.1 }
    local V = Space.dg(Mesh.interval{ 0, 0.4, 1 }, 1)
    local uh, v = V:project(exact:replace(t, 0)), V:test()
    return uh, ((diff(exact, t) + b * grad(exact)) * v + uh * b * grad(v)) * dx
      - b * n * upwind(b, uh, exact) * jump(v) * dF, exact
  end,
}

local function heat(conductivity, cells)
  local V = Space.dg(Mesh.interval(cells or 8), 2)
  local uh = V:project(sin(pi * x))
  return uh, -conductivity * sipg(uh, V:test())
end

local function decay(rate, options)
  local V = Space.dg(Mesh.interval(2), 0)
  options.state = V:project(1)
  options.rhs = rate(options.state) * V:test() * dx
  return Stepper.rk(options), options.state
end

describe("Stepper.rk", function()
  for _, method in ipairs(orders) do
    for _, name in ipairs{ "a nonlinear equation", "advection with inflow data" } do
      it(("shows order %d with %s on %s"):format(method[2], method[3] or method[1], name), function()
        local errors = {}
        for i, dt in ipairs{ 1 / 32, 1 / 64 } do
          local uh, rhs, exact = problems[name]()
          Stepper.rk{ state = uh, rhs = rhs, dt = dt, method = method[1] }:advance(1)
          errors[i] = Norm.l2(exact:replace(t, 1) - uh)
        end
        assert.near(method[2], log(errors[1] / errors[2]) / log(2), 0.1)
        assert.near(0, errors[2], 3 * 64^-method[2])
      end)
    end
  end

  it("applies each implicit method's stability function to a stiff mode", function()
    local z, gamma = -1e3, 1 - sqrt(0.5)
    for method, factor in pairs{ backward_euler = 1 / (1 - z), crank_nicolson = (1 + z / 2) / (1 - z / 2),
      sdirk2 = (1 + (1 - 2 * gamma) * z) / (1 - gamma * z)^2,
      radau3 = (1 + z / 3) / (1 - 2 * z / 3 + z * z / 6) } do
      local s, uh = decay(function(u) return 10 * z * u end, { dt = 0.1, method = method })
      s:step(3)
      assert.near(1, uh:at(0.3) / factor^3, 1e-11)
    end
  end)

  it("follows a solution down to underflow", function()
    local s, uh = decay(function(u) return -1e3 * (u + u^3) end, { dt = 1, method = "sdirk2" })
    assert.equal(400, s:advance(400):time())
    assert.near(0, uh:at(0.3), 1e-280)
  end)

  it("lands on its time with a shorter last step, and goes on from there", function()
    local s, uh = decay(function(u) return -u end, { dt = 0.1, method = "euler", time = 2 })
    assert.equal(2.25, s:advance(2.25):time())
    assert.near(0.9^2 * 0.95, uh:at(0.3), 1e-15)
    assert.near(2.35, s:step():time(), 1e-15)
    assert.equal(2.65, s:advance(2.65):advance(2.65):time())
    assert.near(0.9^6 * 0.95, uh:at(0.3), 1e-15)
    assert.error_matches(function() s:advance(1) end, "cannot go back")
  end)

  it("factors a linear problem once, and once more for short steps", function()
    for _, method in ipairs{ "backward_euler", "crank_nicolson", "sdirk2", "gauss4" } do
      local uh, rhs = heat(1)
      local s = Stepper.rk{ state = uh, rhs = rhs + sin(t) * uh:space():test() * dx, dt = 0.03,
        method = method }
      assert.equal(1, core.factorisations(s:step(5):step(200)))
      for _ = 1, 5 do s:advance(s:time() + 0.1) end
      assert.equal(2, core.factorisations(s))
    end
  end)

  it("notices a Parameter, a Field or the state changed between calls", function()
    local rate, other = Parameter(1e12), Space.dg(Mesh.interval(2), 0):project(1)
    local s, uh = decay(function(u) return -rate * other:on(u:mesh()) * u end,
      { dt = 1, method = "backward_euler" })
    s:step(2)
    rate:set(3)
    uh:assign(uh:space():project(1))
    s:step()
    assert.near(1 / 4, uh:at(0.3), 1e-15)
    other:assign(other:space():project(1 + 1e-9))
    s:step(2)
    assert.near(1 / 4 / (4 + 3e-9)^2, uh:at(0.3), 1e-16)
  end)

  it("follows a coefficient that jumps in time, and a form that jumps in the state", function()
    local s, uh = decay(function(u) return -where(lt(t, 2.5), 1e13, 1) * (u - where(lt(t, 2.5), 2, 0)) end,
      { dt = 1, method = "backward_euler" })
    s:step(4)
    assert.near(0.5, uh:at(0.3), 1e-12)
    s, uh = decay(function(u) return where(gt(u, 3.5), 2, 1) end, { dt = 1, method = "backward_euler" })
    s:step(3)
    assert.near(5, uh:at(0.3), 1e-14)
  end)

  it("solves stiff nonlinear steps to rounding, with few factorisations", function()
    local uh, rhs = heat(1, 32)
    local v = uh:space():test()
    rhs = rhs + (10 - uh^3) * v * dx
    local s = Stepper.rk{ state = uh, rhs = rhs, dt = 0.01, method = "backward_euler" }:step(29)
    local before = uh:copy()
    s:step()
    assert.near(0, ((uh - before) / 0.01 * v * dx - rhs):assemble():norm(), 1e-10)
    assert.is_true(core.factorisations(s) < 15)
  end)

  it("conserves a wave's energy in a product space with gauss4, on mixed degrees", function()
    local mesh = Mesh.square(2):periodic("x", "y"):triangulate()
    local V = Space.dg(mesh, { 1, 2, 1, 2, 3, 1, 2, 2 }) * Space.dg(mesh, 1, { components = 2 })
    local state = V:project(vec{ sin(2 * pi * x), 0, cos(2 * pi * y) })
    local p, w = state:split()
    local q, z = V:test()
    local rhs = (w * grad(q) + p * div(z)) * dx - (avg(w) * n * jump(q) + avg(p) * jump(z) * n) * dS
    local energy, start = (p * p + w * w) * dx, state:copy()
    local before = energy:assemble()
    Stepper.rk{ state = state, rhs = rhs, dt = 0.001 }:advance(0.05)
    local explicit = state:vector()
    state:assign(start)
    Stepper.rk{ state = state, rhs = rhs, dt = 0.002, method = "gauss4" }:advance(0.05)
    assert.near(before, energy:assemble(), 1e-14)
    assert.near(0, (state:vector() - explicit):norm(), 1e-7)
    assert.is_true((start:vector() - explicit):norm() > 0.01)
  end)

  it("allocates nothing in an explicit step, and gives the same bits on any threads", function()
    local threads, results = core.threads(), {}
    finally(function() core.threads(threads) end)
    for i, count in ipairs{ 1, 3 } do
      core.threads(count)
      local V, b = Space.dg(Mesh.square(48):periodic("x", "y"), 2), vec{ 1, 0.5 }
      local uh, v = V:project(sin(2 * pi * x) + y), V:test()
      local mass = (uh * dx):assemble()
      local s = Stepper.rk{ state = uh, rhs = uh * b * grad(v) * dx - b * n * upwind(b, uh) * jump(v) * dS,
        dt = 1e-3 }
      s:step()
      core.fail_allocation(0)
      local ok = pcall(s.advance, s, 0.0035)
      assert.equal(0, core.fail_allocation(-1))
      assert.is_true(ok)
      assert.near(mass, (uh * dx):assemble(), 1e-14)
      results[i] = uh:vector()
    end
    assert.equal(0, (results[1] - results[2]):norm())
  end)

  it("keeps the last finite state after a blow-up or a failed solve", function()
    local s, uh = decay(function(u) return u * u end, { dt = 0.01, method = "rk4" })
    assert.error_matches(function() s:advance(2) end, "blow%-up.*t = 1%.0")
    assert.near(1.02, s:time(), 0.02)
    assert.is_true(uh:at(0.3) > 100 and uh:at(0.3) < math.huge)
    s, uh = decay(function(u) return u * u end, { dt = 0.2, method = "backward_euler" })
    assert.error_matches(function() s:step(2) end, "from t = 0.2 failed.*residuals: ")
    assert.near((1 - sqrt(0.2)) / 0.4, uh:at(0.3), 1e-14)
  end)

  it("warns when an explicit step violates the CFL bound", function()
    local function warnings(dt)
      return process.shell("saltus s.lua " .. dt, { ["s.lua"] = [[
        local V = Space.dg(Mesh.interval(100):periodic "x", 0)
        local uh = V:project(sin(2 * pi * x))
        Stepper.rk{ state = uh, rhs = -inside(uh) * jump(V:test()) * dS,
          dt = tonumber(arg[1]), method = "euler" }]] }).err
    end
    assert.equal("", warnings(0.01))
    assert.matches("s.lua:3: dt = 0.015 violates the CFL bound.*about 0.01", warnings(0.015))
  end)

  it("refuses bad input", function()
    local uh, rhs = heat(1)
    local V = uh:space()
    local function refuses(changes, pattern)
      local options = { state = uh, rhs = rhs, dt = 0.1, method = "sdirk2" }
      for key, value in pairs(changes) do options[key] = value end
      assert.matches("runge_kutta_spec.lua:%d+: .*" .. pattern,
        select(2, pcall(function() Stepper.rk(options) end)))
    end
    refuses({ dt = -1 }, "positive")
    refuses({ method = "rk5" }, "nearest is 'rk4'")
    refuses({ method = { a = { { 1 } } } }, "needs a")
    refuses({ method = { a = { { 1, 2 } }, b = { 1 } } }, "row 1 of a has 2 entries")
    refuses({ method = { a = { { 1 } }, b = { 1 }, c = { 0, 1 } } }, "c has 2 entries")
    refuses({ rhs = sipg(V:trial(), V:test()) }, "not a bilinear form")
    refuses({ rhs = uh * dx }, "no test function")
    refuses({ rhs = Space.dg(V:mesh(), 1):test() * dx }, "own space")
    refuses({ state = x }, "must be a Field")
    refuses({ solver = { method = "lu" } }, "cannot be 'lu'")
  end)

  it("fails cleanly wherever an allocation fails", function()
    local uh, rhs = heat(1, 2)
    local function run()
      Stepper.rk{ state = uh, rhs = rhs, dt = 0.1, method = "radau3" }:step()
      Stepper.stencil{ mesh = uh:mesh(), initial = { x }, dt = 1,
        update = function(w) return { sin(w[1](1)) } end }
    end
    local function in_use()
      collectgarbage()
      collectgarbage()
      return core.memory_in_use()
    end
    run()
    local before, count = in_use(), 0
    repeat
      core.fail_allocation(count)
      local ok, message = pcall(run)
      local left = core.fail_allocation(-1)
      assert(ok or message:find "memory", message)
      count = count + 1
    until left >= 0
    assert.equal(before, in_use())
  end)

  it("has exact coefficients in quadruple precision", function()
    local out = process.succeed("saltus --precision quad s.lua", { ["s.lua"] = [[
      local V = Space.dg(Mesh.interval(3), 1)
      for method, degree in pairs{ rk4 = 4, sdirk2 = 2, gauss4 = 4, radau3 = 3 } do
        local uh = V:project(x)
        Stepper.rk{ state = uh, rhs = degree * t^(degree - 1) * V:test() * dx,
          dt = 0.3, method = method }:advance(1)
        print(Norm.l2(1 + x - uh))
      end
      local uh = V:project(x + 1)
      Stepper.rk{ state = uh, rhs = (1 + (x + 1 + t)^2 - uh^2) * V:test() * dx,
        dt = 0.1, method = "sdirk2" }:advance(1)
      print(Norm.l2(2 + x - uh))]] })
    local count = 0
    for error in out:gmatch "%S+" do
      assert.near(0, tonumber(error), 1e-31)
      count = count + 1
    end
    assert.equal(5, count)
  end)
end)

describe("newton", function()
  local V = Space.dg(Mesh.square(3), 2)
  local v = V:test()

  it("converges quadratically, to rounding", function()
    local exact, uh = 16 * x * (1 - x) * y * (1 - y), V:field()
    local same, report = newton(sipg(uh, v) + (10 * (uh^3 - exact^3) + div(grad(exact))) * v * dx, uh)
    assert.equal(uh, same)
    assert.near(0, Norm.l2(exact - uh), 1e-14)
    local history = report.history
    assert.is_true(report.iterations <= 6 and #history == report.iterations + 1)
    assert.is_true(history[#history - 1] < history[#history - 2]^2 and report.residual < 1e-8)
  end)

  it("takes one iteration for a linear problem of any scale, and accepts a solution as its guess", function()
    for _, scale in ipairs{ 1e-30, 1, 1e30 } do
      local uh = V:field()
      local F = scale * sipg(uh, v) - v * dx
      assert.equal(1, select(2, newton(F, uh)).iterations)
      assert.near(0, Norm.l2(scale * uh - solve(sipg(V:trial(), v), v * dx)), 1e-14)
      assert.is_true(select(2, newton(F, uh)).iterations <= 1)
    end
  end)

  it("damps a step that overshoots or leaves the domain", function()
    local uh = V:project(10)
    assert.error_matches(function() newton(atan(uh) * v * dx, uh, { damping = false }) end,
      "did not converge")
    assert.near(0, Norm.l2((newton(atan(uh) * v * dx, uh))), 1e-14)
    uh:assign(V:project(100))
    assert.near(0, Norm.l2(newton(log(uh) * v * dx, uh) - 1), 1e-14)
  end)

  it("shows its residuals when it fails, and restores the guess", function()
    local uh = V:project(3)
    local guess = uh:vector()
    assert.error_matches(function() newton((uh^2 + 1) * v * dx, uh) end,
      "did not converge %(residuals: %d%.%d%de")
    assert.error_matches(function() newton((exp(uh) - 1) * v * dx, uh, { max_iterations = 2 }) end,
      "limit of 2")
    assert.equal(0, (uh:vector() - guess):norm())
    assert.error_matches(function() newton(uh * v * dx, V:field()) end, "does not depend on this Field")
    assert.error_matches(function() newton(uh * v * dx, uh, { tol = 1 }) end, "no option 'tol'")
  end)
end)

describe("a linear form with constant coefficients on equal cells", function()
  -- A coefficient that depends on x, though it is 1 everywhere, sends the same form through quadrature.
  local function march(mesh, components, one, change)
    local V = Space.dg(mesh, 2, { components = components })
    local v, speed, source = V:test(), Parameter(1), Parameter(1)
    local b = speed * vec{ table.unpack({ 1, -0.5, 0.25 }, 1, mesh:dim()) }
    local uh = V:project(vec{ table.unpack({ sin(5 * x), x^2 }, 1, components) })
    local rhs = one * (grad(v) * b) * uh * dx - b * normal * upwind(b, uh) * jump(v) * dF
      + (uh[components] + source * cos(t + x)) * v[1] * dx
    local s = Stepper.rk{ state = uh, rhs = rhs, dt = 1e-3, method = "ssprk3" }
    s:step(3)
    source:set(2)
    s:step(2)
    if change then speed:set(0.5) end
    s:advance(0.0085)
    return uh:vector()
  end

  it("steps as it does by quadrature, whatever is changed on the way", function()
    for i, mesh in ipairs{ Mesh.interval(70), Mesh.square(11):periodic("x"), Mesh.square(7):triangulate(),
      Mesh.cube(4):periodic("x", "y", "z") } do
      for components = 1, 2 do
        local change = (i + components) % 2 == 0
        local difference = march(mesh, components, 1, change) - march(mesh, components, sign(x + 1), change)
        assert.is_near(0, difference:norm(), 1e-13)
      end
    end
  end)
end)
