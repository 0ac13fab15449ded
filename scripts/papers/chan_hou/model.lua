-- The paper's model problem: laplace(u) + delta u_x + eta u_y on 49 columns, with 50 rows to the north of
-- the interface y = 0 and 100 to its south. Normal flow is eta, and tangential flow delta.
local five_point = require "saltus.five_point"

local model = { h = 1 / 50, n = 49, m1 = 50, m2 = 100, schemes = { "central", "upwind" } }

model.grid = five_point.grid(model.h, {
  x = { 0, 1 }, y = { -(model.m2 + 1) * model.h, (model.m1 + 1) * model.h },
})

function model.stencil(scheme, flow, speed)
  return five_point.stencil{ h = model.h, scheme = scheme, [flow == "normal" and "eta" or "delta"] = speed }
end

function model.interface(scheme, flow, speed)
  return five_point.interface(model.stencil(scheme, flow, speed), model.n, model.m1, model.m2)
end

model.diffusion = model.interface("central", "normal", 0)

function model.modulus(re, im)
  return (re * re + im * im) ^ 0.5
end

-- A table laid out like reference.csv, and a function that adds a number or a spectrum to it.
function model.results(flow)
  local results = Table{ "scheme", "flow", "coef", "quantity", "j", "re", "im" }
  return results, function(scheme, speed, quantity, re, im)
    for j = 1, im and #re or 1 do
      results:add{ scheme = scheme, flow = flow, coef = speed, quantity = quantity,
                   j = im and j, re = im and re[j] or re, im = im and im[j] or 0 }
    end
  end
end

-- The reference has ten digits. A complex value is compared as a whole: |ours - theirs| <= 2e-9 |theirs|.
function model.compare(paper, claim, results, flow)
  local function key(row) return ("%s %g %s %g"):format(row.scheme, row.coef, row.quantity, row.j or 0) end
  local ours, errors = {}, {}
  for _, row in ipairs(results) do ours[key(row)] = row end
  for i, row in ipairs(paper:load("reference.csv"):where{ flow = flow }) do
    local mine = ours[key(row)]
    errors[i] = mine and model.modulus(mine.re - row.re, mine.im - row.im) / model.modulus(row.re, row.im)
      or math.huge
  end
  paper:within(("%s: relative error of all %d reference values"):format(claim, #errors), errors, 0, 2e-9)
end

return model
