local systems = require "support.systems"
local process = require "support.process"
local elliptic, transport = systems.elliptic, systems.transport

local function near(value, bound) assert(value <= bound, ("%g exceeds %g"):format(value, bound)) end
local function fails(text, ...) assert.matches(text, select(2, assert.is_false(pcall(...))), 1, true) end

local cubic = 1 + x * (1 - x) * (2 + x)

describe("a direct solve", function()
  it("picks its factorisation from the structure", function()
    local cases = {
      { "dense LU", Mesh.interval(4), {} },
      { "banded LU", Mesh.interval(300), {} },
      { "banded LU", Mesh.interval(100):refine{ 3, 50 }, {} },
      { "sparse LDLT", Mesh.square(7), {} },
      { "sparse LU", Mesh.square(7), { sign = 1 } },
    }
    for _, case in ipairs(cases) do
      local uh, report = Solver{ method = "direct" }:solve(elliptic(Space.dg(case[2], 3), cubic, case[3]))
      assert.same({ "direct", case[1], 0 }, { report.method, report.factorisation, report.iterations })
      near(Norm.l2(uh - cubic), 1e-14)
      near(report.residual, 1e-12)
    end
  end)

  it("keeps a periodic interval banded", function()
    local exact = sin(2 * pi * x)
    local V = Space.dg(Mesh.interval(200):periodic("x"), 3)
    local uh, report = Solver():solve(elliptic(V, exact, { c = 1 }))
    assert.equal("banded LU", report.factorisation)
    near(Norm.l2(uh - exact), 1e-9)
  end)

  it("holds the rate of NIPG with degree 3 down to 1e-13", function()
    local exact, errors = (1 - x) * x * exp(-x^2), {}
    for i = 9, 10 do
      local V = Space.dg(Mesh.interval(1 << i):subdivide{ 1/7, 1/5 }, 3)
      errors[i] = Norm.l2(exact - solve(elliptic(V, exact, { sign = 1, sigma = 1 / avg(width) })))
    end
    near(errors[10], 2e-13)
    near(math.abs(math.log(errors[9] / errors[10], 2) - 3), 0.01)
  end)

  it("refines a matrix's solution to the last digit", function()
    local rows, exact = {}, Vector(9, function(i) return i % 3 - 1 end)
    for i = 1, 9 do
      rows[i] = {}
      for j = 1, 9 do rows[i][j] = 12252240 // (i + j - 1) end -- Hilbert's, in integers
    end
    local A = Matrix(rows)
    near((A:solve(A * exact) - exact):norm(), 1e-15)
  end)

  it("accepts a huge penalty, tiny cells, one cell and wild rows", function()
    near(Norm.l2(cubic - solve(elliptic(Space.dg(Mesh.interval(64), 3), cubic, { sigma = 64e12 }))), 1e-13)
    local nodes = { 0 }
    for i = 34, 0, -1 do nodes[#nodes + 1] = 2^-i end
    near(Norm.l2(cubic - solve(elliptic(Space.dg(Mesh.interval(nodes), 3), cubic))), 1e-14)
    near(Norm.l2(cubic - solve(elliptic(Space.dg(Mesh.cube(1), 3), cubic))), 1e-14)
    local A = Matrix.diagonal{ 1, 1e150, 1e-150, 1 } * systems.tridiagonal(4, -1, 2, -1)
    near((A:solve(A * Vector{ 1, 2, 4, 3 }) - Vector{ 1, 2, 4, 3 }):norm(), 1e-14)
  end)

  it("calls a singular system singular, even with compatible data", function()
    for _, mesh in ipairs{ Mesh.interval(1), Mesh.interval(70), Mesh.square(3), Mesh.square(17) } do
      local a, L = elliptic(Space.dg(mesh, 2), cos(pi * x), { neumann = true })
      fails("pure Neumann", solve, a, L)
      fails("pure Neumann", solve, a:assemble(), L:assemble(), { method = "direct" })
    end
    fails("singular", solve, elliptic(Space.dg(Mesh.interval(16), 1), cubic, { sign = 1, sigma = 0 }))
    fails("singular", solve, Matrix{ { 0.1, 0.2, 0.3 }, { 0.4, 0.5, 0.6 }, { 0.7, 0.8, 0.9 } }, { 1, 2, 3 })
    fails("singular", solve, Matrix.sparse(3, 3, { 1, 3 }, { 1, 3 }, { 1, 1 }), { 1, 0, 1 })
  end)

  it("solves for several columns, and reuses a factorisation", function()
    local A = systems.tridiagonal(40, -1, 3, 0.5)
    near((A * A:solve(Matrix.identity(40)) - Matrix.identity(40)):norm(), 1e-14)
    local V = Space.dg(Mesh.interval(5), 3)
    local factors = Solver():factor((elliptic(V, cubic)))
    for _, exact in ipairs{ cubic, x^2 } do
      local _, L = elliptic(V, exact)
      near(Norm.l2(factors:solve(L) - exact), 1e-13)
      near(Norm.l2(V:field(factors:solve(L:assemble())) - exact), 1e-13)
    end
  end)

  it("solves between different trial and test spaces", function()
    local mesh = Mesh.interval(2)
    local U, V = Space.dg(mesh, { 1, 2 }), Space.dg(mesh, { 2, 1 })
    local u, v = U:trial(), V:test()
    local a = u * (1 + x^2) * v * dx + jump(u) * jump(v) * dS
      + avg(diff(diff(u, x), x)) * avg(diff(diff(v, x), x)) * dS
    near(Norm.l2(solve(a, a(1 + x)) - (1 + x)), 1e-10)
  end)

  it("reaches quadruple precision, or says that it cannot", function()
    local result = process.shell("saltus --precision quad s.lua", { ["s.lua"] = [[
      local V, exact = Space.dg(Mesh.square(6), 2), x^2 * y / 3
      local u, v = V:trial(), V:test()
      local a = grad(u) * grad(v) * dx + (99 * jump(u) * jump(v) - avg(grad(u)) * normal * jump(v)) * dF
      assert(Norm.l2(solve(a, a(exact)) - exact) < 1e-30)
      print(pcall(solve, Matrix{ { 1, 1 }, { 1, "1.00000000000000000001" } }, { 1, 2 }))]] })
    assert.matches("too ill-conditioned", result.out .. result.err, 1, true)
  end)
end)

describe("a sweep", function()
  local exact = 1 + x * y - y^2

  it("solves transport in any direction, with unequal degrees", function()
    local mesh, degrees = Mesh.square(5, -1, 1):triangulate(), {}
    for cell = 1, mesh:cells() do degrees[cell] = cell == 7 and 11 or 2 + cell % 3 end
    for _, b in ipairs{ vec{ 1, 0.3 }, vec{ -1, 2 }, vec{ 0, -1 } } do
      local uh, report = Solver():solve(transport(Space.dg(mesh, degrees), exact, b, 1))
      assert.equal("sweep", report.method)
      near(Norm.l2(uh - exact), 1e-14)
    end
  end)

  it("solves the cycles of a rotating field together", function()
    local a, L = transport(Space.dg(Mesh.square(8, -1, 1), 2), exact, vec{ -y, x }, 1)
    local uh, report = Solver{ method = "sweep" }:solve(a, L)
    assert.equal("sweep", report.method)
    near(Norm.l2(uh - exact), 1e-14)
    near(Norm.l2(solve(a, L) - exact), 1e-14)
  end)

  it("solves local problems cell by cell, and names a singular cell", function()
    local V = Space.dg(Mesh.square(4), 2)
    local u, v = V:trial(), V:test()
    local uh, report = Solver():solve(u * v * dx, exact * v * dx)
    assert.equal("sweep", report.method)
    near(Norm.l2(uh - exact), 1e-15)
    local a = (grad(u) * grad(v) + lt(min(x, y), 0.75) * u * v) * dx
    fails("at cell 16", solve, a, v * dx)
    fails("at cell 16", Solver().factor, Solver(), a)
  end)
end)

describe("the kernel of constants", function()
  local options = { kernel = "constants" }

  it("gives the solution of mean zero by every method, with convection too", function()
    local mesh = Mesh.tensor(Mesh.interval{ 0, 0.1, 0.5, 1 }, Mesh.interval(4))
    local exact = x^2 + x * y - 7 / 12
    for _, b in ipairs{ false, vec{ 1, x } } do
      local a, L = elliptic(Space.dg(mesh, 2), exact + 5, { neumann = true, b = b })
      near(Norm.l2(solve(a, L, options) - exact), 1e-13)
      local krylov = { method = b and "gmres" or "cg", preconditioner = "two_level", kernel = "constants" }
      near(Norm.l2(solve(a, L, krylov) - exact), 1e-8)
    end
  end)

  it("fixes the pressure of a Stokes problem", function()
    local mesh = Mesh.square(6):triangulate()
    local W = Space.dg(mesh, 2, { components = 2 }) * Space.dg(mesh, 1)
    local u, p = W:trial()
    local v, q = W:test()
    local n, velocity, pressure = normal, vec{ y^2, x^2 }, x - y
    local a = (inner(grad(u), grad(v)) - p * div(v) - q * div(u)) * dx
      + (avg(p) * jump(v) * n + avg(q) * jump(u) * n + 300 * jump(u) * jump(v)
        - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
    local L = (grad(pressure) - div(grad(velocity))) * v * dx
      + (q * n + 300 * v - grad(v) * n) * velocity * ds
    fails("pressure", solve, a, L)
    local uh, ph = solve(a, L, options):split()
    near(Norm.l2(uh - velocity) + Norm.l2(ph - pressure), 1e-12)
  end)

  it("reports data that are not compatible, and a kernel that is not there", function()
    local V = Space.dg(Mesh.interval(8), 2)
    local a, L = elliptic(V, cos(pi * x), { neumann = true })
    fails("not compatible", solve, a, L + 1e-3 * V:test() * dx, options)
    fails("not in the kernel", solve, elliptic(V, cubic), L, options)
  end)
end)

describe("bad input to a solve", function()
  it("is an error that names the cause", function()
    local V, W = Space.dg(Mesh.interval(3), 1), Space.dg(Mesh.interval(3), 1)
    local a, L = elliptic(V, x)
    fails("must be bilinear", solve, L, a)
    fails("must be a linear form", solve, a, a)
    fails("must be a linear form", solve, a)
    fails("different meshes", solve, a, W:test() * dx)
    fails("not square", solve, Space.dg(V:mesh(), 2):trial() * V:test() * dx, L)
    fails("sizes do not match", solve, a:assemble(), { 1, 2 })
    fails("square", solve, Matrix{ { 1, 2 } }, { 1 })
    fails("overflows", solve, Matrix{ { 1e-300 } }, { 1e300 })
    fails("'tolerance'", Solver, { tolerence = 1e-3 })
    fails("between 0 and 1", Solver, { tolerance = 0 })
    fails("takes no preconditioner", Solver, { method = "direct", preconditioner = "ilu" })
    fails("saltus-mpi", Solver, { method = "petsc" })
    assert.equal(0, Norm.l2(solve(a, 0)))
  end)

  it("survives the failure of any allocation, and leaks nothing", function()
    local core = require "saltus.core"
    local V = Space.dg(Mesh.square(9), 1)
    local A, b = elliptic(V, x):assemble(), systems.wavy(V:dofs())
    local neumann = elliptic(V, x, { neumann = true, b = vec{ 1, 0 } }):assemble()
    local cases = {
      { A, b }, { transport(V, x, vec{ 0.5 - y, x - 0.5 }, 1):assemble(), b, { method = "sweep" } },
      { A, b, { method = "cg", preconditioner = "two_level" } },
      { A, b, { preconditioner = "ilu", tolerance = 0.01 } },
      { neumann, neumann * b, { kernel = "constants" } },
    }
    collectgarbage()
    local before = core.memory_in_use()
    for _, case in ipairs(cases) do
      for count = 0, math.huge do
        core.fail_allocation(math.tointeger(count))
        local ok, message = pcall(solve, table.unpack(case))
        if core.fail_allocation(-1) >= 0 then assert(ok, message) break end
        assert.matches("not enough memory", tostring(message))
      end
    end
    collectgarbage()
    assert.equal(before, core.memory_in_use())
  end)
end)
