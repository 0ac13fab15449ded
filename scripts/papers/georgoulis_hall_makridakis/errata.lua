-- What is wrong in the paper as we have it. Some of it may be damage from transcription.
--   saltus scripts/papers/georgoulis_hall_makridakis/errata.lua
local estimators = require "saltus.estimators"
local method = require "saltus.convection_diffusion"
local paper = require("saltus.reproduce").paper()
local study, problems = paper:require "study", paper:require "problems"

paper:section("Errata")

local function effectivity(mesh, p, problem, u, rule)
  local uh = study.solve(mesh, p, problem)
  return sqrt(estimators.ghm(uh, problem):sum()) / study.error(uh, u, problem, rule)
end

do -- With γ² = 2 and b = 1, c_out is 2.
  local problem, u = problems[2](0)
  local uh = study.solve(Mesh.interval(512), 1, problem)
  local eta2, error = estimators.ghm(uh, problem):sum(), study.error(uh, u, problem)
  local kept = sqrt(eta2 + 2 * uh:at(1)^2)
  paper:erratum("E1: the formula for η in Section 6.1 is that of η²", {
    printed = eta2 / error, ours = sqrt(eta2) / error, confirmed = eta2 / error < 1e-3,
    cause = "effectivities in Example 2 with ε = 0 and 512 cells",
  })
  paper:erratum("E1: its outflow term must go when ε = 0", {
    printed = kept, ours = sqrt(eta2), confirmed = kept > 1e3 * error,
    cause = ("η for an error of %.3g"):format(error),
  })
end

do
  local V = Space.dg(Mesh.interval(8), 1)
  local u, v = V:trial(), V:test()
  local upwinded = method.forms(V, { diffusion = 0, velocity = 1 })
  local printed = upwinded + 2 * jump(u) * outside(v) * dS - 2 * u * v * ds"xmin"
  local function least(a) return ((a + adjoint(a)) / 2):assemble():eigenvalues():min() end
  paper:erratum("E2: B_c needs the upwind jump, which is minus the printed one for b > 0", {
    printed = least(printed), ours = least(upwinded),
    confirmed = least(printed) < -1 and least(upwinded) > -1e-12,
    cause = "the least eigenvalue of its symmetric part",
  })
end

do
  local eps = 0.1
  local problem, u = problems[1](eps)
  local uh = study.solve(Mesh.interval(4096), 1, problem)
  local error, eta2, parts = study.error(uh, u, problem), estimators.sz(uh, problem)
  local printed = sqrt(eta2:sum() + (eps^-2 - 1) * parts.flux:assemble()) / error
  paper:erratum("E3: the flux term of (53) lacks a factor ε²", {
    printed = printed, ours = sqrt(eta2:sum()) / error, confirmed = abs(printed * eps / sqrt(12) - 1) < 0.02,
    cause = "effectivities in Example 1 with ε = 0.1; as printed they tend to about √12 / ε",
  })
end

do
  local problem, u = problems[1](1)
  local found = Vector{ 40, 400, 4000 }:map(function(penalty)
    return effectivity(Mesh.interval(2048), 2, study.with(problem, { penalty = penalty }), u)
  end)
  paper:erratum("E4: the constant in Theorems 4.2 and 4.3 depends on C_σ", {
    printed = "no such dependence", ours = "effectivities " .. study.list(found),
    confirmed = (found / { 0.341, 0.114, 0.042 } - 1):norm(math.huge) < 0.02,
    cause = "Example 1 with ε = 1, p = 2 and C_σ = 40, 400, 4000: for even p, η can be far below the error",
  })
end

-- B_d = A + C_σ J is positive definite beyond the largest C with A z = -C J z. As J is singular,
-- that is found from J z = μ (A + C0 J) z, for a C0 that is large enough: C = C0 - 1 / μ.
local function coercive_from(mesh, p)
  local function matrix(penalty) return method.forms(Space.dg(mesh, p), { penalty = penalty }):assemble() end
  local stable = matrix(100)
  return 100 - 1 / (matrix(101) - stable):eigenvalues(stable):max()
end

for _, mesh in ipairs{ Mesh.interval(8), Mesh.square(2):triangulate() } do
  local found = Vector(3, function(p) return coercive_from(mesh, p) end)
  paper:erratum(("E5: the penalty that makes B_d coercive in %dD"):format(mesh:dim()), {
    printed = "C_σ > 1", ours = study.list(found, "%.2f"), confirmed = found:min() > 1.1,
    cause = ("for p = 1, 2, 3 on %d cells"):format(mesh:cells()),
  })
end

do -- For ρ that vanishes at both ends and v = ρ ϑ, the left of (31) is ε |ρ'|² + γ² |ρ|², weighted by ϑ.
  local eps, b, c, rho, theta, mesh = 0.25, 1, 1, sin(pi * x), exp(-x), Mesh.interval(8)
  local left = (eps * diff(rho, x) * diff(rho * theta, x) + (b * diff(rho, x) + c * rho) * rho * theta) * dx
  local rest = left - eps * diff(rho, x)^2 * theta * dx
  local found = rest:assemble(mesh) / (rho^2 * theta * dx):assemble(mesh)
  paper:erratum("E6: (31) gives γ² = c + (|b| - ε) / 2", {
    printed = c + b - eps, ours = found, confirmed = abs(found - c - (b - eps) / 2) < 1e-6,
    cause = "for b = c = 1 and ε = 1/4; only the theorem's constant changes, so we keep γ as printed",
  })
end

do
  local mesh = Mesh.interval(1024)
  local widths = Vector{ 1e-1, 1e-2, 1e-4, 1e-7 }:map(function(eps)
    local _, u = problems[3](eps)
    return (u:at(1) - u:at(0)) / Norm.max(diff(u, x), mesh)
  end)
  paper:erratum("E7: the layer of Example 3 narrows only to the width of the source", {
    printed = "it narrows as ε falls", ours = "widths " .. study.list(widths),
    confirmed = widths[4] > 0.99 * widths[3] and widths[4] > widths[2] / 2,
    cause = "the rise of u over its largest slope, for ε = 1e-1, 1e-2, 1e-4, 1e-7",
  })
end
paper:finish()
