-- Whether a(exact, v) = L(v) for all v, and if not, which terms are to blame.
local saltus = require "saltus"
local repairs = require "saltus.diagnosis.repairs"
local residual = require "saltus.diagnosis.residual"

local PLACES = { "cells", "interior", "boundary" }

local function split(form, order)
  local interior, boundary = residual.on_facets(form)
  local share = { interior = residual.assemble(interior, order) }
  share.boundary = residual.assemble(boundary, order)
  share.cells = residual.assemble(form, order) - share.interior - share.boundary
  share.vector = residual.joined(share.cells, share.interior, share.boundary)
  return share
end

local function shares_of_terms(method, order)
  local shares = {}
  for _, term in ipairs(method.terms) do
    local share = split(term.is_load and -term.form or term.form(method.exact), order)
    share.name, shares[#shares + 1] = term.name, share
    if not term.is_load and term.domain ~= "dx" and share.interior:norm() <= 1e-9 * share.boundary:norm() then
      share.if_removed = "add its boundary data to L"
    end
  end
  return shares
end

-- Terms under dS that may have been meant for dF: all at once, and each alone.
local function extensions(method, order)
  local list, names = {}, {}
  for _, term in ipairs(method.terms) do
    if term.domain == "dS" and not term.is_load then
      local has_meaning, form = pcall(function() return term.integrand * saltus.ds end)
      if has_meaning then
        names[#names + 1] = term.name
        list[#list + 1] = { name = term.name, vector = split(form(method.exact), order).vector }
      end
    end
  end
  if #list > 1 then
    table.insert(list, 1, { name = table.concat(names, ", "), vector = residual.sum(list, "vector") })
  end
  for _, candidate in ipairs(list) do candidate.absent = "integrate over the boundary too (dF, not dS)" end
  return list
end

---@param method table as made by saltus.diagnosis
---@param report Diagnosis gets the findings
return function(method, report)
  local whole = method.a(method.exact) - method.L
  local own_rules = whole:assemble()
  local rounding = method.rounding * method.trial:project(method.exact):vector():norm()
  local order, change = residual.settle(whole, method.degree, rounding)
  local shares = shares_of_terms(method, order)
  local defect, size = residual.sum(shares, "vector")
  local noise = residual.TOLERANCE * size + rounding + 10 * change
  local function relative(value) return size > 0 and value / size or 0 end

  -- The three parts may cancel in the space at hand, and the method is consistent there.
  local total = residual.assemble(whole, order):norm()
  report.consistent, report.residual = total <= noise, relative(total)
  report.quadrature_error = relative(math.max(math.abs(own_rules:norm() - total), change))
  report.resolution = relative(noise)
  report.residuals, report.carriers = {}, {}
  for _, place in ipairs(PLACES) do
    local there = residual.sum(shares, place):norm()
    if not report.consistent and there > noise then
      local carriers = {}
      for _, share in ipairs(shares) do
        if share[place]:norm() > noise then carriers[#carriers + 1] = share.name end
      end
      report.residuals[place], report.carriers[place] = relative(there), carriers
    end
  end
  if report.consistent then return end
  local candidates = extensions(method, order)
  table.move(shares, 1, #shares, #candidates + 1, candidates)
  report.repairs.consistent = repairs(defect, candidates, noise)
end
