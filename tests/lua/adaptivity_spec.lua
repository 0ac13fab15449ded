local adaptive = require "saltus.adaptive"
local estimators = require "saltus.estimators"
local meshes = require "support.meshes"
local method = require "saltus.convection_diffusion"
local process = require "support.process"

local UNEVEN = Mesh.interval{ 0, 0.1, 0.35, 0.4, 0.8, 1 }

local function random_field(V)
  return V:field(Vector(V:dofs(), function() return math.random() - 0.5 end))
end

local function solved(mesh, p, problem) return solve(method.forms(Space.dg(mesh, p), problem)) end

describe("convection and diffusion", function()
  for _, case in ipairs(meshes.unit_boxes()) do
    it("reproduces a polynomial, and estimates no error, on " .. case.name, function()
      local dim = case.mesh:dim()
      local exact = 1 + x + (dim > 1 and 2 * y or x)
      for _, eps in ipairs{ 0.1, 0 } do
        local problem = {
          diffusion = eps, velocity = { table.unpack({ 1, -0.5, 0.25 }, 1, dim) }, reaction = 1 + x,
          exact = exact, neumann = { wall = eps * diff(exact, x) },
        }
        local uh = solved(case.mesh:name("wall", gt(x, 0.999)), 1, problem)
        assert.near(0, method.energy_norm(uh:space(), problem)(exact - uh), 1e-11)
        assert.near(0, sqrt(estimators.ghm(uh, problem):sum()), 1e-11)
        if eps > 0 then assert.near(0, sqrt(estimators.sz(uh, problem):sum()), 1e-10) end
      end
    end)
  end

  it("is coercive with the default penalty, beside thin cells too", function()
    local thin = Mesh.interval{ 0, 0.5, 0.999, 1 }
    local flat = Mesh.tensor(thin, Mesh.interval(2))
    for _, mesh in ipairs{ thin, flat, flat:triangulate(), Mesh.cube(1):triangulate() } do
      for p = 1, 2 do
        assert.is_true(method.forms(Space.dg(mesh, p), {}):assemble():eigenvalues():min() > 0)
      end
    end
  end)

  it("has B(w, w) = |||w|||^2 at ε = 0, and the same error by both routes", function()
    math.randomseed(1)
    local V = Space.dg(Mesh.square(2):refine{ 1 }, 2)
    local w = random_field(V)
    local problem = { diffusion = 0, velocity = vec{ 1, -2 }, reaction = 1 + y, weight = "c" }
    assert.near(1, method.forms(V, problem)(w, w):assemble() / method.energy_norm(V, problem)(w)^2, 1e-12)
    problem.exact = x * y + 1
    for _, eps in ipairs{ 0, 0.3 } do
      problem.diffusion = eps
      local square = method.error_form(w, problem.exact, problem):assemble()
      assert.near(1, square / method.energy_norm(V, problem)(problem.exact - w)^2, 1e-12)
    end
  end)

  it("leaves the boundary that has no data free", function()
    local problem = { diffusion = 0.5, velocity = 1, source = 1, dirichlet = { xmax = 2 } }
    local exact = x + 1 + (exp(2) - exp(2 * x)) / 2
    assert.near(0, Norm.l2(exact - solved(UNEVEN, 10, problem)), 1e-11)
  end)

  it("refuses a problem that is not one", function()
    local V = Space.dg(Mesh.square(1), 1)
    for message, problem in pairs{
      ["nearest is 'diffusion'"] = { difusion = 1 },
      ["diffusion must be zero or more"] = { diffusion = -1 },
      ["velocity must be a vector in 2D"] = { velocity = 1 },
      ["source must be a number or an expression"] = { source = print },
      ["a table by name"] = { neumann = 0 },
      ["both neumann and dirichlet"] = { neumann = { xmax = 0 }, dirichlet = { xmax = 0 } },
    } do
      assert.error_matches(function() method.forms(V, problem) end, message)
    end
    assert.error_matches(function() method.forms(V * V, {}) end, "scalar space")
    assert.error_matches(function() method.energy_norm(V, {}) end, 'set weight = "c"')
  end)
end)

describe("the reconstruction", function()
  for p = 1, 4 do
    for _, b in ipairs{ 1.5, -0.7 } do
      it(("has its identities for p = %d and b = %g"):format(p, b), function()
        math.randomseed(p)
        local V, c = Space.dg(UNEVEN, p), 1 + x^2
        local problem = { diffusion = 0, velocity = b, reaction = c }
        local uh, v, flow = random_field(V), V:test(), vec{ b }
        local hat = estimators.reconstruction(uh, problem)
        local function vanishes(values) assert.near(0, values:norm(math.huge), 1e-11) end

        vanishes((abs(hat - upwind(flow, uh)) * dK):per_cell())
        vanishes(((hat - uh) * Space.dg(UNEVEN, p - 1):test() * dx):assemble())
        vanishes(((b * diff(hat, x) + c * uh) * v * dx - method.forms(V, problem)(uh)):assemble())

        local jumps, h = (lt(flow * normal, 0) * jump(uh)^2 * dK):per_cell(), (1 * dx):per_cell(UNEVEN)
        vanishes(Norm.l2:per_cell(hat - uh) / (h * jumps * (p + 1) / ((2 * p + 1) * (2 * p + 3))) - 1)
        vanishes(Norm.h1_semi:per_cell(hat - uh) / ((p + 1)^2 * jumps / h) - 1)
      end)
    end
  end

  it("starts from the inflow data, on tiny cells and with mixed degrees", function()
    local mesh = Mesh.interval{ 0, 0.5, 1 - 1e-10, 1 }
    local uh = Space.dg(mesh, { 0, 3, 1 }):project(cos(4 * x))
    local hat = estimators.reconstruction(uh, { velocity = -1, dirichlet = 3 })
    assert.near(0, (abs(hat - upwind(vec{ -1 }, uh, 3)) * dK):assemble(), 1e-11)
  end)
end)

describe("the estimators", function()
  it("match an independent computation", function()
    local exact = sin(8 * pi * x)
    local problem = { velocity = 1, reaction = 1, exact = exact, quadrature = { order = 21 } }
    local uh = solved(Mesh.interval(8), 1, problem)
    local eta2, parts = estimators.ghm(uh, problem)
    local sz2, sz = estimators.sz(uh, problem)
    local ours = Vector{
      eta2:sum(), parts.osc:assemble(), parts.flux:assemble(), parts.jump:assemble(), parts.out:assemble(),
      sz2:sum(), sz.R:assemble(), sz.J:assemble(), estimators.esv(uh, problem):sum(),
    }^0.5
    local known = {
      25.802233, 24.33957, 1.1332096, 7.9759548, 2.9052659, 51.148627, 50.430304, 0.33414788, 23.311844,
    }
    assert.near(0, (ours / known - 1):norm(math.huge), 1e-7)
  end)

  it("are the same for the mirrored problem, with a variable reaction", function()
    local mirrored = Mesh.interval((1 - UNEVEN:nodes()):select{ 6, 5, 4, 3, 2, 1 })
    local function indicators(mesh, b, s)
      local problem = { diffusion = 0.01, velocity = b, reaction = 1 + s, source = exp(s), dirichlet = s }
      return estimators.ghm(solved(mesh, 2, problem), problem)
    end
    local ratios = indicators(UNEVEN, 2, x) / indicators(mirrored, -2, 1 - x):select{ 5, 4, 3, 2, 1 }
    assert.near(0, (ratios - 1):norm(math.huge), 1e-8)
  end)

  it("give parts that assemble even where they vanish", function()
    local problem = { diffusion = 0, velocity = 1, source = 1 }
    local _, parts = estimators.ghm(solved(UNEVEN, 0, problem), problem)
    assert.same({ 0, 0, 0 }, { parts.osc:assemble(), parts.flux:assemble(), parts.out:per_cell()[5] })
  end)

  it("include one that is never below the error", function()
    math.randomseed(7)
    local least = math.huge
    for _ = 1, 25 do
      local eps, c = 10^(-3 * math.random()), math.random(0, 2)
      local exact = sin(12 * math.random() * x + 1)
      local problem = { diffusion = eps, velocity = math.random(-2, 2), reaction = c, exact = exact }
      local uh = solved(UNEVEN, Vector(5, function() return math.random(3) end), problem)
      local square = ((eps * grad(exact - uh)^2 + c * (exact - uh)^2) * dx):assemble()
      least = min(least, sqrt(estimators.esv(uh, problem):sum() / square))
    end
    assert.is_true(least >= 1 and least < 1.5, least)
  end)

  it("say what they cannot do", function()
    local line, plane = Space.dg(UNEVEN, 1):field(), Space.dg(Mesh.square(1), 1):field()
    for message, call in pairs{
      ['set weight = "gamma"'] = { estimators.ghm, line, { velocity = 1, weight = "c" } },
      ["divides by the diffusion"] = { estimators.sz, line, { diffusion = 0 } },
      ["1D only"] = { estimators.esv, plane, {} },
      ["constant reaction"] = { estimators.esv, line, { reaction = x } },
      ["constant velocity"] = { estimators.reconstruction, line, { velocity = { 1 + x } } },
      ["velocity cannot be 0"] = { estimators.reconstruction, line, {} },
      ["must be a Field"] = { estimators.ghm, x, {} },
    } do
      assert.error_matches(function() call[1](call[2], call[3]) end, message)
    end
  end)
end)

describe("the adaptive loop", function()
  local problem = { diffusion = 1e-2, velocity = 1, reaction = 1, source = 1 }
  local function run(options)
    options.mesh, options.balance = Mesh.interval(8), false
    options.solve = options.solve or function(mesh) return solved(mesh, 1, problem) end
    options.estimate = options.estimate or function(uh) return estimators.ghm(uh, problem) end
    return adaptive.run(options)
  end

  it("stops at each of its limits", function()
    assert.same({ 8, 9, 10, 11, 12, 14 }, run{ steps = 6 }:column("cells"))
    assert.equal(4, #run{ dofs = 21 })
    local history, uh, eta2 = run{ tolerance = 0.01, error = function() return 2 end }
    assert.is_true(history[#history].eta <= 0.01 and history[#history - 1].eta > 0.01)
    assert.equal(sqrt(eta2:sum()) / 2, history[#history].effectivity)
    assert.equal(#eta2, uh:mesh():cells())
    assert.equal(1, #run{ steps = 5, mark = function() return {} end })
  end)

  it("coarsens, and takes a functional", function()
    local turn = 0
    local history = run{
      steps = 3, estimate = function() return x * dx end,
      mark = function()
        turn = turn + 1
        if turn == 1 then return { 1, 2 } end
        return { 10 }, { 1, 2, 3, 4 }
      end,
    }
    assert.same({ 8, 10, 9 }, history:column("cells"))
  end)

  it("refuses what would not end or does not fit", function()
    assert.error_matches(function() run{} end, "when to stop")
    assert.error_matches(function() run{ steps = 2, estimate = function() return { 1 } end } end, "8 cells")
    assert.error_matches(function() run{ steps = 2, estimate = function() return -x * dx end } end, "cell 1")
    assert.error_matches(function() run{ steps = 2, solve = function() end } end, "must be a Field")
    assert.error_matches(function() run{ steps = 99, mark = function(e) return { #e } end } end, "cell %d+")
  end)
end)

describe("the adaptive example", function()
  local function output(name)
    return process.succeed("saltus " .. process.quote(("%s/examples/%s.lua"):format(process.root, name)))
  end

  it("on the L-shaped domain has the optimal rate", function()
    local text = output "l_shape"
    for _, cells in ipairs{ "triangles", "hanging nodes" } do
      local error, rate = text:match("(%S+)%s+" .. cells .. ": the error falls like unknowns^(%S+)")
      assert.near(-1, tonumber(rate), 0.15)
      assert.is_true(tonumber(error) < 3e-3)
    end
  end)

  it("in h and p converges exponentially", function()
    local unknowns, rate = output "hp_adaptive":match "(%d+) +%S+ +%S+%s+the error falls like exp%((%S+)"
    assert.is_true(tonumber(rate) < -1 and tonumber(unknowns) < 300)
  end)
end)
