-- Saving Fields, expressions and meshes. The code is loaded on first use.
local core = require "saltus.core"
local saltus = require "saltus"

local function deferred(name)
  return function(...) return require("saltus.results")[name](...) end
end

core.methods.Field.save = deferred("save")
core.methods.Expression.save = deferred("save")
core.methods.Mesh.save = deferred("save_mesh")
core.methods.Series = { add = deferred("add") }
saltus.Series = deferred("new_series")
