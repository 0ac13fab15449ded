-- The two quickest scripts of the reproduction, which compare with its reference values.
local process = require "support.process"

describe("Dong and Mascotto's", function()
  for _, name in ipairs{ "energy", "analytic" } do
    it(name .. " experiment agrees in every claim", function()
      local script = process.quote(("%s/scripts/papers/dong_mascotto/%s.lua"):format(process.root, name))
      assert.matches("\nagrees: %d+; the files", process.succeed("saltus " .. script))
    end)
  end
end)
