-- Writes docs/reference.md, docs/reference/ and docs/editor/saltus.lua from the help.
--   scripts/run scripts/reference.lua [--check]
-- With --check it writes nothing, and fails if one of them is out of date.
local core = require "saltus.core"
local manual = require "saltus.manual"

local NOTICE = "Generated from lua/saltus/help/ by scripts/reference.lua."

-- Outside code spans, the help's * _ < and \ are mathematics, not markup.
local function escape(text)
  return (text:gsub("([^`]*)(`?[^`]*`?)", function(plain, code)
    return plain:gsub("[*_<\\]", "\\%0") .. code
  end))
end

local function markdown(text)
  local paragraphs = {}
  for paragraph, laid_out in manual.paragraphs(text) do
    local is_formula = laid_out and not ("\n" .. paragraph):find "\n[-|] "
    paragraphs[#paragraphs + 1] = is_formula and "```text\n" .. paragraph .. "\n```" or escape(paragraph)
  end
  return table.concat(paragraphs, "\n\n")
end

local function topic_page(topic)
  local parts = { ("<!-- %s -->\n# %s"):format(NOTICE, topic.title) }
  for _, entry in ipairs(topic) do
    parts[#parts + 1] = ("## %s\n\n```text\n%s\n```\n\n%s\n\n```lua\n%s\n```")
      :format(entry.name, table.concat(entry.signatures, "\n"), markdown(entry.text), entry.example)
  end
  return table.concat(parts, "\n\n") .. "\n"
end

local function index_page()
  local lines = { ("<!-- %s -->\n# Reference\n"):format(NOTICE),
    'Every public name, with an example. At the prompt, `help "NAME"` prints the same entry.\n',
    "| Topic | Names |", "|---|---|" }
  for _, topic in ipairs(manual.topics()) do
    local names = {}
    for i, entry in ipairs(topic) do names[i] = "`" .. entry.name .. "`" end
    lines[#lines + 1] = ("| [%s](reference/%s.md) | %s |")
      :format(topic.title, topic.key, table.concat(names, " "))
  end
  return table.concat(lines, "\n") .. "\n"
end

-- What LuaCATS needs to know of the types beyond their methods.
local OPERATORS = {
  Expression = { "add", "sub", "div", "pow", "unm", mul = "Expression|Form" },
  Form = { "add", "sub", "mul", "div", "unm", "call" },
  Matrix = { "add", "sub", "unm", mul = "Matrix|Vector" },
  Measure = { "call" },
  Norm = { call = "number" },
  Space = { "mul" },
  Vector = { "add", "sub", "mul", "div", "unm" },
}
local PARENTS = { Field = "Expression", Parameter = "Expression" }

local function comment(entry)
  return (("---%s\n\n```lua\n%s\n```"):format(entry.text, entry.example):gsub("\n", "\n---"))
end

local function function_type(entry)
  local params = {}
  for i, param in ipairs(entry.params) do params[i] = param[1] .. ": " .. param[2] end
  return ("fun(%s)%s"):format(table.concat(params, ", "), entry.returns and ": " .. entry.returns or "")
end

-- A module's table is a local, which a script reaches by `---@type saltus.NAME`.
local function variable(owner)
  return (owner:gsub("%.", "_"))
end

local function define_class(class)
  local entry, lines = manual.entry(class), {}
  lines[#lines + 1] = entry and comment(entry)
  lines[#lines + 1] = "---@class " .. class .. (PARENTS[class] and ": " .. PARENTS[class] or "")
  local operators = {}
  for key, value in pairs(OPERATORS[class] or {}) do
    local name, result = key, value
    if math.type(key) then name, result = value, class end
    local operand = name == "unm" and "" or "(any)"
    operators[#operators + 1] = ("---@operator %s%s: %s"):format(name, operand, result)
  end
  table.sort(operators)
  table.move(operators, 1, #operators, #lines + 1, lines)
  lines[#lines + 1] = entry and entry.params and "---@overload " .. function_type(entry) or nil
  local is_global = require("saltus")[class] ~= nil
  lines[#lines + 1] = (is_global and "" or "local ") .. variable(class) .. " = {}"
  return table.concat(lines, "\n")
end

local function define_entry(entry)
  local owner, rest = entry.name:match "^(.*)([.:].*)$"
  local name = owner and variable(owner) .. rest or entry.name
  local lines, names = { comment(entry) }, {}
  if not entry.params and not name:find ":" then
    return ("%s\n---@type %s\n%s = nil"):format(lines[1], entry.returns or "any", name)
  end
  for i, param in ipairs(entry.params or {}) do
    lines[#lines + 1] = ("---@param %s %s"):format(param[1], param[2])
    names[i] = param[1]:gsub("%?$", "")
  end
  lines[#lines + 1] = entry.returns and "---@return " .. entry.returns
  lines[#lines + 1] = ("function %s(%s) end"):format(name, table.concat(names, ", "))
  return table.concat(lines, "\n")
end

local function definitions()
  local classes, parts = {}, { "---@meta\n-- " .. NOTICE }
  local function declare(class)
    if class and not classes[class] then
      classes[class] = true
      parts[#parts + 1] = define_class(class)
    end
  end
  for _, name in ipairs(manual.names()) do
    declare(name:match "^(.*)[.:]" ~= "saltus" and name:match "^(.*)[.:]" or nil)
    declare(name:match "^%u%a*$")
    declare((manual.entry(name).returns or ""):match "^%u%a*$")
  end
  for _, name in ipairs(manual.names()) do
    if not classes[name] and not name:find "^saltus%.[^.]*$" then
      parts[#parts + 1] = define_entry(manual.entry(name))
    end
  end
  local text = table.concat(parts, "\n\n") .. "\n"
  assert(load(text, "=the editor definitions"))
  return text
end

local files = { ["reference.md"] = index_page(), ["editor/saltus.lua"] = definitions() }
for _, topic in ipairs(manual.topics()) do files["reference/" .. topic.key .. ".md"] = topic_page(topic) end

local docs = core.data_directory() .. "/../docs/"
for name, text in pairs(files) do
  if arg[1] == "--check" then
    local file <close> = io.open(docs .. name)
    if not file or file:read "a" ~= text then
      error(("docs/%s is out of date; run: scripts/run scripts/reference.lua"):format(name), 0)
    end
  else
    core.make_folder((docs .. name):match "^(.*)/")
    core.write_file(docs .. name, text)
  end
end
