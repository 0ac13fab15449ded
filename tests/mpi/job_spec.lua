local mpi = require "tests.mpi.support"
local process = require "support.process"

-- Scripts are not meant to know their rank. These ask Open MPI, to go wrong on one alone.
local RANK = 'local rank = tonumber(os.getenv "OMPI_COMM_WORLD_RANK")\n'

local PROBLEM = [[
local function problem(mesh)
  local V = Space.dg(mesh, 1)
  local u, v = V:trial(), V:test()
  return grad(u) * grad(v) * dx + (10 / avg(width) * jump(u) * jump(v)
    - avg(grad(u)) * normal * jump(v) - avg(grad(v)) * normal * jump(u)) * dF, x * v * dx, u, v
end
]]

local function succeeds(ranks, script, before)
  local result = mpi.run(ranks, script, before)
  assert(result.status == 0, result.err)
  return result.out, result.err
end

local function fails(pattern, ranks, script)
  local result = mpi.run(ranks, script)
  assert.equal(1, result.status, result.err)
  assert.equal(1, select(2, result.err:gsub(pattern, "")), result.err)
  return result.out
end

describe("saltus-mpi", function()
  it("has parallel MUMPS only, and plain saltus has no MPI", function()
    assert.not_matches("mumps_seq", process.succeed "ldd $(command -v saltus-mpi)")
    assert.not_matches("libmpi%.", process.succeed "ldd $(command -v saltus)")
  end)

  it("starts through scripts/run, with or without a launcher", function()
    local run = process.quote(process.root .. "/scripts/run")
    assert.equal("1\n", process.succeed(run .. " --mpi -e 'print(1)'"))
    assert.equal("2\n", process.succeed(run .. [[ --mpi -n 2 -e 'print(os.getenv "OMPI_COMM_WORLD_SIZE")']]))
  end)

  it("refuses quadruple precision", function()
    local result = process.shell(mpi.command(2) .. "--precision quad -e 'print(1)'")
    assert.equal(2, result.status)
    assert.matches("double precision only", result.err)
  end)
end)

describe("the solvers of saltus-mpi", function()
  it("are MUMPS when small, two-level when elliptic, and sweeps in transport", function()
    local out = succeeds(3, PROBLEM .. [[
      local function report(a, L) return select(2, Solver():solve(a, L)) end
      local small, coarse, fine = report(problem(Mesh.square(4))), report(problem(Mesh.cube(8))),
        report(problem(Mesh.cube(16)))
      print(small.method, small.factorisation)
      print(fine.method, fine.preconditioner, fine.iterations < 1.3 * coarse.iterations)
      local a, L, u, v = problem(Mesh.cube(8))
      local convective = report(a + 20 * diff(u, x) * v * dx, L)
      print(convective.preconditioner, convective.iterations < 40)
      local transport = require "saltus.transport"
      print(report(1e-4 * a + transport.form(u, v, { velocity = vec{ 1, -1, 0.5 } }), L).preconditioner)
      local swept = report(transport.upwind(Space.dg(Mesh.cube(10), 1),
        { velocity = vec{ 1, 1, 1 }, source = x }))
      print(swept.preconditioner, swept.iterations < 20)]])
    assert.equal("petsc\tparallel sparse LDLT\npetsc\ttwo_level\ttrue\ntwo_level\ttrue\n"
      .. "ilu\nsweep\ttrue\n", out)
  end)

  it("take PETSc's options, for forms and for matrices", function()
    local out, err = succeeds(2, PROBLEM .. [[
      local a, L = problem(Mesh.square(8))
      local exact = solve(a, L, { method = "direct" })
      for _, options in ipairs{ "-ksp_type cg -pc_type gamg", "-pc_type hypre", "-ksp_type bcgs -pc_typo x",
          "-ksp_type preonly -pc_type lu" } do
        local solver = Solver{ method = "petsc", options = options }
        local uh, report = solver:solve(a, L)
        assert(Norm.l2(uh - exact) < 1e-9 and report.residual < 1e-7 and #report.history > 1)
        assert((solver:solve(a:assemble(), L:assemble()) - exact:vector()):norm() < 1e-8)
        print(report.preconditioner)
      end
      print(Matrix{ { 2, 1 }, { 0, 4 } }:solve({ 3, 4 }, { method = "petsc" })[1])
      for _, options in ipairs{ "-pc_type none -ksp_max_it 2", "-ksp_type preonly -pc_type jacobi",
          "-ksp_type nonsense" } do
        print(select(2, pcall(solve, a, L, { method = "petsc", options = options })))
      end
      assert(not pcall(Solver, { method = "petsc", options = "ksp_type cg" }))
      print(Norm.l2(solve(a, L) - exact) < 1e-14)]])
    assert.matches("^gamg\nhypre\nmg\nlu\n1.0\n", out)
    assert.matches("DIVERGED_ITS after 2.*did not converge.*PETSc: .*nonsense\ntrue\n$", out)
    assert.matches("did not use the option %-pc_typo", err)
  end)

  it("obey PETSC_OPTIONS", function()
    local script = PROBLEM .. "print(select(2, Solver():solve(problem(Mesh.square(8)))).preconditioner)"
    assert.matches("CONVERGED_RTOL.*\nasm\n$",
      (succeeds(2, script, "PETSC_OPTIONS='-pc_type asm -ksp_converged_reason'")))
  end)
end)

describe("the ranks of saltus-mpi", function()
  it("print, warn and write once, and all read back what was written", function()
    local result = process.shell(mpi.command(3) .. "s.lua && cat log && ls", { ["s.lua"] = [[
      print "once"
      dx = 0
      assert(io.open("log", "a")):write("appended\n"):close()
      assert(os.execute "echo run >> log")
      local pipe = io.popen("cat >> log; exit 3", "w")
      assert(select(3, pipe:write("piped\n"):close()) == 3)
      local lines = {}
      for line in io.lines "log" do lines[#lines + 1] = line end
      assert(#lines == 3 and io.popen("wc -l < log"):read "n" == 3)
      local name = os.tmpname()
      local file = assert(io.open(name, "w+"))
      assert(file:write("return 42"):seek("set", 7) == 7 and file:read "n" == 42 and file:close())
      assert(dofile(name) == 42 and os.remove(name) and not os.remove(name) and not io.open(name))
      io.output("late"):write "never closed"
      local table = Table{ "h", "e" }
      table:add{ h = 1, e = 2 }
      table:add{ h = 2, e = 3 }
      table:save "t.csv"
      assert(Table.load("t.csv")[2].e == 3 and not pcall(table.save, table, "missing/t.csv"))
      table:plot{ x = "h", y = "e", file = "t.svg" }
      Space.dg(Mesh.square(2), 1):project(x):save "u.vtu"]] })
    assert.equal(0, result.status, result.err)
    assert.equal("once\nappended\nrun\npiped\nlate\nlog\ns.lua\nt.csv\nt.svg\nu.vtu\n", result.out)
    assert.equal(1, select(2, result.err:gsub("warning", "")))
  end)

  it("share standard input", function()
    assert.equal("7.0\n", process.succeed("echo 'print((7 * dx):assemble(Mesh.interval(1)))' | "
      .. mpi.command(2) .. "-"))
    assert.equal("5.0\n", (succeeds(2, "print((io.read 'n' * dx):assemble(Mesh.interval(1)))", "echo 5 |")))
  end)

  it("share random numbers, clocks and timings", function()
    assert.equal("alike\n", (succeeds(3, PROBLEM .. [[
      local function compare(number) return (number * dx):assemble(Mesh.interval(3)) end
      compare(math.random())
      math.randomseed()
      compare(math.random() + os.clock() + os.time() + os.date("*t").sec)
      local a, L = problem(Mesh.square(2))
      local _, report = Solver{ method = "cg" }:solve(a, L)
      compare(report.seconds + report.assembly_seconds)
      print "alike"]])))
  end)

  it("all catch a failure in one rank's cells, and go on", function()
    local out = succeeds(3, PROBLEM .. [[
      local a, L, u, v = problem(Mesh.interval(9))
      print(select(2, pcall(solve, a + sqrt(0.9 - x) * u * v * dx, L)))
      print(select(2, pcall(solve, a, sqrt(0.9 - x) * v * dx)))
      print(Norm.l2(solve(a, L)) > 0)]])
    assert.matches("^[^\n]*not finite[^\n]* in cell 9[^\n]*\n[^\n]* in cell 9[^\n]*\ntrue\n$", out)
  end)

  it("report an error of all once", function()
    assert.equal("before\n", fails("saltus: s.lua:1: boom", 3, "print 'before' error 'boom'"))
    assert.equal(3, mpi.run(2, "os.exit(3)").status)
  end)

  it("end at an error of one, wherever the others are", function()
    for _, rest in ipairs{ "", "Norm.l2(x, { mesh = Mesh.square(2) })", "while true do end" } do
      fails("on rank 1: s.lua:2: boom", 2, RANK .. "if rank == 1 then error 'boom' end " .. rest)
    end
  end)

  it("stop when they drift apart", function()
    for _, script in ipairs{
      "Norm.l2(x + rank, { mesh = Mesh.square(2) })",
      "Norm.l2(x, { mesh = Mesh.interval(4, 0, 1 + rank) })",
      "Norm.l2(Space.dg(Mesh.interval(2), 0):field(Vector{ 1, rank }))",
      "if rank == 1 then os.exit() end Norm.l2(x, { mesh = Mesh.square(2) })",
      "Matrix{ { 1 + rank } }:solve({ 1 }, { method = 'petsc' })",
    } do
      fails("drifted apart: rank 0 is [%a ]+ at s.lua:2, and rank 1 is .*pairs", 2, RANK .. script)
    end
  end)
end)
