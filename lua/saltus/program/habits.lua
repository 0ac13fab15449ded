-- Habits from other languages. A rule is a pattern for the error, one for the line that caused it, and
-- the advice, in which %1 and %2 are the line's captures. The first rule that fits is taken.
local source = require "saltus.program.source"

local habits = {}

local ANY = ""

local SYNTAX = {
  { ANY, "^%s*[%%#]", "a comment starts with --" },
  { ANY, "^%s*/[/*]", "a comment starts with --" },
  { ANY, "^%s*import%s", "nothing has to be imported" },
  { ANY, "^%s*from%s.*%simport%s", "nothing has to be imported" },
  { ANY, "^%s*help%s+([%w_.:]+)%s*$", 'write help "%1"' },
  { ANY, "^%s*def%s+([%w_]+)", "write function %1(...) ... end" },
  { ANY, "^%s*elif%s", "write elseif ... then" },
  { "'%*'", "%*%*", "a power is written a^b" },
  { "<name> expected", "%.([*/^])", "write %1 with no dot: it acts on every entry of a Vector" },
  { "'!'", "!=", "'not equal' is written ~=" },
  { "'[!&|]'", "[!&|]", "write not, and, or; for expressions, 1 - c, c * d, max(c, d)" },
  { ANY, "([%w_.]+)%s*([-+*/])=", "write %1 = %1 %2 ..." },
  { "near '%['", ANY, "a list is written { 1, 2 }, and a vector in a formula vec{ 1, 2 }" },
  { ANY, "for%s+([%w_]+)%s*=[^,]*:", "write for %1 = first, last [, step] do ... end" },
  { ANY, "for%s+([%w_]+)%s+in%s+range", "write for %1 = first, last [, step] do ... end" },
  { "'do' expected", ANY, "a loop is written for i = 1, n do ... end" },
  { "'then' expected", ANY, "a choice is written if a == b then ... elseif ... then ... else ... end" },
  { "'%)' expected.* near '='", "[(,]%s*([%w_]+)%s*=", "options go in braces, as in f{ %1 = ... }" },
  { "malformed number", "%f[%w_.]([%d.]+)([%a_][%w_]*)", "a product needs its *, as in %1 * %2" },
  { "near '\\'", ANY, "A \\ b is written solve(A, b)" },
  { "unfinished string", "[%w_)]'", "a transpose is written A:transpose(), and a derivative diff(u, x)" },
  { "near '%%'", ANY, "a comment starts with --" },
  { "'end' expected %(to close 'if'", ANY, "each if needs an end, so 'else if' needs two: elseif does not" },
}

local RUNNING = {
  { "arithmetic", "^%s*%%", "a comment starts with --" },
  { "cannot be called", '([%w_]+)%s*%(?""',
    "for a side of a facet write inside(%1) or outside(%1), but normal is the same from both" },
  { "not a boolean", "solve%s*%(%s*([%w_]+)%s*==%s*0", "write newton(%1, uh)" },
  { "not a boolean", "solve%s*%(.*==", "write uh = solve(a, L)" },
  { "options of Solver must be a table, not a Field", ANY, "the solution is returned: uh = solve(a, L)" },
  { "options of .*plot must be a table, not the string", ANY, 'write plot{ file = "name.svg" }' },
  { "jump takes 1 argument", ANY, "FEniCS's jump(u, n) is jump(u) * normal" },
  { "options of dx must be a table, not an? [EF]", ANY, "dx is the measure; a derivative is diff(u, x)" },
  { "options of Norm.* not an? [EF]", ANY, "a norm takes one expression, such as exact - uh" },
  { '[Ee]xpression.* not the string ".*%f[%w_][xyz]%f[^%w_]', ANY, "a formula is written without quotes" },
  { "a Space has no method 'dim'", ANY, "write V:dofs()" },
  { "must be a Matrix, not a Form", ANY, "a form's matrix is form:assemble()" },
  { "must be .*a number, not a Form", ANY, "a functional's value is form:assemble()" },
  { "a scalar has no components", "%f[%w_]x%[", "the coordinates are x, y and z" },
  { "index .*from 1 to %d+, not 0$", "%f[%w_]x%[0%]", "the coordinates are x, y and z" },
  { "from 1 to %d+, not 0$", "[%[{]%s*0%s*[%]},]", "counting starts at 1" },
  { "nil", "[%w_]%[0%]", "a list starts at 1, so its entry 0 is nil" },
  { "no method '[xyz]'", ANY, "components are w[1], w[2] and w[3]" },
  { "number expected, got [EFP]", "math%.([%a]+)", "in a formula, leave out 'math.' before %1" },
  { "bitwise operation on an? [EF]", ANY, "write c * d for and, max(c, d) for or, 1 - c for not" },
  { "for iterator", ANY, "write for i = first, last do, or for i, value in ipairs(list) do" },
  { "attempt to add a 'string'", ANY, "text is joined with .." },
  { "attempt to mod a 'string'", ANY, 'write string.format("%%.2e", value)' },
  { "attempt to call a Vector", ANY, "an entry is b[i]" },
  { "attempt to call a Matrix", ANY, "an entry is A:get(i, j)" },
  { "on a function value %(field", "([%w_]+)%.([%w_]+)%f[^%w_(]", "a method is called: %1:%2()" },
}

local function first_fit(rules, message, line)
  for _, rule in ipairs(rules) do
    local captures = message:find(rule[1]) and { line:match(rule[2]) } or {}
    if captures[1] then
      return (rule[3]:gsub("%%(.)", function(key) return captures[tonumber(key)] or key end))
    end
  end
end

---For an error in code that runs.
---@param message string
---@param line string
---@return string? advice
function habits.advice(message, line)
  return first_fit(RUNNING, message, line)
end

---An error from `load`, with any advice added.
---@param message string
---@param name string of the file, or of code that saltus.program.source remembers
---@return string
function habits.explain_syntax(message, name)
  local line = source.lines(name)[tonumber(message:match ":(%d+): ")]
  local advice = first_fit(SYNTAX, message, line or "")
  return advice and message .. "; " .. advice or message
end

return habits
