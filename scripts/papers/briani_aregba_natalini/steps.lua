-- The five schemes, node by node, after 25 steps on 40 periodic nodes.
local paper = require("saltus.reproduce").paper()
local common = paper:require "common"

paper:section("The schemes", [[The paper fixes only part of TAHO's source. TAHO here completes it with
  one-sided weights, which are monotone near u = 0, and TAHO_C with centred ones. ROE_AVG is equation (14) as
  printed; ROE gives a component at rest the pointwise source instead.]])

local expected = paper:load "steps.csv"
local ours = Table{ "system", "scheme", "j", "f1", "f2", "f3", "u", "z1", "z2" }
local drift = {}
for _, run in ipairs(expected:where{ j = 0 }) do
  local three = run.system == "3x3"
  local s = common.stepper(common.cases[three and "T2" or "T1"], run.scheme, common.mesh(2))
  local mass = s:conserved():sum()
  s:step(25)
  local columns = { f1 = s:values(1), f2 = s:values(2), f3 = three and s:values(3) or nil, u = s:conserved(),
    z1 = s:dissipative(1), z2 = three and s:dissipative(2) or nil }
  for j = 1, #columns.u do
    local row = { system = run.system, scheme = run.scheme, j = j - 1 }
    for name, values in pairs(columns) do row[name] = values[j] end
    ours:add(row)
  end
  drift[#drift + 1] = abs(columns.u:sum() / mass - 1)
end

paper:compare("25 steps match an independent code", ours, expected, { keys = { "system", "scheme", "j" },
  values = { "f1", "f2", "f3", "u", "z1", "z2" }, absolute = 1e-13, complete = true })
paper:within("every scheme conserves mass: relative drift", drift, 0, 1e-14)
paper:finish()
