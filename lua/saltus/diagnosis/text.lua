-- A Diagnosis in words.
local PLACES = { { "cells", "in the cells" }, { "interior", "on the interior facets" },
                 { "boundary", "on the boundary" } }
local LONGEST_FORMULA = 104

local function listed(names) return table.concat(names, ", ") end

local function step_text(step)
  if step.change then
    local rest = ({ [0] = ", or remove the term", "" })[step.factor] or (", times %.6g"):format(step.factor)
    return ("%s: %s%s"):format(step.term, step.change, rest)
  end
  if step.factor == -1 then return "flip the sign of " .. step.term end
  if step.factor == 0 then return "remove " .. step.term end
  return ("multiply %s by %.6g"):format(step.term, step.factor)
end

local function say_repairs(say, repairs)
  for i, repair in ipairs(repairs or {}) do
    for k, step in ipairs(repair) do
      say("", "%11s %s", k > 1 and "and" or i > 1 and "or" or "to mend it:", step_text(step))
    end
  end
end

local function say_consistency(say, report)
  say("consistent", "%s (relative residual %.1e)", report.consistent and "yes" or "NO", report.residual)
  for _, place in ipairs(PLACES) do
    local size = report.residuals[place[1]]
    if size then say("", "%.1e %s, from %s", size, place[2], listed(report.carriers[place[1]])) end
  end
  say_repairs(say, report.repairs.consistent)
  if report.consistent and report.resolution > 1e-6 then
    say("", "the data is too rough for this mesh to show a residual below %.1e", report.resolution)
  end
  if report.quadrature_error > 1e-4 then
    say("", "the forms' own quadrature rules err by %.1e", report.quadrature_error)
  end
end

local function say_symmetries(say, report)
  if report.symmetric == false and report.unsymmetric_terms then
    say("symmetric", "no (relative difference %.1e), from %s", report.asymmetry,
        listed(report.unsymmetric_terms))
    say_repairs(say, report.repairs.symmetric)
  else
    say("symmetric", report.symmetric and "yes" or "no: the trial and test spaces differ")
  end
  say("adjoint consistent", "%s (relative residual %.1e)", report.adjoint_consistent and "yes" or "no",
      report.adjoint_residual)
  for _, place in ipairs(PLACES) do
    local size = report.adjoint_residuals[place[1]]
    if size then say("", "%.1e %s", size, place[2]) end
  end
  say_repairs(say, report.repairs.adjoint_consistent)
  if report.consistent and not report.adjoint_consistent then
    say("", "the L2 error may fall more slowly than h^(p+1)")
  end
  if report.depends_on_side then
    say("depends on the side", "YES, through %s: it changes with the numbering of the cells",
        listed(report.sided_terms))
  else
    say("depends on the side", "no")
  end
end

local function say_coercivity(say, report)
  say("coercivity", "%.4g%s", report.coercivity, report.coercive and "" or ": NOT coercive")
  local least, penalty = report.least_penalty, listed(report.penalty_terms)
  if least == 0 then
    say("", "any positive multiple of the penalty (%s) will do", penalty)
  elseif least then
    say("", "the penalty (%s) %s %.4g times as large", penalty,
        report.coercive and "must stay over" or "is too small: it must be over", least)
  elseif not report.coercive then
    say("", penalty == "" and "there is no penalty term" or "no larger penalty would help")
  end
  if not report.coercive and report.negative_terms[1] then
    say("", "%s: like a penalty, but negative; is the sign right?", listed(report.negative_terms))
  end
end

local function say_constants(say, report)
  if not report.inf_sup then
    return say("constants", "not computed: they need a mesh with at most %d unknowns", report.most_dofs)
  end
  say("norm", "%s", report.norm)
  if report.unseen > 0 then
    say("", "a seminorm: its kernel, of dimension %d, is left out", report.unseen)
  end
  if report.coercivity then say_coercivity(say, report) end
  say("inf-sup", "%.4g%s", report.inf_sup,
      report.kernel > 0 and (": SINGULAR, with a kernel of dimension %d"):format(report.kernel) or "")
  say("continuity", "%.4g", report.continuity)
end

---@param report Diagnosis
---@return string
return function(report)
  local lines = {}
  for _, term in ipairs(report.terms) do
    local formula = term.brief
    if #formula > LONGEST_FORMULA then formula = formula:sub(1, 70) .. " ... " .. formula:sub(-29) end
    lines[#lines + 1] = ("%-4s%s"):format(term.name, formula)
  end
  lines[#lines + 1] = ""
  local function say(label, format, ...) lines[#lines + 1] = ("%-21s"):format(label) .. format:format(...) end
  say_consistency(say, report)
  say_symmetries(say, report)
  say_constants(say, report)
  return table.concat(lines, "\n")
end
