-- How the prompt shows a value: objects as they print, plain tables by their contents, and our
-- functions by their signature.
local MOST_ENTRIES, DEEPEST, WIDEST = 20, 3, 80

local function is_plain_table(value)
  local metatable = debug.getmetatable(value)
  return type(value) == "table" and not (metatable and metatable.__tostring)
end

local inner

-- The list first, then the other keys in alphabetical order.
local function entries_of(contents, depth)
  local entries, named, length = {}, {}, rawlen(contents)
  for i = 1, math.min(length, MOST_ENTRIES) do entries[i] = inner(rawget(contents, i), depth) end
  for key, value in next, contents do
    if not (math.type(key) == "integer" and key >= 1 and key <= length) then
      local bare = type(key) == "string" and key:find "^[%a_][%w_]*$"
      named[#named + 1] = { bare and key or "[" .. inner(key, DEEPEST) .. "]", value }
    end
  end
  table.sort(named, function(a, b) return a[1] < b[1] end)
  for i = 1, math.min(#named, MOST_ENTRIES - #entries) do
    entries[#entries + 1] = named[i][1] .. " = " .. inner(named[i][2], depth)
  end
  local left = length + #named - #entries
  if left > 0 then entries[#entries + 1] = ("... %d more"):format(left) end
  return entries
end

function inner(value, depth)
  if type(value) == "string" then return (("%q"):format(value):gsub("\\\n", "\\n")) end
  if type(value) == "function" then return "function" end
  if not is_plain_table(value) then return tostring(value) end
  if next(value) == nil then return "{}" end
  if depth == DEEPEST then return "{ ... }" end
  local entries = entries_of(value, depth + 1)
  local line = "{ " .. table.concat(entries, ", ") .. " }"
  if depth > 0 or #line <= WIDEST or type(value[1]) == "number" then return line end
  return "{\n  " .. table.concat(entries, ",\n  ") .. "\n}"
end

---@param value any
---@return string
return function(value)
  if type(value) == "function" or is_plain_table(value) then
    local summary = require("saltus.manual.help").summary(value)
    if summary then return summary end
  end
  return is_plain_table(value) and inner(value, 0) or tostring(value)
end
