-- Nonlinear diffusion, -div((1 + u^2) grad(u)) = f, by interior penalty and Newton's method, whose
-- Jacobian is derived from the form. The order is p + 1 in L2.
--   saltus examples/nonlinear_diffusion.lua
local p = 2
local function kappa(u) return 1 + u^2 end

local exact = exp(x) * sin(pi * x) * sin(pi * y)
local f = -div(kappa(exact) * grad(exact))
local n = normal
local study = Table{ "h", "L2", "H1" }

for i = 2, 4 do
  local V = Space.dg(Mesh.square(1 << i), p)
  local uh, v = V:field(), V:test()
  local penalty = 10 * p^2 * avg(kappa(uh)) / avg(width)
  local F = (kappa(uh) * grad(uh) * grad(v) - f * v) * dx
          + (penalty * jump(uh) * jump(v)
             - avg(kappa(uh) * grad(uh)) * n * jump(v) - avg(kappa(uh) * grad(v)) * n * jump(uh)) * dF
  newton(F, uh)
  study:add{ h = 2^-i, L2 = Norm.l2(exact - uh), H1 = Norm.h1(exact - uh) }
end

print(study:rates("h"))
