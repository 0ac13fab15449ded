-- Domain decomposition against the sparse direct solver, for central differences of
-- laplace(u) + eta u_y = 1 (normal flow) or laplace(u) + delta u_x = 1 (tangential) on n x n points.
--   saltus --threads 1 scripts/bench/domain_decomposition.lua [n [normal|tangential [peclet ...]]]
-- Times are processor seconds. The direct solver's leaves out making the matrix.
local five_point = require "saltus.five_point"

local n = assert(math.tointeger(tonumber(arg[1] or 1023)), "n must be a whole number")
local coefficient_of = { normal = "eta", tangential = "delta" }
local flow = assert(coefficient_of[arg[2] or "normal"], "the flow is normal or tangential")
local h = 1 / (n + 1)
local grid = five_point.grid(h, { x = { 0, 1 }, y = { 0, 1 } })

local function timed(job)
  collectgarbage()
  local started = os.clock()
  local result = job()
  return result, os.clock() - started
end

local results = Table{ "n", "peclet", "decomposition", "direct", "speedup", "difference" }
for _, word in ipairs(arg[3] and { table.unpack(arg, 3) } or { 0.5 }) do
  local peclet = assert(tonumber(word), "a cell Peclet number must be a number")
  local stencil = five_point.stencil{ h = h, [flow] = 2 * peclet / h }
  local A, b = grid:matrix(stencil), grid:load(stencil, 1)
  local u, fast = timed(function() return grid:split(stencil, (n + 1) // 2 * h):solve(b) end)
  local exact, slow = timed(function() return Solver{ method = "direct" }:solve(A, b) end)
  results:add{ n = n, peclet = peclet, decomposition = fast, direct = slow, speedup = slow / fast,
               difference = (u - exact):norm(math.huge) / exact:norm(math.huge) }
end
print(results)
