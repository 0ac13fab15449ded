-- What a newcomer is told after a natural mistake.
local process = require "support.process"

local SETUP = "local V = Space.dg(Mesh.square(2), 1); "
  .. "local u, v, n, uh = V:trial(), V:test(), normal, V:field(); "
  .. "local a, L = u * v * dx, v * dx\n"

local function run(line) return process.shell("saltus s.lua", { ["s.lua"] = SETUP .. line .. "\n" }) end

local function says(advice, text) assert(text:find(advice, 1, true), text) end

describe("the error", function()
  for _, case in ipairs{
    { "e = x**2", "a^b" },
    { "e = x.^2", "write ^ with no dot" },
    { "if 1 != 2 then end", "~=" },
    { "% note", "starts with --" },
    { "k += 1", "write k = k + ..." },
    { "k = [1, 2]", "{ 1, 2 }" },
    { "for i = 1:4 do end", "for i = first, last" },
    { "e = 2x", "2 * x" },
    { "uh:plot(file = 'a.png')", "f{ file = ... }" },
    { "e = u('+')", "inside(u)" },
    { "solve(a == L, uh)", "uh = solve(a, L)" },
    { "solve(L == 0, uh)", "newton(L, uh)" },
    { "e = jump(u, n)", "jump(u) * normal" },
    { "e = dx(u)", "diff(u, x)" },
    { "e = u.dx(0)", "no method 'dx'; write diff(u, x)" },
    { "e = TrialFunction(V)", "write V:trial()" },
    { "e = V:interpolate(x)", "write V:project(e)" },
    { "e = V:dim()", "V:dofs()" },
    { "e = V:project 'sin(x)'", "without quotes" },
    { "e = Norm.l2(x, uh)", "exact - uh" },
    { "e = V:wobble()", "no method 'wobble'; help(object)" },
    { "e = V:dosf()", "the nearest is 'dofs'" },
    { "e = V.trial()", "write V:trial" },
    { "e = Mesh:square(4)", "write Mesh.square, with a dot" },
    { "e = V.dofs + 1", "V:dofs()" },
    { "e = math.sin(x)", "leave out 'math.'" },
    { "e = n[0]", "counting starts at 1" },
    { "e = x[0]", "x, y and z" },
    { "local e = hTriangle * u", "'hTriangle' has no value: write diameter" },
    { "for i = 1, 2 do e = u * i * sigma end", "'sigma' has no value" },
    { "local dx = 0.1; solve(u * v * dx, L)", "'dx' hides saltus's own" },
    { "a:assemble():eigenvalues(a)", "form:assemble()" },
    { "for p in { 1, 2 } do end", "ipairs" },
  } do
    it("after " .. case[1] .. " says what to write", function()
      local result = run(case[1])
      assert.equal(1, result.status)
      says("saltus: s.lua:2: ", result.err)
      says(case[2], result.err)
    end)
  end

  it("is not swayed by strings and comments", function()
    assert.equal("saltus: s.lua:2: stop\n", run("error('stop') -- Mesh:square(4)").err)
    assert.not_matches("a%^b", run("e = '**' * * 2").err)
  end)

  it("has its advice at the prompt and after -e too", function()
    says("a^b", process.shell("echo 'x**2' | saltus -i").err)
    says("inside(x)", process.shell([[echo 'x("+")' | saltus -i]]).err)
    says("a^b", process.shell("saltus -e 'e = x**2'").err)
  end)

  it("does not wait for a script that came through a pipe", function()
    local result = process.shell("mkfifo s.lua; echo 'e = x + nil' > s.lua & timeout 20 saltus s.lua")
    assert.equal(1, result.status)
  end)
end)

describe("a warning", function()
  it("tells of a comparison under Lua's own logic", function()
    says("s.lua:2: Lua's 'and'", run("e = where(lt(x, 0.5) and lt(y, 0.5), 1, 2)").err)
    says("s.lua:2: Lua's 'if'", run("if gt(x, 0) then e = 1 end").err)
    assert.equal("", run("e = u and lt(x, 1) * lt(y, 1) -- lt(x, 1) and lt(y, 1)").err)
    assert.equal("", run("local function lt(p, q) return p < q end; e = lt(1, 2) and 3").err)
  end)
end)

describe("a table of several series", function()
  local FILL = "local T = Table{ 'dofs', 'p', 'h', 'e' }; for p = 1, 2 do for i = 1, 3 do "
    .. "T:add{ dofs = (p + 1) << i, p = p, h = 2^-i, e = 2^(-i * p) } end end; "

  it("warns of rates across them", function()
    says('by = { "p" }', run(FILL .. "T:rates 'h'").err)
    assert.equal("", run(FILL .. "T:rates('h', { by = 'p' }); T:where{ p = 1 }:rates 'h'").err)
  end)

  it("is plotted as a curve for each", function()
    says("p = 2", run(FILL .. "T:plot{ x = 'h', file = 'a.svg' }; print(io.open('a.svg'):read 'a')").out)
  end)
end)

describe("help", function()
  local text = require("saltus.manual.help").text

  it("has a page of Lua that runs", function()
    process.succeed("saltus s.lua", { ["s.lua"] = text "lua" })
  end)

  it("knows other programs' words", function()
    says("V:trial()", text "TrialFunction")
    says("Stepper.rk", text "limiter")
  end)

  it("needs no quotes at the prompt", function()
    says("inside(e) - outside(e)", process.succeed "echo 'help jump' | saltus -i")
  end)
end)

describe("a first session", function()
  it("can print a mesh's names", function()
    assert.equal('{ "xmin", "xmax" }', tostring((Mesh.interval(2):names())))
  end)

  it("sees its own names in a diagnosis", function()
    local V = Space.dg(Mesh.interval(2), 1)
    local kappa, sum = where(lt(x, 0.5), 1, 10000), exp(2 * x) + cos(3 * x) + sin(x)
    local form = (kappa + 2 * exp(2 * x) + cos(3 * x) + sin(x)) * sqrt(sum) / sum * V:trial() * V:test() * dx
    local text = tostring(diagnose(form, 0, 0))
    says("(kappa + 2 * exp(2 * x) + cos(3 * x) + sin(x)) * sqrt(sum) / sum * u", text)
  end)

  it("has an angle with no jump across the negative x axis", function()
    local theta, mesh = atan(y, x), Mesh.square(4, -1, 1):without(gt(x, 0) * lt(y, 0))
    for _, below in ipairs{ lt(theta, 0), lt(y, 0) } do
      local angle = where(below, theta + 2 * pi, theta)
      assert.near(0, (abs(jump(angle)) * dS):assemble(mesh), 1e-12)
      assert.near(0, (abs(jump(angle)) * dS):assemble(mesh:triangulate()), 1e-12)
    end
    assert.near(2 * pi, (abs(jump(theta)) * dS):assemble(mesh), 1e-12)
  end)

  it("keeps a limited shock within its data's bounds", function()
    local out = process.succeed("saltus " .. process.quote(process.root .. "/examples/limiter.lua"))
    local free, limited, mass = out:match "max (%S+),.*max (%S+), mass (%S+)"
    assert.is_true(tonumber(free) > 1.6 and tonumber(limited) <= 1.5)
    assert.near(0.5, tonumber(mass), 1e-12)
  end)
end)
