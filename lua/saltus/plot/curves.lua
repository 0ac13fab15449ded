-- Curves and points in the plane. A curve is { x = list, y = list, label =, style =, color = list? },
-- and a NaN in it leaves a gap.
local axes = require "saltus.plot.axes"
local check = require "saltus.check"
local gnuplot = require "saltus.plot.gnuplot"
local slopes = require "saltus.plot.slopes"
local text = require "saltus.table.text"

local curves = { styles = { "lines", "points", "linespoints", "dashed" } }

-- Okabe and Ito's colours, which the colour-blind can tell apart; marks differ too, for print.
local COLOURS = { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888" }
local MARKS = { 7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 2 }
local CORNERS = { "top left", "top right", "bottom right", "bottom left" }
local SIZE = { 480, 340 }

local function unchanged(value) return value end
local function log10(value) return math.log(value, 10) end

-- The points that can be drawn, in the axes' own scales: X and Y are logarithms on such an axis.
local function scaled(list, logx, logy)
  local result = {}
  for i, curve in ipairs(list) do
    local points = {}
    for k = 1, #curve.x do
      local X, Y = (logx and log10 or unchanged)(curve.x[k]), (logy and log10 or unchanged)(curve.y[k])
      if X - X == 0 and Y - Y == 0 then points[#points + 1] = { X, Y } end
    end
    result[i] = points
  end
  return result
end

-- The range in the axis's own scale. With `margin`, marks stay clear of the frame.
local function extent(shapes, axis, given, log, margin)
  if given and log and given[1] <= 0 then check.fail("the range of a logarithmic axis must be positive") end
  if given then return log and { log10(given[1]), log10(given[2]) } or given end
  local low, high = math.huge, -math.huge
  for _, points in ipairs(shapes) do
    for _, point in ipairs(points) do low, high = math.min(low, point[axis]), math.max(high, point[axis]) end
  end
  low, high = axes.widened(low + 0.0, high + 0.0)
  return { low - margin * (high - low), high + margin * (high - low) }
end

local function crosses(points, joined, box)
  for k, point in ipairs(points) do
    local previous = joined and points[k - 1] or point
    local steps = #points > 200 and 1 or 12
    for step = 1, steps do
      local X = previous[1] + (point[1] - previous[1]) * step / steps
      local Y = previous[2] + (point[2] - previous[2]) * step / steps
      if X >= box[1] and X <= box[2] and Y >= box[3] and Y <= box[4] then return true end
    end
  end
  return false
end

-- The first corner in which the legend covers nothing, or else "outside".
local function free_corner(list, shapes, frame, longest, count)
  local width, height = (longest * 7 + 60) / 390, (count * 19 + 14) / 270
  for _, corner in ipairs(width < 0.9 and height < 0.6 and CORNERS or {}) do
    local left, bottom = corner:find("left") and 0 or 1 - width, corner:find("bottom") and 0 or 1 - height
    local function along(range, share) return range[1] + share * (range[2] - range[1]) end
    local box = { along(frame.x, left), along(frame.x, left + width),
                  along(frame.y, bottom), along(frame.y, bottom + height) }
    local free = true
    for i, points in ipairs(shapes) do
      free = free and not crosses(points, not list[i] or list[i].style ~= "points", box)
    end
    if free then return corner end
  end
  return "outside"
end

-- Where the legend goes, or nil, and the size of figure that has room for it.
local function place_legend(list, shapes, frame, choice)
  if type(choice) ~= "boolean" and choice ~= nil then
    check.choice(choice, "legend", { "outside", table.unpack(CORNERS) })
  end
  local longest, count = 0, 0
  for _, curve in ipairs(list) do
    if curve.label then
      longest, count = math.max(longest, utf8.len(curve.label) or #curve.label), count + 1
    end
  end
  if choice == false or count == 0 then return nil, SIZE end
  local place = type(choice) == "string" and choice or free_corner(list, shapes, frame, longest, count)
  if place ~= "outside" then return place, SIZE end
  local columns = (count + 19) // 20
  local width, height = math.min(longest * 7 + 40, 400) * columns, math.ceil(count / columns) * 21 + 110
  return "outside right top", { SIZE[1] + width, math.max(SIZE[2], height) }
end

local function appearance(curve, index, device)
  local style, many = curve.style, #curve.x > 60
  local colour = ("linecolor rgb '%s'"):format(curve.ink or COLOURS[(index - 1) % #COLOURS + 1])
  local mark = ("pointtype %d pointsize %s"):format(MARKS[(index - 1) % #MARKS + 1],
    many and "0.45" or "0.65")
  if device == "terminal" then
    return ("with %s"):format(style == "dashed" and "lines" or style)
  elseif curve.color then
    return "with points pointtype 7 pointsize 0.9 linecolor palette"
  elseif style == "points" then
    return ("with points %s %s"):format(colour, mark)
  end
  local dash = style == "dashed" and 2 or (index - 1) // #COLOURS % 5 + 1
  return ("with %s %s linewidth 1.5 dashtype %d %s"):format(style == "dashed" and "lines" or style,
    colour, dash, style == "linespoints" and mark or "")
end

local function data_of(curve, logx, logy)
  local lines = {}
  for k = 1, #curve.x do
    local x, y = curve.x[k], curve.y[k]
    local drawable = x - x == 0 and y - y == 0 and (x > 0 or not logx) and (y > 0 or not logy)
    lines[k] = drawable and ("%s %s %s"):format(gnuplot.number(x), gnuplot.number(y),
      curve.color and gnuplot.number(curve.color[k]) or "") or ""
  end
  return table.concat(lines, "\n")
end

local function set_colours(job, list, options)
  local low, high = math.huge, -math.huge
  for _, curve in ipairs(list) do
    for _, value in ipairs(curve.color or {}) do
      if value - value == 0 then low, high = math.min(low, value), math.max(high, value) end
    end
  end
  if options.range then low, high = table.unpack(options.range) end
  if low <= high then axes.set_colours(job, low, high, false, options.color) end
end

---Beside the common options: log, legend, equal, slopes, and color and range for a colour bar.
function curves.draw(list, options)
  local device = gnuplot.device(options.file)
  local logx, logy = axes.logarithmic(options.log)
  local shapes, marked, total = scaled(list, logx, logy), false, 0
  for i, curve in ipairs(list) do
    marked, total = marked or curve.style:find("points") ~= nil, total + #shapes[i]
  end
  if total == 0 then
    check.fail("there is nothing to plot: no point is finite%s", (logx or logy) and " and positive" or "")
  end
  if options.slopes and not (logx and logy) then check.fail("slopes need log = true") end
  local triangles = logx and logy and slopes.triangles(shapes, options.slopes) or {}
  table.move(triangles, 1, #triangles, #shapes + 1, shapes)
  local frame = { x = extent(shapes, 1, options.xrange, logx, marked and 0.06 or 0),
                  y = extent(shapes, 2, options.yrange, logy, #triangles > 0 and 0.08 or 0.05) }
  local legend, size = place_legend(list, shapes, frame, options.legend)

  local job <close> = axes.job(device, options, size)
  for _, axis in ipairs{ { "x", logx }, { "y", logy } } do
    local low, high = table.unpack(frame[axis[1]])
    axes.set_range(job, axis[1], axis[2] and 10^low or low, axis[2] and 10^high or high, axis[2])
  end
  if device ~= "terminal" then job:add("set grid linetype 1 linecolor rgb '#e4e4e4' linewidth 0.6") end
  if options.equal then job:add("set size ratio -1") end
  if legend then job:add("set key %s Left reverse samplen 2 spacing 1.1 noenhanced", legend) end
  job:add("set clip two")
  set_colours(job, list, options)
  for _, triangle in ipairs(triangles) do slopes.draw(job, triangle) end

  local clauses = {}
  for i, curve in ipairs(list) do
    if #shapes[i] > 0 then
      job:add("$curve%d << END\n%s\nEND", i, data_of(curve, logx, logy))
      table.insert(clauses, ("$curve%d using 1:2%s %s %s"):format(i,
        curve.color and device ~= "terminal" and ":3" or "", appearance(curve, i, device),
        curve.label and "title " .. gnuplot.quote(curve.label) or "notitle"))
    end
  end
  job:add("plot %s", table.concat(clauses, ", "))
  job:run(options.file)
end

---A number or text as a part of a label.
function curves.spelled(value)
  return type(value) == "number" and text.number(value, "%.6g") or value or ""
end

return curves
