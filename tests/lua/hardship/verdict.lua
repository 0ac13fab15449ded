-- Tells a clean error from a fault, and counts the faults.
local verdict = {}

local seen, count = {}, 0

---What is wrong with an error's message, or nil if it points at the user's line and not into the library.
function verdict.flaw(message)
  if type(message) ~= "string" then return "an error that is no text" end
  if (" " .. message):find "%ssaltus/[%w_/.]+:%d+:" then return message end
  if not message:find "^[^:]+:%d+: %S" then return "no line or no cause: " .. message end
end

---Prints each fault once.
function verdict.report(fault, occasion)
  local key = fault:sub(1, 60)
  if seen[key] then return end
  seen[key], count = true, count + 1
  io.stderr:write("FAULT ", occasion:sub(1, 300), "\n      ", fault:sub(1, 300), "\n")
end

function verdict.finish()
  if count > 0 then error(count .. " faults", 0) end
end

return verdict
