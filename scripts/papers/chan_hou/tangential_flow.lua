-- Figures 2 and 3: the spectrum of P = C(0)^-1 C(delta) for flow along the interface.
--   saltus scripts/papers/chan_hou/tangential_flow.lua
local paper = require("saltus.reproduce").paper()
local model = paper:require "model"

paper:section("Figures 2 and 3: tangential flow", [[
  Now the two operators have different eigenvectors, and P is not normal. The text does not say which
  speeds the figures show. They stop at delta = 65, where the paper's formula gives out; these go on to
  200.]])

local results, record = model.results("tangential")
local spectra = Table{ "scheme", "delta", "re", "im" }
local summary = Table{ "scheme", "delta", "K_eig", "K_2", "spread", "real", "near_1" }
local function count(values, test)
  return math.tointeger(values:map(function(value) return test(value) and 1 or 0 end):sum())
end

for _, scheme in ipairs(model.schemes) do
  for _, delta in ipairs{ 1, 5, 10, 20, 30, 40, 50, 60, 65, 80, 100, 150, 200 } do
    local C = model.interface(scheme, "tangential", delta)
    local P = model.diffusion:solve(C:matrix())
    local re, im = P:eigenvalues()
    local size, distance = model.modulus(re, im), model.modulus(re - 1, im)
    local row = { scheme = scheme, delta = delta, K_eig = size:max() / size:min(), K_2 = P:cond(),
                  spread = distance:max(), real = count(im, function(part) return part == 0 end),
                  near_1 = count(distance, function(gap) return gap < 0.1 end) }
    summary:add(row)
    record(scheme, delta, "K_eig", row.K_eig)
    record(scheme, delta, "K_2", row.K_2)
    record(scheme, delta, "max_dist_from_1", row.spread)
    record(scheme, delta, "mu", re, im)
    record(scheme, delta, "lambda", C:eigenvalues())
    if delta == 10 or delta == 30 or delta == 65 or delta % 100 == 0 then
      for j = 1, #re do spectra:add{ scheme = scheme, delta = delta, re = re[j], im = im[j] } end
    end
  end
end

for number, scheme in ipairs{ "upwind", "central" } do
  paper:figure("figure" .. number + 1, ("Figure %d: the eigenvalues of P, %s"):format(number + 1, scheme),
    spectra:where{ scheme = scheme },
    { x = "re", y = "im", by = "delta", log = false, style = "points", xlabel = "Re mu", ylabel = "Im mu" })
end
paper:table("tangential_summary", "Of the 49 eigenvalues: the largest distance from 1, how many are "
  .. "real, and how many lie within 0.1 of 1", summary)
paper:table("tangential_flow", "Spectra and condition numbers for tangential flow", results)
model.compare(paper, "Figures 2 and 3", results, "tangential")
paper:within("The spectrum of P is complex: real eigenvalues among the 49", summary:column("real"), 1, 1)

for _, scheme in ipairs(model.schemes) do
  local function at(delta) return summary:where{ scheme = scheme, delta = delta }[1] end
  local spread = Vector(summary:where{ scheme = scheme }:column("spread"))
  paper:check(("The spectrum spreads from 1 as delta grows (%s)"):format(scheme),
    (spread:slice(2) - spread:slice(1, #spread - 1)):min() > 0,
    "by %.2f, %.2f and %.2f at delta = 10, 50 and 100", at(10).spread, at(50).spread, at(100).spread)
  paper:check(("The cluster at 1 weakens (%s)"):format(scheme),
    at(10).near_1 > model.n / 2 and at(50).near_1 < at(10).near_1 and at(100).near_1 <= at(50).near_1,
    "%d, %d and %d eigenvalues lie within 0.1 of it", at(10).near_1, at(50).near_1, at(100).near_1)
end
paper:finish()
