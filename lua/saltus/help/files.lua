local function save(class, receiver, example)
  return {
    name = class .. ":save",
    signatures = { receiver .. ":save(path [, options])" },
    params = {
      { "path", "string" },
      { "options?", "{ name: string?, mesh: Mesh?, subdivisions: integer? }" },
    },
    text = [[
Writes a `.vtu` file for ParaView, or a `.csv` file. Each cell has points of its own, so jumps stay
visible.

`name` is what the file calls the values, by default `"u"`. `subdivisions` is the number of pieces along
a cell's edge, by default enough for the degree. `mesh` is needed for an expression that has none. For
several fields in one file, see `mesh:save`.]],
    example = example,
  }
end

local SERIES = [[
local series, V = Series("wave.pvd"), Space.dg(Mesh.square(4), 1)
for step = 0, 2 do series:add(step / 10, { u = V:project(sin(x - step / 10)) }) end
print(series)]]

return {
  title = "Mesh and result files",
  {
    name = "Mesh.load",
    signatures = { "Mesh.load(path [, options])" },
    params = { { "path", "string" }, { "options?", "{ periodic: boolean?, straighten: boolean? }" } },
    returns = "Mesh",
    text = [[
Reads a Gmsh file of version 2.2 or 4.1, ASCII or binary. Its physical groups of cells and of facets
become names, and go by their numbers too: `ds"wall"` or `ds(7)`.

`periodic = true` joins the sides that the file pairs. Curved cells are an error unless
`straighten = true`, which keeps only their corners.]],
    example = [[
local file = assert(io.open("one.msh", "w"))
file:write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n",
  "$Elements\n1\n1 2 2 7 1 1 2 3\n$EndElements\n"):close()
print((1 * dx(7)):assemble(Mesh.load("one.msh")))]],
  },
  save("Field", "uh", [[Space.dg(Mesh.square(4), 2):project(sin(x * y)):save("u.vtu")]]),
  save("Expression", "e", [[grad(sin(x * y)):save("slope.csv", { mesh = Mesh.square(4), name = "slope" })]]),
  {
    name = "Mesh:save",
    signatures = { "mesh:save(path [, fields [, options]])" },
    params = {
      { "path", "string" },
      { "fields?", "table<string, any>" },
      { "options?", "{ subdivisions: integer? }" },
    },
    text = [[
Writes the mesh and any number of named fields to a `.vtu` or `.csv` file. A field is a Field, an
expression, or a Vector or list with one value for each cell.]],
    example = [[
local mesh = Mesh.square(4)
local uh = Space.dg(mesh, 1):project(exp(x))
mesh:save("all.vtu", { u = uh, error = exp(x) - uh, squares = Norm.l2:per_cell(exp(x) - uh) })]],
  },
  {
    name = "Series",
    signatures = { "Series(path)" },
    params = { { "path", "string" } },
    returns = "Series",
    text = "A series of VTU files in time, listed in a `.pvd` file that ParaView opens as an animation.",
    example = SERIES,
  },
  {
    name = "Series:add",
    signatures = { "series:add(time, uh [, options])", "series:add(time, fields [, options])" },
    params = {
      { "time", "number" },
      { "fields", "Field|Expression|table<string, any>" },
      { "options?", "{ mesh: Mesh?, subdivisions: integer? }" },
    },
    text = [[
Writes the next VTU file beside the `.pvd` file, and brings that up to date. The fields are as for
`mesh:save`. Times must increase; the mesh may change.]],
    example = SERIES,
  },
}
