-- Runs gnuplot. It sees neither the user's file name nor any of their text unescaped.
local check = require "saltus.check"
local core = require "saltus.core"
local text = require "saltus.table.text"

local gnuplot = { advice = "plots need gnuplot; on Debian or Ubuntu, run: sudo apt install gnuplot-nox" }

local COMMAND = "gnuplot --default-settings"

local function shell_word(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

local terminals

-- The names of gnuplot's terminals, between blanks, or false if there is no gnuplot.
local function known_terminals()
  if not terminals then
    local pipe = io.popen(COMMAND .. " -e 'print GPVAL_TERMINALS' 2>&1 </dev/null")
    local names = pipe and pipe:read("a")
    terminals = pipe and pipe:close() and " " .. names:gsub("%s", " ") or false
  end
  return terminals
end

function gnuplot.is_installed()
  return known_terminals() ~= false
end

local function first_known(names)
  for _, name in ipairs(names) do
    if known_terminals():find(" " .. name .. " ", 1, true) then return name end
  end
end

---A string literal. Octal escapes keep quotes, backticks and macros from being read as such.
function gnuplot.quote(string)
  string = text.one_line(utf8.len(string) and string or core.decode_text(string, "a label"))
  return '"' .. string:gsub("[\"'`\\@#;$]", function(c) return ("\\%04o"):format(c:byte()) end) .. '"'
end

function gnuplot.number(value)
  return value - value == 0 and text.number(value, "%.17g") or "NaN"
end

---Where a figure goes: "svg", "png", "pdf", "window" or "terminal".
---@param file string?
function gnuplot.device(file)
  local extension = file ~= nil and (check.type(file, "string", "file"):match("%.(%w+)$") or ""):lower()
  if extension and extension ~= "svg" and extension ~= "png" and extension ~= "pdf" then
    check.fail('cannot plot to "%s": the name must end in .svg, .png or .pdf', file)
  end
  if not gnuplot.is_installed() then check.fail("%s", gnuplot.advice) end
  local display = (os.getenv("DISPLAY") or "") .. (os.getenv("WAYLAND_DISPLAY") or "")
  return extension or display ~= "" and first_known{ "qt", "wxt", "x11" } and "window" or "terminal"
end

-- `size` is in points.
local function terminal_command(device, size)
  local width, height = math.floor(size[1]), math.floor(size[2])
  if device == "svg" then
    return ("svg size %d,%d dynamic font 'Helvetica,12' background 'white'"):format(width, height)
  elseif device == "png" then
    return ("pngcairo size %d,%d font 'Helvetica,10' fontscale 2.5 linewidth 2.5 pointscale 2.5 dashlength 1")
      :format(width * 5 // 2, height * 5 // 2)
  elseif device == "pdf" then
    return ("pdfcairo size %d/96.,%d/96. font 'Helvetica,13' pointscale 0.9"):format(width, height)
  elseif device == "window" then
    return ("%s size %d,%d"):format(first_known{ "qt", "wxt", "x11" }, width * 3 // 2, height * 3 // 2)
  end
  return "dumb size 79,26 noenhanced"
end

local Job = {}
Job.__index = Job

function Job:__close()
  for _, path in ipairs(self.files) do os.remove(path) end
end

---A script under construction, whose temporary files go when it is closed.
function gnuplot.job(device, size)
  local job = setmetatable({ device = device, lines = {}, files = {} }, Job)
  job:add("set encoding utf8")
  job:add("set terminal %s", terminal_command(device, size))
  return job
end

function Job:add(format, ...)
  table.insert(self.lines, format:format(...))
end

---The name of a temporary file with this content.
function Job:file(content)
  table.insert(self.files, os.tmpname())
  core.write_file(self.files[#self.files], content)
  return self.files[#self.files]
end

---Draws to the file, or else to the window or the terminal.
function Job:run(file)
  local script, log = self:file(table.concat(self.lines, "\n") .. "\n"), self:file("")
  local command = ("%s %s %s 2>%s </dev/null"):format(COMMAND, self.device == "window" and "--persist" or "",
    shell_word(script), shell_word(log))
  local drawn, picture
  if self.device == "window" then
    drawn = os.execute(command .. " >/dev/null")
  else
    local pipe = io.popen(command) or check.fail("cannot start gnuplot")
    picture = pipe:read("a")
    drawn = pipe:close()
  end
  if not drawn then
    check.fail("gnuplot could not draw this: %s",
      core.read_text(log):match("line %d+: ([^\n]*)%s*$") or "it stopped")
  elseif file then
    core.write_file(file, picture)
  elseif picture then
    print((picture:gsub("\f", ""):gsub(" +\n", "\n"):gsub("^\n+", ""):gsub("\n+$", "")))
  end
end

return gnuplot
