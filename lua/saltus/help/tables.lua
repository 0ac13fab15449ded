local STUDY = [[
local study = Table{ "p", "h", "L2" }
for p = 1, 2 do
  for i = 1, 4 do study:add{ p = p, h = 2^-i, L2 = 2^(-i * (p + 1)) / 3 } end
end
]]

return {
  title = "Tables",
  {
    name = "Table",
    signatures = { "Table{ name, ... }" },
    params = { { "names", "string[]" } },
    returns = "Table",
    text = [[
An empty table with these columns, in this order. An entry is a number, text or empty. #tbl counts
the rows, tbl[i].L2 is one entry, ipairs(tbl) visits the rows, and print(tbl) aligns the columns.]],
    example = [[
local study = Table{ "h", "L2" }
study:add{ h = 0.5, L2 = 1.2e-3 }
print(study, #study, study[1].L2)]],
  },
  {
    name = "Table.load",
    signatures = { "Table.load(path [, options])" },
    params = { { "path", "string" }, { "options?", "table" } },
    returns = "Table",
    text = [[
Reads a table from text. It finds the encoding, the separator (comma, semicolon, tab, bar or aligned
spaces), the decimal mark, and the header below any titles and # comments. A ragged or ambiguous
file is an error that names the line. The options settle what the file does not: separator,
decimal ("." or ","), header (the line of the names), or columns (names for a file with no header).]],
    example = [[
Table{ "h", "L2" }:add{ h = 0.1, L2 = 1 / 3 }:save("study.csv")
assert(Table.load("study.csv")[1].L2 == 1 / 3)]],
  },
  {
    name = "Table:add",
    signatures = { "tbl:add{ name = value, ... }" },
    params = { { "row", "table<string, number|string>" } },
    returns = "Table",
    text = "Appends a copy of the row, and returns the table. A column that is left out stays empty.",
    example = [[print(Table{ "method", "L2" }:add{ method = "SIPG", L2 = 2.5e-4 }:add{ method = "OBB" })]],
  },
  {
    name = "Table:column",
    signatures = { "tbl:column(name)" },
    params = { { "name", "string" } },
    returns = "(number|string)[]",
    text = "A new list of the column's entries. An empty entry is nil, and # still counts the rows.",
    example = STUDY .. [[print(Vector(study:column("L2")):min())]],
  },
  {
    name = "Table:columns",
    signatures = { "tbl:columns()" },
    params = {},
    returns = "string[]",
    text = "The names of the columns, in order.",
    example = [[print(table.concat(Table{ "h", "L2" }:columns(), " "))]],
  },
  {
    name = "Table:where",
    signatures = { "tbl:where{ name = value, ... }", "tbl:where(function(row) ... end)" },
    params = { { "condition", "table|fun(row: table): any" } },
    returns = "Table",
    text = "A new table of the rows that have these values, or for which the function gives true.",
    example = STUDY .. [[print(study:where{ p = 2 })]],
  },
  {
    name = "Table:rates",
    signatures = { "tbl:rates(x [, { by = names }])" },
    params = { { "x", "string" }, { "options?", "{ by: string|string[] }" } },
    returns = "Table",
    text = [[
A new table with NAME_rate = Δlog NAME / Δlog x beside each other column of reals. Columns of
integers and of text get none. Each row is compared with the one before it, or with by, the last
one that agrees with it in those columns. The rate is empty where it is undefined.]],
    example = STUDY .. [[print(study:rates("h", { by = "p" }))]],
  },
  {
    name = "Table:fit",
    signatures = { "tbl:fit(x, y)" },
    params = { { "x", "string" }, { "y", "string" } },
    returns = "number, number",
    text = [[
C and s of y = C x^s, by least squares in the logarithms. Rows with an empty x or y are skipped,
and the others must be positive. Choose a window with tbl:where.]],
    example = STUDY .. [[print(study:where{ p = 1 }:fit("h", "L2"))]],
  },
  {
    name = "Table:format",
    signatures = { "tbl:format{ name = format, ... }" },
    params = { { "formats", "table<string, string>" } },
    returns = "Table",
    text = [[
Sets how columns are printed and written to LaTeX and Markdown, as "%.2e", "%.3f" or "%.4g", and
returns the table. CSV always keeps every digit.]],
    example = STUDY .. [[print(study:format{ L2 = "%.1e" })]],
  },
  {
    name = "Table:save",
    signatures = { "tbl:save(path)" },
    params = { { "path", "string" } },
    text = [[
Writes .csv (RFC 4180; every number reads back exactly), .tex (a tabular for booktabs) or .md. The
file appears whole or not at all. "/dev/stdout" gets CSV.]],
    example = STUDY .. [[study:rates("h", { by = "p" }):save("study.tex")]],
  },
}
