-- Problems that reach each distributed solver. Every line of output is a name and numbers or a
-- message, which must be those of plain saltus.
local transport = require "saltus.transport"
local n = normal

local function show(name, ...)
  print(name, (("%.9e "):rep(select("#", ...)):format(...)))
end

local function laplacian(u, v, measure, sign, penalty)
  return inner(grad(u), grad(v)) * dx
       + ((sign or -1) * dot(avg(grad(v)) * n, jump(u)) - dot(avg(grad(u)) * n, jump(v))
          + (penalty or 30) / avg(width) * dot(jump(u), jump(v))) * (measure or dF)
end

local function poisson(V, measure, sign, penalty)
  local v = V:test()
  return laplacian(V:trial(), v, measure, sign, penalty), cos(pi * x) * (1 + y) * v * dx
end

local function solved(name, a, L, options)
  local ok, uh = pcall(solve, a, L, options)
  if ok then show(name, Norm.l2(uh), Norm.h1_semi(uh)) else print(name, uh) end
end

local square, cube = Mesh.square(6), Mesh.cube(8)
local small, large = Space.dg(square, 2), Space.dg(cube, 1)

solved("one cell", poisson(Space.dg(Mesh.square(1), 3)))
solved("two cells", poisson(Space.dg(Mesh.tensor(Mesh.interval(2), Mesh.interval(1)):periodic "x", 2)))
solved("two-level", poisson(large))
solved("not symmetric", poisson(large, dF, 1))
solved("tetrahedra", poisson(Space.dg(Mesh.cube(6):triangulate(), 1)))
solved("dependent coarse functions", poisson(Space.dg(Mesh.cube(11), 1, { basis = "P" })))
solved("degree 0", poisson(Space.dg(Mesh.cube(16), 0)))
solved("indefinite", poisson(large, dF, -1, 0.7))

for _, V in ipairs{ small, large } do
  local a, L = poisson(V, dS)
  solved("singular", a, L)
  solved("mean zero", a, L, { kernel = "constants" })
  solved("not compatible", a, V:test() * dx, { kernel = "constants" })
end
do
  local a, L = poisson(small, dS)
  local u, v = small:trial(), small:test()
  solved("left kernel", a + y * (1 - y) * diff(u, y) * v * dx, L, { kernel = "constants" })
  local V = Space.dg(Mesh.interval(40), 1)
  solved("no penalty", laplacian(V:trial(), V:test(), dF, 1, 0), x * V:test() * dx)
end

do
  local mesh = cube:refine(cube:where(lt(x + y + z, 0.6)))
  local degrees = {}
  for cell = 1, mesh:cells() do degrees[cell] = cell % 7 == 0 and 2 or 1 end
  solved("hp", poisson(Space.dg(mesh, degrees)))
  local V = Space.dg(Mesh.cube(6), 1, { components = 3 })
  local u, v = V:trial(), V:test()
  solved("system", laplacian(u, v) + div(u) * div(v) * dx, vec{ 1, x, y } * v * dx)
  solved("transport", transport.upwind(large, { velocity = vec{ 1, -0.5, y }, source = x, inflow = z }))
  solved("mass", large:trial() * large:test() * dx, exp(x) * large:test() * dx)
end

do
  local a, L = poisson(small)
  for _, method in ipairs{ "direct", "cg", "gmres" } do
    solved(method, a, L, { method = method, tolerance = 1e-13 })
  end
  local A = a:assemble()
  show("whole matrix", A:nonzeros(), A:norm(), A:solve(L:assemble()):norm())
  local factors = {}
  for k = 1, 3 do factors[k] = Solver():factor(k * a) end
  factors[2] = nil
  collectgarbage()
  show("factors", Norm.l2((factors[3]:solve(L))), Norm.l2((factors[1]:solve(L))))
  local calls = 0
  local coefficient = Expression(function(x) calls = calls + 1 return x + math.min(calls, 1) end)
  solved("callback", a + coefficient * small:trial() * small:test() * dx, coefficient * small:test() * dx)
end

do
  local V = Space.dg(Mesh.square(92), 1)
  local uh, v = V:project(sin(pi * x) * sin(pi * y)), V:test()
  for _, method in ipairs{ "ssprk2", "backward_euler" } do
    Stepper.rk{ state = uh, rhs = -laplacian(uh, v), dt = 1e-8, method = method }:step(2)
    show(method, Norm.l2(uh))
  end
end

do
  local uh, v = large:field(), large:test()
  newton(laplacian(uh, v) + (uh^3 - 40) * v * dx, uh)
  show("newton", Norm.l2(uh), Norm.max(uh), Norm.l2:per_cell(uh):max())
  show("adaptive rule", (exp(-1e4 * x) * dx{ tolerance = 1e-12 }):assemble(square))
  print("not finite", pcall(Norm.l2, sqrt(2.9 - x - y - z) * uh))
end
