-- Runs the cases in rounds, keeps the least of each figure, and checks that the programs agree.
local programs = require "programs"

local AGREEMENT = 1e-4   -- of the L2 errors, relative
local OUT_OF_REACH = 1.5 -- a peer this far behind another in every figure with a target is not run again
local LEAST = { "assembly", "solve", "process", "megabytes", "fresh", "again" }

local function keep_least(best, run)
  for _, figure in ipairs(LEAST) do
    if best and best[figure] then run[figure] = math.min(run[figure], best[figure]) end
  end
  return run
end

local measure = {}

-- The peer with the least figure in a case, and that figure.
function measure.best_peer(case, figure)
  local best, least
  for _, peer in ipairs(case.peers) do
    local run = case.runs[peer]
    if run and (not least or run[figure] < least) then best, least = peer, run[figure] end
  end
  return best, least
end

local function worth_running(case, peer)
  local run = case.runs[peer]
  if not run then return run == nil end
  for figure in pairs(case.targets) do
    if run[figure] < OUT_OF_REACH * select(2, measure.best_peer(case, figure)) then return true end
  end
  return false
end

local function disagreement(case, run)
  local ours = case.runs[programs.saltus]
  if not ours then return nil end
  local allowed = AGREEMENT * ours.L2 + (case.rounding or 0)
  if run.dofs == ours.dofs and math.abs(run.L2 - ours.L2) <= allowed then return nil end
  return ("%d unknowns and an L2 error of %.6e, against saltus's %d and %.6e"):format(run.dofs, run.L2,
    ours.dofs, ours.L2)
end

-- A program that fails or disagrees has the entry false, and is in no ratio.
local function run_once(case, key, program, command, faults)
  if case.runs[key] == false then return end
  local run, fault = programs.run(program, command)
  local progress = "  %-16s %-18s assembly %7.3f s, solve %7.3f s, process %7.3f s, %5.0f MB, L2 %.5e\n"
  if run then
    io.stderr:write(progress:format(command, program.name, run.assembly, run.solve, run.process,
      run.megabytes, run.L2))
  end
  if run and command == case.command then fault = disagreement(case, run) end
  if fault then faults[#faults + 1] = ("%s, %s: %s"):format(program.name, command, fault) end
  case.runs[key] = not fault and keep_least(case.runs[key], run)
end

local function run_round(case, faults)
  run_once(case, programs.saltus, programs.saltus, case.command, faults)
  if case.threads and programs.clock == "wall" then
    run_once(case, programs.two_threads, programs.two_threads, case.command, faults)
  end
  if case.larger then run_once(case, "larger", programs.saltus, case.larger, faults) end
  if case.entries then case.write = keep_least(case.write, assert(programs.write(8 * case.entries))) end
  for _, peer in ipairs(case.peers) do
    if worth_running(case, peer) then run_once(case, peer, peer, case.command, faults) end
  end
end

local function prepare(case, peers)
  case.runs, case.peers = {}, {}
  for _, peer in ipairs(peers) do
    if not peer.only or peer.only == case.command:match "%S+" then
      case.peers[#case.peers + 1] = peer
      if peer.compiles then programs.run(peer, case.tiny) end
    end
  end
end

-- Gives each case its `peers`, its `runs` by program and its `write`. Returns the faults.
function measure.all(cases, peers, rounds)
  local faults = {}
  for round = 1, rounds do
    io.stderr:write(("round %d of %d\n"):format(round, rounds))
    for _, case in ipairs(cases) do
      if round == 1 then prepare(case, peers) end
      run_round(case, faults)
    end
  end
  return faults
end

return measure
