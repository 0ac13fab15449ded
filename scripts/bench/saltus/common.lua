-- What the workloads share: the interior penalty forms, the clock, and the line of output.
local common = {}

-- -div(κ grad u) = f with Dirichlet data, both from `exact`. `sign` is -1 for SIPG and 1 for NIPG.
function common.interior_penalty(V, exact, sign, sigma, kappa)
  local u, v, n = V:trial(), V:test(), normal
  local function flux(w) return (kappa or 1) * grad(w) end
  local a = flux(u) * grad(v) * dx
          + (sign * avg(flux(v)) * n * jump(u) - avg(flux(u)) * n * jump(v) + sigma * jump(u) * jump(v)) * dF
  local L = -div(flux(exact)) * v * dx + (sign * flux(v) * n + sigma * v) * exact * ds
  return a, L
end

local wall_clock = require("saltus.core").clock
local clock = os.getenv "BENCH_CLOCK" == "cpu" and os.clock or wall_clock
local seconds = { assembly = 0, solve = 0 }

-- Adds the time of `work` to the phase "assembly" or "solve".
function common.timed(phase, work)
  local start = clock()
  local result = work()
  seconds[phase] = seconds[phase] + clock() - start
  return result
end

-- Solves with the default solver, and returns the L2 error. The report has wall times, so under the CPU
-- clock they only tell how to divide the whole.
function common.solve(a, L, exact)
  local start, wall_start = clock(), wall_clock()
  local uh, report = Solver():solve(a, L)
  local share = (clock() - start) / (wall_clock() - wall_start)
  seconds.assembly = seconds.assembly + share * report.assembly_seconds
  seconds.solve = seconds.solve + share * report.seconds
  return Norm.l2(exact - uh)
end

-- Every program of the benchmark ends with this line.
function common.report(V, l2_error)
  print(("dofs %d assembly %.6f solve %.6f L2 %.6e"):format(V:dofs(), seconds.assembly, seconds.solve,
    l2_error))
end

return common
