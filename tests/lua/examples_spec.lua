local process = require "support.process"

describe("the example", function()
  for _, path in ipairs(process.lines "find examples -name '*.lua' | sort") do
    it(path .. " runs and prints a result", function()
      assert.matches("%S", process.succeed("saltus " .. process.quote(process.root .. "/" .. path)))
    end)
  end
end)
