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
      return { curve = points, last = last, run = (points[1][1] - last[1]) / 7,
        slope = (base[2] - last[2]) / (base[1] - last[1]) }
    end
  end
end

-- Beside the stretch, under it for side = -1 and over it for +1: the two ends of the hypotenuse, the
-- right angle, and the first end again.
local function triangle_beside(stretch, slope, side, gap)
  local near, far = stretch.last[1] + 0.15 * stretch.run, stretch.last[1] + 1.15 * stretch.run
  local function on_curve(X) return stretch.last[2] + stretch.slope * (X - stretch.last[1]) end
  local rise = slope * (far - near)
  local height = (side < 0 and math.min or math.max)(on_curve(near), on_curve(far) - rise) + side * gap
  local first, second = { near, height }, { far, height + rise }
  if side * rise > 0 then first, second = second, first end
  return { first, second, { second[1], first[2] }, first, slope = slope }
end

-- Whether a curve passes the right angle or the label, or between them and the hypotenuse.
local function is_crossed(triangle, shapes, gap)
  local X, from, to = triangle[3][1], triangle[3][2], triangle[2][2]
  local beyond = from + (from < to and -gap or gap)
  for _, points in ipairs(shapes) do
    for k = 2, #points do
      local a, b = points[k - 1], points[k]
      if (a[1] - X) * (b[1] - X) < 0 then
        local Y = a[2] + (b[2] - a[2]) * (X - a[1]) / (b[1] - a[1])
        if (Y - beyond) * (Y - to) < 0 then return true end
      end
    end
  end
  return false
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

-- A rate is often given without its sign, so a triangle leans as the curves do.
local function with_sign_of(stretches, slope)
  for _, stretch in ipairs(stretches) do
    if stretch.slope * slope >= 0 then return slope end
  end
  return -slope
end

local function is_taken(stretch, taken)
  for _, other in ipairs(taken) do
    local apart = math.abs(other.last[1] - stretch.last[1])
    if other.curve == stretch.curve and apart < 1.5 * math.abs(stretch.run) then return true end
  end
  return false
end

-- The end of a curve if one is free and has about this slope; otherwise the free segment nearest to it.
local function choose_stretch(stretches, slope, taken)
  local best = best_stretch(stretches, slope)
  local miss = is_taken(best, taken) and math.huge or math.abs(best.slope - slope) - 0.25
  for _, whole in ipairs(stretches) do
    local points = whole.curve
    for k = #points, 2, -1 do
      local a, b = points[k - 1], points[k]
      local segment = { curve = points, last = b, run = whole.run, slope = (a[2] - b[2]) / (a[1] - b[1]) }
      if math.abs(segment.slope - slope) < miss and not is_taken(segment, taken) then
        best, miss = segment, math.abs(segment.slope - slope)
      end
    end
  end
  taken[#taken + 1] = best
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
  local triangles, taken = {}, {}
  for i, slope in ipairs(list) do
    check.that(math.abs(check.number(slope, "a slope")) <= 100, slope, "a slope", "from -100 to 100")
    slope = with_sign_of(stretches, slope)
    local stretch, gap = choose_stretch(stretches, slope, taken), 0.035 * (high - low)
    local under, over = triangle_beside(stretch, slope, -1, gap), triangle_beside(stretch, slope, 1, gap)
    triangles[i] = is_crossed(under, shapes, gap) and not is_crossed(over, shapes, gap) and over or under
  end
  return triangles
end

function slopes.draw(job, triangle)
  local function at(X, Y) return gnuplot.number(10^X) .. "," .. gnuplot.number(10^Y) end
  local tip, far = triangle[1], triangle[2]
  for k = 1, 3 do
    job:add("set arrow from %s to %s nohead linecolor rgb '#444444' linewidth 0.9",
      at(table.unpack(triangle[k])), at(table.unpack(triangle[k + 1])))
  end
  job:add("set label '%s' at %s %s front", text.number(math.abs(triangle.slope), "%.3g"),
    at(far[1], (tip[2] + far[2]) / 2), far[1] > tip[1] and "left offset 0.5,0" or "right offset -0.5,0")
end

return slopes
