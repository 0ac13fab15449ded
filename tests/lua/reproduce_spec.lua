local compare = require "saltus.reproduce.compare"
local process = require "support.process"

local function run(command, script)
  return process.shell("mkdir mine && mv paper.lua a.lua mine && " .. command, {
    ["paper.lua"] = 'return { title = "A <b>", authors = "B", question = "Why?", scripts = { "a" } }',
    ["a.lua"] = 'local paper = require("saltus.reproduce").paper()\n' .. script .. "\npaper:finish()",
  })
end

local SOUND = [[
local study = Table{ "h", "e" }:add{ h = 1, e = 1 }:add{ h = 0.5, e = 0.25 }
paper:table("t", "<i>", study)
paper:figure("f", "Errors", study)
paper:within("order", study:rates("h")[2].e_rate, 1.9, 2.1)
paper:erratum("entry", { printed = 0.52, ours = study[2].e, confirmed = study[2].e < 0.5 })
paper:not_reproducible("digits", true, "full is %s", paper.full)]]

describe("saltus reproduce", function()
  it("writes verdicts, tables and one report, and exits 0 unless a claim failed", function()
    local result = run("saltus reproduce ./mine --full --out o/p && ls o/p/mine && cat o/p/report.html",
      SOUND)
    assert.equal(0, result.status)
    for _, part in ipairs{ "agrees +order: 2", "erratum +entry: printed 0.52, computed 0.25", "full is true",
      "f.csv\nf.svg\nt.csv\nverdicts.csv", "A &lt;b&gt;", "&lt;i&gt;",
        'src="data:image/svg%+xml;base64,PD94' } do
      assert.matches(part, result.out)
    end
  end)

  it("does all but the figures without gnuplot", function()
    local result = run('s=$(command -v saltus); PATH=/nowhere "$s" reproduce ./mine && ls reproduction/mine',
      SOUND)
    assert.matches("f.csv\nt.csv\nverdicts.csv\n$", result.out)
    assert.matches("gnuplot", result.err)
  end)

  for _, script in ipairs{ 'paper:within("a", 3, 1, 2)', 'error("broken")',
    'paper:erratum("a", { printed = 1, ours = 1, confirmed = false })',
      'paper:not_reproducible("a", false, "b")' } do
    it("exits 1, as does the script alone, after " .. script, function()
      local result = run("saltus reproduce ./mine", script)
      assert.equal(1, result.status)
      assert.matches("FAILED: 1", result.out)
      assert.equal(1, run("saltus mine/a.lua", script).status)
    end)
  end

  it("exits 2 for a bad command line", function()
    local result = process.shell("saltus reproduce guzman")
    assert.equal(2, result.status)
    assert.matches("papers: .*guzman_riviere", result.err)
    assert.equal(2, process.shell("saltus reproduce --out").status)
    assert.equal(2, process.shell("saltus reproduce --fast").status)
  end)
end)

describe("a comparison", function()
  local reference = Table{ "i", "e" }:add{ i = 1, e = 1.0 }:add{ i = 2, e = 2.0 }
  local function holds(row, complete)
    return (compare.tables(Table{ "i", "e" }:add(row), reference,
      { keys = { "i" }, values = { "e" }, relative = 0.01, complete = complete }))
  end

  it("holds within the tolerance only", function()
    assert.is_true(holds{ i = 2.0, e = 2.019 })
    assert.is_false(holds{ i = 2, e = 2.021 })
  end)

  it("never holds for NaN, a missing value or nothing", function()
    assert.is_false(holds{ i = 1, e = 0 / 0 })
    assert.is_false(holds{ i = 1 })
    assert.is_false(holds{ i = 3, e = 1 })
    assert.is_false(holds({ i = 1, e = 1 }, true))
    assert.is_false((compare.within({}, 0, 1)))
    assert.is_false((compare.within({ 0.5, 0 / 0 }, 0, 1)))
  end)
end)
