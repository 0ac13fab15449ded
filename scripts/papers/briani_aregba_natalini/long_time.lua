-- Does TAHO's gain of t^(-1/2) last at fixed dx? The 2x2 test again, run for longer.
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

paper:section("The gain is a transient at fixed dx", [[
TAHO removes the error of order dx t^(-1/2). An error of order dx^2 t^(-1/2) is left, from the scheme
and from the mass of the sampled data, and it takes over in the end.]])

-- The domain grows with the run, or the pulse would spread round it and meet its own tail.
local last = paper.full and 3000 or 1500
local errors = common.errors("T1", { "STD", "TAHO" }, 15, last, last // 15)
local exponents = Table{ "t0", "t1", "STD", "TAHO" }
for _, t0 in ipairs{ 105, 210, 375, 750, paper.full and 1500 or nil } do
  exponents:add{ t0 = t0, t1 = 2 * t0, STD = select(2, common.fit(errors, "STD", "e_u", t0, 2 * t0)),
    TAHO = select(2, common.fit(errors, "TAHO", "e_u", t0, 2 * t0)) }
end
paper:table("long_time", "The exponent gamma_u from t0 to t1", exponents)
local final = exponents[#exponents]
paper:not_reproducible("TAHO's error decays faster by t^(-1/2) for all time", final.TAHO - final.STD < 0.3,
  "from t = %d to %d the exponents are %.2f for TAHO and %.2f for STD", final.t0, final.t1, final.TAHO,
  final.STD)
common.plot_errors("long_time_errors", "The error in u at late times", errors, "e_u")
paper:finish()
