-- Quadruple precision, through the program that offers it.
local process = require "support.process"

local function in_quad(script)
  local run = process.shell("saltus --precision quad s.lua", { ["s.lua"] = script })
  assert.equal(0, run.status, run.err)
  local numbers = {}
  for word in run.out:gmatch "%S+" do numbers[#numbers + 1] = assert(tonumber(word), word) end
  return table.unpack(numbers)
end

local SIPG = [[
local function error_of(mesh, p, exact, options)
  local V = Space.dg(mesh, p)
  local u, v, n, penalty = V:trial(), V:test(), normal, 10 * p^2 / avg(width)
  local a = grad(u) * grad(v) * dx
    + (penalty * jump(u) * jump(v) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
  local L = -div(grad(exact)) * v * dx + exact * (penalty * v - grad(v) * n) * ds
  return Norm.l2(exact - solve(a, L, options))
end
]]

describe("quadruple precision", function()
  it("shows order 10.00 for SIPG of degree 9, below 1e-22", function()
    local coarse, fine = in_quad(SIPG .. [[
      print(error_of(Mesh.interval(64), 9, sin(pi * x)), error_of(Mesh.interval(128), 9, sin(pi * x)))]])
    assert.is_near(10, math.log(coarse / fine, 2), 0.005)
    assert.is_true(coarse < 1e-22 and fine > 1e-32)
  end)

  it("passes a patch test to 1e-28 on every kind of cell", function()
    local errors = { in_quad(SIPG .. [[
      local exact = 1/3 + x^2 - 0.7 * x * y + y / 7
      local skewed = Mesh{ points = { { 0, 0 }, { 1, 0.1 }, { 2, 0 }, { 0, 1 }, { 0.9, 1.2 }, { 2, 1 } },
        cells = { { 1, 2, 5, 4 }, { 2, 3, 6, 5 } } }
      for _, mesh in ipairs{ Mesh.square(3):subdivide{ 1/7 }, Mesh.square(3):triangulate(),
        Mesh.square(3):refine{ 5 }, skewed, Mesh.cube(2) } do print(error_of(mesh, 2, exact)) end
      print(error_of(Mesh.square(4), 2, exact, { method = "cg", tolerance = 1e-30 }))]]) }
    assert.equal(6, #errors)
    for _, size in ipairs(errors) do assert.is_true(size < 1e-28, size) end
  end)

  it("takes fractions, multiples of powers of pi, and decimal strings exactly", function()
    local residues = { in_quad [[
      local one = x^0
      print(sin(pi * x):at(1), sin(2 * pi / 3 * x):at(1.5), (x / 3 - 1/3):at(1), (10 * x - 1):at(0.1))
      print((4 * pi^2 * x - (2 * pi * x)^2):at(1), (pi^4 * x - (pi * x)^4):at(1))
      print((pi * x * (1 / pi) - 1):at(1))
      print((sqrt"2"^2 - 2 * one):at(0), (exp(x) - "2.718281828459045235360287471352662498"):at(1))]] }
    assert.equal(9, #residues)
    for _, residue in ipairs(residues) do assert.is_near(0, residue, 1e-31) end
    assert.is_true(math.abs(in_quad "print(((sqrt(2) * x)^2 - 2):at(1))") > 1e-17)
  end)

  it("reaches into quadrature and time steps", function()
    local singular, adaptive, stepped = in_quad [[
      local mesh = Mesh.interval(3)
      print(((sqrt(x) - 2/3) * dx{ singular = { x = { 0 } } }):assemble(mesh))
      local mean = 0.4 * (Expression(0.4)^2.5 + Expression(0.6)^2.5)
      print((abs(x - 0.4)^1.5 * dx{ tolerance = 1e-26 } - mean * dx):assemble(mesh))
      local V = Space.dg(mesh, 1)
      local uh = V:project(x)
      Stepper.rk{ state = uh, rhs = t^3 * V:test() * dx, dt = 0.3, method = "rk4" }:advance(1)
      print(Norm.l2(uh - x - 1/4))]]
    assert.is_near(0, singular, 1e-28)
    assert.is_near(0, adaptive, 1e-25)
    assert.is_near(0, stepped, 1e-31)
  end)
end)
