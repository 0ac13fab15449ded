return {
  title = "Matrices",
  {
    name = "Matrix",
    signatures = { "Matrix{ row, row, ... }" },
    params = { { "rows", "(number[]|Vector)[]" } },
    returns = "Matrix",
    text = [[
The dense matrix with these rows. Any Matrix, dense, sparse or assembled, has `A + B`, `A - B`, `A *
B`, `A * b`, `b * A`, `s * A` and `A / s`. It does not change once made.]],
    example = [[
local A = Matrix{ { 1, 2 }, { 3, 4 } }
print(A * { 1, 1 }, A * A - 2 * A)]],
  },
  {
    name = "Matrix.sparse",
    signatures = { "Matrix.sparse(m, n, i, j, values)" },
    params = {
      { "m", "integer" },
      { "n", "integer" },
      { "i", "integer[]|Vector" },
      { "j", "integer[]|Vector" },
      { "values", "number|Vector|number[]" },
    },
    returns = "Matrix",
    text = [[
The m x n matrix with `values[k]` in row `i[k]` and column `j[k]`. Repeated entries add, and one
number may stand for all the values.]],
    example = [[print(Matrix.sparse(2, 3, { 1, 2 }, { 1, 3 }, { 5, 7 }))]],
  },
  {
    name = "Matrix.identity",
    signatures = { "Matrix.identity(n)" },
    params = { { "n", "integer" } },
    returns = "Matrix",
    text = [[The sparse n x n identity.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } } - 2 * Matrix.identity(2))]],
  },
  {
    name = "Matrix.diagonal",
    signatures = { "Matrix.diagonal(values)" },
    params = { { "values", "Vector|number[]" } },
    returns = "Matrix",
    text = [[The sparse matrix with this diagonal.]],
    example = [[print(Matrix.diagonal{ 1, 2, 3 })]],
  },
  {
    name = "Matrix.load",
    signatures = { "Matrix.load(path)" },
    params = { { "path", "string" } },
    returns = "Matrix",
    text = [[
Reads a Matrix Market file: coordinates or an array; real, integer or pattern; general, symmetric or
skew-symmetric. Complex and compressed files are refused.]],
    example = [[
Matrix.identity(2):save("a.mtx")
print(Matrix.load("a.mtx"))]],
  },
  {
    name = "Matrix:save",
    signatures = { "A:save(\"a.mtx\")" },
    params = { { "path", "string" } },
    text = [[
Writes a Matrix Market file in which every entry reads back exactly: an array if the matrix is
dense, and coordinates otherwise.]],
    example = [[
Matrix.identity(2):save("a.mtx")
print(io.open("a.mtx"):read("a"))]],
  },
  {
    name = "Matrix:size",
    signatures = { "A:size()" },
    params = {},
    returns = "integer, integer",
    text = [[The numbers of rows and of columns.]],
    example = [[print(Matrix{ { 1, 2, 3 } }:size())]],
  },
  {
    name = "Matrix:get",
    signatures = { "A:get(i, j)" },
    params = { { "i", "integer" }, { "j", "integer" } },
    returns = "number",
    text = [[The entry in row i and column j.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:get(2, 1))]],
  },
  {
    name = "Matrix:row",
    signatures = { "A:row(i)" },
    params = { { "i", "integer" } },
    returns = "Vector",
    text = [[A copy of row i.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:row(2))]],
  },
  {
    name = "Matrix:column",
    signatures = { "A:column(j)" },
    params = { { "j", "integer" } },
    returns = "Vector",
    text = [[A copy of column j.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:column(2))]],
  },
  {
    name = "Matrix:diagonal",
    signatures = { "A:diagonal()" },
    params = {},
    returns = "Vector",
    text = [[A copy of the diagonal.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:diagonal():sum())]],
  },
  {
    name = "Matrix:submatrix",
    signatures = { "A:submatrix(rows [, columns])" },
    params = { { "rows", "integer[]|Vector" }, { "columns?", "integer[]|Vector" } },
    returns = "Matrix",
    text = [[
The entries in these rows and columns, in that order. The columns default to the rows.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:submatrix{ 2, 1 })]],
  },
  {
    name = "Matrix:transpose",
    signatures = { "A:transpose()" },
    params = {},
    returns = "Matrix",
    text = [[The transpose.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:transpose())]],
  },
  {
    name = "Matrix:dense",
    signatures = { "A:dense()" },
    params = {},
    returns = "Matrix",
    text = [[The same matrix with all its entries stored.]],
    example = [[Matrix.identity(2):dense():save("array.mtx")]],
  },
  {
    name = "Matrix:nonzeros",
    signatures = { "A:nonzeros()" },
    params = {},
    returns = "integer",
    text = [[The number of entries that are not exactly zero.]],
    example = [[print(Matrix.identity(5):nonzeros())]],
  },
  {
    name = "Matrix:triplets",
    signatures = { "A:triplets()" },
    params = {},
    returns = "integer[], integer[], Vector",
    text = [[
The rows, columns and values of the entries that are not zero, row by row, as `Matrix.sparse` takes
them.]],
    example = [[
local i, j, values = Matrix.diagonal{ 5, 7 }:triplets()
print(i[2], j[2], values[2])]],
  },
  {
    name = "Matrix:norm",
    signatures = { "A:norm([kind])" },
    params = { { "kind?", "number|\"frobenius\"|\"max\"" } },
    returns = "number",
    text = [[
The Frobenius norm, or another. With 1, 2 or `math.huge` it is the induced norm, and with "max" the
largest absolute entry. The 2-norm alone needs a dense copy.]],
    example = [[
local A = Matrix{ { 1, 2 }, { 3, 4 } }
print(A:norm(), A:norm(2))]],
  },
  {
    name = "Matrix:is_symmetric",
    signatures = { "A:is_symmetric([tolerance])" },
    params = { { "tolerance?", "number" } },
    returns = "boolean",
    text = [[
Whether each entry equals its mirror image, to a tolerance relative to the largest entry of its row.
The default allows 1000 rounding errors.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:is_symmetric())]],
  },
  {
    name = "Matrix:schur",
    signatures = { "A:schur(indices)" },
    params = { { "indices", "integer[]|Vector" } },
    returns = "Matrix",
    text = [[
The Schur complement on the listed unknowns, in that order: what is left when all the others are
eliminated. Eliminated subdomains that are not coupled are solved one by one, and the result is
sparse or dense as fits. A singular subdomain problem is an error.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:schur{ 2 })]],
  },
  {
    name = "Matrix:eigenvalues",
    signatures = { "A:eigenvalues([B])" },
    params = { { "B?", "Matrix" } },
    returns = "Vector, Vector",
    text = [[
The real and imaginary parts of all eigenvalues, in ascending order of the real and then the
imaginary part. With B, of A z = lambda B z. Those that a singular B makes infinite come last, as
`math.huge`; a null vector that A and B share is an error.

The problem is solved densely and in double precision, and is refused at once if it cannot fit.]],
    example = [[print(Matrix{ { 0, -1 }, { 1, 0 } }:eigenvalues())]],
  },
  {
    name = "Matrix:eigenvectors",
    signatures = { "A:eigenvectors([B])" },
    params = { { "B?", "Matrix" } },
    returns = "Vector, Vector, Matrix, Matrix",
    text = [[
What `A:eigenvalues` gives, and the real and imaginary parts of the eigenvectors as columns. Each
has length 1, and its largest entry is real and positive. For a symmetric A and a symmetric,
definite B, they are orthonormal in B instead.]],
    example = [[
local re, _, X = Matrix{ { 2, 1 }, { 1, 2 } }:eigenvectors()
print(re[1], X:column(1))]],
  },
  {
    name = "Matrix:singular_values",
    signatures = { "A:singular_values()" },
    params = {},
    returns = "Vector",
    text = [[All singular values, in descending order, from a dense copy.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:singular_values())]],
  },
  {
    name = "Matrix:cond",
    signatures = { "A:cond()" },
    params = {},
    returns = "number",
    text = [[
The condition number in the 2-norm: the largest singular value over the smallest, from a dense copy.
Above 1e15 it means only that the matrix is singular to double precision.]],
    example = [[print(Matrix{ { 1, 2 }, { 3, 4 } }:cond())]],
  },
}
