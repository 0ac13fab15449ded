-- SIPG for -Δu = f on n x n x n cubes.   mpirun -n 2 saltus-mpi sipg.lua [n [degree]]
-- Prints the unknowns, iterations, seconds of assembly and of the solve, and the L2 error.
local n, p = tonumber(arg[1] or 50), tonumber(arg[2] or 1)

local exact = sin(pi * x) * sin(pi * y) * sin(pi * z) * exp(x)
local V = Space.dg(Mesh.cube(n), p)
local u, v, sigma = V:trial(), V:test(), 3 * (p + 1)^2 * n
local a = grad(u) * grad(v) * dx
        + (sigma * jump(u) * jump(v) - avg(grad(v)) * normal * jump(u) - avg(grad(u)) * normal * jump(v)) * dF
local uh, report = Solver():solve(a, -div(grad(exact)) * v * dx)
print(("%d,%d,%.3f,%.3f,%.6e"):format(V:dofs(), report.iterations, report.assembly_seconds, report.seconds,
  Norm.l2(exact - uh)))
