-- The manual as data. Each module saltus.help.TOPIC is a list of entries with a `title`:
--   name        "jump", "Mesh.interval", "Mesh:refine" or "saltus.transport.upwind"
--   signatures  ways to call it, as a reader would write them
--   params      { { "n", "integer" }, { "a?", "number" } }, in LuaCATS; absent for a value
--   returns     its LuaCATS type or types
--   text        its meaning
--   example     a script that stands alone
-- help(), docs/reference and the editor definitions are all made from these.
local core = require "saltus.core"
local saltus = require "saltus"

local manual = {}

-- Removes the indentation that all lines share, and blank lines at the ends. The first line may
-- start right after the opening bracket.
local function dedent(text)
  text = text:gsub("%s+$", "")
  local least = math.huge
  for indent in ("\n" .. text):gmatch "\n( *)%S" do least = math.min(least, #indent) end
  if least == math.huge then return "" end
  return (("\n" .. text):gsub("\n" .. (" "):rep(least), "\n"):gsub("^\n+", ""))
end

-- The order in which an experiment meets the topics. The others follow by title.
local FIRST = " meshes spaces expressions forms solvers norms tables plots "

local topics, by_name = {}, {}

local function precedes(a, b)
  local function place(topic) return FIRST:find(" " .. topic.key .. " ", 1, true) or math.huge end
  if place(a) ~= place(b) then return place(a) < place(b) end
  return a.title < b.title
end

local function load_topics()
  for _, module in ipairs(core.modules) do
    local key = module:match "^saltus%.help%.(.*)"
    if key then
      local topic = require(module)
      topic.key = key
      topics[#topics + 1] = topic
      for _, entry in ipairs(topic) do
        entry.text, entry.example = dedent(entry.text or ""), dedent(entry.example or "")
        entry.signatures = entry.signatures or { entry.name }
        by_name[entry.name] = entry
      end
    end
  end
  table.sort(topics, precedes)
end

load_topics()

---@return table[] topics
function manual.topics()
  return topics
end

---@param name string
---@return table? entry
function manual.entry(name)
  return by_name[name]
end

---The names of all entries, or of those that match a pattern, in the manual's order.
---@param pattern? string
---@return string[]
function manual.names(pattern)
  local names = {}
  for _, topic in ipairs(topics) do
    for _, entry in ipairs(topic) do
      if entry.name:find(pattern or "") then names[#names + 1] = entry.name end
    end
  end
  return names
end

---The public fields and methods of a value, found without running any of its code.
---@param value any
---@return table<string, any>
function manual.members(value)
  local members = {}
  local function add(source)
    for name, member in next, type(source) == "table" and source or {} do
      if type(name) == "string" and name:find "^%a[%w_]*$" and members[name] == nil then
        members[name] = member
      end
    end
  end
  local metatable = value ~= nil and debug.getmetatable(value) or {}
  add(value)
  add(metatable.__index)
  add(metatable)
  add(core.methods[metatable.__name])
  return members
end

---What a name stands for now: nil for a module that is not loaded, or a method of a Lua class.
---@param name string
---@return any
function manual.resolve(name)
  local class, method = name:match "^(.*):(.*)$"
  if class then return (core.methods[class] or {})[method] end
  local is_function = by_name[name] and by_name[name].params
  if name:find "^saltus%." and package.loaded[name] and not is_function then return package.loaded[name] end
  local owner, field = name:match "^(.*)%.(.*)$"
  if not owner then return saltus[name] end
  owner = manual.resolve(owner)
  if type(owner) == "table" then return owner[field] end
end

---Iterates over a text's paragraphs, and whether each is a list, table or formula that keeps its lines.
---@param text string
---@return fun(): string?, any
function manual.paragraphs(text)
  local next_paragraph = (text .. "\n\n"):gmatch "(.-)\n\n+"
  return function()
    local paragraph = next_paragraph()
    local lines = "\n" .. (paragraph or "")
    return paragraph, lines:find "^\n[-*|] " or lines:find ":\n[-*|] " or lines:find "\n  "
  end
end

---The first sentence of an entry, on one line.
---@param entry table
---@return string
function manual.first_sentence(entry)
  local paragraph = (entry.text:match "^(.-)\n\n" or entry.text):gsub("%s+", " ")
  return paragraph:match "^(.-%.) [%u`]" or paragraph
end

return manual
