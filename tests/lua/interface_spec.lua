local five_point = require "saltus.five_point"

local function fails(pattern, f, ...)
  local ok, message = pcall(f, ...)
  assert.is_false(ok)
  assert.matches(pattern, message)
end

local function stencil_of(west, center, east, north, south)
  return { west = west, center = center, east = east, north = north, south = south }
end

local function distance(ours, exact)
  return (ours - exact):norm() / exact:norm()
end

local function directly(stencil, n, m1, m2)
  local grid = five_point.grid(1 / 30, { x = { 0, (n + 1) / 30 }, y = { (-m2 - 1) / 30, (m1 + 1) / 30 } })
  return grid:matrix(stencil):schur(grid:row(0))
end

local function check_interface(stencil, n, m1, m2, tolerance)
  local C, S = five_point.interface(stencil, n, m1, m2), directly(stencil, n, m1, m2)
  local b = Vector(n, function(i) return math.sin(i * i) end)
  assert.near(0, distance(C:matrix(), S), tolerance, tostring(C))
  assert.near(0, distance(C * b, S * b), tolerance, tostring(C))
  assert.near(0, distance(C:solve(S * b), b), tolerance * S:cond(), tostring(C))
  if n > 1 and (stencil.west == 0) ~= (stencil.east == 0) then
    assert.near(0, distance(C:eigenvalues(), S:diagonal()), tolerance)
    return fails("no basis of eigenvectors", C.eigenvectors, C)
  end
  local re, im, X, Y = C:eigenvectors()
  re, im = Matrix.diagonal(re), Matrix.diagonal(im)
  local residual = (S * X - X * re + Y * im):norm() + (S * Y - X * im - Y * re):norm()
  assert.near(0, residual / S:norm(), tolerance, tostring(C))
  assert.near(n, X:norm() ^ 2 + Y:norm() ^ 2, 1e-12)
end

describe("Interface", function()
  it("is the Schur complement for every flow", function()
    for _, scheme in ipairs{ "central", "upwind" } do
      for _, speed in ipairs{ 0, 3, 39, 59.94, 60, -60, 120, -240 } do
        for _, direction in ipairs{ { 1, 0 }, { 0, 1 }, { 1, -1 } } do
          local delta, eta = speed * direction[1], speed * direction[2]
          check_interface(five_point.stencil{ h = 1 / 30, delta = delta, eta = eta, scheme = scheme },
                          29, 5, 12, 1e-12)
        end
      end
    end
  end)

  it("is the Schur complement for stencils of any signs, and for tiny grids", function()
    math.randomseed(3)
    local function random() return math.random(-8, 8) / 4 end
    for _ = 1, 60 do
      local stencil = stencil_of(random(), random() * 3 + 0.1 * math.pi, random(), random(), random())
      check_interface(stencil, math.random(1, 6), math.random(0, 4), math.random(0, 4), 1e-10)
    end
  end)

  it("takes the limit where the theorem gives 0/0", function()
    local re = five_point.interface(stencil_of(1, -2, 1, 1, 1), 3, 4, 9):eigenvalues()
    assert.near(-(1 / 5 + 1 / 10), re[2], 1e-15)
  end)

  it("keeps the smooth modes of a long line accurate, far from the boundary", function()
    local n = 100000
    local re = five_point.interface(stencil_of(1, -4, 1, 1, 1), n, 1e9, 1e9):eigenvalues()
    local sigma = 4 * math.sin(math.pi / (2 * n + 2)) ^ 2
    assert.near(1, re[1] / (-2 * math.sqrt(sigma + sigma ^ 2 / 4)), 1e-14)
  end)

  it("scales with its stencil", function()
    local b = Vector(40, math.cos)
    local function solve_scaled(s)
      return five_point.interface(stencil_of(0.2 * s, -4 * s, 1.8 * s, s, s), 40, 9, 9):solve(b) * s
    end
    for _, s in ipairs{ -1, 1e200, 1e-200 } do
      assert.near(0, distance(solve_scaled(s), solve_scaled(1)), 1e-13)
    end
  end)

  it("refuses bad input", function()
    local resonant = stencil_of(1, -4 * math.cos(math.pi / 6), 1, 1, 1)
    fails("subdomain problem to the south is singular", five_point.interface, resonant, 5, 2, 5)
    fails("subdomain problem is singular", directly, resonant, 5, 2, 5)
    local C = five_point.interface(resonant, 5, 2, 2)
    fails("Interface is singular", C.solve, C, Vector(5, 1))
    fails("must have 5 entries, not 4", function() return C * Vector(4) end)
    fails("m2 is missing", five_point.interface, resonant, 5, 2)
    fails("nearest is 'center'", Interface, { centre = 1 })
  end)
end)

describe("schur", function()
  it("keeps the order of the indices, and sparsity", function()
    local A = Matrix{ { 2, 1, 0 }, { 4, 4, 8 }, { 3, 1, 5 } }
    assert.near(0, distance(A:schur{ 3, 1 }, Matrix{ { 3, 2 }, { -2, 1 } }), 1e-15)
    fails("twice", A.schur, A, { 1, 1 })
    local line = five_point.grid(1, { x = { 0, 202 }, y = { 0, 2 } }):matrix(stencil_of(-1, 2, -1, 0, 0))
    local S = line:schur(Vector(100, function(i) return 2 * i end))
    assert.equal(298, S:nonzeros())
    assert.near(-0.5, S:get(7, 8), 1e-15)
  end)
end)

describe("a five-point grid", function()
  local h = 1 / 16
  local ell = five_point.grid(h, { x = { 0, 2 }, y = { 0, 1 } }, { x = { 0, 1 }, y = { 1, 2 } })

  it("holds the points inside a union", function()
    assert.equal(31 * 15 + 15 * 16, ell:size())
    assert.equal(15, #ell:row(1))
    assert.is_nil(ell:index(1, 1))
    local xs, ys = ell:points()
    assert.same({ 0.5, 1.25 }, { xs[ell:index(0.5, 1.25)], ys[ell:index(0.5, 1.25)] })
  end)

  it("is exact for a quadratic, with variable coefficients, around a hole", function()
    local frame = five_point.grid(0.25, { x = { 0, 3 }, y = { 0, 1 } }, { x = { 0, 3 }, y = { 2, 3 } },
                                  { x = { 0, 1 }, y = { 0, 3 } }, { x = { 2, 3 }, y = { 0, 3 } })
    local stencil = five_point.stencil{ h = 0.25, alpha = 1 + y, gamma = 2, delta = x, rho = -1,
                                        eta = function(_, height) return -height end }
    local exact = x ^ 2 + x * y - 3 * y ^ 2
    local g = 2 * (1 + y) - 12 + x * diff(exact, x) - y * diff(exact, y) - exact
    local u = frame:matrix(stencil):solve(frame:load(stencil, g, exact))
    assert.near(0, distance(u, frame:sample(exact)), 1e-13)
    fails("crosses the grid 2 times", frame.split, frame, stencil, 1.5)
  end)

  it("upwinds against the flow, whatever the operator's sign", function()
    assert.same(stencil_of(1, -9, 3, 1, 4),
                five_point.stencil{ h = 1, delta = 2, eta = -3, scheme = "upwind" })
    assert.same(stencil_of(-3, 6, -1, -1, -1),
                five_point.stencil{ h = 1, alpha = -1, gamma = -1, delta = 2, scheme = "upwind" })
  end)

  local function check_decomposition(grid, stencil, height, options)
    local b = grid:load(stencil, function(a, c) return math.exp(a) * math.cos(3 * c) end)
    local u, report = grid:split(stencil, height):solve(b, options)
    assert.near(0, distance(u, grid:matrix(stencil):solve(b)), 1e-10)
    return report.iterations
  end

  it("is solved by decomposition at cell Peclet numbers from 0 to 2", function()
    local grid = five_point.grid(1 / 24, { x = { 0, 1 }, y = { 0, 1.5 } })
    for _, scheme in ipairs{ "central", "upwind" } do
      for _, peclet in ipairs{ 0, 0.1, 0.65, 1, 2 } do
        for _, flow in ipairs{ "delta", "eta" } do
          local stencil = five_point.stencil{ h = 1 / 24, [flow] = 48 * peclet, scheme = scheme }
          assert.equal(1, check_decomposition(grid, stencil, 0.5))
        end
      end
    end
    local laplace = five_point.stencil{ h = 1 / 24 }
    local dryja = check_decomposition(grid, laplace, 0.5, { preconditioner = five_point.dryja(23) })
    local golub = check_decomposition(grid, laplace, 0.5, { preconditioner = five_point.golub_mayers(23) })
    assert.is_true(1 < golub and golub < dryja and dryja < 14)
  end)

  it("is solved by decomposition for any stencil and line", function()
    for _, height in ipairs{ h, 0.5, 1, 2 - h } do
      check_decomposition(ell, five_point.stencil{ h = h, delta = 30, eta = -40 }, height)
      check_decomposition(ell, five_point.stencil{ h = h, rho = 45 }, height)
      check_decomposition(ell, five_point.stencil{ h = h, eta = function(a) return 20 * a end }, height)
    end
  end)

  it("leaks nothing when an allocation fails", function()
    local core = require "saltus.core"
    local grid = five_point.grid(1, { x = { 0, 5 }, y = { 0, 5 } })
    local stencil = five_point.stencil{ h = 1, delta = 2.5 }
    local function study()
      local A, C = grid:matrix(stencil), five_point.interface(stencil, 4, 1, 2)
      local D = C:solve(A:schur(grid:row(3))) + A:submatrix{ 1, 2, 5, 6 } * C:matrix():transpose()
      return D:eigenvectors(D), D:cond(), C:eigenvectors(), grid:split(stencil, 3):solve(Vector(16, 1))
    end
    local function in_use()
      collectgarbage()
      collectgarbage()
      return core.memory_in_use()
    end
    study()
    local before, count = in_use(), 0
    repeat
      core.fail_allocation(count)
      local ok, message = pcall(study)
      local unused = core.fail_allocation(-1)
      if not ok then assert.matches("memory", message) end
      count = count + 1
    until unused >= 0
    assert.is_true(count > 100)
    assert.equal(before, in_use())
  end)

  it("refuses bad input", function()
    fails("mixed derivative", five_point.stencil, { h = h, beta = 1 })
    fails("multiple of h", five_point.grid, 0.3, { x = { 0, 1 }, y = { 0, 0.9 } })
    fails("made for h = 0.5", ell.matrix, ell, five_point.stencil{ h = 0.5 })
    fails("no point at y = 2", ell.row, ell, 2)
    fails("at %(0.5, 0.0625%) must be a finite", ell.sample, ell, function(a) return 1 / (a - 0.5) end)
    local resonant = stencil_of(1, -4 * math.cos(math.pi / 16), 1, 1, 1)
    local b = Vector(ell:size(), 1)
    fails("subdomain problem.* is singular", function() ell:split(resonant, 1):solve(b) end)
  end)
end)
