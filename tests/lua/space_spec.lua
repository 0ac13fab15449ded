local core = require "saltus.core"

local function fails(pattern, action)
  local ok, message = pcall(action)
  assert.is_false(ok)
  assert.matches(pattern, message)
  assert.matches("space_spec.lua:%d+:", message)
end

local function random_field(V)
  local values = Vector(V:dofs())
  for i = 1, #values do values[i] = math.random() - 0.5 end
  return V:field(values)
end

local function kite()
  return Mesh{ points = { { 0, 0 }, { 1, 0 }, { 1.3, 1.2 }, { 0, 0.8 }, { 2, 0.4 } },
               cells = { { 1, 2, 3, 4 }, { 2, 5, 3 } } }
end

describe("a space", function()
  it("counts its unknowns", function()
    assert.equal(1025, Space.dg(Mesh.interval(1), 1024):dofs())
    assert.equal(81 * 81, Space.dg(Mesh.square(1), 80):dofs())
    assert.equal(455, Space.dg(Mesh.cube(1), 12, { basis = "P" }):dofs())
    assert.equal(2 * (1 + 4 + 9 + 16), Space.dg(Mesh.square(2), { 0, 1, 2, 3 }, { components = 2 }):dofs())
    assert.equal(9 + 6, Space.dg(kite(), 2):dofs())
  end)

  it("is one object with every equal space", function()
    local mesh = Mesh.interval(2)
    local V = Space.dg(mesh, 1)
    assert.equal(V, Space.dg(mesh, { 1, 1 }, { basis = "P" }))
    assert.equal((V * V) * V, V * (V * V))
    assert.is_false(V == Space.dg(mesh, 1, { components = 1 }))
    assert.is_false(V == Space.dg(Mesh.interval(2), 1))
    local a = V:trial() * V:test() * dx + Space.dg(mesh, 1):trial() * Space.dg(mesh, 1):test() * dx
    assert.near(1, a:assemble():get(1, 1), 1e-15)
  end)

  it("describes each factor", function()
    local mesh = Mesh.interval(2)
    local U, V = Space.dg(mesh, { 0, 1 }, { components = 2 }), Space.dg(mesh, 0)
    local W = U * V
    assert.same({ 1, 0 }, { W:degree() })
    assert.same({ { 0, 1 }, { 0, 0 } }, { W:degrees() })
    assert.same({ 2, 1 }, { W:components() })
    assert.same({ { 1, 2, 4, 5, 6, 7 }, { 3, 8 } }, { W:indices() })
    assert.same({ { 4, 5, 6, 7 }, { 8 } }, { W:indices{ 2 } })
    assert.equal(V, (select(2, W:split())))
    assert.equal("Space P(0..1)^2 * P0 on 2 cells in 1D, 8 unknowns", tostring(W))
  end)

  it("keeps its digits at the highest degrees", function()
    local wave = sin(900 * x)
    assert.near(0, Norm.l2(wave - Space.dg(Mesh.interval(1), 1024):project(wave)), 1e-12)
    wave = sin(40 * x + 30 * y)
    assert.near(0, Norm.l2(wave - Space.dg(Mesh.square(1), 80):project(wave)), 1e-13)
    wave = sin(9 * x + 7 * y)
    local triangle = Mesh{ points = { { 0, 0 }, { 1, 0 }, { 0, 1 } }, cells = { { 1, 2, 3 } } }
    local uh = Space.dg(triangle, 30):project(wave)
    assert.near(9 * cos(7), diff(uh, x):at(0, 1), 1e-9)
  end)

  it("refuses bad degrees and options", function()
    fails("degree in 1D.*0 to 1024, not .*1025", function() Space.dg(Mesh.interval(1), 1025) end)
    fails("degree in 2D.*0 to 80", function() Space.dg(Mesh.square(1), 81) end)
    fails("entry 1 .*0 to 12", function() Space.dg(Mesh.cube(1), { 13 }) end)
    fails("degree", function() Space.dg(Mesh.interval(1), 1.5) end)
    fails("degree", function() Space.dg(Mesh.interval(1)) end)
    fails("2 entries, but the mesh has 3 cells", function() Space.dg(Mesh.interval(3), { 1, 2 }) end)
    fails("nearest is 'components'", function() Space.dg(Mesh.interval(1), 1, { component = 2 }) end)
    fails("tensor cells", function() Space.dg(Mesh.square(1):triangulate(), 1, { basis = "Q" }) end)
    fails("different meshes", function() return Space.dg(kite(), 1) * Space.dg(kite(), 1) end)
    fails("unknowns", function() Space.dg(Mesh.square(20), 80, { components = 1000 }) end)
  end)
end)

describe("a Field", function()
  local mesh = Mesh.square(2)
  local U, V = Space.dg(mesh, { 2, 3, 2, 4 }, { components = 2 }), Space.dg(mesh, 1)

  it("shares nothing with its copies", function()
    local values = Vector{ 1 }
    local uh = Space.dg(Mesh.interval(1), 0):field(values)
    local copy = uh:copy()
    values[1], uh:vector()[1] = 2, 3
    assert.equal(1, uh:at(0.5))
    uh:assign(values)
    assert.same({ 2, 1 }, { uh:at(0.5), copy:at(0.5) })
  end)

  it("splits into parts that follow it and change it", function()
    local wh = (U * V):field()
    local uh, ph = wh:split()
    wh:assign((U * V):project(vec{ x * x, y, x - y }))
    assert.near(0, Norm.l2(uh - vec{ x * x, y }) + Norm.l2(ph - (x - y)), 1e-14)
    assert.equal(U, uh:copy():space())
    assert.equal(V:dofs(), #ph:vector())
    ph:assign(V:project(2 * y))
    assert.near(0, Norm.l2(wh - vec{ x * x, y, 2 * y }), 1e-14)
    assert.near(0.6, V:field():assign(ph):at(0.1, 0.3), 1e-14)
    assert.near(0, Norm.l2(uh:on(mesh:refine()) - vec{ x * x, y }), 1e-14)
  end)

  it("refuses what it cannot be assigned", function()
    fails("3 coefficients.*16 unknowns", function() V:field(Vector(3)) end)
    fails("another space", function() V:field():assign(U:field()) end)
    fails("another mesh", function() V:field():assign(Space.dg(Mesh.square(2), 1):field()) end)
    fails("V:project", function() V:field():assign(x) end)
    fails("V:project", function() (V:field() + 1):vector() end)
  end)

  it("has its values, derivatives and jumps on a finer mesh", function()
    math.randomseed(1)
    for _, coarse in ipairs{ Mesh.interval(3), mesh, mesh:triangulate(), kite(), Mesh.cube(2) } do
      local uh, fine = random_field(Space.dg(coarse, 2)), coarse:refine()
      local carried = Space.dg(fine, 2):project(uh:on(fine))
      assert.near(0, Norm.h1(carried - uh:on(fine)), 1e-11)
      assert.near(1, Norm.l2(carried) / Norm.l2(uh), 1e-13)
      assert.near(1, (jump(uh:on(fine))^2 * dS):assemble() / (jump(uh)^2 * dS):assemble(), 1e-12)
    end
  end)

  it("keeps its jumps between cells of width 1e-10", function()
    local line = Mesh.interval{ 0, 1 - 2e-10, 1 - 1e-10, 1 }
    local strips = Mesh.tensor(line, Mesh.interval(1))
    for _, thin in ipairs{ line, strips, strips:triangulate() } do
      local uh = Space.dg(thin, 0):project(gt(x, 1 - 2e-10) + 2 * gt(x, 1 - 1e-10))
      assert.near(5, (jump(uh:on(thin:refine()))^2 * dS):assemble(), 1e-3)
    end
  end)

  it("names a point that its mesh lacks", function()
    fails("point %(.*outside", function() Norm.l2(V:field():on(Mesh.square(2, 0, 2))) end)
    fails("2D.*1D", function() V:field():on(Mesh.interval(2)) end)
  end)
end)

describe("vertex functions", function()
  local function meshes()
    return {
      Mesh.interval(3), Mesh.interval(1):periodic "x", kite(), Mesh.square(2):triangulate "crossed",
      Mesh.square(2):refine{ 1 }:refine{ 2 }, Mesh.square(2):periodic("x", "y"):refine{ 1 },
      Mesh.cube(2):refine{ 1 }:refine{ 3 }, Mesh.cube(2):periodic "z":refine{ 2 },
    }
  end

  it("are continuous, and averaging keeps them", function()
    math.randomseed(2)
    for _, mesh in ipairs(meshes()) do
      local V = Space.dg(mesh, 2, { components = 2 })
      local P = V:vertex_prolongation()
      local values = Vector((select(2, P:size())))
      for i = 1, #values do values[i] = math.random() end
      local continuous, averaged = V:field(P * values), random_field(V):vertex_average(0)
      assert.near(0, (jump(continuous) * jump(continuous) * dS):assemble(), 1e-26)
      assert.near(0, Norm.l2(continuous:vertex_average() - continuous), 1e-13)
      assert.near(0, (jump(averaged) * jump(averaged) * dF):assemble(), 1e-26)
    end
  end)

  it("have one unknown per vertex", function()
    local function vertices(mesh) return (select(2, Space.dg(mesh, 1):vertex_prolongation():size())) end
    assert.equal(9 + 3, vertices(Mesh.square(2):refine{ 1 }))
    assert.equal(9, vertices(Mesh.square(3):periodic("x", "y")))
  end)

  it("take the mean at a vertex, and the data on the boundary", function()
    local uh = Space.dg(Mesh.square(2), 0):field{ 1, 2, 3, 6 }
    assert.near(3, uh:vertex_average():at(0.5, 0.5), 1e-14)
    assert.near(1.5, uh:vertex_average():at(0.5, 0), 1e-14)
    assert.near(2, uh:vertex_average(x + 2 * y + 1.5):at(0.5, 0), 1e-14)
    assert.near(0.25, Space.dg(Mesh.interval(2), 2):project(x * x):vertex_interpolant():at(0.25) * 2, 1e-14)
    fails("2 components", function() uh:vertex_average(vec{ 1, 2 }) end)
  end)

  it("leak nothing when memory runs out", function()
    local mesh = kite():refine()
    local function work()
      local V = Space.dg(mesh, 1) * Space.dg(mesh, 2)
      return V:vertex_prolongation(), V:field():vertex_average(), V:field():split():copy()
    end
    work()
    collectgarbage()
    local before, count = core.memory_in_use(), 0
    repeat
      core.fail_allocation(count)
      local ok = pcall(work)
      local untouched = core.fail_allocation(-1) >= 0
      collectgarbage()
      assert.is_true(core.memory_in_use() <= before and (ok or not untouched))
      count = count + 1
    until untouched
  end)
end)
