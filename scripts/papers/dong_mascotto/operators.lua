-- Norms of operators on one cell. There the basis is orthonormal up to one factor, with the degree
-- along x running fastest, so an L2 projection just drops coefficients.
local operators = {}

function operators.range(first, last)
  local list = {}
  for i = first, last do list[#list + 1] = i end
  return list
end

-- The positions of Q_p's coefficients among those of Q_degree.
function operators.positions(dim, p, degree)
  local list = {}
  for j = 0, dim == 2 and p or 0 do
    for i = 1, p + 1 do list[#list + 1] = j * (degree + 1) + i end
  end
  return list
end

-- The square root of the largest eigenvalue of a semidefinite operator, by Lanczos's method.
function operators.root_of_largest(size, apply)
  local q = Vector(size)
  for i = 1, size do q[i] = sin(i * i) end
  local basis, rows, columns, entries = { q / q:norm() }, {}, {}, {}
  local function put(i, j, value)
    rows[#rows + 1], columns[#columns + 1], entries[#entries + 1] = i, j, value
  end
  for k = 1, size do
    local r = apply(basis[k])
    put(k, k, r:dot(basis[k]))
    for _ = 1, 2 do
      for _, earlier in ipairs(basis) do r = r - r:dot(earlier) * earlier end
    end
    local length = r:norm()
    local values, _, vectors = Matrix.sparse(k, k, rows, columns, entries):eigenvectors()
    if k == size or length * abs(vectors:get(k, k)) <= 1e-8 * abs(values[k]) then
      return sqrt(abs(values[k]))
    end
    basis[k + 1] = r / length
    put(k, k + 1, length)
    put(k + 1, k, length)
  end
end

return operators
