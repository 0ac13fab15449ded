return {
  title = "Vectors",
  {
    name = "Vector",
    signatures = { "Vector{ a, b, ... }", "Vector(n [, value])", "Vector(n, function(i) ... end)" },
    params = { { "entries", "integer|number[]|Vector" }, { "value?", "number|function" } },
    returns = "Vector",
    text = [[
A list of numbers with arithmetic, accepted wherever a list of numbers is. `Vector(n)` holds zeros.
`#b` is its size, `b[i]` can be read and assigned, and `ipairs` works.

`+ - * / ^` act entry by entry, with a Vector, a list or a number on the other side. An index out of
range is an error, and so is a result that is not finite.]],
    example = [[
local b = Vector{ 3, 4 }
b[1] = 1
print(2 * b + Vector(2, math.sqrt))]],
  },
  {
    name = "Vector.join",
    signatures = { "Vector.join(b, c, ...)" },
    params = { { "...", "Vector|number[]" } },
    returns = "Vector",
    text = [[The entries of all the arguments, in turn.]],
    example = [[print(Vector.join(Vector(2), { 1, 2 }))]],
  },
  {
    name = "Vector:dot",
    signatures = { "b:dot(c)" },
    params = { { "c", "Vector|number[]" } },
    returns = "number",
    text = [[The dot product, with a compensated sum.]],
    example = [[print(Vector{ 1, 2 }:dot{ 3, 4 })]],
  },
  {
    name = "Vector:sum",
    signatures = { "b:sum()" },
    params = {},
    returns = "number",
    text = [[The sum of the entries, compensated so that small ones are not lost.]],
    example = [[print(Vector{ 1e100, 1, -1e100 }:sum())]],
  },
  {
    name = "Vector:max",
    signatures = { "b:max()" },
    params = {},
    returns = "number",
    text = [[The largest entry.]],
    example = [[print(Vector{ 1, -5, 2 }:max())]],
  },
  {
    name = "Vector:min",
    signatures = { "b:min()" },
    params = {},
    returns = "number",
    text = [[The smallest entry.]],
    example = [[print(Vector{ 1, -5, 2 }:min())]],
  },
  {
    name = "Vector:norm",
    signatures = { "b:norm([p])" },
    params = { { "p?", "number" } },
    returns = "number",
    text = [[The Euclidean norm, or the p-norm for p from 1 to `math.huge`.]],
    example = [[print(Vector{ 3, -4 }:norm(), Vector{ 3, -4 }:norm(math.huge))]],
  },
  {
    name = "Vector:argsort",
    signatures = { "b:argsort()" },
    params = {},
    returns = "integer[]",
    text = [[
The list of indices that puts the entries in ascending order. Ties go to the lower index.]],
    example = [[
local b = Vector{ 3, 1, 2 }
print(b:select(b:argsort()))]],
  },
  {
    name = "Vector:list",
    signatures = { "b:list()" },
    params = {},
    returns = "number[]",
    text = [[The entries as a plain Lua list.]],
    example = [[print(table.concat(Vector{ 1, 2 }:list(), " "))]],
  },
  {
    name = "Vector:copy",
    signatures = { "b:copy()" },
    params = {},
    returns = "Vector",
    text = [[A new Vector with the same entries.]],
    example = [[
local b = Vector(2)
local c = b:copy()
c[1] = 1
print(b, c)]],
  },
  {
    name = "Vector:abs",
    signatures = { "b:abs()" },
    params = {},
    returns = "Vector",
    text = [[The absolute values.]],
    example = [[print(Vector{ 1, -5 }:abs())]],
  },
  {
    name = "Vector:map",
    signatures = { "b:map(f)" },
    params = { { "f", "function" } },
    returns = "Vector",
    text = [[The values of a Lua function at the entries.]],
    example = [[print(Vector{ 1, 4 }:map(math.sqrt))]],
  },
  {
    name = "Vector:slice",
    signatures = { "b:slice(first [, last])" },
    params = { { "first", "integer" }, { "last?", "integer" } },
    returns = "Vector",
    text = [[A copy of the entries from `first` to `last`, or to the end.]],
    example = [[
local b = Vector{ 1, 4, 9 }
print(b:slice(2) - b:slice(1, #b - 1))]],
  },
  {
    name = "Vector:select",
    signatures = { "b:select(indices)" },
    params = { { "indices", "integer[]|Vector" } },
    returns = "Vector",
    text = [[A copy of the entries at these indices, in that order.]],
    example = [[print(Vector{ 10, 20, 30 }:select{ 3, 1 })]],
  },
  {
    name = "Vector:set",
    signatures = { "b:set(indices, values)" },
    params = { { "indices", "integer[]|Vector" }, { "values", "number|Vector|number[]" } },
    text = [[Overwrites the entries at these indices, with one value each or with one for all.]],
    example = [[
local b = Vector(4)
b:set({ 1, 4 }, 1)
print(b)]],
  },
  {
    name = "Vector:sine_transform",
    signatures = { "b:sine_transform()" },
    params = {},
    returns = "Vector",
    text = [[
The orthonormal discrete sine transform, which is its own inverse. Entry j is sqrt(2/(n+1)) times
the sum of b[i] sin(i j pi/(n+1)). It takes O(n log n).]],
    example = [[print(Vector{ 1, 2, 3 }:sine_transform():sine_transform())]],
  },
  {
    name = "Vector:save",
    signatures = { "b:save(\"b.mtx\")" },
    params = { { "path", "string" } },
    text = [[Writes a Matrix Market array of one column.]],
    example = [[
Vector{ 1, 2 }:save("b.mtx")
print(Matrix.load("b.mtx"):column(1))]],
  },
}
