-- The loop solve, estimate, mark, refine, with its history as a Table.
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"

local adaptive = {}

---@class AdaptiveLoop
---@field mesh Mesh the first one
---@field solve fun(mesh: Mesh): Field
---@field estimate fun(uh: Field): Vector|Form the squares by cell, or their functional
---@field mark? fun(eta2: Vector): integer[], integer[]? the cells to refine and to coarsen; bulk 0.5
---@field error? fun(uh: Field): number adds the columns error and effectivity
---@field observe? fun(uh: Field, eta2: Vector, step: integer) is called once a step
---@field steps? integer stop after so many solves
---@field dofs? integer stop at the first solve with so many unknowns
---@field tolerance? number stop when the estimate is this small
---@field bisections? 1|2 as for mesh:adapt
---@field balance? boolean as for mesh:adapt

local KEYS = {
  "mesh", "solve", "estimate", "mark", "error", "observe",
  "steps", "dofs", "tolerance", "bisections", "balance",
}

local function check_loop(loop)
  check.options(check.type(loop, "table", "the argument"), "adaptive.run", KEYS)
  check.type(loop.mesh, "Mesh", "mesh")
  for _, key in ipairs{ "solve", "estimate", "mark", "error", "observe" } do
    if loop[key] ~= nil or key == "solve" or key == "estimate" then check.type(loop[key], "function", key) end
  end
  if loop.steps == nil and loop.dofs == nil and loop.tolerance == nil then
    check.fail("adaptive.run needs steps, dofs or tolerance, to know when to stop")
  end
  if loop.steps ~= nil then check.integer(loop.steps, "steps", 1) end
  if loop.dofs ~= nil then check.integer(loop.dofs, "dofs", 1) end
  if loop.tolerance ~= nil then
    check.that(check.number(loop.tolerance, "tolerance") > 0, loop.tolerance, "tolerance", "positive")
  end
end

local function indicators(loop, uh, mesh)
  local eta2 = loop.estimate(uh)
  if core.type(eta2) == "Form" then eta2 = eta2:per_cell(mesh) end
  saltus.mark.fraction(eta2, 0) -- names the cell of an indicator that is no square
  if #eta2 ~= mesh:cells() then
    check.fail("estimate gave %d indicators, but the mesh has %d cells", #eta2, mesh:cells())
  end
  return saltus.Vector(eta2)
end

local function is_finished(loop, row)
  return row.step == loop.steps or row.dofs >= (loop.dofs or math.huge) or row.eta <= (loop.tolerance or 0)
end

local function bulk(eta2) return saltus.mark.bulk(eta2, 0.5) end

---Runs until one of the limits is reached, or no cell is marked for refinement.
---@param loop AdaptiveLoop
---@return Table history
---@return Field uh the last solution
---@return Vector eta2 its indicators
function adaptive.run(loop)
  check_loop(loop)
  local columns = { "step", "cells", "dofs", "eta", "error", "effectivity" }
  local history, mesh = saltus.Table{ table.unpack(columns, 1, loop.error and 6 or 4) }, loop.mesh
  for step = 1, math.maxinteger do
    local uh = check.type(loop.solve(mesh), "Field", "the result of solve")
    if uh:mesh() ~= mesh then check.fail("solve must return a Field on the mesh that it is given") end
    local eta2 = indicators(loop, uh, mesh)
    local row = { step = step, cells = mesh:cells(), dofs = uh:space():dofs(), eta = math.sqrt(eta2:sum()) }
    if loop.error then
      row.error = check.number(loop.error(uh), "the result of error")
      row.effectivity = row.error > 0 and row.eta / row.error or nil
    end
    history:add(row)
    if loop.observe then loop.observe(uh, eta2, step) end
    if is_finished(loop, row) then return history, uh, eta2 end

    local refine, coarsen = (loop.mark or bulk)(eta2)
    if core.type(refine) ~= "Vector" then check.type(refine, "table", "the result of mark") end
    if #refine == 0 then return history, uh, eta2 end
    mesh = mesh:adapt{
      refine = refine, coarsen = coarsen, bisections = loop.bisections, balance = loop.balance,
    }
  end
end

return adaptive
