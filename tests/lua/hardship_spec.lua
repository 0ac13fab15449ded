-- No script can crash the process. The scripts in hardship/ also run alone, for more seeds.
local core = require "saltus.core"
local process = require "support.process"

local function succeed(script, arguments)
  local path = process.quote(("%s/tests/lua/hardship/%s.lua"):format(process.root, script))
  local result = process.shell(("saltus --threads 1 %s %s >/dev/null || ! cat last.txt >&2")
    :format(path, arguments or ""))
  assert(result.status == 0, result.err:gsub("saltus: warning[^\n]*\n", ""))
  return result.err
end

describe("every public function, method and operator", function()
  it("returns or raises a clean error when it is given junk", function()
    local attempts, refusals = succeed("junk"):match "(%d+) attempts, (%d+) refused"
    assert.is_true(tonumber(refusals) > 3000 and attempts - refusals > 500)
  end)
end)

describe("a random form on a random mesh", function()
  it("is assembled and solved, or refused cleanly", function()
    local attempts, refusals = succeed("formulas"):match "(%d+) attempts, (%d+) refused"
    assert.is_true(attempts - refusals > 200)
  end)
end)

describe("an allocation that fails", function()
  it("is a Lua error that loses no memory, wherever it falls", function() succeed("allocations") end)

  it("leaves the prompt usable", function()
    local result = process.shell("saltus -i < typed", { typed = [[
      V = Space.dg(Mesh.square(2), 1)
      _ = require("saltus.core").fail_allocation(20)
      uh = V:project(x)
      print(("%.3f"):format(V:project(x):at(0.25, 0.5)))
    ]] })
    assert.matches("not enough memory", result.err)
    assert.matches("0.250", result.out)
  end)
end)

describe("a loop over 2,000 meshes, spaces and solutions", function()
  it("holds steady memory", function()
    local function in_use() return core.memory_in_use() + 1024 * collectgarbage("count") end
    collectgarbage()
    local start, before, peaks = in_use(), core.memory_in_use(), { 0, 0 }
    for i = 0, 1999 do
      local V = Space.dg(Mesh.interval(200 + i % 50), 1)
      local uh = solve(V:trial() * V:test() * dx, Expression(function() return i end) * V:test() * dx)
      assert(abs(uh:at(0.5) - i) < 1e-9)
      peaks[i // 1000 + 1] = math.max(peaks[i // 1000 + 1], in_use() - start)
    end
    assert.is_true(peaks[2] < 1.2 * peaks[1] and peaks[2] < 20e6)
    collectgarbage()
    collectgarbage()
    assert.equal(before, core.memory_in_use())
  end)
end)

describe("every writer", function()
  local SETUP = [[
    local mesh = Mesh.square(20)
    local uh, tbl = Space.dg(mesh, 1):project(sin(x + y)), Table{ "a", "b" }
    for i = 1, 500 do tbl:add{ a = i, b = sin(i) } end
  ]]
  for _, call in ipairs{
    'uh:save"old.vtu"', 'uh:save"old.csv"', 'mesh:save"old.vtu"', 'Series"old.pvd":add(0, uh)',
    'uh:vector():save"old.mtx"', 'Matrix.diagonal(uh:vector()):save"old.mtx"',
    'tbl:save"old.csv"', 'tbl:save"old.tex"', 'tbl:save"old.md"', 'tbl:plot{ file = "old.svg" }',
  } do
    it("leaves the old file whole on a full disk: " .. call, function()
      local name = call:match "old%.%a+"
      local result = process.shell(("(ulimit -f 4; saltus s.lua); echo $?; cat %s; ls -A"):format(name),
        { ["s.lua"] = SETUP .. call, [name] = "old\n" })
      assert.matches("s.lua:4: cannot write", result.err)
      assert.matches("^1\nold\n", result.out)
      assert.does_not_match("saltus%-", result.out)
    end)
  end
end)

describe("Ctrl-C", function()
  for name, code in pairs{
    assembly = "Norm.l2(sin(x), { mesh = Mesh.cube(20), order = 400 })",
    ["a time loop"] = [[local V = Space.dg(Mesh.interval(9), 0)
      Stepper.rk{ state = V:field(), rhs = t * V:test() * dx, dt = 1e-9 }:advance(1)]],
    ["a coroutine"] = "coroutine.wrap(function() while true do end end)()",
    LAPACK = [[local b = Vector(6000, math.sin)
      local i, j = Vector(#b, function(k) return k end), Vector(#b, function(k) return k % #b + 1 end)
      Matrix.sparse(#b, #b, i, j, b):eigenvectors(Matrix.diagonal(b))]],
  } do
    it("ends a script in " .. name .. ", and keeps its output", function()
      local script = 'pipe = io.popen("sleep 0.5; kill -INT $PPID") io.write("kept")\n' .. code
      local result = process.shell("timeout -s KILL 60 saltus s.lua", { ["s.lua"] = script })
      assert.same({ 130, "kept" }, { result.status, result.out })
      assert.matches("interrupted", result.err)
    end)
  end
end)
