return {
  title = "Interface operators",
  {
    name = "Interface",
    signatures = { "Interface{ west =, center =, east =, north =, south =, n =, m1 =, m2 = }" },
    params = { { "options", "table" } },
    returns = "Interface",
    text = [[
The Schur complement C of a constant five-point stencil on a grid line of n points, with m1 rows to
its north, m2 to its south, and zero values around them. `C * b` applies it to a Vector or a Matrix.
It serves as a Solver's system or `preconditioner`.

Products and solves take O(n log n) while (west/east)^((n-1)/2) lies between 1/100 and 100, and
otherwise O(n (m1 + m2)), by a route that is stable for any flow. A singular problem on either side
is an error.]],
    example = [[
local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
print(C * { 1, 1, 1 })]],
  },
  {
    name = "Interface:solve",
    signatures = { "C:solve(b)" },
    params = { { "b", "Vector|number[]|Matrix" } },
    returns = "Vector|Matrix",
    text = [[The solution of C u = b, or one for each column of a Matrix.]],
    example = [[
local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
print(C:solve(C * { 1, 2, 3 }))]],
  },
  {
    name = "Interface:matrix",
    signatures = { "C:matrix()" },
    params = {},
    returns = "Matrix",
    text = [[The dense n x n matrix.]],
    example = [[
local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
print(C:matrix())]],
  },
  {
    name = "Interface:size",
    signatures = { "C:size()" },
    params = {},
    returns = "integer, integer",
    text = [[The numbers of rows and of columns, which are both n.]],
    example = [[
local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
print(C:size())]],
  },
  {
    name = "Interface:eigenvalues",
    signatures = { "C:eigenvalues()" },
    params = {},
    returns = "Vector, Vector",
    text = [[
The real and imaginary parts of the eigenvalues, by mode number j. Mode j is r^i sin(i j pi/(n+1)),
with r = sqrt(west/east), which is a positive multiple of the imaginary unit when their signs
differ.]],
    example = [[
local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
print(C:eigenvalues())]],
  },
  {
    name = "Interface:eigenvectors",
    signatures = { "C:eigenvectors()" },
    params = {},
    returns = "Vector, Vector, Matrix, Matrix",
    text = [[
What `C:eigenvalues` gives, and the real and imaginary parts of the modes as columns of length 1. If
just one of west and east is 0 there is no such basis, which is an error.]],
    example = [[
local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
local _, _, modes = C:eigenvectors()
print(modes)]],
  },
  {
    name = "saltus.five_point.stencil",
    signatures = { "five_point.stencil{ h =, alpha =, gamma =, delta =, eta =, rho =, scheme = }" },
    params = { { "options", "table" } },
    returns = "table",
    text = [[
The table of `west`, `center`, `east`, `north` and `south` for

  h^2 (alpha u_xx + gamma u_yy + delta u_x + eta u_y + rho u).

Each coefficient is a number, an Expression or a function of x and y; alpha and gamma default to 1,
and the others to 0. `scheme` is "central" (default) or "upwind".]],
    example = [[
local five_point = require "saltus.five_point"
print(five_point.stencil{ h = 0.02, eta = 50, scheme = "upwind" }.north)]],
  },
  {
    name = "saltus.five_point.grid",
    signatures = { "five_point.grid(h, { x = { a, b }, y = { c, d } }, ...)" },
    params = { { "h", "number" }, { "...", "table" } },
    returns = "Grid",
    text = [[
The points (i h, k h) strictly inside a union of rectangles, whose sides are multiples of h. They
are numbered from west to east, and then from south to north.]],
    example = [[
local five_point = require "saltus.five_point"
print(five_point.grid(1/8, { x = { 0, 2 }, y = { 0, 1 } }, { x = { 0, 1 }, y = { 1, 2 } }))]],
  },
  {
    name = "saltus.five_point.interface",
    signatures = { "five_point.interface(stencil, n, m1, m2)" },
    params = { { "stencil", "table" }, { "n", "integer" }, { "m1", "integer" }, { "m2", "integer" } },
    returns = "Interface",
    text = [[The Interface of a constant stencil.]],
    example = [[
local five_point = require "saltus.five_point"
print(five_point.interface(five_point.stencil{ h = 0.02, delta = 80 }, 49, 50, 100))]],
  },
  {
    name = "saltus.five_point.dryja",
    signatures = { "five_point.dryja(n)" },
    params = { { "n", "integer" } },
    returns = "function",
    text = [[
Dryja's preconditioner -2 L^(1/2) for a line of n points, where L = tridiag(-1, 2, -1). The function
applies its inverse.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
local halves = grid:split(stencil, 0.5)
print(halves:solve(grid:load(stencil, 1), { preconditioner = five_point.dryja(3) }))]],
  },
  {
    name = "saltus.five_point.golub_mayers",
    signatures = { "five_point.golub_mayers(n)" },
    params = { { "n", "integer" } },
    returns = "function",
    text = [[
Golub and Mayers's preconditioner -2 (L + L^2/4)^(1/2), which is the Laplacian's Interface between
two infinite strips. The function applies its inverse.]],
    example = [[
local five_point = require "saltus.five_point"
print(five_point.golub_mayers(3){ 1, 1, 1 })]],
  },
  {
    name = "Grid:size",
    signatures = { "grid:size()" },
    params = {},
    returns = "integer",
    text = [[The number of points.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
print(grid:size())]],
  },
  {
    name = "Grid:points",
    signatures = { "grid:points()" },
    params = {},
    returns = "Vector, Vector",
    text = [[The x and y of the points.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
print(grid:points())]],
  },
  {
    name = "Grid:index",
    signatures = { "grid:index(x, y)" },
    params = { { "x", "number" }, { "y", "number" } },
    returns = "integer?",
    text = [[The number of the point at these multiples of h, or nil if it is not inside.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
print(grid:index(0.5, 0.5))]],
  },
  {
    name = "Grid:row",
    signatures = { "grid:row(y)" },
    params = { { "y", "number" } },
    returns = "integer[]",
    text = [[The numbers of the points at height y, from west to east.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
print(grid:matrix(stencil):schur(grid:row(0.5)))]],
  },
  {
    name = "Grid:sample",
    signatures = { "grid:sample(f)" },
    params = { { "f", "number|Expression|function" } },
    returns = "Vector",
    text = [[The values at the points of a number, an Expression or a function of x and y.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
print(grid:sample(x * y))]],
  },
  {
    name = "Grid:matrix",
    signatures = { "grid:matrix(stencil)" },
    params = { { "stencil", "table" } },
    returns = "Matrix",
    text = [[
The sparse five-point matrix. Each of the stencil's `west`, `center`, `east`, `north` and `south` is
a number, an Expression, a function of x and y, or a Vector over the points.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
print(grid:matrix{ west = -1, center = 4 + x, east = -1, north = -1, south = -1 })]],
  },
  {
    name = "Grid:load",
    signatures = { "grid:load(stencil, g [, boundary])" },
    params = {
      { "stencil", "table" },
      { "g", "number|Expression|function|Vector" },
      { "boundary?", "number|Expression|function" },
    },
    returns = "Vector",
    text = [[
The right-hand side for the source g: h^2 g, less what the stencil takes from the boundary values,
which default to 0.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
print(grid:matrix(stencil):solve(grid:load(stencil, 0, x)))]],
  },
  {
    name = "Grid:split",
    signatures = { "grid:split(stencil, y)" },
    params = { { "stencil", "table" }, { "y", "number" } },
    returns = "Decomposition",
    text = [[
The problem cut along the grid line at height y, which must cross the grid once. A side that is a
rectangle with a constant stencil is solved by sine transforms where they are safe; any other is
factorised.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
local halves = grid:split(stencil, 0.5)
print(halves)]],
  },
  {
    name = "Decomposition:solve",
    signatures = { "halves:solve(b [, options])" },
    params = { { "b", "Vector|number[]" }, { "options?", "table" } },
    returns = "Vector, table",
    text = [[
The solution on the whole grid, and the report of the iteration on the line. The options are a
Solver's. By default it is GMRES to near rounding, preconditioned by `halves:interface()`.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
local halves = grid:split(stencil, 0.5)
local u, report = halves:solve(grid:load(stencil, 1))
print(u, report.iterations)]],
  },
  {
    name = "Decomposition:interface",
    signatures = { "halves:interface([stencil])" },
    params = { { "stencil?", "table" } },
    returns = "Interface",
    text = [[
The Interface of the stencil's mean along the line, or of the given constant stencil. Its rectangle
has the line's width, and the grid's height at the middle of the line.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
local halves = grid:split(stencil, 0.5)
print(halves:interface())]],
  },
  {
    name = "Decomposition:apply",
    signatures = { "halves:apply(values)" },
    params = { { "values", "Vector|number[]" } },
    returns = "Vector",
    text = [[The true Schur complement times values on the line, by one solve on each side.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
local halves = grid:split(stencil, 0.5)
print(halves:apply{ 1, 1, 1 }, halves:interface() * { 1, 1, 1 })]],
  },
  {
    name = "Decomposition:condense",
    signatures = { "halves:condense(b)" },
    params = { { "b", "Vector|number[]" } },
    returns = "Vector",
    text = [[The right-hand side of the system on the line, from that of the whole grid.]],
    example = [[
local five_point = require "saltus.five_point"
local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
local stencil = five_point.stencil{ h = 1/4, eta = 3 }
local halves = grid:split(stencil, 0.5)
print(halves:condense(grid:load(stencil, 1)))]],
  },
}
