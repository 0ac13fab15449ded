-- Table 2 and Figure 2: the 3x3 system with a smooth bump as data.
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

paper:section("Table 2 and Figure 2: the 3x3 system", [[
The paper gives lambda = 2.1, beta = 0.1, dx = 0.1 and the ratio. The flux u - u^2, the periodic
(-250, 250) and the window t = 7, 8, ..., 350 were FITTED to its table.]])

local errors, runs = common.errors("T2", { "STD", "ROE", "TAHO", "ROE_AVG", "TAHO_C" }, 1, 350)
local ours, printed = common.published_table(2, errors, "e_z", 7, 350)
common.compare_with_reference("T2", errors)

local standard = ours:where(function(row) return row.scheme ~= "TAHO" end)
local taho = ours:where{ scheme = "TAHO" }
local keys, exponents, constants = { "scheme" }, { "gamma_u", "gamma_z" }, { "C_u", "C_z" }
paper:compare("Table 2, exponents of STD and ROE", standard, printed,
  { keys = keys, values = exponents, absolute = 0.04 })
paper:compare("Table 2, their constants", standard, printed,
  { keys = keys, values = constants, relative = 0.07 })
paper:compare("Table 2, TAHO's exponents", taho, printed, { keys = keys, values = exponents, absolute = 0.1 })
paper:compare("Table 2, TAHO's constants, roughly", taho, printed,
  { keys = keys, values = constants, relative = 0.4 })

local function error_of(scheme, time) return errors:where{ scheme = scheme, t = time }[1].e_u end
paper:check("TAHO is the most accurate at late times",
  error_of("TAHO", 350) < min(error_of("STD", 350), error_of("ROE", 350)) / 5,
  "at t = 350 its error in u is %.1f times below STD's and %.1f below ROE's; at t = 10, %.2f times STD's",
  error_of("STD", 350) / error_of("TAHO", 350), error_of("ROE", 350) / error_of("TAHO", 350),
  error_of("TAHO", 10) / error_of("STD", 10))

local _, averaged = common.fit(errors, "ROE_AVG", "e_z", 7, 350)
paper:erratum("Equation (14) for a velocity of zero", { printed = ours[2].gamma_z_printed, ours = averaged,
  confirmed = averaged < 0.5 and error_of("ROE_AVG", 350) > error_of("STD", 350),
  cause = "ROE's gamma_z: the weights (1, 2, 1)/4 never damp a zigzag in f2; a pointwise source does" })

local limit = 0
while limit < 100 and runs.TAHO:check{ (limit + 1) / 100 }.monotone do limit = limit + 1 end
paper:erratum("The 3x3 test meets all monotonicity requirements",
  { printed = "monotone for the data, 0 <= u <= 1",
  ours = ("monotone up to u = %.2f"):format(limit / 100), confirmed = limit > 0 and limit < 100,
  cause = "for our choice of flux and free weights; the run is stable all the same" })

common.plot_errors("figure2a", "Figure 2a: the error in u", errors, "e_u")
common.plot_errors("figure2b", "Figure 2b: the larger error in z1 and z2", errors, "e_z")
if paper.full then
  common.compare_with_reference("S2", (common.errors("S2", { "STD", "ROE", "TAHO", "TAHO_C" }, 1, 350)))
end
paper:finish()
