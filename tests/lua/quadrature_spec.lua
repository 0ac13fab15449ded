-- The options of a measure, against integrals known in closed form.
local process = require "support.process"

local function integral(e, measure, mesh)
  return (e * measure):assemble(mesh)
end

local function close(expected, value, tolerance)
  assert.near(1, value / expected, tolerance)
end

local line, square, cube = Mesh.interval(3, -1, 1), Mesh.square(3, -1, 1), Mesh.cube(3, -1, 1)
local ramp = max(x, 0)^0.75

describe("order", function()
  it("is exact to that degree on every shape", function()
    local tetrahedron = Mesh{ points = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } },
                              cells = { { 1, 2, 3, 4 } } }
    for q = 0, 12 do
      local rule = dx{ order = q }
      close(1 / (q + 1), integral(x^q, rule, Mesh.interval(1)), 1e-14)
      close(1 / (q + 1)^2, integral(x^q * y^q, rule, Mesh.square(1)), 1e-14)
      close(1 / (q + 1), integral(y^q, rule, Mesh.square(1):triangulate()), 1e-14)
      close(1 / ((q + 1) * (q + 2) * (q + 3)), integral(x^q, rule, tetrahedron), 1e-14)
      close(1 / (q + 1), integral(y^q, ds{ "xmax", order = q }, Mesh.cube(1)), 1e-14)
    end
  end)

  it("has q // 2 + 1 points, and no more", function()
    assert.near(1 / 4, integral(x^2, dx{ order = 1 }, Mesh.interval(1)), 1e-16)
    assert.near(7 / 36, integral(x^4, dx{ order = 2 }, Mesh.interval(1)), 1e-16)
  end)
end)

describe("cuts", function()
  local kinks, cuts = abs(x - 0.1) * abs(y + 0.5), { x = { 0.1 }, y = { -0.5, 7 } }

  it("split cells and facets", function()
    close(1.01 * 1.25, integral(kinks, dx{ cuts = cuts, order = 1 }, square), 1e-14)
    close(2 * 1.01 * 1.25, integral(kinks, dx{ cuts = cuts, order = 1 }, cube), 1e-14)
    local boundary, interior = 2 * 1.25 + 2 * 1.01, 2 / 3 * 1.25 + 1.01
    close(boundary, integral(kinks, ds{ cuts = cuts }, square), 1e-14)
    close(interior, integral(kinks, dS{ cuts = cuts }, square), 1e-14)
    close(boundary + 2 * interior, integral(kinks, dK{ cuts = cuts }, square), 1e-14)
  end)

  it("reach matrices", function()
    local V = Space.dg(square, 2)
    local w = V:project(x):vector()
    local A = (where(gt(x, 0.1), 1, 0) * V:trial() * V:test() * dx{ cuts = cuts }):assemble()
    close(2 * 0.999 / 3, w:dot(A * w), 1e-14)
  end)
end)

for _, name in ipairs{ "singular", "tolerance" } do
  local rule = name == "singular" and { singular = { x = { 0 } } } or { tolerance = 1e-10 }

  describe(name, function()
    it("integrates a kink in a cell or on a facet", function()
      for _, cells in ipairs{ 1, 7, 8 } do
        close(1 / 1.75, integral(ramp, dx(rule), Mesh.interval(cells, -1, 1)), 1e-10)
        close(2 / 1.75, integral(ramp, dx(rule), Mesh.square(cells, -1, 1)), 1e-10)
      end
      close(4 / 1.75, integral(ramp, dx(rule), cube), 1e-10)
      close(2 / 1.75 + 2, integral(ramp, ds(rule), square), 1e-10)
      close(2 / 1.75 + 2 * 3^-0.75, integral(ramp, dS(rule), square), 1e-10)
      close(8 / 1.75 + 4, integral(ramp, ds(rule), cube), 1e-10)
    end)

    it("integrates an unbounded function", function()
      close(8 / 3, integral(abs(x)^-0.25, dx(rule), Mesh.interval(2, -1, 1)), 1e-10)
      close(-1, integral(log(x), dx(rule), Mesh.square(2)), 1e-10)
    end)

    it("reaches loads, matrices, projections and norms", function()
      for _, mesh in ipairs{ line, square } do
        local V, length = Space.dg(mesh, 6), 2^(mesh:dim() - 1)
        local w = V:project(x^3):vector()
        close(length / 4.75, w:dot((ramp * V:test() * dx(rule)):assemble()), 1e-10)
        close(length / 7.75, w:dot((ramp * V:trial() * V:test() * dx(rule)):assemble() * w), 1e-10)
        close(length / 6.75, (V:project(ramp, rule) * x^5 * dx):assemble(), 1e-10)
        close(sqrt(length / 2.5), Norm.l2(ramp + 0 * V:field(), rule), 1e-10)
      end
    end)
  end)
end

describe("singular", function()
  it("refuses a divergent integral, and only that", function()
    local corner, at_end = dx{ singular = { x = { 0 }, y = { 0 } } }, dx{ singular = { x = { 1 } } }
    assert.error_matches(function() integral(1 / abs(x), corner, square) end, "diverges")
    assert.error_matches(function() integral(1 / (x^2 + y^2), corner, square) end, "diverges")
    assert.error_matches(function() integral(1 / (1 - x), at_end, line) end, "diverges")
    close(8 * log(1 + sqrt(2)), integral(1 / sqrt(x^2 + y^2), corner, square), 1e-13)
    close(1e-7, integral(exp((x - 1) / 1e-7), at_end, line), 1e-9)
  end)
end)

describe("tolerance", function()
  local adaptive = dx{ tolerance = 1e-10 }

  it("finds a layer of width 1e-7 at either end", function()
    local triangles, crossed = Mesh.square(2):triangulate(), Mesh.square(2):triangulate "crossed"
    for _, mesh in ipairs{ Mesh.interval(8), Mesh.square(8), triangles, crossed } do
      close(1e-7, integral(exp(-x / 1e-7), adaptive, mesh), 1e-10)
      close(1e-7, integral(exp((x - 1) / 1e-7), dx{ tolerance = 1e-9 }, mesh), 1e-9)
      close(1e-14, integral(x * exp(-x / 1e-7), adaptive, mesh), 1e-10)
    end
    close(1e-7, integral(exp(-y / 1e-7), adaptive, triangles), 1e-10)
    close(2e-7 + 1, integral(exp(-y / 1e-7), ds{ tolerance = 1e-12 }, triangles), 1e-12)
  end)

  it("follows a kink or a jump across triangles, and along a curve", function()
    close(2 / 1.75, integral(ramp, adaptive, square:triangulate()), 1e-10)
    close(pi / 16, integral(lt(x^2 + y^2, 1 / 4), dx{ tolerance = 1e-8 }, Mesh.square(1)), 1e-8)
  end)

  it("integrates a singular corner", function()
    local boxes = Mesh.square(2)
    for _, mesh in ipairs{ boxes, boxes:triangulate(), boxes:triangulate "left" } do
      close(2 * log(1 + sqrt(2)), integral(1 / sqrt(x^2 + y^2), adaptive, mesh), 1e-10)
    end
  end)

  it("comes as close to 0 as is needed, from either side", function()
    for _, mesh in ipairs{ line, Mesh.interval(8, -1, 1) } do
      close(8, integral(abs(x)^-0.75, adaptive, mesh), 1e-10)
    end
    close(1e-14, integral(exp(x / 1e-14), adaptive, Mesh.interval(8, -1, 0)), 1e-10)
  end)

  it("refuses a divergent integral", function()
    for _, case in ipairs{ { 1 / x, Mesh.interval(8) }, { 1 / abs(x - 0.3), Mesh.interval(8) },
                           { 1 / (1 - x)^2, square }, { 1 / (x^2 + y^2), square:triangulate() } } do
      assert.error_matches(function() integral(case[1], adaptive, case[2]) end, "diverges")
    end
  end)

  it("warns when it falls short, and only then", function()
    local function messages(integrand)
      local script = ("local _ = (%s * dx{ tolerance = 1e-10 }):assemble(Mesh.interval(8))"):format(integrand)
      return process.succeed("saltus s.lua 2>&1", { ["s.lua"] = script })
    end
    assert.matches("warning.*tolerance", messages "(1 - x)^-0.75")
    assert.equal("", messages "x^-0.75")
  end)
end)
