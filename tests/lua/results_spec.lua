local process = require "support.process"

local DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

local function from_base64(text)
  return (text:gsub("....", function(group)
    local bits = 0
    for digit in group:gmatch "." do bits = bits << 6 | (DIGITS:find(digit, 1, true) or 1) - 1 end
    return (">I3"):pack(bits):sub(1, 3 - #group:match "=*$")
  end))
end

-- The arrays of a VTU file, by name.
local function read_vtu(path)
  local arrays = {}
  for kind, name, text in process.read(path):gmatch '<DataArray type="(%w+)" Name="(.-)".->%s*(.-)%s*<' do
    local bytes, format, values = from_base64(text), ({ Float64 = "d", Int32 = "i4", UInt8 = "B" })[kind], {}
    assert.equal(#bytes - 8, (("I8"):unpack(bytes)))
    for at = 9, #bytes, format:packsize() do values[#values + 1] = format:unpack(bytes, at) end
    arrays[name] = values
  end
  return arrays
end

-- The pieces as a mesh, which refuses tangled ones. Those of different cells are moved apart.
local function pieces_of(arrays, dim)
  local points, cells = {}, {}
  for i = 1, #arrays.Points, 3 do points[#points + 1] = { table.unpack(arrays.Points, i, i + dim - 1) } end
  local moved = {}
  for i, last in ipairs(arrays.offsets) do
    cells[i] = {}
    for c = (arrays.offsets[i - 1] or 0) + 1, last do
      local p = arrays.connectivity[c] + 1
      table.insert(cells[i], p)
      moved[p] = { points[p][1] + 2 * arrays.cell[i], table.unpack(points[p], 2) }
    end
  end
  return Mesh{ points = moved, cells = cells }, points, cells
end

describe("saving", function()
  local folder
  setup(function() folder = process.lines("mktemp -d")[1] end)
  teardown(function() os.execute("rm -rf " .. process.quote(folder)) end)

  for _, case in ipairs(require("support.meshes").unit_boxes()) do
    it("fills " .. case.name .. " with pieces that carry the right values", function()
      local mesh, dim = case.mesh, case.mesh:dim()
      local uh = Space.dg(mesh, 2):project(x * ({ x, y, z })[dim])
      local fields = { u = uh, slope = grad(x ^ 2), number = mesh:where(1) }
      mesh:save(folder .. "/a.vtu", fields, { subdivisions = 2 })
      local arrays = read_vtu(folder .. "/a.vtu")
      local pieces, points, cells = pieces_of(arrays, dim)
      assert.equal(mesh:cells() << dim, pieces:cells())
      assert.near(1, (1 * dx):assemble(pieces), 1e-12)
      assert.same(arrays.cell, arrays.number)
      local worst = 0
      for i, point in ipairs(points) do
        worst = max(worst, abs(arrays.u[i] - point[1] * point[dim]))
        worst = max(worst, abs(arrays.slope[3 * i - 2] - 2 * point[1]))
      end
      assert.near(0, worst, 1e-12)
      for _, cell in ipairs(cells) do
        local ends, edges = #cell == dim + 1 and { 2, 3, 4 } or { 2, 4, 5 }, {}
        for k = 1, dim do edges[k] = (Vector(points[cell[ends[k]]]) - Vector(points[cell[1]])):list() end
        worst = det(mat(edges)):at(0) > 0 and worst or math.huge
      end
      assert.is_true(worst < 1, "a piece is inside out")
    end)
  end

  it("shows both values at a jump", function()
    Space.dg(Mesh.interval(2), 0):project(x):save(folder .. "/u.csv")
    assert.equal("x,u,cell\n0,0.25,1\n0.5,0.25,1\n0.5,0.75,2\n1,0.75,2\n",
      (process.read(folder .. "/u.csv"):gsub("[%d.]+", function(n) return ("%.12g"):format(n) end)))
  end)

  it("resolves a high degree, and names the parts of a product", function()
    local mesh = Mesh.square(1)
    local wh = (Space.dg(mesh, 5) * Space.dg(mesh, 1, { components = 2 })):project{ x ^ 5, vec{ y, x } }
    wh:save(folder .. "/w.csv", { name = "w" })
    local rows = Table.load(folder .. "/w.csv")
    assert.same({ "x", "y", "w_1", "w_2_1", "w_2_2", "cell" }, rows:columns())
    assert.equal(121, #rows)
    assert.near(0.3 ^ 5, rows[4].w_1, 1e-14)
  end)

  it("lists a series, with names that stay text", function()
    local series, mesh = Series(folder .. "/a&b.pvd"), Mesh.interval(1)
    series:add(0, { ['<"u">'] = x }, { mesh = mesh })
    series:add(0.25, Space.dg(mesh:refine(), 0):project(3))
    assert.matches('timestep="0.25" file="a&#38;b_00001.vtu"', process.read(folder .. "/a&b.pvd"), 1, true)
    assert.equal(1, read_vtu(folder .. "/a&b_00000.vtu")["&#60;&#34;u&#34;&#62;"][5])
    assert.equal(4, #read_vtu(folder .. "/a&b_00001.vtu").u)
    assert.error_matches(function() series:add(0.25, x) end, "must increase")
  end)

  it("leaves the old file whole after an error", function()
    local mesh, path = Mesh.square(2), folder .. "/kept.vtu"
    mesh:save(path)
    local before = process.read(path)
    local failing = Expression(function() error "midway" end)
    assert.error_matches(function() mesh:save(path, { f = failing }) end, "midway")
    assert.error_matches(function() mesh:save(path, { eta = { 1, 2 } }) end, "2 values, but .* 4 cells")
    assert.error_matches(function() x:save(path) end, "mesh = mesh")
    assert.error_matches(function() mesh:save(folder .. "/u.txt") end, "%.vtu or %.csv")
    assert.equal(before, process.read(path))
  end)
end)
