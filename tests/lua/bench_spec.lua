-- The benchmark's scripts and its check of agreement. Nothing here looks at a time, or needs a peer.
local process = require "support.process"
local bench = process.quote(process.root .. "/scripts/bench")

describe("the benchmark", function()
  for _, case in ipairs{
    { "w1.lua", 1.820709e-06 }, { "w2.lua 32", 1.314797e-05 }, { "w2.lua 32 variable", 1.164101e-05 },
    { "w3.lua 16", 7.595803e-03 }, { "w5.lua 4", 1.468365e-03 },
  } do
    it("has DOLFINx's error in " .. case[1], function()
      local out = process.succeed(("saltus %s/saltus/%s"):format(bench, case[1]))
      assert.near(case[2], tonumber(out:match "L2 (%S+)"), 1e-4 * case[2])
    end)
  end

  local function against_peer(line)
    return process.shell(([[
      cc %s/driver/probe.c -o probe && chmod +x peer &&
      BENCH_FOLDER=%s BENCH_WORK=$PWD LUA_PATH=%s'/driver/?.lua' DOLFINX_PYTHON=./peer NGSOLVE_PYTHON=false \
        FREEFEM=false saltus %s/driver/main.lua --rounds 1 W1]]):format(bench, bench, bench, bench),
      { peer = "#!/bin/sh\necho version 1\necho " .. line .. "\n" })
  end

  it("compares with a peer that agrees, and names those that are missing", function()
    local run = against_peer "dofs 6144 assembly 1 solve 1 L2 1.8207e-06"
    assert.equal(0, run.status)
    assert.matches("| W1 +| process, s .*| DOLFINx", run.out)
    assert.matches("Not installed: NGSolve, FreeFEM", run.out)
  end)

  it("fails on another error, another space or no result", function()
    for _, line in ipairs{
      "dofs 6144 assembly 1 solve 1 L2 1.822e-06", "dofs 6000 assembly 1 solve 1 L2 1.8207e-06",
      "dofs 6144 assembly 1 solve 1 L2 nan",
    } do
      local run = against_peer(line)
      assert.equal(1, run.status)
      assert.matches("fail.* or disagree:\nDOLFINx", run.err)
      assert.is_nil(run.out:find "best peer")
    end
  end)
end)
