local function fails(pattern, f, ...)
  local ok, message = pcall(f, ...)
  assert.is_false(ok)
  assert.matches(pattern, message)
end

local function random_matrix(m, n)
  local rows = {}
  for i = 1, m do rows[i] = Vector(n, function() return 2 * math.random() - 1 end) end
  return Matrix(rows)
end

local function second_difference(n)
  local i, j, values = {}, {}, {}
  for row = 1, n do
    for column = math.max(row - 1, 1), math.min(row + 1, n) do
      i[#i + 1], j[#j + 1], values[#values + 1] = row, column, row == column and 2 or -1
    end
  end
  return Matrix.sparse(n, n, i, j, values)
end

describe("Vector", function()
  it("acts as a list", function()
    local b = Vector{ 3, 1, 2, 1 }
    b[1] = 4
    assert.same({ 4, 1, 2, 1 }, { table.unpack(b) })
    for _, iterate in ipairs{ ipairs, pairs } do
      local seen = {}
      for i, value in iterate(b) do seen[i] = value end
      assert.same(b:list(), seen)
    end
    assert.same({ 2, 4, 3, 1 }, b:argsort())
    assert.same({ 1, 1, 2, 4 }, b:select(b:argsort()):list())
    b:set({ 4, 3, 2, 1 }, b)
    assert.equal("Vector{ 1, 2, 1, 4 }", tostring(b))
    assert.equal("Vector{ 0, 0, 0, 0, ... 92 more ..., 0, 0, 0, 0 }", tostring(Vector(100)))
  end)

  it("does arithmetic entry by entry", function()
    local b = Vector{ 3, -4 }
    assert.same({ -4, 6 }, (2 - b * 2 + { 0, -4 }):list())
    assert.same({ -3, 4 }, (-b ^ 2 / b):list())
    assert.same({ 5, 7, 4 }, { b:norm(), b:norm(1), b:norm(math.huge) })
    assert.same({ -1, 3, -4, 25 }, { b:sum(), b:max(), b:min(), b:dot(b) })
    assert.same({ 3, 4 }, b:abs():list())
    assert.same({ 3, 4 }, b:map(math.abs):list())
  end)

  it("sums without losing small terms, and scales its norm", function()
    assert.equal(1, Vector{ 1e100, 1, -1e100 }:sum())
    assert.near(5, Vector{ 3e200, 4e200 }:norm() / 1e200, 1e-14)
    assert.near(5, Vector{ 3e-200, 4e-200 }:norm() / 1e-200, 1e-14)
  end)

  it("refuses bad input", function()
    local b = Vector{ 1, 0 }
    fails("from 1 to 2, not 3", function() return b[3] end)
    fails("from 1 to 2, not 0", function() b[0] = 1 end)
    fails("not NaN", function() b[1] = 0 / 0 end)
    fails("entry 2 of the result is not finite", function() return 1 / b end)
    fails("must have 2 entries, not 3", function() return b + Vector(3) end)
    fails("entry 2", Vector, { 1, "one" })
    fails("result for entry 2", b.map, b, math.log)
    fails("empty", b.max, Vector(0))
  end)
end)

describe("Matrix", function()
  before_each(function() math.randomseed(7) end)

  it("adds repeated entries, and gives them back", function()
    local A = Matrix.sparse(2, 3, { 2, 1, 2, 1, 1 }, { 3, 1, 3, 2, 2 }, { 1, 5, 2, 4, -4 })
    local i, j, values = A:triplets()
    assert.same({ { 1, 2 }, { 1, 3 }, { 5, 3 } }, { i, j, values:list() })
    assert.same({ 2, 2, 3 }, { A:nonzeros(), A:size() })
    assert.same({ 5, 9 }, (A * { 1, 2, 3 }):list())
    assert.same({ 5, 0, 6 }, (Vector{ 1, 2 } * A):list())
    for _, B in ipairs{ A, A:dense() } do
      assert.equal(0, (B:submatrix({ 2, 1 }, { 3, 3, 1 }) - Matrix{ { 3, 3, 0 }, { 0, 0, 5 } }):norm())
    end
  end)

  it("mixes sparse and dense operands", function()
    local S, D, b = second_difference(70), random_matrix(70, 70), Vector(70, math.sin)
    local product = (2 * S - D / 4) * (S * D + Matrix.identity(70)) * -S:transpose()
    local inner = S * (D * -(S * b)) - S * b
    assert.near(0, (product * b - (2 * (S * inner) - D * inner / 4)):norm(), 1e-11)
  end)

  it("has the usual norms", function()
    local A = Matrix{ { 1, -2 }, { 3, 4 } }
    assert.same({ 6, 7, 4 }, { A:norm(1), A:norm(math.huge), A:norm("max") })
    assert.near(math.sqrt(30), A:norm(), 1e-14)
    assert.near(math.sqrt(15 + math.sqrt(125)), A:norm(2), 1e-14)
  end)

  it("refuses bad input", function()
    local A = Matrix{ { 1, 2 }, { 3, 4 } }
    fails("row 2 of the Matrix has 1 entries", Matrix, { { 1, 2 }, { 3 } })
    fails("entry 1 of the row indices", Matrix.sparse, 2, 2, { 3 }, { 1 }, { 1 })
    fails("equally long", Matrix.sparse, 2, 2, { 1 }, { 1, 2 }, { 1 })
    fails("must have 2 entries", function() return A * Vector(3) end)
    fails("sizes must match", function() return A + Matrix.identity(3) end)
    fails("overflows", function() return A * 1e308 * 1e308 end)
    fails("memory", A.dense, Matrix.identity(1e6))
  end)
end)

describe("eigenvalues", function()
  before_each(function() math.randomseed(11) end)

  -- The largest |A z - lambda B z| over the finite eigenvalues.
  local function residual(A, B)
    local re, im, X, Y = A:eigenvectors(B)
    B = B or Matrix.identity(#re)
    local worst = 0
    for j = 1, #re do
      assert.is_true(j == 1 or re[j - 1] <= re[j])
      local p, q = X:column(j), Y:column(j)
      assert.is_true(p:norm() > 0.01)
      if re[j] < math.huge then
        worst = math.max(worst, (A * p - B * (re[j] * p - im[j] * q)):norm(),
                         (A * q - B * (re[j] * q + im[j] * p)):norm())
      end
    end
    return worst
  end

  it("match the second difference's", function()
    local A = second_difference(30)
    local exact = Vector(30, function(j) return 4 * math.sin(j * math.pi / 62) ^ 2 end)
    local re, im = A:eigenvalues()
    assert.near(0, (re - exact):norm(), 1e-13)
    assert.equal(0, im:norm())
    assert.near(exact[30] / exact[1], A:cond(), 1e-9)
    assert.equal(math.huge, Matrix.diagonal{ 1, 0 }:cond())
  end)

  it("solve every kind of pencil", function()
    local R, S = random_matrix(20, 20), second_difference(20)
    local singular = Matrix.diagonal(Vector(20, function(i) return i % 5 end))
    for _, A in ipairs{ R, R + R:transpose() } do
      for _, B in ipairs{ false, S, -S, random_matrix(20, 20), singular } do
        assert.near(0, residual(A, B or nil), 1e-10)
      end
    end
    local re = S:eigenvalues(singular)
    assert.is_true(re[16] < 10 and re[17] == math.huge)
  end)

  it("come with vectors that are orthonormal in a definite B", function()
    local R, B = random_matrix(9, 9), second_difference(9) * 1e-7
    local _, _, X, Y = (R + R:transpose()):eigenvectors(B)
    assert.near(0, (X:transpose() * B * X - Matrix.identity(9)):norm(), 1e-13)
    assert.equal(0, Y:norm())
  end)

  it("order a conjugate pair by imaginary part", function()
    local re, im = Matrix{ { 0, -2 }, { 2, 0 } }:eigenvalues()
    assert.near(0, re:norm() + (im - { -2, 2 }):norm(), 1e-15)
  end)

  it("are not troubled by scale", function()
    local D, S = Matrix.diagonal{ 1, 1e-15, 1e9 }, second_difference(3)
    assert.near(0, ((D * S * D):eigenvalues(D * D) - S:eigenvalues()):norm(), 1e-14)
  end)

  it("treat rows that are only rounding as zero", function()
    local re = second_difference(3):eigenvalues(Matrix.diagonal{ 1, 1e-32, 1 })
    assert.near(0, (re:slice(1, 2) - { 1, 2 }):norm(), 1e-14)
    assert.equal(math.huge, re[3])
    local _, im = Matrix{ { 0, 1e-17, 0 }, { -1e-17, 0, 0 }, { 0, 0, 1 } }:eigenvalues()
    assert.equal(0, im:norm())
  end)

  it("refuse what has no answer or cannot fit", function()
    local A, R = Matrix.identity(1e6), random_matrix(4, 6)
    fails("memory", A.eigenvalues, A)
    fails("memory", A.cond, A)
    fails("square", A.eigenvalues, R)
    fails("share a null vector", A.eigenvalues, R:transpose() * second_difference(4) * R, R:transpose() * R)
  end)
end)

describe("Matrix Market", function()
  local base = os.tmpname()
  local path = base .. ".mtx"
  teardown(function() os.remove(base) os.remove(path) end)

  local function load(text)
    local file = assert(io.open(path, "wb"))
    file:write(text)
    file:close()
    return Matrix.load(path)
  end

  it("reads back exactly", function()
    local empty = Matrix.sparse(2, 3, {}, {}, {})
    for _, A in ipairs{ random_matrix(3, 5) / 3, second_difference(6) * 1e-300 / 7, empty } do
      A:save(path)
      assert.equal(0, (Matrix.load(path) - A):norm())
    end
    Vector{ 0.1, -2 }:save(path)
    assert.same({ 0.1, -2 }, Matrix.load(path):column(1):list())
  end)

  it("reads every real variety", function()
    for text, rows in pairs{
      ["coordinate pattern symmetric\n%\n2 2 2\n1 1\n2 1\n"] = { { 1, 1 }, { 1, 0 } },
      ["coordinate integer skew-symmetric\r\n\r\n2 2 1\r\n2 1 3"] = { { 0, -3 }, { 3, 0 } },
      ["COORDINATE Real General\r1 2 2\r1 2 2.5D-01\r 1\t2 \u{2212}1 \r"] = { { 0, -0.75 } },
      ["array real general\n2 2\n1\n2\n3\n4\n"] = { { 1, 3 }, { 2, 4 } },
      ["array real symmetric\n2 2\n1\n2\n3\n"] = { { 1, 2 }, { 2, 3 } },
      ["array real skew-symmetric\n2 2\n5\n"] = { { 0, -5 }, { 5, 0 } },
    } do
      assert.equal(0, (load("\u{feff}%%MatrixMarket matrix " .. text) - Matrix(rows)):norm(), text)
    end
  end)

  it("names the line and the cause of a fault", function()
    for text, pattern in pairs{
      ["coordinate complex general\n1 1 1\n1 1 1 1\n"] = "line 1: the matrix is complex",
      ["coordinate real general\n2 2 1\n0 1 1\n"] = "line 3: the row must be a whole number from 1 to 2",
      ["coordinate real general\n2 2 2\n1 1 1.0\n"] = "ends after 1 of its 2 entries",
      ["coordinate real general\n2 2 1\n1 1 1\n2 2 1\n"] = "line 4: there are more entries",
      ["coordinate real general\n2 2 1\n1 1 1,5\n"] = "decimal point",
      ["coordinate real general\n2 2 1\n1 1 nan\n"] = "finite",
      ["coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n"] = "one triangle only",
      ["coordinate real general\n2000000000 2 0\n"] = "the number of rows",
      ["array real general\n90000 90000\n1\n"] = "too short",
    } do
      fails(pattern, load, "%%MatrixMarket matrix " .. text)
    end
    fails("must start with", load, "1 1 1\n")
  end)
end)
