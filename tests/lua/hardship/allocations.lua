-- Makes each of our allocations fail in turn. It writes files, so run it in an empty folder:
--   saltus allocations.lua [PATTERN]      the studies whose names match
package.path = arg[0]:gsub("hardship/[^/]*$", "?.lua;") .. package.path
local core = require "saltus.core"
local verdict = require "hardship.verdict"

local function settled_memory()
  collectgarbage()
  collectgarbage() -- a finalised Expression lets go of its function
  return core.memory_in_use()
end

local function fail_in_turn(study)
  local expected = study.run()
  local baseline = settled_memory()
  for count = 0, math.maxinteger do
    core.fail_allocation(count)
    local ran, result = pcall(study.run)
    local has_failed = core.fail_allocation(-1) < 0
    local fault
    if not ran then
      fault = verdict.flaw(result) or not result:find "not enough memory" and "another cause: " .. result
    elseif math.abs(result - expected) > 1e-8 * math.abs(expected) then -- a fallback may have stepped in
      fault = ("the result is %.15g, not %.15g"):format(result, expected)
    end
    local leaked = settled_memory() - baseline
    baseline = baseline + leaked
    fault = fault or leaked ~= 0 and ("%d bytes are lost"):format(leaked)
    if fault then verdict.report(fault, ("%s, allocation %d"):format(study.name, count)) end
    if not has_failed then return count end
  end
end

for _, study in ipairs(require "hardship.studies") do
  if study.name:find(arg[1] or "") then print(study.name, fail_in_turn(study) .. " allocations") end
end
verdict.finish()
