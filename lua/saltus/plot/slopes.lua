-- Slope triangles for plots with two logarithmic axes. Points are { log10 x, log10 y }.
local check = require "saltus.check"
local core = require "saltus.core"
local gnuplot = require "saltus.plot.gnuplot"
local text = require "saltus.table.text"

local slopes = {}

local MOST_UNASKED = 5

-- The asymptotic end of a curve is its last point, and the stretch runs back a fifth of its width.
local function last_stretch(points)
  local last = points[#points]
  for k = #points - 1, 1, -1 do
    local run = points[k][1] - last[1]
    if run ~= 0 and math.abs(run) >= math.abs(points[1][1] - last[1]) / 5 then
      local near = points[#points - 1]
      local base = #points <= 12 and near[1] ~= last[1] and near or points[k]
      return { last = last, run = (points[1][1] - last[1]) / 7, slope = (base[2] - last[2]) / (base[1] - last[1]) }
    end
  end
end

-- Just under the stretch: the two ends of the hypotenuse, the right angle, and the first end again.
local function triangle_under(stretch, slope, drop)
  local near, far = stretch.last[1] + 0.15 * stretch.run, stretch.last[1] + 1.15 * stretch.run
  local function on_curve(X) return stretch.last[2] + stretch.slope * (X - stretch.last[1]) end
  local height = math.min(on_curve(near), on_curve(far) - slope * (far - near)) - drop
  local low, high = { near, height }, { far, height + slope * (far - near) }
  if high[2] < low[2] then low, high = high, low end
  return { low, high, { high[1], low[2] }, low, slope = slope }
end

-- Unasked, a triangle marks each slope that is within 0.1 of a multiple of one half.
local function observed(stretches, everything)
  local found, seen = {}, {}
  for _, stretch in ipairs(stretches) do
    local slope = math.floor(2 * stretch.slope + 0.5) / 2
    local round = math.abs(slope - stretch.slope) <= 0.1
    if not round then slope = everything and math.floor(100 * stretch.slope + 0.5) / 100 or 0 end
    if slope ~= 0 and not seen[slope] then table.insert(found, slope) end
    seen[slope] = true
  end
  return (everything or #found <= MOST_UNASKED) and found or {}
end

-- Of the curves that end with about this slope, the lowest, which has room beneath it.
local function best_stretch(stretches, slope)
  local least, best = math.huge, nil
  for _, stretch in ipairs(stretches) do least = math.min(least, math.abs(stretch.slope - slope)) end
  for _, stretch in ipairs(stretches) do
    local function level(s) return s.last[2] - slope * s.last[1] end
    if math.abs(stretch.slope - slope) <= least + 0.1 and (not best or level(stretch) < level(best)) then
      best = stretch
    end
  end
  return best
end

---@param wanted nil|boolean|number|number[]
function slopes.triangles(shapes, wanted)
  local stretches, low, high = {}, math.huge, -math.huge
  for _, points in ipairs(shapes) do
    stretches[#stretches + 1] = last_stretch(points)
    for _, point in ipairs(points) do low, high = math.min(low, point[2]), math.max(high, point[2]) end
  end
  if wanted == false or #stretches == 0 then return {} end
  local list = type(wanted) == "number" and { wanted } or wanted
  if wanted == nil or wanted == true then list = observed(stretches, wanted) end
  check.that(core.type(list) == "table", wanted, "slopes", "true, false, a number or a list of numbers")
  local triangles = {}
  for i, slope in ipairs(list) do
    check.that(math.abs(check.number(slope, "a slope")) <= 100, slope, "a slope", "from -100 to 100")
    triangles[i] = triangle_under(best_stretch(stretches, slope), slope, 0.035 * (high - low))
  end
  return triangles
end

function slopes.draw(job, triangle)
  local function at(X, Y) return gnuplot.number(10^X) .. "," .. gnuplot.number(10^Y) end
  local low, high = triangle[1], triangle[2]
  for k = 1, 3 do
    job:add("set arrow from %s to %s nohead linecolor rgb '#444444' linewidth 0.9",
      at(table.unpack(triangle[k])), at(table.unpack(triangle[k + 1])))
  end
  job:add("set label '%s' at %s %s front", text.number(math.abs(triangle.slope), "%.3g"),
    at(high[1], (low[2] + high[2]) / 2), high[1] > low[1] and "left offset 0.5,0" or "right offset -0.5,0")
end

return slopes
