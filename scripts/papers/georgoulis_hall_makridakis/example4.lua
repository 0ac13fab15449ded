-- Example 4 and Figures 7 and 8: boundary layers on triangles.
--   saltus scripts/papers/georgoulis_hall_makridakis/example4.lua
local paper = require("saltus.reproduce").paper()
local study, layers, example = paper:require "study", paper:require "layers", paper:require("problems")[4]

paper:section("Example 4: boundary layers in 2D", [[
  b = (√2, 1) and c = f = 1. The paper only calls its estimator "analogous to Theorem 4.2", so the formula
  is ours, as are the share of 50% and the newest-vertex bisection. For ε > 0 the true solution is one of
  degree 5 on a mesh that is graded into the layers.]])

-- u(1/2, 1/2) and u(1 - ε, 1 - ε), from an integral formula evaluated independently.
local POINT_VALUES = { [1e-2] = { 0.29355694, 0.24272180 }, [1e-4] = { 0.29779909, 0.24254334 } }
local EPS, truth, cuts = { 1e-2, 1e-4, 0 }, {}, {}
for _, eps in ipairs(EPS) do
  local problem, u = example(eps)
  truth[eps], cuts[eps] = function() return u end, layers.at_kink(1 / sqrt(2))
  if eps > 0 then
    local axis = layers.graded(0, 1, paper.full and 24 or 12, eps, { 1 })
    local reference = study.solve(Mesh.tensor(axis, axis), 5, problem)
    local gap = Vector{ reference:at(0.5, 0.5), reference:at(1 - eps, 1 - eps) } - POINT_VALUES[eps]
    paper:within(("The true solution for ε = %g has the known point values: difference"):format(eps),
      gap:norm(math.huge), 0, paper.full and 2e-6 or 5e-5)
    truth[eps], cuts[eps] = function(mesh) return reference:on(mesh) end, layers.at_walls(eps, { 1, 1 })
  end
end

local function error_of(uh, eps) return layers.error(uh, truth[eps], example(eps), 1, cuts[eps]) end

local ours, reference = study.reference_rows(paper, 4, 512, function(eps, p, cells)
  local problem = example(eps)
  local uh = study.solve(Mesh.square(math.tointeger(sqrt(cells // 2))):triangulate(), p, problem)
  local integral = layers.integrator(uh, truth[eps], cuts[eps])
  return uh, problem, nil, nil, {
    err_L2 = sqrt(integral(function(e) return e^2 end)),
    err_H1 = sqrt(integral(function(e) return grad(e)^2 end)),
    err_42 = error_of(uh, eps),
  }
end)
local function is_approximate(row) return row.eps > 0 and row.quantity:find "^err" ~= nil end
study.compare(paper, "Example 4 matches reference.csv: estimators, and errors for ε = 0", ours,
  reference:where(function(row) return not is_approximate(row) end))
study.compare(paper, "Example 4 matches reference.csv: errors for ε > 0", ours,
  reference:where(is_approximate), 1e-3)

local all, record = study.histories()
local effectivities, meshes = {}, {}
for _, eps in ipairs(EPS) do
  meshes[eps] = {}
  effectivities[eps] = Vector(record(eps, "adaptive", (study.adapt(example(eps), {
    mesh = Mesh.square(16):triangulate(), dofs = paper.full and 150000 or 6000,
    error = function(uh) return error_of(uh, eps) end,
    observe = function(uh, _, step) meshes[eps][step] = uh:mesh() end,
  }))):column("effectivity"))
end
paper:figure("figure7", "Figure 7: the effectivity", all,
  { x = "dofs", y = "effectivity", by = "ε", log = "x" })

local rising = effectivities[1e-2]
paper:check("C9: for ε = 1e-2 the effectivity rises, and stays below 4",
  study.increases(rising) and rising:max() < 4, "from %.3f to %.3f", rising[1], rising[#rising])
paper:within("C9: for ε = 1e-4 it stays near 1, up to 31000 cells",
  all:where(function(row) return row["ε"] == 1e-4 and row.cells <= 31000 end):column("effectivity"), 1, 1.4)
paper:within("C9: for ε = 0 it is 1 after the first step", effectivities[0]:slice(2), 0.95, 1.05)
local least = Vector(all:column("effectivity")):min()
paper:not_reproducible('Every effectivity is "between 1 and 4"', least > 0.9 and least < 1,
  "with our estimator the least is %.3f", least)

for _, case in ipairs{ { 1e-2, 13, "a" }, { 1e-4, 20, "b" } } do
  local eps, step = case[1], math.min(case[2], #meshes[case[1]])
  local mesh = meshes[eps][step]
  paper:figure(("figure8%s.png"):format(case[3]),
    ("Figure 8: ε = %g, step %d, %d cells"):format(eps, step, mesh:cells()), mesh)
end

local at_walls = gt(max(x, y), 1 - 0.13)
local thin = meshes[1e-4][math.min(15, #meshes[1e-4])]
paper:within("C10: for ε = 1e-4 all refined cells lie at x = 1 or y = 1: their share",
  study.refined_share(thin, at_walls), 1, 1)
local wide = meshes[1e-2][math.min(13, #meshes[1e-2])]
paper:within("C10: for ε = 1e-2 most do", study.refined_share(wide, at_walls), 0.8, 1)
if paper.full then
  local within = lt(max(x, y), 0.8)
  local along = study.refined_share(wide, within * lt(abs(y - x / sqrt(2)), 0.15))
  paper:within("C10: away from the walls it refines along y = x / √2: the share within 0.15 of it",
    along / study.refined_share(wide, within), 0.75, 1)
end
paper:finish()
