local core = require "saltus.core"
local saltus = require "saltus"
local manual = require "saltus.manual"
local text = require("saltus.manual.help").text
local process = require "support.process"

-- The modules that the help, the docs, the examples or the papers tell users to require.
local function public_modules()
  local modules = {}
  for _, name in ipairs(manual.names "^saltus%.") do
    local is_module = package.preload[name] and not manual.entry(name).params
    modules[is_module and name or name:match "^(.*)%."] = true
  end
  local search = [[grep -rhoE "require ?\(?.saltus\.[a-z_.]+" examples --include '*.lua']]
  for _, line in ipairs(process.lines(search)) do modules[line:match "saltus.*"] = true end
  return modules
end

-- The metatables of the classes that the library writes in Lua, by __name.
local function lua_classes()
  local classes, seen, queue = {}, {}, {}
  local function visit(value)
    if (type(value) == "table" or type(value) == "function") and not seen[value] then
      seen[value], queue[#queue + 1] = true, value
    end
  end
  for _, name in ipairs(core.modules) do visit(require(name)) end
  for _, value in ipairs(queue) do
    if type(value) == "function" then
      for i = 1, debug.getinfo(value, "u").nups do
        local name, upvalue = debug.getupvalue(value, i)
        if name ~= "_ENV" and name ~= "" then visit(upvalue) end
      end
    else
      if type(rawget(value, "__name")) == "string" then classes[value.__name] = value end
      for _, member in next, value do visit(member) end
    end
  end
  return classes
end

-- Every public name, with its value. A class is public once the help names it.
local function public_names()
  local names = {}
  local function add(prefix, members)
    for name, member in pairs(members) do names[prefix .. name] = member end
  end
  for name, value in pairs(saltus) do
    local is_group = type(value) == "table"
    if is_group then add(name .. ".", manual.members(value)) end
    if not is_group or (getmetatable(value) or {}).__call then names[name] = value end
  end
  for module in pairs(public_modules()) do
    local value = require(module)
    if type(value) == "table" then add(module .. ".", manual.members(value)) else names[module] = value end
  end
  local named = {}
  for _, name in ipairs(manual.names()) do
    named[name:match "^[^:]*"] = true
    for class in (manual.entry(name).returns or ""):gmatch "%u%w*" do named[class] = true end
  end
  for class, metatable in pairs(lua_classes()) do
    if named[class] then add(class .. ":", manual.members(metatable)) end
    if named[class] and type(metatable.__index) == "table" then add(class .. ":", metatable.__index) end
  end
  for class, methods in pairs(core.methods) do add(class .. ":", methods) end
  return names
end

describe("the help", function()
  local public = public_names()

  it("has an entry for every public name", function()
    local documented, missing = {}, {}
    for name, value in pairs(public) do
      if manual.entry(name) then documented[value] = true end
    end
    for name, value in pairs(public) do
      local is_inherited = name:find ":" and documented[value]
      if not (manual.entry(name) or is_inherited or name:find "[.:]_") then missing[#missing + 1] = name end
    end
    table.sort(missing)
    assert.equal("", table.concat(missing, " "))
  end)

  it("has no entry for a function that does not exist", function()
    local unknown = {}
    for _, name in ipairs(manual.names()) do
      local is_heading = name:find "^%u%w*$" or package.preload[name]
      local may_be_hidden = name:find ":" and not core.methods[name:match "^[^:]*"]
      if public[name] == nil and not is_heading and not may_be_hidden then unknown[#unknown + 1] = name end
    end
    assert.equal("", table.concat(unknown, " "))
  end)

  it("has one entry a name", function()
    for _, topic in ipairs(manual.topics()) do
      for _, entry in ipairs(topic) do assert(manual.entry(entry.name) == entry, entry.name .. " has two") end
    end
  end)

  it("lists every name", function()
    local overview = text()
    for _, name in ipairs(manual.names()) do assert.matches(name, overview, 1, true) end
  end)

  it("finds an entry from its value, its name or a method's bare name", function()
    assert.matches("^jump%(.*Example:", text(jump))
    assert.equal(text(Space.dg), text "Space.dg")
    assert.equal(text "Mesh:subdivide", text "subdivide")
    assert.equal(text "Mesh:refine", text "mesh:refine")
  end)

  it("lists the methods of an object", function()
    assert.matches("^This is a Mesh.*Mesh:refine", text(Mesh.interval(2)))
    assert.matches("Table:rates", text(Table{ "h" }))
  end)

  it("searches for other words, and suggests a name", function()
    assert.matches("^These mention 'Ctrl%-D':\n  help", text "Ctrl-D")
    assert.matches("nearest name is 'Space.dg'", text "Space.gd")
    assert.matches("no help on 42", text(42))
  end)

  for _, name in ipairs(manual.names()) do
    it("explains " .. name .. " with an example that runs", function()
      local entry = manual.entry(name)
      assert.matches("%S", entry.text)
      assert.matches("%S", entry.example)
      process.succeed("saltus example.lua", { ["example.lua"] = entry.example })
    end)
  end
end)
