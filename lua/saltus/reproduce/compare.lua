-- Comparisons behind verdicts. Each returns whether it holds, and the evidence in words.
-- A NaN, a missing value and an empty comparison never hold.
local check = require "saltus.check"
local core = require "saltus.core"
local text = require "saltus.table.text"

local compare = {}

local function brief(value)
  return text.number(value, "%.4g")
end

function compare.within(values, least, most)
  check.type(least, "number", "the lower bound")
  check.type(most, "number", "the upper bound")
  if type(values) == "number" then values = { values } end
  check.that(core.type(values) == "table" or core.type(values) == "Vector", values, "the values", "numbers")
  if #values == 0 then return false, "there are no values" end
  local low, high = math.huge, -math.huge
  for i = 1, #values do
    local value = values[i]
    if type(value) ~= "number" or value ~= value then return false, ("value %d is not a number"):format(i) end
    low, high = math.min(low, value), math.max(high, value)
  end
  local found = brief(low) == brief(high) and brief(low) or brief(low) .. " to " .. brief(high)
  local required = most == math.huge and "at least " .. brief(least)
    or least == -math.huge and "at most " .. brief(most) or brief(least) .. " to " .. brief(most)
  return least <= low and high <= most, ("%s (required: %s)"):format(found, required)
end

-- Twelve digits, so that 8 and 8.0, or 0.3 and 3 * 0.1, are one key.
local function key_of(row, keys)
  local parts = {}
  for _, name in ipairs(keys) do
    local value = type(row[name]) == "number" and text.number(row[name] + 0.0, "%.12g") or row[name]
    if value then table.insert(parts, name .. " = " .. value) end
  end
  return table.concat(parts, ", ")
end

local function checked(ours, reference, options)
  options = check.options(options, "compare", { "keys", "values", "relative", "absolute", "complete" })
  for _, list in ipairs{ "keys", "values" } do
    for _, name in ipairs(check.type(options[list], "table", list)) do
      check.type(ours, "Table", "our table"):column(name)
      check.type(reference, "Table", "the reference"):column(name)
    end
  end
  if not (options.relative or options.absolute) then check.fail("compare needs relative or absolute") end
  return check.number(options.relative or 0, "relative"), check.number(options.absolute or 0, "absolute")
end

-- |ours - reference| <= absolute + relative |reference|. Our rows that the reference lacks are skipped.
function compare.tables(ours, reference, options)
  local relative, absolute = checked(ours, reference, options)
  local computed = {}
  for _, row in ipairs(ours) do
    local key = key_of(row, options.keys)
    if computed[key] then return false, "two of our rows have " .. key end
    computed[key] = row
  end

  local count, rows, misses, worst = 0, 0, 0, nil
  for _, expected in ipairs(reference) do
    local key = key_of(expected, options.keys)
    local row = computed[key]
    if not row and options.complete then return false, "nothing was computed for " .. key end
    rows = rows + (row and 1 or 0)
    for _, name in ipairs(row and options.values or {}) do
      local value, target = row[name], expected[name]
      if type(target) == "number" then
        if type(value) ~= "number" or value ~= value then return false, ("no %s for %s"):format(name, key) end
        local gap = value == target and 0 or math.abs(value - target)
        local share = gap == 0 and 0 or gap / (absolute + relative * math.abs(target))
        if share ~= share then share = math.huge end
        count, misses = count + 1, misses + (share > 1 and 1 or 0)
        if not worst or share > worst.share then
          worst = { share = share, gap = gap, value = value, target = target, name = name, key = key }
        end
      end
    end
  end
  if not worst then return false, "no row has a counterpart in the reference" end

  local tolerance = absolute == 0 and brief(relative) .. " relative"
    or relative == 0 and brief(absolute) or ("%s relative + %s"):format(brief(relative), brief(absolute))
  if misses > 0 then
    return false, ("%d of %d values miss the tolerance %s; the worst is %s for %s: %s against %s"):format(
      misses, count, tolerance, worst.name, worst.key, text.exact(worst.value), text.exact(worst.target))
  end
  local coverage = rows < #reference and (" (%d of the %d rows)"):format(rows, #reference) or ""
  local mixed = relative ~= 0 and absolute ~= 0
  local largest = text.number(worst.share * (mixed and 1 or relative + absolute), "%.2g")
  return true, ("%d values%s within %s; the largest difference is %s%s"):format(
    count, coverage, tolerance, largest, mixed and " of that" or "")
end

return compare
