-- A clamped plate, laplace(laplace(u)) = f, by symmetric interior penalty on u and on its normal slope.
-- The order is p + 1 in L2 for p >= 3, and p - 1 for the second derivatives.
--   saltus examples/biharmonic.lua
local p = 3
local function laplace(u) return div(grad(u)) end

local exact = (sin(pi * x) * sin(pi * y))^2
local f = laplace(laplace(exact))
local n, h = normal, avg(width)
local study = Table{ "h", "L2", "H2" }

for i = 2, 5 do
  local V = Space.dg(Mesh.square(1 << i), p)
  local u, v = V:trial(), V:test()
  local function by_parts(w, z)
    return avg(grad(laplace(w))) * n * jump(z) - avg(laplace(w)) * jump(grad(z)) * n
  end
  local penalty = p^6 / h^3 * jump(u) * jump(v) + 4 * p^2 / h * (jump(grad(u)) * n) * (jump(grad(v)) * n)
  local a = laplace(u) * laplace(v) * dx + (by_parts(u, v) + by_parts(v, u) + penalty) * dF
  local e = exact - solve(a, f * v * dx)
  study:add{ h = 2^-i, L2 = Norm.l2(e), H2 = Norm.l2(grad(grad(e))) }
end

print(study:rates("h"))
