-- Shortens formulas with the names of the user's variables: kappa for where(lt(x, 0.5), 1, 10000).
local core = require "saltus.core"
local source = require "saltus.program.source"

local SHORTEST = 24

-- Long formulas first. The later factors of a product space print as u3 or v3, so they are named too.
local function named_formulas()
  local variables, list = source.variables(true), {}
  for name, value in next, _G do variables[name] = variables[name] or { value } end
  for name, variable in pairs(variables) do
    local text = type(name) == "string" and core.type(variable[1]) == "Expression" and tostring(variable[1])
    if text and (#text >= SHORTEST or text:find "^[uv]%d+$") then
      list[#list + 1] = { name = name, text = text }
    end
  end
  table.sort(list, function(a, b)
    if #a.text ~= #b.text then return #a.text > #b.text end
    return a.name < b.name
  end)
  return list
end

-- Only where the text is a whole operand: x * y is no part of z / x * y.
local function substitute(formula, text, name)
  local outline = text:gsub("%b()", ""):gsub("%b{}", "")
  local is_atom, is_product = outline:find "^[%w_]+$", not outline:find "[-+]"
  return (formula:gsub("()(%(?)" .. text:gsub("%p", "%%%0") .. "(%)?)()", function(first, open, close, last)
    local before, after = formula:sub(1, first - 1) .. open, close .. formula:sub(last)
    if open ~= "" and close ~= "" and not before:find "[%w_]%($" then return name end
    local is_argument = (before:find "%($" or before:find "[,{] $") and after:find "^ ?[,)}]"
    local leads = is_product and (before:find "%($" or before:find "[-+,] $") and after:find "^ [-+*/] "
    if is_argument or leads or (is_atom and not before:find "[%w_]$" and not after:find "^[%w_]") then
      return open .. name .. close
    end
  end))
end

---To be called while the user's code is on the stack.
---@return fun(formula: string): string
return function()
  local list = named_formulas()
  return function(formula)
    for _, named in ipairs(list) do formula = substitute(formula, named.text, named.name) end
    return formula
  end
end
