-- The measured cases as Markdown, with columns padded so that it also reads well in a terminal.
local core = require "saltus.core"
local measure = require "measure"
local programs = require "programs"

local TWO_THREADS, LARGER_TIME, LARGER_MEMORY = 1.7, 13, 11

local function digits(value)
  return ("%." .. math.max(0, 2 - math.floor(math.log(math.max(value, 1e-6), 10))) .. "f"):format(value)
end

local function markdown(rows)
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for j, text in ipairs(row) do widths[j] = math.max(widths[j] or 3, utf8.len(text)) end
  end
  local rule = {}
  for j, width in ipairs(widths) do rule[j] = ("-"):rep(width) end
  for i, row in ipairs{ rows[1], rule, table.unpack(rows, 2) } do
    local cells = {}
    for j, text in ipairs(row) do cells[j] = text .. (" "):rep(widths[j] - utf8.len(text)) end
    lines[i] = "| " .. table.concat(cells, " | ") .. " |"
  end
  return table.concat(lines, "\n")
end

local tally = { met = 0, all = 0 }

local function verdict(met)
  tally.met, tally.all = tally.met + (met and 1 or 0), tally.all + 1
  return met and "met" or "**missed**"
end

-- Each section adds the rows of one case, of which `ours` is saltus's run on one thread.
local function against_peers(rows, case, ours)
  for _, kind in ipairs{
    { "assembly", "assembly, s" }, { "solve", "a step, ms" }, { "process", "process, s" },
    { "megabytes", "memory, MB" },
  } do
    local figure, label = table.unpack(kind)
    local target, peer, theirs = case.targets[figure], measure.best_peer(case, figure)
    if target and peer then
      local unit, ratio = figure == "solve" and 1000 / case.steps or 1, theirs / ours[figure]
      rows[#rows + 1] = { case.name, label, digits(unit * ours[figure]), digits(unit * theirs), peer.name,
        digits(ratio), tostring(target), verdict(ratio >= target) }
    end
  end
end

local function two_threads(rows, case, ours)
  local two, figure = case.runs[programs.two_threads], case.threads
  if not two then return end
  local ratio = ours[figure] / two[figure]
  rows[#rows + 1] = { case.name, case.steps and "steps" or figure, digits(ours[figure]), digits(two[figure]),
    digits(ratio), tostring(TWO_THREADS), verdict(ratio >= TWO_THREADS) }
end

local function larger(rows, case, ours)
  local large = case.runs.larger
  if not large then return end
  for _, kind in ipairs{
    { "process", "process, s", LARGER_TIME }, { "megabytes", "memory, MB", LARGER_MEMORY },
  } do
    local figure, label, limit = table.unpack(kind)
    local ratio = large[figure] / ours[figure]
    rows[#rows + 1] = { case.name, "× " .. digits(large.dofs / ours.dofs), label, digits(ours[figure]),
      digits(large[figure]), digits(ratio), tostring(limit), verdict(ratio <= limit) }
  end
end

local function against_writing(rows, case, ours)
  local write = case.write
  if not write then return end
  rows[#rows + 1] = { case.name, digits(8e-6 * case.entries), digits(1000 * ours.assembly),
    digits(1000 * write.fresh), digits(ours.assembly / write.fresh), digits(1000 * write.again),
    digits(ours.assembly / write.again) }
end

local function every_run(rows, case)
  for _, program in ipairs{ programs.saltus, table.unpack(case.peers) } do
    local run = case.runs[program]
    if run then
      rows[#rows + 1] = { case.name, program.name, tostring(run.dofs), digits(run.assembly),
        digits(run.solve), digits(run.process), digits(run.megabytes), ("%.5e"):format(run.L2) }
    end
  end
end

local sections = {
  { title = "Against the best peer", add = against_peers,
    text = "One thread each. The ratio is the peer's figure over saltus's.",
    columns = { "Case", "Figure", "saltus", "Best peer", "Which", "Ratio", "At least", "Target" } },
  { title = "Two threads against one", add = two_threads,
    columns = { "Case", "Figure", "One, s", "Two, s", "Ratio", "At least", "Target" } },
  { title = "Ten times the unknowns", add = larger,
    columns = { "Case", "Unknowns", "Figure", "Before", "After", "Ratio", "At most", "Target" } },
  { title = "Assembly against writing the matrix", add = against_writing,
    text = "The write is a `memset` of 8 bytes for each entry of each block, to fresh pages and then to the\n"
      .. "same pages again. saltus stores equal blocks once, so on a uniform mesh with constant\n"
      .. "coefficients (W2 32², W2 128², W3, W5) it is spared most of this writing. In W2 variable no\n"
      .. "blocks are equal.",
    columns = { "Case", "Matrix, MB", "Assembly, ms", "Fresh, ms", "Ratio", "Again, ms", "Ratio" } },
  { title = "Every program", add = every_run,
    columns = { "Case", "Program", "Unknowns", "Assembly, s", "Solve, s", "Process, s", "MB", "L2 error" } },
}

local function hardware()
  local cpu, memory = programs.shell "cat /proc/cpuinfo", programs.shell "cat /proc/meminfo"
  local vectors = cpu:find " avx512f" and ", AVX-512" or cpu:find " avx2" and ", AVX2" or ""
  return ("%s (%s%s), %d cores, %.0f GB"):format(cpu:match "model name%s*: ([^\n]*)" or "unknown processor",
    programs.shell("uname -m"):match "%S+", vectors, select(2, cpu:gsub("%f[%w]processor%s*:", "")),
    (memory:match "MemTotal:%s*(%d+)" or 0) * 1024 / 1e9)
end

local function heading(run)
  local versions = { "saltus " .. core.version() }
  for _, peer in ipairs(run.peers) do
    if not peer.variant then versions[#versions + 1] = peer.name .. " " .. peer.version end
  end
  local lines = {
    ("- Command: `%s`"):format(table.concat({ "scripts/bench/run", table.unpack(arg) }, " ")),
    ("- Machine: %s; load %s at the start"):format(hardware(), run.load),
    ("- Programs: %s"):format(table.concat(versions, ", ")),
    ("- Timing: %s time, the best of %d"):format(programs.clock == "cpu" and "CPU" or "wall", run.rounds),
    ("- Targets met: %d of %d"):format(tally.met, tally.all),
  }
  if #run.missing > 0 then lines[#lines + 1] = "- Not installed: " .. table.concat(run.missing, ", ") end
  return table.concat(lines, "\n")
end

return function(cases, run)
  local parts = {}
  for _, section in ipairs(sections) do
    local rows = { section.columns }
    for _, case in ipairs(cases) do
      if case.runs[programs.saltus] then section.add(rows, case, case.runs[programs.saltus]) end
    end
    if #rows > 1 then
      parts[#parts + 1] = "### " .. section.title
      parts[#parts + 1] = section.text
      parts[#parts + 1] = markdown(rows)
    end
  end
  table.insert(parts, 1, heading(run))
  return table.concat(parts, "\n\n") .. "\n"
end
