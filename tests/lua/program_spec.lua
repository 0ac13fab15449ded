local process = require "support.process"
local shell, succeed = process.shell, process.succeed

local function run(script) return shell("saltus s.lua", { ["s.lua"] = script }) end

describe("the command line", function()
  it("gives a script arg and ... as lua does", function()
    local files = { ["s.lua"] = "print(arg[-2], arg[-1], arg[0], #arg, ...)" }
    assert.equal("--threads\t1\ts.lua\t2\t-e\tb c\n", succeed("saltus --threads 1 s.lua -e 'b c'", files))
  end)

  it("runs -l and -e in order, then the script", function()
    local files = { ["m.lua"] = "return 1", ["-s.lua"] = "print(a)" }
    assert.equal("6\n", succeed("saltus -l a=m -e 'a = a + 1' '-ea = a * 3' -- -s.lua", files))
  end)

  it("reads a script from standard input", function()
    assert.equal("-\tone\n", succeed "echo 'print(arg[0], ...)' | saltus - one")
    assert.equal("1\n", succeed "echo 'print(1)' | saltus")
    assert.equal("2\n", succeed "echo 'print(1)' | saltus -e 'print(2)'")
  end)

  it("opens the prompt after the script with -i", function()
    assert.equal("42\n", succeed "echo 'a * 2' | saltus -i -e 'a = 21'")
  end)

  it("prints its version and its usage", function()
    assert.matches("^saltus %d+%.%d+%.%d+\n$", succeed "saltus --version")
    assert.matches("^usage: saltus", succeed "saltus --help")
  end)

  it("takes the number of threads from --threads, then OMP_NUM_THREADS, then the affinity", function()
    local count = [[ -e 'print(require("saltus.core").threads())']]
    assert.equal("3\n", succeed("OMP_NUM_THREADS=5 saltus --threads=3" .. count))
    assert.equal("5\n", succeed("OMP_NUM_THREADS=5 saltus" .. count))
    local one_core = "taskset -c $(taskset -cp $$ | grep -oE '[0-9]+$') env -u OMP_NUM_THREADS saltus"
    assert.equal("1\n", succeed(one_core .. count))
  end)

  it("starts no thread before it needs one", function()
    local status = [[-e 'print(io.open("/proc/self/status"):read("a"))']]
    local command = "env -u OMP_NUM_THREADS -u OPENBLAS_NUM_THREADS saltus " .. status
    assert.matches("Threads:%s+1\n", succeed(command))
  end)

  it("changes precision", function()
    local epsilon = [[ -e 'print(math.log(require("saltus.core").epsilon(), 2))']]
    assert.equal("-112.0\n", succeed("saltus --precision quad" .. epsilon))
    assert.equal("-52.0\n", succeed("saltus-quad --precision double" .. epsilon))
  end)

  for arguments, message in pairs{
    ["--thraeds 2"] = "nearest is '%-%-threads'", ["--threads"] = "whole number", ["--threads 0"] = "1 to",
    ["--threads 2x"] = "whole number", ["--precision single"] = "'double' or 'quad'", ["-e"] = "needs",
  } do
    it("refuses " .. arguments, function()
      local result = shell("saltus " .. arguments)
      assert.same({ 2, "" }, { result.status, result.out })
      assert.matches(message, result.err)
    end)
  end
end)

describe("a script", function()
  it("may have a byte-order mark, a #! line and CRLF", function()
    local result = run '\u{FEFF}#!/usr/bin/env saltus\r\nprint(#[[a\r\nb]])\r\nerror "stop"\r\n'
    assert.same({ status = 1, out = "3\n", err = "saltus: s.lua:4: stop\n" }, result)
  end)

  it("may be UTF-16", function()
    assert.equal("1\n", run("\xFF\xFE" .. ("print(1)\r\n"):gsub(".", "%0\0")).out)
    assert.equal("1\n", run("\xFE\xFF" .. ("print(1)\r\n"):gsub(".", "\0%0")).out)
  end)

  it("is told which name it misspelt", function()
    assert.matches("global 'gard'%); did you mean grad%?", run("gard(x)").err)
    assert.matches("did you mean Mesh%?", run("mesh.interval(4)").err)
    assert.matches("did you mean Norm.l2%?", run("Norm.L2(x)").err)
    assert.matches("global 'unheard_of'%)\n", run("unheard_of()").err)
  end)

  it("that is missing or malformed is an error", function()
    assert.equal(1, shell("saltus none.lua").status)
    assert.equal(1, shell("saltus .").status)
    assert.matches("^saltus: s.lua:2:", run("\nlocal = 1").err)
  end)

  it("sees an error at its own lines only", function()
    local result = run 'local function f()\n  require("saltus.check").number("a", "h")\nend\nf()'
    assert.equal('saltus: s.lua:2: h must be a finite number, not the string "a"\n  from s.lua:4\n',
      result.err)
  end)

  it("survives endless recursion with a short message", function()
    local result = run "local function f() return 1 + f() end\nf()"
    assert.equal(1, result.status)
    assert.matches("^saltus: s.lua:1: stack overflow[^\n]*\n$", result.err)
  end)

  it("is warned once when it assigns to the vocabulary", function()
    local result = run 'local ds = 1\ndx = 0.1\ndx = 0.2\nh = 1\nprint(dx, require("saltus").dx ~= dx)'
    assert.same({ 0, "0.2\ttrue\n" }, { result.status, result.out })
    assert.matches("^saltus: warning: s.lua:2: [^\n]*'dx'[^\n]*\n$", result.err)
  end)

  it("does not break the library by reusing Lua's own names", function()
    local script = "table, error, type, load = 1, 2, 3, 4\nhelp(help)\nprint(Table{ 'h' })"
    assert.matches("Example:", succeed("saltus s.lua", { ["s.lua"] = script }))
  end)

  it("fails if its output cannot be written", function()
    for _, code in ipairs{ "print(1)", "io.write(1)", "print(1) os.exit(0)" } do
      local result = shell(("saltus -e '%s' > /dev/full"):format(code))
      assert.equal(1, result.status)
      assert.matches("cannot write to standard output", result.err)
    end
  end)
end)

describe("the prompt", function()
  local function session(input) return shell("saltus -i < input", { input = input }) end

  it("shows values, and the contents of plain tables", function()
    local list = '{ 1, "b", c = { 2 } }\n'
    assert.equal("3\ta\nnil\n" .. list, session('1 + 2, "a"\nnil\n' .. list).out)
  end)

  it("reads on until a statement or an expression is whole", function()
    assert.equal("1\n2\n3\n", session("for i = 1, 2 do\nprint(i)\nend\n1 +\n2\n").out)
  end)

  it("keeps a local as one variable, shared with the functions that use it", function()
    local input = "local n = 1\nlocal function up() n = n + 1 end\nup()\nn\nn = 10\nup()\nn, _G.n\n"
      .. "local n = 0\nup()\nn\nlocal k <const> = 7\nk\ndo local hidden = 1 end\nhidden\n"
    assert.equal("2\n11\tnil\n0\n7\nnil\n", session(input).out)
  end)

  it("carries a formula on when a line starts with an operator", function()
    assert.equal("12\n18\n", session("local a = 2 -- two\n + 3\n * 4\n - 2\na\na = a + 2\n * 3\na\n").out)
  end)

  it("survives every error", function()
    local result = session "local a = 1\nerror{}\n)\nsetmetatable({}, { __tostring = error })\na\nif a then\n"
    assert.same({ 0, "1\n" }, { result.status, result.out })
    assert.matches("table value.*unexpected symbol.*'end' expected", result.err)
  end)
end)
