-- The record of one paper's reproduction: its tables, figures, notes and verdicts, in order.
local check = require "saltus.check"
local compare = require "saltus.reproduce.compare"
local core = require "saltus.core"
local gnuplot = require "saltus.plot.gnuplot"
local saltus = require "saltus"
local text = require "saltus.table.text"

local Paper = { verdicts = { "agrees", "erratum", "not reproducible", "FAILED" } }
local methods = {}
local meta = { __name = "Paper", __index = methods }
core.methods.Paper = methods

function Paper.new(folder, settings)
  local name = folder:match("([^/]*)$")
  local paper = { folder = folder, name = name, full = settings.full, items = {}, counts = {}, modules = {} }
  paper.out = name:find("^%.*$") and settings.out or settings.out .. "/" .. name
  for _, verdict in ipairs(Paper.verdicts) do paper.counts[verdict] = 0 end
  core.make_folder(paper.out)
  return setmetatable(paper, meta)
end

-- Each file has globals of its own, so that scripts behave together as they do alone.
function Paper.run_file(path)
  local globals = setmetatable({}, { __index = function(_, name) return saltus[name] or _G[name] end })
  local chunk, problem = load(core.read_text(path):gsub("^#", "--"), "@" .. path, "t", globals)
  return (chunk or error(problem, 0))()
end

function Paper.summary(paper)
  local parts = {}
  for _, verdict in ipairs(Paper.verdicts) do
    if paper.counts[verdict] > 0 then table.insert(parts, verdict .. ": " .. paper.counts[verdict]) end
  end
  return #parts > 0 and table.concat(parts, ", ") or "no claims"
end

function Paper.save_verdicts(paper, name)
  local verdicts = saltus.Table{ "claim", "verdict", "evidence" }
  for _, item in ipairs(paper.items) do
    if item.verdict then
      verdicts:add{ claim = item.claim, verdict = item.verdict, evidence = item.evidence }
    end
  end
  verdicts:save(("%s/%s.csv"):format(paper.out, name))
end

function meta.__tostring(paper)
  return ("Paper %s (%s)"):format(paper.name, Paper.summary(paper))
end

local function check_self(paper)
  if getmetatable(paper) ~= meta then check.fail("this is a method of Paper: call it with a colon") end
end

local function check_name(name)
  check.that(type(name) == "string" and name:find("^[%w_][%w_.-]*$"), name, "the name", "a plain file name")
  return name
end

local function record(paper, claim, verdict, evidence)
  check.type(claim, "string", "the claim")
  table.insert(paper.items, { kind = "claim", claim = claim, verdict = verdict, evidence = evidence })
  paper.counts[verdict] = paper.counts[verdict] + 1
  print(("  %-16s  %s: %s"):format(verdict, claim, evidence))
  io.stdout:flush()
  return verdict ~= "FAILED"
end

local function formatted(format, ...)
  check.type(format, "string", "the evidence")
  if select("#", ...) == 0 then return format end
  local fits, result = pcall(string.format, format, ...)
  if not fits then check.fail('the values do not fit the format "%s": %s', format, result) end
  return result
end

local function spelled(value)
  return type(value) == "number" and text.number(value, "%.4g") or check.type(value, "string", "a value")
end

---Loads a table that lies beside the script.
---@param name string
---@return Table
function methods:load(name)
  check_self(self)
  return saltus.Table.load(self.folder .. "/" .. check_name(name))
end

---Runs NAME.lua beside the script, once, and gives what it returns.
---@param name string
function methods:require(name)
  check_self(self)
  if self.modules[check_name(name)] == nil then
    self.modules[name] = Paper.run_file(("%s/%s.lua"):format(self.folder, name))
  end
  return self.modules[name]
end

local function add_note(paper, note, printed)
  note = check.type(note, "string", "a note"):gsub("%s+", " "):match("^ ?(.-) ?$")
  table.insert(paper.items, { kind = "note", text = note })
  if printed then print("  " .. note) end
end

---Starts a part of the report.
---@param title string
---@param description? string
function methods:section(title, description)
  check_self(self)
  table.insert(self.items, { kind = "section", title = check.type(title, "string", "the title") })
  if self.alone then print("\n" .. title) end
  if description ~= nil then add_note(self, description, self.alone) end
end

---@param note string
function methods:note(note)
  check_self(self)
  add_note(self, note, true)
end

---Saves NAME.csv and shows the table in the report.
---@param name string
---@param caption string
---@param tbl Table
function methods:table(name, caption, tbl)
  check_self(self)
  check.type(caption, "string", "the caption")
  check.type(tbl, "Table", "the table"):save(("%s/%s.csv"):format(self.out, check_name(name)))
  local copy = tbl:where{}
  table.insert(self.items, { kind = "table", file = name .. ".csv", caption = caption, table = copy })
  if self.alone and #tbl <= 60 then print(("\n%s\n%s\n"):format(caption, tbl)) end
end

local warned = false

---Calls subject:plot(options) into NAME.svg, or NAME if that ends in .png. A Table's CSV goes with it.
---@param name string
---@param caption string
---@param subject Table|Field|Expression|Mesh|Matrix
---@param options? table
function methods:figure(name, caption, subject, options)
  check_self(self)
  local stem, extension = check_name(name):match("^(.*)%.(png)$")
  stem, extension = stem or name:gsub("%.svg$", ""), extension or "svg"
  local item = { kind = "figure", caption = check.type(caption, "string", "the caption"), format = extension }
  local kind = core.type(subject)
  check.that(core.methods[kind] and core.methods[kind].plot, subject, "the subject", "something with a plot")
  if kind == "Table" then subject:save(("%s/%s.csv"):format(self.out, stem)) end
  local settings = {}
  for key, value in pairs(options ~= nil and check.type(options, "table", "the options") or {}) do
    settings[key] = value
  end
  if gnuplot.is_installed() then
    settings.file = ("%s/%s.%s"):format(self.out, stem, extension)
    subject:plot(settings)
    item.path = settings.file
  elseif not warned then
    warned = true
    core.warn("the figures are left out: " .. gnuplot.advice)
  end
  table.insert(self.items, item)
end

---"agrees" if the claim holds, else "FAILED". The evidence is as for string.format.
---@param claim string
---@param holds boolean
---@param evidence string
---@return boolean
function methods:check(claim, holds, evidence, ...)
  check_self(self)
  check.type(holds, "boolean", "whether the claim holds")
  return record(self, claim, holds and "agrees" or "FAILED", formatted(evidence, ...))
end

---"agrees" if every value lies from `least` to `most`.
---@param claim string
---@param values number|number[]|Vector
---@param least number
---@param most number
---@return boolean
function methods:within(claim, values, least, most)
  check_self(self)
  return self:check(claim, compare.within(values, least, most))
end

---"agrees" if each of our rows matches the reference row that has the same keys.
---@param claim string
---@param ours Table
---@param reference Table
---@param options table keys and values, relative or absolute, and complete
---@return boolean
function methods:compare(claim, ours, reference, options)
  check_self(self)
  return self:check(claim, compare.tables(ours, reference, options))
end

---"erratum" if our computation confirms that the printed value or statement is wrong.
---@param claim string
---@param finding { printed: number|string, ours: number|string, confirmed: boolean, cause: string? }
---@return boolean
function methods:erratum(claim, finding)
  check_self(self)
  finding = check.options(finding, "erratum", { "printed", "ours", "confirmed", "cause" })
  check.type(finding.confirmed, "boolean", "confirmed")
  local evidence = ("printed %s, computed %s"):format(spelled(finding.printed), spelled(finding.ours))
  if finding.cause ~= nil then evidence = ("%s (%s)"):format(evidence, spelled(finding.cause)) end
  if finding.confirmed then return record(self, claim, "erratum", evidence) end
  return record(self, claim, "FAILED", "a known erratum is not confirmed: " .. evidence)
end

---"not reproducible" if our computation confirms the reason, which is as for string.format.
---@param claim string
---@param confirmed boolean
---@param reason string
---@return boolean
function methods:not_reproducible(claim, confirmed, reason, ...)
  check_self(self)
  if check.type(confirmed, "boolean", "whether the reason is confirmed") then
    return record(self, claim, "not reproducible", formatted(reason, ...))
  end
  return record(self, claim, "FAILED", "a known discrepancy is not confirmed: " .. formatted(reason, ...))
end

---Ends a script. Run alone, it saves the verdicts, and raises an error if a claim FAILED.
function methods:finish()
  check_self(self)
  if not self.alone then return end
  Paper.save_verdicts(self, self.alone .. "_verdicts")
  print(("%s; the files are in %s"):format(Paper.summary(self), self.out))
  if self.counts.FAILED > 0 then check.fail("%d of the claims FAILED", self.counts.FAILED) end
end

return Paper
