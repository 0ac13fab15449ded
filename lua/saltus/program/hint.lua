-- Adds to Lua's complaint about a nil value the name that was probably meant.
local core = require "saltus.core"
local saltus = require "saltus"

-- The same initial, and at most two letters that only one of the words has.
local function resembles(a, b)
  a, b = a:lower(), b:lower()
  local rest, unmatched = b, 0
  for letter in a:gmatch "." do
    local at = rest:find(letter, 1, true)
    if at then rest = rest:sub(1, at - 1) .. rest:sub(at + 1) else unmatched = unmatched + 1 end
  end
  return a == b or (#a > 2 and a:byte() == b:byte() and unmatched + #rest <= 2)
end

---@param message string
---@return string
return function(message)
  local kind, typed = message:match "a nil value %((%a+) '([%w_]+)'%)$"
  local candidates = {}
  for name, value in pairs(saltus) do
    if kind == "global" and name ~= typed and resembles(typed, name) then
      candidates[#candidates + 1] = name
    end
    for field in next, kind == "field" and type(value) == "table" and value or {} do
      if field ~= typed and resembles(typed, field) then
        candidates[#candidates + 1] = name .. "." .. field
      end
    end
  end
  if #candidates == 0 then return message end
  table.sort(candidates)
  return ("%s; did you mean %s?"):format(message, core.nearest(typed, candidates))
end
