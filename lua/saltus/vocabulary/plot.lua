-- The plot methods, whose code is loaded on first use.
local core = require "saltus.core"

for class, module in pairs{ Field = "field", Expression = "field", Mesh = "mesh", Matrix = "matrix" } do
  core.methods[class].plot = function(...) return require("saltus.plot." .. module)(...) end
end
