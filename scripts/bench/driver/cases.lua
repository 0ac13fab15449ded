-- The cases of the benchmark and their targets, each the least ratio of the best peer's figure to ours.
--   command   the workload and its arguments, the same for every program
--   tiny      the same forms on a small mesh, to fill caches before the timing
--   entries   the size of the matrix, with a full block for each pair of coupled cells
--   rounding  how far rounding alone may move the L2 error
--   larger    the command with ten times the unknowns
local function entries(block, cells, couplings) return block * block * (cells + couplings) end
local function triangles(n) return entries(6, 2 * n * n, 2 * (3 * n * n - 2 * n)) end
local function upwind_squares(n, p) return entries((p + 1) * (p + 1), n * n, 2 * n * (n - 1)) end

local elliptic = { assembly = 4, process = 3, megabytes = 2 }
local hyperbolic = { assembly = 4, process = 10, megabytes = 2 }

return {
  { name = "W1", command = "w1 10", tiny = "w1 3", targets = { process = 20 } },
  { name = "W2 32²", command = "w2 32", tiny = "w2 2", targets = elliptic, entries = triangles(32) },
  { name = "W2 128²", command = "w2 128", tiny = "w2 2", targets = elliptic, entries = triangles(128),
    threads = "assembly", larger = "w2 405" },
  { name = "W2 variable", command = "w2 128 variable", tiny = "w2 2 variable", targets = elliptic,
    entries = triangles(128), threads = "assembly" },
  { name = "W3", command = "w3 384", tiny = "w3 2", targets = elliptic,
    entries = entries(4, 384 * 384, 4 * 384 * 383), threads = "assembly" },
  { name = "W4 Q4", command = "w4 64 4", tiny = "w4 2 4", targets = hyperbolic,
    entries = upwind_squares(64, 4), threads = "assembly", rounding = 2e-14 },
  { name = "W4 Q16", command = "w4 8 16", tiny = "w4 1 16", targets = hyperbolic,
    entries = upwind_squares(8, 16), threads = "assembly", rounding = 2e-13 },
  { name = "W5", command = "w5 12", tiny = "w5 2", targets = elliptic,
    entries = entries(27, 12 * 12 * 12, 6 * 12 * 12 * 11), threads = "assembly", larger = "w5 26" },
  { name = "W6", command = "w6 1000 64", tiny = "w6 1 64", targets = { solve = 2 }, steps = 1000,
    threads = "solve", rounding = 2e-14 },
}
