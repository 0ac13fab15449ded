-- Stepper.rk, and the Butcher tables that have names. A row of `a` may stop at its last entry that
-- is not zero, and c is the rows' sums. Irrational entries are strings, for quadruple precision.
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"

local gamma = "0.2928932188134524755991556378951509607152" -- 1 - 1/sqrt(2)
local one_less_gamma = "0.7071067811865475244008443621048490392848"
local gauss_upper = "-0.0386751345948128822545743902509787278238" -- 1/4 - sqrt(3)/6
local gauss_lower = "0.5386751345948128822545743902509787278238" -- 1/4 + sqrt(3)/6

local names, tables = {}, {}
for _, method in ipairs{
  { "euler", a = { {} }, b = { 1 } },
  { "ssprk2", a = { {}, { 1 } }, b = { 1 / 2, 1 / 2 } },
  { "ssprk3", a = { {}, { 1 }, { 1 / 4, 1 / 4 } }, b = { 1 / 6, 1 / 6, 2 / 3 } },
  { "rk4", a = { {}, { 1 / 2 }, { 0, 1 / 2 }, { 0, 0, 1 } }, b = { 1 / 6, 1 / 3, 1 / 3, 1 / 6 } },
  { "backward_euler", a = { { 1 } }, b = { 1 } },
  { "crank_nicolson", a = { {}, { 1 / 2, 1 / 2 } }, b = { 1 / 2, 1 / 2 } },
  { "sdirk2", a = { { gamma }, { one_less_gamma, gamma } }, b = { one_less_gamma, gamma } },
  { "implicit_midpoint", a = { { 1 / 2 } }, b = { 1 } },
  { "radau3", a = { { 5 / 12, -1 / 12 }, { 3 / 4, 1 / 4 } }, b = { 3 / 4, 1 / 4 } },
  { "gauss4", a = { { 1 / 4, gauss_upper }, { gauss_lower, 1 / 4 } }, b = { 1 / 2, 1 / 2 } },
} do
  names[#names + 1], tables[method[1]] = method[1], { a = method.a, b = method.b }
end

local keys = { "state", "rhs", "dt", "method", "time", "solver", "tolerance", "max_iterations" }

return function(options)
  options = check.options(options, "Stepper.rk", keys)
  local state, rhs = check.type(options.state, "Field", "state"), options.rhs
  if rhs == 0 then rhs = 0 * state:space():test() * saltus.dx end
  local method, name = options.method == nil and "rk4" or options.method, "a Butcher table"
  if type(method) ~= "table" then
    check.that(type(method) == "string", method, "method", "a name or a Butcher table { a =, b =, c = }")
    method, name = tables[check.choice(method, "method", names)], method
  end
  return core.new_rk(state, rhs, method, name, options.time == nil and 0 or options.time, options.dt, options)
end
