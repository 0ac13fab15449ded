-- Builds random formulas, forms and solvers from parts that are each valid, on every kind of mesh.
-- Each must work or raise a clean error. After a crash, last.txt holds the script that caused it.
--   saltus formulas.lua [SEED [COUNT]]
package.path = arg[0]:gsub("hardship/[^/]*$", "?.lua;") .. package.path
local core = require "saltus.core"
local pick = require("hardship.values").pick
local verdict = require "hardship.verdict"

-- <name> stands for any one of that rule's alternatives. Deep down, only those before "||" are taken.
local GRAMMAR = {
  script = [[local m = <mesh> local V = <space> local W = <other> local k = Parameter(<number>)
    local uh, u, v = V:project(x + y), V:trial(), V:test() local wh = W:field(Vector(W:dofs(), math.sin))
    local p, q = W:trial(), W:test() local result = <job>]],
  mesh = [[Mesh.interval(<count>) | Mesh.square(<count>) | Mesh.square(<count>):triangulate() | Mesh.cube(1)
    | Mesh.cube(1):triangulate() | Mesh.interval{ 0, 1e-12, 1, 1e9 }
    | Mesh.tensor(Mesh.interval(9), Mesh.interval(1))
    | Mesh{ points = { {0, 0}, {1, 0}, {1, 2}, {0, 1}, {2, 0} }, cells = { {1, 2, 3, 4}, {2, 5, 3} } }
    || <mesh>:refine{ 1 } | <mesh>:periodic("x") | <mesh>:refine({ 1 }, { balance = false }):refine{ 2 }
    | <mesh>:refine() | <mesh>:refine():without{ 2 }
    | <mesh>:refine():adapt{ refine = { 2 }, coarsen = { 1 } }]],
  space = [[Space.dg(m, <degree>) | Space.dg(m, 1, { basis = "P" })
    | Space.dg(m, Vector(m:cells(), function(i) return i % 3 end))]],
  other = [[<space> | Space.dg(m, <degree>, { components = m:dim() }) | <space> * <space>]],
  count = "1 | 2 | 3 | 5", degree = "0 | 1 | 1 | 2 | 3", number = "0 | 1 | -1 | 2 | 0.5 | 1e300 | 1e-300",
  scalar = [[x | y | z | uh | uh | k | <number> | diameter | volume | wh | Expression(math.min)
    || (<scalar> + <scalar>) | (<scalar> * <scalar>) | (<scalar> / (2 + x)) | (x * <scalar>)^<number>
    | <unary>(x + <scalar>) | where(lt(x, <scalar>), <scalar>, <scalar>) | max(<scalar>, <scalar>)
    | diff(<scalar> + x, x) | diff(k * <scalar>, k) | div(<vector>) | (<vector> * <vector>) | <vector>[1]
    | det(<matrix>) | trace(<matrix>) | (x + <scalar>):replace(x, <scalar>) | (uh * <scalar>):replace(uh, x)
    | Space.dg(m:refine(), 1):project(x):on(m) | uh:vertex_average()]],
  unary = "sin | abs | exp | sign | atan | erfcx | tanh",
  vector = [[grad(uh) | grad(x * y) || grad(x * <scalar>) | (<scalar> * <vector>) | (<matrix> * <vector>)
    | div(<matrix>) | curl(<vector>) | vec{ <scalar>, <scalar> } | (0 * <vector>)]],
  matrix = "identity() | grad(grad(uh)) || grad(<vector>) | outer(<vector>, <vector>) | sym(<matrix>)",
  side = "jump | avg | inside",
  trace = [[<side>(<scalar>) | area | avg(width) | (<side>(<vector>) * normal) | outside(<scalar>, <scalar>)
    | upwind(<vector>, <scalar>)]],
  trial = "u | u | diff(u, x) | div(grad(u)) | (<vector> * grad(u)) | (0 * u)",
  test = "v | v | diff(v, y) | div(grad(v)) | (<vector> * grad(v))",
  rule = [[{} | {} | {} | { order = <degree> } | { order = 17 } | { tolerance = 1e-3 }
    | { cuts = { x = { 0.3, 1 } } } | { singular = { x = { 0 } }, order = 2 }]],
  facets = [[dS<rule> | ds<rule> | dF<rule> | dK<rule> | ds"xmin" | dS"xmax" | ds{ except = "xmax" }]],
  functional = "<scalar> * dx<rule> | <trace> * <facets> || <functional> + <functional>",
  linear = [[<scalar> * <test> * dx<rule> | <trace> * <side>(<test>) * <facets>
    || <linear> - <linear> | (<bilinear>)(uh) | derivative(uh^2 * dx + <functional>, uh)]],
  bilinear = [[<scalar> * <trial> * <test> * dx<rule> | <trace> * <side>(<trial>) * <side>(<test>) * <facets>
    || <bilinear> + <bilinear> | adjoint(<bilinear>) | derivative(uh * v * dx + <linear>, uh)]],
  system = [[u * v * dx + <bilinear> | (require("saltus.interior_penalty").sipg(V)) | <bilinear>
    | u * v * dx + jump(u) * jump(v) * dS | u * v * dx + upwind(grad(x), u) * jump(v) * normal[1] * dF]],
  solver = [[{} | { method = "direct" } | { method = "sweep" } | { kernel = "constants" }
    | { method = "<krylov>", preconditioner = "<preconditioner>", max_iterations = 30 }
    | { method = "<krylov>", preconditioner = "<preconditioner>", kernel = "constants", restart = 2,
        max_iterations = 9 }]],
  krylov = "cg | gmres", preconditioner = "jacobi | gauss_seidel | ilu | two_level | multigrid",
  method = "euler | rk4 | backward_euler | gauss4",
  job = [[(<functional>):per_cell(m) | (<linear>):assemble() | (<bilinear>):assemble():transpose()
    | solve(<system>, <linear>, <solver>) | solve(<system>, v * dx, <solver>) | V:project(<scalar>, <rule>)
    | solve(inner(p, q) * dx + inner(jump(p), jump(q)) * dF, (inner(p, q) * dx)(wh), <solver>)
    | (inner(<side>(p), <side>(q)) * <facets>):assemble() | (<side>(p) * <side>(<test>) * <facets>):assemble()
    | (x * <scalar>):at(0.5) | Norm.max(x * <scalar>, { mesh = m }) | tostring(<bilinear>)
    | newton(uh * v * dx + <linear>, uh, { max_iterations = 3, solver = <solver> })
    | Stepper.rk{ state = uh, rhs = t * v * dx + <linear>, dt = 0.1, method = "<method>" }:step(2)
    | m:save("m.vtu", { a = <scalar>, b = <vector> }) | m:where(lt(<scalar>, x))
    | (<system>):assemble():schur{ 1 } | m:cells() < 9 and tostring(diagnose(<system>, <linear>, x))]],
}

local function expand(name, depth)
  local text, alternatives = GRAMMAR[name], {}
  if math.random() < depth / 7 then text = text:match "^(.-)||" or text end
  for alternative in text:gmatch "[^|]+" do table.insert(alternatives, alternative:match "^%s*(.-)%s*$") end
  return (pick(alternatives):gsub("<(%a+)>", function(inner) return expand(inner, depth + 1) end))
end

local first, count, worked = tonumber(arg[1] or 1), tonumber(arg[2] or 500), 0
core.limit_memory(2e8)
for seed = first, first + count - 1 do
  math.randomseed(seed)
  local script = expand("script", 0):gsub("%s+", " ")
  assert(io.open("last.txt", "w")):write(script, "\n"):close()
  core.interrupt_after(0.1)
  local ran, message = pcall(assert(load(script, "=script")))
  core.interrupt_after()
  local fault = not ran and verdict.flaw(message)
  if fault then verdict.report(fault, "seed " .. seed) end
  worked = worked + (ran and 1 or 0)
end
io.stderr:write(("%d attempts, %d refused\n"):format(count, count - worked))
verdict.finish()
