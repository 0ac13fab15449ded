-- Table 1 and Figure 1: the Jin-Xin system with a parabola as data.
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

paper:section("Table 1 and Figure 1: the 2x2 system", [[
The paper gives neither a, lambda, the ratio, the domain, the final time nor the window of its fit. They
were FITTED to its table: a = 1, lambda = 1.1, ratio 0.75, a periodic (-100, 100), and t = 135, 138, ...,
213. The agreement is therefore no independent confirmation.]])

local errors, runs = common.errors("T1", { "STD", "ROE", "TAHO", "TAHO_C" }, 3, 450)
local ours, printed = common.published_table(1, errors, "e_v", 135, 213)
common.compare_with_reference("T1", errors)

local function compare(claim, rows, values, tolerance)
  paper:compare(claim, ours:where(rows), printed,
    { keys = { "scheme" }, values = values, absolute = tolerance.absolute, relative = tolerance.relative })
end
compare("Table 1, gamma_u", {}, { "gamma_u" }, { absolute = 0.03 })
compare("Table 1, C_u of STD and ROE", function(row) return row.scheme ~= "TAHO" end, { "C_u" },
  { relative = 0.05 })
compare("Table 1, gamma_z of STD and TAHO, with v for z", function(row) return row.scheme ~= "ROE" end,
  { "gamma_z" }, { absolute = 0.03 })
compare("Table 1, C_z of STD, with v for z", { scheme = "STD" }, { "C_z" }, { relative = 0.05 })
compare("Table 1, TAHO's constants, roughly", { scheme = "TAHO" }, { "C_u", "C_z" }, { relative = 0.21 })

local std, roe, taho = ours[1], ours[2], ours[3]
local _, dissipative = common.fit(errors, "STD", "e_z", 135, 213)
paper:erratum("Table 1's z is the flux v, not the dissipative variable", {
  printed = std.gamma_z_printed, ours = dissipative,
  cause = ("STD's exponent; that of v is %.3f"):format(std.gamma_z),
  confirmed = abs(dissipative - std.gamma_z_printed) > 0.3 and abs(std.gamma_z - std.gamma_z_printed) < 0.01,
})
paper:not_reproducible("Table 1, ROE's second pair", abs(roe.gamma_z - roe.gamma_z_printed) > 0.03,
  "C = %.4f and gamma = %.3f, against the printed %.4f and %.3f", roe.C_z, roe.gamma_z, roe.C_z_printed,
  roe.gamma_z_printed)
local _, early = common.fit(errors, "TAHO", "e_u", 30, 450)
local _, late = common.fit(errors, "TAHO", "e_u", 150, 450)
paper:not_reproducible("TAHO's exponent 1.15 as a lasting rate",
  early > taho.gamma_u + 0.2 and late < taho.gamma_u - 0.2,
  "it is a transient of the damped wave front: %.2f from t = 30 to 450, and %.2f from 150", early, late)

-- The pulse has travelled to x = 450, which is 50 on the periodic mesh.
local profiles = Table{ "scheme", "x", "u", "z" }
for _, scheme in ipairs{ "reference", table.unpack(common.schemes) } do
  local nodes, u, z = runs[scheme]:nodes(), runs[scheme]:conserved(), runs[scheme]:dissipative()
  for j = 1, #nodes, 2 do
    if abs(nodes[j] - 45) <= 35 then
      profiles:add{ scheme = scheme, x = nodes[j] + 400, u = u[j], z = z[j] }
    end
  end
end
paper:figure("figure1a", "Figure 1a: u at t = 450", profiles,
  { x = "x", y = "u", by = "scheme", style = "lines" })
paper:figure("figure1b", "Figure 1b: z at t = 450", profiles,
  { x = "x", y = "z", by = "scheme", style = "lines" })
common.plot_errors("figure1c", "Figure 1c: the error in u", errors, "e_u")
common.plot_errors("figure1d", "Figure 1d: the error in z", errors, "e_z")
paper:finish()
