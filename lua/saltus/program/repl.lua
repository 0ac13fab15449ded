-- The prompt: reads whole statements, runs them, and shows their values.
local core = require "saltus.core"
local saltus = require "saltus"
local complete = require "saltus.program.complete"
local display = require "saltus.program.display"
local habits = require "saltus.program.habits"
local scope = require "saltus.program.scope"
local source = require "saltus.program.source"

local repl = {}

local function history_file()
  local chosen, home = os.getenv "SALTUS_HISTORY", os.getenv "HOME"
  if chosen then return chosen ~= "" and chosen or nil end
  return home and home .. "/.saltus_history"
end

-- The next line; false after Ctrl-C; nil at the end. A paste arrives as many lines at once.
local function next_line(session, prompt)
  local terminal, pasted = session.terminal, session.pasted
  if not terminal.open then
    io.stderr:write(prompt)
    return io.stdin:read()
  end
  if #pasted == 0 then
    local text = terminal.read(prompt)
    if not text then return text end
    for line in (text .. "\n"):gmatch "(.-)\n" do
      pasted[#pasted + 1] = line
      if line:find "%S" then terminal.remember(line) end
    end
  end
  return table.remove(pasted, 1)
end

-- Whether a line carries on the formula above it, as "  + jump(u) * jump(v) * dF" does.
local function continues(line)
  return line:find "^%s*[+*/^]" or line:find "^%s+%-[^-]" or line:find "^%s*:%a"
    or line:find "^%s*%.%.[^.]" or line:find "^%s*and%s" or line:find "^%s*or%s"
end

-- Gives the code to run, or nil, the syntax error, and whether more lines could mend it.
local function parse(text)
  local is_expression, as_expression = load("return " .. text .. "\n;", "=stdin", "t")
  if is_expression then return "return " .. text end
  local is_statement, as_statement = load(text, "=stdin", "t")
  if is_statement then return text end
  as_expression = select(2, load("return " .. text, "=stdin", "t")) or as_expression
  local is_formula = as_statement:find "syntax error near" or as_statement:find "unexpected symbol near '%d"
  local problem = is_formula and not as_expression:find "<eof>" and as_expression or as_statement
  return nil, problem, as_statement:find "<eof>$" or as_expression:find "<eof>$"
end

local function report(session, message)
  io.stdout:flush()
  io.stderr:write(message, "\n")
  session.pasted = {} -- what follows would fail for want of this
end

local function show(...)
  local texts = table.pack(...)
  for i = 1, texts.n do texts[i] = display(texts[i]) end
  if texts.n > 0 then io.stdout:write(table.concat(texts, "\t"), "\n") end
end

local function evaluate(session, code)
  local chunk, problem = scope.compile(session.locals, code)
  if not chunk then return report(session, problem) end
  local returned, message = session.terminal.call(function() show(chunk()) end)
  if not returned then report(session, message) end
end

-- Reads to the end of a statement and runs it.
local function run_statement(session, text)
  if session.undo and continues(text) then -- the assignment above has run already, too early
    session.undo()
    text = session.previous .. "\n" .. text
  end
  session.undo = nil
  while true do
    local code, problem, unfinished = parse(text)
    if not (unfinished or continues(session.pasted[1] or "")) then
      source.remember("stdin", text)
      if not code then return report(session, habits.explain_syntax(problem, "stdin")) end
      source.review "stdin"
      session.previous, session.undo = text, scope.undoer(session.locals, text)
      return evaluate(session, code)
    end
    local line = next_line(session, ">> ")
    if line == nil then report(session, problem) end
    if not line then return end
    text = text .. "\n" .. line
  end
end

---@param terminal table see src/host/terminal.h
function repl.run(terminal)
  local session = { terminal = terminal, locals = {}, pasted = {} }
  if terminal.open then
    terminal.open(history_file(), function(line, word) return complete(session.locals, line, word) end)
    io.stderr:write(("saltus %s, %s precision. help() lists what there is; Ctrl-D leaves.\n")
      :format(core.version(), core.epsilon() < 1e-20 and "quadruple" or "double"))
  end
  while true do
    local line = next_line(session, "> ")
    if line == nil then return end
    local word = line and line:match "^%s*(%a+)%s*$"
    local meaning = word and scope.get(session.locals, word)
    if (word == "exit" or word == "quit") and meaning == nil then return end
    if meaning == saltus.help then line = word .. "()" end
    line = line and line:gsub("^%s*help%s+([%a_][%w_.:]*)%s*$", 'help "%1"')
    if line and line:find "%S" and not line:find "^%s*%-%-%f[^%-%[]" then run_statement(session, line) end
  end
end

return repl
