-- Forms against mathematics that is known in closed form, on every kind of cell.
local meshes = require "support.meshes"

local function near(expected, actual, tolerance)
  assert.is_near(expected, actual, (tolerance or 1e-12) * math.max(1, math.abs(expected)))
end

local function random_field(V)
  local values = Vector(V:dofs())
  for i = 1, #values do values[i] = math.random() - 0.5 end
  return V:field(values)
end

local function position(dim) return vec{ table.unpack({ x, y, z }, 1, dim) } end

local function cycling_degrees(mesh, highest)
  local degrees = {}
  for cell = 1, mesh:cells() do degrees[cell] = cell % (highest + 1) end
  return degrees
end

local function sipg(u, v, penalty)
  return grad(u) * grad(v) * dx
    + (penalty / avg(width) * jump(u) * jump(v)
      - avg(grad(u)) * normal * jump(v) - avg(grad(v)) * normal * jump(u)) * dF
end

for _, case in ipairs(meshes.unit_boxes()) do
  local mesh, dim = case.mesh, case.mesh:dim()
  local X = position(dim)

  describe("on " .. case.name .. ", a form", function()
    before_each(function() math.randomseed(7) end)

    it("integrates polynomials exactly", function()
      near(1, (1 * dx):assemble(mesh))
      near(2 * dim, (1 * ds):assemble(mesh))
      near(1 / 8, (x ^ 7 * dx):assemble(mesh))
      near(dim, (X * normal * ds):assemble(mesh))
      near(1 - math.cos(1), (sin(x) * dx):assemble(mesh), 1e-9)
    end)

    it("finds every polynomial of its total degree in the basis P", function()
      local V = Space.dg(mesh, 3, { basis = "P" })
      local cubic = (1 + X[1] - X[dim] / 2) ^ 2 * X[dim]
      local uh = V:project(cubic)
      near(0, Norm.h1(uh - cubic), 1e-11)
      near(0, Norm.l2(uh:on(mesh) - cubic), 1e-11)
      near(0, (jump(uh) ^ 2 * dS):assemble(), 1e-24)
      near(0, Norm.l2(solve(V:trial() * V:test() * dx, cubic * V:test() * dx) - cubic), 1e-11)
      near(0, Norm.l2(V:project(X[dim]):vertex_average() - X[dim]), 1e-11)
    end)

    it("obeys Gauss's theorem in each cell, for broken functions", function()
      for _, options in ipairs{ { components = dim }, { components = dim, basis = "P" } } do
        local w = random_field(Space.dg(mesh, cycling_degrees(mesh, 3), options))
        local defect = (div(w) * dx - w * normal * dK):per_cell()
        near(0, defect:norm(), 1e-11)
        near((div(w) * dx):assemble(), (jump(w) * normal * dF):assemble(), 1e-11)
      end
    end)

    it("has a matrix and vectors that agree with its functional", function()
      for _, degrees in ipairs{ { 1, 1 }, { 3, 2 }, { cycling_degrees(mesh, 2), 2 } } do
        local U, V = Space.dg(mesh, degrees[1]), Space.dg(mesh, degrees[2], { basis = "P" })
        local u, v, w, s = U:trial(), V:test(), random_field(U), random_field(V)
        local order = { order = 10 }
        local a = ((1 + x * x) * grad(u) * grad(v) + 3 * diff(u, x) * v + x * u * diff(v, x)) * dx(order)
          + (x * jump(u) * avg(diff(v, x)) + avg(u) * jump(v)) * dF(order)
          + (outside(u, 0) * v * normal[1] + u * v * (1 + x)) * dK(order)
        local product = a:assemble() * w:vector()
        near(0, (product - a(w):assemble()):norm() / product:norm())
        near(a(w, s):assemble(), product:dot(s:vector()), 1e-11)
        near(a(w, s):assemble(), (adjoint(a):assemble() * s:vector()):dot(w:vector()), 1e-11)
      end
    end)

    it("reproduces a quadratic, with its second derivatives", function()
      local exact = 1 + X * X - 3 * X[dim] * x
      local uh = Space.dg(mesh, 2):project(exact)
      near(0, Norm.h1(exact - uh))
      near(0, Norm.l2(grad(grad(exact - uh))), 1e-10)
      near(0, Norm.max(exact - uh))
      near(exact:at(0.3, 0.3, 0.3), uh:at(table.unpack({ 0.3, 0.3, 0.3 }, 1, dim)))
    end)

    it("is consistent when it is SIPG", function()
      local V = Space.dg(mesh, 2)
      local v, exact = V:test(), X * X + x
      local L = -div(grad(exact)) * v * dx + exact * (30 / width * v - grad(v) * normal) * ds
      near(0, (sipg(V:trial(), v, 30)(V:project(exact)) - L):assemble():norm(), 1e-9)
    end)

    it("knows the sizes of cells and facets", function()
      near(mesh:cells(), (1 / volume * dx):assemble(mesh), 1e-11)
      near(mesh:cells(), (X * normal / (dim * volume) * dK):assemble(mesh), 1e-11)
      local sides = (width / volume * dK):per_cell(mesh)
      for cell = 1, #sides do -- each whole side adds 1
        local corners = #mesh:corners(cell)
        near(corners == dim + 1 and corners or 2 * dim, sides[cell],
          dim == 3 and case.distorted and 1e-5 or nil)
      end
      near((1 * dK):assemble(mesh), (2 * dS + 1 * ds):assemble(mesh))
      near(0, ((1 * dS):per_cell(mesh) * 2 + (1 * ds):per_cell(mesh) - (1 * dK):per_cell(mesh)):norm())
    end)
  end)
end

describe("a form", function()
  local line = Mesh.interval(4)
  local V = Space.dg(line, 1)
  local u, v = V:trial(), V:test()

  it("has the same bits on one thread and on two", function()
    local core = require "saltus.core"
    local W = Space.dg(Mesh.square(40), 2)
    local a = sipg(W:trial(), W:test(), 40 + sin(x)) + exp(y) * W:trial() * W:test() * dx
    local before = core.threads()
    local results = {}
    for threads = 1, 2 do
      core.threads(threads)
      results[threads] = { a:assemble(), a(W:project(cos(x * y))):assemble() }
    end
    core.threads(before)
    assert.equal(0, ((results[1][1] - results[2][1]) * results[1][2]):norm())
    assert.equal(0, (results[1][2] - results[2][2]):norm())
  end)

  it("covers the named parts, or the rest", function()
    local square = Mesh.square(3)
    near(1.5, (x * ds{ "xmax", "ymin", "xmax" }):assemble(square))
    near(0.5, (x * ds{ except = { "xmax", "ymin" } }):assemble(square))
    near(2, (x * ds{ except = {} }):assemble(square))
  end)

  it("warns of a name that its measure cannot reach", function()
    local run = require("support.process").shell("saltus s.lua",
      { ["s.lua"] = 'print((1 * ds"xmin"):assemble(Mesh.square(2):periodic("x")))' })
    assert.matches("ds covers nothing of 'xmin'.*use dS", run.err)
  end)

  it("uses q // 2 + 1 Gauss points for order q", function()
    near(1 / 4, (x ^ 2 * dx{ order = 1 }):assemble(Mesh.interval(1)))
    near(7 / 36, (x ^ 4 * dx{ order = 3 }):assemble(Mesh.interval(1)))
    near(1 / 9, ((x * y) ^ 2 * dx{ order = 600 }):assemble(Mesh.square(1)))
  end)

  it("gives a coefficient that jumps at a facet its two values", function()
    local k = where(lt(x, 0.5), 1, 10)
    near(-9, (jump(k) * dS):assemble(line))
    near(0, Norm.max(k - Space.dg(line, 0):project(k)))
  end)

  it("treats a periodic seam as an interior facet", function()
    for _, cells in ipairs{ 1, 2, 5 } do
      local ring = Mesh.interval(cells):periodic("x")
      local W = Space.dg(ring, 2)
      local w = W:project(x)
      near(1, (jump(w) * dS):assemble())
      near(0, (1 * ds):assemble(ring))
      near(1, ((jump(W:trial()) * jump(W:test()) * dF):assemble() * w:vector()):dot(w:vector()))
    end
  end)

  it("reads its Fields and Parameters when it is evaluated", function()
    local k, w = Parameter(1), V:project(1)
    local J = k * (w * dx)
    k:set(3)
    w:assign(V:project(2))
    near(6, J:assemble())
  end)

  it("has the derivative that differences approach", function()
    local w, s = V:project(1 + x), V:project(sin(5 * x))
    local F = (exp(w) * grad(w) * grad(v)) * dx + jump(w) ^ 3 * jump(v) * dF
    local function at(step) return F:replace(w, w + step * s):assemble() end
    local exact = derivative(F, w):assemble() * s:vector()
    near(0, ((at(1e-5) - at(-1e-5)) / 2e-5 - exact):norm() / exact:norm(), 1e-8)
    near(0, (derivative(w ^ 2 * dx, w) - 2 * w * v * dx):assemble():norm())
  end)

  it("keeps its kind with a zero coefficient, and takes 0 as any kind", function()
    assert.equal(V:dofs(), #(0 * v * dx):assemble())
    assert.equal(2, (0 * (u * v * dx) + 0):rank())
    assert.equal(2, (0 * dx + u * v * dx):rank())
    assert.equal(1, (u * v * dx)(0):rank())
    assert.equal(0, (u * v * dx)(0, 1):assemble())
    assert.equal(0, Norm.l2(V:project(0)))
  end)

  it("prints as its formula, and splits into its terms", function()
    local a = u * v * dx - (jump(u) * jump(v) - avg(u) * avg(v)) * dS{ order = 4 }
    assert.matches("^u %* v %* dx %- .* %* dS{ order = 4 }$", tostring(a))
    local sum = 0
    for _, term in ipairs((x * dx - x ^ 2 * dx + x * ds"xmax"):terms()) do sum = sum + term:assemble(line) end
    near(7 / 6, sum)
  end)

  it("sums 20,000 integrals", function()
    local J = 0
    for i = 1, 20000 do J = J + x * i * dx end
    near(20000 * 20001 / 4, J:assemble(line))
  end)

  it("refuses what makes no sense, and says why", function()
    local other = Space.dg(Mesh.interval(3), 1)
    for expected, mistake in pairs{
      ["bilinear form and a linear"] = function() return u * v * dx + v * dx end,
      ["must be a scalar"] = function() return grad(v) * dx end,
      ["no test function"] = function() return u * dx end,
      ["jump"] = function() return u * v * dS end,
      ["normal"] = function() return normal[1] * v * dx end,
      ["different meshes"] = function() return v * dx + other:test() * dx end,
      ["needs a measure"] = function() return v * dx + v end,
      ["one measure"] = function() return v * dx * ds end,
      ["xmin"] = function() return (v * ds"left"):assemble() end,
      ["'order'"] = function() return dx{ ordre = 2 } end,
      ["not finite.* cell 1,"] = function() return (sqrt(x - 0.2) * v * dx):assemble() end,
      ["not finite.* cell 4,"] = function() return (log(0.8 - x) * u * v * dx):assemble() end,
      ["replace%(t"] = function() return (t * v * dx):assemble() end,
      ["name one"] = function() return (x * dx):assemble() end,
      ["functional is needed"] = function() return (v * dx):per_cell() end,
      ["outside the mesh"] = function() return V:field():at(2) end,
      ["cannot take a vector"] = function() return V:project(vec{ x, x }) end,
      ["no norm"] = function() return Norm(-u * v * dx)(x) end,
    } do
      local ok, message = pcall(mistake)
      assert.is_false(ok, expected)
      assert.matches("forms_spec.lua:%d+: .*" .. expected, message)
    end
  end)
end)

describe("a norm", function()
  local square = { mesh = Mesh.square(3) }

  it("has its value in closed form", function()
    near(1 / 3, Norm.l2(x * y, square))
    near(math.sqrt(2 / 3), Norm.h1_semi(x * y, square))
    near(math.sqrt(7 / 9), Norm.h1(x * y, square))
    near(math.sqrt(2 / 3), Norm.l2(vec{ x, y }, square))
    near(1 / 9, Norm.l2:per_cell(x * y, square):sum())
    near(2, Norm(function(e) return e ^ 2 * ds end)(1, square))
  end)

  it("passes its options to every measure", function()
    near(1 / 2, Norm.l2(x, { mesh = Mesh.interval(1), order = 0 }))
    near(math.sqrt(2), Norm.l2(x ^ -0.25, { mesh = Mesh.interval(2), singular = { x = { 0 } } }))
  end)

  it("finds a maximum between its sample points, and at a corner", function()
    near(1, Norm.max(sin(7.3 * x) * sin(4.1 * y), square))
    near(2, Norm.max(-x - y, square))
    local spike = lt(abs(x - 0.3001), 1e-5) * sin(4 * y)
    near(1, Norm.max(spike, { mesh = square.mesh, cuts = { x = { 0.30009, 0.30011 } } }))
    local layer = 1e9 * x * exp(1 - 1e9 * x) + x / 2
    near(1, Norm.max(layer, { mesh = Mesh.cube(1):refine(), singular = { x = { 0 } } }), 1e-6)
    near(1 / math.exp(1), Norm.max(x * log(x), { mesh = Mesh.interval(2) }))
    assert.same({ 0, -0.5 }, max_per_cell(-x, { mesh = Mesh.interval(2) }):list())
  end)
end)
