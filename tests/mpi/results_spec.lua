local mpi = require "tests.mpi.support"
local process = require "support.process"

describe("saltus-mpi gives the serial results", function()
  local scripts = process.lines "find examples -name '*.lua' | sort"
  table.insert(scripts, "tests/mpi/cases.lua")
  for _, path in ipairs(scripts) do
    it("of " .. path .. " on 1, 2 and 3 ranks", function()
      local script = process.quote(process.root .. "/" .. path)
      local serial = process.succeed("saltus " .. script)
      assert.matches("%d", serial)
      for ranks = 1, 3 do mpi.assert_same_output(serial, process.succeed(mpi.command(ranks) .. script)) end
    end)
  end
end)
