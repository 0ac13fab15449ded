-- What all figures share: their options, frame, labels and colours.
local check = require "saltus.check"
local core = require "saltus.core"
local gnuplot = require "saltus.plot.gnuplot"

local axes = {}

local COMMON = { "file", "title", "xlabel", "ylabel", "xrange", "yrange", "size" }
local TEXTS = { "title", "xlabel", "ylabel", "label" }
local PAIRS = { "xrange", "yrange", "range", "size" }

-- Viridis, which reads in grey and to the colour-blind.
local PALETTE = "0 '#440154', 1 '#472d7b', 2 '#3b528b', 3 '#2c728e', 4 '#21918c', 5 '#28ae80', 6 '#5ec962', "
  .. "7 '#addc30', 8 '#fde725'"

local function check_pair(pair, key)
  check.that(core.type(pair) == "table" and #pair == 2, pair, key, "a list of two numbers")
  local first, second = check.number(pair[1], key .. "[1]"), check.number(pair[2], key .. "[2]")
  if key == "size" and (math.min(first, second) < 150 or math.max(first, second) > 4000) then
    check.fail("size must be a width and a height from 150 to 4000 points")
  elseif key ~= "size" and first >= second then
    check.fail("%s must go from the smaller number to the larger", key)
  end
end

---A checked copy of the options, which may hold the common keys and those listed.
function axes.options(options, what, keys, positional)
  local known, copy = table.move(COMMON, 1, #COMMON, #keys + 1, { table.unpack(keys) }), {}
  for key, value in pairs(check.options(options, what, known, positional)) do copy[key] = value end
  for _, key in ipairs(TEXTS) do
    if copy[key] ~= nil then check.type(copy[key], "string", key) end
  end
  for _, key in ipairs(PAIRS) do
    if copy[key] ~= nil then check_pair(copy[key], key) end
  end
  for _, key in ipairs{ "equal", "edges" } do
    if copy[key] ~= nil then check.type(copy[key], "boolean", key) end
  end
  return copy
end

---Whether the option `log` makes the x axis logarithmic, and the y axis.
function axes.logarithmic(log)
  if log == nil or type(log) == "boolean" then return log == true, log == true end
  check.choice(log, "log", { "x", "y", "xy" })
  return log ~= "y", log ~= "x"
end

---Sets the range of the axis "x", "y" or "cb".
function axes.set_range(job, axis, low, high, log)
  job:add("set %srange [%s:%s]", axis, gnuplot.number(low), gnuplot.number(high))
  job:add("set format %s '%s'", axis, job.device == "terminal" and "%g" or "%h")
  if not log then return end
  if low <= 0 then check.fail("the range of a logarithmic axis must be positive") end
  job:add("set logscale %s", axis)
  local decades = math.log(high, 10) - math.log(low, 10)
  if decades >= 2 then
    job:add("set %stics 1e%d", axis, math.ceil(decades / 8))
    job:add("set format %s '%s'", axis, job.device == "terminal" and "1e%T" or "10^{%T}")
  elseif decades >= 0.6 then
    local tics = {}
    for power = math.floor(math.log(low, 10)), math.ceil(math.log(high, 10)) do
      for _, digit in ipairs(decades < 1.2 and { 1, 2, 3, 5, 7 } or { 1, 2, 5 }) do
        table.insert(tics, ("%de%d"):format(digit, power))
      end
    end
    job:add("set %stics (%s)", axis, table.concat(tics, ", "))
  else
    job:add("set %stics nologscale autofreq", axis)
  end
end

---A range that is not a single point.
function axes.widened(low, high, log)
  if high - low > 1e-12 * math.max(math.abs(low), math.abs(high)) then return low, high end
  if log then return low / 2, high * 2 end
  local margin = low == 0 and 1 or math.abs(low) / 10
  return low - margin, high + margin
end

function axes.set_colours(job, low, high, log, label)
  job:add("set palette defined (%s)", PALETTE)
  low, high = axes.widened(low, high, log)
  axes.set_range(job, "cb", low, high, log)
  if label then job:add("set cblabel %s noenhanced", gnuplot.quote(label)) end
end

---Starts a figure.
function axes.job(device, options, default_size)
  local job = gnuplot.job(device, options.size or default_size)
  job:add("set border linewidth 0.8")
  job:add("set tics scale 0.7, 0.35")
  job:add("unset key")
  for _, key in ipairs{ "title", "xlabel", "ylabel" } do
    if options[key] and options[key] ~= "" then
      job:add("set %s %s noenhanced", key, gnuplot.quote(options[key]))
    end
  end
  return job
end

return axes
