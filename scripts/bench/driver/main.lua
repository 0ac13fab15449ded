-- The benchmark's command line. scripts/bench/run prepares the environment and starts it.
local core = require "saltus.core"
local all_cases = require "cases"
local measure = require "measure"
local programs = require "programs"
local report = require "report"

local USAGE = [[
usage: scripts/bench/run [OPTION...] [WORKLOAD...]
Runs saltus and every installed peer on W1 to W6, or on those named, and prints the ratios as Markdown.
  --install    first install DOLFINx and FreeFEM from Debian, and NGSolve from PyPI
  --rounds N   keep the best of N rounds (3)
  --cpu        compare CPU time, for a busy machine; leaves out two threads
  --no-peers   run only saltus
  --docs       also rewrite the results in docs/performance.md
]]

local function stop(status, message)
  io.stderr:write("scripts/bench/run: ", message, "\n")
  os.exit(status)
end

local function read_options()
  local options, words = { rounds = 3, workloads = {} }, { table.unpack(arg) }
  while #words > 0 do
    local word = table.remove(words, 1)
    if word == "--help" or word == "-h" then
      io.write(USAGE)
      os.exit(0)
    elseif word == "--rounds" then
      options.rounds = math.tointeger(tonumber(table.remove(words, 1) or ""))
      if not options.rounds or options.rounds < 1 then stop(2, "--rounds needs a whole number from 1") end
    elseif word == "--cpu" or word == "--no-peers" or word == "--docs" then
      options[word:sub(3)] = true
    elseif word:match "^[Ww][1-6]$" then
      options.workloads[word:lower()] = true
    else
      stop(2, ("%s is no option or workload\n%s"):format(word, USAGE))
    end
  end
  return options
end

local function chosen_cases(workloads)
  local cases = {}
  for _, case in ipairs(all_cases) do
    if not next(workloads) or workloads[case.command:match "%S+"] then cases[#cases + 1] = case end
  end
  return cases
end

local function rewrite_docs(results)
  local page = programs.folder .. "/../../docs/performance.md"
  local around_results = "^(.*<!%-%- results %-%->\n).*(<!%-%- end of results %-%->.*)$"
  local before, after = core.read_file(page):match(around_results)
  if not before then stop(1, "docs/performance.md has lost the markers around its results") end
  core.write_file(page, before .. "\n" .. results .. "\n" .. after)
end

local options = read_options()
local cases = chosen_cases(options.workloads)
local run = { rounds = options.rounds, peers = {}, missing = {} }
run.load = programs.shell("cat /proc/loadavg"):match "^[%d.]+" or "unknown"
if options.cpu then programs.clock = "cpu" end
if not options["no-peers"] then run.peers, run.missing = programs.find_peers() end
if #run.missing > 0 then
  io.stderr:write("not found: ", table.concat(run.missing, ", "), "; --install fetches them\n")
end

local faults = measure.all(cases, run.peers, run.rounds)
local results = report(cases, run)
io.write(results):flush()
if #faults > 0 then stop(1, "these runs failed or disagree:\n" .. table.concat(faults, "\n")) end
if options.docs then rewrite_docs(results) end
