-- Runs saltus as a user would: a process of its own, in an empty folder.
local core = require "saltus.core"

local process = {}

---A word for the shell.
function process.quote(text)
  return "'" .. text:gsub("'", [['\'']]) .. "'"
end

process.root = core.data_directory():match "^(.*)/"

function process.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

---The lines that a shell command prints.
function process.lines(command)
  local lines = {}
  local pipe <close> = assert(io.popen(command))
  for line in pipe:lines() do lines[#lines + 1] = line end
  return lines
end

---Runs a shell command, in which `saltus` is the program under test, in a folder that is then removed.
---@param command string
---@param files? table<string, string> the folder's contents, by name
---@return { status: integer, out: string, err: string }
function process.shell(command, files)
  local folder = process.lines("mktemp -d")[1]
  for name, contents in pairs(files or {}) do
    local file <close> = assert(io.open(folder .. "/" .. name, "wb"))
    assert(file:write(contents))
  end
  local script = "cd %s && PATH=%s:$PATH && unset DISPLAY WAYLAND_DISPLAY && (%s\n) </dev/null >.out 2>.err"
  local _, how, code = os.execute(
    script:format(process.quote(folder), process.quote(core.executable():match "^(.*)/"), command))
  local result = { status = how == "exit" and code or 128 + code, out = process.read(folder .. "/.out"),
    err = process.read(folder .. "/.err") }
  os.execute("rm -rf " .. process.quote(folder))
  return result
end

---Raises an error with the command's messages unless it succeeds. Gives what it printed.
function process.succeed(command, files)
  local result = process.shell(command, files)
  if result.status ~= 0 then error(("status %d: %s"):format(result.status, result.err), 2) end
  return result.out
end

return process
