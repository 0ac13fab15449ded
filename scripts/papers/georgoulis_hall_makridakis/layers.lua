-- Errors on triangles that are much wider than a boundary layer. Such a layer holds half of the squared
-- error, and no fixed rule sees it; `tolerance` would, but it also chases each small jump of a reference
-- solution. So those triangles are cut along lines, and integrated piece by piece.
local method = require "saltus.convection_diffusion"

local layers = {}

local DISTANCES = { 1.5, 4, 9, 20 } -- of the cuts from a wall, in units of ε

-- The nodes of an interval of `count` equal cells, with more of them towards the listed ends.
function layers.graded(low, high, count, eps, ends)
  local nodes, step = Mesh.interval(count, low, high):nodes():list(), (high - low) / count
  for _, wall in ipairs(ends) do
    local distance = 0.6 * eps
    while distance < 0.7 * step do
      table.insert(nodes, wall == low and low + distance or high - distance)
      distance = distance * (distance < 30 * eps and 2.2 or 5)
    end
  end
  table.sort(nodes)
  return Mesh.interval(nodes)
end

-- The two parts of a convex polygon on either side of the line { a, b, c }, which is a x + b y = c.
local function cut(polygon, line)
  local below, above = {}, {}
  for i, a in ipairs(polygon) do
    local b = polygon[i % #polygon + 1]
    local from, to = line[1] * a[1] + line[2] * a[2] - line[3], line[1] * b[1] + line[2] * b[2] - line[3]
    if from <= 0 then below[#below + 1] = a end
    if from >= 0 then above[#above + 1] = a end
    if from * to < 0 then
      local s = from / (from - to)
      local crossing = { a[1] + s * (b[1] - a[1]), a[2] + s * (b[2] - a[2]) }
      below[#below + 1], above[#above + 1] = crossing, crossing
    end
  end
  return below, above
end

local function add_triangles(pieces, polygon)
  local points, a = pieces.points, polygon[1]
  for i = 3, #polygon do
    local b, c, last = polygon[i - 1], polygon[i], #points
    if math.abs((b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1])) > 1e-15 then
      points[last + 1], points[last + 2], points[last + 3] = a, b, c
      table.insert(pieces.cells, { last + 1, last + 2, last + 3 })
    end
  end
end

local function add_pieces(pieces, polygon, lines, first)
  if #polygon < 3 then return end
  if first > #lines then return add_triangles(pieces, polygon) end
  local below, above = cut(polygon, lines[first])
  add_pieces(pieces, below, lines, first + 1)
  add_pieces(pieces, above, lines, first + 1)
end

-- Where to cut for layers at the walls x = walls[1] and y = walls[2], each of which is 1 or -1.
function layers.at_walls(eps, walls)
  local lines, near = {}, 0
  for axis, wall in ipairs(walls) do
    for _, distance in ipairs(DISTANCES) do
      table.insert(lines, { 2 - axis, axis - 1, wall * (1 - distance * eps) })
    end
    near = max(near, lt(abs(({ x, y })[axis] - wall), diameter / 2 + 6 * eps))
  end
  return { lines = lines, cells = near * gt(diameter, 4 * eps) }
end

-- Where to cut for a kink along y = slope x.
function layers.at_kink(slope)
  return { lines = { { -slope, 1, 0 } }, cells = lt(abs(y - slope * x), diameter) }
end

-- Gives the function that integrates density(u - uh), where u_on(mesh) is u on a mesh.
function layers.integrator(uh, u_on, cuts)
  local mesh = uh:mesh()
  local listed, is_whole = mesh:where(cuts.cells), Vector(mesh:cells(), 1)
  local pieces, points = { points = {}, cells = {} }, #listed > 0 and mesh:points()
  for _, cell in ipairs(listed) do
    local a, b, c = table.unpack(mesh:corners(cell))
    add_pieces(pieces, { points[a], points[b], points[c] }, cuts.lines, 1)
  end
  is_whole:set(listed, 0)
  local whole, fine = Space.dg(mesh, 0):field(is_whole), #listed > 0 and Mesh(pieces)
  -- Large meshes serve only for an effectivity or a slope, for which order 5 is plenty.
  local rule = dx{ order = mesh:cells() <= 10000 and 5 + 2 * uh:space():degree() or 5 }
  return function(density)
    local sum = (whole * density(u_on(mesh) - uh) * rule):assemble()
    return sum + (fine and (density(u_on(fine) - uh:on(fine)) * rule):assemble() or 0)
  end
end

-- |||u - uh||| with the weight q²: its terms on cells as above, and those on facets from the library.
function layers.error(uh, u_on, problem, q2, cuts)
  local eps = problem.diffusion
  local cells = layers.integrator(uh, u_on, cuts)(function(e) return eps * grad(e)^2 + q2 * e^2 end)
  local facets = {
    diffusion = eps, velocity = problem.velocity, dirichlet = problem.dirichlet, weight = "c",
    quadrature = problem.quadrature or { tolerance = 1e-8 },
  }
  return sqrt(cells + method.error_form(uh, eps > 0 and uh or u_on(uh:mesh()), facets):assemble())
end

return layers
