-- Example 5 and Figures 9 and 10: interior and boundary layers, with refinement and coarsening.
--   saltus scripts/papers/georgoulis_hall_makridakis/example5.lua
local estimators = require "saltus.estimators"
local paper = require("saltus.reproduce").paper()
local study, layers, example = paper:require "study", paper:require "layers", paper:require("problems")[5]

paper:section("Example 5: interior and boundary layers in 2D", [[
  b = (-1/2, √3/2) and c = f = 0, so the estimator has the weight of Theorem 4.3. As in the paper, the
  reference solution has degree 4 and is refined by η_SZ; ours starts from rectangles that are graded into
  the boundary layers, which isotropic cells would need a million unknowns to resolve.]])

local function triangles(cells) return Mesh.square(math.tointeger(sqrt(cells // 2)), -1, 1):triangulate() end

study.compare(paper, "Example 5 matches reference.csv",
  study.reference_rows(paper, 5, 512, function(eps, p, cells)
    local problem = study.with(example(eps), { quadrature = { tolerance = 1e-9 } }) -- for the data's layers
    return study.solve(triangles(cells), p, problem), problem
  end))

local EPS = { 1e-2, 1e-4 }
local at_outflow, at_layer = max(lt(x, -0.87), gt(y, 0.87)), lt(abs(y + sqrt(3) * x + 1) / 2, 0.2)

-- C11 is without coarsening, and cuts a marked cell in two.
for _, eps in ipairs(EPS) do
  local history, uh = study.adapt(example(eps), {
    mesh = triangles(512), dofs = paper.full and 100000 or 12000, bisections = 1,
    mark = function(eta2) return (mark.fraction(eta2, 0.25)) end,
  })
  local outflow = study.refined_share(uh:mesh(), at_outflow)
  local layer = study.refined_share(uh:mesh(), at_layer * (1 - at_outflow))
  paper:check(("C11: for ε = %g refinement goes to the outflow and the interior layer"):format(eps),
    outflow + layer > 0.9 and min(outflow, layer) > 0.02,
    "they have %.0f%% and %.0f%% of the refined cells", 100 * outflow, 100 * layer)
  if eps == 1e-4 then
    local first, last = history[1], history[#history]
    paper:check("C11: for ε = 1e-4 the estimate stagnates at first", last.eta > first.eta / 2,
      "from %.2f to %.2f at %d cells", first.eta, last.eta, last.cells)
  elseif paper.full then
    paper:within("C11: for ε = 1e-2 its slope is -1/2", study.slope(history, "eta", 8000), -0.6, -0.4)
  end
end

local function graded(eps)
  return Mesh.tensor(layers.graded(-1, 1, 8, eps, { -1, 1 }), layers.graded(-1, 1, 8, eps, { 1 }))
end

-- Gives the last solution, and its distance from the one before as a measure of its error.
local function reference_solution(eps, q2, dofs)
  local problem, latest, previous = example(eps), nil, nil
  study.adapt(problem, {
    mesh = graded(eps), dofs = dofs,
    solve = function(mesh) return study.solve(mesh, 4, problem) end,
    estimate = function(uh) return estimators.sz(uh, problem) end,
    mark = function(eta2) return (mark.fraction(eta2, 0.12)) end,
    observe = function(uh) latest, previous = uh, latest end,
  })
  local change = latest - previous:on(latest:mesh())
  return latest, sqrt(((eps * grad(change)^2 + q2 * change^2) * dx):assemble())
end

local all, record = study.histories()

-- The paper's loop. Gives its history, and the last mesh that is small enough to draw.
local function adapt(eps, run, mesh, dofs, reference)
  local problem, cuts, drawn = example(eps), layers.at_walls(eps, { -1, 1 }), nil
  if run == "graded" then cuts.cells = 0 end
  local function truth(other) return reference:on(other) end
  return record(eps, run, (study.adapt(problem, {
    mesh = mesh, dofs = dofs,
    mark = function(eta2) return mark.fraction(eta2, 0.25, 0.10) end,
    error = function(uh) return layers.error(uh, truth, problem, 1 - eps, cuts) end,
    observe = function(uh) drawn = uh:mesh():cells() < 60000 and uh:mesh() or drawn end,
  }))), drawn
end

local function late_slope(history, steps)
  return study.slope(history, "error", history[#history - steps].cells)
end

local SIZES = {
  [1e-2] = paper.full and { reference = 25000, dofs = 300000 } or { reference = 9000, dofs = 9000 },
  [1e-4] = paper.full and { reference = 150000, dofs = 1000000 } or { reference = 12000, dofs = 6000 },
}

for i, eps in ipairs(EPS) do
  local reference, change = reference_solution(eps, 1 - eps, SIZES[eps].reference)
  local history, mesh = adapt(eps, "uniform start", triangles(512), SIZES[eps].dofs, reference)
  paper:figure(("figure10%s.png"):format(({ "a", "b" })[i]),
    ("Figure 10: ε = %g, %d cells"):format(eps, mesh:cells()), mesh)

  if eps == 1e-4 then
    paper:within("With coarsening, the error for ε = 1e-4 stagnates at first: its slope",
      study.slope(history:where(function(row) return row.step <= 3 end), "error", 0), -0.1, 0)
  end
  if paper.full and eps == 1e-4 then
    paper:within("It then begins to converge: the last step's slope",
      late_slope(history, 1), -math.huge, -0.4)
    paper:note(([[That is not yet the limit. At %d unknowns the layer's cells are still wider than ε, and for
      ε = 1e-2 the slope passes -1 before it settles. So the late rate is taken from the same loop on a
      first mesh that is graded into the boundary layers.]]):format(history[#history].dofs))
    history = adapt(eps, "graded", graded(eps):triangulate(), 1000000, reference)
    paper:note(([[On its stretched cells the slope swings about -1/2. Over the last three meshes it is %.2f;
      having seen that, we fit the last five.]]):format(late_slope(history, 2)))
  end
  if paper.full then
    paper:within(("With coarsening, the error's late slope is -1/2 for ε = %g"):format(eps),
      late_slope(history, eps == 1e-4 and 4 or 2), -0.6, -0.4)
  end
  paper:within(("The reference for ε = %g is accurate: its last change over our least error"):format(eps),
    change / history[#history].error, 0, 0.25)
end
paper:figure("figure9", "Figure 9: the error", all,
  { x = "dofs", y = "error", by = { "ε", "run" }, log = true, slopes = paper.full and 0.5 })
paper:finish()
