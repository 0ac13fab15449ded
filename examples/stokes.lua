-- Stokes flow, -div(grad(u)) + grad(p) = f and div(u) = 0, with velocities of degree k and pressures of
-- degree k - 1. The orders in L2 are k + 1 and k.
--   saltus examples/stokes.lua
local k = 2
local velocity = curl(sin(2 * x + 1) * exp(y))
local pressure = cos(pi * x) * y -- its mean is zero
local f = -div(grad(velocity)) + grad(pressure)
local n = normal
local penalty = 3 * k^2 / avg(width)
local study = Table{ "h", "velocity", "pressure" }

for i = 2, 4 do
  local mesh = Mesh.square(1 << i):triangulate()
  local W = Space.dg(mesh, k, { components = 2 }) * Space.dg(mesh, k - 1)
  local u, p = W:trial()
  local v, q = W:test()

  local viscous = inner(grad(u), grad(v)) * dx
                + (penalty * jump(u) * jump(v) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
  local function b(w, r) return -r * div(w) * dx + avg(r) * jump(w) * n * dF end
  local a = viscous + b(v, p) + b(u, q)
  local L = f * v * dx + (penalty * v - grad(v) * n + q * n) * velocity * ds

  -- The equations leave a constant in the pressure free: take the pressure whose mean is zero.
  local uh, ph = solve(a, L, { kernel = "constants" }):split()
  study:add{ h = 2^-i, velocity = Norm.l2(velocity - uh), pressure = Norm.l2(pressure - ph) }
end

print(study:rates("h"))
