-- The residual of a smooth function in a method, and where it sits. Integrating the cell terms by parts
-- leaves a residual in the cells, one on the interior facets and one on the boundary. A consistent method
-- has none of the three.
local core = require "saltus.core"
local saltus = require "saltus"

local residual = {}

-- A residual below this share of its terms' sizes is rounding.
residual.TOLERANCE = 1e-9

local on_interior, on_boundary = saltus.outside(1, 0), saltus.outside(0, 1)

---What a linear form has on the interior facets, and on the boundary.
---@param form Form
---@return Form, Form
function residual.on_facets(form)
  local interior, boundary = 0, 0
  for _, integral in ipairs(core.integrals(form)) do
    local e, measure = integral.integrand, integral.measure
    if integral.domain == "dx" then
      local within = integral.names[1] and 0 or 1
      for _, name in ipairs(integral.names) do within = saltus.max(within, saltus.region(name)) end
      e, measure = within * core.flux(e), saltus.dK
    end
    interior, boundary = interior + e * on_interior * measure, boundary + e * on_boundary * measure
  end
  return interior, boundary
end

---A linear form's Vector, by a rule of that order.
function residual.assemble(form, order)
  return core.with_options(form, { order = order }):assemble()
end

---Raises the order of the rule until the form's Vector settles, so that no quadrature error passes for
---an inconsistency.
---@return integer order
---@return number change from the order before
function residual.settle(form, degree, noise)
  local order, most = 2 * degree + 8, ({ 250, 100, 40 })[form:mesh():dim()]
  local values = residual.assemble(form, order)
  repeat
    local before = values
    order = 2 * order
    values = residual.assemble(form, order)
    local change = (values - before):norm()
    if change <= noise or 2 * order > most then return order, change end
  until false
end

---One Vector of the given Vectors or lists, one after the other.
function residual.joined(...)
  local all = {}
  for _, vector in ipairs { ... } do table.move(vector, 1, #vector, #all + 1, all) end
  return saltus.Vector(all)
end

---The sum of one field of the items, and the sum of its norms.
function residual.sum(items, field)
  local sum, size = 0, 0
  for _, item in ipairs(items) do sum, size = sum + item[field], size + item[field]:norm() end
  return sum, size
end

return residual
