-- Calls everything public with junk. Each call must return, or raise a clean error, and soon.
-- It writes files, so run it in an empty folder. After a crash, last.txt names the call.
--   saltus junk.lua [SEED [ROUNDS [PATTERN]]]      PATTERN chooses among the help's examples
package.path = arg[0]:gsub("hardship/[^/]*$", "?.lua;") .. package.path
local calls = require "hardship.calls"
local core = require "saltus.core"
local manual = require "saltus.manual"
local values = require "hardship.values"
local verdict = require "hardship.verdict"
local pick = values.pick

local SEED, ROUNDS, PATTERN = tonumber(arg[1] or 1), tonumber(arg[2] or 1), arg[3] or ""
local PATIENCE, HANG = 0.15, 5 -- seconds of processor time: until Ctrl-C, and until it counts as ignored
_G.arg = {} -- some examples read it

local trace <close> = assert(io.open("last.txt", "w"))
local attempts, refusals, reentries, deadline, occasion = 0, 0, 0, math.huge, ""

local function note(text)
  occasion = text
  trace:seek("set")
  trace:write((text .. (" "):rep(300)):sub(1, 300), "\n"):flush()
end

local function describe(script, call, arguments)
  local parts = {}
  for i = 1, arguments.n do parts[i] = values.show(arguments[i]) end
  return ("in %s: %s(%s)"):format(script.name, call.name, table.concat(parts, ", "))
end

local function tick()
  if os.clock() > deadline then error("junk.lua:0: interrupted", 0) end
end

local function judge(run)
  deadline, reentries = os.clock() + PATIENCE, 0
  core.interrupt_after(PATIENCE)
  local ran, result = run()
  core.interrupt_after()
  local delay = os.clock() - deadline
  deadline, attempts, refusals = math.huge, attempts + 1, refusals + (ran and 0 or 1)
  local fault = not ran and not tostring(result):find "^attempt to yield" and verdict.flaw(result)
    or delay > HANG and ("%.0f s passed after Ctrl-C"):format(delay)
  if fault then verdict.report(fault, occasion) end
  collectgarbage("step")
  return ran, result
end

local function invoke(callee, arguments)
  local result = callee(table.unpack(arguments, 1, arguments.n))
  if core.type(result):find "^%u" then tostring(result) end
  return result
end

local function attempt(script, call, arguments)
  note(describe(script, call, arguments))
  return judge(function()
    debug.sethook(tick, "", 100000)
    local ran, result = pcall(invoke, call.callee, arguments)
    debug.sethook()
    return ran, result
  end)
end

local function replaced(arguments, position, value)
  local copy = values.with(arguments, position, value)
  copy.n = math.max(arguments.n, position)
  return copy
end

-- From inside a callback, repeats one of these calls and collects all garbage.
local function reenter_among(made)
  function values.reenter()
    if reentries >= 3 or #made == 0 then return end
    reentries = reentries + 1
    local call = math.random(2) == 1 and made[#made] or pick(made)
    pcall(invoke, call.callee, call.arguments)
    if reentries == 1 then collectgarbage() end
  end
end

local function known_words(message)
  local words = {}
  local list = tostring(message):match "%(known: (.-)%)" or ""
  for word in list:gmatch "[^, ]+" do words[#words + 1] = word end
  return words
end

-- An unknown key or word makes the program list the known ones.
local function try_options(script, call, position)
  local given = call.arguments[position] or {}
  local function with(key, value)
    return attempt(script, call, replaced(call.arguments, position, values.with(given, key, value)))
  end
  for _, key in ipairs(known_words(select(2, with("unheard_of", 1)))) do
    with(key, values.junk())
    with(key, values.spoil(given[key] or pick{ 1, x, { 0, 1 }, { x = { 0.5 } } }))
    local words = math.random(4) == 1 and known_words(select(2, with(key, "unheard_of"))) or {}
    if #words > 0 then with(key, pick(words)) end
  end
end

local function try_arguments(script, call)
  local arguments = call.arguments
  for position = call.first, arguments.n + 1 do
    attempt(script, call, replaced(arguments, position, values.junk()))
    if position <= arguments.n then
      attempt(script, call, replaced(arguments, position, values.spoil(arguments[position])))
      attempt(script, call, values.with(arguments, "n", position - 1))
    end
    if position > arguments.n or values.is_plain(arguments[position]) then
      try_options(script, call, position)
    end
  end
end

-- Spoils one argument as the script runs, so that the rest of it meets whatever comes of that.
local function try_in_flight(script)
  local chosen, made = math.random(#script.calls), {}
  reenter_among(made)
  note("in " .. script.name)
  judge(function()
    return calls.watch(script.run, function(call)
      made[#made + 1] = call
      if #made ~= chosen or call.arguments.n < call.first then return end
      local position = math.random(call.first, call.arguments.n)
      local value = values.spoil(call.arguments[position])
      note(describe(script, call, replaced(call.arguments, position, value)) .. ", or later")
      return position, value
    end, tick)
  end)
end

-- Every method and operator of an object, whether or not an example uses it.
local function try_object(object)
  local script = { name = "no example" }
  for _, members in ipairs{ manual.members(object), calls.operators } do
    for _, name in ipairs(values.sorted_keys(members)) do
      if type(members[name]) == "function" then
        local arguments = { object, values.junk(), values.junk(), n = math.random(3) }
        attempt(script, { name = name, callee = members[name] }, arguments)
      end
    end
  end
end

local function record(script)
  script.calls = {}
  note("in " .. script.name)
  assert(calls.watch(script.run, function(call)
    table.insert(script.calls, call)
    for i = 1, call.arguments.n do values.remember(call.arguments[i]) end
  end))
end

local scripts = calls.scripts()
for _, script in ipairs(scripts) do record(script) end

core.limit_memory(2e8)
collectgarbage("generational", 5) -- so that a step collects all that a call has dropped
for round = 1, ROUNDS do
  local tried = {}
  for number, script in ipairs(scripts) do
    math.randomseed(SEED + round - 1, number)
    if script.name:find(PATTERN) and #script.calls > 0 then
      for _, call in ipairs(script.calls) do
        local is_its_subject = call.name == script.name:match "[%w_]*$"
        local is_new = not tried[call.target] or is_its_subject and tried[call.target] ~= script
        if is_new or math.random(20) == 1 then
          tried[call.target] = script
          reenter_among{ pick(script.calls), call }
          try_arguments(script, call)
        end
      end
      for _ = 1, 4 do try_in_flight(script) end
      if math.random(6) == 1 then try_object(values.object()) end
    end
  end
end
io.stderr:write(("%d attempts, %d refused\n"):format(attempts, refusals))
verdict.finish()
