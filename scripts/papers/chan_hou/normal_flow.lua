-- Figure 1: the condition number of P = C(0)^-1 C(eta) for flow across the interface.
--   saltus scripts/papers/chan_hou/normal_flow.lua
local paper = require("saltus.reproduce").paper()
local model = paper:require "model"

paper:section("Figure 1: normal flow", [[
  Both operators have the sine modes as eigenvectors, so P has the eigenvalues mu_j = lambda_j(eta) /
  lambda_j(0), and K is the ratio of the largest to the smallest. The paper prints no numbers, so the
  reference values come from an independent computation.]])

local lambda0 = model.diffusion:eigenvalues()

local function ratio(scheme, eta)
  local mu = model.interface(scheme, "normal", eta):eigenvalues() / lambda0
  return mu:max() / mu:min()
end

local speeds = { 0, 1, 2 }
for eta = 5, 100, 5 do table.insert(speeds, eta) end
table.move({ 120, 150, 200, 400 }, 1, 4, #speeds + 1, speeds)

local results, record = model.results("normal")
local figure, imaginary = Table{ "scheme", "eta", "K" }, {}
for _, scheme in ipairs(model.schemes) do
  for _, eta in ipairs(speeds) do
    local C = model.interface(scheme, "normal", eta)
    local P, re, im = model.diffusion:solve(C:matrix()), C:eigenvalues()
    local mu = re / lambda0
    record(scheme, eta, "K_eig", mu:max() / mu:min())
    record(scheme, eta, "K_2", P:cond())
    record(scheme, eta, "mu_min", mu:min())
    record(scheme, eta, "mu_max", mu:max())
    record(scheme, eta, "lambda", re, im)
    record(scheme, eta, "mu", mu, im / lambda0)
    table.insert(imaginary, select(2, P:eigenvalues()):norm(math.huge))
    if eta <= 100 then figure:add{ scheme = scheme, eta = eta, K = mu:max() / mu:min() } end
  end
end
paper:figure("figure1", "Figure 1: K of C(0)^-1 C(eta)", figure,
  { x = "eta", y = "K", by = "scheme", log = false })
paper:table("normal_flow", "Spectra and condition numbers for normal flow", results)
model.compare(paper, "Figure 1", results, "normal")
paper:within("The spectrum of P is real, beyond eta = 100 too: largest imaginary part", imaginary, 0, 1e-12)

for _, scheme in ipairs(model.schemes) do
  local K = Vector(figure:where{ scheme = scheme }:column("K"))
  local below, above = 0, 100
  while above - below > 1e-5 do
    local middle = (below + above) / 2
    if ratio(scheme, middle) > 10 then above = middle else below = middle end
  end
  paper:check(("K grows past 10 before the critical speed (%s)"):format(scheme),
    above < 100 and (K:slice(2) - K:slice(1, #K - 1)):min() > 0,
    "it increases throughout, is 10 at eta = %.3f, and %.3f at 100", above, K[#K])
end
paper:finish()
