-- A table as text. Each writer takes the column names, the rows, and the formats that were set.
local core = require "saltus.core"
local text = require "saltus.table.text"

local writers = {}

-- Short values are shown whole, values near 1 with fixed decimals, and the rest with exponents.
local function default_format(rows, name)
  if name:find("_rate$") then return "%.2f" end
  local short, moderate = true, true
  for _, row in ipairs(rows) do
    local value = row[name]
    if math.type(value) == "float" and value - value == 0 and value ~= 0 then
      local size = math.abs(value)
      short = short and size >= 1e-4 and (size < 1e15 and size % 1 == 0
        or size < 1e5 and math.abs(tonumber(("%.4g"):format(size)) - size) <= 1e-15 * size)
      moderate = moderate and size >= 0.1 and size < 1e4
    end
  end
  return short and "%.15g" or moderate and "%.4f" or "%.4e"
end

-- lines[1] is the header. A column that holds a number is set to the right.
local function typeset(names, rows, formats, escape, spell)
  local lines, right = { {} }, {}
  for r = 1, #rows do lines[r + 1] = {} end
  for c, name in ipairs(names) do
    local format = formats[name] or default_format(rows, name)
    lines[1][c] = escape(name)
    for r, row in ipairs(rows) do
      local value = row[name]
      if type(value) == "number" then
        local whole = math.type(value) == "integer" and not formats[name]
        value, right[c] = text.number(value, whole and "%d" or format), true
        lines[r + 1][c] = spell and spell(value) or value
      else
        lines[r + 1][c] = escape(value or "")
      end
    end
  end
  return lines, right
end

-- Pads each column to one width, which it returns.
local function align(lines, right, least)
  local widths = {}
  for c = 1, #lines[1] do
    widths[c] = least or 0
    for _, line in ipairs(lines) do widths[c] = math.max(widths[c], text.width(line[c])) end
    for _, line in ipairs(lines) do
      local padding = (" "):rep(widths[c] - text.width(line[c]))
      line[c] = right[c] and padding .. line[c] or line[c] .. padding
    end
  end
  return widths
end

local function joined(lines, before, between, after)
  local result = {}
  for i, line in ipairs(lines) do result[i] = before .. table.concat(line, between) .. after end
  return result
end

function writers.text(names, rows, formats)
  local lines, right = typeset(names, rows, formats, text.one_line)
  align(lines, right)
  lines = joined(lines, "", "  ", "")
  for i, line in ipairs(lines) do lines[i] = line:match("^.*[^ ]") or "" end
  return table.concat(lines, "\n")
end

function writers.md(names, rows, formats)
  local lines, right = typeset(names, rows, formats, text.markdown)
  local rule = {}
  for c, width in ipairs(align(lines, right, 4)) do
    rule[c] = ("-"):rep(width - 1) .. (right[c] and ":" or "-")
  end
  table.insert(lines, 2, rule)
  return table.concat(joined(lines, "| ", " | ", " |\n"))
end

local function latex_number(number)
  local mantissa, exponent = number:match("^(.*)e(.*)$")
  if mantissa then return ("$%s \\times 10^{%d}$"):format(mantissa, tonumber(exponent)) end
  return number == "nan" and "NaN" or "$" .. number:gsub("inf", "\\infty") .. "$"
end

function writers.tex(names, rows, formats)
  local lines, right = typeset(names, rows, formats, text.latex, latex_number)
  local columns = {}
  for c in ipairs(align(lines, right)) do columns[c] = right[c] and "r" or "l" end
  lines = joined(lines, "  ", " & ", " \\\\\n")
  return ("%% Needs \\usepackage{booktabs}\n\\begin{tabular}{%s}\n  \\toprule\n%s  \\midrule\n%s"
    .. "  \\bottomrule\n\\end{tabular}\n"):format(table.concat(columns), lines[1], table.concat(lines, "", 2))
end

function writers.html(names, rows, formats)
  local lines, right = typeset(names, rows, formats, text.html)
  for r, line in ipairs(lines) do
    for c, entry in ipairs(line) do
      line[c] = ("<%s%s>%s"):format(r == 1 and "th" or "td", right[c] and "" or " class=text", entry)
    end
  end
  lines = joined(lines, "<tr>", "", "\n")
  return ("<table>\n<thead>%s<tbody>\n%s</table>"):format(lines[1], table.concat(lines, "", 2))
end

-- Beyond what RFC 4180 asks, quotes keep a lone column from looking like several between blanks,
-- and a first row of text from looking like the header.
function writers.csv(names, rows)
  local function field(value, quoted)
    if type(value) ~= "string" then return value and text.exact(value) or "" end
    return core.csv_field(value, quoted or #names == 1 and value:find(" ", 1, true))
  end
  local lines = { {} }
  for c, name in ipairs(names) do lines[1][c] = field(name) end
  for r, row in ipairs(rows) do
    local line, like_header = {}, r == 1
    for _, name in ipairs(names) do like_header = like_header and type(row[name]) == "string" end
    for c, name in ipairs(names) do line[c] = field(row[name], like_header) end
    lines[r + 1] = line
  end
  return table.concat(joined(lines, "", ",", "\r\n"))
end

return writers
