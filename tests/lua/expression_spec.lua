local core = require "saltus.core"

local function near(expected, found, tolerance)
  assert.is_near(expected, found, (tolerance or 1e-14) * math.max(1, math.abs(expected)))
end

local function fails(words, action) assert.error_matches(action, words, 1, true) end

describe("functions", function()
  it("of plain numbers are plain numbers", function()
    assert.same({ math.sin(1), 3, -1, 2, 7, 1, 0, 5 },
                { sin(1), abs(-3), sign(-0.5), min(4, 2, 3), max(7, 1), le(1, 1), gt(1, 1), where(0, 4, 5) })
    assert.equal("integer", math.type(max(1, 2)))
    near(3 * pi / 4, atan(1, -1))
  end)

  it("agree with their plain values", function()
    for _, f in ipairs { sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, expm1, log, log1p, sqrt,
                         erf, erfc, erfcx, abs, sign } do
      for _, at in ipairs { 1e-9, 0.3, 0.99 } do near(1, f(x):at(at) / f(at)) end
    end
  end)

  it("include an erfcx that is accurate on both sides of its switch to a series", function()
    for at, value in pairs { [-2] = 108.94090438997797, [0] = 1, [1] = 0.427583576155807,
                             [10] = 0.05614099274382259, [30] = 0.018795888861416751,
                             [1e8] = 5.641895835477563e-09 } do
      near(1, erfcx(x):at(at) / value, 1e-15)
    end
    near(1, erfcx(25 - 2^-48) / erfcx(25), 1e-15)
  end)

  it("take decimal strings as constants", function()
    near(0.1 * sqrt(2), ("0.1" * sqrt"2" * x):at(1))
  end)

  it("call Lua functions, and report what goes wrong in them", function()
    local e = Expression(function(a, b, c) return a + 10 * b + c end)
    near(21, e:at(1, 2))
    fails("no derivative", function() return diff(e, x):at(0) end)
    fails("must return a number, not nil", function() return Expression(function() end):at(0) end)
    fails("oops", function() return Expression(function() error "oops" end):at(0) end)
  end)
end)

describe("derivatives", function()
  it("are exact to high order", function()
    local e = sin(x) * exp(x) -- its fourth derivative is -4 times itself
    for _ = 1, 8 do e = diff(e, x) end
    near(16 * sin(0.3) * exp(0.3), e:at(0.3))
    local product = 1
    for k = 1, 8 do product = product * (x + k) end
    for _ = 1, 8 do product = diff(product, x) end
    near(40320, product:at(0.3))
    local tensor = x^8
    for _ = 1, 8 do tensor = grad(tensor) end
    near(40320^2, inner(tensor, tensor):at(0.3))
  end)

  it("take their dimension from where they are evaluated", function()
    local laplacian = div(grad(x^2))
    assert.same({ 2, 2 }, { laplacian:at(1), laplacian:at(1, 2, 3) })
    assert.equal(3, trace(identity()):at(0, 0, 0))
    fails("no z in 2D", function() return (x + z):at(1, 2) end)
    fails("out of range", function() return grad(x)[2]:at(1) end)
    fails("sizes differ", function() return (vec{ 1, 2 } * grad(x)):at(1) end)
  end)

  it("satisfy the identities of vector calculus", function()
    local f, w = sin(x * y) + z * x^2, vec{ y * z^2, exp(x * z), cos(x - y) }
    local rest = curl(curl(w)) - grad(div(w)) + div(grad(w))
    near(0, (rest * rest):at(0.1, 0.2, 0.3))
    near(0, div(curl(w)):at(0.1, 0.2, 0.3))
    near(0, curl(grad(f))[1]:at(0.1, 0.2, 0.3))
    near(0, (div(f * w) - f * div(w) - w * grad(f)):at(0.1, 0.2, 0.3))
    near(2 * 0.2 * 0.3, grad(w)[1][3]:at(0.1, 0.2, 0.3))
    near(0.3 * exp(0.03) - 0.09, curl(w)[3]:at(0.1, 0.2, 0.3))
    near(2, curl(vec{ -y, x }):at(0, 0))
    near(-2, curl(curl(x^2 * y)):at(5, 1))
  end)

  it("are finite at kinks and at the zeros of powers", function()
    local r, p = sqrt(x^2 + y^2), Parameter(2)
    for _, e in ipairs { abs(x), x^2.5, r, r^3, (x^2 + y^2)^0.75, x^p, where(gt(x, 0), x * log(x), 0) } do
      assert.equal(0, diff(e, x):at(0, 0))
    end
    assert.equal(0, diff(x^p, p):at(0))
    assert.equal(0, diff(tanh(1e4 * x), x):at(1))
    assert.equal(1, where(lt(x, 1), x + 1, 0 / 0):at(0))
  end)

  it("vanish where a root's argument is cut off, and far from a logistic layer", function()
    for _, e in ipairs { max(x, 0)^0.75, sqrt(2 * max(x, 0)), max(x, 0)^1.5, (gt(x, 0) * x)^Parameter(0.3),
                         1 / (1 + exp(-1e4 * x)), x / cosh(1e4 * x)^2 } do
      assert.same({ 0, 0 }, { diff(e, x):at(-0.5), diff(diff(e, x), x):at(-0.5) })
    end
    near(0.375, diff(max(x, 0)^0.75, x):at(16))
    near(2500, diff(1 / (1 + exp(-1e4 * x)), x):at(0))
    near(1, diff(sinh(650 * x) / cosh(650 * x) * x, x):at(1), 1e-12)
  end)

  it("of erfcx keep their digits for large arguments", function()
    local slope = diff(erfcx(x), x)
    near(1, slope:at(25 - 1e-13) / slope:at(25 + 1e-13), 1e-12)
    near(1, diff(slope, x):at(1e8) * 1e24 * sqrt(pi) / 2)
  end)

  it("go by the time and by Parameters, before a replacement", function()
    local k = Parameter(2)
    local wave = sin(k * x - t)
    near(-cos(0.1), diff(wave, t):replace(t, 0.5):at(0.3))
    k:set(3)
    near(0.3 * cos(0.4), diff(wave, k):replace(t, 0.5):at(0.3))
    near(4, diff(x^2, x):replace(x, 2 * x):at(1))
    near(8, diff((x^2):replace(x, 2 * x), x):at(1))
    near(2, (x * y):replace(y, 2):at(1))
    fails("replace(t", function() return wave:at(0) end)
  end)
end)

describe("matrices", function()
  local A, w = mat{ { 1, x }, { 3, 4 } }, vec{ 5, 6 }

  it("multiply as usual", function()
    for expected, e in pairs { [17] = (A * w)[1], [23] = (w * A)[1], [10] = (A * A)[1][2], [30] = inner(A, A),
                               [3] = transpose(A)[1][2], [5] = trace(A), [2.5] = sym(A)[2][1], [-2] = det(A),
                               [12] = outer(w, A[1])[2][2], [61] = w^2, [6] = (identity(2) * w)[2] } do
      assert.equal(expected, e:at(2))
    end
    assert.equal(6, transpose(mat{ { 1, 2, 3 }, { 4, 5, 6 } })[3][2]:at(0))
  end)

  it("have a determinant that is multiplicative", function()
    math.randomseed(7)
    local function random()
      local rows = {}
      for i = 1, 4 do rows[i] = { math.random(9) * x, math.random(9), math.random(9), math.random(9) } end
      return mat(rows)
    end
    local B, C = random(), random()
    assert.equal(det(B):at(2) * det(C):at(2), det(B * C):at(2))
    assert.equal(24, det(mat{ { 0, 2, 0 }, { 0, 0, 3 }, { 4, 0, 0 } }):at(0))
  end)

  it("refuse shapes that do not fit, but not the number 0", function()
    fails("cannot combine a scalar with a vector of 2", function() return x + w end)
    fails("shapes differ", function() return A * vec{ 1, 2, 3 } end)
    fails("sizes differ", function() return mat{ { 1, 2 }, { 3 } } end)
    fails("cannot be an argument of sin", function() return sin(w) end)
    fails("out of range", function() return w[3] end)
    fails("square matrix", function() return trace(w) end)
    fails("vec{ a, b }", function() return w * { 1, 2 } end)
    assert.equal(5, (w + 0)[1]:at(0))
    assert.equal(2, (0 * grad(x) + x):at(2))
  end)
end)

describe("linearity", function()
  local V = Space.dg(Mesh.interval(2), 1)
  local u, v, uh = V:trial(), V:test(), V:project(x)

  it("is checked where an expression is written", function()
    for _, bad in ipairs {
      function() return u * u end, function() return v * grad(v) end, function() return sin(u) end,
      function() return u + 1 end, function() return u * v + v end, function() return 1 / u end,
      function() return u^2 end, function() return where(u, 1, 2) end, function() return vec{ u, 1 } end,
      function() return max(u, 0) end, function() return outside(u, 1) end,
      function() return 0 * v + u * v end, function() return (uh^2 * v):replace(uh, u) end,
    } do
      assert.matches("expression_spec.lua:%d+: this is not linear", select(2, pcall(bad)))
    end
  end)

  it("allows choices, quotients and zeros", function()
    local a = (where(lt(x, 0.5), u, 0) / 2 + 0 * grad(u)) * v * dx
    near(1 / 16, a(1, x):assemble())
    assert.equal("Vector", core.type((0 * grad(v) * dx):assemble()))
  end)

  it("keeps the mesh of a Field that is multiplied by 0", function()
    assert.equal(2, #(0 * uh * dx):per_cell())
  end)

  it("replaces a coordinate beside a test function, but not within a Field", function()
    near(1 / 6, (x * v * dx):replace(x, 1 - x)(x):assemble())
    fails("cannot move", function() return uh:replace(x, 0.5):at(0) end)
  end)

  it("lets a trial function replace a Field that enters linearly", function()
    near(2, ((grad(uh) * grad(v)):replace(uh, u) * dx)(2 * x, x):assemble())
  end)

  it("lets one factor of a product be replaced only if the result is linear", function()
    local a, b = (V * V):trial()
    near(0.5, (a:replace(a, x) * dx):assemble())
    fails("not linear", function() return (a + b):replace(a, x) end)
  end)

  it("refuses functions of different meshes and spaces", function()
    fails("different meshes", function() return uh + Space.dg(Mesh.interval(2), 1):field() end)
    fails("different spaces", function() return v + Space.dg(V:mesh(), 2):test() end)
  end)
end)

describe("traces", function()
  local mesh = Mesh.interval(2)
  local kappa = where(lt(x, 0.5), 1, 10)
  local function over(measure, e) return (e * measure):assemble(mesh) end

  it("give both values of a coefficient or a Field that jumps at a facet", function()
    for _, e in ipairs { kappa, where(le(x, 0.5), 1, 10), 5.5 + 4.5 * diff(abs(x - 0.5), x),
                         Space.dg(mesh, 0):project(kappa) } do
      for expected, trace in pairs { [1] = inside, [10] = outside, [-9] = jump, [5.5] = avg } do
        near(expected, over(dS, trace(e)))
      end
      near(11, over(ds, jump(e)))
      near(11, over(ds, avg(e)))
      near(22, over(dK, e))
      near(10 + 2 * 3, over(dF, outside(e, 3)))
    end
  end)

  it("let the inner trace win", function()
    near(10, over(dS, inside(outside(kappa))))
    near(0, over(dS, jump(avg(kappa))))
  end)

  it("take the upwind value", function()
    near(1, over(dS, upwind(vec{ 1 }, kappa)))
    near(10, over(dS, upwind(-1, kappa)))
    near(7 + 10, over(ds, upwind(1, kappa, 7)))
    near(10, over(dS, upwind(Space.dg(mesh, 0):project(2 - kappa), kappa)))
  end)

  it("are asked for where they are needed, and refused elsewhere", function()
    fails("avg(...)", function() return over(dF, width) end)
    fails("outside(e, g)", function() return over(dF, outside(x)) end)
    fails("normal belongs to a facet", function() return over(dx, normal[1]) end)
    fails("jump belongs to a facet", function() return over(dx, jump(x)) end)
  end)
end)

describe("expressions", function()
  it("print as their formula", function()
    for _, formula in ipairs { "-div(grad((1 - x) * x * exp(-x^2)))", "x - (y - z)", "(x^2)^3", "x^-2",
                               "x / (2 * y)", "sin(pi * x)", "vec{ x, -y }[1]", "(-2)^x", "-(-x)",
                               "diff(x * t, t):replace(t, 0.5)", "where(lt(x, 1), normal, 0)" } do
      assert.equal(formula, tostring(load("return " .. formula)()))
    end
  end)

  it("refuse what Lua cannot hand to them", function()
    fails("lt(a, b)", function() return x < 0.5 end)
    fails("lt(a, b)", function() return 1 >= Parameter(1) end)
    fails("lt, le, gt or ge", function() return where(x == 0, 1, 2) end)
    fails("Expression(f)", function() return x * math.sin end)
    fails("NaN", function() return x * (0 / 0) end)
    fails("takes 1 argument, not 2", function() return jump(x, normal) end)
  end)

  it("may be a sum of 100,000 terms", function()
    local sum = 0
    for k = 1, 100000 do sum = sum + k * x end
    assert.equal(100000 * 100001 / 2, diff(sum * x, x):at(0.5))
    assert.matches("^1 %* x %+ 2 %* x.* %.%.%.$", tostring(sum):sub(5))
  end)

  it("may share a part any number of times", function()
    local e = x
    for _ = 1, 200 do e = (e + e * 1) / 2 end
    assert.equal(1, diff(e, x):at(3))
    assert.is_true(#tostring(e) < 2000)
  end)
end)
