local interior_penalty = require "saltus.interior_penalty"
local process = require "support.process"

local function problem_for(exact, K)
  local flux = K * grad(exact) * normal
  return { diffusion = K, reaction = 2, source = 2 * exact - div(K * grad(exact)), dirichlet = exact,
           neumann = { xmax = flux }, robin = { ymin = { 3, flux + 3 * exact } } }
end

describe("the interior penalty methods", function()
  local K = mat{ { 2 + x, 0.5 }, { 0.5, 1 + y } }

  for _, name in ipairs{ "sipg", "iipg", "nipg", "obb" } do
    it(name .. " is exact for a quadratic, with a matrix diffusion and every kind of boundary", function()
      local exact, V = 1 + x * y - 2 * x^2 + y, Space.dg(Mesh.square(2):subdivide{ 0.3 }:triangulate(), 2)
      assert.near(0, Norm.l2(exact - solve(interior_penalty[name](V, problem_for(exact, K)))), 1e-12)
    end)
  end

  it("differ in the sign of one term", function()
    local V = Space.dg(Mesh.interval(3), 2)
    local function matrix(name) return interior_penalty[name](V, { penalty = 5 }):assemble() end
    assert.is_true(matrix("sipg"):is_symmetric())
    assert.is_false(matrix("nipg"):is_symmetric())
    assert.near(0, (matrix("sipg") + matrix("nipg") - 2 * matrix("iipg")):norm(), 1e-10)
  end)

  it("take Dirichlet data by name, and a diffusion that jumps", function()
    local mesh = Mesh.square(2)
    local k = Space.dg(mesh, 0):project(where(lt(x, 0.5), 1, 9))
    local uh = solve(interior_penalty.sipg(Space.dg(mesh, 1),
      { diffusion = k, dirichlet = { xmin = 0, xmax = 5 } }))
    assert.near(0, Norm.l2(uh - where(lt(x, 0.5), 9 * x, 4 + x)), 1e-12)
  end)

  it("are coercive by default on thin cells of every shape", function()
    local square, cube = Mesh.square(1):subdivide{ 0.01 }, Mesh.cube(1):subdivide{ 0.05 }
    for _, case in ipairs{ { Mesh.interval{ 0, 1e-3, 1 }, 6 }, { square, 4 }, { square:triangulate(), 4 },
      { cube, 2 }, { cube:triangulate(), 1 } } do
      for p = 1, case[2] do
        assert.is_true(interior_penalty.sipg(Space.dg(case[1], p)):assemble():eigenvalues()[1] > 0)
      end
    end
  end)

  it("give SIPG order p + 1 in L2 and p in its energy norm", function()
    local exact, study = exp(x) * sin(2 * y), Table{ "h", "L2", "energy" }
    for _, n in ipairs{ 8, 16 } do
      local V, problem = Space.dg(Mesh.square(n), 2), problem_for(exact, K)
      local e = exact - solve(interior_penalty.sipg(V, problem))
      study:add{ h = 1 / n, L2 = Norm.l2(e), energy = interior_penalty.energy_norm(V, problem)(e) }
    end
    local last = study:rates("h")[2]
    assert.near(3, last.L2_rate, 0.06)
    assert.near(2, last.energy_rate, 0.06)
    assert.is_true(last.L2 < 1.5e-5)
  end)

  it("name the user's mistake", function()
    local V = Space.dg(Mesh.interval(4), 1)
    assert.error_matches(function() interior_penalty.sipg(V, { sorce = 1 }) end, "nearest is 'source'")
    assert.error_matches(function() interior_penalty.sipg(V, { neumann = 1 }) end, "by boundary name")
    local twice = { neumann = { xmin = 0 }, robin = { xmin = { 1, 0 } } }
    assert.error_matches(function() interior_penalty.sipg(V, twice) end, "both neumann and robin")
    assert.error_matches(function() solve(interior_penalty.obb(V, { source = 1 })) end, "singular")
  end)
end)

describe("examples/sipg.lua", function()
  local source = process.read(process.root .. "/examples/sipg.lua")
  for _, mesh in ipairs{ "Mesh.interval(4 << i)", "Mesh.square(1 << i)", "Mesh.cube(i + 1)" } do
    it("converges at order 3 on " .. mesh, function()
      local script = source:gsub("Mesh.square%(1 << i%)", mesh) .. [[
        local dim = ]] .. mesh:gsub("%f[%a]i%f[%A]", "1") .. [[:dim()
        print(-dim * study:rates("cells")[4].L2_rate)]]
      assert.near(3, tonumber(process.succeed("saltus s.lua", { ["s.lua"] = script }):match("(%S+)\n$")),
        0.15)
    end)
  end
end)

describe("Guzmán and Rivière's Tables 1 to 4", function()
  it("match the reference, with 15 errata", function()
    local script = process.root .. "/scripts/papers/guzman_riviere/tables_1_to_4.lua"
    assert.matches("\nagrees: 16, erratum: 15;", process.succeed("saltus " .. process.quote(script)))
  end)
end)
