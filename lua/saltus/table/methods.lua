-- A Table is the list of its rows. Its column names and formats are kept beside it.
local check = require "saltus.check"
local core = require "saltus.core"

local Table = {}
local meta = { __name = "Table", __metatable = "Table" }
local layouts = setmetatable({}, { __mode = "k" })

local function layout_of(tbl)
  return layouts[tbl] or check.fail("this is a method of Table: call it with a colon, as in tbl:add{ ... }")
end

local function check_column(layout, name)
  check.type(name, "string", "a column's name")
  if not layout.known[name] then
    check.fail("the table has no column '%s'; the nearest is '%s' (known: %s)",
      name, core.nearest(name, layout.names), table.concat(layout.names, ", "))
  end
  return name
end

-- Text from a script saved as Latin-1 becomes UTF-8, which is what every output holds.
local function checked_text(text, what)
  if text:find("\0", 1, true) then check.fail("%s must not hold a zero byte", what) end
  return utf8.len(text) and text or core.decode_text(text, what)
end

local function checked_entry(value, name)
  if value == nil or type(value) == "number" then return value end
  if type(value) == "string" and not value:find("[\0\128-\255]") then return value end
  local what = ("the entry in column '%s'"):format(name)
  check.that(type(value) == "string", value, what, "a number, text or nil")
  return checked_text(value, what)
end

local function copy_row(row, layout)
  local copy = {}
  for _, name in ipairs(layout.names) do copy[name] = checked_entry(row[name], name) end
  return copy
end

-- Rows are plain tables that a script may have changed, so whatever reads them all checks them.
local function rows_of(tbl)
  local layout, rows = layout_of(tbl), {}
  for i = 1, #tbl do rows[i] = copy_row(check.type(tbl[i], "table", "a row"), layout) end
  return rows, layout
end

local function filled(tbl, rows)
  return table.move(rows, 1, #rows, 1, tbl)
end

local function derived(layout, names, rows)
  local tbl = Table.new(names)
  for name, format in pairs(layout.formats) do layouts[tbl].formats[name] = format end
  return filled(tbl, rows)
end

---@param names string[]
---@return Table
function Table.new(names)
  check.that(core.type(names) == "table" and #names > 0, names, "the argument of Table",
    'a list of column names, as in Table{ "h", "L2" }')
  local layout = { names = {}, known = {}, formats = {} }
  for i = 1, #names do
    local name = checked_text(check.type(names[i], "string", "a column's name"), "a column's name")
    if name == "" then check.fail("column %d has an empty name", i) end
    if layout.known[name] then check.fail("two columns are named '%s'", name) end
    layout.names[i], layout.known[name] = name, true
  end
  for key in pairs(names) do
    if not layout.names[key] then check.fail("Table takes only a list of names; add rows with tbl:add") end
  end
  local tbl = setmetatable({}, meta)
  layouts[tbl] = layout
  return tbl
end

---@param path string
---@param options? { separator: string?, decimal: string?, header: integer?, columns: string[]? }
---@return Table
function Table.load(path, options)
  check.type(path, "string", "the path")
  options = check.options(options, "Table.load", { "separator", "decimal", "header", "columns" })
  if options.separator ~= nil then
    check.that(type(options.separator) == "string" and options.separator:find("^[\t ,;|:&]$"),
      options.separator, "separator", 'one of "," ";" "\\t" " " "|" ":" "&"')
  end
  if options.decimal ~= nil then check.choice(options.decimal, "decimal", { ".", "," }) end
  if options.columns ~= nil and options.header ~= nil then
    check.fail("give either header, the line of the names, or columns, for a file with none")
  end
  local columns = options.columns ~= nil and Table.new(options.columns):columns() or nil
  local names, rows =
    core.parse_table(core.read_text(path), path, options.separator, options.decimal, options.header, columns)
  return filled(Table.new(names), rows)
end

---@param row table<string, number|string>
---@return Table
function Table:add(row)
  local layout = layout_of(self)
  check.that(core.type(row) == "table", row, "a row", "a table, as in tbl:add{ h = 0.5 }")
  for key in pairs(row) do
    if type(key) ~= "string" then
      check.fail("a row's entries go by name, as in tbl:add{ %s = ... }", layout.names[1])
    end
    check_column(layout, key)
  end
  self[#self + 1] = copy_row(row, layout)
  return self
end

---@return string[]
function Table:columns()
  local names = layout_of(self).names
  return table.move(names, 1, #names, 1, {})
end

---@param name string
---@return (number|string)[]
function Table:column(name)
  check_column(layout_of(self), name)
  local values, count, gaps = {}, #self, false
  for i = 1, count do
    values[i] = checked_entry(check.type(self[i], "table", "a row")[name], name)
    gaps = gaps or values[i] == nil
  end
  return gaps and setmetatable(values, { __len = function() return count end }) or values
end

---@param condition table<string, number|string>|fun(row: table): any
---@return Table
function Table:where(condition)
  local rows, layout = rows_of(self)
  local meets = condition
  if type(condition) ~= "function" then
    check.that(core.type(condition) == "table", condition, "the condition",
      "a table of values or a function of a row")
    for name in pairs(condition) do check_column(layout, name) end
    meets = function(row)
      for name, value in pairs(condition) do
        if row[name] ~= value then return false end
      end
      return true
    end
  end
  local kept = {}
  for _, row in ipairs(rows) do
    if meets(row) then kept[#kept + 1] = row end
  end
  return derived(layout, layout.names, kept)
end

---@param formats table<string, string>
---@return Table
function Table:format(formats)
  local layout = layout_of(self)
  for name, format in pairs(check.type(formats, "table", "the formats")) do
    check.that(type(format) == "string" and format:find("^%%%.%d%d?[efg]$"), format,
      ("the format of '%s'"):format(check_column(layout, name)), 'like "%.2e", "%.3f" or "%.4g"')
  end
  for name, format in pairs(formats) do layout.formats[name] = format end
  return self
end

local function is_positive(value)
  return type(value) == "number" and value > 0 and value < math.huge
end

-- log(a / b), also where the quotient leaves the range of doubles.
local function log_ratio(a, b)
  local ratio = a / b
  return ratio > 1e-300 and ratio < 1e300 and math.log(ratio) or math.log(a) - math.log(b)
end

local function rate(row, previous, name, x)
  if previous and is_positive(row[name]) and is_positive(previous[name])
    and is_positive(row[x]) and is_positive(previous[x]) and row[x] ~= previous[x] then
    return log_ratio(row[name], previous[name]) / log_ratio(row[x], previous[x]) + 0.0
  end
end

local function holds_reals(rows, name)
  for _, row in ipairs(rows) do
    if math.type(row[name]) == "float" then return true end
  end
  return false
end

-- The names in `by`, and a function that gives rows that agree in those columns the same key.
local function grouping(layout, by)
  local names = type(by) == "string" and { by } or by == nil and {} or by
  check.that(core.type(names) == "table", by, "by", "a column's name or a list of them")
  local grouped = {}
  for _, name in ipairs(names) do grouped[check_column(layout, name)] = true end
  return grouped, function(row)
    local parts = {}
    for i, name in ipairs(names) do
      local value = row[name]
      parts[i] = ("%q"):format(type(value) == "number" and math.tointeger(value) or value)
    end
    return table.concat(parts, ",")
  end
end

-- Whether the rows that share a key all differ in x.
local function separates(rows, x, key_of)
  local seen = {}
  for _, row in ipairs(rows) do
    local key = ("%s;%q"):format(key_of(row), row[x])
    if row[x] ~= nil and seen[key] then return false end
    seen[key] = true
  end
  return true
end

-- Whether a column names series: each of its values is in several rows, and x does not settle it.
local function names_series(rows, name, x)
  local counts, at_x, is_free = {}, {}, false
  for _, row in ipairs(rows) do
    local value, key = row[name], ("%q"):format(row[x])
    if value == nil or value ~= value then return false end
    counts[value], at_x[key] = (counts[value] or 0) + 1, at_x[key] or value
    is_free = is_free or at_x[key] ~= value
  end
  for _, count in pairs(counts) do
    if count < 2 then return false end
  end
  return is_free
end

-- If x repeats, the leftmost columns that tell the series apart, such as { "p" }; otherwise nil.
local function series_columns(rows, layout, x)
  local by = {}
  local function suffice() return separates(rows, x, select(2, grouping(layout, by))) end
  if suffice() then return nil end
  for _, name in ipairs(layout.names) do
    if names_series(rows, name, x) then
      by[#by + 1] = name
      if suffice() then return by end
    end
  end
end

---@param x string
---@param options? { by: string|string[] }
---@return Table
function Table:rates(x, options)
  local rows, layout = rows_of(self)
  check_column(layout, x)
  local grouped, key_of = grouping(layout, check.options(options, "rates", { "by" }).by)
  for i, row in ipairs(rows) do
    check.that(row[x] == nil or type(row[x]) == "number", row[x], ("'%s' in row %d"):format(x, i), "a number")
  end

  local series = not (options and options.by) and series_columns(rows, layout, x)
  if series then
    core.warn(('%s repeats, so these rates mix several series; write rates(%q, { by = { "%s" } })')
      :format(x, x, table.concat(series, '", "')))
  end

  local function is_rated(name)
    return name ~= x and not grouped[name] and not name:find("_rate$") and holds_reals(rows, name)
  end
  local names, rated = {}, {}
  for _, name in ipairs(layout.names) do
    local source = name:match("^(.*)_rate$")
    if not (source and is_rated(source)) then names[#names + 1] = name end
    if is_rated(name) then rated[#rated + 1], names[#names + 1] = name, name .. "_rate" end
  end

  local latest = {}
  for _, row in ipairs(rows) do
    local key = key_of(row)
    for _, name in ipairs(rated) do row[name .. "_rate"] = rate(row, latest[key], name, x) end
    latest[key] = row
  end
  return derived(layout, names, rows)
end

---Least squares in the logarithms, over the rows that have both entries.
---@param x string
---@param y string
---@return number C, number s
function Table:fit(x, y)
  local rows, layout = rows_of(self)
  check_column(layout, x)
  check_column(layout, y)
  local points, mean_x, mean_y, distinct = {}, 0, 0, false
  for i, row in ipairs(rows) do
    if row[x] ~= nil and row[y] ~= nil then
      for _, name in ipairs{ x, y } do
        check.that(is_positive(row[name]), row[name], ("to fit a power, '%s' in row %d"):format(name, i),
          "a positive number")
      end
      local point = { x = math.log(row[x]), y = math.log(row[y]) }
      points[#points + 1], mean_x, mean_y = point, mean_x + point.x, mean_y + point.y
      distinct = distinct or point.x ~= points[1].x
    end
  end
  if not distinct then check.fail("a fit needs two rows with different values of '%s'", x) end
  mean_x, mean_y = mean_x / #points, mean_y / #points
  local xx, xy = 0, 0
  for _, point in ipairs(points) do
    xx, xy = xx + (point.x - mean_x)^2, xy + (point.x - mean_x) * (point.y - mean_y)
  end
  return math.exp(mean_y - xy / xx * mean_x), xy / xx
end

---The table as the text of one of the writers in saltus.table.writers.
---@param style "text"|"csv"|"tex"|"md"|"html"
---@return string
function Table:render(style)
  local rows, layout = rows_of(self)
  return require("saltus.table.writers")[style](layout.names, rows, layout.formats)
end

---@param path string
function Table:save(path)
  layout_of(self)
  local extension = (check.type(path, "string", "the path"):match("%.(%w+)$") or ""):lower()
  if path:find("^/dev/") and extension == "" then extension = "csv" end
  if extension ~= "csv" and extension ~= "tex" and extension ~= "md" then
    check.fail('cannot save a table as "%s": the name must end in .csv, .tex or .md', path)
  end
  core.write_file(path, Table.render(self, extension))
end

---@param options? table
function Table:plot(options)
  local rows, layout = rows_of(self)
  return require("saltus.plot.table")(rows, layout.names, options, {
    check_column = function(name) return check_column(layout, name) end,
    series_columns = function(x) return series_columns(rows, layout, x) end,
    grouping = function(by) return grouping(layout, by) end,
  })
end

function meta.__tostring(tbl)
  return Table.render(tbl, "text")
end

function meta.__index(tbl, key)
  local method = core.methods.Table[key]
  if method or type(key) ~= "string" then return method end
  if layouts[tbl].known[key] then
    check.fail("a column is tbl:column(%q), and one entry is tbl[i].%s", key, key)
  end
  local known = {}
  for name in pairs(core.methods.Table) do known[#known + 1] = name end
  table.sort(known)
  check.fail("a Table has no method '%s'; the nearest is '%s'", key, core.nearest(key, known))
end

return Table
