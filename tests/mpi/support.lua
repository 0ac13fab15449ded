-- Runs saltus-mpi as a user would, and compares what it prints with plain saltus.
local process = require "support.process"

local mpi = {}

---The shell's words for saltus-mpi on this many ranks. A job that hangs ends with status 124.
function mpi.command(ranks)
  return "timeout 300 mpirun --quiet --allow-run-as-root --oversubscribe --bind-to none "
      .. ("--mca mpi_yield_when_idle 1 -n %d saltus-mpi "):format(ranks)
end

---@param before? string what the shell's line starts with, such as variables
function mpi.run(ranks, script, before)
  return process.shell((before or "") .. " " .. mpi.command(ranks) .. "s.lua", { ["s.lua"] = script })
end

local NUMBER = "%-?%d+%.%d+e?[-+]?%d*"

-- Two numbers agree if they differ by one in the last printed digit, or by what rounding leaves in a solve.
local function agree(a, b)
  local digits, exponent = a:match "%.(%d+)e?(.*)"
  local unit = 10 ^ ((tonumber(exponent) or 0) - #digits)
  return math.abs(a - b) <= 1.01 * unit + 1e-10 * math.abs(a) + 1e-13
end

---Raises an error unless the texts are the same, but for the last digits of numbers.
function mpi.assert_same_output(expected, actual)
  local function words(text) return (text:gsub(NUMBER, "#"):gsub(" +", " ")) end
  local same, numbers = words(expected) == words(actual), actual:gmatch(NUMBER)
  for number in expected:gmatch(NUMBER) do same = same and agree(number, numbers()) end
  if not same then error(("plain saltus printed\n%s\nand saltus-mpi\n%s"):format(expected, actual), 2) end
end

return mpi
