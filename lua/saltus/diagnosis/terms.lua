-- The terms of a form, with products of sums multiplied out, so that each can be blamed alone.
local core = require "saltus.core"
local saltus = require "saltus"

-- Beyond this many, what is left of an integrand stays in one piece.
local MOST_TERMS = 64

local products = {
  ["*"] = function(a, b) return a * b end,
  ["/"] = function(a, b) return a / b end,
  inner = saltus.inner,
}

-- A list of { sign, expression }. `budget.left` bounds the terms, and `depth` the recursion.
local function expand(e, budget, depth)
  if core.vanishes(e) then return {} end
  local operator, a, b = core.operands(e)
  if not operator or budget.left <= 0 or depth > 2 * MOST_TERMS then return { { 1, e } } end
  local list = {}
  if not products[operator] then
    budget.left = budget.left - (b and 1 or 0)
    if b then list = expand(a, budget, depth + 1) end
    for _, term in ipairs(expand(b or a, budget, depth + 1)) do
      list[#list + 1] = { operator == "-" and -term[1] or term[1], term[2] }
    end
    return list
  end
  local left = expand(a, budget, depth + 1)
  local right = operator == "/" and { { 1, b } } or expand(b, budget, depth + 1)
  if #left * #right > MOST_TERMS then return { { 1, e } } end
  for _, p in ipairs(left) do
    for _, q in ipairs(right) do list[#list + 1] = { p[1] * q[1], products[operator](p[2], q[2]) } end
  end
  return list
end

---@class Term
---@field name string "a1", "L2", ...
---@field formula string
---@field form Form
---@field integrand Expression
---@field measure Measure
---@field domain string

---@param form Form
---@param prefix string
---@return Term[]
return function(form, prefix)
  local terms = {}
  for _, integral in ipairs(core.integrals(form)) do
    for _, part in ipairs(expand(integral.integrand, { left = MOST_TERMS }, 0)) do
      local sign, e = part[1], part[2]
      local integrand = sign < 0 and -e or e
      local formula, minuses = tostring(e * integral.measure):gsub("^%-", "")
      terms[#terms + 1] = {
        name = prefix .. #terms + 1,
        formula = ((sign < 0) == (minuses == 0) and "- " or "+ ") .. formula,
        form = integrand * integral.measure,
        integrand = integrand,
        measure = integral.measure,
        domain = integral.domain,
      }
    end
  end
  return terms
end
