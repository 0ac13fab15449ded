-- The limits of docs/limits.md: what lies within them works, and what lies past them is refused.
local core = require "saltus.core"
local process = require "support.process"

local function repeated(count, value, step)
  for i = 1, count do value = step(value, i) end
  return value
end

local function derivative_of(e, order)
  return repeated(order, e, function(inner) return diff(inner, x) end)
end

local function filled(count, value)
  return repeated(count, {}, function(list, i)
    list[i] = value
    return list
  end)
end

local function load_text(loader, extension, text)
  local path = process.lines("mktemp --suffix=" .. extension)[1]
  local _ <close> = setmetatable({}, { __close = function() os.remove(path) end })
  core.write_file(path, text)
  return loader(path)
end

local line, square, cube = Mesh.interval(1), Mesh.square(1), Mesh.cube(1)

describe("a large expression", function()
  it("may be a sum of 100,000 terms", function()
    local n = 100000
    local sum = repeated(n, 0, function(e, i) return e + cos(i * x) end)
    assert.near(sin((n + 0.5) * 0.3) / (2 * sin(0.15)) - 0.5, sum:at(0.3), 1e-7)
  end)

  it("may be a high derivative of a product", function()
    for _, n in ipairs{ 8, 30 } do
      local exact = 5^(n / 2) * exp(0.3) * sin(0.6 + n * atan(2)) / 2
      assert.near(1, derivative_of(exp(x) * sin(x) * cos(x), n):at(0.3) / exact, 1e-9)
    end
  end)

  it("may nest deeply", function()
    local function nested(start) return repeated(50000, start, function(e) return sin(e) end) end
    assert.near(nested(0.3), nested(x):at(0.3), 1e-13)
  end)

  it("may double two hundred times", function()
    local e = repeated(200, x, function(part) return part + part end)
    assert.equal(2^200, diff(e, x):at(0))
    assert.is_true(#tostring(e) < 2000)
  end)
end)

describe("the limit on", function()
  local V = Space.dg(line, 0)
  local function stepper(method)
    return Stepper.rk{ state = V:field(), rhs = V:test() * dx, dt = 1, method = method }
  end
  local function interface(n, rows)
    return Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = n, m1 = rows, m2 = 1 }
  end

  for _, case in ipairs{
    { "cells", "too large|not enough memory", function() Mesh.cube(646) end },
    { "unknowns", "2147483647", function() Space.dg(Mesh.square(20), 40, { components = 4000 }) end },
    { "a Vector", "2147483646", function() Vector(1 << 31) end },
    { "a Matrix", "2147483646", function() Matrix.identity(1 << 31) end },
    { "the degree in 1D", "to 1024", function() Space.dg(line, 1025) end },
    { "the degree in 2D", "to 80", function() Space.dg(square, 81) end },
    { "the degree in 3D", "to 12", function() Space.dg(cube, 13) end },
    { "components", "4096", function() return Space.dg(line, 0, { components = 4096 }) * V end },
    { "the order", "to 8191", function() return dx{ order = 8192 } end },
    { "quadrature points", "1e8", function() (x * dx{ order = 1000 }):assemble(cube) end },
    { "indices", "10 indices", function() repeated(11, x, function(e) return grad(e) end) end },
    { "entries", "65536", function() outer(identity(256), vec{ x, y }) end },
    { "det", "8 rows", function() det(identity(9)) end },
    { "identity", "to 256", function() identity(257) end },
    { "derivatives", "255", function() derivative_of(V:project(1), 256):at(0.5) end },
    { "eigenvalues", "32000|not enough memory", function() Matrix.identity(32001):eigenvalues() end },
    { "nested solves", "limit is 32", function()
      local function wrap(inner)
        return Solver{ method = "cg", preconditioner = inner }:factor(Matrix{ { 2 } })
      end
      repeated(33, nil, wrap):solve{ 1 }
    end },
    { "stages", "64", function() stepper{ a = filled(65, {}), b = filled(65, 1 / 65) } end },
    { "Newton's method", "to 1000", function()
      local uh = V:field()
      newton(uh * V:test() * dx, uh, { max_iterations = 1001 })
    end },
    { "a stencil", "1048576", function()
      local function update(w) return { w[1](2^20 + 1) } end
      Stepper.stencil{ mesh = line, initial = { 0 }, dt = 1, update = update }
    end },
    { "an Interface's points", "to 10000000,", function() interface(1e7 + 1, 1) end },
    { "an Interface's rows", "to 1000000000", function() interface(1, 1e9 + 1) end },
    { "subdivisions", "to 256", function() V:field():save("no/u.vtu", { subdivisions = 257 }) end },
    { "the nodes that a file claims", "200000000", function()
      load_text(Mesh.load, ".msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n200000000\n1 0 0 0\n")
    end },
    { "the entries that a file claims", "2000000000", function()
      load_text(Matrix.load, ".mtx", "%%MatrixMarket matrix coordinate real general\n9 9 2000000000\n1 1 1\n")
    end },
    { "columns", "100000", function() load_text(Table.load, ".csv", ("a,"):rep(100001) .. "a\n") end },
  } do
    it(case[1] .. " is kept", function()
      local ran, message = pcall(case[3])
      assert.is_false(ran)
      for expected in case[2]:gmatch "[^|]+" do
        if message:find("_spec.lua:%d+: .*" .. expected) then return end
      end
      error(message)
    end)
  end
end)

describe("a job that passes each limit but cannot fit in memory", function()
  local function mass(V) return exp(x + y) * V:trial() * V:test() * dx end

  after_each(function() core.limit_memory() end)

  for _, case in ipairs{
    { "a mesh", function() Mesh.square(2000) end },
    { "refining", function() repeated(20, cube, function(mesh) return mesh:refine() end) end },
    { "a Field", function() Space.dg(Mesh.square(50), 80):field() end },
    { "many Vectors", function() repeated(1000, {}, function(kept) return { kept, Vector(1e5) } end) end },
    { "a matrix", function() mass(Space.dg(Mesh.square(50), 10)):assemble() end },
    { "a dense copy", function() Matrix.identity(1e4):dense() end },
    { "a product that fills in", function()
      local column = Matrix(filled(1e4, { 1 }))
      return column * column:transpose()
    end },
    { "a factorisation", function()
      local a, v = require("saltus.interior_penalty").sipg(Space.dg(Mesh.cube(12), 1))
      solve(a, v, { method = "direct" })
    end },
    { "an expression that explodes", function()
      local A = outer(vec(repeated(200, {}, function(list, i)
        list[i] = x + i
        return list
      end)), vec(filled(200, y))) + identity(200)
      trace(A * A * A * A):at(0, 0)
    end },
  } do
    it("is refused: " .. case[1], function()
      collectgarbage()
      core.limit_memory(core.memory_in_use() + 40e6)
      local _, message = pcall(case[2])
      assert.matches("_spec.lua:%d+: not enough memory: .* needs about", message)
    end)
  end
end)
