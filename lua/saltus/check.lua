-- Argument checks for the library. Their errors point at the user's line.
local core = require "saltus.core"

local check = {}

---Raises an error at the innermost line outside the library.
---@param format string as for string.format
function check.fail(format, ...)
  core.raise(format:format(...))
end

---Raises "<what> must be <expected>, not <value>" unless the condition holds.
---@param condition any
---@param value any
---@param what string
---@param expected string
function check.that(condition, value, what, expected)
  if not condition then check.fail("%s must be %s, not %s", what, expected, core.describe(value)) end
end

---@generic T
---@param value T
---@param name string a Lua type or one of ours, such as "Mesh"
---@param what string
---@return T
function check.type(value, name, what)
  check.that(core.type(value) == name, value, what, (name:find("^[AEIOU]") and "an " or "a ") .. name)
  return value
end

---@param value any
---@param what string
---@return number
function check.number(value, what)
  check.that(type(value) == "number" and value - value == 0, value, what, "a finite number")
  return value
end

---@param value any
---@param what string
---@param least integer
---@param most? integer
---@return integer
function check.integer(value, what, least, most)
  local whole = type(value) == "number" and math.tointeger(value)
  most = most or 0x7fffffff
  if not (whole and whole >= least and whole <= most) then
    check.that(false, value, what, ("a whole number from %d to %d"):format(least, most))
  end
  return whole
end

---@param value any
---@param what string
---@param choices string[]
---@return string
function check.choice(value, what, choices)
  core.check_choice(value, what, choices)
  return value
end

---Refuses unknown keys, naming the nearest known one. Gives an empty table for nil.
---@param options table?
---@param what string
---@param keys string[]
---@param positional? true whether the table may hold a list as well
---@return table
function check.options(options, what, keys, positional)
  core.check_options(options, what, keys, positional or nil)
  return options or {}
end

return check
