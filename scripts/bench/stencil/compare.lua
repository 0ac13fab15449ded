-- TAHO in saltus against a plain C loop, on one thread, in node updates per CPU second (the best of three).
--   scripts/run scripts/bench/stencil/compare.lua
-- It fails if the checksums differ, or a ratio is below its target.
local folder = arg[0]:match "^(.*)/" or "."
local saltus = require("saltus.core").executable()

local function quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

local function measure(command)
  local pipe <close> = assert(io.popen(command))
  local rate, checksum = pipe:read("n", "n")
  return assert(rate, "no result from " .. command), checksum
end

local results, passed = Table{ "system", "nodes", "saltus", "loop", "ratio", "target" }, true
local loop = os.tmpname()
local jobs = { { nodes = 10000, steps = 20000, target = 0.5 }, { nodes = 10000000, steps = 64, target = 2 } }
for m = 2, 3 do
  local compile = ("cc -O3 -march=native -DM=%d %s/loop.c -lm -o %s"):format(m, quote(folder), quote(loop))
  local script = ("%s --threads 1 %s/taho.lua %d"):format(quote(saltus), quote(folder), m)
  assert(os.execute(compile))
  for _, job in ipairs(jobs) do
    local row = { system = m .. "x" .. m, nodes = job.nodes, saltus = 0, loop = 0, target = job.target }
    local size = (" %d %d"):format(job.nodes, job.steps)
    for _ = 1, 3 do
      local ours, our_sum = measure(script .. size)
      local peer, peer_sum = measure(quote(loop) .. size)
      assert(abs(our_sum / peer_sum - 1) < 1e-9, "the checksums differ")
      row.saltus, row.loop = max(row.saltus, ours), max(row.loop, peer)
    end
    row.ratio = row.saltus / row.loop
    passed = passed and row.ratio >= row.target
    results:add(row)
  end
end
os.remove(loop)
print(results:format{ ratio = "%.2f", target = "%.1f" })
os.exit(passed)
