local function box(name, what)
  return {
    name = "Mesh." .. name,
    signatures = { ("Mesh.%s(n [, a, b])"):format(name) },
    params = { { "n", "integer" }, { "a?", "number" }, { "b?", "number" } },
    returns = "Mesh",
    text = ([[
The tensor mesh of %s, by default with a = 0 and b = 1. Its sides are named
`"xmin"`, `"xmax"`, `"ymin"`, and so on.]]):format(what),
    example = ("print(Mesh.%s(4, -1, 1))"):format(name),
  }
end

local function query(name, returns, text, example)
  return {
    name = "Mesh:" .. name,
    signatures = { ("mesh:%s()"):format(name) },
    params = {},
    returns = returns,
    text = text,
    example = example,
  }
end

local function by_cell(name, text, example)
  text = text .. "\n\nWith no cell, the list of the answers for all cells."
  local entry = query(name, "table", text, example)
  entry.signatures, entry.params = { ("mesh:%s([cell])"):format(name) }, { { "cell?", "integer" } }
  return entry
end

return {
  title = "Meshes",
  {
    name = "Mesh",
    signatures = { "Mesh{ points = { {x, y}, ... }, cells = { {1, 2, 3}, ... } }" },
    params = { { "definition", "{ points: number[][], cells: integer[][] }" } },
    returns = "Mesh",
    text = [[
A mesh of intervals, of triangles and quadrilaterals, of tetrahedra or of hexahedra. The number of a
point's coordinates is the dimension. Corners are in Gmsh's order, either way round: a quadrilateral's go
round it, and a hexahedron's go round one face and then, in step, round the opposite one.

Cells are neighbours where they share all the points of a face, or where a face is covered by its halves
or quarters; any other face is boundary. A cell that is degenerate or tangled, and a facet of three
cells, are errors that name the cell.]],
    example = [[
print(Mesh{ points = { {0, 0}, {1, 0}, {1, 1}, {0, 1}, {2, 0} }, cells = { {1, 2, 3, 4}, {2, 5, 3} } })]],
  },
  {
    name = "Mesh.interval",
    signatures = { "Mesh.interval(n [, a, b])", "Mesh.interval{ x0, x1, ... }" },
    params = { { "n", "integer|number[]|Vector" }, { "a?", "number" }, { "b?", "number" } },
    returns = "Mesh",
    text = [[
n equal cells on (a, b), by default (0, 1), or the cells between these increasing nodes. The ends are
named `"xmin"` and `"xmax"`.]],
    example = "print(Mesh.interval(4):nodes(), Mesh.interval{ 0, 0.9, 0.99, 1 })",
  },
  box("square", "n × n equal squares on (a, b)²"),
  box("cube", "n × n × n equal cubes on (a, b)³"),
  {
    name = "Mesh.tensor",
    signatures = { "Mesh.tensor(mx, my [, mz])" },
    params = { { "mx", "Mesh" }, { "my", "Mesh" }, { "mz?", "Mesh" } },
    returns = "Mesh",
    text = [[
The product of 1D meshes, with its cells numbered x fastest and its sides named `"xmin"`, `"xmax"`, and so
on. It is periodic along the axes whose factors are.]],
    example = "print(Mesh.tensor(Mesh.interval(8, 0, 2), Mesh.interval{ 0, 0.9, 1 }))",
  },
  {
    name = "Mesh:subdivide",
    signatures = { "mesh:subdivide{ α, β, ... }" },
    params = { { "widths", "number[]|Vector" } },
    returns = "Mesh",
    text = [[
Cuts each cell of a tensor mesh, on every axis, into parts of these relative widths and the rest. The
widths must sum to less than 1.]],
    example = "print(Mesh.interval(2):subdivide{ 1/4, 1/4 }:nodes())",
  },
  {
    name = "Mesh:triangulate",
    signatures = { "mesh:triangulate([pattern])" },
    params = { { "pattern?", '"right"|"left"|"crossed"' } },
    returns = "Mesh",
    text = [[
Cuts each quadrilateral along its diagonal from lower left to upper right (`"right"`, the default), along
the other (`"left"`), or in four round its centre (`"crossed"`). In 3D it cuts each box into six
tetrahedra.]],
    example = [[print(Mesh.square(4):triangulate("crossed"), Mesh.cube(2):triangulate())]],
  },
  {
    name = "Mesh:periodic",
    signatures = { 'mesh:periodic("x", ...)' },
    params = { { "...", '"x"|"y"|"z"' } },
    returns = "Mesh",
    text = [[
Joins the opposite sides across each of these axes, whose facets must match. The seam is an ordinary
interior facet with the names of both sides. Its inside cell is the one on the upper side, so a bare `x`
there is the largest x.]],
    example = [[print((x * dS"xmin"):assemble(Mesh.square(4):periodic("x")))]],
  },
  {
    name = "Mesh:where",
    signatures = { "mesh:where(condition)" },
    params = { { "condition", "Expression|function" } },
    returns = "integer[]",
    text = [[
The cells at whose centres the condition is not zero. It is an expression such as `lt(x, 0) * gt(y, 0)`,
or a Lua function of the coordinates that returns a boolean.]],
    example = "print(#Mesh.square(4):where(lt(x + y, 1)))",
  },
  {
    name = "Mesh:without",
    signatures = { "mesh:without(cells)" },
    params = { { "cells", "integer[]|Vector|Expression|function" } },
    returns = "Mesh",
    text = [[
The mesh less these cells, which may also be given by a condition. The others keep their order. The
facets laid bare are boundary; `mesh:name` can name them.]],
    example = [[
local square = Mesh.square(4, -1, 1)
print(square:without(square:where(gt(x, 0) * lt(y, 0))))]],
  },
  {
    name = "Mesh:name",
    signatures = { "mesh:name(name, condition)" },
    params = { { "name", "string" }, { "condition", "Expression|function" } },
    returns = "Mesh",
    text = [[
A mesh in which the boundary facets whose centres meet the condition have this name, besides any that
had it before. The condition may hold `normal`.]],
    example = [[
local mesh = Mesh.square(4):name("inflow", lt(vec{ 2, 1 } * normal, 0))
print((1 * ds"inflow"):assemble(mesh))]],
  },
  {
    name = "Mesh:name_cells",
    signatures = { "mesh:name_cells(name, cells)" },
    params = { { "name", "string" }, { "cells", "integer[]|Vector|Expression|function" } },
    returns = "Mesh",
    text = "A mesh in which these cells, or those that meet a condition, have a name for `dx` and `region`.",
    example = [[
local mesh = Mesh.square(4):name_cells("steel", lt(x, 0.5))
print(((1 + 9 * region"steel") * dx):assemble(mesh))]],
  },
  {
    name = "Mesh:refine",
    signatures = { "mesh:refine([cells] [, options])" },
    params = {
      { "cells?", "integer[]|Vector|table" },
      { "options?", "{ bisections: 1|2?, balance: boolean?, similar: boolean? }" },
    },
    returns = "Mesh",
    text = [[
A new mesh in which all cells, or those listed, are cut in 2, 4 or 8. Neighbours are cut as needed to
stay within one level. Triangles are cut by newest-vertex bisection and stay conforming; other cells get
hanging nodes.

With `bisections = 1` a listed triangle is cut in two. With `balance = false` no neighbour is cut.
`mesh:refine{ similar = true }` cuts every triangle into four of its own shape, which halves every
diameter but cannot be coarsened.]],
    example = "print(Mesh.square(2):refine(), Mesh.square(2):triangulate():refine{ 1 })",
  },
  {
    name = "Mesh:adapt",
    signatures = { "mesh:adapt{ refine = cells, coarsen = cells }" },
    params = {
      { "marks", "{ refine: integer[]?, coarsen: integer[]?, bisections: 1|2?, balance: boolean? }" },
    },
    returns = "Mesh",
    text = [[
Refines and coarsens at once, with `bisections` and `balance` as in `mesh:refine`. Coarsening undoes one
refinement where all the cells that it made are listed, none of them is to be refined, and the
neighbours still fit.]],
    example = [[
local mesh = Mesh.interval(2):refine()
print(mesh:adapt{ refine = { 4 }, coarsen = { 1, 2 } }:nodes())]],
  },
  query("cells", "integer", "The number of cells.", "print(Mesh.cube(3):cells())"),
  query("dim", "integer", "The dimension: 1, 2 or 3.", "print(Mesh.square(3):dim())"),
  query("nodes", "Vector", "The nodes of a 1D mesh in ascending order, both ends included.",
    "print(Mesh.interval(4):nodes())"),
  query("points", "number[][]", "The coordinates of the points that `mesh:corners` refers to.",
    "print(table.unpack(Mesh.square(2):points()[5]))"),
  query("levels", "integer[]",
    "For each cell, how often its ancestors were cut. Each bisection of a triangle counts.",
    "print(table.unpack(Mesh.interval(2):refine{ 1 }:levels()))"),
  query("names", "string[], string[]", "Two lists: the names of facets, and the names of cells.",
    "print(table.concat(Mesh.square(2):names(), ' '))"),
  by_cell("corners", "A cell's corners in Gmsh's order, as positions in `mesh:points()`.",
    "print(table.unpack(Mesh.square(2):corners(1)))"),
  by_cell("centres", "The mean of a cell's corners.", "print(table.unpack(Mesh.square(2):centres(1)))"),
  by_cell("neighbours", "The cells across a cell's interior facets, one for each facet.",
    "print(table.unpack(Mesh.square(3):neighbours(5)))"),
  by_cell("parents", [[
The cell that a cell came from, in the mesh from which this one was made; for a merged cell, the first of
those that it replaces. It carries data such as degrees over to an adapted mesh.]],
    "print(table.unpack(Mesh.interval(3):refine{ 2 }:parents()))"),
  {
    name = "Mesh:locate",
    signatures = { "mesh:locate(x [, y, z])" },
    params = { { "x", "number" }, { "y?", "number" }, { "z?", "number" } },
    returns = "integer?",
    text = "The cell that holds a point, or nil. On a facet it is the inside cell.",
    example = "print(Mesh.square(4):locate(0.3, 0.6))",
  },
}
