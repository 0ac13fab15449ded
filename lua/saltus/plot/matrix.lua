-- A:plot: where its entries are, or its eigenvalues.
local axes = require "saltus.plot.axes"
local check = require "saltus.check"
local core = require "saltus.core"
local curves = require "saltus.plot.curves"
local gnuplot = require "saltus.plot.gnuplot"
local text = require "saltus.table.text"

local MOST_PIXELS = 400

local function draw_spectrum(matrix, options)
  local re, im = matrix:eigenvalues(options.mass)
  options.xlabel, options.ylabel = options.xlabel or "Re λ", options.ylabel or "Im λ"
  curves.draw({ { x = re:list(), y = im:list(), style = "points" } }, options)
end

local function print_pattern(matrix, rows, columns, title)
  local width, height = math.min(columns, 38), math.min(rows, 38)
  local pixels = core.plot_sparsity(matrix, width, height)
  print(text.one_line(title))
  for at = 1, #pixels, width do
    print((pixels:sub(at, at + width - 1):gsub(".", { ["\0"] = " .", ["\1"] = " #" })))
  end
end

-- Each pixel is repeated, because viewers blur an image that they have to enlarge.
local function enlarged(pixels, width, factor)
  local lines = {}
  for at = 1, #pixels, width do
    lines[#lines + 1] = pixels:sub(at, at + width - 1):gsub(".", ("%0"):rep(factor)):rep(factor)
  end
  return table.concat(lines)
end

local function draw_sparsity(matrix, options)
  local device, rows, columns = gnuplot.device(options.file), matrix:size()
  if rows == 0 or columns == 0 then check.fail("there is nothing to plot: the matrix is empty") end
  local width, height = math.min(columns, MOST_PIXELS), math.min(rows, MOST_PIXELS)
  local pixels, count = core.plot_sparsity(matrix, width, height)
  options.title = options.title or ("%d × %d, %d nonzeros"):format(rows, columns, count)
  if device == "terminal" then return print_pattern(matrix, rows, columns, options.title) end

  local factor = math.max(2, 2 * MOST_PIXELS // math.max(width, height))
  local dx, dy = columns / (width * factor), rows / (height * factor)
  options.xlabel, options.ylabel = options.xlabel or "column", options.ylabel or "row"
  local job <close> = axes.job(device, options, { 400, 400 })
  local xrange, yrange = options.xrange or { 0.5, columns + 0.5 }, options.yrange or { 0.5, rows + 0.5 }
  axes.set_range(job, "x", xrange[1], xrange[2])
  axes.set_range(job, "y", yrange[2], yrange[1])
  if columns < 10 then job:add("set xtics 1") end
  if rows < 10 then job:add("set ytics 1") end
  job:add("set size ratio %s", gnuplot.number(math.max(0.25, math.min(4, rows / columns))))
  job:add("set tics out nomirror\nunset colorbox\nset cbrange [0:1]")
  job:add("set palette defined (0 'white', 1 '#0072b2')")
  job:add("plot %s binary array=(%d,%d) format='%%uchar' dx=%s dy=%s origin=(%s,%s) with image",
    gnuplot.quote(job:file(enlarged(pixels, width, factor))), width * factor, height * factor,
    gnuplot.number(dx), gnuplot.number(dy), gnuplot.number(0.5 + dx / 2), gnuplot.number(0.5 + dy / 2))
  job:run(options.file)
end

return function(matrix, options)
  if core.type(matrix) ~= "Matrix" then
    check.fail("this is a method of Matrix: call it with a colon, as in A:plot()")
  end
  options = axes.options(options, "a matrix's plot", { "kind", "mass", "equal" })
  if options.kind ~= nil and check.choice(options.kind, "kind", { "sparsity", "spectrum" }) == "spectrum" then
    return draw_spectrum(matrix, options)
  end
  if options.mass ~= nil then check.fail('mass is for kind = "spectrum"') end
  draw_sparsity(matrix, options)
end
