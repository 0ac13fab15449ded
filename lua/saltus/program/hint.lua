-- Adds to an error what the user probably meant, judging by its words and by the line that caused it.
local core = require "saltus.core"
local foreign = require "saltus.manual.foreign"
local habits = require "saltus.program.habits"
local saltus = require "saltus"
local scope = require "saltus.program.scope"
local source = require "saltus.program.source"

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

local function meant(typed, kind)
  if kind == "global" and foreign[typed] then return "write " .. foreign[typed] end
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
  table.sort(candidates)
  return candidates[1] and ("did you mean %s?"):format(core.nearest(typed, candidates))
end

local function by_punctuation(message, line)
  for owner, name in line:gmatch "%f[%w_](%u[%w_]*):([%w_]+)" do
    if type(saltus[owner]) == "table" and rawget(saltus[owner], name) then
      return ("write %s.%s, with a dot"):format(owner, name)
    end
  end
  for owner, name in line:gmatch "([%w_]+)%.([%w_]+)%s*[({\"]" do
    if message:find "with a colon" and type(saltus[owner] or rawget(_G, owner)) ~= "table" then
      return ("write %s:%s"):format(owner, name)
    end
  end
end

-- The variables that a line reads: not fields, nor those that it assigns.
local function names_in(line)
  local names = {}
  line = line:gsub("%.%.", " "):gsub("[.:]%s*[%a_][%w_]*", ""):gsub("==", " "):gsub("[%w_]+%s*=", "")
  for name in line:gsub("local[%w_%s,]*,", ""):gsub("function.-%b()", ""):gmatch "%f[%w_][%a_][%w_]*" do
    if not scope.keywords[name] then names[#names + 1] = name end
  end
  return names
end

local function by_variables(message, line, variables)
  for _, name in ipairs(names_in(line)) do
    local variable, ours = variables[name], saltus[name]
    if not variable and _G[name] == nil and message:find "not nil$" then
      local advice = meant(name, "global")
      return ("'%s' has no value%s"):format(name, advice and ": " .. advice or "")
    end
    local value = variable and variable[1]
    if type(value) == "number" and core.type(ours) == "Measure" then
      return ("your variable '%s' hides saltus's own: rename it"):format(name)
    end
    if type(value) == "number" and name == "n" and line:find "%*%s*n%f[^%w_]" and message:find "vector" then
      return "'n' is a number here, not the normal"
    end
  end
end

-- C names the nearest method however far it is.
local function about_method(message)
  local head, typed, nearest = message:match "^(.* has no method '([%w_]+)'); the nearest is '([%w_]+)'$"
  if not head then return end
  if foreign[typed] then return head, "write " .. foreign[typed] end
  if resembles(typed, nearest) or nearest:find(typed, 1, true) then return message end
  return head, "help(object) lists its methods"
end

---For an error that is being raised, whose calls are still on the stack.
---@param message string
---@return string
return function(message)
  local variables, frame = source.variables()
  local line = frame and source.lines(frame.source:sub(2))[frame.currentline] or ""
  local kind, typed = message:match "a nil value %((%a+) '([%w_]+)'%)$"
  local head, method_advice = about_method(message)
  local advice = typed and meant(typed, kind) or habits.advice(message, line) or method_advice
    or by_punctuation(message, line) or by_variables(message, line, variables)
  if not advice then return message end
  return (head or message):gsub(", as in object:method%(%.%.%.%)$", "") .. "; " .. advice
end
