local n = normal

-- Interior penalty for -div(kappa grad u) = f, with the slips that `o` asks for.
local function interior_penalty(mesh, p, o)
  o = o or {}
  local V = Space.dg(mesh, p)
  local u, v = V:trial(), V:test()
  local exact = o.exact or exp(x) * cos(2 * (mesh:dim() == 1 and x or y))
  local kappa, theta, penalty = o.kappa or 1, o.theta or 1, (o.sigma or 10 * p^2) / avg(width)
  local a = kappa * grad(u) * grad(v) * dx
          + (-(o.flux or 1) * avg(kappa * grad(u)) * n * jump(v) - theta * avg(kappa * grad(v)) * n * jump(u)
             + penalty * jump(u) * jump(v)) * (o.facets or dF)
  local L = -(o.load or 1) * div(kappa * grad(exact)) * v * dx
  if not o.no_data then L = L + (penalty * v - theta * kappa * grad(v) * n) * exact * ds end
  return a, L, exact
end

local function verdicts(report)
  return { report.consistent, report.symmetric, report.adjoint_consistent, report.depends_on_side,
           report.coercive }
end

local SOUND = { true, true, true, false, true }

describe("diagnose", function()
  local meshes = { Mesh.interval{ 0, 0.3, 0.5, 1 }, Mesh.square(2), Mesh.square(2):refine{ 1 },
                   Mesh.square(2):triangulate(), Mesh.cube(2) }

  it("tells SIPG, NIPG and IIPG apart on every mesh", function()
    for _, mesh in ipairs(meshes) do
      local p = mesh:dim() == 3 and 1 or 2
      local nipg = diagnose(interior_penalty(mesh, p, { theta = -1 }))
      local iipg = diagnose(interior_penalty(mesh, p, { theta = 0 }))
      assert.same(SOUND, verdicts(diagnose(interior_penalty(mesh, p))))
      assert.same({ true, false, false, false, true }, verdicts(nipg))
      assert.same({ true, false, false, false, true }, verdicts(iipg))
      assert.same({ { term = "a3", factor = -1 } }, nipg.repairs.adjoint_consistent[1])
      assert.same({ { "a2", "a3" }, { "a2" } }, { nipg.unsymmetric_terms, iipg.unsymmetric_terms })
      assert.equal(0, nipg.least_penalty)
      assert.is_true(iipg.least_penalty > 0)
    end
  end)

  it("names the term with a flipped sign, or a wrong factor", function()
    local flipped = diagnose(interior_penalty(meshes[4], 2, { flux = -1 }))
    assert.is_false(flipped.consistent)
    assert.same({ { { term = "a2", factor = -1 } } }, flipped.repairs.consistent)
    assert.matches("flip the sign of a2", tostring(flipped))
    local doubled = diagnose(interior_penalty(meshes[1], 2, { load = 2 }))
    assert.same({ cells = { "a1", "L1" } }, doubled.carriers)
    assert.near(0.5, doubled.repairs.consistent[1][1].factor, 1e-9)
  end)

  it("finds missing boundary terms", function()
    for words, slip in pairs { ["dF, not dS"] = { facets = dS },
                               ["boundary data to L"] = { no_data = true } } do
      local report = diagnose(interior_penalty(meshes[2], 2, slip))
      assert.is_false(report.consistent)
      assert.same({ boundary = report.residuals.boundary }, report.residuals)
      assert.matches(words, tostring(report), 1, true)
    end
  end)

  it("finds a small or negative penalty, and the least that will do", function()
    local small = diagnose(interior_penalty(meshes[4], 2, { sigma = 1 }))
    assert.same({ true, true, true, false, false }, verdicts(small))
    assert.matches("too small", tostring(small))
    for _, factor in ipairs { 0.9999, 1.0001 } do
      local report = diagnose(interior_penalty(meshes[4], 2, { sigma = factor * small.least_penalty }))
      assert.equal(factor > 1, report.coercive)
    end
    assert.same({ "a4" }, diagnose(interior_penalty(meshes[1], 1, { sigma = -10 })).negative_terms)
  end)

  it("raises no alarm for a jumping coefficient, a seam, or rough data", function()
    local kappa = where(lt(x, 0.5), 1, 10)
    for _, case in ipairs {
      { Mesh.square(2), { kappa = kappa, sigma = 400, exact = (x - 0.5) / kappa * exp(y) } },
      { Mesh.interval(4):periodic "x", { exact = sin(2 * pi * x) } },
      { Mesh.interval(2), { exact = sin(60 * x) } },
      { Mesh.interval(3), { exact = x^1.5 } },
      { Mesh.interval(3, 1e-6, 2e-6), { exact = 0 } },
    } do
      local report = diagnose(interior_penalty(case[1], 2, case[2]))
      assert.same({ true, true }, { report.consistent, report.adjoint_consistent })
    end
  end)

  it("sees a wrong sign on the boundary alone, and leaves Neumann sides alone", function()
    local V = Space.dg(Mesh.square(3), 1)
    local u, v = V:trial(), V:test()
    local function method(theta)
      local rest = 10 / avg(width) * jump(u) * jump(v) - avg(grad(u)) * n * jump(v)
      local partner = -avg(grad(v)) * n * jump(u)
      return grad(u) * grad(v) * dx + (rest + partner) * dS + (rest + theta * partner) * ds"xmin"
    end
    assert.is_true(diagnose(method(1), 0, 0).adjoint_consistent)
    local wrong = diagnose(method(-1), 0, 0)
    assert.is_false(wrong.adjoint_consistent)
    assert.is_nil(wrong.adjoint_residuals.interior)
  end)

  it("knows upwinding, and a flux that goes by the side instead", function()
    local V, b, exact = Space.dg(Mesh.square(3):triangulate(), 1), vec{ 1, -2 }, sin(x + y)
    local u, v = V:trial(), V:test()
    local function method(flux)
      return (u * v - u * b * grad(v)) * dx + b * n * flux * jump(v) * dS + max(b * n, 0) * u * v * ds,
             (exact + b * grad(exact)) * v * dx - min(b * n, 0) * exact * v * ds, exact, { norm = Norm.l2 }
    end
    local report = diagnose(method(upwind(b, u)))
    assert.same({ true, false, true, false, true }, verdicts(report))
    assert.same({}, report.repairs.symmetric)
    assert.is_true(report.coercivity >= 1 - 1e-12)
    assert.same({ "a3" }, diagnose(method(inside(u))).sided_terms)
  end)

  it("takes fourth-order methods in both their forms", function()
    local V, exact = Space.dg(Mesh.square(2):triangulate(), 3), (x * (1 - x) * y * (1 - y))^2
    local u, v = V:trial(), V:test()
    for _, moment in ipairs { function(w) return grad(grad(w)) end,
                              function(w) return div(grad(w)) * identity(2) end } do
      local function by_parts(w, z)
        return avg(div(moment(w))) * n * jump(z) - avg(moment(w)) * n * jump(grad(z))
      end
      local penalty = 1e5 * jump(u) * jump(v) + 1e3 * jump(grad(u)) * jump(grad(v))
      local a = inner(moment(u), grad(grad(v))) * dx + (by_parts(u, v) + by_parts(v, u) + penalty) * dF
      assert.same(SOUND, verdicts(diagnose(a, div(div(moment(exact))) * v * dx, exact)))
    end
  end)

  it("takes systems, and counts the kernel of a singular one", function()
    local mesh = Mesh.square(2)
    local W = Space.dg(mesh, 2, { components = 2 }) * Space.dg(mesh, 1)
    local u, p = W:trial()
    local v, q = W:test()
    local velocity, pressure = curl((sin(pi * x) * sin(pi * y))^2), x * y
    local half = (inner(grad(u), grad(v)) / 2 - p * div(v)) * dx
               + (20 * jump(u) - avg(grad(u)) * n + avg(p) * n) * jump(v) * dF
    local L = ((grad(pressure) - div(grad(velocity))) * v + 0 * q) * dx
    local report = diagnose(half + adjoint(half), L, { velocity, pressure })
    assert.same({ true, true, true, false, false }, verdicts(report))
    assert.same({ 0, 1 }, { report.inf_sup, report.kernel })
  end)

  it("gives the constants in the norm that is asked for", function()
    local a, L, exact = interior_penalty(Mesh.interval(8), 3)
    for _, norm in ipairs { Norm(2 * a), 2 * a } do
      local report = diagnose(a, L, exact, { norm = norm })
      for _, name in ipairs { "coercivity", "inf_sup", "continuity" } do
        assert.near(0.5, report[name], 1e-10)
      end
    end
    assert.near(pi^2, diagnose(a, L, exact, { norm = Norm.l2 }).coercivity, 1e-6) -- Poincare's constant
    assert.equal(8, diagnose(a, L, exact, { norm = Norm.h1_semi }).unseen)
  end)

  it("takes different trial and test spaces, and large meshes in part", function()
    local mesh = Mesh.interval(3)
    local u, v = Space.dg(mesh, 1):trial(), Space.dg(mesh, 2):test()
    local report = diagnose(u * v * dx, x * v * dx, x, { norm = Norm.l2 })
    assert.near(1, report.inf_sup, 1e-12)
    assert.matches("spaces differ", tostring(report))
    assert.matches("not computed", tostring(diagnose(interior_penalty(Mesh.interval(1300), 1))))
  end)

  it("says what is wrong with its arguments", function()
    local a, L, exact = interior_penalty(meshes[1], 1)
    assert.error_matches(function() diagnose(L, a, exact) end, "must be a bilinear form")
    assert.error_matches(function() diagnose(a, L) end, "the exact solution")
    assert.error_matches(function() diagnose(a, L, exact, { nrom = 1 }) end, "nearest is 'norm'")
    assert.error_matches(function() diagnose(a, L, exact, { norm = -a }) end, "not positive")
  end)
end)
