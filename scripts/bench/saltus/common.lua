-- What the workloads share: the interior penalty forms, and one line of output.
local common = {}

-- -Δu = f with Dirichlet data, both from `exact`. `sign` is -1 for SIPG and 1 for NIPG.
function common.interior_penalty(V, exact, sign, sigma)
  local u, v, n = V:trial(), V:test(), normal
  local a = grad(u) * grad(v) * dx
          + (sign * avg(grad(v)) * n * jump(u) - avg(grad(u)) * n * jump(v) + sigma * jump(u) * jump(v)) * dF
  local L = -div(grad(exact)) * v * dx + (sign * grad(v) * n + sigma * v) * exact * ds
  return a, L
end

local assembly_seconds, solve_seconds = 0, 0

-- Solves with the default solver, and returns the L2 error.
function common.solve(a, L, exact)
  local uh, report = Solver():solve(a, L)
  assembly_seconds = assembly_seconds + report.assembly_seconds
  solve_seconds = solve_seconds + report.seconds
  return Norm.l2(exact - uh)
end

-- Prints the name, the unknowns, the seconds of all assemblies and solves, and the error.
function common.report(name, V, l2_error)
  print(("%s,%d,%.4f,%.4f,%.6e"):format(name, V:dofs(), assembly_seconds, solve_seconds, l2_error))
end

return common
