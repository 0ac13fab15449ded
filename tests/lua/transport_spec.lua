local transport = require "saltus.transport"

local function random_space(mesh, least, most)
  local degrees = {}
  for cell = 1, mesh:cells() do degrees[cell] = math.random(least, most) end
  return Space.dg(mesh, degrees)
end

-- In each, b . n changes sign within some facet, or in 1D within a cell.
local cases = {
  { Mesh.interval{ -1, -0.2, 0.1, 1 }, sin(2 * x) + 0.1, 2 },
  { Mesh.square(3, -1, 1), vec{ 1 / 4 - y, x + 1 / 8 }, 1 },
  { Mesh.square(2, -1, 1):refine{ 1 }, vec{ 2 + sin(2 * x), x + 0.3 }, 2 + x * y },
  { Mesh.square(2, -1, 1):triangulate(), vec{ 0.1 - y, x * y }, 1 },
  { Mesh.cube(2, -1, 1), vec{ 0.3 - y^2, 2 - x, x * y / 2 + z }, 1 + (1 + x) * (1 + y)^2 },
}

describe("upwind transport", function()
  for number, case in ipairs(cases) do
    local mesh, b, c = table.unpack(case)

    it("has B(v, v) = |||v|||^2, with equal and unequal degrees, in case " .. number, function()
      math.randomseed(number)
      for _, V in ipairs{ Space.dg(mesh, 3), random_space(mesh, 0, 4) } do
        local problem, values = { velocity = b, reaction = c, quadrature = { order = 27 } }, Vector(V:dofs())
        for i = 1, #values do values[i] = math.random() - 0.5 end
        local A = transport.upwind(V, problem):assemble()
        assert.near(1, values:dot(A * values) / transport.norm(problem)(V:field(values))^2, 1e-12)
      end
    end)

    it("reproduces a polynomial in case " .. number, function()
      math.randomseed(number)
      local exact = (1 + x + ({ 0, 2 * y, 2 * y - z })[mesh:dim()])^2
      local problem = { velocity = b, reaction = c, exact = exact }
      local uh = solve(transport.upwind(random_space(mesh, 2, 3), problem))
      assert.near(0, Norm.l2(exact - uh), 1e-12)
    end)
  end

  it("has that identity with the default rules, for polynomial data", function()
    for _, case in ipairs{ cases[2], cases[4], cases[5] } do
      local V, problem = random_space(case[1], 1, 3), { velocity = case[2], reaction = case[3] }
      local v = V:project(sin(5 * x + 3 * y))
      assert.near(1, transport.upwind(V, problem)(v, v):assemble() / transport.norm(problem)(v)^2, 1e-12)
    end
  end)

  it("takes data on the inflow boundary only, for vectors too", function()
    local V = Space.dg(Mesh.interval(3), 8, { components = 2 })
    local uh = solve(transport.upwind(V, { velocity = -2, reaction = 2, inflow = vec{ x, 3 } }))
    assert.near(0, Norm.l2(uh - exp(x - 1) * vec{ 1, 3 }), 1e-12)
  end)

  it("accepts a Field as the velocity", function()
    local mesh = Mesh.square(2)
    local b = Space.dg(mesh, 1, { components = 2 }):project(vec{ 1 + y, x - 0.3 })
    local uh = solve(transport.upwind(Space.dg(mesh, 1), { velocity = b, reaction = 1, exact = x * y }))
    assert.near(0, Norm.l2(uh - x * y), 1e-13)
  end)

  it("refuses a problem that is not one", function()
    local V = Space.dg(Mesh.interval(1), 1)
    assert.error_matches(function() transport.upwind(V, {}) end, "velocity must be a vector")
    assert.error_matches(function() transport.upwind(V, { velocty = 1 }) end, "nearest is 'velocity'")
    assert.error_matches(function() transport.upwind(V * V, { velocity = 1 }) end, "one factor")
    assert.error_matches(function() transport.norm{ velocity = 1, reaction = print } end, "reaction must be")
  end)
end)
