---@meta
-- Generated from lua/saltus/help/ by scripts/reference.lua.

---A mesh of intervals, of triangles and quadrilaterals, of tetrahedra or of hexahedra. The number of a
---point's coordinates is the dimension. Corners are in Gmsh's order, either way round: a quadrilateral's go
---round it, and a hexahedron's go round one face and then, in step, round the opposite one.
---
---Cells are neighbours where they share all the points of a face, or where a face is covered by its halves
---or quarters; any other face is boundary. A cell that is degenerate or tangled, and a facet of three
---cells, are errors that name the cell.
---
---```lua
---print(Mesh{ points = { {0, 0}, {1, 0}, {1, 1}, {0, 1}, {2, 0} }, cells = { {1, 2, 3, 4}, {2, 5, 3} } })
---```
---@class Mesh
---@overload fun(definition: { points: number[][], cells: integer[][] }): Mesh
Mesh = {}

---A list of numbers with arithmetic, accepted wherever a list of numbers is. `Vector(n)` holds zeros.
---`#b` is its size, `b[i]` can be read and assigned, and `ipairs` works.
---
---`+ - * / ^` act entry by entry, with a Vector, a list or a number on the other side. An index out of
---range is an error, and so is a result that is not finite.
---
---```lua
---local b = Vector{ 3, 4 }
---b[1] = 1
---print(2 * b + Vector(2, math.sqrt))
---```
---@class Vector
---@operator add(any): Vector
---@operator div(any): Vector
---@operator mul(any): Vector
---@operator sub(any): Vector
---@operator unm: Vector
---@overload fun(entries: integer|number[]|Vector, value?: number|function): Vector
Vector = {}

---@class Space
---@operator mul(any): Space
Space = {}

---An expression is a formula that C evaluates. It is made from x, y, z, t, numbers, Fields and Parameters
---with + - * / ^ and functions such as sin. Vector * vector is the dot product, and w[i] a component.
---The number 0 fits any shape, and any kind of form.
---
---Lua's <, ==, and, or, not and if cannot see into an expression: use lt, le, gt, ge and where.
---
---Expression(f) is for data that is no formula. It calls f at each point, so it is slow, runs on one
---thread and has no derivative. Expression(number) is a constant; a decimal string gives all the digits
---of quadruple precision.
---
---```lua
---local staircase = Expression(function(x) return math.floor(4 * x) end)
---print((staircase * dx):assemble(Mesh.interval(4)))
---```
---@class Expression
---@operator add(any): Expression
---@operator div(any): Expression
---@operator mul(any): Expression|Form
---@operator pow(any): Expression
---@operator sub(any): Expression
---@operator unm: Expression
---@overload fun(f: function|number|string): Expression
Expression = {}

---@class Field: Expression
local Field = {}

---The dense matrix with these rows. Any Matrix, dense, sparse or assembled, has `A + B`, `A - B`, `A *
---B`, `A * b`, `b * A`, `s * A` and `A / s`. It does not change once made.
---
---```lua
---local A = Matrix{ { 1, 2 }, { 3, 4 } }
---print(A * { 1, 1 }, A * A - 2 * A)
---```
---@class Matrix
---@operator add(any): Matrix
---@operator mul(any): Matrix|Vector
---@operator sub(any): Matrix
---@operator unm: Matrix
---@overload fun(rows: (number[]|Vector)[]): Matrix
Matrix = {}

---A number that can be changed after a form is written: the form reads it each time it is evaluated.
---diff(e, p) is the derivative by it.
---
---```lua
---local k = Parameter(1)
---local wave = sin(k * x)
---k:set(2)
---print(wave:at(0.25), diff(wave, k):at(0.25))
---```
---@class Parameter: Expression
---@overload fun(value: number|string): Parameter
Parameter = {}

---@class Measure
---@operator call(any): Measure
local Measure = {}

---@class Form
---@operator add(any): Form
---@operator call(any): Form
---@operator div(any): Form
---@operator mul(any): Form
---@operator sub(any): Form
---@operator unm: Form
local Form = {}

---A way to solve linear systems. Every option may be left out.
---
---- `method`: `"auto"` (default) reads the matrix's structure; `"direct"` factors it; `"sweep"` solves cell by
---  cell, downwind; `"cg"` and `"gmres"` iterate; `"petsc"` needs saltus-mpi, where `"auto"` uses PETSc too.
---- `options`: for `"petsc"`, a string such as `"-ksp_type cg -pc_type gamg"`, which overrides PETSC_OPTIONS.
---- `preconditioner`: `"none"` (default), `"jacobi"`, `"gauss_seidel"` (symmetric) or `"ilu"`, all by
---  the blocks of cells; `"two_level"` for interior penalty DG; `"multigrid"` for a scalar matrix; a Matrix,
---  a Factorisation or an Interface, whose inverse is applied; or a function from a residual r to M⁻¹r.
---  With one, `"auto"` means `"gmres"`.
---- `tolerance`: the relative residual at which `"cg"` and `"gmres"` stop, 1e-10 by default. The other methods
---  solve to working precision unless it is given.
---- `max_iterations`: 1000 by default for full GMRES, and 20000 otherwise.
---- `restart`: GMRES restarts after so many steps; by default never.
---- `side`: `"right"` (default) or `"left"`, which measures the residual after preconditioning.
---- `kernel = "constants"`: for a pure Neumann or periodic problem, or a pressure, the solution of mean zero.
---  Data that are not compatible are an error.
---
---```lua
---local V = Space.dg(Mesh.square(4), 2)
---local u, v = V:trial(), V:test()
---local a = grad(u) * grad(v) * dx
---        + (80 * jump(u) * jump(v) - avg(grad(u)) * normal * jump(v) - avg(grad(v)) * normal * jump(u)) * dF
---local _, report = Solver{ method = "cg", preconditioner = "two_level" }:solve(a, v * dx)
---print(report.iterations, report.residual)
---```
---@class Solver
---@overload fun(options?: table): Solver
Solver = {}

---@class Factorisation
local Factorisation = {}

---Makes a norm from the functional for its square, or the energy norm √a(e, e) of a bilinear form. A
---square that is negative beyond rounding is an error.
---
---`norm(e [, options])` is a number. The options are those of `dx`, and act on every measure in the norm;
---`mesh = mesh` is needed if `e` has none.
---
---```lua
---local jumps = Norm(function(e) return jump(e)^2 / avg(width) * dS end)
---print(jumps(Space.dg(Mesh.interval(4), 0):project(x)))
---```
---@class Norm
---@operator call(any): number
---@overload fun(definition: Form|function): Norm
Norm = {}

---An empty table with these columns, in this order. An entry is a number, text or empty. #tbl counts
---the rows, tbl[i].L2 is one entry, ipairs(tbl) visits the rows, and print(tbl) aligns the columns.
---
---```lua
---local study = Table{ "h", "L2" }
---study:add{ h = 0.5, L2 = 1.2e-3 }
---print(study, #study, study[1].L2)
---```
---@class Table
---@overload fun(names: string[]): Table
Table = {}

---@class saltus.convection_diffusion
local saltus_convection_diffusion = {}

---@class saltus.estimators
local saltus_estimators = {}

---@class saltus.adaptive
local saltus_adaptive = {}

---@class Diagnosis
local Diagnosis = {}

---The Schur complement C of a constant five-point stencil on a grid line of n points, with m1 rows to
---its north, m2 to its south, and zero values around them. `C * b` applies it to a Vector or a Matrix.
---It serves as a Solver's system or `preconditioner`.
---
---Products and solves take O(n log n) while (west/east)^((n-1)/2) lies between 1/100 and 100, and
---otherwise O(n (m1 + m2)), by a route that is stable for any flow. A singular problem on either side
---is an error.
---
---```lua
---local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
---print(C * { 1, 1, 1 })
---```
---@class Interface
---@overload fun(options: table): Interface
Interface = {}

---@class saltus.five_point
local saltus_five_point = {}

---@class Grid
local Grid = {}

---@class Decomposition
local Decomposition = {}

---@class saltus.interior_penalty
local saltus_interior_penalty = {}

---@class mark
mark = {}

---A series of VTU files in time, listed in a `.pvd` file that ParaView opens as an animation.
---
---```lua
---local series, V = Series("wave.pvd"), Space.dg(Mesh.square(4), 1)
---for step = 0, 2 do series:add(step / 10, { u = V:project(sin(x - step / 10)) }) end
---print(series)
---```
---@class Series
---@overload fun(path: string): Series
Series = {}

---@class saltus.reproduce
local saltus_reproduce = {}

---@class Paper
local Paper = {}

---@class Stepper
Stepper = {}

---@class BGKStepper
local BGKStepper = {}

---@class saltus.bgk
local saltus_bgk = {}

---@class saltus.transport
local saltus_transport = {}

---n equal cells on (a, b), by default (0, 1), or the cells between these increasing nodes. The ends are
---named `"xmin"` and `"xmax"`.
---
---```lua
---print(Mesh.interval(4):nodes(), Mesh.interval{ 0, 0.9, 0.99, 1 })
---```
---@param n integer|number[]|Vector
---@param a? number
---@param b? number
---@return Mesh
function Mesh.interval(n, a, b) end

---The tensor mesh of n × n equal squares on (a, b)², by default with a = 0 and b = 1. Its sides are named
---`"xmin"`, `"xmax"`, `"ymin"`, and so on.
---
---```lua
---print(Mesh.square(4, -1, 1))
---```
---@param n integer
---@param a? number
---@param b? number
---@return Mesh
function Mesh.square(n, a, b) end

---The tensor mesh of n × n × n equal cubes on (a, b)³, by default with a = 0 and b = 1. Its sides are named
---`"xmin"`, `"xmax"`, `"ymin"`, and so on.
---
---```lua
---print(Mesh.cube(4, -1, 1))
---```
---@param n integer
---@param a? number
---@param b? number
---@return Mesh
function Mesh.cube(n, a, b) end

---The product of 1D meshes, with its cells numbered x fastest and its sides named `"xmin"`, `"xmax"`, and so
---on. It is periodic along the axes whose factors are.
---
---```lua
---print(Mesh.tensor(Mesh.interval(8, 0, 2), Mesh.interval{ 0, 0.9, 1 }))
---```
---@param mx Mesh
---@param my Mesh
---@param mz? Mesh
---@return Mesh
function Mesh.tensor(mx, my, mz) end

---Cuts each cell of a tensor mesh, on every axis, into parts of these relative widths and the rest. The
---widths must sum to less than 1.
---
---```lua
---print(Mesh.interval(2):subdivide{ 1/4, 1/4 }:nodes())
---```
---@param widths number[]|Vector
---@return Mesh
function Mesh:subdivide(widths) end

---Cuts each quadrilateral along its diagonal from lower left to upper right (`"right"`, the default), along
---the other (`"left"`), or in four round its centre (`"crossed"`). In 3D it cuts each box into six
---tetrahedra.
---
---```lua
---print(Mesh.square(4):triangulate("crossed"), Mesh.cube(2):triangulate())
---```
---@param pattern? "right"|"left"|"crossed"
---@return Mesh
function Mesh:triangulate(pattern) end

---Joins the opposite sides across each of these axes, whose facets must match. The seam is an ordinary
---interior facet with the names of both sides. Its inside cell is the one on the upper side, so a bare `x`
---there is the largest x.
---
---```lua
---print((x * dS"xmin"):assemble(Mesh.square(4):periodic("x")))
---```
---@param ... "x"|"y"|"z"
---@return Mesh
function Mesh:periodic(...) end

---The cells at whose centres the condition is not zero. It is an expression such as `lt(x, 0) * gt(y, 0)`,
---or a Lua function of the coordinates that returns a boolean.
---
---```lua
---print(#Mesh.square(4):where(lt(x + y, 1)))
---```
---@param condition Expression|function
---@return integer[]
function Mesh:where(condition) end

---The mesh less these cells, which may also be given by a condition. The others keep their order. The
---facets laid bare are boundary; `mesh:name` can name them.
---
---```lua
---local square = Mesh.square(4, -1, 1)
---print(square:without(square:where(gt(x, 0) * lt(y, 0))))
---```
---@param cells integer[]|Vector|Expression|function
---@return Mesh
function Mesh:without(cells) end

---A mesh in which the boundary facets whose centres meet the condition have this name, besides any that
---had it before. The condition may hold `normal`.
---
---```lua
---local mesh = Mesh.square(4):name("inflow", lt(vec{ 2, 1 } * normal, 0))
---print((1 * ds"inflow"):assemble(mesh))
---```
---@param name string
---@param condition Expression|function
---@return Mesh
function Mesh:name(name, condition) end

---A mesh in which these cells, or those that meet a condition, have a name for `dx` and `region`.
---
---```lua
---local mesh = Mesh.square(4):name_cells("steel", lt(x, 0.5))
---print(((1 + 9 * region"steel") * dx):assemble(mesh))
---```
---@param name string
---@param cells integer[]|Vector|Expression|function
---@return Mesh
function Mesh:name_cells(name, cells) end

---A new mesh in which all cells, or those listed, are cut in 2, 4 or 8. Neighbours are cut as needed to
---stay within one level. Triangles are cut by newest-vertex bisection and stay conforming; other cells get
---hanging nodes.
---
---With `bisections = 1` a listed triangle is cut in two. With `balance = false` no neighbour is cut.
---`mesh:refine{ similar = true }` cuts every triangle into four of its own shape, which halves every
---diameter but cannot be coarsened.
---
---```lua
---print(Mesh.square(2):refine(), Mesh.square(2):triangulate():refine{ 1 })
---```
---@param cells? integer[]|Vector|table
---@param options? { bisections: 1|2?, balance: boolean?, similar: boolean? }
---@return Mesh
function Mesh:refine(cells, options) end

---Refines and coarsens at once, with `bisections` and `balance` as in `mesh:refine`. Coarsening undoes one
---refinement where all the cells that it made are listed, none of them is to be refined, and the
---neighbours still fit.
---
---```lua
---local mesh = Mesh.interval(2):refine()
---print(mesh:adapt{ refine = { 4 }, coarsen = { 1, 2 } }:nodes())
---```
---@param marks { refine: integer[]?, coarsen: integer[]?, bisections: 1|2?, balance: boolean? }
---@return Mesh
function Mesh:adapt(marks) end

---The number of cells.
---
---```lua
---print(Mesh.cube(3):cells())
---```
---@return integer
function Mesh:cells() end

---The dimension: 1, 2 or 3.
---
---```lua
---print(Mesh.square(3):dim())
---```
---@return integer
function Mesh:dim() end

---The nodes of a 1D mesh in ascending order, both ends included.
---
---```lua
---print(Mesh.interval(4):nodes())
---```
---@return Vector
function Mesh:nodes() end

---The coordinates of the points that `mesh:corners` refers to.
---
---```lua
---print(table.unpack(Mesh.square(2):points()[5]))
---```
---@return number[][]
function Mesh:points() end

---For each cell, how often its ancestors were cut. Each bisection of a triangle counts.
---
---```lua
---print(table.unpack(Mesh.interval(2):refine{ 1 }:levels()))
---```
---@return integer[]
function Mesh:levels() end

---Two lists: the names of facets, and the names of cells.
---
---```lua
---print(table.concat(Mesh.square(2):names(), ' '))
---```
---@return string[], string[]
function Mesh:names() end

---A cell's corners in Gmsh's order, as positions in `mesh:points()`.
---
---With no cell, the list of the answers for all cells.
---
---```lua
---print(table.unpack(Mesh.square(2):corners(1)))
---```
---@param cell? integer
---@return table
function Mesh:corners(cell) end

---The mean of a cell's corners.
---
---With no cell, the list of the answers for all cells.
---
---```lua
---print(table.unpack(Mesh.square(2):centres(1)))
---```
---@param cell? integer
---@return table
function Mesh:centres(cell) end

---The cells across a cell's interior facets, one for each facet.
---
---With no cell, the list of the answers for all cells.
---
---```lua
---print(table.unpack(Mesh.square(3):neighbours(5)))
---```
---@param cell? integer
---@return table
function Mesh:neighbours(cell) end

---The cell that a cell came from, in the mesh from which this one was made; for a merged cell, the first of
---those that it replaces. It carries data such as degrees over to an adapted mesh.
---
---With no cell, the list of the answers for all cells.
---
---```lua
---print(table.unpack(Mesh.interval(3):refine{ 2 }:parents()))
---```
---@param cell? integer
---@return table
function Mesh:parents(cell) end

---The cell that holds a point, or nil. On a facet it is the inside cell.
---
---```lua
---print(Mesh.square(4):locate(0.3, 0.6))
---```
---@param x number
---@param y? number
---@param z? number
---@return integer?
function Mesh:locate(x, y, z) end

---Polynomials of degree p on each cell, with no continuity between cells. p is a number, or a list with
---one per cell, up to 1024 in 1D, 80 in 2D and 12 in 3D. Options:
---
---  basis       "Q": degree p along each axis, the default on tensor cells. "P": total degree p, which
---              is what triangles and tetrahedra have.
---  components  k makes the functions vectors of k components, even for k = 1.
---
---V * W is the product of two spaces on one mesh. Equal spaces are one object, however they were made.
---
---```lua
---local mesh = Mesh.square(2)
---print(Space.dg(mesh, 3), Space.dg(mesh, { 1, 2, 3, 4 }, { basis = "P" }))
---print(Space.dg(mesh, 2, { components = 2 }) * Space.dg(mesh, 1))
---```
---@param mesh Mesh
---@param p integer|integer[]|Vector
---@param options? table
---@return Space
function Space.dg(mesh, p, options) end

---The unknown of a bilinear form. A product space returns one expression per factor.
---
---```lua
---local V = Space.dg(Mesh.interval(2), 1)
---print((V:trial() * V:test() * dx):assemble())
---```
---@return Expression
function Space:trial() end

---The test function of a form. A product space returns one expression per factor.
---
---```lua
---local V = Space.dg(Mesh.interval(2), 0)
---local v, w = (V * V):test()
---print(((x * v + w) * dx):assemble())
---```
---@return Expression
function Space:test() end

---The number of unknowns: the dimension of the space.
---
---```lua
---print(Space.dg(Mesh.square(4), 2):dofs())
---```
---@return integer
function Space:dofs() end

---The mesh that the space is built on.
---
---```lua
---print(Space.dg(Mesh.square(4), 2):mesh())
---```
---@return Mesh
function Space:mesh() end

---The highest degree of any cell. A product space returns one per factor.
---
---```lua
---print(Space.dg(Mesh.interval(3), { 1, 4, 2 }):degree())
---```
---@return integer
function Space:degree() end

---A new list of the degree of each cell. A product space returns one list per factor.
---
---```lua
---local V = Space.dg(Mesh.interval(3), 1)
---local degrees = V:degrees()
---degrees[2] = degrees[2] + 1
---print(Space.dg(V:mesh(), degrees))
---```
---@return integer[]
function Space:degrees() end

---The number of components, which is 1 for a scalar space. A product space returns one per factor.
---
---```lua
---print(Space.dg(Mesh.square(1), 1, { components = 2 }):components())
---```
---@return integer
function Space:components() end

---The factors of a product space, as one returned value each. Any other space returns itself.
---
---```lua
---local mesh = Mesh.interval(2)
---print((Space.dg(mesh, 2) * Space.dg(mesh, 1)):split())
---```
---@return Space
function Space:split() end

---The positions, in a Vector or a Matrix, of the unknowns of these cells or of all cells. A product
---space returns one list per factor, which suits A:schur and A:submatrix.
---
---```lua
---local mesh = Mesh.interval(2)
---local flux, potential = (Space.dg(mesh, 1) * Space.dg(mesh, 0)):indices()
---print(table.concat(flux, " "), table.concat(potential, " "))
---```
---@param cells? integer[]
---@return integer[]
function Space:indices(cells) end

---The Field with a copy of these coefficients, or zero. They run cell by cell, and within a cell
---component by component. On an affine cell the first coefficient of a component is its mean.
---
---```lua
---local uh = Space.dg(Mesh.interval(2), 0):field{ 3, 5 }
---print(uh:at(0.25), uh:at(0.75))
---```
---@param vector? Vector|number[]
---@return Field
function Space:field(vector) end

---The Matrix P that takes the values of a continuous, piecewise (multi)linear function at the vertices
---to its coefficients in V, with a column per vertex and component. Hanging nodes are not vertices, and
---a periodic seam's are counted once. P:transpose() * A * P is a form's matrix on that continuous space.
---If V lacks those functions, P gives their projections.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 2)
---local P, A = V:vertex_prolongation(), (grad(V:trial()) * grad(V:test()) * dx):assemble()
---print(P:transpose() * A * P)
---```
---@return Matrix
function Space:vertex_prolongation() end

---A new Field with the same values, which later changes to uh do not reach.
---
---```lua
---local uh = Space.dg(Mesh.interval(1), 0):field{ 1 }
---local before = uh:copy()
---uh:assign{ 2 }
---print(before:at(0.5), uh:at(0.5))
---```
---@return Field
function Field:copy() end

---Overwrites uh from a Field of its space or from coefficients, and returns uh. Every expression and
---form that holds uh sees the new values.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local uh = V:field()
---local total = uh * dx
---uh:assign(V:project(x))
---print(total:assemble())
---```
---@param w Field|Vector|number[]
---@return Field
function Field:assign(w) end

---A copy of the coefficients, in the order that V:field takes them.
---
---```lua
---print(Space.dg(Mesh.interval(2), 1):project(x):vector())
---```
---@return Vector
function Field:vector() end

---In a product space, one returned value per factor; in any other, uh itself. A part is an expression
---that shares uh's coefficients: it follows uh, and assigning to it changes uh. It has the methods of a
---Field, and part:copy() is a separate Field of that factor.
---
---```lua
---local V = Space.dg(Mesh.interval(2), 1)
---local both = (V * V):field()
---local first, second = both:split()
---second:assign(V:project(x))
---print(first:at(0.3), second:at(0.3), both:vector())
---```
---@return Field
function Field:split() end

---An expression for uh on another mesh of the same domain, with derivatives of any order. It finds each
---point in uh's own mesh. Quadrature follows the cells of the new mesh and does not know where uh jumps,
---so integrate on the finer of the two.
---
---```lua
---local coarse = Mesh.square(2)
---local fine = coarse:refine()
---local uh = Space.dg(coarse, 1):project(sin(x + y))
---local wh = Space.dg(fine, 1):project(uh:on(fine))
---print(Norm.l2(wh - uh:on(fine)))
---```
---@param mesh Mesh
---@return Expression
function Field:on(mesh) end

---The space that the Field belongs to.
---
---```lua
---print(Space.dg(Mesh.interval(2), 1):field():space())
---```
---@return Space
function Field:space() end

---The mesh of the Field's space.
---
---```lua
---print(Space.dg(Mesh.interval(2), 1):field():mesh())
---```
---@return Mesh
function Field:mesh() end

---The continuous Field of degree 1 whose value at each vertex is the mean of uh's values in the cells
---with a corner there. With g, it equals g at the vertices on the boundary. A hanging node follows the
---side that it hangs on, and a periodic seam is joined.
---
---```lua
---local uh = Space.dg(Mesh.interval(2), 0):field{ 1, 3 }
---print(uh:vertex_average():at(0.5), uh:vertex_average(0):at(0.25))
---```
---@param g? Expression|number
---@return Field
function Field:vertex_average(g) end

---The broken Field of degree 1 that equals uh at the corners of each cell. Subtracting it and adding
---uh:vertex_average() makes uh continuous at the vertices, and keeps its higher degrees.
---
---```lua
---local uh = Space.dg(Mesh.interval(2), 2):project(sin(5 * x))
---local s = uh - uh:vertex_interpolant() + uh:vertex_average()
---print((jump(uh)^2 * dS):assemble(), (jump(s)^2 * dS):assemble())
---```
---@return Field
function Field:vertex_interpolant() end

---The first coordinate. On a periodic seam a bare x is that of the inside cell.
---
---```lua
---print((x * (1 - x)):at(0.5))
---```
---@type Expression
x = nil

---The second coordinate, on meshes in 2D and 3D.
---
---```lua
---print((x * y):at(2, 3))
---```
---@type Expression
y = nil

---The third coordinate, on meshes in 3D.
---
---```lua
---print((x * y * z):at(2, 3, 4))
---```
---@type Expression
z = nil

---The time. A stepper gives it its value; anywhere else, put one in with e:replace(t, 0.5).
---
---```lua
---print(sin(x - t):replace(t, 0.5):at(1))
---```
---@type Expression
t = nil

---The number 3.14159..., which enters expressions with all the digits of the precision in use.
---
---```lua
---print(sin(pi * x):at(0.5))
---```
---@type number
pi = nil

---The Parameter's value.
---
---```lua
---print(Parameter(2):get())
---```
---@return number
function Parameter:get() end

---Changes the value, in every expression and form that holds the Parameter.
---
---```lua
---local p = Parameter(2)
---p:set(3)
---print((p * x):at(1))
---```
---@param value number|string
function Parameter:set(value) end

---Puts a value in place of x, y, z, t, a Parameter, a Field, or a trial or test function. Derivatives in
---e are taken first. Fields and Parameters have this method too.
---
---```lua
---local exact = exp(-t) * sin(x)
---print(diff(exact, t):replace(t, 0):at(1))
---```
---@param variable Expression|Field|Parameter
---@param value Expression|number
---@return Expression
function Expression:replace(variable, value) end

---The sine. Of a plain number it is a plain number.
---
---```lua
---print(sin(0.5), sin(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function sin(e) end

---The cosine. Of a plain number it is a plain number.
---
---```lua
---print(cos(0.5), cos(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function cos(e) end

---The tangent. Of a plain number it is a plain number.
---
---```lua
---print(tan(0.5), tan(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function tan(e) end

---The inverse sine. Of a plain number it is a plain number.
---
---```lua
---print(asin(0.5), asin(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function asin(e) end

---The inverse cosine. Of a plain number it is a plain number.
---
---```lua
---print(acos(0.5), acos(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function acos(e) end

---The hyperbolic sine. Of a plain number it is a plain number.
---
---```lua
---print(sinh(0.5), sinh(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function sinh(e) end

---The hyperbolic cosine. Of a plain number it is a plain number.
---
---```lua
---print(cosh(0.5), cosh(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function cosh(e) end

---The hyperbolic tangent. Of a plain number it is a plain number.
---
---```lua
---print(tanh(0.5), tanh(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function tanh(e) end

---The exponential function. Of a plain number it is a plain number.
---
---```lua
---print(exp(0.5), exp(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function exp(e) end

---exp(e) - 1, without the loss of digits near e = 0. Of a plain number it is a plain number.
---
---```lua
---print(expm1(0.5), expm1(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function expm1(e) end

---The natural logarithm. Of a plain number it is a plain number.
---
---```lua
---print(log(0.5), log(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function log(e) end

---log(1 + e), without the loss of digits near e = 0. Of a plain number it is a plain number.
---
---```lua
---print(log1p(0.5), log1p(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function log1p(e) end

---The square root. The derivative of a length, sqrt(w * w), is taken as 0 where w vanishes. Of a plain number it is a plain number.
---
---```lua
---print(sqrt(0.5), sqrt(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function sqrt(e) end

---The error function. Of a plain number it is a plain number.
---
---```lua
---print(erf(0.5), erf(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function erf(e) end

---1 - erf(e), without the loss of digits for large e. Of a plain number it is a plain number.
---
---```lua
---print(erfc(0.5), erfc(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function erfc(e) end

---exp(e^2) * erfc(e), which does not overflow for large e. Of a plain number it is a plain number.
---
---```lua
---print(erfcx(0.5), erfcx(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function erfcx(e) end

---The absolute value of a scalar. Its derivative is sign(e). Of a plain number it is a plain number.
---
---```lua
---print(abs(0.5), abs(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function abs(e) end

----1, 0 or 1, as e is negative, zero or positive. Of a plain number it is a plain number.
---
---```lua
---print(sign(0.5), sign(x / 2):at(1))
---```
---@param e Expression|number
---@return Expression
function sign(e) end

---The inverse tangent; with x, the angle of the point (x, y), from -pi to pi.
---
---```lua
---print(atan(1), atan(y, x):at(-1, 1))
---```
---@param y Expression|number
---@param x? Expression|number
---@return Expression
function atan(y, x) end

---The smallest of the scalars.
---
---```lua
---print(min(x, 1 - x):at(0.75))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function min(a, b) end

---The largest of the scalars. Of conditions, it is their 'or'.
---
---```lua
---print(max(lt(x, 0.25), gt(x, 0.75)):at(0.8))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function max(a, b) end

---a where the condition is not 0, and b elsewhere. A NaN in the branch not taken does no harm, in
---derivatives either. Write conditions with lt, le, gt and ge, and combine them with * (and), max (or) and
---1 - c (not): Lua's and, or, not and == cannot see into an expression, and silently give something else.
---
---Under inside, outside, jump and avg, a condition that changes at a facet has its two one-sided values.
---
---```lua
---local kappa = where(gt(x, 0.25) * lt(x, 0.75), 10, 1)
---print(kappa:at(0.5), kappa:at(0.9))
---```
---@param condition Expression|number
---@param a Expression|number
---@param b Expression|number
---@return Expression
function where(condition, a, b) end

---1 where a < b, and 0 elsewhere. Combine conditions with * and max: Lua's and, or, not and == cannot see
---into an expression.
---
---```lua
---print(where(lt(x, 0.5), 1, 10):at(0.25))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function lt(a, b) end

---1 where a <= b, and 0 elsewhere. Combine conditions with * and max: Lua's and, or, not and == cannot see
---into an expression.
---
---```lua
---print(where(le(x, 0.5), 1, 10):at(0.25))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function le(a, b) end

---1 where a > b, and 0 elsewhere. Combine conditions with * and max: Lua's and, or, not and == cannot see
---into an expression.
---
---```lua
---print(where(gt(x, 0.5), 1, 10):at(0.25))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function gt(a, b) end

---1 where a >= b, and 0 elsewhere. Combine conditions with * and max: Lua's and, or, not and == cannot see
---into an expression.
---
---```lua
---print(where(ge(x, 0.5), 1, 10):at(0.25))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function ge(a, b) end

---A vector. w[i] is a component, #w their number, and w * w or w^2 the dot product. In 1D a velocity is
---vec{ b }.
---
---```lua
---local b = vec{ -y, x }
---print((b * grad(x * y)):at(1, 2))
---```
---@param entries (Expression|number)[]
---@return Expression
function vec(entries) end

---A matrix, by rows. A[i][j] is an entry; A * w, w * A and A * B are the usual products.
---
---```lua
---local A = mat{ { 2, x }, { x, 1 } }
---print(div(A * grad(x * y)):at(1, 2))
---```
---@param rows table
---@return Expression
function mat(rows) end

---The d by d identity matrix; without d, that of the mesh's dimension.
---
---```lua
---print(trace(identity(3)):at(0))
---```
---@param d? integer
---@return Expression
function identity(d) end

---a * b: the sum over the last index of a and the first of b.
---
---```lua
---print(dot(vec{ x, 1 }, vec{ 2, 3 }):at(1))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function dot(a, b) end

---The sum of the products of all entries of two scalars, vectors or matrices.
---
---```lua
---local w = vec{ x * y, y }
---print(inner(grad(w), grad(w)):at(1, 2))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function inner(a, b) end

---The matrix with entries a[i] * b[j]. outer(jump(w), normal) is a vector's full jump.
---
---```lua
---print(outer(vec{ 1, x }, vec{ 3, 4 })[2][1]:at(2))
---```
---@param a Expression|number
---@param b Expression|number
---@return Expression
function outer(a, b) end

---The transposed matrix.
---
---```lua
---print(transpose(mat{ { 1, x }, { 3, 4 } })[2][1]:at(2))
---```
---@param A Expression|number
---@return Expression
function transpose(A) end

---The sum of the diagonal of a square matrix.
---
---```lua
---print(trace(grad(vec{ x, y })):at(0, 0))
---```
---@param A Expression|number
---@return Expression
function trace(A) end

---(A + transpose(A)) / 2. sym(grad(u)) is the strain of a displacement u.
---
---```lua
---print(sym(grad(vec{ y, 0 }))[1][2]:at(0, 0))
---```
---@param A Expression|number
---@return Expression
function sym(A) end

---The determinant of a square matrix of up to 8 rows.
---
---```lua
---print(det(mat{ { x, 1 }, { 1, x } }):at(2))
---```
---@param A Expression|number
---@return Expression
function det(A) end

---The exact derivative by x, y, z, t, a Parameter or a scalar Field, cell by cell. It has the shape of e.
---
---```lua
---print(diff(diff(x^3, x), x):at(1))
---```
---@param e Expression|number
---@param variable Expression|number
---@return Expression
function diff(e, variable) end

---The exact gradient, cell by cell, with a component for each axis of the mesh: in 1D it is a vector of one
---component, and diff(e, x) is the scalar. grad(w)[i][j] is the derivative of w[i] along axis j.
---
---```lua
---print(grad(x^2 * y)[1]:at(1, 3))
---```
---@param e Expression|number
---@return Expression
function grad(e) end

---The divergence of a vector, or that of each row of a matrix, cell by cell.
---
---```lua
---print(div(grad(x^2 + y^2)):at(0, 0))
---```
---@param e Expression|number
---@return Expression
function div(e) end

---In 3D, the curl of a vector. In 2D, of a vector w it is the scalar diff(w[2], x) - diff(w[1], y), and of
---a scalar e the vector vec{ diff(e, y), -diff(e, x) }.
---
---```lua
---print(curl(vec{ -y, x }):at(0, 0))
---```
---@param e Expression|number
---@return Expression
function curl(e) end

---The largest distance between two points of the cell. On a facet it has two values.
---
---```lua
---print((diameter * dx):assemble(Mesh.square(2)))
---```
---@type Expression
diameter = nil

---The cell's length, area or volume. On a facet it has two values.
---
---```lua
---print((1 / volume * dx):assemble(Mesh.square(2)))
---```
---@type Expression
volume = nil

---On a facet, the cell's volume over the area of its whole side there: an interval's length, a box's extent
---across the facet, half a triangle's height. It has two values, so a penalty is sigma / avg(width).
---
---```lua
---print((avg(width) * dS):assemble(Mesh.interval{ 0, 0.25, 1 }))
---```
---@type Expression
width = nil

---The facet's area: a length in 2D, 1 in 1D. At a hanging node the facets are the small ones.
---
---```lua
---print((1 / area * dF):assemble(Mesh.square(2)))
---```
---@type Expression
area = nil

---The facet's unit normal, the same from both sides. It points from the inside cell to the outside cell,
---and out of the domain on the boundary. Under dK the inside cell is the one whose boundary it is; otherwise
---in 1D it is the left cell.
---
---```lua
---print((vec{ x, y } * normal * ds):assemble(Mesh.square(2)))
---```
---@type Expression
normal = nil

---1 in the cells of the mesh that have this name, and 0 elsewhere. On a facet it has two values.
---
---```lua
---local mesh = Mesh.square(2):name_cells("steel", lt(x, 0.5))
---print((where(region"steel", 50, 1) * dx):assemble(mesh))
---```
---@param name string|integer
---@return Expression
function region(name) end

---On a facet, the value from the cell that normal points out of.
---
---```lua
---local e = where(lt(x, 0.5), 1, 10)
---print((inside(e) * dS):assemble(Mesh.interval(2)))
---```
---@param e Expression|number
---@return Expression
function inside(e) end

---On a facet, the value from the cell that normal points into, and g on the boundary. Under ds, dF and dK
---g must be given.
---
---```lua
---local e = where(lt(x, 0.5), 1, 10)
---print((outside(e, 0) * dF):assemble(Mesh.interval(2)))
---```
---@param e Expression|number
---@param g? Expression|number
---@return Expression
function outside(e, g) end

---inside(e) - outside(e), with the shape of e. On the boundary it is inside(e).
---
---```lua
---local e = where(lt(x, 0.5), 1, 10)
---print((jump(e) * dS):assemble(Mesh.interval(2)))
---```
---@param e Expression|number
---@return Expression
function jump(e) end

---The mean of inside(e) and outside(e). On the boundary it is inside(e). A weighted mean that behaves
---alike is w * inside(e) + (1 - w) * outside(e, e).
---
---```lua
---local e = where(lt(x, 0.5), 1, 10)
---print((avg(e) * dS):assemble(Mesh.interval(2)))
---```
---@param e Expression|number
---@return Expression
function avg(e) end

---inside(e) at points where b * normal >= 0, and outside(e, g) elsewhere; g defaults to 0. Of a velocity
---with two values, such as a Field, avg(b) decides. In 1D b may be a scalar.
---
---```lua
---local e = where(lt(x, 0.5), 1, 10)
---print((upwind(vec{ -1 }, e) * dS):assemble(Mesh.interval(2)))
---```
---@param b Expression|number
---@param e Expression|number
---@param g? Expression|number
---@return Expression
function upwind(b, e, g) end

---The measure over cells. A scalar expression times a measure is a Form: bilinear with a trial
---and a test function, linear with a test function alone, and otherwise a functional. Forms add,
---subtract, and scale by numbers and Parameters.
---
---Call a measure for a part of the mesh or another rule; names and options go in one table:
---`ds"xmin"`, `ds{ "xmin", "ymax", order = 9 }`, `ds{ except = "xmax" }`.
---`order = q` is a rule exact to degree q.
---`cuts = { x = { 0.4 } }` splits the rule at coordinates, `singular = { x = { 0 } }` grades it towards
---them, and `tolerance = 1e-10` adapts it to that relative accuracy.
---
---```lua
---print((x^2 * dx):assemble(Mesh.interval(4)))
---```
---@type Measure
dx = nil

---The measure over interior facets, each once. Whatever has two values there goes in `jump`, `avg`,
---`inside` or `outside`. It takes names and options as `dx` does.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---print((jump(u) * jump(v) * dS):assemble():size())
---```
---@type Measure
dS = nil

---The measure over boundary facets, where `normal` points out of the domain. It takes names and options
---as `dx` does.
---
---```lua
---print((y * ds{ "xmin", "xmax" }):assemble(Mesh.square(2)))
---```
---@type Measure
ds = nil

---The measure over all facets: `dS` and `ds` together. On the boundary `jump(e)` and `avg(e)` are both
---the inside value, so one term serves both. It takes names and options as `dx` does: with a Neumann
---condition on "outlet", the interior and Dirichlet facets are `dF{ except = "outlet" }`.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---print(jump(u) * jump(v) / avg(width) * dF)
---```
---@type Measure
dF = nil

---The measure over each cell's own boundary, with that cell inside and `normal` pointing out of it. An
---interior facet counts twice. A name may be that of cells or of facets; options are as for `dx`.
---
---```lua
---print((x * normal[1] * dK):per_cell(Mesh.interval(4)))
---```
---@type Measure
dK = nil

---The Matrix of a bilinear form (a row for each test function), the Vector of a linear form, or the
---value of a functional. Fields and Parameters are read now. The mesh is needed only if nothing in the
---form has one.
---
---Calling a form puts expressions in place of its trial and test functions: `a(w, z)` and `L(z)` are
---functionals, and `a(w)` is a linear form. For a product space, an argument is a Field of that space or
---a list with one expression for each factor.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---local a = u * v * dx
---print(a:assemble():size(), a(x, x):assemble())
---```
---@param mesh? Mesh
---@return Matrix|Vector|number
function Form:assemble(mesh) end

---A functional's share in each cell. An interior facet of `dS` or `dF` gives half to each side, and one of
---`dK` all to its own cell.
---
---```lua
---print((x * dx + 1 * dS):per_cell(Mesh.interval(4)))
---```
---@param mesh? Mesh
---@return Vector
function Form:per_cell(mesh) end

---The form with an expression in place of a coordinate, `t`, a Parameter or a Field.
---
---```lua
---print((t * x * dx):replace(t, 2):assemble(Mesh.interval(1)))
---```
---@param variable Expression
---@param value Expression|number
---@return Form
function Form:replace(variable, value) end

---A list of forms that add up to this one: one for each summand of each integrand.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---for _, term in ipairs((u * v * dx - u * v * ds):terms()) do print(term) end
---```
---@return Form[]
function Form:terms() end

---2 for a bilinear form, 1 for a linear form, and 0 for a functional.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---print((u * v * dx):rank())
---```
---@return integer
function Form:rank() end

---The trial space and the test space, each nil if the form has no such function.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---print((u * v * dx):spaces())
---```
---@return Space?, Space?
function Form:spaces() end

---The mesh of the form's functions, or nil if it has none.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---print((u * v * dx):mesh())
---```
---@return Mesh?
function Form:mesh() end

---The Gateaux derivative with respect to a Field: of a functional, a linear form; of a linear form, the
---bilinear form that is its Jacobian.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---local uh = V:project(x)
---print((derivative(uh^3 * v * dx, uh) - 3 * uh^2 * u * v * dx):assemble():norm())
---```
---@param F Form
---@param uh Field
---@return Form
function derivative(F, uh) end

---The bilinear form with its arguments swapped, whose matrix is the transpose.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---print(adjoint(diff(u, x) * v * dx)(1, x):assemble())
---```
---@param a Form
---@return Form
function adjoint(a) end

---The L² projection of an expression. For a product space, give a list with one expression for each
---factor. The options are those of `dx`.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 1)
---local u, v = V:trial(), V:test()
---print(Norm.l2(sqrt(x) - V:project(sqrt(x), { singular = { x = { 0 } } })))
---```
---@param e Expression|number|table
---@param options? table
---@return Field
function Space:project(e, options) end

---The value at a point: a number, or a list for a vector and a list of rows for a matrix. On a facet it is
---the inside cell's value. A point outside the mesh, or a value that is not finite, is an error.
---
---```lua
---print(grad(x * y^2):at(1, 3)[2])
---```
---@param x number|number[]
---@param y? number
---@param z? number
---@return number|table
function Expression:at(x, y, z) end

---The Field uh with a(uh, v) = L(v) for all v, or the Vector x with A x = b. It is short for
---`Solver(options):solve(a, L)`, without the report. A singular system is an error that names the likely cause.
---
---Prefer forms to an assembled Matrix: their answer is refined against the forms themselves, which keeps
---the digits that rounding takes from the matrix's entries.
---
---```lua
---local V = Space.dg(Mesh.square(4), 2)
---local u, v = V:trial(), V:test()
---local a = grad(u) * grad(v) * dx
---        + (80 * jump(u) * jump(v) - avg(grad(u)) * normal * jump(v) - avg(grad(v)) * normal * jump(u)) * dF
---print(solve(a, v * dx):at(0.5, 0.5))
---```
---@param system Form|Matrix|Interface|function
---@param right_side Form|Vector|number[]|Matrix
---@param options? table|Solver
---@return Field|Vector|Matrix
function solve(system, right_side, options) end

---The solution and, second, a report. Forms give a Field, a Vector gives a Vector, and a Matrix of right-hand
---sides a Matrix. The system may also be an Interface, or a function that returns A x for a Vector x.
---
---The report has `method` (the one that ran), `iterations` (0 for a factorisation), `residual`
---(‖b − A x‖ / ‖b‖), `seconds` and `refinements`; and where they apply `factorisation`, `preconditioner`,
---`assembly_seconds` and `history`, the Vector of relative residuals at the start and after each iteration.
---
---```lua
---local function double(w) return 2 * w end
---local solution, report = Solver{ method = "gmres" }:solve(double, Vector{ 2, 4 })
---print(solution, report.history)
---```
---@param system Form|Matrix|Interface|function
---@param right_side Form|Vector|number[]|Matrix
---@return Field|Vector|Matrix
function Solver:solve(system, right_side) end

---Factors a system once, for many right-hand sides or to serve as a preconditioner. For an iterative method it
---builds the preconditioner once. A form is assembled now, so later changes to its Fields and
---Parameters do not count.
---
---```lua
---local factors = Solver():factor(Matrix{ { 2, 1 }, { 1, 3 } })
---print(factors:solve{ 3, 4 }, factors:solve{ 1, 0 })
---```
---@param system Matrix|Form|Interface
---@return Factorisation
function Solver:factor(system) end

---The solution, without a report. A linear form gives a Field.
---
---```lua
---local V = Space.dg(Mesh.square(4), 2)
---local u, v = V:trial(), V:test()
---local a = grad(u) * grad(v) * dx
---        + (80 * jump(u) * jump(v) - avg(grad(u)) * normal * jump(v) - avg(grad(v)) * normal * jump(u)) * dF
---local factors = Solver():factor(a)
---for k = 1, 2 do print(Norm.l2(factors:solve(x^k * v * dx))) end
---```
---@param right_side Form|Vector|number[]|Matrix
---@return Field|Vector|Matrix
function Factorisation:solve(right_side) end

---A⁻¹b for a Vector or a list, and the dense A⁻¹B for a Matrix. The options are a Solver's.
---
---```lua
---print(Matrix{ { 2, 1 }, { 1, 3 } }:solve(Matrix.identity(2)))
---```
---@param right_side Form|Vector|number[]|Matrix
---@param options? table|Solver
---@return Vector|Matrix
function Matrix:solve(right_side, options) end

---The L² norm of a scalar, a vector or a matrix.
---
---```lua
---print(Norm.l2(x^2 - Space.dg(Mesh.interval(4), 1):project(x^2)))
---```
---@type Norm
Norm.l2 = nil

---The broken H¹ norm: the root of the integral of |e|² + |∇e|², cell by cell.
---
---```lua
---print(Norm.h1(x^2 - Space.dg(Mesh.interval(4), 1):project(x^2)))
---```
---@type Norm
Norm.h1 = nil

---The broken H¹ seminorm: the root of the integral of |∇e|², cell by cell.
---
---```lua
---print(Norm.h1_semi(x^2 - Space.dg(Mesh.interval(4), 1):project(x^2)))
---```
---@type Norm
Norm.h1_semi = nil

---The largest |e| on the closed cells: the best value on a lattice in each cell, improved by a local
---search in the 32 best cells. It is a value that e takes, so a peak narrower than the lattice can be
---missed; `order = q` puts at least q + 1 points along each axis.
---
---```lua
---print(Norm.max(x^2 - Space.dg(Mesh.interval(4), 1):project(x^2)))
---```
---@type Norm
Norm.max = nil

---The square of the norm on each cell, as the `mark` functions take it.
---
---```lua
---print(Norm.l2:per_cell(x, { mesh = Mesh.interval(4) }))
---```
---@param e Expression|number
---@param options? table
---@return Vector
function Norm:per_cell(e, options) end

---The functional for the square of the norm, from which to build another norm.
---
---```lua
---local dg = Norm(function(e) return Norm.h1_semi:form(e) + jump(e)^2 / avg(width) * dF end)
---print(dg(x, { mesh = Mesh.interval(4) }))
---```
---@param e Expression|number
---@return Form
function Norm:form(e) end

---The largest value, with its sign, of a scalar on each closed cell, found as by `Norm.max` with the
---search in the 2,048 best cells. The options are `mesh` and `order`. The smallest is
---`-max_per_cell(-e)`.
---
---```lua
---print(max_per_cell(sin(pi * x), { mesh = Mesh.interval(3) }))
---```
---@param e Expression|number
---@param options? table
---@return Vector
function max_per_cell(e, options) end

---Reads a table from text. It finds the encoding, the separator (comma, semicolon, tab, bar or aligned
---spaces), the decimal mark, and the header below any titles and # comments. A ragged or ambiguous
---file is an error that names the line. The options settle what the file does not: separator,
---decimal ("." or ","), header (the line of the names), or columns (names for a file with no header).
---
---```lua
---Table{ "h", "L2" }:add{ h = 0.1, L2 = 1 / 3 }:save("study.csv")
---assert(Table.load("study.csv")[1].L2 == 1 / 3)
---```
---@param path string
---@param options? table
---@return Table
function Table.load(path, options) end

---Appends a copy of the row, and returns the table. A column that is left out stays empty.
---
---```lua
---print(Table{ "method", "L2" }:add{ method = "SIPG", L2 = 2.5e-4 }:add{ method = "OBB" })
---```
---@param row table<string, number|string>
---@return Table
function Table:add(row) end

---A new list of the column's entries. An empty entry is nil, and # still counts the rows.
---
---```lua
---local study = Table{ "p", "h", "L2" }
---for p = 1, 2 do
---  for i = 1, 4 do study:add{ p = p, h = 2^-i, L2 = 2^(-i * (p + 1)) / 3 } end
---end
---print(Vector(study:column("L2")):min())
---```
---@param name string
---@return (number|string)[]
function Table:column(name) end

---The names of the columns, in order.
---
---```lua
---print(table.concat(Table{ "h", "L2" }:columns(), " "))
---```
---@return string[]
function Table:columns() end

---A new table of the rows that have these values, or for which the function gives true.
---
---```lua
---local study = Table{ "p", "h", "L2" }
---for p = 1, 2 do
---  for i = 1, 4 do study:add{ p = p, h = 2^-i, L2 = 2^(-i * (p + 1)) / 3 } end
---end
---print(study:where{ p = 2 })
---```
---@param condition table|fun(row: table): any
---@return Table
function Table:where(condition) end

---A new table with NAME_rate = Δlog NAME / Δlog x beside each other column of reals. Columns of
---integers and of text get none. Each row is compared with the one before it, or with by, the last
---one that agrees with it in those columns. The rate is empty where it is undefined.
---
---```lua
---local study = Table{ "p", "h", "L2" }
---for p = 1, 2 do
---  for i = 1, 4 do study:add{ p = p, h = 2^-i, L2 = 2^(-i * (p + 1)) / 3 } end
---end
---print(study:rates("h", { by = "p" }))
---```
---@param x string
---@param options? { by: string|string[] }
---@return Table
function Table:rates(x, options) end

---C and s of y = C x^s, by least squares in the logarithms. Rows with an empty x or y are skipped,
---and the others must be positive. Choose a window with tbl:where.
---
---```lua
---local study = Table{ "p", "h", "L2" }
---for p = 1, 2 do
---  for i = 1, 4 do study:add{ p = p, h = 2^-i, L2 = 2^(-i * (p + 1)) / 3 } end
---end
---print(study:where{ p = 1 }:fit("h", "L2"))
---```
---@param x string
---@param y string
---@return number, number
function Table:fit(x, y) end

---Sets how columns are printed and written to LaTeX and Markdown, as "%.2e", "%.3f" or "%.4g", and
---returns the table. CSV always keeps every digit.
---
---```lua
---local study = Table{ "p", "h", "L2" }
---for p = 1, 2 do
---  for i = 1, 4 do study:add{ p = p, h = 2^-i, L2 = 2^(-i * (p + 1)) / 3 } end
---end
---print(study:format{ L2 = "%.1e" })
---```
---@param formats table<string, string>
---@return Table
function Table:format(formats) end

---Writes .csv (RFC 4180; every number reads back exactly), .tex (a tabular for booktabs) or .md. The
---file appears whole or not at all. "/dev/stdout" gets CSV.
---
---```lua
---local study = Table{ "p", "h", "L2" }
---for p = 1, 2 do
---  for i = 1, 4 do study:add{ p = p, h = 2^-i, L2 = 2^(-i * (p + 1)) / 3 } end
---end
---study:rates("h", { by = "p" }):save("study.tex")
---```
---@param path string
function Table:save(path) end

---Plots the column or list of columns y against the column x: by default, every other column of reals
---against the first. by = "p" draws a curve for each value of p. log is true (both axes), "x", "y" or
---false, and by default follows the data. On two logarithmic axes, triangles mark the slopes at the
---last rows; slopes = { 1, 2 } chooses them, and false leaves them out.
---
---style is "linespoints", "lines", "points" or "dashed". color names a column that colours the points,
---within range. legend is false, "outside" or a corner such as "top left". equal = true gives both
---axes one scale.
---
---file ends in .svg, .png or .pdf; without it the plot goes to a window, or else to the terminal. Every
---plot takes title, xlabel, ylabel, xrange, yrange and size = { width, height }. It needs gnuplot.
---
---```lua
---local study = Table{ "h", "L2", "H1" }
---for i = 1, 5 do study:add{ h = 2^-i, L2 = 4^-i, H1 = 2^-i } end
---study:plot{ x = "h", y = { "L2", "H1" }, log = true, file = "study.svg" }
---```
---@param options? table
function Table:plot(options) end

---In 1D a curve, broken at each jump. Options: exact (an expression, drawn dashed), label, legend,
---log ("x", "y" or "xy"), and further curves as a list of { wh, label =, style = }.
---
---In 2D colours, of the magnitude if there are several components; in 3D the same on a plane, such as
---slice = { x = 0.5 }. Options: edges = true, range = { low, high }, log = true, label.
---
---file ends in .svg, .png or .pdf; without it the plot goes to a window, or else to the terminal. Every
---plot takes title, xlabel, ylabel, xrange, yrange and size = { width, height }. It needs gnuplot.
---
---```lua
---local uh = Space.dg(Mesh.interval(4), 1):project(sin(2 * pi * x))
---uh:plot{ exact = sin(2 * pi * x), file = "u.svg" }
---```
---@param options? table
function Field:plot(options) end

---As Field:plot. A formula that holds no Field is drawn over the option mesh, or else over xrange and
---yrange, which default to { 0, 1 }.
---
---```lua
---sin(x):plot{ xrange = { 0, 2 * pi } }
---```
---@param options? table
function Expression:plot(options) end

---The edges of a 2D mesh, or of a 3D mesh on a slice such as { z = 0.5 }. color is a value for each
---cell, or an expression; log = true, range and label act on the colours, and edges = false leaves
---the edges out. In 1D it draws those values, or else the cells' widths, as steps.
---
---file ends in .svg, .png or .pdf; without it the plot goes to a window, or else to the terminal. Every
---plot takes title, xlabel, ylabel, xrange, yrange and size = { width, height }. It needs gnuplot.
---
---```lua
---local mesh = Mesh.square(4):subdivide{ 0.2 }
---mesh:plot{ color = (exp(-9 * x) * dx):per_cell(mesh), log = true, file = "mesh.svg" }
---```
---@param options? table
function Mesh:plot(options) end

---Where the entries are not zero, or with kind = "spectrum" the eigenvalues in the complex plane;
---with mass = B, those of A z = λ B z.
---
---file ends in .svg, .png or .pdf; without it the plot goes to a window, or else to the terminal. Every
---plot takes title, xlabel, ylabel, xrange, yrange and size = { width, height }. It needs gnuplot.
---
---```lua
---Matrix{ { 2, -1, 0 }, { 1, 2, -1 }, { 0, 1, 2 } }:plot{ kind = "spectrum", file = "A.svg" }
---```
---@param options? table
function Matrix:plot(options) end

---The bilinear and the linear form of SIPG with upwinding for -ε Δu + b . grad u + c u = f. At ε = 0 the
---Dirichlet data act on the inflow boundary only. The problem is a table, which the estimators take too:
---
---  diffusion   ε, a number; 1 by default
---  velocity    b: a vector, a list of its components, or in 1D a number; 0 by default
---  reaction    c, 0 by default
---  source      f, 0 by default
---  dirichlet   u on the boundary, 0 by default; or a table by name, and then the rest has no flux
---  neumann     ε grad u . n by name, as in { xmax = 0 }
---  exact       a solution, from which source and dirichlet are derived unless they are given
---  penalty     C in σ = C / h; 10 p² by default
---  length      h on a facet: by default the mean of the two cells in 1D, and an edge's length in 2D
---  weight      q² of the norm: "gamma" (default) for c + max |b| - ε, or "c"
---  quadrature  the options of the measures that hold data: order, cuts, singular, tolerance
---
---```lua
---local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
---local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
---local V = Space.dg(Mesh.interval(8), 1)
---local uh = solve(method.forms(V, problem))
---print(Norm.l2(problem.exact - uh))
---```
---@param V Space
---@param problem table
---@return Form, Form
function saltus_convection_diffusion.forms(V, problem) end

---Its square is the integral of ε |grad e|² + q² e², plus that of (ε σ + |b . n| / 2) jump(e)² over all
---facets. A Neumann boundary has no ε σ.
---
---```lua
---local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
---local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
---local V = Space.dg(Mesh.interval(8), 1)
---local uh = solve(method.forms(V, problem))
---print(method.energy_norm(V, problem)(problem.exact - uh))
---```
---@param V Space
---@param problem table
---@return Norm
function saltus_convection_diffusion.energy_norm(V, problem) end

---The functional for the square of the energy norm of u - uh. It takes u to have no jumps, and to equal the
---Dirichlet data where those act, so u may be a reference solution from another mesh.
---
---```lua
---local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
---local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
---local V = Space.dg(Mesh.interval(8), 1)
---local uh = solve(method.forms(V, problem))
---local reference = solve(method.forms(Space.dg(Mesh.interval(2), 8), problem))
---print(sqrt(method.error_form(uh, reference:on(V:mesh()), problem):assemble()))
---```
---@param uh Field
---@param u Expression|number
---@param problem table
---@return Form
function saltus_convection_diffusion.error_form(uh, u, problem) end

---Georgoulis, Hall and Makridakis's estimator for the energy norm, which holds at ε = 0: that of their Theorem
---4.3, or of 4.2 if the problem's weight is "c". It gives the squares by cell, and a table of the functionals
---`osc`, `flux`, `jump` and `out` that add up to them. It is no guaranteed bound, and no theorem covers it
---beyond 1D with a constant velocity.
---
---```lua
---local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
---local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
---local V = Space.dg(Mesh.interval(8), 1)
---local uh = solve(method.forms(V, problem))
---local eta2, parts = estimators.ghm(uh, problem)
---print(sqrt(eta2:sum()), sqrt(parts.jump:assemble()))
---```
---@param uh Field
---@param problem table
---@return Vector, table
function saltus_estimators.ghm(uh, problem) end

---Schötzau and Zhu's residual estimator, for ε > 0: the squares by cell, and a table of the functionals `R`
---(the cells' residuals), `flux`, `jump` and `J` (the jumps, weighted by h / ε).
---
---```lua
---local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
---local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
---local V = Space.dg(Mesh.interval(8), 1)
---local uh = solve(method.forms(V, problem))
---local eta2, parts = estimators.sz(uh, problem)
---print(sqrt(eta2:sum()), sqrt(parts.R:assemble()), sqrt(parts.J:assemble()))
---```
---@param uh Field
---@param problem table
---@return Vector, table
function saltus_estimators.sz(uh, problem) end

---A guaranteed bound on the root of the integral of ε e'² + c e², from reconstructed fluxes, in the manner of
---Ern, Stephansen and Vohralík. It needs 1D, ε > 0, constant b and c, Dirichlet ends, and the solution of this
---problem's forms. It gives squares by cell that add up to the bound's square, and a table of the Vectors
---`nonconformity` and `residual`; the roots of their sums add up to the bound.
---
---```lua
---local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
---local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
---local V = Space.dg(Mesh.interval(8), 1)
---local uh = solve(method.forms(V, problem))
---print(sqrt(estimators.esv(uh, problem):sum()))
---```
---@param uh Field
---@param problem table
---@return Vector, table
function saltus_estimators.esv(uh, problem) end

---The continuous function of one degree more that takes uh's upstream value at each node, and has its moments
---of lower degree. It needs 1D and a constant velocity other than 0.
---
---```lua
---local method, estimators = require "saltus.convection_diffusion", require "saltus.estimators"
---local problem = { diffusion = 0.01, velocity = 1, reaction = 1, exact = sin(pi * x) }
---local V = Space.dg(Mesh.interval(8), 1)
---local uh = solve(method.forms(V, problem))
---print(Norm.l2(problem.exact - estimators.reconstruction(uh, problem)))
---```
---@param uh Field
---@param problem table
---@return Field
function saltus_estimators.reconstruction(uh, problem) end

---Solves, estimates, marks and refines, until a limit is reached or no cell is marked for refinement. It gives a
---Table with the columns step, cells, dofs and eta, the last solution, and its indicators.
---
---  mesh        the first mesh
---  solve       function(mesh), which returns a Field on it
---  estimate    function(uh), which returns the squares by cell, or their functional
---  mark        function(eta2), which returns the cells to refine, and any to coarsen; by default bulk, 0.5
---  error       function(uh), which returns a number; it adds the columns error and effectivity
---  observe     function(uh, eta2, step), called once a step
---  steps, dofs, tolerance   stop after so many solves, at so many unknowns, or at so small an eta
---  bisections, balance      as for mesh:adapt
---
---```lua
---print((require("saltus.adaptive").run{
---  mesh = Mesh.interval(2), steps = 4,
---  solve = function(mesh) return Space.dg(mesh, 0):project(x^4) end,
---  estimate = function(uh) return (x^4 - uh)^2 * dx end,
---}))
---```
---@param loop table
---@return Table, Field, Vector
function saltus_adaptive.run(loop) end

---Examines the method a(u, v) = L(v), written on a small mesh; print the result. It says whether the method
---is consistent with the exact solution, and if not, where the residual sits and which terms to change;
---whether it is symmetric, and adjoint consistent; whether it depends on which side of a facet is inside;
---and its coercivity, inf-sup and continuity constants, with the least penalty that keeps it coercive.
---
---For a product space, exact is a list of the parts. norm is a Norm or a bilinear form; the default is the
---broken H1 norm with jump^2 / avg(width) on all facets. For the constants alone, write diagnose(a, 0, 0).
---
---The result has the booleans consistent, symmetric, adjoint_consistent, depends_on_side and coercive, and
---the numbers residual, coercivity, inf_sup, continuity and least_penalty (a factor on the form's penalty).
---
---```lua
---local V = Space.dg(Mesh.interval(4), 2)
---local u, v, n = V:trial(), V:test(), normal
---local a = grad(u) * grad(v) * dx
---        + (jump(u) * jump(v) / avg(width) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
---print(diagnose(a, pi^2 * sin(pi * x) * v * dx, sin(pi * x)))   -- the penalty is too small
---```
---@param a Form
---@param L Form|number
---@param exact Expression|number|table
---@param options? table
---@return Diagnosis
function diagnose(a, L, exact, options) end

---The solution of C u = b, or one for each column of a Matrix.
---
---```lua
---local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
---print(C:solve(C * { 1, 2, 3 }))
---```
---@param b Vector|number[]|Matrix
---@return Vector|Matrix
function Interface:solve(b) end

---The dense n x n matrix.
---
---```lua
---local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
---print(C:matrix())
---```
---@return Matrix
function Interface:matrix() end

---The numbers of rows and of columns, which are both n.
---
---```lua
---local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
---print(C:size())
---```
---@return integer, integer
function Interface:size() end

---The real and imaginary parts of the eigenvalues, by mode number j. Mode j is r^i sin(i j pi/(n+1)),
---with r = sqrt(west/east), which is a positive multiple of the imaginary unit when their signs
---differ.
---
---```lua
---local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
---print(C:eigenvalues())
---```
---@return Vector, Vector
function Interface:eigenvalues() end

---What `C:eigenvalues` gives, and the real and imaginary parts of the modes as columns of length 1. If
---just one of west and east is 0 there is no such basis, which is an error.
---
---```lua
---local C = Interface{ west = 1, center = -4, east = 1, north = 1, south = 1, n = 3, m1 = 4, m2 = 8 }
---local _, _, modes = C:eigenvectors()
---print(modes)
---```
---@return Vector, Vector, Matrix, Matrix
function Interface:eigenvectors() end

---The table of `west`, `center`, `east`, `north` and `south` for
---
---  h^2 (alpha u_xx + gamma u_yy + delta u_x + eta u_y + rho u).
---
---Each coefficient is a number, an Expression or a function of x and y; alpha and gamma default to 1,
---and the others to 0. `scheme` is "central" (default) or "upwind".
---
---```lua
---local five_point = require "saltus.five_point"
---print(five_point.stencil{ h = 0.02, eta = 50, scheme = "upwind" }.north)
---```
---@param options table
---@return table
function saltus_five_point.stencil(options) end

---The points (i h, k h) strictly inside a union of rectangles, whose sides are multiples of h. They
---are numbered from west to east, and then from south to north.
---
---```lua
---local five_point = require "saltus.five_point"
---print(five_point.grid(1/8, { x = { 0, 2 }, y = { 0, 1 } }, { x = { 0, 1 }, y = { 1, 2 } }))
---```
---@param h number
---@param ... table
---@return Grid
function saltus_five_point.grid(h, ...) end

---The Interface of a constant stencil.
---
---```lua
---local five_point = require "saltus.five_point"
---print(five_point.interface(five_point.stencil{ h = 0.02, delta = 80 }, 49, 50, 100))
---```
---@param stencil table
---@param n integer
---@param m1 integer
---@param m2 integer
---@return Interface
function saltus_five_point.interface(stencil, n, m1, m2) end

---Dryja's preconditioner -2 L^(1/2) for a line of n points, where L = tridiag(-1, 2, -1). The function
---applies its inverse.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---local halves = grid:split(stencil, 0.5)
---print(halves:solve(grid:load(stencil, 1), { preconditioner = five_point.dryja(3) }))
---```
---@param n integer
---@return function
function saltus_five_point.dryja(n) end

---Golub and Mayers's preconditioner -2 (L + L^2/4)^(1/2), which is the Laplacian's Interface between
---two infinite strips. The function applies its inverse.
---
---```lua
---local five_point = require "saltus.five_point"
---print(five_point.golub_mayers(3){ 1, 1, 1 })
---```
---@param n integer
---@return function
function saltus_five_point.golub_mayers(n) end

---The number of points.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---print(grid:size())
---```
---@return integer
function Grid:size() end

---The x and y of the points.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---print(grid:points())
---```
---@return Vector, Vector
function Grid:points() end

---The number of the point at these multiples of h, or nil if it is not inside.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---print(grid:index(0.5, 0.5))
---```
---@param x number
---@param y number
---@return integer?
function Grid:index(x, y) end

---The numbers of the points at height y, from west to east.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---print(grid:matrix(stencil):schur(grid:row(0.5)))
---```
---@param y number
---@return integer[]
function Grid:row(y) end

---The values at the points of a number, an Expression or a function of x and y.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---print(grid:sample(x * y))
---```
---@param f number|Expression|function
---@return Vector
function Grid:sample(f) end

---The sparse five-point matrix. Each of the stencil's `west`, `center`, `east`, `north` and `south` is
---a number, an Expression, a function of x and y, or a Vector over the points.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---print(grid:matrix{ west = -1, center = 4 + x, east = -1, north = -1, south = -1 })
---```
---@param stencil table
---@return Matrix
function Grid:matrix(stencil) end

---The right-hand side for the source g: h^2 g, less what the stencil takes from the boundary values,
---which default to 0.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---print(grid:matrix(stencil):solve(grid:load(stencil, 0, x)))
---```
---@param stencil table
---@param g number|Expression|function|Vector
---@param boundary? number|Expression|function
---@return Vector
function Grid:load(stencil, g, boundary) end

---The problem cut along the grid line at height y, which must cross the grid once. A side that is a
---rectangle with a constant stencil is solved by sine transforms where they are safe; any other is
---factorised.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---local halves = grid:split(stencil, 0.5)
---print(halves)
---```
---@param stencil table
---@param y number
---@return Decomposition
function Grid:split(stencil, y) end

---The solution on the whole grid, and the report of the iteration on the line. The options are a
---Solver's. By default it is GMRES to near rounding, preconditioned by `halves:interface()`.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---local halves = grid:split(stencil, 0.5)
---local u, report = halves:solve(grid:load(stencil, 1))
---print(u, report.iterations)
---```
---@param b Vector|number[]
---@param options? table
---@return Vector, table
function Decomposition:solve(b, options) end

---The Interface of the stencil's mean along the line, or of the given constant stencil. Its rectangle
---has the line's width, and the grid's height at the middle of the line.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---local halves = grid:split(stencil, 0.5)
---print(halves:interface())
---```
---@param stencil? table
---@return Interface
function Decomposition:interface(stencil) end

---The true Schur complement times values on the line, by one solve on each side.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---local halves = grid:split(stencil, 0.5)
---print(halves:apply{ 1, 1, 1 }, halves:interface() * { 1, 1, 1 })
---```
---@param values Vector|number[]
---@return Vector
function Decomposition:apply(values) end

---The right-hand side of the system on the line, from that of the whole grid.
---
---```lua
---local five_point = require "saltus.five_point"
---local grid = five_point.grid(1/4, { x = { 0, 1 }, y = { 0, 1 } })
---local stencil = five_point.stencil{ h = 1/4, eta = 3 }
---local halves = grid:split(stencil, 0.5)
---print(halves:condense(grid:load(stencil, 1)))
---```
---@param b Vector|number[]
---@return Vector
function Decomposition:condense(b) end

---The forms a and L of the symmetric interior penalty method for -div(K grad u) + c u = f. The
---problem's keys are all optional:
---
---  source      f
---  diffusion   K, a scalar or a matrix; default 1
---  reaction    c
---  neumann     { xmax = g, ... } for K grad u . n = g
---  robin       { xmax = { alpha, g }, ... } for K grad u . n + alpha u = g
---  dirichlet   u on the rest of the boundary, default 0; or { xmin = g, ... }, and the rest has no flux
---  penalty     η in σ = η avg(n.K n / width); default 4 (p + 1)^2
---  length      ℓ, for σ = η avg(n.K n) / ℓ instead
---
---A K that jumps between cells must have two values on the facet: build it from region"name", or
---project it onto Space.dg(mesh, 0).
---
---```lua
---local interior_penalty = require "saltus.interior_penalty"
---local exact = exp(x) * cos(y)
---local V = Space.dg(Mesh.square(4), 2)
---local a, L = interior_penalty.sipg(V, { dirichlet = exact, neumann = { xmax = grad(exact) * normal } })
---print(Norm.l2(exact - solve(a, L)))
---```
---@param V Space
---@param problem? table
---@return Form, Form
function saltus_interior_penalty.sipg(V, problem) end

---The incomplete interior penalty method, with the problem as for sipg.
---
---```lua
---local interior_penalty = require "saltus.interior_penalty"
---local exact = exp(x) * cos(y)
---local V = Space.dg(Mesh.square(4), 2)
---local a, L = interior_penalty.iipg(V, { dirichlet = exact, neumann = { xmax = grad(exact) * normal } })
---print(Norm.l2(exact - solve(a, L)))
---```
---@param V Space
---@param problem? table
---@return Form, Form
function saltus_interior_penalty.iipg(V, problem) end

---The non-symmetric method, with the problem as for sipg. The default penalty is 1.
---
---```lua
---local interior_penalty = require "saltus.interior_penalty"
---local exact = exp(x) * cos(y)
---local V = Space.dg(Mesh.square(4), 2)
---local a, L = interior_penalty.nipg(V, { dirichlet = exact, neumann = { xmax = grad(exact) * normal } })
---print(Norm.l2(exact - solve(a, L)))
---```
---@param V Space
---@param problem? table
---@return Form, Form
function saltus_interior_penalty.nipg(V, problem) end

---Oden, Babuška and Baumann's method, which is nipg with no penalty. It needs degree 2.
---
---```lua
---local interior_penalty = require "saltus.interior_penalty"
---local exact = exp(x) * cos(y)
---local V = Space.dg(Mesh.square(4), 2)
---local a, L = interior_penalty.obb(V, { dirichlet = exact, neumann = { xmax = grad(exact) * normal } })
---print(Norm.l2(exact - solve(a, L)))
---```
---@param V Space
---@param problem? table
---@return Form, Form
function saltus_interior_penalty.obb(V, problem) end

---The norm in which sipg is coercive: its cell, penalty and Robin terms.
---
---```lua
---local interior_penalty = require "saltus.interior_penalty"
---local V, exact = Space.dg(Mesh.interval(8), 1), sin(pi * x)
---local uh = solve(interior_penalty.sipg(V, { source = pi^2 * exact }))
---print(interior_penalty.energy_norm(V)(exact - uh))
---```
---@param V Space
---@param problem? table
---@return Norm
function saltus_interior_penalty.energy_norm(V, problem) end

---Guzmán and Rivière's Norm over the interior facets, whose square is
---avg(width) * jump(e)^2 * dS.
---
---```lua
---local interior_penalty = require "saltus.interior_penalty"
---print(interior_penalty.jump_seminorm(x - Space.dg(Mesh.interval(4), 0):project(x)))
---```
---@param e Expression
---@return number
function saltus_interior_penalty.jump_seminorm(e) end

---Guzmán and Rivière's Norm over the interior facets, whose square is
---avg(width) * avg(e)^2 * dS.
---
---```lua
---local interior_penalty = require "saltus.interior_penalty"
---print(interior_penalty.average_seminorm(x - Space.dg(Mesh.interval(4), 0):project(x)))
---```
---@param e Expression
---@return number
function saltus_interior_penalty.average_seminorm(e) end

---Dörfler's marking: the fewest cells that hold this share, from 0 to 1, of the sum.
---
---`eta2` holds the squares of the cells' indicators, as `form:per_cell()` gives them; a negative or NaN one
---is an error that names its cell. Cells come in ascending order, and ties go to the lower cell number.
---
---```lua
---print(table.unpack(mark.bulk({ 1, 4, 2, 3 }, 0.5)))
---```
---@param eta2 Vector|number[]
---@param share number
---@return integer[]
function mark.bulk(eta2, share) end

---The cells with eta2 >= share * max(eta2), or none if all are 0. The share is of squares:
---for the rule η >= θ max η, give θ².
---
---`eta2` holds the squares of the cells' indicators, as `form:per_cell()` gives them; a negative or NaN one
---is an error that names its cell. Cells come in ascending order, and ties go to the lower cell number.
---
---```lua
---print(table.unpack(mark.maximum({ 1, 4, 2, 3 }, 0.5)))
---```
---@param eta2 Vector|number[]
---@param share number
---@return integer[]
function mark.maximum(eta2, share) end

---Lists for `mesh:adapt`, with these shares of the cell count, rounded down: the cells with the
---largest indicators, and those with the smallest among the rest.
---
---`eta2` holds the squares of the cells' indicators, as `form:per_cell()` gives them; a negative or NaN one
---is an error that names its cell. Cells come in ascending order, and ties go to the lower cell number.
---
---```lua
---local refine, coarsen = mark.fraction({ 1, 2, 3, 9 }, 0.25, 0.5)
---print(Mesh.interval(2):refine():adapt{ refine = refine, coarsen = coarsen }:nodes())
---```
---@param eta2 Vector|number[]
---@param refine number
---@param coarsen? number
---@return integer[], integer[]
function mark.fraction(eta2, refine, coarsen) end

---The m x n matrix with `values[k]` in row `i[k]` and column `j[k]`. Repeated entries add, and one
---number may stand for all the values.
---
---```lua
---print(Matrix.sparse(2, 3, { 1, 2 }, { 1, 3 }, { 5, 7 }))
---```
---@param m integer
---@param n integer
---@param i integer[]|Vector
---@param j integer[]|Vector
---@param values number|Vector|number[]
---@return Matrix
function Matrix.sparse(m, n, i, j, values) end

---The sparse n x n identity.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } } - 2 * Matrix.identity(2))
---```
---@param n integer
---@return Matrix
function Matrix.identity(n) end

---The sparse matrix with this diagonal.
---
---```lua
---print(Matrix.diagonal{ 1, 2, 3 })
---```
---@param values Vector|number[]
---@return Matrix
function Matrix.diagonal(values) end

---Reads a Matrix Market file: coordinates or an array; real, integer or pattern; general, symmetric or
---skew-symmetric. Complex and compressed files are refused.
---
---```lua
---Matrix.identity(2):save("a.mtx")
---print(Matrix.load("a.mtx"))
---```
---@param path string
---@return Matrix
function Matrix.load(path) end

---Writes a Matrix Market file in which every entry reads back exactly: an array if the matrix is
---dense, and coordinates otherwise.
---
---```lua
---Matrix.identity(2):save("a.mtx")
---print(io.open("a.mtx"):read("a"))
---```
---@param path string
function Matrix:save(path) end

---The numbers of rows and of columns.
---
---```lua
---print(Matrix{ { 1, 2, 3 } }:size())
---```
---@return integer, integer
function Matrix:size() end

---The entry in row i and column j.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:get(2, 1))
---```
---@param i integer
---@param j integer
---@return number
function Matrix:get(i, j) end

---A copy of row i.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:row(2))
---```
---@param i integer
---@return Vector
function Matrix:row(i) end

---A copy of column j.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:column(2))
---```
---@param j integer
---@return Vector
function Matrix:column(j) end

---A copy of the diagonal.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:diagonal():sum())
---```
---@return Vector
function Matrix:diagonal() end

---The entries in these rows and columns, in that order. The columns default to the rows.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:submatrix{ 2, 1 })
---```
---@param rows integer[]|Vector
---@param columns? integer[]|Vector
---@return Matrix
function Matrix:submatrix(rows, columns) end

---The transpose.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:transpose())
---```
---@return Matrix
function Matrix:transpose() end

---The same matrix with all its entries stored.
---
---```lua
---Matrix.identity(2):dense():save("array.mtx")
---```
---@return Matrix
function Matrix:dense() end

---The number of entries that are not exactly zero.
---
---```lua
---print(Matrix.identity(5):nonzeros())
---```
---@return integer
function Matrix:nonzeros() end

---The rows, columns and values of the entries that are not zero, row by row, as `Matrix.sparse` takes
---them.
---
---```lua
---local i, j, values = Matrix.diagonal{ 5, 7 }:triplets()
---print(i[2], j[2], values[2])
---```
---@return integer[], integer[], Vector
function Matrix:triplets() end

---The Frobenius norm, or another. With 1, 2 or `math.huge` it is the induced norm, and with "max" the
---largest absolute entry. The 2-norm alone needs a dense copy.
---
---```lua
---local A = Matrix{ { 1, 2 }, { 3, 4 } }
---print(A:norm(), A:norm(2))
---```
---@param kind? number|"frobenius"|"max"
---@return number
function Matrix:norm(kind) end

---Whether each entry equals its mirror image, to a tolerance relative to the largest entry of its row.
---The default allows 1000 rounding errors.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:is_symmetric())
---```
---@param tolerance? number
---@return boolean
function Matrix:is_symmetric(tolerance) end

---The Schur complement on the listed unknowns, in that order: what is left when all the others are
---eliminated. Eliminated subdomains that are not coupled are solved one by one, and the result is
---sparse or dense as fits. A singular subdomain problem is an error.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:schur{ 2 })
---```
---@param indices integer[]|Vector
---@return Matrix
function Matrix:schur(indices) end

---The real and imaginary parts of all eigenvalues, in ascending order of the real and then the
---imaginary part. With B, of A z = lambda B z. Those that a singular B makes infinite come last, as
---`math.huge`; a null vector that A and B share is an error.
---
---The problem is solved densely and in double precision, and is refused at once if it cannot fit.
---
---```lua
---print(Matrix{ { 0, -1 }, { 1, 0 } }:eigenvalues())
---```
---@param B? Matrix
---@return Vector, Vector
function Matrix:eigenvalues(B) end

---What `A:eigenvalues` gives, and the real and imaginary parts of the eigenvectors as columns. Each
---has length 1, and its largest entry is real and positive. For a symmetric A and a symmetric,
---definite B, they are orthonormal in B instead.
---
---```lua
---local re, _, X = Matrix{ { 2, 1 }, { 1, 2 } }:eigenvectors()
---print(re[1], X:column(1))
---```
---@param B? Matrix
---@return Vector, Vector, Matrix, Matrix
function Matrix:eigenvectors(B) end

---All singular values, in descending order, from a dense copy.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:singular_values())
---```
---@return Vector
function Matrix:singular_values() end

---The condition number in the 2-norm: the largest singular value over the smallest, from a dense copy.
---Above 1e15 it means only that the matrix is singular to double precision.
---
---```lua
---print(Matrix{ { 1, 2 }, { 3, 4 } }:cond())
---```
---@return number
function Matrix:cond() end

---Reads a Gmsh file of version 2.2 or 4.1, ASCII or binary. Its physical groups of cells and of facets
---become names, and go by their numbers too: `ds"wall"` or `ds(7)`.
---
---`periodic = true` joins the sides that the file pairs. Curved cells are an error unless
---`straighten = true`, which keeps only their corners.
---
---```lua
---local file = assert(io.open("one.msh", "w"))
---file:write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n",
---  "$Elements\n1\n1 2 2 7 1 1 2 3\n$EndElements\n"):close()
---print((1 * dx(7)):assemble(Mesh.load("one.msh")))
---```
---@param path string
---@param options? { periodic: boolean?, straighten: boolean? }
---@return Mesh
function Mesh.load(path, options) end

---Writes a `.vtu` file for ParaView, or a `.csv` file. Each cell has points of its own, so jumps stay
---visible.
---
---`name` is what the file calls the values, by default `"u"`. `subdivisions` is the number of pieces along
---a cell's edge, by default enough for the degree. `mesh` is needed for an expression that has none. For
---several fields in one file, see `mesh:save`.
---
---```lua
---Space.dg(Mesh.square(4), 2):project(sin(x * y)):save("u.vtu")
---```
---@param path string
---@param options? { name: string?, mesh: Mesh?, subdivisions: integer? }
function Field:save(path, options) end

---Writes a `.vtu` file for ParaView, or a `.csv` file. Each cell has points of its own, so jumps stay
---visible.
---
---`name` is what the file calls the values, by default `"u"`. `subdivisions` is the number of pieces along
---a cell's edge, by default enough for the degree. `mesh` is needed for an expression that has none. For
---several fields in one file, see `mesh:save`.
---
---```lua
---grad(sin(x * y)):save("slope.csv", { mesh = Mesh.square(4), name = "slope" })
---```
---@param path string
---@param options? { name: string?, mesh: Mesh?, subdivisions: integer? }
function Expression:save(path, options) end

---Writes the mesh and any number of named fields to a `.vtu` or `.csv` file. A field is a Field, an
---expression, or a Vector or list with one value for each cell.
---
---```lua
---local mesh = Mesh.square(4)
---local uh = Space.dg(mesh, 1):project(exp(x))
---mesh:save("all.vtu", { u = uh, error = exp(x) - uh, squares = Norm.l2:per_cell(exp(x) - uh) })
---```
---@param path string
---@param fields? table<string, any>
---@param options? { subdivisions: integer? }
function Mesh:save(path, fields, options) end

---Writes the next VTU file beside the `.pvd` file, and brings that up to date. The fields are as for
---`mesh:save`. Times must increase; the mesh may change.
---
---```lua
---local series, V = Series("wave.pvd"), Space.dg(Mesh.square(4), 1)
---for step = 0, 2 do series:add(step / 10, { u = V:project(sin(x - step / 10)) }) end
---print(series)
---```
---@param time number
---@param fields Field|Expression|table<string, any>
---@param options? { mesh: Mesh?, subdivisions: integer? }
function Series:add(time, fields, options) end

---Runs `saltus reproduce` with these arguments, and returns its exit status.
---
---```lua
---require("saltus.reproduce").main{ "--help" }
---```
---@param arguments string[]
---@return integer
function saltus_reproduce.main(arguments) end

---What a paper's script reports its tables, figures and verdicts to. paper.full tells whether --full
---was given. A script that is run alone takes --full and --out DIR itself.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---print(paper.full)
---```
---@return Paper
function saltus_reproduce.paper() end

---Loads a table that lies beside the script.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local study = Table{ "h", "L2" }:add{ h = 0.5, L2 = 0.25 }:add{ h = 0.25, L2 = 0.0625 }
---study:save("published.csv")
---print(paper:load("published.csv"))
---```
---@param name string
---@return Table
function Paper:load(name) end

---Runs NAME.lua beside the script, once, and gives what it returns.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local file = io.open("common.lua", "w")
---file:write("return sin(x)"):close()
---print(paper:require("common"))
---```
---@param name string
---@return any
function Paper:require(name) end

---Starts a part of the report.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---paper:section("Table 1", "NIPG in one dimension.")
---```
---@param title string
---@param description? string
function Paper:section(title, description) end

---Prints a remark, and puts it in the report.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---paper:note("The penalty is fitted.")
---```
---@param note string
function Paper:note(note) end

---Saves NAME.csv, and shows the table in the report.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local study = Table{ "h", "L2" }:add{ h = 0.5, L2 = 0.25 }:add{ h = 0.25, L2 = 0.0625 }
---paper:table("table1", "Errors", study)
---```
---@param name string
---@param caption string
---@param tbl Table
function Paper:table(name, caption, tbl) end

---Draws subject:plot(options) into NAME.svg, or into NAME if that ends in .png, and shows it in the
---report. A Table is saved as NAME.csv too. Without gnuplot only the drawing is skipped.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local study = Table{ "h", "L2" }:add{ h = 0.5, L2 = 0.25 }:add{ h = 0.25, L2 = 0.0625 }
---paper:figure("figure1", "Errors", study, { x = "h" })
---```
---@param name string
---@param caption string
---@param subject any
---@param options? table
function Paper:figure(name, caption, subject, options) end

---The verdict "agrees" if the claim holds, else "FAILED". The evidence is as for string.format.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local e = math.abs(sin(pi))
---paper:check("sin(pi) vanishes", e < 1e-15, "it is %.1e", e)
---```
---@param claim string
---@param holds boolean
---@param evidence string
---@param ... any
---@return boolean
function Paper:check(claim, holds, evidence, ...) end

---"agrees" if there are values and all lie between the bounds, which may be infinite.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local study = Table{ "h", "L2" }:add{ h = 0.5, L2 = 0.25 }:add{ h = 0.25, L2 = 0.0625 }
---paper:within("The order is 2", study:rates("h")[2].L2_rate, 1.95, 2.05)
---```
---@param claim string
---@param values number|number[]
---@param least number
---@param most number
---@return boolean
function Paper:within(claim, values, least, most) end

---Pairs the rows that are equal in the columns keys. "agrees" if in the columns values ours are within
---absolute + relative |reference|. With complete = true, every reference row must have a partner.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local study = Table{ "h", "L2" }:add{ h = 0.5, L2 = 0.25 }:add{ h = 0.25, L2 = 0.0625 }
---local printed = Table{ "h", "L2" }:add{ h = 0.25, L2 = 0.063 }
---paper:compare("Table 1", study, printed, { keys = { "h" }, values = { "L2" }, relative = 0.01 })
---```
---@param claim string
---@param ours Table
---@param reference Table
---@param options table
---@return boolean
function Paper:compare(claim, ours, reference, options) end

---"erratum", with the finding's printed, ours and optional cause, if its comparison confirmed is true;
---else "FAILED".
---
---```lua
---local paper = require("saltus.reproduce").paper()
---paper:erratum("The value of pi", { printed = 3.41, ours = pi, confirmed = abs(pi - 3.41) > 0.01 })
---```
---@param claim string
---@param finding table
---@return boolean
function Paper:erratum(claim, finding) end

---"not reproducible", with the reason, if the comparison confirms it; else "FAILED".
---
---```lua
---local paper = require("saltus.reproduce").paper()
---local gap = 3.4e-4 / 2.8e-4 - 1
---paper:not_reproducible("Table 5", gap > 0.1, "%.0f%% off", 100 * gap)
---```
---@param claim string
---@param confirmed boolean
---@param reason string
---@param ... any
---@return boolean
function Paper:not_reproducible(claim, confirmed, reason, ...) end

---Ends a script. Run alone, it saves the verdicts, and raises an error if one is FAILED.
---
---```lua
---local paper = require("saltus.reproduce").paper()
---paper:finish()
---```
function Paper:finish() end

---A Runge-Kutta method for (d uh/dt, v) = F, where F is a linear form in v that holds the Field uh,
---in any way, and may hold t. Steps change uh in place.
---
---method is "euler", "ssprk2", "ssprk3" or "rk4" (the default), which are explicit; "backward_euler",
---"crank_nicolson", "implicit_midpoint", "sdirk2", "radau3" or "gauss4"; or any Butcher table
---{ a =, b =, c = }, where c defaults to the sums of the rows of a.
---
---time is the starting time, 0 by default. solver, tolerance and max_iterations are as for newton, and
---act on implicit stages. A linear problem is factored once.
---
---A slope limiter, such as minmod, goes between steps: read the means and slopes from uh:vector(), and
---write them back with uh:assign. examples/limiter.lua limits after every stage.
---
---```lua
---local V = Space.dg(Mesh.interval(2), 0)
---local uh = V:project(1)
---Stepper.rk{ state = uh, rhs = -uh * V:test() * dx, dt = 0.1, method = "rk4" }:advance(1)
---print(uh:at(0.3), exp(-1))
---```
---@param options table
---@return Stepper
function Stepper.rk(options) end

---Solves F(uh; v) = 0 for all v, in place, starting from uh's present value. The Jacobian is
---derivative(F, uh). Returns uh and a report { iterations, residual, history }, where history is the
---Vector of the residual's norms. A failure shows the residuals, and leaves uh as it was.
---
---tolerance bounds the last correction, relative to uh; by default the iteration goes down to rounding.
---max_iterations is 50. damping = false always takes the full step. solver is a Solver or its options.
---
---```lua
---local V = Space.dg(Mesh.interval(4), 3)
---local uh = V:project(1)
---local _, report = newton((uh^2 - 1 - x) * V:test() * dx, uh)
---print(report.iterations, Norm.l2(uh - sqrt(1 + x)))
---```
---@param F Form
---@param uh Field
---@param options? table
---@return Field, table
function newton(F, uh, options) end

---An explicit finite-difference scheme on the nodes of a uniform 1D mesh. update is called once, and
---returns a formula for each component's new value: w[i](k) is component i, k nodes to the right. The
---formulas may also hold x, Parameters, and t, the time at which the step starts. An entry of initial
---is an expression, or a list or Vector of nodal values.
---
---Past the ends of a mesh that is not periodic the values are 0, or with boundary = "copy" those of the
---end node. time is the starting time, 0 by default.
---
---```lua
---local s = Stepper.stencil{ mesh = Mesh.interval(10):periodic "x", initial = { sin(2 * pi * x) }, dt = 0.05,
---  update = function(w) return { w[1](0) - 0.5 * (w[1](0) - w[1](-1)) } end }
---print(s:advance(1):values(1))
---```
---@param options table
---@return Stepper
function Stepper.stencil(options) end

---Takes that many steps, or one, and returns the stepper. After a blow-up, a failed solve or Ctrl-C,
---the state and the time are those of the last good step.
---
---```lua
---local s = Stepper.stencil{ mesh = Mesh.interval(4):periodic "x", initial = { x }, dt = 0.25,
---  update = function(w) return { w[1](-1) } end }
---print(s:step(3):time())
---```
---@param count? integer
---@return Stepper
function Stepper:step(count) end

---Runs to the absolute time T, lands on it, and returns the stepper. Stepper.rk shortens its last step;
---a stencil refuses a T that is not a whole number of steps away.
---
---```lua
---local s = Stepper.stencil{ mesh = Mesh.interval(4):periodic "x", initial = { x }, dt = 0.25,
---  update = function(w) return { w[1](-1) } end }
---print(s:advance(1):advance(2):time())
---```
---@param T number
---@return Stepper
function Stepper:advance(T) end

---The time of the present state.
---
---```lua
---local s = Stepper.stencil{ mesh = Mesh.interval(4):periodic "x", initial = { x }, dt = 0.25,
---  update = function(w) return { w[1](-1) } end }
---print(s:step():time())
---```
---@return number
function Stepper:time() end

---A copy of a stencil's component i at s:nodes(). With one component, i may be left out.
---
---```lua
---local s = Stepper.stencil{ mesh = Mesh.interval(4):periodic "x", initial = { x }, dt = 0.25,
---  update = function(w) return { w[1](-1) } end }
---print(s:step():values(1))
---```
---@param i? integer
---@return Vector
function Stepper:values(i) end

---Overwrites a stencil's component i with an expression of x and t, or with a value for each node.
---
---```lua
---local s = Stepper.stencil{ mesh = Mesh.interval(4):periodic "x", initial = { x }, dt = 0.25,
---  update = function(w) return { w[1](-1) } end }
---print(s:set(1, { 1, 0, 0, 0 }):step():values(1))
---```
---@param i integer
---@param values Expression|number|Vector|number[]
---@return Stepper
function Stepper:set(i, values) end

---Where a stencil's values lie: the mesh's nodes, without the last if it is periodic.
---
---```lua
---local s = Stepper.stencil{ mesh = Mesh.interval(4):periodic "x", initial = { x }, dt = 0.25,
---  update = function(w) return { w[1](-1) } end }
---print(s:nodes())
---```
---@return Vector
function Stepper:nodes() end

---Upwind differences for d_t f_i + c_i d_x f_i = M_i(u) - f_i, with u the sum of the f_i. velocities
---lists the c_i, maxwellians is a function from u to the list of the M_i(u), which must sum to u, and
---initial lists the f_i. ratio is dt/dx. If the f_i are vectors, so is u.
---
---scheme chooses the source: "std" (pointwise), "roe" (upwinded), "taho" (more accurate as time goes
---on), the variants "roe_avg" and "taho_c", or for each velocity { beta = { three numbers },
---B = function(u) return { three formulas } end }, weights for the nodes j - 1, j and j + 1.
---
---model, from saltus.bgk, stands for velocities and maxwellians, and equilibrium = u0 for
---initial = M(u0). viscosity lists the q_i, by default |c_i|. boundary and time are as for a stencil.
---
---```lua
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", velocities = { -1, 1 },
---  maxwellians = function(u) return { u / 4, 3 * u / 4 } end, initial = { 0, cos(pi * x) },
---  ratio = 0.5, scheme = "roe" }
---print(s:advance(1):values(2))
---```
---@param options table
---@return BGKStepper
function Stepper.bgk(options) end

---Takes that many steps, or one, and returns the stepper.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:step(4))
---```
---@param count? integer
---@return BGKStepper
function BGKStepper:step(count) end

---Runs to the absolute time T, a whole number of steps away, and returns the stepper.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:advance(1))
---```
---@param T number
---@return BGKStepper
function BGKStepper:advance(T) end

---The time of the present state.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:step():time())
---```
---@return number
function BGKStepper:time() end

---Where the values lie: the mesh's nodes, without the last if it is periodic.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:nodes())
---```
---@return Vector
function BGKStepper:nodes() end

---A copy of f_i at the nodes; if u is a vector, of that component of f_i.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:values(2))
---```
---@param i integer
---@param component? integer
---@return Vector
function BGKStepper:values(i, component) end

---Overwrites f_i, or a component of it, with an expression of x and t, or a value for each node.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:set(1, 0):conserved())
---```
---@param i integer
---@param values Expression|number|Vector|number[]
---@param component? integer
---@return BGKStepper
function BGKStepper:set(i, values, component) end

---u, the sum of the f_i, at the nodes.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:advance(1):conserved():max())
---```
---@param component? integer
---@return Vector
function BGKStepper:conserved(component) end

---v, the sum of the c_i f_i, at the nodes.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:advance(1):flux():max())
---```
---@param component? integer
---@return Vector
function BGKStepper:flux(component) end

---The dissipative variable z_j at the nodes, for j from 1 to one less than the number of velocities.
---These vanish at equilibrium to first order in u, and decay as 1/t where u decays as t^(-1/2). For a
---scalar u, (u, z) = D f with D diag(M_i'(0)) D^T = I. For a vector, z_j = f_j - M_j'(0) u.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:advance(1):dissipative(1):max())
---```
---@param j? integer
---@param component? integer
---@return Vector
function BGKStepper:dissipative(j, component) end

---Linearises the scheme at each listed value of u, by default over the present solution's range, and
---returns { cfl, amplification, stable, monotone, conservative }. cfl is ratio times the largest speed,
---and amplification the most that a Fourier mode grows in a step.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s:check().stable, s:check{ 0 }.monotone)
---```
---@param states? (number|number[])[]
---@return table
function BGKStepper:check(states) end

---The model { velocities, maxwellians } of u_t + v_x = 0, v_t + lambda^2 u_x = F(u) - v. flux is the
---function F, of a scalar or a vector; lambda must exceed |F'| for the system to be dissipative.
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---print(s)
---```
---@param options table
---@return table
function saltus_bgk.jin_xin(options) end

---The model with velocities -lambda, 0 and lambda and, for p = phi(u)/lambda + beta u, the Maxwellians
---(p - F/lambda)/2, u - p and (p + F/lambda)/2. phi is the integral of |F'| from 0 to u; it is derived
---if F is quadratic. The system is dissipative if lambda > |F'|/(1 - beta).
---
---```lua
---local model = require "saltus.bgk".three_velocities{ flux = function(u) return u - u^2 end,
---  lambda = 2.1, beta = 0.1 }
---print(table.unpack(model.maxwellians(0.5)))
---```
---@param options table
---@return table
function saltus_bgk.three_velocities(options) end

---A reference solution at the mesh's nodes: the trapezoidal rule along characteristics on meshes
---refinement (an even number, 2 by default) and twice that times as fine, extrapolated to fourth order.
---The system and its data, which must be expressions, are given as for Stepper.bgk. The velocities must
---be whole multiples of one speed c, and the step is dx/(refinement c).
---
---```lua
---local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
---local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
---  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
---local reference = require "saltus.bgk".characteristics{ mesh = Mesh.interval(20, -1, 1):periodic "x",
---  model = model, equilibrium = cos(pi * x) / 4 }
---print((s:advance(1):conserved() - reference:advance(1):conserved()):abs():max())
---```
---@param options table
---@return BGKStepper
function saltus_bgk.characteristics(options) end

---Prints the signature, the meaning and an example of a function, given itself or its name. Given an
---object, it lists its methods; given a topic, its names; given any other word, the entries that
---mention it. With no argument it lists every name.
---
---At the prompt, Tab completes names, methods and files, Ctrl-C stops a computation and keeps what was
---defined, and Ctrl-D leaves.
---
---```lua
---help(help)
---help "program"
---```
---@param subject? any
function help(subject) end

---The bilinear and the linear form of the upwind method for b . grad u + c u = f, with u = g where
---b . n < 0 on the boundary. The sign of b . n is taken point by point. The problem is a table:
---
---  velocity    b: a vector, a list of its components, or in 1D a scalar
---  reaction    c, 0 by default
---  source      f, 0 by default
---  inflow      g, 0 by default
---  exact       a solution, from which f and g are derived unless they are given
---  quadrature  the options of every measure: order, cuts, singular, tolerance
---
---```lua
---local transport = require "saltus.transport"
---local V = Space.dg(Mesh.square(2), 3)
---local problem = { velocity = vec{ 1, 1 + x }, reaction = 1, exact = sin(x + y) }
---local uh = solve(transport.upwind(V, problem))
---print(Norm.l2(problem.exact - uh))
---```
---@param V Space
---@param problem table
---@return Form, Form
function saltus_transport.upwind(V, problem) end

---The DG norm. Its square is the integral of (c - div(b) / 2) e^2, plus that of |b . n| jump(e)^2 / 2
---over all facets, and equals B(e, e). It is a norm if c - div(b) / 2 > 0.
---
---```lua
---local transport = require "saltus.transport"
---local V = Space.dg(Mesh.square(2), 3)
---local problem = { velocity = vec{ 1, 1 + x }, reaction = 1, exact = sin(x + y) }
---local uh = solve(transport.upwind(V, problem))
---print(transport.norm(problem)(problem.exact - uh))
---```
---@param problem table
---@return Norm
function saltus_transport.norm(problem) end

---B(u, v) for any two expressions: a trial and a test function of different spaces, a factor of a
---product, or a Field and a test function, as a stepper's right-hand side needs. It is the sum over the
---cells of (b . grad u + c u, v), and of (max(-b . n, 0) jump(u), v) on their boundaries.
---
---```lua
---local transport = require "saltus.transport"
---local V = Space.dg(Mesh.square(2), 3)
---local problem = { velocity = vec{ 1, 1 + x }, reaction = 1, exact = sin(x + y) }
---local uh = V:project(x * y)
---print(transport.form(uh, uh, problem):assemble(), transport.norm(problem)(uh)^2)
---```
---@param u Expression
---@param v Expression
---@param problem table
---@return Form
function saltus_transport.form(u, v, problem) end

---The inner product of the DG norm, which is (B(u, v) + B(v, u)) / 2.
---
---```lua
---local transport = require "saltus.transport"
---local V = Space.dg(Mesh.square(2), 3)
---local problem = { velocity = vec{ 1, 1 + x }, reaction = 1, exact = sin(x + y) }
---print(transport.product(V:trial(), V:test(), problem):assemble():eigenvalues():min())
---```
---@param u Expression
---@param v Expression
---@param problem table
---@return Form
function saltus_transport.product(u, v, problem) end

---The entries of all the arguments, in turn.
---
---```lua
---print(Vector.join(Vector(2), { 1, 2 }))
---```
---@param ... Vector|number[]
---@return Vector
function Vector.join(...) end

---The dot product, with a compensated sum.
---
---```lua
---print(Vector{ 1, 2 }:dot{ 3, 4 })
---```
---@param c Vector|number[]
---@return number
function Vector:dot(c) end

---The sum of the entries, compensated so that small ones are not lost.
---
---```lua
---print(Vector{ 1e100, 1, -1e100 }:sum())
---```
---@return number
function Vector:sum() end

---The largest entry.
---
---```lua
---print(Vector{ 1, -5, 2 }:max())
---```
---@return number
function Vector:max() end

---The smallest entry.
---
---```lua
---print(Vector{ 1, -5, 2 }:min())
---```
---@return number
function Vector:min() end

---The Euclidean norm, or the p-norm for p from 1 to `math.huge`.
---
---```lua
---print(Vector{ 3, -4 }:norm(), Vector{ 3, -4 }:norm(math.huge))
---```
---@param p? number
---@return number
function Vector:norm(p) end

---The list of indices that puts the entries in ascending order. Ties go to the lower index.
---
---```lua
---local b = Vector{ 3, 1, 2 }
---print(b:select(b:argsort()))
---```
---@return integer[]
function Vector:argsort() end

---The entries as a plain Lua list.
---
---```lua
---print(table.concat(Vector{ 1, 2 }:list(), " "))
---```
---@return number[]
function Vector:list() end

---A new Vector with the same entries.
---
---```lua
---local b = Vector(2)
---local c = b:copy()
---c[1] = 1
---print(b, c)
---```
---@return Vector
function Vector:copy() end

---The absolute values.
---
---```lua
---print(Vector{ 1, -5 }:abs())
---```
---@return Vector
function Vector:abs() end

---The values of a Lua function at the entries.
---
---```lua
---print(Vector{ 1, 4 }:map(math.sqrt))
---```
---@param f function
---@return Vector
function Vector:map(f) end

---A copy of the entries from `first` to `last`, or to the end.
---
---```lua
---local b = Vector{ 1, 4, 9 }
---print(b:slice(2) - b:slice(1, #b - 1))
---```
---@param first integer
---@param last? integer
---@return Vector
function Vector:slice(first, last) end

---A copy of the entries at these indices, in that order.
---
---```lua
---print(Vector{ 10, 20, 30 }:select{ 3, 1 })
---```
---@param indices integer[]|Vector
---@return Vector
function Vector:select(indices) end

---Overwrites the entries at these indices, with one value each or with one for all.
---
---```lua
---local b = Vector(4)
---b:set({ 1, 4 }, 1)
---print(b)
---```
---@param indices integer[]|Vector
---@param values number|Vector|number[]
function Vector:set(indices, values) end

---The orthonormal discrete sine transform, which is its own inverse. Entry j is sqrt(2/(n+1)) times
---the sum of b[i] sin(i j pi/(n+1)). It takes O(n log n).
---
---```lua
---print(Vector{ 1, 2, 3 }:sine_transform():sine_transform())
---```
---@return Vector
function Vector:sine_transform() end

---Writes a Matrix Market array of one column.
---
---```lua
---Vector{ 1, 2 }:save("b.mtx")
---print(Matrix.load("b.mtx"):column(1))
---```
---@param path string
function Vector:save(path) end
