-- The top-level locals of the prompt, which last from one input to the next.
--
-- Each is held by a closure `function() return name end`. A later input is compiled inside a
-- function that declares the same name, and its upvalue is joined to that closure's. So it is one
-- variable throughout, which functions defined earlier share, exactly as in a script.
local scope = {}

scope.keywords = {}
for word in ([[and break do else elseif end false for function goto if in local nil not or repeat
  return then true until while]]):gmatch "%a+" do
  scope.keywords[word] = true
end

local KEEP = "saltus_keep_locals"

local function names_in(code)
  local names, seen = {}, { _ENV = true, [KEEP] = true }
  for name in code:gmatch "[%a_][%w_]*" do
    if not seen[name] and not scope.keywords[name] then names[#names + 1] = name end
    seen[name] = true
  end
  return names
end

-- A closure over a global has the upvalue _ENV, and one over a <const> number has none.
local function keep(locals, closures)
  for name, closure in pairs(closures) do
    local upvalue = debug.getupvalue(closure, 1)
    if upvalue == name then
      locals[name] = closure
    elseif upvalue == nil then
      local constant = closure()
      locals[name] = function() return constant end
    end
  end
end

---Compiles valid code so that it sees the locals, and adds its own to them when it has run.
---@param locals table<string, function>
---@param code string
---@return function? chunk
---@return string? problem
function scope.compile(locals, code)
  local declared, closures = { KEEP }, {}
  for i, name in ipairs(names_in(code)) do
    if locals[name] then declared[#declared + 1] = name end
    closures[i] = ("%s = function() return %s end"):format(name, name)
  end
  local opening = ("local %s = ...; return function(...) %s\n"):format(table.concat(declared, ", "), code)
  local closing = (";%s{ %s } end"):format(KEEP, table.concat(closures, ", "))
  local outer, problem = load(opening .. closing, "=stdin")
  if not outer then outer, problem = load(opening .. "end", "=stdin") end -- it ends with `return`
  if not outer then return nil, problem end

  local chunk = outer(function(found) keep(locals, found) end)
  for i = 1, debug.getinfo(chunk, "u").nups do
    local holder = locals[debug.getupvalue(chunk, i)]
    if holder then debug.upvaluejoin(chunk, i, holder, 1) end
  end
  return chunk
end

---The value of a local or a global.
function scope.get(locals, name)
  if locals[name] then return locals[name]() end
  return _G[name]
end

---If the code starts by assigning one name, gives a function that takes that assignment back.
---@return function?
function scope.undoer(locals, code)
  local declared = code:match "^%s*local%s+([%a_][%w_]*)%s*="
  if declared then
    local holder = locals[declared]
    return function() locals[declared] = holder end
  end
  local assigned = code:match "^%s*([%a_][%w_]*)%s*=[^=]"
  if not assigned then return nil end
  local value = scope.get(locals, assigned)
  return function() scope.compile(locals, assigned .. " = ...")(value) end
end

return scope
