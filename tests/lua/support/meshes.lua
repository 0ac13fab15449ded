-- Small meshes of the unit interval, square and cube, with every kind of cell and facet.
local meshes = {}

-- A grid of 2^dim cells whose inner points are moved, each listed from another corner.
local function distorted(dim, cells_of_box)
  local points, cells, n = {}, {}, 3
  local function number(i, j, k) return 1 + i + n * (j + n * k) end
  for index = 0, (dim == 2 and 9 or 27) - 1 do
    local point = {}
    for axis = 1, dim do
      local step = index // n ^ (axis - 1) % n
      point[axis] = step / 2 + (step == 1 and 0.08 * math.sin(3 * index + axis) or 0)
    end
    points[#points + 1] = point
  end
  for box = 0, (1 << dim) - 1 do
    local corners = {}
    for c = 0, (1 << dim) - 1 do
      corners[c] = number((box & 1) + (c & 1), (box >> 1 & 1) + (c >> 1 & 1), (box >> 2) + (c >> 2))
    end
    for _, pattern in ipairs(cells_of_box(box)) do
      local cell = {}
      for i, c in ipairs(pattern) do cell[i] = corners[c] end
      cells[#cells + 1] = cell
    end
  end
  return Mesh{ points = points, cells = cells }
end

local QUADRILATERALS = { { 0, 1, 3, 2 }, { 3, 1, 0, 2 }, { 2, 0, 1, 3 }, { 1, 0, 2, 3 } }
local HEXAHEDRA = {
  { 0, 1, 3, 2, 4, 5, 7, 6 }, { 4, 0, 2, 6, 5, 1, 3, 7 }, { 3, 7, 5, 1, 2, 6, 4, 0 },
  { 4, 5, 7, 6, 0, 1, 3, 2 }, { 0, 2, 3, 1, 4, 6, 7, 5 },
}
local TETRAHEDRA = {
  { 0, 1, 3, 7 }, { 5, 0, 1, 7 }, { 0, 2, 3, 7 }, { 7, 6, 2, 0 }, { 0, 4, 5, 7 }, { 4, 0, 7, 6 },
}

function meshes.unit_boxes()
  local uneven = Mesh.interval{ 0, 0.2, 0.55, 1 }
  local quadrilaterals = distorted(2, function(box) return { QUADRILATERALS[box + 1] } end)
  local hexahedra = distorted(3, function(box) return { HEXAHEDRA[box % 5 + 1] } end)
  return {
    { name = "intervals", mesh = uneven:refine():refine() },
    { name = "rectangles", mesh = Mesh.tensor(uneven, Mesh.interval(5)) },
    { name = "boxes", mesh = Mesh.tensor(uneven, Mesh.interval(2), uneven) },
    { name = "rectangles with hanging nodes", mesh = Mesh.square(3):refine{ 1, 5 } },
    { name = "boxes with hanging nodes", mesh = Mesh.cube(2):refine{ 3 } },
    { name = "triangles", mesh = Mesh.tensor(uneven, Mesh.interval(4)):triangulate("crossed") },
    { name = "distorted quadrilaterals", distorted = true, mesh = quadrilaterals:refine():refine{ 2 } },
    { name = "distorted hexahedra", distorted = true, mesh = hexahedra:refine{ 2 } },
    { name = "tetrahedra", mesh = distorted(3, function() return TETRAHEDRA end) },
    {
      name = "triangles and quadrilaterals",
      distorted = true,
      mesh = distorted(2, function(box)
        return box % 3 == 0 and { { 0, 1, 3 }, { 2, 3, 0 } } or { QUADRILATERALS[box + 1] }
      end):refine(),
    },
  }
end

return meshes
