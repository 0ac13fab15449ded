-- Numbers as text whatever the locale, and text that stays text in each output format.
local text = {}

---@param value number
---@param format string as for string.format
function text.number(value, format)
  if value ~= value then return "nan" end
  return (format:format(value):gsub("[^0-9a-z+-]+", "."))
end

---The shortest spelling that reads back as the same number, integer or float.
---@param value number
function text.exact(value)
  if math.type(value) == "integer" then return ("%d"):format(value) end
  local format = "%.17g"
  for _, shorter in ipairs{ "%.15g", "%.16g" } do
    if tonumber(shorter:format(value)) == value then
      format = shorter
      break
    end
  end
  local spelling = text.number(value, format)
  return spelling:find("^%-?%d+$") and spelling .. ".0" or spelling
end

---The columns that UTF-8 text takes on a terminal: none for an accent, two for East Asian scripts.
function text.width(string)
  if not string:find("[\128-\255]") then return #string end
  local width = 0
  for _, code in utf8.codes(string) do
    local wide = code >= 0x2E80 and code <= 0xD7A3 or code >= 0xFF00 and code <= 0xFF60 or code >= 0x1F300
      and code <= 0x1FAFF
    width = width + (wide and 2 or code >= 0x300 and code <= 0x36F and 0 or 1)
  end
  return width
end

function text.one_line(string)
  return (string:gsub("\r\n", " "):gsub("[\0-\31\127]", " "))
end

local entities = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

function text.html(string)
  return (string:gsub("[&<>\"']", entities))
end

-- An underscore within a word has no meaning in Markdown, so L2_rate is left as it is.
function text.markdown(string)
  string = text.one_line(string):gsub("[\\`*|%[%]~$]", "\\%0"):gsub("[&<>]", entities)
  return (string:gsub("()_", function(at)
    return at > 1 and string:find("^[A-Za-z0-9]_[A-Za-z0-9]", at - 1) and "_" or "\\_"
  end))
end

-- Brackets and stars are braced because \\ at the end of the row before would read them.
local latex = {
  ["\\"] = "\\textbackslash{}", ["~"] = "\\textasciitilde{}", ["^"] = "\\textasciicircum{}",
  ["<"] = "\\textless{}", [">"] = "\\textgreater{}", ["|"] = "\\textbar{}", ["`"] = "\\textasciigrave{}",
  ["["] = "{[}", ["]"] = "{]}", ["*"] = "{*}",
}
for character in ("&%$#_{}"):gmatch(".") do latex[character] = "\\" .. character end
-- pdfLaTeX knows accented letters, but not these.
for character, command in ([[α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa
  λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta
  Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ∞ infty ‖ Vert ≤ le ≥ ge ≈ approx ∇ nabla
  ∂ partial √ surd]]):gmatch("([\128-\255]+) ([A-Za-z]+)") do
  latex[character] = "$\\" .. command .. "$"
end
latex["−"] = "$-$"
for digit = 0, 9 do latex[utf8.char(0x2080 + digit)] = ("$_%d$"):format(digit) end

function text.latex(string)
  return (text.one_line(string):gsub(utf8.charpattern, latex):gsub("%-%-", "-{}-"))
end

return text
