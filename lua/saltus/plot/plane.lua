-- Colours and edges over a 2D mesh, or over a plane through a 3D one.
local axes = require "saltus.plot.axes"
local check = require "saltus.check"
local core = require "saltus.core"
local gnuplot = require "saltus.plot.gnuplot"
local text = require "saltus.table.text"

local plane = {}

local AXES = { "x", "y", "z" }
local PIXELS_A_POINT = 1.6
local SHADES = ".:-=+*#%@"

local function choose_plane(mesh, slice, low, high)
  if slice == nil then return 3, (low[3] + high[3]) / 2 end
  if mesh:dim() < 3 then check.fail("slice is for 3D meshes") end
  local name, level = next(check.options(slice, "slice", AXES))
  if not name or next(slice, name) then check.fail("slice takes one coordinate, as in { z = 0.5 }") end
  local normal = ("xyz"):find(name)
  if check.number(level, "the slice's " .. name) < low[normal] or level > high[normal] then
    check.fail("the slice misses the mesh, where %s runs from %g to %g", name, low[normal], high[normal])
  end
  return normal, level
end

-- The View of io/picture.h, less its pixels. A very long domain is stretched to be seen.
local function view_of(mesh, options)
  local low, high = core.plot_bounds(mesh)
  local normal, level = choose_plane(mesh, options.slice, low, high)
  local across, up = normal == 1 and 2 or 1, normal == 3 and 2 or 3
  local view = { normal = normal, level = level }
  view.left, view.right = table.unpack(options.xrange or { low[across], high[across] })
  view.bottom, view.top = table.unpack(options.yrange or { low[up], high[up] })
  view.aspect = math.max(1 / 8, math.min(4, (view.top - view.bottom) / (view.right - view.left)))
  options.xlabel, options.ylabel = options.xlabel or AXES[across], options.ylabel or AXES[up]
  if mesh:dim() == 3 then
    options.title = options.title or ("%s = %s"):format(AXES[normal], text.number(level, "%.6g"))
  end
  return view
end

local function sample(values, mesh, view, options)
  local pixels, low, high = core.plot_pixels(values, mesh, view, options.log)
  if low > high then
    check.fail("there is nothing to plot: no value in view is finite%s",
      options.log and " and positive" or "")
  end
  if options.range then low, high = table.unpack(options.range) end
  if options.log and low <= 0 then check.fail("the range of logarithmic colours must be positive") end
  return pixels, axes.widened(low, high, options.log)
end

-- gnuplot's text terminal has no shades, so these are characters of growing weight.
local function print_shades(values, mesh, view, options)
  view.width = math.ceil(math.min(76, 48 / view.aspect))
  view.height = math.ceil(view.width * view.aspect / 2)
  local pixels, low, high = sample(values, mesh, view, options)
  local scale = options.log and math.log or function(value) return value end
  if options.title then print(text.one_line(options.title)) end
  for row = view.height - 1, 0, -1 do
    local line = {}
    for column = 1, view.width do
      local value = string.unpack("d", pixels, 8 * (row * view.width + column) - 7)
      local share = math.max(0, math.min(0.999, (scale(value) - scale(low)) / (scale(high) - scale(low))))
      local shade = 1 + math.floor(share * #SHADES)
      line[column] = value == value and SHADES:sub(shade, shade) or " "
    end
    print(table.concat(line))
  end
  local function brief(value) return text.number(value, "%.4g") end
  print(("%s %s %s    across %s to %s, up %s to %s"):format(brief(low), SHADES, brief(high), brief(view.left),
    brief(view.right), brief(view.bottom), brief(view.top)))
end

local function image_clause(job, values, mesh, view, options)
  local pixels, low, high = sample(values, mesh, view, options)
  axes.set_colours(job, low, high, options.log, options.label)
  local dx, dy = (view.right - view.left) / view.width, (view.top - view.bottom) / view.height
  return ("%s binary array=(%d,%d) format='%%double' dx=%s dy=%s origin=(%s,%s) with image"):format(
    gnuplot.quote(job:file(pixels)), view.width, view.height, gnuplot.number(dx), gnuplot.number(dy),
    gnuplot.number(view.left + dx / 2), gnuplot.number(view.bottom + dy / 2))
end

-- A point of NaNs after each segment lifts the pen. Lines get thinner as they get more.
local function edges_clause(job, mesh, view, coloured)
  local segments, gap, parts = core.plot_edges(mesh, view), string.pack("dd", 0 / 0, 0 / 0), {}
  for at = 1, #segments, 32 do parts[#parts + 1] = segments:sub(at, at + 31) .. gap end
  if #parts == 0 then check.fail("there is nothing to plot: the slice meets no cell") end
  local width = math.max(0.12, math.min(0.7, 18 / math.sqrt(#parts))) * (coloured and 0.7 or 1)
  local ink = coloured and "#a8a8a8" or "#202020" -- a grey that shows at both ends of the colour bar
  return ("%s binary format='%%double%%double' using 1:2 with lines linecolor rgb '%s' linewidth %s")
    :format(gnuplot.quote(job:file(table.concat(parts))), ink, gnuplot.number(width))
end

---@param values Expression|Field|Vector|number[]|nil the colours, by point or by cell
function plane.draw(values, mesh, options)
  if options.log ~= nil then check.type(options.log, "boolean", "log, for colours,") end
  local device, view = gnuplot.device(options.file), view_of(mesh, options)
  if values and device == "terminal" then return print_shades(values, mesh, view, options) end

  local width = math.min(460, 300 / view.aspect)
  local size = { math.max(width + (values and 170 or 80), 200),
    width * view.aspect + (options.title and 100 or 70) }
  local job <close> = axes.job(device, options, size)
  local wanted = options.size or size
  local zoom = math.min(3, math.max(wanted[1] / size[1], wanted[2] / size[2]))
  view.width = math.ceil(width * zoom * PIXELS_A_POINT)
  view.height = math.ceil(view.width * view.aspect)
  axes.set_range(job, "x", view.left, view.right)
  axes.set_range(job, "y", view.bottom, view.top)
  job:add("set size ratio %s", gnuplot.number(view.aspect))
  job:add("set tics out nomirror")
  job:add("set clip two")
  local clauses = { values and image_clause(job, values, mesh, view, options) or nil }
  if options.edges then table.insert(clauses, edges_clause(job, mesh, view, values ~= nil)) end
  job:add("plot %s", table.concat(clauses, ", "))
  job:run(options.file)
end

return plane
