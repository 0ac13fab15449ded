-- Tab completion: locals, globals, fields and methods; inside quotes, help names, modules or files.
local core = require "saltus.core"
local manual = require "saltus.manual"
local scope = require "saltus.program.scope"

-- The text before the string in which the line ends, if it ends in one.
local function before_open_string(line)
  local at = 1
  while true do
    local opening, _, quote = line:find("([\"'])", at)
    if not opening then return nil end
    local closing = line:find(quote, opening + 1, true)
    if not closing then return line:sub(1, opening - 1) end
    at = closing + 1
  end
end

local function matches(words, prefix)
  local found = {}
  for _, word in ipairs(words) do
    if word:sub(1, #prefix) == prefix then found[#found + 1] = word end
  end
  table.sort(found)
  return found
end

local function variables(locals)
  local names = {}
  for _, source in ipairs{ locals, _G, scope.keywords } do
    for name in pairs(source) do
      if type(name) == "string" then names[#names + 1] = name end
    end
  end
  return names
end

-- What can follow "owner." or "owner:". Nothing is called to find the owner; if it is the result
-- of a call, every method is offered.
local function members(locals, owner, separator)
  local names = {}
  if owner == "" then
    for _, name in ipairs(separator == ":" and manual.names ":" or {}) do
      names[#names + 1] = name:match ":.*"
    end
    return names
  end
  local value = scope.get(locals, owner:match "^[^.]*")
  for field in owner:gmatch "%.([^.]*)" do value = manual.members(value)[field] end
  for name, member in pairs(manual.members(value)) do
    if separator == "." or type(member) == "function" then names[#names + 1] = owner .. separator .. name end
  end
  return names
end

---@param locals table as in saltus.program.scope
---@param line string up to the cursor
---@param word string the end of it, which a completion replaces
---@return string[]? completions nil to ask for file names
return function(locals, line, word)
  local before = before_open_string(line)
  if before then
    if before:find "%f[%w_]help[%s(]*$" then return matches(manual.names(), word) end
    if before:find "%f[%w_]require[%s(]*$" then return matches(core.modules, word) end
    return nil
  end
  local owner, separator = word:match "^(.*)([.:])[%w_]*$"
  return matches(owner and members(locals, owner, separator) or variables(locals), word)
end
