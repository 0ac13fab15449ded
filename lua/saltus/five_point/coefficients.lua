-- Checks on stencils, and on data that vary over a grid.
local check = require "saltus.check"
local core = require "saltus.core"

local coefficients = { names = { "west", "center", "east", "north", "south" } }

local formulas = { Expression = true, Field = true, Parameter = true }

function coefficients.spacing(h)
  check.that(check.number(h, "the spacing h") > 0, h, "the spacing h", "positive")
  return h
end

-- A function of x and y with finite values, for a number, a formula or a function.
function coefficients.as_function(value, what)
  if type(value) == "number" then
    check.number(value, what)
    return function() return value end
  end
  local f = formulas[core.type(value)] and function(x, y) return value:at(x, y) end or value
  check.that(type(f) == "function", value, what, "a number, an Expression or a function of x and y")
  return function(x, y)
    local result = f(x, y)
    if type(result) == "number" and result - result == 0 then return result end
    check.number(result, ("%s at (%g, %g)"):format(what, x, y))
  end
end

local spacing_of = setmetatable({}, { __mode = "k" })

-- Remembers the spacing that a stencil was made for.
function coefficients.tag(stencil, h)
  spacing_of[stencil] = h
  return stencil
end

-- Gives whether the stencil is constant.
function coefficients.check_stencil(stencil, h)
  check.options(check.type(stencil, "table", "the stencil"), "a stencil", coefficients.names)
  if h and math.abs((spacing_of[stencil] or h) - h) > 1e-9 * h then
    check.fail("the stencil was made for h = %g, but the grid has h = %g", spacing_of[stencil], h)
  end
  local constant = true
  for _, name in ipairs(coefficients.names) do
    if stencil[name] == nil then check.fail("the stencil has no %s", name) end
    constant = constant and type(stencil[name]) == "number"
  end
  return constant
end

return coefficients
