-- The local discontinuous Galerkin method for -div(grad(u)) = f, as the system q = grad(u), -div(q) = f.
-- u converges at order p + 1, and q at order p at least.
--   saltus examples/ldg.lua
local p = 2
local exact = exp(x) * sin(3 * y)
local f = -div(grad(exact))
local n = normal
local study = Table{ "h", "u", "q" }

for i = 2, 4 do
  local mesh = Mesh.square(1 << i):triangulate()
  local W = Space.dg(mesh, p) * Space.dg(mesh, p, { components = 2 })
  local u, q = W:trial()
  local v, r = W:test()

  -- Alternating fluxes: u comes from one side of a facet, and q from the other.
  local side = sign(vec{ 1, 2 } * n) / 2
  local u_flux = avg(u) + side * jump(u)
  local q_flux = (avg(q) - side * jump(q)) * n - jump(u) / avg(width)

  local a = (q * r + u * div(r) + q * grad(v)) * dx
          - (u_flux * jump(r) * n + q_flux * jump(v)) * dS
          - (q * n - u / width) * v * ds
  local L = f * v * dx + exact * (r * n + v / width) * ds

  local uh, qh = solve(a, L):split()
  study:add{ h = 2^-i, u = Norm.l2(exact - uh), q = Norm.l2(grad(exact) - qh) }
end

print(study:rates("h"))
