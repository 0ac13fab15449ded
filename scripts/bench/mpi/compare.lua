-- 3D SIPG under saltus-mpi: two ranks against one at a million unknowns, and the iterations under refinement.
-- It needs two idle cores, and GNU time for the peak memory.   scripts/run scripts/bench/mpi/compare.lua [n]
local core = require "saltus.core"

local n, REPEATS = tonumber(arg[1] or 50), 9
local folder = arg[0]:match "^(.*)/" or "."

local function quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

assert(os.execute(quote(folder .. "/../../run") .. " --mpi --version >&2"))

-- The time is of the whole job, from before mpirun starts; the memory is of the largest rank.
local function run(ranks, cells)
  local command = ("mpirun --allow-run-as-root -n %d /usr/bin/time -f 'peak %%M' %s %s %d 2>&1"):format(ranks,
    quote(core.executable():gsub("[^/]*$", "saltus-mpi")), quote(folder .. "/sipg.lua"), cells)
  local started = core.clock()
  local pipe = assert(io.popen(command))
  local output = pipe:read "a"
  assert(pipe:close(), output)
  local row = { ranks = ranks, seconds = core.clock() - started, MB = 0 }
  local unknowns, iterations, l2 = output:match "(%d+),(%d+),[^,]+,[^,]+,(%S+)"
  row.unknowns, row.iterations, row.L2 = tonumber(unknowns), tonumber(iterations), tonumber(l2)
  for kilobytes in output:gmatch "peak (%d+)" do row.MB = math.max(row.MB, kilobytes // 1024) end
  return row
end

local function new_table()
  return Table{ "ranks", "unknowns", "iterations", "seconds", "MB", "L2" }:format{ seconds = "%.2f" }
end

-- A shared machine's speed drifts, so runs on one and two ranks alternate, and are compared in pairs.
local best, ratios = {}, {}
for pair = 1, REPEATS do
  local rows = { run(1, n), run(2, n) }
  io.stderr:write(("%.2f s on 1 rank, %.2f s on 2\n"):format(rows[1].seconds, rows[2].seconds))
  ratios[pair] = rows[2].seconds / rows[1].seconds
  for ranks, row in ipairs(rows) do
    if not best[ranks] or row.seconds < best[ranks].seconds then best[ranks] = row end
  end
end
table.sort(ratios)
local scaling, refinement = new_table(), new_table()
for _, row in ipairs(best) do scaling:add(row) end
for level = 0, 3 do refinement:add(run(2, 8 << level)) end
print(scaling)
print(refinement)

local passed = true
local function judge(what, value, most)
  local verdict = value <= most and "met" or "MISSED"
  print(("%-32s %.2f, against at most %.2f: %s"):format(what, value, most, verdict))
  passed = passed and value <= most
end
print(("2 ranks over 1; the pairs' times range from %.2f to %.2f"):format(ratios[1], ratios[REPEATS]))
judge("time, of the median pair", ratios[(REPEATS + 1) // 2], 0.65)
judge("time, of the fastest runs", best[2].seconds / best[1].seconds, 0.65)
judge("memory per rank", best[2].MB / best[1].MB, 0.65)
judge("iterations, finest over coarsest", refinement[4].iterations / refinement[1].iterations, 1.3)
os.exit(passed)
