-- Fields, expressions and per-cell values in VTU and CSV files, and series of them in time.
local check = require "saltus.check"
local core = require "saltus.core"

local results = {}

-- The names in alphabetical order, and their values. A Field of a product space gives u_1, u_2, ...
local function list_fields(fields)
  check.that(core.type(fields) == "table", fields, "the fields", "a table by name, such as { u = uh }")
  local given, names, values = {}, {}, {}
  for name in pairs(fields) do
    if type(name) ~= "string" then check.fail("each field needs a name, as in { u = uh }") end
    given[#given + 1] = name
  end
  table.sort(given)
  for _, name in ipairs(given) do
    local parts = core.type(fields[name]) == "Field" and { fields[name]:split() } or { fields[name] }
    for i, part in ipairs(parts) do
      local label = #parts == 1 and name or name .. "_" .. i
      if #parts > 1 and fields[label] then check.fail("two fields would be named '%s'", label) end
      names[#names + 1], values[#values + 1] = label, part
    end
  end
  return names, values
end

local function write(path, mesh, fields, options)
  local names, values = list_fields(fields)
  core.save_results(path, mesh, names, values, options.subdivisions)
end

local function check_colon(is_receiver, usage)
  if not is_receiver then check.fail("this is a method: call it with a colon, as in %s", usage) end
end

local function is_expression(value)
  return core.type(value) == "Field" or core.type(value) == "Expression"
end

---@param e Field|Expression
---@param path string
---@param options? { name: string?, mesh: Mesh?, subdivisions: integer? }
function results.save(e, path, options)
  check_colon(is_expression(e), "uh:save(path)")
  options = check.options(options, "save", { "name", "mesh", "subdivisions" })
  local name = options.name == nil and "u" or check.type(options.name, "string", "the name")
  write(path, options.mesh, { [name] = e }, options)
end

---@param mesh Mesh
---@param path string
---@param fields? table<string, Field|Expression|Vector|number[]>
---@param options? { subdivisions: integer? }
function results.save_mesh(mesh, path, fields, options)
  check_colon(core.type(mesh) == "Mesh", "mesh:save(path)")
  write(path, mesh, fields == nil and {} or fields, check.options(options, "save", { "subdivisions" }))
end

-- What each Series has written: its path less the extension, its last time, and the lines of its list.
local states = setmetatable({}, { __mode = "k" })

local Series = { __name = "Series", __index = core.methods.Series }

function Series.__tostring(series)
  local state = states[series]
  return ("Series: %s, %d step%s"):format(state.path, #state.lines, #state.lines == 1 and "" or "s")
end

---@param path string
---@return Series
function results.new_series(path)
  check.type(path, "string", "the path")
  check.that(path:find("%.[Pp][Vv][Dd]$"), path, "the path", "a name that ends in .pvd")
  check.that(utf8.len(path) and not path:find("[\0-\31]"), path, "the path", "printable UTF-8 text")
  local series = setmetatable({}, Series)
  states[series] = { path = path, lines = {} }
  return series
end

local function escaped(text)
  return (text:gsub("[<>&\"']", function(character) return "&#" .. character:byte() .. ";" end))
end

local COLLECTION = [[
<?xml version="1.0"?>
<VTKFile type="Collection" version="0.1">
<Collection>
%s</Collection>
</VTKFile>
]]

---@param series Series
---@param time number
---@param fields Field|Expression|table<string, Field|Expression|Vector|number[]>
---@param options? { mesh: Mesh?, subdivisions: integer? }
function results.add(series, time, fields, options)
  local state = states[series]
  check_colon(state, "series:add(time, uh)")
  check.number(time, "the time")
  if state.time and time <= state.time then
    check.fail("the times of a series must increase, but %.15g follows %.15g", time, state.time)
  end
  options = check.options(options, "add", { "mesh", "subdivisions" })
  local path = ("%s_%05d.vtu"):format(state.path:sub(1, -5), #state.lines)
  write(path, options.mesh, is_expression(fields) and { u = fields } or fields, options)
  local digits = ("%.17g"):format(time):gsub("[^%de+-]+", ".") -- whatever the locale's decimal sign
  local line = ('<DataSet timestep="%s" file="%s"/>\n'):format(digits, escaped(path:match "[^/]*$"))
  core.write_file(state.path, COLLECTION:format(table.concat(state.lines) .. line))
  state.time, state.lines[#state.lines + 1] = time, line
end

return results
