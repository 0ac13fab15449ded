-- The text of help().
local core = require "saltus.core"
local saltus = require "saltus"
local foreign = require "saltus.manual.foreign"
local manual = require "saltus.manual"

local help = {}

local WIDTH = 80

local function length(text)
  return utf8.len(text) or #text
end

local function fill(text, first_indent, indent)
  local lines, line, empty = {}, first_indent, true
  for word in text:gmatch "[^ \n]+" do
    if not empty and length(line) + 1 + length(word) > WIDTH then
      lines[#lines + 1] = line
      line, empty = indent, true
    end
    line, empty = line .. (empty and "" or " ") .. word, false
  end
  lines[#lines + 1] = line
  return table.concat(lines, "\n")
end

local function indented(text, indent)
  return (("\n" .. text):gsub("\n([^\n])", "\n" .. indent .. "%1"):sub(2))
end

local function bullets(paragraph)
  local items = {}
  for item in (paragraph:gsub("\n%- ", "\0- ") .. "\0"):gmatch "(.-)\0" do
    items[#items + 1] = fill(item, "  ", item:find "^%- " and "    " or "  ")
  end
  return table.concat(items, "\n")
end

local function prose(text)
  local paragraphs = {}
  for paragraph, laid_out in manual.paragraphs(text) do
    local keeps_lines = laid_out and not ("\n" .. paragraph):find "\n%- "
    paragraphs[#paragraphs + 1] = keeps_lines and indented(paragraph, "  ") or laid_out and bullets(paragraph)
      or fill(paragraph, "  ", "  ")
  end
  return table.concat(paragraphs, "\n\n")
end

local function listing(names)
  local lines = {}
  for i, name in ipairs(names) do
    local entry = manual.entry(name)
    lines[i] = ("  %s\n%s"):format(name, fill(manual.first_sentence(entry), "      ", "      "))
  end
  return table.concat(lines, "\n")
end

local function members_of(name)
  return manual.names("^" .. name:gsub("%p", "%%%0") .. "[.:]")
end

local function page(entry)
  local parts = { table.concat(entry.signatures, "\n"), prose(entry.text), "Example:",
    indented(entry.example, "    ") }
  local members = members_of(entry.name)
  if #members > 0 then parts[#parts + 1] = fill(table.concat(members, ", "), "See also: ", "  ") end
  return table.concat(parts, "\n\n")
end

local function names_of(topic)
  local names = {}
  for i, entry in ipairs(topic) do names[i] = entry.name end
  return names
end

local function overview()
  local parts = {}
  for _, topic in ipairs(manual.topics()) do
    local names = fill(table.concat(names_of(topic), " "), "  ", "  ")
    parts[#parts + 1] = ('%s: help "%s"\n%s'):format(topic.title, topic.key, names)
  end
  parts[#parts + 1] = 'help(jump), help "Space.dg" and help(mesh) explain a name or an object.\n'
    .. 'Any other word, as in help "penalty", is searched for.\n'
    .. 'help "lua" is the language on one screen.'
  return table.concat(parts, "\n\n")
end

local function search(word)
  local names = {}
  for _, name in ipairs(manual.names()) do
    if (name .. " " .. manual.entry(name).text):lower():find(word:lower(), 1, true) then
      names[#names + 1] = name
    end
  end
  if #names > 0 then return ("These mention '%s':\n%s"):format(word, listing(names)) end
  local nearest = core.nearest(word, manual.names())
  return ("There is no help on '%s'; the nearest name is '%s'."):format(word, nearest)
end

local function about_owner(name)
  local members = members_of(name)
  return #members > 0 and name .. "\n" .. listing(members) or nil
end

local function about_topic(word)
  for _, topic in ipairs(manual.topics()) do
    if topic.key == word:lower() or topic.title:lower() == word:lower() then
      return topic.title .. "\n" .. listing(names_of(topic))
    end
  end
end

-- "refine" and "mesh:refine" both find "Mesh:refine".
local function about_member(word)
  local found = manual.names("[.:]" .. word:match "[%w_]*$" .. "$")
  for _, name in ipairs(found) do
    if #found == 1 or name:lower() == word:lower() then return page(manual.entry(name)) end
  end
  return #found > 0 and listing(found) or nil
end

local function about_word(word)
  local entry = manual.entry(word) or manual.entry("saltus." .. word)
  if entry then return page(entry) end
  if word:lower() == "lua" then return (require "saltus.manual.primer") end
  return about_topic(word) or about_owner(word) or about_owner("saltus." .. word) or about_member(word)
    or foreign[word] and ("For %s, write %s."):format(word, foreign[word]) or search(word)
end

-- The name under which a value is public, if it is.
local function name_of(value)
  for _, name in ipairs(manual.names()) do
    if rawequal(manual.resolve(name), value) then return name end
  end
  for _, names in ipairs{ saltus, package.loaded } do
    for name, candidate in pairs(names) do
      if rawequal(candidate, value) and #members_of(name) > 0 then return name end
    end
  end
end

local function about_object(value)
  local class, names = core.type(value), {}
  for _, name in ipairs(manual.names ":") do
    local owner, method = name:match "^(.*):(.*)$"
    local inherited = core.methods[owner] and core.methods[owner][method]
    if owner == class or (inherited and inherited == manual.members(value)[method]) then
      names[#names + 1] = name
    end
  end
  local entry, parts = manual.entry(class), {}
  parts[#parts + 1] = entry and prose(entry.text)
  parts[#parts + 1] = #names > 0 and "Methods:\n" .. listing(names) or nil
  if #parts == 0 then return nil end
  return ("This is %s.\n\n%s"):format(core.describe(value), table.concat(parts, "\n\n"))
end

---@param subject any
---@return string
function help.text(subject)
  if subject == nil then return overview() end
  if type(subject) == "string" then return about_word(subject) end
  local name = name_of(subject)
  if name then return manual.entry(name) and page(manual.entry(name)) or about_owner(name) end
  return about_object(subject)
    or ("There is no help on %s; help() lists what there is."):format(core.describe(subject))
end

---How the prompt shows one of our functions or groups; nil for any other value.
---@param value any
---@return string?
function help.summary(value)
  local name = name_of(value)
  if not name then return nil end
  local entry = manual.entry(name)
  local forms = entry and table.concat(entry.signatures, "\n")
    or fill(table.concat(members_of(name), " "), "", "")
  return ('%s\n-- help "%s" says more'):format(forms, name)
end

return help
