-- The user's code, for messages that speak of it: its lines, and its variables.
local core = require "saltus.core"

local source = {}

local MOST_FRAMES = 200
local typed = {}

---Keeps code that is in no file, under the name that its errors carry.
---@param name string
---@param text string
function source.remember(name, text)
  typed[name] = text
end

local function text_of(name)
  return typed[name] or core.peek_script(name) or ""
end

---The lines of a file or of remembered code, with their strings emptied and their comments removed.
---@param name string
---@return string[]
function source.lines(name)
  local lines = {}
  local function line_ends(_, long) return '""' .. long:gsub("[^\n]+", "") end
  local text = text_of(name):gsub("%[(=*)%[(.-)%]%1%]", line_ends)
  for line in (text .. "\n"):gmatch "([^\n]*)\n" do
    lines[#lines + 1] = line:gsub("([\"']).-%1", '""'):gsub("%-%-.*", "")
  end
  return lines
end

---The variables that the user's innermost call can see, less the globals; with `all`, those of its
---callers too. Each name has `{ value }`, because a value may be nil.
---@param all? boolean
---@return table<string, table>
---@return table? frame the innermost call, as debug.getinfo gives it
function source.variables(all)
  local variables, innermost = {}, nil
  for level = 2, MOST_FRAMES do
    local frame = debug.getinfo(level, "Slf")
    if not frame or (innermost and not all) then break end
    if frame.currentline > 0 and not frame.source:find "^=saltus/" then
      local own = {}
      for _, read in ipairs{ { debug.getupvalue, frame.func }, { debug.getlocal, level } } do
        for i = 1, math.huge do
          local name, value = read[1](read[2], i)
          if not name then break end
          if name:find "^[%a_]" then own[name] = { value } end
        end
      end
      for name, variable in pairs(own) do variables[name] = variables[name] or variable end
      innermost = innermost or frame
    end
  end
  return variables, innermost
end

-- Lua takes 0 and every expression for true, so these run without an error and are never meant.
local COMPARISON = "%f[%w_.:][lg][te]%b()%s*"
local MISREAD = {
  { COMPARISON .. "and%f[%W]", "and", "lt(a, b) * lt(c, d)" },
  { COMPARISON .. "or%f[%W]", "or", "max(lt(a, b), lt(c, d))" },
  { "%f[%w_]not%s+" .. COMPARISON, "not", "1 - lt(a, b)" },
  { "%f[%w_]if%s+" .. COMPARISON .. "then%f[%W]", "if", "where(lt(a, b), c, d)" },
}

---Warns of conditions that Lua would misread, unless the code has comparisons of its own by those names.
---@param name string
function source.review(name)
  if not text_of(name):find "%f[%w_][lg][te]%(" then return end
  local lines = source.lines(name)
  local code = table.concat(lines, "\n")
  if code:find "function%s+[lg][te]%s*%(" or code:find "%f[%w_][lg][te]%s*=%s*function" then return end
  for number, line in ipairs(lines) do
    for _, rule in ipairs(MISREAD) do
      if line:find(rule[1]) then
        core.warn(("%s:%d: Lua's '%s' takes every result of lt, le, gt and ge for true; write %s")
          :format(name, number, rule[2], rule[3]))
      end
    end
  end
end

return source
