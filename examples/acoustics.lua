-- Acoustic waves in a box with hard walls: dp/dt + div(w) = 0, dw/dt + grad(p) = 0.
-- With upwind fluxes, pressure and velocity converge at order degree + 1.
--   saltus examples/acoustics.lua
local degree, T = 2, 0.5
local potential = cos(pi * x) * cos(pi * y) * sin(sqrt(2) * pi * t)
local pressure, velocity = -diff(potential, t), grad(potential)
local n = normal
local study = Table{ "h", "pressure", "velocity" }

for i = 2, 4 do
  local mesh = Mesh.square(1 << i)
  local W = Space.dg(mesh, degree) * Space.dg(mesh, degree, { components = 2 })
  local state = W:project{ pressure:replace(t, 0), velocity:replace(t, 0) }
  local p, w = state:split()
  local q, v = W:test()

  -- Behind a wall is the mirror image: the same pressure, and the opposite velocity.
  local p_out, wn_out = outside(p, p), outside(w, -w) * n
  local p_flux = (p + p_out + w * n - wn_out) / 2
  local wn_flux = (w * n + wn_out + p - p_out) / 2
  local F = (w * grad(q) + p * div(v)) * dx - (wn_flux * q + p_flux * v * n) * dK

  Stepper.rk{ state = state, rhs = F, dt = 2^-i / 16, method = "rk4" }:advance(T)
  study:add{ h = 2^-i,
             pressure = Norm.l2(pressure:replace(t, T) - p),
             velocity = Norm.l2(velocity:replace(t, T) - w) }
end

print(study:rates("h"))
