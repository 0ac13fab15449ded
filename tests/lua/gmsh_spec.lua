local process = require "support.process"
local sipg = require "support.sipg"

local function path_of(name) return process.root .. "/tests/meshes/" .. name .. ".msh" end
local function load(name, options) return Mesh.load(path_of(name), options) end
local function size(measure, mesh) return (1 * measure):assemble(mesh) end

local function load_text(text, options)
  local path = os.tmpname()
  local _ <close> = setmetatable({}, { __close = function() os.remove(path) end })
  assert(io.open(path, "wb")):write(text):close()
  return Mesh.load(path, options)
end

local function refuses(pattern, ...)
  local ok, message = pcall(...)
  assert.is_false(ok)
  assert.matches(pattern, message)
end

local SPARSE = [[
$MeshFormat
2.2 0 8
$EndMeshFormat
$Comments
$Nodes is only a word here
$EndComments
$Nodes
5
900000000000 0 0 0
7 1 0 0
12 5 5 5
40 1.0D+00 1 0
8 0 1 0
$EndNodes
$Elements
2
31 2 0 900000000000 7 40
32 2 0 900000000000 8 40
$EndElements
]]

local WOBBLING = [[
$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 0.4999999999986921 0 0
6 %s 1 0
$EndNodes
$Elements
2
1 3 0 1 5 6 4
2 3 0 3 2 5 6
$EndElements
]]

describe("Mesh.load", function()
  it("takes Gmsh's own errors out of a grid of boxes, and nothing larger", function()
    local kink = abs(x - 0.3) * dx{ cuts = { x = { 0.3 } } }
    assert.near(0.29, kink:assemble(load_text(WOBBLING:format "0.5000000000020595")), 1e-15)
    refuses("boxes along the axes", kink.assemble, kink, load_text(WOBBLING:format "0.500000001"))
  end)

  for _, name in ipairs{ "intervals", "triangles", "quadrilaterals", "mixed", "tetrahedra", "hexahedra" } do
    it("reads " .. name .. " that pass the patch test, before and after refinement", function()
      local coarse = load(name)
      for _, mesh in ipairs{ coarse, coarse:refine{ 1, 2 } } do
        assert.near(1, size(dx "all", mesh), 1e-13)
        assert.near(1, size(ds "inlet", mesh), 1e-13)
        assert.near(2 * mesh:dim(), size(ds "outer wall", mesh), 1e-13)
        assert.near(0, sipg.error(mesh, 1, 1 + 2 * x - ({ x, y, y + 3 * z })[mesh:dim()]), 1e-12)
      end
    end)
  end

  for _, form in ipairs{ "", "_41_binary", "_22", "_22_binary", "_partitioned", "_parametric", "_order_2" } do
    it("finds the same cells and groups in mixed" .. form, function()
      local mesh = load("mixed" .. form, { straighten = form == "_order_2" })
      assert.equal(tostring(load "mixed"), tostring(mesh))
      local of_facets, of_cells = mesh:names()
      assert.same({ "inlet", "outer wall", "seam", "11", "12", "13", "14" }, of_facets)
      assert.same({ "steel", "all", "21", "22" }, of_cells)
      assert.near(0.125, (x * dx "steel"):assemble(mesh), 1e-12)
      assert.near(0.5, size(dx(21), mesh), 1e-12)
      assert.near(1, size(dx "all", mesh), 1e-12)
      assert.near(1, (x * ds(14)):assemble(mesh), 1e-12)
      assert.near(0.5, (x * dS "seam"):assemble(mesh), 1e-12)
      assert.near(4, size(ds, mesh), 1e-12)
    end)
  end

  for name, levels in pairs{ triangles = 2, quadrilaterals = 1, tetrahedra = 1 } do
    it("gives " .. name .. " on which SIPG has order p + 1", function()
      local mesh = load(name)
      for _ = 1, levels do mesh = mesh:refine() end
      local exact = exp(x - y / 2) * cos(mesh:dim() == 3 and z or y)
      for p = 1, 4 - mesh:dim() do
        local coarse, fine = sipg.error(mesh, p, exact), sipg.error(mesh:refine(), p, exact)
        assert.near(p + 1, math.log(coarse / fine, 2), 0.15)
        assert.is_true(fine < 2 * 30 ^ -(p + 1))
      end
    end)
  end

  it("joins periodic sides only on request", function()
    for _, name in ipairs{ "torus", "torus_22_binary" } do
      assert.near(6, size(ds, load(name)), 1e-12)
      for _, mesh in ipairs{ load(name, { periodic = true }):refine(), load(name):periodic("x", "y", "z") } do
        assert.equal(0, size(ds, mesh))
        assert.near(0, (jump(sin(2 * pi * (x + y + z))) ^ 2 * dS):assemble(mesh), 1e-20)
        assert.near(1, (jump(x) * normal[1] * dS "inlet"):assemble(mesh), 1e-12)
      end
    end
    refuses("no %$Periodic section", load, "mixed", { periodic = true })
  end)

  it("takes sparse tags, unused nodes, unknown sections, any line ends and byte-order marks", function()
    for _, text in ipairs{
      SPARSE, SPARSE:gsub("\n", "\r\n") .. "", SPARSE:gsub("\n", "\r") .. "", "\xEF\xBB\xBF" .. SPARSE,
      "\xFF\xFE" .. SPARSE:gsub(".", "%0\0"), SPARSE:gsub(" ", " \t"):sub(1, -2),
    } do
      local mesh = load_text(text)
      assert.equal(4, #mesh:points())
      assert.near(sqrt(2), size(dS, mesh), 1e-15)
    end
    local latin = process.read(path_of "mixed"):gsub("inlet", "entr\xE9e")
    assert.equal("entrée", load_text(latin):names()[1])
  end)

  it("refuses what it cannot use, with the cause and the remedy", function()
    refuses("curved .*straighten = true", load, "mixed_order_2")
    refuses("prisms.*tetrahedra", load, "prisms")
    for pattern, change in pairs{
      ["line 17: there is no node 41"] = { "7 40\n32", "7 41\n32" },
      ["line 10: expected a number, but found 'nan'"] = { "7 1 0", "7 nan 0" },
      ["claims 5000000000 nodes"] = { "\n5\n", "\n5000000000\n" },
      ["two nodes have the tag 7"] = { "12 5", "7 5" },
      ["element 31 .*element 32 .*overlap"] = { "8 0 1", "8 1 0.5" },
      ["cell 2 %(element 32 of the file%).*degenerate"] = { "8 0 1", "8 2 2" },
      ["plane z = constant.*Physical Volume"] = { "8 0 1 0", "8 0 1 1" },
      ["version 4 .*msh41"] = { "2.2", "4.0" },
      ["not a Gmsh mesh"] = { "%$", "" },
    } do
      refuses(pattern, load_text, (SPARSE:gsub(change[1], change[2])))
    end
  end)

  it("refuses a file that is cut short anywhere in its elements", function()
    for _, name in ipairs{ "mixed", "mixed_22_binary" } do
      local text = process.read(path_of(name))
      for length = text:find("$Elements", 1, true) + 10, #text - 2, 53 do
        refuses("%d: ", load_text, text:sub(1, length))
      end
    end
  end)
end)
