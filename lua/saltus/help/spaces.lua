return {
  title = "Spaces and Fields",
  {
    name = "Space.dg",
    signatures = { "Space.dg(mesh, p [, options])" },
    params = { { "mesh", "Mesh" }, { "p", "integer|integer[]|Vector" }, { "options?", "table" } },
    returns = "Space",
    text = [[
Polynomials of degree p on each cell, with no continuity between cells. p is a number, or a list with
one per cell, up to 1024 in 1D, 80 in 2D and 12 in 3D. Options:

  basis       "Q": degree p along each axis, the default on tensor cells. "P": total degree p, which
              is what triangles and tetrahedra have.
  components  k makes the functions vectors of k components, even for k = 1.

V * W is the product of two spaces on one mesh. Equal spaces are one object, however they were made.]],
    example = [[
local mesh = Mesh.square(2)
print(Space.dg(mesh, 3), Space.dg(mesh, { 1, 2, 3, 4 }, { basis = "P" }))
print(Space.dg(mesh, 2, { components = 2 }) * Space.dg(mesh, 1))]],
  },
  {
    name = "Space:trial",
    signatures = { "V:trial()" },
    params = {},
    returns = "Expression",
    text = "The unknown of a bilinear form. A product space returns one expression per factor.",
    example = [[
local V = Space.dg(Mesh.interval(2), 1)
print((V:trial() * V:test() * dx):assemble())]],
  },
  {
    name = "Space:test",
    signatures = { "V:test()" },
    params = {},
    returns = "Expression",
    text = "The test function of a form. A product space returns one expression per factor.",
    example = [[
local V = Space.dg(Mesh.interval(2), 0)
local v, w = (V * V):test()
print(((x * v + w) * dx):assemble())]],
  },
  {
    name = "Space:dofs",
    signatures = { "V:dofs()" },
    params = {},
    returns = "integer",
    text = "The number of unknowns: the dimension of the space.",
    example = "print(Space.dg(Mesh.square(4), 2):dofs())",
  },
  {
    name = "Space:mesh",
    signatures = { "V:mesh()" },
    params = {},
    returns = "Mesh",
    text = "The mesh that the space is built on.",
    example = "print(Space.dg(Mesh.square(4), 2):mesh())",
  },
  {
    name = "Space:degree",
    signatures = { "V:degree()" },
    params = {},
    returns = "integer",
    text = "The highest degree of any cell. A product space returns one per factor.",
    example = "print(Space.dg(Mesh.interval(3), { 1, 4, 2 }):degree())",
  },
  {
    name = "Space:degrees",
    signatures = { "V:degrees()" },
    params = {},
    returns = "integer[]",
    text = "A new list of the degree of each cell. A product space returns one list per factor.",
    example = [[
local V = Space.dg(Mesh.interval(3), 1)
local degrees = V:degrees()
degrees[2] = degrees[2] + 1
print(Space.dg(V:mesh(), degrees))]],
  },
  {
    name = "Space:components",
    signatures = { "V:components()" },
    params = {},
    returns = "integer",
    text = "The number of components, which is 1 for a scalar space. A product space returns one per factor.",
    example = "print(Space.dg(Mesh.square(1), 1, { components = 2 }):components())",
  },
  {
    name = "Space:split",
    signatures = { "V:split()" },
    params = {},
    returns = "Space",
    text = "The factors of a product space, as one returned value each. Any other space returns itself.",
    example = [[
local mesh = Mesh.interval(2)
print((Space.dg(mesh, 2) * Space.dg(mesh, 1)):split())]],
  },
  {
    name = "Space:indices",
    signatures = { "V:indices([cells])" },
    params = { { "cells?", "integer[]" } },
    returns = "integer[]",
    text = [[
The positions, in a Vector or a Matrix, of the unknowns of these cells or of all cells. A product
space returns one list per factor, which suits A:schur and A:submatrix.]],
    example = [[
local mesh = Mesh.interval(2)
local flux, potential = (Space.dg(mesh, 1) * Space.dg(mesh, 0)):indices()
print(table.concat(flux, " "), table.concat(potential, " "))]],
  },
  {
    name = "Space:field",
    signatures = { "V:field([vector])" },
    params = { { "vector?", "Vector|number[]" } },
    returns = "Field",
    text = [[
The Field with a copy of these coefficients, or zero. They run cell by cell, and within a cell
component by component. On an affine cell the first coefficient of a component is its mean.]],
    example = [[
local uh = Space.dg(Mesh.interval(2), 0):field{ 3, 5 }
print(uh:at(0.25), uh:at(0.75))]],
  },
  {
    name = "Space:vertex_prolongation",
    signatures = { "V:vertex_prolongation()" },
    params = {},
    returns = "Matrix",
    text = [[
The Matrix P that takes the values of a continuous, piecewise (multi)linear function at the vertices
to its coefficients in V, with a column per vertex and component. Hanging nodes are not vertices, and
a periodic seam's are counted once. P:transpose() * A * P is a form's matrix on that continuous space.
If V lacks those functions, P gives their projections.]],
    example = [[
local V = Space.dg(Mesh.interval(4), 2)
local P, A = V:vertex_prolongation(), (grad(V:trial()) * grad(V:test()) * dx):assemble()
print(P:transpose() * A * P)]],
  },
  {
    name = "Field:copy",
    signatures = { "uh:copy()" },
    params = {},
    returns = "Field",
    text = "A new Field with the same values, which later changes to uh do not reach.",
    example = [[
local uh = Space.dg(Mesh.interval(1), 0):field{ 1 }
local before = uh:copy()
uh:assign{ 2 }
print(before:at(0.5), uh:at(0.5))]],
  },
  {
    name = "Field:assign",
    signatures = { "uh:assign(w)" },
    params = { { "w", "Field|Vector|number[]" } },
    returns = "Field",
    text = [[
Overwrites uh from a Field of its space or from coefficients, and returns uh. Every expression and
form that holds uh sees the new values.]],
    example = [[
local V = Space.dg(Mesh.interval(4), 1)
local uh = V:field()
local total = uh * dx
uh:assign(V:project(x))
print(total:assemble())]],
  },
  {
    name = "Field:vector",
    signatures = { "uh:vector()" },
    params = {},
    returns = "Vector",
    text = "A copy of the coefficients, in the order that V:field takes them.",
    example = "print(Space.dg(Mesh.interval(2), 1):project(x):vector())",
  },
  {
    name = "Field:split",
    signatures = { "uh:split()" },
    params = {},
    returns = "Field",
    text = [[
In a product space, one returned value per factor; in any other, uh itself. A part is an expression
that shares uh's coefficients: it follows uh, and assigning to it changes uh. It has the methods of a
Field, and part:copy() is a separate Field of that factor.]],
    example = [[
local V = Space.dg(Mesh.interval(2), 1)
local both = (V * V):field()
local first, second = both:split()
second:assign(V:project(x))
print(first:at(0.3), second:at(0.3), both:vector())]],
  },
  {
    name = "Field:on",
    signatures = { "uh:on(mesh)" },
    params = { { "mesh", "Mesh" } },
    returns = "Expression",
    text = [[
An expression for uh on another mesh of the same domain, with derivatives of any order. It finds each
point in uh's own mesh. Quadrature follows the cells of the new mesh and does not know where uh jumps,
so integrate on the finer of the two.]],
    example = [[
local coarse = Mesh.square(2)
local fine = coarse:refine()
local uh = Space.dg(coarse, 1):project(sin(x + y))
local wh = Space.dg(fine, 1):project(uh:on(fine))
print(Norm.l2(wh - uh:on(fine)))]],
  },
  {
    name = "Field:space",
    signatures = { "uh:space()" },
    params = {},
    returns = "Space",
    text = "The space that the Field belongs to.",
    example = "print(Space.dg(Mesh.interval(2), 1):field():space())",
  },
  {
    name = "Field:mesh",
    signatures = { "uh:mesh()" },
    params = {},
    returns = "Mesh",
    text = "The mesh of the Field's space.",
    example = "print(Space.dg(Mesh.interval(2), 1):field():mesh())",
  },
  {
    name = "Field:vertex_average",
    signatures = { "uh:vertex_average([g])" },
    params = { { "g?", "Expression|number" } },
    returns = "Field",
    text = [[
The continuous Field of degree 1 whose value at each vertex is the mean of uh's values in the cells
with a corner there. With g, it equals g at the vertices on the boundary. A hanging node follows the
side that it hangs on, and a periodic seam is joined.]],
    example = [[
local uh = Space.dg(Mesh.interval(2), 0):field{ 1, 3 }
print(uh:vertex_average():at(0.5), uh:vertex_average(0):at(0.25))]],
  },
  {
    name = "Field:vertex_interpolant",
    signatures = { "uh:vertex_interpolant()" },
    params = {},
    returns = "Field",
    text = [[
The broken Field of degree 1 that equals uh at the corners of each cell. Subtracting it and adding
uh:vertex_average() makes uh continuous at the vertices, and keeps its higher degrees.]],
    example = [[
local uh = Space.dg(Mesh.interval(2), 2):project(sin(5 * x))
local s = uh - uh:vertex_interpolant() + uh:vertex_average()
print((jump(uh)^2 * dS):assemble(), (jump(s)^2 * dS):assemble())]],
  },
}
