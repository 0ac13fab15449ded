-- Tiny studies that between them reach every part of the program. Each returns a number.
local process = require "support.process"

local studies = {}
local function study(name, run) studies[#studies + 1] = { name = name, run = run } end

local function sipg(V, facets)
  local u, v = V:trial(), V:test()
  local flux = avg(grad(u)) * normal * jump(v) + avg(grad(v)) * normal * jump(u)
  return inner(grad(u), grad(v)) * dx + (40 / avg(width) * jump(u) * jump(v) - flux) * (facets or dF), v
end

study("a convergence table", function()
  local exact, results = sin(pi * x), Table{ "h", "L2" }
  for n = 1, 2 do
    local a, v = sipg(Space.dg(Mesh.interval(n):subdivide{ 0.3 }, 1))
    results:add{ h = 1 / n, L2 = Norm.l2(exact - solve(a, -div(grad(exact)) * v * dx)) }
  end
  results:rates("h"):save("study.csv")
  return Table.load("study.csv")[2].L2_rate
end)

study("meshes", function()
  local mesh = Mesh.tensor(Mesh.interval{ 0, 0.4, 1 }, Mesh.interval(3)):periodic("y")
  mesh = mesh:name("wall", lt(x, 0.1)):name_cells("steel", { 1 }):refine{ 1 }
  mesh = mesh:adapt{ refine = mesh:where(gt(x, 0.6)), coarsen = { 1, 2, 3, 4 } }
  local triangles = Mesh.square(2):without{ 4 }:triangulate("crossed"):refine({ 2 }, { bisections = 1 })
  local own = Mesh{ points = { { 0, 0 }, { 1, 0 }, { 1, 2 }, { 0, 1 }, { 2, 0 } },
    cells = { { 1, 2, 3, 4 }, { 2, 5, 3 } } }
  local solid = Mesh.cube(1):triangulate():refine{ 1 }
  return mesh:cells() + triangles:locate(0.1, 0.2) + own:refine():cells() + #solid:neighbours(1)
end)

study("mesh files", function()
  local cells = 0
  for _, name in ipairs{ "mixed_22", "mixed_41_binary", "intervals" } do
    cells = cells + Mesh.load(("%s/tests/meshes/%s.msh"):format(process.root, name)):cells()
  end
  return cells + Mesh.load(process.root .. "/tests/meshes/torus.msh", { periodic = true }):cells()
end)

study("spaces and fields", function()
  local mesh = Mesh{ points = { { 0, 0 }, { 1, 0 }, { 1, 2 }, { 0, 1 }, { 2, 0 } },
    cells = { { 1, 2, 3, 4 }, { 2, 5, 3 } } }
  local W = Space.dg(mesh, { 1, 2 }, { components = 2 }) * Space.dg(mesh, 1)
  local wh, ph = W:project{ vec{ x, y^2 }, Expression(function(x, y) return x * y end) }:split()
  local finer = mesh:refine{ 1 }
  local fine = Space.dg(finer, 1):project(ph:copy():on(finer))
  return div(wh):at(0.5, 0.5) + Norm.h1(fine:vertex_average()) + Norm.max(ph)
end)

study("forms", function()
  local V = Space.dg(Mesh.square(2):triangulate(), 1)
  local u, v, uh, k = V:trial(), V:test(), V:project(x * y), Parameter(2)
  local F = k * uh^2 * v * dx + upwind(vec{ 1, y }, uh, 1) * v * dK + where(lt(x, 0.5), v, 0) * ds"ymin"
  local a = adjoint(derivative(F, uh)) + det(outer(grad(uh), vec{ x, 1 }) + identity()) * u * v * dx
  return a:assemble():norm() + a(uh, x):per_cell():sum() + F:replace(k, 3):assemble():sum() + #tostring(a)
end)

study("quadrature", function()
  local V = Space.dg(Mesh.interval(2), 1)
  local rule = dx{ cuts = { x = { 0.4 } }, singular = { x = { 0 } } }
  return (sqrt(x) * V:trial() * V:test() * rule):assemble():norm()
    + Norm.l2(V:project(abs(x - 0.3), { tolerance = 1e-6 }))
    + (exp(-9 * x) * dx{ tolerance = 1e-6 } + y * ds{ order = 5 }):assemble(Mesh.square(1):triangulate())
end)

for _, options in ipairs{
  { method = "direct" }, { method = "gmres", preconditioner = "ilu", restart = 20 },
  { method = "cg", preconditioner = "jacobi" }, { method = "cg", preconditioner = "gauss_seidel" },
  { method = "cg", preconditioner = "two_level" }, { method = "gmres", preconditioner = "multigrid" },
} do
  local A, b -- kept, since most allocations would be the assembly's
  study(("the solver %s %s"):format(options.method, options.preconditioner or "alone"), function()
    if not b then
      local a, v = sipg(Space.dg(Mesh.square(9), 1))
      A, b = a:assemble(), (v * dx):assemble()
    end
    return (Solver(options):solve(A, b)):sum()
  end)
end

study("solvers of forms", function()
  local V = Space.dg(Mesh.square(2), 1)
  local a, v = sipg(V, dS)
  local transport, L = require("saltus.transport").upwind(V, { velocity = vec{ 1, 2 }, source = 1 })
  local factors = Solver{ method = "sweep" }:factor(transport)
  return solve(a, (x - 0.5) * v * dx, { kernel = "constants" }):at(0.1, 0.1) + factors:solve(L):at(0.5, 0.9)
end)

study("matrices", function()
  local A = Matrix.sparse(3, 3, { 1, 2, 3, 1 }, { 1, 2, 3, 3 }, { 2, 3, 4, 1 })
  local B = A * A:transpose() + Matrix.identity(3) - Matrix{ { 1, 0, 0 }, { 0, 1, 1 }, { 0, 0, 1 } }
  B:save("B.mtx")
  local b = A:solve(Vector{ 1, 2, 3 }, { method = "gmres", preconditioner = function(r) return r / 2 end })
  return Matrix.load("B.mtx"):schur{ 1, 3 }:cond() + B:eigenvectors(A):sum() + A:solve(B):norm() + b:sum()
end)

study("an interface", function()
  local five_point = require "saltus.five_point"
  local grid = five_point.grid(1 / 4, { x = { 0, 1 }, y = { 0, 1 } })
  local stencil = five_point.stencil{ h = 1 / 4, eta = 1 }
  return grid:split(stencil, 0.5):solve(grid:load(stencil, -1)):sum()
end)

for _, method in ipairs{ "rk4", "sdirk2", "gauss4" } do
  study("the stepper " .. method, function()
    local V = Space.dg(Mesh.interval(3):periodic("x"), 1)
    local uh, v = V:project(x), V:test()
    local rhs = (t - uh^2) * v * dx - inside(uh) * jump(v) * dS
    Stepper.rk{ state = uh, rhs = rhs, dt = 0.01, method = method }:advance(0.015)
    return uh:at(0.5)
  end)
end

study("newton", function()
  local V = Space.dg(Mesh.interval(2), 1)
  local uh = V:project(1)
  return newton((uh^3 - 1.01) * V:test() * dx, uh, { tolerance = 1e-4 }):at(0.5)
end)

study("stencils", function()
  local s = Stepper.stencil{ mesh = Mesh.interval(8), initial = { x, 1 }, dt = 0.1, boundary = "copy",
    update = function(w) return { (w[1](-1) + w[1](1)) / 2, w[2](0) * w[1](1)^2 + x * t } end }
  return s:step(2):values(2):sum()
end)

study("result files", function()
  local mesh = Mesh.square(1):triangulate()
  local uh = Space.dg(mesh, 2):project(x * y)
  uh:save("u.csv")
  mesh:save("u.vtu", { u = uh, squares = Norm.l2:per_cell(uh) })
  Series("u.pvd"):add(0, { u = grad(uh) })
  return #process.read("u.csv") + #process.read("u.vtu")
end)

return studies
