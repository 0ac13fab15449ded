-- -ε u'' + u' + u = f on (0, 1), with a singularity at 0 and a layer at 1. A marked cell gets a higher degree
-- where the solution looks smooth, and is halved elsewhere. The error falls like exp(-c sqrt(unknowns)).
--   saltus examples/hp_adaptive.lua
local estimators = require "saltus.estimators"
local method = require "saltus.convection_diffusion"

local eps = 1e-3
local exact = x^1.75 - exp((x - 1) / eps)
local problem = {
  diffusion = eps, velocity = 1, reaction = 1, exact = exact, quadrature = { singular = { x = { 0, 1 } } },
}

-- By cell: how much smaller uh's last Legendre coefficient is than the one before.
local function decay(uh, degrees)
  local function above(drop) return uh - Space.dg(uh:mesh(), degrees - drop):project(uh) end
  return (Norm.l2:per_cell(above(1)) / (Norm.l2:per_cell(above(2) - above(1)) + 1e-300))^0.5
end

local mesh, degrees = Mesh.interval(4), Vector(4, 2)
local study = Table{ "cells", "degree", "unknowns", "eta", "error" }
repeat
  local V = Space.dg(mesh, degrees)
  local uh = solve(method.forms(V, problem))
  local eta2 = estimators.esv(uh, problem)
  local eta, error = sqrt(eta2:sum()), method.energy_norm(V, problem)(exact - uh)
  study:add{ cells = mesh:cells(), degree = V:degree(), unknowns = V:dofs(), eta = eta, error = error }

  local ratio, halved = decay(uh, degrees), {}
  for _, cell in ipairs(mark.maximum(eta2, 0.05)) do
    if ratio[cell] < 0.2 then degrees[cell] = degrees[cell] + 1 else table.insert(halved, cell) end
  end
  mesh = mesh:refine(halved, { balance = false })
  degrees = degrees:select(mesh:parents())
until error < 1e-8

local first, last = study[#study // 2], study[#study]
print(study)
print(("the error falls like exp(%.2f sqrt(unknowns))"):format(
  log(last.error / first.error) / (sqrt(last.unknowns) - sqrt(first.unknowns))))
