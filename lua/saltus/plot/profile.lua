-- An expression over a 1D mesh as curves, which are broken wherever it jumps.
local core = require "saltus.core"

local profile = {}

local function broken_at_jumps(x, y, count)
  local size = 0
  for _, value in ipairs(y) do
    if value - value == 0 then size = math.max(size, math.abs(value)) end
  end
  local curve, length = { x = {}, y = {} }, 0
  for k = 1, #x do
    local joined = k % count ~= 1 or k == 1 or x[k] == x[k - 1] and math.abs(y[k] - y[k - 1]) <= 1e-9 * size
    if not joined then
      length = length + 1
      curve.x[length], curve.y[length] = 0 / 0, 0 / 0
    end
    length = length + 1
    curve.x[length], curve.y[length] = x[k], y[k]
  end
  return curve
end

---Appends a curve for each entry of the expression to the list.
function profile.add(list, expression, mesh, label, style)
  local count = math.max(mesh:cells() > 5000 and 2 or 7, 900 // mesh:cells())
  local x, entries = core.plot_profile(expression, mesh, count)
  for e, y in ipairs(entries) do
    local curve = broken_at_jumps(x, y, count)
    curve.label, curve.style = #entries > 1 and ("%s[%d]"):format(label or "u", e) or label, style or "lines"
    table.insert(list, curve)
  end
  return list
end

---The curve that is constant on each cell.
function profile.steps(values, mesh)
  local x, y = core.plot_profile(0, mesh, 2), {}
  for k = 1, #x do y[k] = values[(k + 1) // 2] end
  local curve = broken_at_jumps(x, y, 2)
  curve.style = "lines"
  return curve
end

return profile
