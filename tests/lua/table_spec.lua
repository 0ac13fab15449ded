local core = require "saltus.core"

local function saved(tbl, extension)
  local stem = os.tmpname()
  tbl:save(stem .. extension)
  local content = core.read_file(stem .. extension)
  os.remove(stem .. extension)
  os.remove(stem)
  return content
end

local function loaded(content, options)
  local path = os.tmpname()
  core.write_file(path, content)
  local ok, result = pcall(Table.load, path, options)
  os.remove(path)
  return ok and result or error(result, 0)
end

local function contents(tbl)
  local rows = {}
  for i, row in ipairs(tbl) do
    rows[i] = {}
    for name, value in pairs(row) do rows[i][name] = ("%q"):format(value) end
  end
  return { tbl:columns(), rows }
end

local function refuses(fragment, action, ...)
  local ok, message = pcall(action, ...)
  assert.is_false(ok)
  assert.is_truthy(message:find(fragment, 1, true), message)
end

describe("Table", function()
  local study = Table{ "name", "cells", "h", "L2" }
  for i = 1, 3 do study:add{ name = "a", cells = 1 << i, h = 2^-i, L2 = 3 * 8^-i } end

  it("gives rates to the columns of reals only, and leaves the original alone", function()
    local rated = study:rates("h")
    assert.same({ "name", "cells", "h", "L2", "L2_rate" }, rated:columns())
    assert.is_nil(rated[1].L2_rate)
    assert.near(3, rated[3].L2_rate, 1e-14)
    assert.near(-3, study:rates("cells")[2].L2_rate, 1e-14)
    assert.is_nil(study[2].L2_rate)
    assert.same(contents(rated), contents(rated:rates("h")))
    assert.equal(3, #rated:column("L2_rate"))
  end)

  it("leaves a rate empty where there is none, and follows groups", function()
    local tbl = Table{ "p", "h", "e" }
    for _, h in ipairs{ 0.5, 0.25 } do
      for p = 0, 2 do tbl:add{ p = p, h = h, e = p * h^p } end
    end
    local rated = tbl:rates("h", { by = "p" })
    assert.is_nil(rated[4].e_rate)
    assert.near(1, rated[5].e_rate, 1e-14)
    assert.near(2, rated[6].e_rate, 1e-14)
    assert.is_nil(tbl:rates("h")[3].e_rate)
    assert.equal(2, #tbl:where{ p = 1 })
  end)

  it("fits a power", function()
    local C, s = study:fit("h", "L2")
    assert.near(3, C, 1e-13)
    assert.near(3, s, 1e-14)
    refuses("two rows", study.fit, study:where{ cells = 2 }, "h", "L2")
    refuses("positive", study.fit, study, "h", "name")
  end)

  it("prints aligned columns", function()
    assert.equal("name  cells      h          L2  L2_rate\n"
              .. "a         2    0.5  3.7500e-01\n"
              .. "a         4   0.25  4.6875e-02     3.00\n"
              .. "a         8  0.125  5.8594e-03     3.00", tostring(study:rates("h")))
  end)

  it("names the user's mistake", function()
    refuses("nearest is 'L2'", study.add, study, { l2 = 1 })
    refuses("number, text or nil", study.add, study, { L2 = {} })
    refuses("colon", study.add, { h = 1 })
    refuses("two columns", Table, { "a", "a" })
    refuses(".csv, .tex or .md", study.save, study, "a.xls")
    refuses("table_spec.lua", function() study:column("x") end)
  end)

  it("keeps text as text in LaTeX and Markdown", function()
    local tbl = Table{ "a_b", "e" }:add{ a_b = "[1] 5% & \\x|<b>η", e = 1.5e-7 }:format{ e = "%.1e" }
    assert.is_truthy(saved(tbl, ".tex"):find(
      [[{[}1{]} 5\% \& \textbackslash{}x\textbar{}\textless{}b\textgreater{}$\eta$ & ]]
        .. [[$1.5 \times 10^{-7}$ \\]], 1, true))
    assert.is_truthy(saved(tbl, ".md"):find([[| \[1\] 5% &amp; \\x\|&lt;b&gt;η | 1.5e-07 |]], 1, true))
  end)
end)

describe("CSV", function()
  it("reads back every double, and tells it from an integer", function()
    math.randomseed(1)
    local tbl = Table{ "v" }
    for _, v in ipairs{ 0.0, -0.0, 1, 1.0, 1.234, 5e-324, 1 / 0, -1 / 0, 0 / 0, 1e15, 2^53,
      math.mininteger } do
      tbl:add{ v = v }
    end
    for _ = 1, 2000 do tbl:add{ v = string.unpack("d", string.pack("j", math.random(0))) } end
    assert.same(contents(tbl), contents(loaded(saved(tbl, ".csv"))))
  end)

  it("reads back any table", function()
    math.randomseed(2)
    local pieces = { "a", "b", "1", "23", "234", ",", ";", " ", "  ", "\t", '"', "'", "\n", "\r\n", "=", "-",
      "---", "#", "|", ".", "e", "nan", "é", "−", ":" }
    local function word(least)
      local parts = {}
      for i = 1, math.random(least, 3) do parts[i] = pieces[math.random(#pieces)] end
      return table.concat(parts)
    end
    for _ = 1, 400 do
      local names = {}
      for c = 1, math.random(3) do names[c] = word(1) .. ("x"):rep(c - 1) end
      local tbl = Table(names)
      for _ = 1, math.random(0, 4) do
        local row = {}
        for _, name in ipairs(names) do
          row[name] = ({ word(0), word(0), math.random(), math.random(9) })[math.random(5)]
        end
        if next(row) then tbl:add(row) end
      end
      local content = saved(tbl, ".csv")
      local ok, result = pcall(loaded, content)
      assert.same(contents(tbl), ok and contents(result) or result, ("%q"):format(content))
    end
  end)

  it("disarms formulas", function()
    local tbl = Table{ "=a", "b" }:add{ ["=a"] = "@SUM(1)", b = -1 }
    assert.equal("'=a,b\r\n'@SUM(1),-1\r\n", saved(tbl, ".csv"))
  end)
end)

describe("Table.load", function()
  local expected = contents(Table{ "n", "h", "é" }:add{ n = 1, h = 0.5 }
    :add{ n = 2, h = -0.00075, ["é"] = 0.0025 })
  local plain = "n,h,é\n1,0.5,\n2,-0.00075,0.0025\n"
  local function wide(format)
    return (plain:gsub(utf8.charpattern, function(c) return format:pack(utf8.codepoint(c)) end))
  end

  for _, case in ipairs{
    { "a byte-order mark", "\xEF\xBB\xBF" .. plain },
    { "UTF-16", "\xFF\xFE" .. wide("<I2") },
    { "UTF-16 with no mark", wide(">I2") },
    { "Latin-1", (plain:gsub("é", "\xE9")) },
    { "CRLF", (plain:gsub("\n", "\r\n")) },
    { "CR", (plain:gsub("\n", "\r")) },
    { "semicolons and decimal commas", "sep=;\nn;h;é\n1;0,5;\n2;-7,5E-04;0,0025" },
    { "quoted decimal commas", 'n,h,é\n1,"0,5",\n2,"-0,00075","0,0025"' },
    { "tabs", (plain:gsub(",", "\t")) },
    { "aligned spaces",
      "Run 3 of the study\n n         h       é\n---\n 1       0.5\n 2  -0.00075  0.0025\n" },
    { "a title of as many words as columns",
      "The third run\nn         h       é\n1       0.5\n2  -0.00075  0.0025\n" },
    { "a header in a comment", "# n,h,é\n1,0.5,\n2,-0.00075,0.0025\n" },
    { "titles and comments", '# a, "b\nResults\n"Best" run,,\n\n' .. plain .. "# end\n" },
    { "a title as wide as the table", "Study, run 3, final\n" .. plain },
    { "empty rows and padding", " n , h ,\u{A0}é,\n\n1, 0.5 ,,\n,,,\n2,-0.00075,0.0025,\n\n" },
    { "quotes everywhere", '"n","h","é"\n"1","0.5",""\n"2","-0.00075","0.0025"\n' },
    { "other spellings", "n,h,é\n+1,.5,\n2,−.75e−3,2.5D-03\n" },
    { "Markdown", "| n | h | é |\n|---|--:|---|\n| 1 | 0.5 | |\n| 2 | -0.00075 | 0.0025 |\n" },
  } do
    it("reads " .. case[1], function() assert.same(expected, contents(loaded(case[2]))) end)
  end

  it("names the line of what is ragged or ambiguous", function()
    refuses("line 3 has 2 fields", loaded, "a,b,c\n1,2,3\n4,5\n6,7\n")
    refuses("line 2 has 3 fields", loaded, "a;b\n1;2;3\n")
    refuses("line 3 has 2 fields", loaded, "a b c\n1 2 3\n4 5\n")
    refuses("line 2 has a quoted field", loaded, 'a,b\n1,"x\n2,y\n')
    refuses("line 2: the comma in 1,234", loaded, "a\tb\n1,234\t5\n")
    refuses("line 2 has a decimal comma", loaded, "a;b\n0,5;1\n0.25;2\n")
    refuses("line 1 or line 2", loaded, "h,e\nm,kg\n1,2\n")
    refuses("line 1 holds numbers", loaded, "1,2\n3,4\n")
    refuses("two columns 'a'", loaded, "a,a\n1,2\n")
    refuses("no table", loaded, "")
  end)

  it("takes options that settle it", function()
    assert.equal(1234, loaded("a\tb\n1,234\t5\n", { decimal = "." })[1].a)
    assert.equal(1.234, loaded("a\tb\n1,234\t5\n", { decimal = "," })[1].a)
    assert.equal(2, loaded("h,e\nm,kg\n1,2\n", { header = 2 })[1].kg)
    assert.equal(4, loaded("1 2\n3 4\n", { columns = { "a", "b" } })[2].b)
  end)
end)
