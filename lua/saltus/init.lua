-- The vocabulary: what C exports, and what each module in saltus/vocabulary/ adds to it.
local core = require "saltus.core"

local saltus = core.vocabulary
package.loaded.saltus = saltus -- the modules below require it in turn

for _, name in ipairs(core.modules) do
  if name:find("^saltus%.vocabulary%.") then require(name) end
end

return saltus
