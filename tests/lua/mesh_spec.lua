local process = require "support.process"

local function size(measure, mesh) return (1 * measure):assemble(mesh) end

local function refuses(pattern, action, ...)
  local ok, message = pcall(action, ...)
  assert.is_false(ok)
  assert.matches(pattern, message)
end

describe("a tensor mesh", function()
  it("has the nodes asked for", function()
    assert.same({ 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1 }, Mesh.interval(10):nodes():list())
    assert.same({ -1, -0.5, 0, 1, 1.25, 1.5, 2 },
      Mesh.interval{ -1, 1, 2 }:subdivide{ 1 / 4, 1 / 4 }:nodes():list())
    assert.same({ 0, 0.5, 1 }, Mesh.interval(2):periodic("x"):nodes():list())
  end)

  it("is numbered with x fastest, also after uniform refinement", function()
    local mesh = Mesh.tensor(Mesh.interval(3, 0, 6), Mesh.interval(1, 0, 2), Mesh.interval(2, 0, 4)):refine()
    for cell, centre in ipairs(mesh:centres()) do
      assert.same({ (cell - 1) % 6 + 0.5, (cell - 1) // 6 % 2 + 0.5, (cell - 1) // 12 + 0.5 }, centre)
    end
    assert.equal(48 * 8, mesh:subdivide{ 0.3 }:cells())
  end)

  it("has exact nodes in quadruple precision", function()
    local script = [[
      local mesh = Mesh.interval(3):subdivide{ 1/7 }:refine()
      print((where(lt(volume, 0.1), (volume - 1/42)^2, 0) * dx):assemble(mesh) < 1e-65)]]
    assert.equal("true\n", process.succeed("saltus --precision quad s.lua", { ["s.lua"] = script }))
  end)

  it("refuses what makes no mesh", function()
    refuses("node 2 is 0.5 and node 3 is 0.5", Mesh.interval, { 0, 0.5, 0.5, 1 })
    refuses("at least two nodes", Mesh.interval, { 0 })
    refuses("a < b", Mesh.interval, 4, 1, 0)
    refuses("narrower than this precision", Mesh.interval, 100, 1, 1 + 1e-15)
    refuses("not enough memory", Mesh.cube, 1e5)
    refuses("too large", Mesh.interval, 1e12)
    refuses("factor 2 is 2D", Mesh.tensor, Mesh.interval(2), Mesh.square(2))
    refuses("gap after cell 1", Mesh.tensor, Mesh.interval(3):without{ 2 }, Mesh.interval(2))
    refuses("sum to less than 1", function() Mesh.interval(2):subdivide{ 0.7, 0.3 } end)
    refuses("only a tensor mesh", function() Mesh.square(2):triangulate():subdivide{ 0.5 } end)
  end)
end)

describe("a mesh from points and cells", function()
  local points = { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 }, { 2, 0 }, { 0.5, -1 } }
  local function make(...) return Mesh{ points = points, cells = { ... } } end

  it("takes mixed cells that turn either way", function()
    local mesh = make({ 1, 4, 3, 2 }, { 2, 5, 3 })
    assert.equal("Mesh: 2D, 1 triangle, 1 quadrilateral", tostring(mesh))
    assert.near(1.5, size(dx, mesh), 1e-15)
    assert.near(1, size(dS, mesh), 1e-15)
    assert.same({ { 1, 4, 3, 2 }, { 2, 5, 3 } }, mesh:corners())
  end)

  it("keeps the left cell inside in 1D", function()
    local mesh = Mesh{ points = { 3, 0, 1 }, cells = { { 1, 3 }, { 3, 2 } } }
    local uh = Space.dg(mesh, 0):project(volume)
    assert.near(-1, (jump(uh) * normal[1] * dS):assemble(), 1e-15)
    assert.near(1, uh:at(1), 1e-15)
    assert.same({ 0, 0.5, 1, 2, 3 }, mesh:subdivide{ 0.5 }:nodes():list())
  end)

  it("joins hanging nodes, keeps a slit, and warns of any other contact", function()
    local script = [[
      local function boundary(height, corner)
        local points = { {0, 0}, {1, 0}, {1, 1}, {0, 1}, {2, 0}, {2, 1}, {1, height}, {2, height}, {1, 0} }
        local cells = { {1, 2, 3, 4}, {corner, 5, 8, 7}, {7, 8, 6, 3} }
        if corner == 9 then cells = { cells[1], {9, 5, 6, 3} } end
        print((1 * ds):assemble(Mesh{ points = points, cells = cells }))
      end
      boundary(tonumber(arg[1]), tonumber(arg[2]))]]
    local function run(words) return process.shell("saltus s.lua " .. words, { ["s.lua"] = script }) end
    assert.same({ status = 0, out = "6.0\n", err = "" }, run "0.5 2")
    assert.same({ status = 0, out = "8.0\n", err = "" }, run "0.5 9")
    assert.matches("cell 1 .* touches or overlaps cell 3", run("0.25 2").err)
  end)

  it("names the cell at fault", function()
    refuses("cell 2 at .* degenerate", make, { 1, 2, 3 }, { 1, 2, 5 })
    refuses("cell 1 at .* degenerate", make, { 1, 2, 3, 3 })
    refuses("cell 1 at .* tangled", make, { 1, 2, 4, 3 })
    refuses("three cells.*cell 1 .*cell 2 .*cell 3", make, { 1, 2, 3 }, { 1, 2, 6 }, { 1, 2, 4 })
    refuses("cell 1 .* and cell 2 .* overlap", make, { 1, 2, 3 }, { 1, 2, 4 })
    refuses("entry 3 of cell 1 must be a whole number from 1 to 6", make, { 1, 2, 7 })
    refuses("cell 1 has 5 corners", make, { 1, 2, 5, 3, 4 })
  end)
end)

describe("names", function()
  it("survive every operation", function()
    local mesh = Mesh.square(4, -1, 1):name("lid", gt(normal[2], 0) * lt(x, 0))
    mesh = mesh:name_cells("steel", lt(y, -0.5))
    for _, operation in ipairs{
      function(m) return m:subdivide{ 0.25 } end,
      function(m) return m:refine() end,
      function(m) return m:refine{ 1, 2, 256 } end,
      function(m) return m:without(m:where(gt(x, 0.5) * lt(abs(y), 0.5))) end,
      function(m) return m:triangulate("crossed") end,
      function(m) return m:adapt{ refine = m:where(gt(y, 0.5)), bisections = 1 } end,
    } do
      mesh = operation(mesh)
      assert.near(-0.5, (x * y * ds "lid"):assemble(mesh), 1e-14)
      assert.near(-2, (x * ds "xmin"):assemble(mesh), 1e-14)
      assert.near(-0.75, (y * region "steel" * dx):assemble(mesh), 1e-14)
    end
    refuses("known: 'xmin', 'xmax', 'ymin', 'ymax', 'lid'", size, ds "top", mesh)
  end)

  it("leave a refined mesh free to coarsen, unless they cover part of a coarse facet", function()
    local function coarsened(mesh) return mesh:adapt{ coarsen = mesh:where(1) } end
    local fine = Mesh.square(2):refine()
    assert.equal(4, coarsened(fine:name("a", le(x, 0) * lt(y, 0.5)):periodic("y")):cells())
    local kept = coarsened(fine:name("a", le(x, 0) * lt(y, 0.25)))
    assert.equal(16, kept:cells())
    assert.near(0.25, size(ds "a", kept), 1e-15)
  end)

  it("take a Lua function, and refuse a boolean or NaN", function()
    local mesh = Mesh.square(2)
    assert.same({ 2 }, mesh:where(function(a, b) return a > b end))
    refuses("use lt", mesh.name, mesh, "wall", x == 0)
    refuses("NaN at %(0.25, 0.25%)", mesh.where, mesh, sqrt(x - 0.5))
  end)
end)

describe("a periodic mesh", function()
  it("has seams for sides, down to one cell", function()
    for n = 1, 3 do
      local square = Mesh.square(n)
      for _, mesh in ipairs{ square:periodic("x", "y"), square:triangulate():periodic("y", "x") } do
        assert.equal(0, size(ds, mesh))
        assert.near(1, (x * normal[1] * dS "xmin"):assemble(mesh), 1e-15)
        assert.near(1, (jump(x) * dS "xmax"):assemble(mesh), 1e-15)
      end
    end
  end)

  it("may hang at the seam, unless it is of triangles", function()
    assert.near(2, size(ds, Mesh.square(2):refine{ 1 }:periodic("x")), 1e-15)
    refuses("do not match", function() Mesh.square(3):triangulate():refine{ 2 }:periodic("x") end)
    refuses("no axis z", function() Mesh.square(3):periodic("z") end)
  end)
end)

describe("refinement", function()
  it("cuts along the diagonal asked for", function()
    assert.near(0, (abs(x - y) * dS):assemble(Mesh.square(1):triangulate()), 1e-15)
    assert.near(0, (abs(x + y - 1) * dS):assemble(Mesh.square(1):triangulate("left")), 1e-15)
  end)

  it("cuts a triangle in four or in two, through its longest edge first", function()
    local mesh = Mesh.square(1):triangulate()
    assert.same({ 2, 2, 2, 2, 1, 1 }, mesh:refine{ 1 }:levels())
    assert.same({ 1, 1, 2, 2 }, mesh:refine({ 1 }, { bisections = 1 }):parents())
    assert.equal(2 * 4 ^ 3, mesh:refine():refine():refine():cells())
  end)

  it("halves every diameter on request", function()
    local points = { { 0, 0 }, { 4, 0 }, { 2, 3 }, { 5, 3 } }
    local mesh = Mesh{ points = points, cells = { { 1, 2, 3 }, { 2, 3, 4 } } }
    local fine = mesh:refine{ similar = true }
    assert.near((diameter * dx):assemble(mesh) / 2, (diameter * dx):assemble(fine), 1e-14)
    assert.near(size(ds, mesh), size(ds, fine:refine{ 4 }), 1e-14)
    refuses("cuts every cell", mesh.refine, mesh, { 1 }, { similar = true })
  end)

  it("keeps neighbours within one level, unless told not to", function()
    local mesh = Mesh.interval(2):refine{ 1 }
    assert.same({ 1, 2, 2, 1, 1 }, mesh:refine{ 2 }:levels())
    assert.same({ 1, 2, 2, 0 }, mesh:refine({ 2 }, { balance = false }):levels())
  end)

  it("is undone by coarsening, where all of a family is marked", function()
    local fine = Mesh.square(2):refine()
    assert.equal(13, fine:adapt{ coarsen = { 1, 2, 5, 6, 3 } }:cells())
    assert.equal(19, fine:adapt{ coarsen = { 1, 2, 5, 6 }, refine = { 6 } }:cells())
    assert.same(fine:centres(), fine:refine():adapt{ coarsen = fine:refine():where(1) }:centres())
  end)

  it("goes on until rounding stops it, and then names the cell", function()
    for dim, mesh in pairs{ Mesh.interval(1), Mesh.square(1):triangulate(), Mesh.cube(1) } do
      local point, steps = { table.unpack({ 0.7, 0.7, 0.7 }, 1, dim) }, 0
      refuses("cell %d+ at %(0.7.* cannot be refined", function()
        for _ = 1, 60 do
          mesh, steps = mesh:refine{ mesh:locate(table.unpack(point)) }, steps + 1
        end
      end)
      assert.is_true(steps >= 45)
      assert.near(1, size(dx, mesh), 1e-13)
      assert.is_nil(mesh:locate(table.unpack({ 1.001, 0.5, 0.5 }, 1, dim)))
    end
    refuses("entry 1 of the cells to refine .* 1 to 4", function() Mesh.square(2):refine{ 5 } end)
  end)

  it("passes the patch test after seeded refining and coarsening", function()
    local patch_error = require("support.sipg").error
    math.randomseed(4)
    for _, case in ipairs(require("support.meshes").unit_boxes()) do
      local mesh = case.mesh
      for _ = 1, 3 do
        local function any() return math.random(mesh:cells()) end
        local most = mesh:where(function() return math.random() < 0.9 end)
        mesh = mesh:adapt{ refine = { any(), any() }, coarsen = most }
      end
      local exact = 1 + x * (x + ({ 1, y, z })[mesh:dim()])
      assert.near(0, patch_error(mesh, 2, exact), 1e-11, case.name)
    end
  end)
end)
