-- Under saltus-mpi, what Lua's own library does to the outside world is done by rank 0, and every
-- rank gets its results. So a file is written once, and all take the same branches.
local core = require "saltus.core"

local job -- the functions of src/mpi/script.c

-- Lua source for a plain value, or a flat table of them. Of a file, only its presence travels.
local function encode(value)
  if type(value) ~= "table" then return io.type(value) and "true" or ("%q"):format(value) end
  local fields = {}
  for key, field in pairs(value) do fields[#fields + 1] = ("[%q]=%s"):format(key, encode(field)) end
  return "{" .. table.concat(fields, ",") .. "}"
end

-- Gives every rank the values that rank 0 passes.
local function from_first(step, ...)
  local text = job.broadcast(step, job.is_first and encode(table.pack(...)) or nil)
  if job.is_first then return ... end
  local values = load("return " .. text, "=rank 0", "t", {})()
  return table.unpack(values, 1, values.n)
end

local function raise_or_return(name, ok, ...)
  if not ok then core.raise(((...):gsub("'%?'", "'" .. name .. "'"))) end
  return ...
end

-- No rank is still reading a file when rank 0 acts, and none goes on until it has finished.
local function on_first(name, action)
  local step = "calling " .. name
  return function(...)
    job.meet(step)
    if job.is_first then return raise_or_return(name, from_first(step, pcall(action, ...))) end
    return raise_or_return(name, from_first(step))
  end
end

local function opener(name, action, default_mode)
  action = on_first(name, action)
  return function(path, mode)
    local file, message, code = action(path, mode)
    if not file then return file, message, code end
    return job.share_file(file, mode or default_mode)
  end
end

local function share_files()
  local open = opener("io.open", io.open, "r")
  local function must_open(path, mode)
    local file, message = open(path, mode)
    return file or core.raise(message)
  end

  local function chooser(choose, mode)
    return function(file)
      return choose((type(file) == "string" or type(file) == "number") and must_open(file, mode) or file)
    end
  end

  local function closer(close)
    return function(...) return from_first("closing a file", close(...)) end
  end

  local default_lines, methods = io.lines, getmetatable(io.stdout).__index
  local function lines(path, ...)
    if path == nil then return default_lines(nil, ...) end
    local file = must_open(path, "r")
    local next_line = file:lines(...)
    local function close_at_end(first, ...)
      if first == nil then file:close() end
      return first, ...
    end
    return function() return close_at_end(next_line()) end, nil, nil, file
  end

  -- luacheck: push ignore 122
  io.open, io.popen, io.lines = open, opener("io.popen", io.popen, "r"), lines
  io.input, io.output = chooser(io.input, "r"), chooser(io.output, "w")
  io.close, methods.close = closer(io.close), closer(methods.close)
  -- luacheck: pop
end

-- Every rank reads Lua code for itself, once rank 0 has had the time to write it.
local function after_meeting(action)
  return function(...)
    job.meet("loading Lua code")
    return action(...)
  end
end

local function share_random_numbers()
  local seed = math.randomseed
  local fresh_seed = on_first("math.randomseed", seed)
  function math.randomseed(...) -- luacheck: ignore 122
    if select("#", ...) > 0 then return seed(...) end
    return seed(fresh_seed())
  end
  math.randomseed()
end

return function(functions)
  job = functions
  for _, name in ipairs{ "clock", "date", "execute", "remove", "rename", "time", "tmpname" } do
    os[name] = on_first("os." .. name, os[name]) -- luacheck: ignore 122
  end
  _G.dofile, _G.loadfile = after_meeting(dofile), after_meeting(loadfile)
  share_files()
  share_random_numbers()
end
