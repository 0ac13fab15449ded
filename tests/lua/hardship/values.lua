-- Junk, and ways to spoil a valid argument. Strings may end up as file names: none leaves the folder.
local core = require "saltus.core"

local values = { reenter = function() end }

function values.pick(list) return list[math.random(list.n or #list)] end
local pick = values.pick

local NUMBERS = { 0, -0.0, 1, -1, 2, 3, 7, 0.5, -2.5, 1 + 2^-52, 30, 65, 257, 4097, 46341, 65536, 1e6, 1e9,
  2^31 - 1, 2^31, -2^31, 2^32 + 1, 2^53, math.maxinteger, math.mininteger, 1e-15, 1e-160, 5e-324, 1e160,
  1.7e308, -1.7e308, math.huge, -math.huge, 0 / 0 }
local STRINGS = { "", " ", "x", "z", "h", "xmin", "1", "0.1", "1e9999", "nan", "junk", "%s%n%", "[(", "a\0b",
  "\255\254", "a\n\"'`<b>&$\\", ("long"):rep(2000), "no/folder.csv", "a.csv", "a.vtu", "a.mtx",
  "a.msh", "a.tex" }

local function raise() error("junk was called") end

local FUNCTIONS = {
  raise,
  function() end,
  function(...) return ... end,
  function() return 1 end,
  function() return {} end,
  function() return coroutine.yield() end,
  function() return values.junk() end,
  function() return { values.junk(), values.junk() } end,
  function(first) values.reenter() return first end,
}

local function cyclic()
  local list = {}
  list[1], list.x = list, list
  return list
end

local TABLES = {
  function() return {} end,
  function() return { {} } end,
  function() return { values.junk() } end,
  function() return { pick(NUMBERS), pick(NUMBERS) } end,
  function() return { { pick(NUMBERS) }, { values.junk(), 1 } } end,
  function() return { 1, nil, 3 } end,
  function() return { [0] = 1, [1.5] = 2, [true] = 3, [1 << 40] = 4 } end,
  function() return { x = values.junk(), [pick(STRINGS)] = 1 } end,
  function() return setmetatable({}, { __index = raise, __len = raise, __pairs = raise, __call = raise }) end,
  function()
    local length = pick{ -1, 0, 2, 3 }
    return setmetatable({}, { __index = function() return 1 end, __len = function() return length end })
  end,
  cyclic,
}

local objects, classes = {}, {}

function values.is_plain(value) return type(value) == "table" and not getmetatable(value) end

---Keeps an object as junk for other calls.
function values.remember(value)
  local class = core.type(value)
  if not class:find "^%u" or class == "FILE*" then return end
  if not objects[class] then objects[class], classes[#classes + 1] = {}, class end
  table.insert(objects[class], value)
end

function values.object() return pick(objects[pick(classes)]) end

local KINDS = {
  function() return pick{ n = 5, nil, true, false, io.stdin, coroutine.create(raise) } end,
  function() return pick(NUMBERS) end,
  function() return pick(STRINGS) end,
  function() return pick(FUNCTIONS) end,
  function() return pick(TABLES)() end,
  values.object,
}

function values.junk() return pick(KINDS)() end

function values.sorted_keys(list)
  local keys = {}
  for key in next, list do keys[#keys + 1] = key end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

function values.with(list, key, value)
  local copy = {}
  for k, v in next, list do copy[k] = v end
  copy[key] = value
  return copy
end

local function troublesome_factor()
  return pick{ Expression(pick(FUNCTIONS)), Expression(function() values.reenter() return 1 end), 0, 1e308,
    1e-308, t, z, normal[1], width, 1 / (x - x), sqrt(-1 - x^2), region "junk", vec{ 1, x } }
end

local function scaled(value)
  local ran, product = pcall(function() return value * troublesome_factor() end)
  return ran and product or values.junk()
end

---Something like the value, but likely to be wrong.
function values.spoil(value, depth)
  local class, chance = core.type(value), math.random()
  if chance < 0.25 then return values.junk() end
  if class == "number" then return chance < 0.45 and pick{ value + 1, value - 1, -value } or pick(NUMBERS) end
  if class == "string" then return pick(STRINGS) end
  if class == "function" then
    if chance < 0.5 then return pick(FUNCTIONS) end
    if chance < 0.7 then return function(...) values.reenter() return value(...) end end
    return function(...) return values.spoil((value(...))) end
  end
  if values.is_plain(value) and (depth or 0) < 4 then
    local keys = values.sorted_keys(value)
    if chance < 0.35 or #keys == 0 then return values.with(value, #value + 1, value[#value] or 1) end
    local key = pick(keys)
    return values.with(value, key, chance > 0.42 and values.spoil(value[key], (depth or 0) + 1) or nil)
  end
  if chance < 0.55 and (class == "Expression" or class == "Field") then return scaled(value) end
  if chance < 0.4 and ("Form Matrix Vector"):find(class, 1, true) then return scaled(value) end
  if chance < 0.5 and class == "Vector" then
    return pick{ Vector(0), Vector(#value), Vector(#value + 1, 1), Vector(#value, 1e308), Vector(#value, -1) }
  end
  return objects[class] and pick(objects[class]) or values.junk()
end

function values.show(value, depth)
  if type(value) == "string" then return ("%q"):format(value:sub(1, 20)) end
  if not values.is_plain(value) then
    return getmetatable(value) and core.type(value) or tostring(value):gsub(": .*", "")
  end
  if (depth or 0) > 2 then return "{...}" end
  local parts = {}
  for i, key in ipairs(values.sorted_keys(value)) do
    if i > 10 then break end
    local label = key == i and "" or tostring(key):sub(1, 20) .. "="
    parts[i] = label .. values.show(value[key], (depth or 0) + 1)
  end
  return "{" .. table.concat(parts, ", ") .. "}"
end

return values
