-- Theorem 3.1 against the Schur complement of the assembled matrix, and the formulas of Section 4.
--   saltus scripts/papers/chan_hou/theorem.lua [--full]
local five_point = require "saltus.five_point"
local paper = require("saltus.reproduce").paper()
local model = paper:require "model"
local n, h = model.n, model.h

paper:section("Theorem 3.1", [[
  The interface operator C has the eigenvectors r^i sin(i j pi h), with r = sqrt(west/east). Here C is
  also built directly, by eliminating both subdomains from the matrix of all 7399 points. The last
  column is the error of the paper's product D W Lambda W D^-1, where D = diag(r^i) and W is the sine
  transform.]])

local _, _, W = model.diffusion:eigenvectors()

local function by_modes(stencil, lambda)
  local powers = math.sqrt(stencil.west / stencil.east) ^ Vector(n, function(i) return i - 1 end)
  return Matrix.diagonal(powers) * W * Matrix.diagonal(lambda) * W * Matrix.diagonal(1 / powers)
end

local function schur_complement(stencil, grid)
  return grid:matrix(stencil):schur(grid:row(0))
end

local all = paper.full and { 0, 10, 20, 50, 60, 65, 80, 99.9, 100, 200, 400 }
local speeds = {
  central = { normal = all or { 200 }, tangential = all or { 65, 100, 200 } },
  upwind = { normal = all or { 50 }, tangential = all or { 200 } },
}
local errors = Table{ "scheme", "flow", "coef", "matrix", "inverse", "eigenvectors", "product" }
for _, scheme in ipairs(model.schemes) do
  for _, flow in ipairs{ "normal", "tangential" } do
    for _, speed in ipairs(speeds[scheme][flow]) do
      local stencil, C = model.stencil(scheme, flow, speed), model.interface(scheme, flow, speed)
      local S = schur_complement(stencil, model.grid)
      local row = { scheme = scheme, flow = flow, coef = speed, matrix = (C:matrix() - S):norm() / S:norm() }
      row.inverse = (C:solve(S) - Matrix.identity(n)):norm("max")
      if stencil.west ~= 0 then
        local re, im, X, Y = C:eigenvectors()
        local A, B = Matrix.diagonal(re), Matrix.diagonal(im)
        local residual = model.modulus((S * X - X * A + Y * B):norm(), (S * Y - X * B - Y * A):norm())
        row.eigenvectors = residual / S:norm()
        row.product = stencil.west > 0 and (by_modes(stencil, re) - S):norm() / S:norm() or nil
      end
      errors:add(row)
    end
  end
end
paper:table("theorem", "Relative errors against the directly built Schur complement", errors)
local with_basis = errors:where(function(row) return row.eigenvectors ~= nil end)
paper:within("DW diagonalises C, with the eigenvalues (3.3): residual",
  with_basis:column("eigenvectors"), 0, 1e-13)
paper:within("Interface gives C at every speed, past 65 too: error", errors:column("matrix"), 0, 1e-13)
paper:within("Interface gives the inverse of C at every speed: error", errors:column("inverse"), 0, 1e-13)

-- (3.3) and its gamma_j as they are printed, for real roots.
local function printed(s, j, m1, m2)
  local B = s.center + math.sqrt(s.west * s.east) * (2 - 4 * math.sin(j * math.pi * h / 2) ^ 2)
  local root = math.sqrt(B ^ 2 - 4 * s.north * s.south)
  local gamma = (B + root) ^ 2 / (4 * s.north * s.south)
  local function side(m) return (1 + gamma ^ (m + 1)) / (1 - gamma ^ (m + 1)) end
  return -(side(m1) + side(m2)) * root / 2, gamma
end
local function printed_spectrum(stencil)
  return Vector(n, function(j) return (printed(stencil, j, model.m1, model.m2)) end)
end

local gaps = {}
for _, scheme in ipairs(model.schemes) do
  for _, flow in ipairs{ "normal", "tangential" } do
    local lambda = model.interface(scheme, flow, 50):eigenvalues()
    table.insert(gaps, (printed_spectrum(model.stencil(scheme, flow, 50)) / lambda - 1):norm(math.huge))
  end
end
paper:within("(3.3) as printed gives the same eigenvalues for the four stencils: error", gaps, 0, 1e-12)

local flipped = { west = -1, center = -4, east = -1, north = 1, south = 1 }
local lambda = five_point.interface(flipped, n, 4, 9):eigenvalues()
local plain = Vector(n, function(j) return (printed(flipped, j, 4, 9)) end)
local strip = five_point.grid(h, { x = { 0, 1 }, y = { -10 * h, 5 * h } })
paper:erratum("The eigenvalue of the first mode for west = east = -1, m1 = 4 and m2 = 9", {
  printed = plain[1], ours = lambda[1],
  cause = "sqrt(ac) must be read as c sqrt(a/c), or the modes are reversed",
  confirmed = math.abs(plain[1] - lambda[n]) < 1e-12 and math.abs(plain[1] - lambda[1]) > 1
    and (by_modes(flipped, lambda) - schur_complement(flipped, strip)):norm() < 1e-12,
})

paper:section("The critical cell Peclet number", "Central differences lose a neighbour at speed 2/h = 100.")
local critical = model.stencil("central", "normal", 100)
paper:check("The critical speed is 100", critical.south == 0, "the south coefficient is %g", critical.south)
local limit = Vector(n, function(j) return -2 - 4 * math.sin(j * math.pi * h / 2) ^ 2 end)
local nearby = {}
for i, speed in ipairs{ 100 - 1e-7, 100, 100 + 1e-7 } do
  nearby[i] = (model.interface("central", "normal", speed):eigenvalues() - limit):norm(math.huge)
end
paper:within("Central normal flow: lambda_j stays finite there; distance from -(2 + sigma_j)",
  nearby, 0, 1e-8)
local function first_gamma(speed)
  return select(2, printed(model.stencil("central", "normal", speed), 1, 1, 1))
end
paper:erratum("Section 4.1: the limit of gamma_j there", {
  printed = "infinity", ours = 0, cause = ("gamma_1 is %.1e at 99.9 and %.1e at 99.999"):format(
    first_gamma(99.9), first_gamma(99.999)),
  confirmed = first_gamma(99.999) < first_gamma(99.9) / 50,
})

local function scaling_condition(scheme, speed)
  local stencil = model.stencil(scheme, "tangential", speed)
  return (stencil.east / stencil.west) ^ ((n - 1) / 2)
end
local triangular = model.interface("central", "tangential", 100)
paper:check("Central tangential flow: DW is singular there, and upwinding cures that",
  not pcall(triangular.eigenvectors, triangular) and scaling_condition("upwind", 100) < math.huge,
  "C is triangular with one eigenvalue; upwind cond(D) is %.1e, though it reaches %.1e at delta = 200",
  scaling_condition("upwind", 100), scaling_condition("upwind", 200))

local largest, smallest = 0, math.huge
for _, scheme in ipairs(model.schemes) do
  for _, flow in ipairs{ "normal", "tangential" } do
    for speed = 0, 400, 10 do
      local size = model.modulus(model.interface(scheme, flow, speed):eigenvalues())
      largest, smallest = math.max(largest, size:max()), math.min(smallest, size:min())
    end
  end
end
paper:check("The upwind eigenvalues exist at every speed", smallest > 0 and largest < 20,
  "so do the central ones, whose gamma_j alone fails: up to speed 400, %.3g <= |lambda| <= %.3g",
  smallest, largest)

local epsilon = 1 -- of the arithmetic in use
while (Vector{ 1 } + epsilon / 2 - 1)[1] > 0 do epsilon = epsilon / 2 end
local loss = Table{ "delta", "paper's product", "cond(D) epsilon" }
local lost = {}
for delta = 5, 80, 5 do
  local stencil = model.stencil("central", "tangential", delta)
  local C = model.interface("central", "tangential", delta)
  lost[delta] = (by_modes(stencil, (C:eigenvalues())) - C:matrix()):norm() / C:matrix():norm()
  loss:add{ delta = delta, ["paper's product"] = lost[delta],
            ["cond(D) epsilon"] = scaling_condition("central", delta) * epsilon }
end
paper:figure("instability", "The error of D W Lambda W D^-1, central tangential flow", loss,
  { x = "delta", y = { "paper's product", "cond(D) epsilon" }, log = "y", ylabel = "relative error" })
local growth = lost[65] / epsilon
paper:check("The central formula is unstable beyond delta = 65", growth > 1e13 and lost[20] < 1e-9,
  "it magnifies rounding %.0e times there: the error is %.1e at 50, %.1e at 60, %.1e at 65 and %.1e at 80",
  growth, lost[50], lost[60], lost[65], lost[80])
paper:finish()
