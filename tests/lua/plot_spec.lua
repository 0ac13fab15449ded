local core = require "saltus.core"
local process = require "support.process"
local profile = require "saltus.plot.profile"
local slopes = require "saltus.plot.slopes"

local STUDY = [[
local study = Table{ "h", "L2" }
for i = 1, 5 do study:add{ h = 2^-i, L2 = 8^-i } end
]]

local function refuses(fragment, action)
  assert.error_matches(action, fragment, nil, true)
end

describe("a plot", function()
  it("is written as SVG, PNG and PDF, or else printed", function()
    local out = process.succeed("saltus s.lua && head -qc 5 a.svg a.png a.pdf", { ["s.lua"] = STUDY .. [[
      for _, format in ipairs{ "svg", "png", "pdf" } do study:plot{ file = "a." .. format } end
      study:plot()]] })
    assert.matches("1e%-4.*%*%*%*.*<%?xml\x89PNG\r%%PDF%-$", out)
  end)

  it("keeps labels and file names as text", function()
    local out = process.succeed("saltus s.lua && ls && cat ./*.svg", { ["s.lua"] = STUDY .. [[
      local text = "|a_b^2 `echo x` \"q\" 'r' @m \\n $1; <&>"
      study:plot{ file = text .. ".svg", title = text .. "\nnext" }]] })
    assert.matches("|a_b^2 `echo x` \"q\" 'r' @m \\n $1; <&>.svg\n", out, 1, true)
    assert.matches("|a_b^2 `echo x` \"q\" 'r' @m \\n $1; &lt;&amp;> next<", out, 1, true)
  end)

  it("says what to install when there is no gnuplot", function()
    local result = process.shell('s=$(command -v saltus); PATH=/nowhere "$s" s.lua',
      { ["s.lua"] = STUDY .. "study:plot{ file = 'a.svg' }" })
    assert.equal(1, result.status)
    assert.matches("s.lua:3: plots need gnuplot.*apt install", result.err)
  end)

  it("of every kind is drawn", function()
    local out = process.succeed("saltus s.lua && grep -c '</svg>' ./*.svg", { ["s.lua"] = [[
      local small = { 150, 150 }
      Space.dg(Mesh.interval(3), 1, { components = 2 }):project(vec{ x, x^2 }):plot{ file = "1.svg" }
      Space.dg(Mesh.square(2):triangulate(), 1):project(x * y):plot{ file = "2.svg", size = small }
      Mesh.cube(2):plot{ file = "3.svg", color = x + z, slice = { y = 1 }, size = small }
      Mesh.interval(3):plot{ file = "4.svg", color = { 1, 2, 3 } }
      Matrix{ { 1, 2 }, { 0, 1 } }:plot{ file = "5.svg" }
      Matrix{ { 1, 2 }, { -1, 1 } }:plot{ file = "6.svg", kind = "spectrum" }
      Table{ "a", "b", "c" }:add{ a = 1, b = 2, c = 3 }:plot{ color = "c", file = "7.svg" }]] })
    assert.equal(7, select(2, out:gsub(":1\n", "")))
  end)

  it("names the user's mistake", function()
    local study = Table{ "h", "L2" }:add{ h = 1, L2 = -1 }
    refuses("nearest is 'L2'", function() study:plot{ y = "l2" } end)
    refuses("nearest is 'log'", function() study:plot{ logs = true } end)
    refuses(".svg, .png or .pdf", function() study:plot{ file = "a.gif" } end)
    refuses("finite and positive", function() study:plot{ log = true } end)
    refuses("has 4 cells", function() Mesh.square(2):plot{ color = { 1, 2 } } end)
    refuses("misses the mesh", function() Mesh.cube(1):plot{ slice = { z = 2 } } end)
    refuses("plot a Field", function() Space.dg(Mesh.square(1), 1):test():plot() end)
  end)
end)

describe("the data of a plot", function()
  it("break a curve at jumps and nowhere else", function()
    local mesh = Mesh.interval(4)
    local function gaps(e)
      local count = 0
      for _, value in ipairs(profile.add({}, e, mesh)[1].y) do count = count + (value ~= value and 1 or 0) end
      return count
    end
    assert.equal(3, gaps(Space.dg(mesh, 0):project(x)))
    assert.equal(0, gaps(Space.dg(mesh, 1):project(x)))
  end)

  it("hold the value at each pixel's centre, and NaN outside the mesh", function()
    local mesh = Mesh.square(2):without{ 4 }:triangulate()
    local view = { normal = 3, level = 0, left = 0, right = 1, bottom = 0, top = 1, width = 4, height = 2 }
    local packed = core.plot_pixels(Space.dg(mesh, 1):project(x + 8 * y), mesh, view)
    local pixels = { ("dddddddd"):unpack(packed) }
    for i = 0, 5 do assert.near((i % 4 + 0.5) / 4 + 4 * (i // 4 + 0.5), pixels[i + 1], 1e-13) end
    assert.is_true(pixels[7] ~= pixels[7] and pixels[8] ~= pixels[8])
  end)

  it("put a triangle of the measured slope under the curve", function()
    local triangle = slopes.triangles{ { { 0, 0 }, { -1, -2.5 }, { -2, -5.53 } } }[1]
    assert.equal(3, triangle.slope)
    assert.near(3, (triangle[2][2] - triangle[1][2]) / (triangle[2][1] - triangle[1][1]), 1e-13)
    assert.is_true(triangle[1][2] < -5.53 + 3.03 * (triangle[1][1] + 2))
  end)
end)
