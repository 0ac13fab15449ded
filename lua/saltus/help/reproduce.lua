local PAPER = 'local paper = require("saltus.reproduce").paper()\n'
local STUDY = 'local study = Table{ "h", "L2" }:add{ h = 0.5, L2 = 0.25 }:add{ h = 0.25, L2 = 0.0625 }\n'

local function method(name, params, returns, text, example)
  local names = {}
  for i, param in ipairs(params) do names[i] = param[1]:gsub("%?", "") end
  return {
    name = "Paper:" .. name,
    signatures = { ("paper:%s(%s)"):format(name, table.concat(names, ", ")) },
    params = params,
    returns = returns,
    text = text,
    example = PAPER .. example,
  }
end

local CLAIM, NAME, CAPTION = { "claim", "string" }, { "name", "string" }, { "caption", "string" }

return {
  title = "Reproducing papers",
  {
    name = "saltus.reproduce.main",
    signatures = { "reproduce.main(arguments)" },
    params = { { "arguments", "string[]" } },
    returns = "integer",
    text = "Runs `saltus reproduce` with these arguments, and returns its exit status.",
    example = 'require("saltus.reproduce").main{ "--help" }',
  },
  {
    name = "saltus.reproduce.paper",
    signatures = { "reproduce.paper()" },
    params = {},
    returns = "Paper",
    text = [[
What a paper's script reports its tables, figures and verdicts to. paper.full tells whether --full
was given. A script that is run alone takes --full and --out DIR itself.]],
    example = PAPER .. "print(paper.full)",
  },
  method("load", { NAME }, "Table", "Loads a table that lies beside the script.",
    STUDY .. 'study:save("published.csv")\nprint(paper:load("published.csv"))'),
  method("require", { NAME }, "any", "Runs NAME.lua beside the script, once, and gives what it returns.",
    'local file = io.open("common.lua", "w")\nfile:write("return sin(x)"):close()\n'
      .. 'print(paper:require("common"))'),
  method("section", { { "title", "string" }, { "description?", "string" } }, nil,
    "Starts a part of the report.", 'paper:section("Table 1", "NIPG in one dimension.")'),
  method("note", { { "note", "string" } }, nil, "Prints a remark, and puts it in the report.",
    'paper:note("The penalty is fitted.")'),
  method("table", { NAME, CAPTION, { "tbl", "Table" } }, nil,
    "Saves NAME.csv, and shows the table in the report.", STUDY .. 'paper:table("table1", "Errors", study)'),
  method("figure", { NAME, CAPTION, { "subject", "any" }, { "options?", "table" } }, nil, [[
Draws subject:plot(options) into NAME.svg, or into NAME if that ends in .png, and shows it in the
report. A Table is saved as NAME.csv too. Without gnuplot only the drawing is skipped.]],
    STUDY .. 'paper:figure("figure1", "Errors", study, { x = "h" })'),
  method("check", { CLAIM, { "holds", "boolean" }, { "evidence", "string" }, { "...", "any" } }, "boolean",
    'The verdict "agrees" if the claim holds, else "FAILED". The evidence is as for string.format.',
    'local e = math.abs(sin(pi))\npaper:check("sin(pi) vanishes", e < 1e-15, "it is %.1e", e)'),
  method("within", { CLAIM, { "values", "number|number[]" }, { "least", "number" }, { "most", "number" } },
    "boolean", '"agrees" if there are values and all lie between the bounds, which may be infinite.',
    STUDY .. 'paper:within("The order is 2", study:rates("h")[2].L2_rate, 1.95, 2.05)'),
  method("compare", { CLAIM, { "ours", "Table" }, { "reference", "Table" }, { "options", "table" } },
    "boolean", [[
Pairs the rows that are equal in the columns keys. "agrees" if in the columns values ours are within
absolute + relative |reference|. With complete = true, every reference row must have a partner.]],
    STUDY .. [[
local printed = Table{ "h", "L2" }:add{ h = 0.25, L2 = 0.063 }
paper:compare("Table 1", study, printed, { keys = { "h" }, values = { "L2" }, relative = 0.01 })]]),
  method("erratum", { CLAIM, { "finding", "table" } }, "boolean", [[
"erratum", with the finding's printed, ours and optional cause, if its comparison confirmed is true;
else "FAILED".]],
    'paper:erratum("The value of pi", { printed = 3.41, ours = pi, confirmed = abs(pi - 3.41) > 0.01 })'),
  method("not_reproducible",
    { CLAIM, { "confirmed", "boolean" }, { "reason", "string" }, { "...", "any" } }, "boolean",
    '"not reproducible", with the reason, if the comparison confirms it; else "FAILED".',
    'local gap = 3.4e-4 / 2.8e-4 - 1\npaper:not_reproducible("Table 5", gap > 0.1, "%.0f%% off", 100 * gap)'),
  method("finish", {}, nil,
    "Ends a script. Run alone, it saves the verdicts, and raises an error if one is FAILED.",
      "paper:finish()"),
}
