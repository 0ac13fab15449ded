-- Makes the vocabulary global. It stands behind _G, not in it, so that an assignment is noticed.
local core = require "saltus.core"
local saltus = require "saltus"

local globals = {}

function globals.install()
  local intact = {}
  for name, value in pairs(saltus) do intact[name] = value end

  local function assign(_, name, value)
    if intact[name] ~= nil then
      if rawequal(intact[name], value) then return end
      intact[name] = nil
      core.warn(("this assignment replaces saltus's own '%s'; choose another name, or write 'local %s'")
        :format(name, name))
    end
    rawset(_G, name, value)
  end

  local function each()
    local all = {}
    for name, value in next, intact do all[name] = value end
    for name, value in next, _G do all[name] = value end
    return next, all, nil
  end

  setmetatable(_G, { __index = intact, __newindex = assign, __pairs = each })
end

---The option -l.
---@param request string "module" or "name=module"
function globals.import(request)
  local name, module = request:match "^(.-)=(.*)$"
  _G[name or request] = require(module or request)
end

return globals
