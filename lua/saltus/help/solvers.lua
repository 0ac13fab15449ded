local POISSON = [[
local V = Space.dg(Mesh.square(4), 2)
local u, v = V:trial(), V:test()
local a = grad(u) * grad(v) * dx
        + (80 * jump(u) * jump(v) - avg(grad(u)) * normal * jump(v) - avg(grad(v)) * normal * jump(u)) * dF
]]

local SYSTEM = { "system", "Form|Matrix|Interface|function" }
local RIGHT_SIDE = { "right_side", "Form|Vector|number[]|Matrix" }

return {
  title = "Solvers",
  {
    name = "solve",
    signatures = { "solve(a, L [, options])", "solve(A, b [, options])" },
    params = { SYSTEM, RIGHT_SIDE, { "options?", "table|Solver" } },
    returns = "Field|Vector|Matrix",
    text = [[
The Field uh with a(uh, v) = L(v) for all v, or the Vector x with A x = b. It is short for
`Solver(options):solve(a, L)`, without the report. A singular system is an error that names the likely cause.

Prefer forms to an assembled Matrix: their answer is refined against the forms themselves, which keeps
the digits that rounding takes from the matrix's entries.]],
    example = POISSON .. "print(solve(a, v * dx):at(0.5, 0.5))",
  },
  {
    name = "Solver",
    signatures = { "Solver{ method =, preconditioner =, tolerance =, max_iterations =, ... }" },
    params = { { "options?", "table" } },
    returns = "Solver",
    text = [[
A way to solve linear systems. Every option may be left out.

- `method`: `"auto"` (default) reads the matrix's structure; `"direct"` factors it; `"sweep"` solves cell by
  cell, downwind; `"cg"` and `"gmres"` iterate; `"petsc"` needs saltus-mpi, where `"auto"` uses PETSc too.
- `options`: for `"petsc"`, a string such as `"-ksp_type cg -pc_type gamg"`, which overrides PETSC_OPTIONS.
- `preconditioner`: `"none"` (default), `"jacobi"`, `"gauss_seidel"` (symmetric) or `"ilu"`, all by
  the blocks of cells; `"two_level"` for interior penalty DG; `"multigrid"` for a scalar matrix; a Matrix,
  a Factorisation or an Interface, whose inverse is applied; or a function from a residual r to M⁻¹r.
  With one, `"auto"` means `"gmres"`.
- `tolerance`: the relative residual at which `"cg"` and `"gmres"` stop, 1e-10 by default. The other methods
  solve to working precision unless it is given.
- `max_iterations`: 1000 by default for full GMRES, and 20000 otherwise.
- `restart`: GMRES restarts after so many steps; by default never.
- `side`: `"right"` (default) or `"left"`, which measures the residual after preconditioning.
- `kernel = "constants"`: for a pure Neumann or periodic problem, or a pressure, the solution of mean zero.
  Data that are not compatible are an error.]],
    example = POISSON .. [[
local _, report = Solver{ method = "cg", preconditioner = "two_level" }:solve(a, v * dx)
print(report.iterations, report.residual)]],
  },
  {
    name = "Solver:solve",
    signatures = { "solver:solve(a, L)", "solver:solve(A, b)" },
    params = { SYSTEM, RIGHT_SIDE },
    returns = "Field|Vector|Matrix",
    text = [[
The solution and, second, a report. Forms give a Field, a Vector gives a Vector, and a Matrix of right-hand
sides a Matrix. The system may also be an Interface, or a function that returns A x for a Vector x.

The report has `method` (the one that ran), `iterations` (0 for a factorisation), `residual`
(‖b − A x‖ / ‖b‖), `seconds` and `refinements`; and where they apply `factorisation`, `preconditioner`,
`assembly_seconds` and `history`, the Vector of relative residuals at the start and after each iteration.]],
    example = [[
local function double(w) return 2 * w end
local solution, report = Solver{ method = "gmres" }:solve(double, Vector{ 2, 4 })
print(solution, report.history)]],
  },
  {
    name = "Solver:factor",
    signatures = { "solver:factor(A)", "solver:factor(a)" },
    params = { { "system", "Matrix|Form|Interface" } },
    returns = "Factorisation",
    text = [[
Factors a system once, for many right-hand sides or to serve as a preconditioner. For an iterative method it
builds the preconditioner once. A form is assembled now, so later changes to its Fields and
Parameters do not count.]],
    example = [[
local factors = Solver():factor(Matrix{ { 2, 1 }, { 1, 3 } })
print(factors:solve{ 3, 4 }, factors:solve{ 1, 0 })]],
  },
  {
    name = "Factorisation:solve",
    signatures = { "factors:solve(b)", "factors:solve(L)" },
    params = { RIGHT_SIDE },
    returns = "Field|Vector|Matrix",
    text = "The solution, without a report. A linear form gives a Field.",
    example = POISSON .. [[
local factors = Solver():factor(a)
for k = 1, 2 do print(Norm.l2(factors:solve(x^k * v * dx))) end]],
  },
  {
    name = "Matrix:solve",
    signatures = { "A:solve(b [, options])", "A:solve(B [, options])" },
    params = { RIGHT_SIDE, { "options?", "table|Solver" } },
    returns = "Vector|Matrix",
    text = "A⁻¹b for a Vector or a list, and the dense A⁻¹B for a Matrix. The options are a Solver's.",
    example = "print(Matrix{ { 2, 1 }, { 1, 3 } }:solve(Matrix.identity(2)))",
  },
}
