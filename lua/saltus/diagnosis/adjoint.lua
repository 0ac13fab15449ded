-- Adjoint consistency: whether a(v, z) = (g, v) for all v when z is smooth and solves the adjoint problem
-- with the load g. Every smooth z does for some g, so what must vanish is the residual on the facets.
local saltus = require "saltus"
local repairs = require "saltus.diagnosis.repairs"
local residual = require "saltus.diagnosis.residual"

local axes = { saltus.x, saltus.y, saltus.z }

local function components(space) return saltus.Vector { space:components() }:sum() end

-- A smooth function with no symmetry, for each component of a space.
local function generic(space, factor)
  local mesh, parts = space:mesh(), {}
  local length = (1 * saltus.dx):assemble(mesh) ^ (1 / mesh:dim())
  for i = 1, components(space) do
    local phase = i
    for k = 1, mesh:dim() do phase = phase + axes[k] / (length * math.sqrt(k + i / 3)) end
    parts[i] = (2 + saltus.sin(phase)) * factor
  end
  return parts
end

-- Each term's residual on the facets, of the adjoint if `transposed`. `form_of` takes the part wanted.
local function shares_of(method, transposed, z, form_of)
  local shares = {}
  for _, term in ipairs(method.terms) do
    if not term.is_load then
      local form = form_of((transposed and saltus.adjoint(term.form) or term.form)(z))
      shares[#shares + 1] = { name = term.name, is_unlikely = term.domain == "dx",
                              vector = residual.assemble(form, 2 * method.degree + 12) }
    end
  end
  local defect, size = residual.sum(shares, "vector")
  local noise = residual.TOLERANCE * size + method.rounding * math.sqrt(#defect)
  return { shares = shares, defect = defect, size = size, noise = noise }
end

local function holds(result) return result.defect:norm() <= result.noise end

-- A generic function shows most. But a coefficient's jumps or a periodic seam put conditions on z; the
-- method itself then leaves a residual for the generic one, and `exact` stands in.
local function on_interior(method)
  local z = generic(method.test, 1)
  local admissible = holds(shares_of(method, false, generic(method.trial, 1), residual.on_facets))
  if not admissible and components(method.trial) == components(method.test) then z = method.exact end
  return shares_of(method, true, z, residual.on_facets)
end

-- At each point of the boundary, z = (distance from the tangent plane)^power times a generic function.
local function vanishing_on_boundary(method, transposed, power)
  local foot, distance = {}, 0
  for k = 1, method.test:mesh():dim() do
    foot[k] = saltus.Parameter(0)
    distance = distance + (axes[k] - foot[k]) * saltus.normal[k]
  end
  local z = generic(transposed and method.test or method.trial, distance ^ power)
  return shares_of(method, transposed, z, function(form)
    local _, boundary = residual.on_facets(form)
    for k, parameter in ipairs(foot) do boundary = boundary:replace(parameter, axes[k]) end
    return boundary
  end)
end

local function cell_indices(space, cell) return residual.joined(space:indices { cell }):list() end

-- The adjoint's boundary conditions are known only where the method's own are Dirichlet's: in the cells
-- where it leaves no residual for a function that vanishes on the boundary.
local function on_boundary(method)
  local power, primal = 2, vanishing_on_boundary(method, false, 2)
  if primal.size <= primal.noise then -- no second derivatives reach the boundary
    power, primal = 1, vanishing_on_boundary(method, false, 1)
  end
  local result = vanishing_on_boundary(method, true, power)
  local is_dirichlet = saltus.Vector(#result.defect)
  for cell = 1, method.test:mesh():cells() do
    if primal.defect:select(cell_indices(method.test, cell)):norm() <= primal.noise then
      for _, i in ipairs(cell_indices(method.trial, cell)) do is_dirichlet[i] = 1 end
    end
  end
  for _, share in ipairs(result.shares) do share.vector = share.vector * is_dirichlet end
  result.defect = result.defect * is_dirichlet
  return result
end

---@param method table as made by saltus.diagnosis
---@param report Diagnosis gets the findings
return function(method, report)
  local interior, boundary = on_interior(method), on_boundary(method)
  local defect, size = residual.joined(interior.defect, boundary.defect), interior.size + boundary.size
  report.adjoint_consistent = holds(interior) and holds(boundary)
  report.adjoint_residual = size > 0 and defect:norm() / size or 0
  report.adjoint_residuals = {
    interior = not holds(interior) and interior.defect:norm() / size or nil,
    boundary = not holds(boundary) and boundary.defect:norm() / size or nil,
  }
  if report.adjoint_consistent then return end
  for i, share in ipairs(interior.shares) do
    share.vector = residual.joined(share.vector, boundary.shares[i].vector)
  end
  report.repairs.adjoint_consistent = repairs(defect, interior.shares, interior.noise + boundary.noise)
end
