-- Where the time of an adaptive loop goes: -ε Δu + b . grad u + u = f at degree 1, with bulk marking.
--   saltus --threads 1 scripts/bench/adaptive.lua [unknowns [triangles|quadrilaterals [ε]]]
-- Times are processor seconds; `solve` includes assembly. `ns_per_unknown` is the time to estimate, mark and
-- refine, which stays level if their cost is linear.
local estimators = require "saltus.estimators"
local method = require "saltus.convection_diffusion"

local most = assert(tonumber(arg[1] or 1e6), "the number of unknowns must be a number")
local meshes = { triangles = Mesh.square(16):triangulate(), quadrilaterals = Mesh.square(16) }
local mesh = assert(meshes[arg[2] or "triangles"], "the cells are triangles or quadrilaterals")
local problem = {
  diffusion = assert(tonumber(arg[3] or 1e-2), "ε must be a number"),
  velocity = { sqrt(2), 1 }, reaction = 1, source = 1 + sin(3 * x) * y, weight = "c",
}

local results = Table{ "unknowns", "solve", "estimate", "mark", "refine", "share_of_solve", "ns_per_unknown" }
repeat
  local row = {}
  local function timed(column, job, ...)
    local started = os.clock()
    local result = job(...)
    row[column] = os.clock() - started
    return result
  end
  local uh = timed("solve", function() return solve(method.forms(Space.dg(mesh, 1), problem)) end)
  local marked = timed("mark", mark.bulk, timed("estimate", estimators.ghm, uh, problem), 0.7)
  mesh = timed("refine", mesh.refine, mesh, marked)

  local rest = row.estimate + row.mark + row.refine
  row.unknowns = uh:space():dofs()
  row.share_of_solve, row.ns_per_unknown = rest / row.solve, 1e9 * rest / row.unknowns
  results:add(row)
until row.unknowns >= most
print(results)
