-- diagnose(a, L, exact): gathers the method's parts, and hands them to each examination in turn.
local core = require "saltus.core"
local check = require "saltus.check"
local abbreviator = require "saltus.diagnosis.names"
local examine_adjoint = require "saltus.diagnosis.adjoint"
local examine_consistency = require "saltus.diagnosis.consistency"
local examine_stability = require "saltus.diagnosis.stability"
local symmetry = require "saltus.diagnosis.symmetry"
local terms_of = require "saltus.diagnosis.terms"

---@class Diagnosis docs/diagnosis.md lists its fields
local Diagnosis = { __name = "Diagnosis", __tostring = require "saltus.diagnosis.text" }

local function is_form(value, rank) return core.type(value) == "Form" and value:rank() == rank end

local function check_arguments(a, L, exact, norm)
  check.that(is_form(a, 2), a, "the first argument of diagnose", "a bilinear form")
  local is_zero = L == 0 or (core.type(L) == "Form" and not core.integrals(L)[1])
  check.that(is_zero or is_form(L, 1), L, "the second argument of diagnose", "a linear form or 0")
  if not is_zero and select(2, L:spaces()) ~= select(2, a:spaces()) then
    check.fail("the two forms of diagnose must have the same test function")
  end
  check.that(exact ~= nil, exact, "the third argument of diagnose", "the exact solution")
  check.that(norm == nil or core.type(norm) == "Norm" or is_form(norm, 2), norm, "the option norm",
    "a Norm or a bilinear form")
  return is_zero
end

return function(a, L, exact, options)
  local norm = check.options(options, "diagnose", { "norm" }).norm
  local has_no_load = check_arguments(a, L, exact, norm)
  local method = { a = a, L = L, exact = exact, norm = norm, matrix = a:assemble(), terms = terms_of(a, "a") }
  method.trial, method.test = a:spaces()
  method.degree = math.max(math.max(method.trial:degree()), method.test:degree())
  method.rounding = 1e3 * 2 ^ -52 * method.matrix:norm "max"
  if not method.terms[1] then check.fail("the bilinear form is zero, so there is no method to diagnose") end
  for _, term in ipairs(method.terms) do term.matrix = term.form:assemble() end
  for _, term in ipairs(has_no_load and {} or terms_of(L, "L")) do
    term.is_load, method.terms[#method.terms + 1] = true, term
  end

  local report = setmetatable({ terms = {}, repairs = {}, symmetric = false }, Diagnosis)
  report.norm = norm == nil and "broken H1, with jump^2 / avg(width) on all facets" or "as given"
  local abbreviated = abbreviator()
  for i, term in ipairs(method.terms) do
    report.terms[i] = { name = term.name, formula = term.formula, form = term.form }
    report.terms[i].brief = abbreviated(term.formula)
  end
  examine_consistency(method, report)
  if method.trial == method.test then symmetry.of_arguments(method, report) end
  examine_adjoint(method, report)
  symmetry.of_sides(method, report)
  examine_stability(method, report)
  return report
end
