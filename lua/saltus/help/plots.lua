local COMMON = [[


file ends in .svg, .png or .pdf; without it the plot goes to a window, or else to the terminal. Every
plot takes title, xlabel, ylabel, xrange, yrange and size = { width, height }. It needs gnuplot.]]

local FUNCTION = [[
In 1D a curve, broken at each jump. Options: exact (an expression, drawn dashed), label, legend,
log ("x", "y" or "xy"), and further curves as a list of { wh, label =, style = }.

In 2D colours, of the magnitude if there are several components; in 3D the same on a plane, such as
slice = { x = 0.5 }. Options: edges = true, range = { low, high }, log = true, label.]]

return {
  title = "Plots",
  {
    name = "Table:plot",
    signatures = { "tbl:plot{ x =, y =, log =, file =, ... }" },
    params = { { "options?", "table" } },
    text = [[
Plots the column or list of columns y against the column x: by default, every other column of reals
against the first. by = "p" draws a curve for each value of p. log is true (both axes), "x", "y" or
false, and by default follows the data. On two logarithmic axes, triangles mark the slopes at the
last rows; slopes = { 1, 2 } chooses them, and false leaves them out.

style is "linespoints", "lines", "points" or "dashed". color names a column that colours the points,
within range. legend is false, "outside" or a corner such as "top left". equal = true gives both
axes one scale.]] .. COMMON,
    example = [[
local study = Table{ "h", "L2", "H1" }
for i = 1, 5 do study:add{ h = 2^-i, L2 = 4^-i, H1 = 2^-i } end
study:plot{ x = "h", y = { "L2", "H1" }, log = true, file = "study.svg" }]],
  },
  {
    name = "Field:plot",
    signatures = { "uh:plot([options])" },
    params = { { "options?", "table" } },
    text = FUNCTION .. COMMON,
    example = [[
local uh = Space.dg(Mesh.interval(4), 1):project(sin(2 * pi * x))
uh:plot{ exact = sin(2 * pi * x), file = "u.svg" }]],
  },
  {
    name = "Expression:plot",
    signatures = { "e:plot([options])" },
    params = { { "options?", "table" } },
    text = [[
As Field:plot. A formula that holds no Field is drawn over the option mesh, or else over xrange and
yrange, which default to { 0, 1 }.]],
    example = [[sin(x):plot{ xrange = { 0, 2 * pi } }]],
  },
  {
    name = "Mesh:plot",
    signatures = { "mesh:plot([options])" },
    params = { { "options?", "table" } },
    text = [[
The edges of a 2D mesh, or of a 3D mesh on a slice such as { z = 0.5 }. color is a value for each
cell, or an expression; log = true, range and label act on the colours, and edges = false leaves
the edges out. In 1D it draws those values, or else the cells' widths, as steps.]] .. COMMON,
    example = [[
local mesh = Mesh.square(4):subdivide{ 0.2 }
mesh:plot{ color = (exp(-9 * x) * dx):per_cell(mesh), log = true, file = "mesh.svg" }]],
  },
  {
    name = "Matrix:plot",
    signatures = { "A:plot([options])" },
    params = { { "options?", "table" } },
    text = [[
Where the entries are not zero, or with kind = "spectrum" the eigenvalues in the complex plane;
with mass = B, those of A z = λ B z.]] .. COMMON,
    example = [[Matrix{ { 2, -1, 0 }, { 1, 2, -1 }, { 0, 1, 2 } }:plot{ kind = "spectrum", file = "A.svg" }]],
  },
}
