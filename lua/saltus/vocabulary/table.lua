-- Table, whose code is loaded on first use.
local core = require "saltus.core"
local saltus = require "saltus"

local function deferred(name)
  return function(...) return require("saltus.table.methods")[name](...) end
end

core.methods.Table = {}
for _, name in ipairs{ "add", "column", "columns", "fit", "format", "plot", "rates", "save", "where" } do
  core.methods.Table[name] = deferred(name)
end

local new = deferred("new")
saltus.Table = setmetatable({ load = deferred("load") }, { __call = function(_, ...) return new(...) end })
