-- `saltus reproduce`, and what the scripts in scripts/papers/ report their results through.
local check = require "saltus.check"
local core = require "saltus.core"
local Paper = require "saltus.reproduce.record"

local reproduce = {}

local USAGE = "usage: saltus reproduce [paper...] [--full] [--out DIR]"
local running -- the Paper whose scripts main is running

-- Gives nil and the reason for a bad command line.
local function parse_arguments(arguments)
  local settings, i = { names = {}, full = false, out = "reproduction" }, 1
  while arguments[i] do
    local word = check.type(arguments[i], "string", "an argument")
    if word == "--full" then
      settings.full = true
    elseif word == "--help" or word == "-h" then
      settings.help = true
    elseif word == "--out" or word:find("^%-%-out=") then
      i = i + (word == "--out" and 1 or 0)
      settings.out = word:match("=(.*)") or arguments[i]
      if type(settings.out) ~= "string" or settings.out == "" then return nil, "--out needs a folder" end
    elseif word:find("^%-") then
      return nil, ("unknown option '%s'"):format(word)
    else
      table.insert(settings.names, word:match("^(.-)/*$"))
    end
    i = i + 1
  end
  return settings
end

local function is_paper(folder)
  local file = io.open(folder .. "/paper.lua")
  return file ~= nil and file:close()
end

-- The folders of the named papers, or of all. A name with a slash is a folder of the user's own.
local function choose_papers(names, known, root)
  local folders, seen = {}, {}
  for _, name in ipairs(#names > 0 and names or known) do
    local folder = name:find("/") and name or root .. "/" .. name
    if not is_paper(folder) then
      if name:find("/") then return nil, ("the folder '%s' holds no paper.lua"):format(name) end
      local hint = #known > 0 and ("; the nearest is '%s'"):format(core.nearest(name, known)) or ""
      return nil, ("there is no paper '%s'%s"):format(name, hint)
    end
    if not seen[folder] then table.insert(folders, folder) end
    seen[folder] = true
  end
  if #folders == 0 then return nil, ("there are no papers in '%s'"):format(root) end
  return folders
end

local function known_papers(root)
  local names = {}
  for _, name in ipairs(core.list_folder(root) or {}) do
    if is_paper(root .. "/" .. name) then table.insert(names, name) end
  end
  table.sort(names)
  return names
end

-- A script that breaks is a FAILED claim, and the others still run.
local function run_paper(folder, settings)
  local paper = Paper.new(folder, settings)
  paper.about = Paper.run_file(folder .. "/paper.lua")
  print(("%s: %s"):format(paper.name, paper.about.title))
  local started = core.clock()
  for _, script in ipairs(paper.about.scripts) do
    running = paper
    local ran, message = pcall(Paper.run_file, ("%s/%s.lua"):format(folder, script))
    running = nil
    if not ran and tostring(message):find("interrupted!?$") then error(message, 0) end
    if not ran then paper:check(script .. ".lua runs to its end", false, "%s", tostring(message)) end
  end
  paper.seconds = core.clock() - started
  Paper.save_verdicts(paper, "verdicts")
  print(("  %s\n"):format(Paper.summary(paper)))
  return paper
end

---Runs `saltus reproduce` with these arguments.
---@param arguments string[]
---@return integer status 1 if a claim FAILED, 2 for a bad command line, else 0
function reproduce.main(arguments)
  local root = core.data_directory() .. "/papers"
  local known = known_papers(root)
  local usage = ("%s\npapers: %s\n"):format(USAGE, table.concat(known, " "))
  local settings, problem = parse_arguments(check.type(arguments, "table", "the arguments"))
  local folders
  if settings and settings.help then
    io.stdout:write(usage)
    return 0
  elseif settings then
    folders, problem = choose_papers(settings.names, known, root)
  end
  if not folders then
    io.stderr:write("saltus: ", problem, "\n", usage)
    return 2
  end

  local papers, failures = {}, 0
  for i, folder in ipairs(folders) do
    papers[i] = run_paper(folder, settings)
    failures = failures + papers[i].counts.FAILED
  end
  local report = settings.out .. "/report.html"
  core.write_file(report, require("saltus.reproduce.report")(papers, settings.full))
  print("Report: " .. report)
  return failures > 0 and 1 or 0
end

---The Paper that the calling script reports to. Run alone, the script takes --full and --out DIR.
---@return Paper
function reproduce.paper()
  if running then return running end
  local source = debug.getinfo(2, "S").source
  local settings, problem = parse_arguments(rawget(_G, "arg") or {})
  if settings and settings.names[1] then problem = ("unknown argument '%s'"):format(settings.names[1]) end
  if problem then check.fail("%s; this script takes --full and --out DIR", problem) end
  local paper = Paper.new(source:match("^@(.*)/") or ".", settings)
  paper.alone = source:match("([^@/]*)%.lua$") or "script"
  return paper
end

return reproduce
