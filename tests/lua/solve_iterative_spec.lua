local systems = require "support.systems"
local elliptic, smooth, wavy = systems.elliptic, systems.smooth, systems.wavy

local function near(value, bound) assert(value <= bound, ("%g exceeds %g"):format(value, bound)) end
local function fails(text, ...) assert.matches(text, select(2, assert.is_false(pcall(...))), 1, true) end

local function iterations(options, A, b)
  return select(2, Solver(options):solve(A, b)).iterations
end

describe("an iterative solve", function()
  it("gives the same bits in every run, on any threads", function()
    local script = [[
      local mesh, degrees = Mesh.square(40), {}
      for cell = 1, mesh:cells() do degrees[cell] = 1 + cell * cell // 7 % 2 end
      local V = Space.dg(mesh, degrees)
      local u, v, n = V:trial(), V:test(), normal
      local flux = avg(grad(u)) * n * jump(v) + avg(grad(v)) * n * jump(u)
      local a = (1 + x) * (grad(u) * grad(v) * dx + (4000 * jump(u) * jump(v) - flux) * dF)
      local uh, report = Solver():solve(a, v * dx)
      for _, value in ipairs(uh:vector():list()) do io.write(("%a "):format(value)) end
      print(report.method)]]
    local succeed = require("support.process").succeed
    local first = succeed("saltus --threads 1 s.lua", { ["s.lua"] = script })
    assert.equal("cg\n", first:sub(-3))
    assert.is_true(first == succeed("saltus --threads 2 s.lua", { ["s.lua"] = script }))
  end)
end)

describe("cg and gmres", function()
  it("take one step for each distinct eigenvalue, of either sign", function()
    local A, b = Matrix.diagonal(Vector(60, function(i) return 1 + i % 4 end)), wavy(60)
    for _, method in ipairs{ "cg", "gmres" } do
      assert.equal(4, iterations({ method = method }, A, b))
      assert.equal(4, iterations({ method = method }, -1 * A, 1e-200 * b))
      assert.equal(0, iterations({ method = method }, A, Vector(60)))
    end
  end)

  it("report the true residual and its history", function()
    local A, b = systems.tridiagonal(80, -1.3, 2.5, -0.7), wavy(80)
    for _, restart in ipairs{ 5, 1000 } do
      local u, report = Solver{ method = "gmres", restart = restart, tolerance = 1e-8 }:solve(A, b)
      local history = report.history
      assert.same({ report.iterations + 1, 1 }, { #history, history[1] })
      for k = 2, #history do near(history[k], history[k - 1]) end
      near(1e-8, history[#history - 1])
      near(report.residual, 1e-8)
      near(math.abs((b - A * u):norm() / b:norm() - report.residual), 1e-15)
    end
  end)

  it("work with every preconditioner, and better with each", function()
    local a, L = elliptic(Space.dg(Mesh.square(12):refine{ 5, 40 }, 2), smooth)
    local A, b = a:assemble(), L:assemble()
    local direct = A:solve(b)
    local methods = { { method = "cg" }, { method = "gmres" }, { method = "gmres", side = "left" } }
    for _, options in ipairs(methods) do
      local last = math.huge
      for _, name in ipairs{ "none", "jacobi", "gauss_seidel", "ilu", "two_level" } do
        options.preconditioner = name
        local u, report = Solver(options):solve(A, b)
        near((u - direct):norm(), 1e-7 * direct:norm())
        near(report.iterations, last - 1)
        last = report.iterations
      end
    end
  end)

  it("take one step with an exact preconditioner of any kind", function()
    local A, b = systems.tridiagonal(50, -1, 2, -1), wavy(50)
    local factors = Solver():factor(A)
    for _, exact in ipairs{ "ilu", A, factors, function(r) return (factors:solve(r)) end } do
      assert.equal(1, iterations({ method = "cg", preconditioner = exact }, A, b))
    end
    assert.equal(1, iterations({ preconditioner = factors }, function(v) return A * v end, b))
    local full = Matrix{ { 4, 1, 2 }, { 3, 5, 1 }, { 1, 2, 6 } } -- ILU(0) of a full matrix is its LU
    assert.equal(1, iterations({ method = "gmres", preconditioner = "ilu" }, full, { 1, 0, 0 }))
  end)

  it("keep a function alive, and pass on its errors", function()
    local A = Matrix.identity(3)
    local factors = Solver{ method = "cg", preconditioner = function(r) return r / 2 end }:factor(A)
    collectgarbage()
    assert.same({ 1, 2, 3 }, factors:solve{ 1, 2, 3 }:list())
    fails("broken", solve, function() error("broken") end, { 1 })
    fails("sizes do not match", solve, function() return { 1, 2 } end, { 1 })
    fails("needs a matrix's entries", solve, function(v) return v end, { 1 }, { method = "direct" })
    local own
    own = Solver{ preconditioner = function(r) return own:solve(r) end }:factor(Matrix.identity(2))
    fails("its own solve", own.solve, own, { 1, 2 })
  end)

  it("name the cause of a failure", function()
    local V, cg = Space.dg(Mesh.square(4), 2), { method = "cg" }
    local function form_fails(text, options, problem)
      local a, L = elliptic(V, smooth, problem)
      fails(text, solve, a, L, options)
    end
    form_fails("not symmetric", cg, { sign = 1 })
    form_fails("penalty may be too small", cg, { sigma = 1 })
    form_fails("penalty may be too small", cg, { sigma = 14 })
    form_fails("did not converge in 3 iterations", { method = "gmres", max_iterations = 3 })
    form_fails("stalled", { method = "cg", tolerance = 1e-30 })
    form_fails("pure Neumann", cg, { neumann = true })
    local turn = Matrix{ { 0, 1 }, { -1, 0 } }
    fails("stalled", solve, turn, { 1, 0 }, { method = "gmres", restart = 1 })
    fails("singular", solve, Matrix{ { 1, 0 }, { 0, 0 } }, { 1, 1 }, { method = "gmres" })
    fails("diagonal block is singular", solve, turn, { 1, 0 }, { preconditioner = "jacobi" })
    fails("not symmetric", solve, function(v) return turn * v end, { 1, 0 }, cg)
    fails("sizes do not match", solve, turn, { 1, 0 }, { preconditioner = Matrix.identity(3) })
    fails("two_level", solve, turn, { 1, 0 }, { preconditioner = "two_level" })
  end)
end)

describe("the two-level method", function()
  it("takes as many steps on a fine mesh as on a coarse one", function()
    local counts = {}
    for i, n in ipairs{ 16, 64 } do
      local a, L = elliptic(Space.dg(Mesh.square(n):triangulate(), 2), smooth, { sigma = 40 / area })
      counts[i] = iterations({ method = "cg", preconditioner = "two_level" }, a, L)
    end
    near(counts[2], 1.1 * counts[1])
    near(counts[2], 40)
  end)

  it("is multigrid alone on a scalar matrix", function()
    local A = systems.tridiagonal(5000, -1, 2, -1)
    near(iterations({ method = "cg", preconditioner = "multigrid" }, A, wavy(5000)), 20)
  end)
end)

describe("auto", function()
  local square, triangles = Mesh.square(21), Mesh.square(18):triangulate()
  local cases = {
    { "triangles", "cg", triangles, 2, {} },
    { "boxes of high degree", "cg", Mesh.square(14), 4, { sigma = 500 } },
    { "cubes", "cg", Mesh.cube(5), 2, {} },
    { "hanging nodes", "cg", square:refine(square:where(lt(x + y, 0.5))), 2, { k = 1 + x } },
    { "unequal degrees", "cg", square, Vector(441, function(i) return 2 + i % 2 end):list(), {} },
    { "degree 0", "cg", Mesh.square(60), 0, { sigma = 60 } },
    { "NIPG", "gmres", Mesh.square(30), 1, { sign = 1, sigma = 30 } },
    { "convection", "gmres", square, 2, { k = 0.01, b = vec{ 1, 0.5 } } },
    { "an indefinite problem", "direct", triangles, 2, { c = -100 } },
  }
  for _, case in ipairs(cases) do
    local name, method, mesh, degree, problem = table.unpack(case)
    it("takes " .. method .. " for " .. name .. ", with the direct solve's answer", function()
      local a, L = elliptic(Space.dg(mesh, degree), smooth + y, problem)
      local uh, report = Solver():solve(a, L)
      assert.equal(method, report.method)
      near(Norm.l2(uh - solve(a, L, { method = "direct" })), 3e-14)
    end)
  end

  describe("where no two blocks are equal", function()
    local k, mixed = exp(x + y * y), Vector(648, function(i) return 1 + i * i % 7 % 4 end):list()
    local spaces = { { Mesh.square(24):triangulate(), 1 }, { triangles, 2 }, { triangles, 3 },
      { triangles, mixed }, { Mesh.square(30), 1 }, { square, 2 }, { Mesh.square(12), 4 } }
    for _, b in ipairs{ false, vec{ y, 0.5 } } do
      it("has the direct solve's answer " .. (b and "with" or "without") .. " convection", function()
        for _, space in ipairs(spaces) do
          local V = Space.dg(table.unpack(space))
          local sigma = 8 * V:degree()^2 * avg(k / width) + 4 / area
          local a, L = elliptic(V, smooth + y, { k = k, b = b, sigma = sigma })
          local uh, report = Solver():solve(a, L)
          assert.equal(b and "gmres" or "cg", report.method)
          near(report.iterations, 60)
          near(Norm.l2(uh - solve(a, L, { method = "direct" })), 3e-14)
        end
      end)
    end

    it("takes entries beyond the range of single precision, of either sign", function()
      local a, L = elliptic(Space.dg(triangles, 2), smooth, { k = k })
      local direct = solve(a, L, { method = "direct" })
      for _, scale in ipairs{ 1e-80, -1e80 } do
        local uh, report = Solver():solve(scale * a, scale * L)
        assert.equal("cg", report.method)
        near(Norm.l2(uh - direct), 3e-14)
      end
    end)

    it("finds a singular system, though its rounded copy is regular", function()
      local a = elliptic(Space.dg(triangles, 2), smooth, { k = k, neumann = true })
      fails("singular", solve, a, a(smooth))
    end)
  end)

  it("does not hide a kernel that the coarse space lacks", function()
    local V = Space.dg(square, 2)
    local u, v = V:trial(), V:test()
    local a = (grad(u) - vec{ u / (x + 1) * 2, 0 }) * (grad(v) - vec{ v / (x + 1) * 2, 0 }) * dx
      + 100 * jump(u) * jump(v) * dS
    fails("singular", solve, a, a(smooth)) -- (x + 1)^2 is in the kernel
  end)

  it("factors a matrix that is to be reused", function()
    local factors = Solver():factor((elliptic(Space.dg(triangles, 2), smooth)))
    assert.matches("direct$", tostring(factors))
    assert.equal(1, select("#", factors:solve(wavy(18 * 18 * 12))))
  end)
end)
