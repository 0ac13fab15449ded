-- Finds valid calls by watching scripts run: the help's examples, which show every public name.
local manual = require "saltus.manual"
local saltus = require "saltus"

local calls = {}

-- Scripts reach a metamethod only through its operator.
local OPERATORS = {}
for name, code in pairs{
  add = "a + b", sub = "a - b", mul = "a * b", div = "a / b", pow = "a ^ b", mod = "a % b", idiv = "a // b",
  unm = "-a", len = "#a", concat = "a .. b", eq = "a == b", lt = "a < b", le = "a <= b", index = "a[b]",
  call = "a(b, ...)", band = "a & b", tostring = "tostring(a)",
  pairs = "(function() for _ in pairs(a) do end end)()", newindex = "(function(c) a[b] = c end)(...)",
} do
  OPERATORS[name] = assert(load(("return function(a, b, ...) return %s end"):format(code), "=operator"))()
end
calls.operators = OPERATORS

local function call_object(object, ...) return object(...) end

local standard = {}
for _, library in ipairs{ _G, string, table, math, io, os, coroutine, utf8, debug, getmetatable(io.stdout),
  getmetatable(io.stdout).__index, getmetatable("") } do
  for name, value in next, library do standard[value] = not (library == _G and saltus[name]) end
end
standard[ipairs{}] = true

local function is_users(frame)
  return frame.what ~= "C" and not frame.source:find "^=saltus/"
end

-- The arguments of the function that the hook has caught, and where debug.setlocal finds them.
local function arguments_of(frame)
  local arguments, slots = { n = 0 }, {}
  local function add(slot)
    local name, value = debug.getlocal(4, slot)
    if name then
      arguments.n = arguments.n + 1
      arguments[arguments.n], slots[arguments.n] = value, slot
    end
    return name
  end
  for i = 1, frame.ntransfer do add(frame.ftransfer + i - 1) end
  local extra = 1
  while frame.what ~= "C" and add(-extra) do extra = extra + 1 end
  return arguments, slots
end

-- Some errors of Lua's own library name no line. Those are the script's affair, if it made the call.
local function locate(message)
  local is_scripts = standard[debug.getinfo(2, "f").func] and is_users(debug.getinfo(3, "S"))
  return is_scripts and "example.lua:0: " .. tostring(message) or message
end

---Runs a script, and shows `visit` each call { name, callee, arguments } that it makes to the program.
---If `visit` returns a position and a value, the call gets that argument instead.
function calls.watch(script, visit, tick)
  debug.sethook(function(event)
    if event == "count" then return tick() end
    local frame, caller = debug.getinfo(2, "fnrS"), debug.getinfo(3, "S")
    if event ~= "call" or not caller or not is_users(caller) or is_users(frame) then return end
    if standard[frame.func] or frame.namewhat == "for iterator" or frame.name == "__gc" then return end
    local arguments, slots = arguments_of(frame)
    local metatable = arguments.n > 0 and debug.getmetatable(arguments[1])
    local callee = frame.namewhat == "metamethod" and OPERATORS[frame.name]
      or metatable and metatable.__call == frame.func and call_object
    local position, value = visit{ name = frame.name or "?", callee = callee or frame.func,
      arguments = arguments, first = callee and 2 or 1, target = frame.func }
    if position then debug.setlocal(2, slots[position], value) end
  end, "c", tick and 100000 or 0)
  local ran, message = xpcall(script, locate)
  debug.sethook()
  return ran, message
end

---@return { name: string, run: function }[]
function calls.scripts()
  local scripts = {}
  for _, name in ipairs(manual.names()) do
    local globals = setmetatable({}, { __index = _G })
    local run = assert(load(manual.entry(name).example, "@example.lua", "t", globals))
    scripts[#scripts + 1] = { name = name, run = run }
  end
  local studies = require "hardship.studies"
  return table.move(studies, 1, #studies, #scripts + 1, scripts)
end

return calls
