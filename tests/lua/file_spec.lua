local process = require "support.process"

local SAVE = [[
local tbl = Table{ "i" }
for i = 1, tonumber(arg[2] or 1) do tbl:add{ i = i } end
io.write("before\n")
tbl:save(arg[1])
]]

local function shell(command)
  return process.shell(command, { ["s.lua"] = SAVE, ["old.csv"] = "old\n" })
end

describe("writing a file", function()
  it("leaves the old one whole, and nothing else, when there is no room", function()
    local result = shell("(trap '' XFSZ; ulimit -f 4; saltus s.lua old.csv 9000); cat old.csv; ls -A")
    assert.matches('s.lua:4: cannot write "old.csv"', result.err)
    assert.matches("\nold\n", result.out)
    assert.does_not_match("saltus%-", result.out)
  end)

  it("reports a full device and a missing folder", function()
    assert.matches("No space left", shell("ln -s /dev/full a.csv; saltus s.lua a.csv").err)
    assert.matches("its folder does not exist", shell("saltus s.lua no/a.csv").err)
  end)

  it("follows links, also to a new file, and keeps the permissions", function()
    assert.equal("before\ni\r\n1\r\n640\n", shell("chmod 640 old.csv; ln -s old.csv a.csv; saltus s.lua a.csv"
      .. " && test -L a.csv && cat old.csv && stat -c %a old.csv").out)
    assert.equal("before\ni\r\n1\r\n", shell("ln -s new.csv a.csv; saltus s.lua a.csv && cat new.csv").out)
  end)

  it("keeps its place in standard output", function()
    assert.equal("before\ni\r\n1\r\n", shell("saltus s.lua /dev/stdout").out)
    assert.equal("before\ni\r\n1\r\n", shell("saltus s.lua /dev/stdout | cat").out)
  end)

  it("does not depend on the locale", function()
    local out = process.succeed("localedef -c -i ./source ./comma; LOCPATH=. saltus s.lua", {
      source = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n',
      ["s.lua"] = [[
        assert(os.setlocale("comma", "numeric") and tostring(0.5) == "0,5")
        Table{ "a" }:add{ a = 1 / 8 }:save("a.csv")
        print(io.open("a.csv"):read("a") .. tostring(Table.load("a.csv")))
        Table.load("a.csv"):plot{ y = "a", file = "a.svg" }]],
    })
    assert.equal("a\r\n0.125\r\n    a\n0.125\n", out)
  end)
end)
