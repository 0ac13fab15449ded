-- tbl:plot: columns against a column.
local axes = require "saltus.plot.axes"
local check = require "saltus.check"
local core = require "saltus.core"
local curves = require "saltus.plot.curves"

local KEYS = { "x", "y", "by", "log", "slopes", "style", "legend", "equal", "color", "range" }
local MOST_CURVES = 200

local function as_list(names, what, least)
  if type(names) == "string" then return { names } end
  check.that(core.type(names) == "table" and #names >= least, names, what,
    "a column's name or a list of them")
  return names
end

-- The columns of reals, or failing those of integers, that are not rates or used otherwise.
local function default_columns(rows, names, taken)
  for _, kind in ipairs{ "float", "integer" } do
    local columns = {}
    for _, name in ipairs(names) do
      local found = false
      for _, row in ipairs(rows) do found = found or math.type(row[name]) == kind end
      if found and not taken[name] and not name:find("_rate$") then table.insert(columns, name) end
    end
    if #columns > 0 then return columns end
  end
  check.fail("there is nothing to plot: the table has no second column of numbers")
end

local function split_rows(rows, by, key_of)
  local groups, known = {}, {}
  for _, row in ipairs(rows) do
    local key = key_of(row)
    if not known[key] then
      local parts = {}
      for i, name in ipairs(by) do
        parts[i] = (type(row[name]) == "number" and name .. " = " or "") .. curves.spelled(row[name])
      end
      known[key] = { label = #by > 0 and table.concat(parts, ", ") or nil }
      table.insert(groups, known[key])
    end
    table.insert(known[key], row)
  end
  return groups
end

local function curve_of(rows, options, y)
  local curve = { x = {}, y = {}, color = options.color and {} }
  for _, row in ipairs(rows) do
    if row[options.x] and row[y] and (not options.color or row[options.color]) then
      for _, pair in ipairs{ { "x", options.x }, { "y", y }, options.color and { "color", options.color } } do
        local value = row[pair[2]]
        if type(value) ~= "number" then
          check.fail("cannot plot the text '%s' in column '%s'", value, pair[2])
        end
        table.insert(curve[pair[1]], value)
      end
    end
  end
  curve.style = options.style or options.color and "points" or #curve.x > 40 and "lines" or "linespoints"
  return curve
end

-- An axis is logarithmic if its values are positive and crowd towards the least of them.
local function suits_logarithm(list, axis, least_ratio)
  local values, seen = {}, {}
  for _, curve in ipairs(list) do
    for _, value in ipairs(curve[axis]) do
      if value <= 0 then return false end
      if value == value and not seen[value] then values[#values + 1], seen[value] = value, true end
    end
  end
  table.sort(values)
  if #values < 2 or values[#values] < least_ratio * values[1] then return false end
  local low, high = values[1], values[#values]
  local median = (values[(#values + 1) // 2] + values[#values // 2 + 1]) / 2
  return #values == 2 or median < ((low + high) / 2 + math.sqrt(low * high)) / 2 * 1.03
end

local function default_log(list, options)
  if options.slopes then return true end
  if options.equal or options.color or not suits_logarithm(list, "y", 8) then return false end
  return suits_logarithm(list, "x", 3) or "y"
end

return function(rows, names, options, layout)
  options = axes.options(options, "a table's plot", KEYS)
  if #rows == 0 then check.fail("there is nothing to plot: the table has no rows") end
  options.x = layout.check_column(options.x == nil and names[1] or options.x)
  if options.style ~= nil then check.choice(options.style, "style", curves.styles) end
  local joins_rows = options.style ~= "points" and not options.color and not options.equal
  if options.by == nil and joins_rows then options.by = layout.series_columns(options.x) end
  local taken, key_of = layout.grouping(options.by)
  taken[options.x] = true
  if options.color ~= nil then taken[layout.check_column(options.color)] = true end
  local columns = options.y == nil and default_columns(rows, names, taken) or as_list(options.y, "y", 1)

  local groups, list = split_rows(rows, as_list(options.by or {}, "by", 0), key_of), {}
  if #groups * #columns > MOST_CURVES then
    check.fail("that would be %d curves, and the limit is %d; choose fewer with y or tbl:where",
      #groups * #columns, MOST_CURVES)
  end
  for _, group in ipairs(groups) do
    for _, y in ipairs(columns) do
      local curve = curve_of(group, options, layout.check_column(y))
      curve.label = group.label
      if #columns > 1 then curve.label = group.label and y .. ", " .. group.label or y end
      if #curve.x > 0 then table.insert(list, curve) end
    end
  end
  if options.log == nil then options.log = default_log(list, options) end
  options.xlabel = options.xlabel or options.x
  options.ylabel = options.ylabel or #columns == 1 and columns[1] or nil
  curves.draw(list, options)
end
