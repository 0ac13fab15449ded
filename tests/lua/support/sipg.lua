-- Poisson's equation by SIPG, for the tests of meshes.
local sipg = {}

---The L2 error for this exact solution.
function sipg.error(mesh, p, exact)
  local V = Space.dg(mesh, p)
  local u, v, n = V:trial(), V:test(), normal
  local penalty = 3 * (p + 1) ^ 2 * avg(1 / width)
  local a = grad(u) * grad(v) * dx
    + (penalty * jump(u) * jump(v) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
  local L = -div(grad(exact)) * v * dx + exact * (penalty * v - grad(v) * n) * ds
  return Norm.l2(exact - solve(a, L))
end

return sipg
