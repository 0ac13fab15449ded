local process = require "support.process"

-- The Table that an example prints.
local function table_of(name)
  local printed
  local scope = setmetatable({ print = function(value) printed = value end }, { __index = _G })
  assert(loadfile(("%s/examples/%s.lua"):format(process.root, name), "t", scope))()
  return printed
end

describe("the example", function()
  -- For each column: its order, and a bound on the last error.
  for _, case in ipairs {
    { "ldg", u = { 3, 4e-5 }, q = { 2, 3e-3 } },
    { "acoustics", pressure = { 3, 8e-5 }, velocity = { 3, 2e-4 } },
    { "elasticity", L2 = { 3, 6e-5 }, stress = { 2, 8e-2 } },
    { "stokes", velocity = { 3, 4e-5 }, pressure = { 2, 6e-3 } },
    { "biharmonic", L2 = { 4, 7e-7 }, H2 = { 2, 2e-2 } },
    { "nonlinear_diffusion", L2 = { 3, 6e-5 }, H1 = { 2, 7e-3 } },
  } do
    it(case[1] .. " converges at its orders", function()
      local study = table_of(case[1])
      local last = study[#study]
      for column, expected in pairs(case) do
        if column ~= 1 then
          assert.is_true(last[column .. "_rate"] > expected[1] - 0.1, column)
          assert.is_true(last[column] < expected[2], column)
        end
      end
    end)
  end

  it("smallest_penalty finds the thresholds of coercivity", function()
    local found = table_of "smallest_penalty"
    for p, expected in ipairs { { 1.33, 2.96 }, { 4.43, 7.13 }, { 9.46, 13.14 } } do
      assert.near(expected[1], found[p].intervals, 0.005)
      assert.near(expected[2], found[p].triangles, 0.005)
    end
  end)
end)

describe("a product of a scalar and a vector space", function()
  local n = normal
  local mesh = Mesh.square(3):triangulate():refine{ 1 }
  local W = Space.dg(mesh, 2) * Space.dg(mesh, 1, { components = 2 })
  local exact = vec{ x^2, y, 1 - x }

  local function laplace(u, v)
    return inner(grad(u), grad(v)) * dx
      + (40 / avg(width) * jump(u) * jump(v) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
  end
  local u, w = W:trial()
  local v, r = W:test()
  local a = laplace(u, v) + laplace(w, r) + (u * r[1] + w[1] * v) * dx

  it("goes through every solver", function()
    for _, options in ipairs {
      { method = "auto" }, { method = "direct" }, { method = "cg", preconditioner = "jacobi" },
      { method = "cg", preconditioner = "two_level" }, { method = "cg", preconditioner = "multigrid" },
      { method = "gmres", preconditioner = "ilu" }, { method = "gmres", preconditioner = "gauss_seidel" },
    } do
      assert.near(0, Norm.l2(solve(a, a(exact), options) - exact), 1e-7)
    end
    local transport = (u * v + w * r + u * r[2]) * dx
      + vec{ 1, 2 } * n * (upwind(vec{ 1, 2 }, u) * v + upwind(vec{ 1, 2 }, w) * r) * dK
      - vec{ 1, 2 } * (u * grad(v) + w * grad(r)) * dx
    assert.near(0, Norm.l2(solve(transport, transport(exact), { method = "sweep" }) - exact), 1e-12)
  end)

  it("goes through every norm", function()
    local _, wh = W:project(exact):split()
    assert.near(sqrt(2 / 3), Norm.l2(wh), 1e-14)
    assert.near(sqrt(2), Norm.h1_semi(wh), 1e-13)
    assert.near(sqrt(2), Norm.l2(grad(wh)), 1e-13)
    assert.near(sqrt(8 / 3), Norm.h1(wh), 1e-13)
    assert.near(sqrt(2), Norm.max(wh), 1e-12)
    assert.near(sqrt(2 / 3), Norm((u * v + w * r) * dx){ 0, wh }, 1e-14)
    assert.near(0, (inner(outer(jump(wh), n), jump(grad(wh))) * dS):assemble(), 1e-20)
  end)

  it("goes through every stepper", function()
    for method, most in pairs { euler = 4e-3, backward_euler = 4e-3, ssprk2 = 1e-5, crank_nicolson = 1e-5,
                                sdirk2 = 3e-6, ssprk3 = 5e-8, rk4 = 5e-11 } do
      local state = W:project{ 1, vec{ 0, x } }
      local p, q = state:split()
      local F = (p * r[1] - q[1] * v + p * q[1] * r[2]) * dx
      Stepper.rk{ state = state, rhs = F, dt = 0.01, method = method }:advance(0.5)
      assert.near(0, Norm.l2(state - vec{ cos(0.5), sin(0.5), x + sin(0.5)^2 / 2 }), most)
    end
  end)

  it("goes through newton", function()
    local state = W:field()
    local p, q = state:split()
    newton(((p + p^3 + q * q - 3) * v + (q - vec{ p, 0 }) * r) * dx, state)
    assert.near(0, Norm.l2(state - vec{ 1, 1, 0 }), 1e-10)
  end)

  it("goes into files, a factor at a time", function()
    local output = process.succeed("saltus save.lua && grep -c 'Name=\"u_[12]\"' u.vtu", { ["save.lua"] = [[
      local mesh = Mesh.square(2)
      local state = (Space.dg(mesh, 1) * Space.dg(mesh, 1, { components = 2 })):project{ x, vec{ y, 2 } }
      state:save("u.vtu")
      state:save("u.csv")
      local rows, worst = Table.load("u.csv"), 0
      for i = 1, #rows do
        local row = rows[i]
        worst = max(worst, abs(row.u_1 - row.x), abs(row.u_2_1 - row.y), abs(row.u_2_2 - 2))
      end
      print(#rows, worst < 1e-14)]] })
    assert.equal("16\ttrue\n2\n", output)
  end)

  it("takes its parts as a list, where 0 and a gradient fit a vector", function()
    assert.near(0, Norm.l2(W:project{ x, 0 } - vec{ x, 0, 0 }), 1e-14)
    assert.near(0, Norm.l2(W:project{ 0, grad(x * y) } - vec{ 0, y, x }), 1e-14)
    assert.error_matches(function() W:project{ vec{ x, y }, 1 } end, "part 1 has 2 components")
  end)
end)
