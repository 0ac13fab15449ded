-- Burgers' equation u_t + (u^2 / 2)_x = 0 past the time of its shock: linear elements, Heun's method in
-- Shu and Osher's form, and the minmod limiter after each stage. Without it the solution overshoots.
--   saltus examples/limiter.lua
local cells, steps, final = 100, 200, 0.4
local V = Space.dg(Mesh.interval(cells):periodic "x", 1)
local uh, v = V:field(), V:test()

local function flux(u) return u^2 / 2 end
local speed = max(abs(inside(uh)), abs(outside(uh)))
local rhs = flux(uh) * diff(v, x) * dx - (avg(flux(uh)) + speed / 2 * jump(uh)) * jump(v) * dS

local function minmod(a, b, c)
  return math.max(0, math.min(a, b, c)) + math.min(0, math.max(a, b, c))
end

-- Cell i has the mean c[2i - 1], and rises by sqrt(3) c[2i] from its middle to its right end.
local function limit(c)
  local function mean(i) return c[2 * ((i - 1) % cells) + 1] end
  for i = 1, cells do
    c[2 * i] = minmod(sqrt(3) * c[2 * i], mean(i + 1) - mean(i), mean(i) - mean(i - 1)) / sqrt(3)
  end
  return c
end

local function run(limiter)
  uh:assign(limiter(V:project(1 / 2 + sin(2 * pi * x)):vector()))
  local euler = Stepper.rk{ state = uh, rhs = rhs, dt = final / steps, method = "euler" }
  for _ = 1, steps do
    local start = uh:vector()
    euler:step()
    uh:assign(limiter(uh:vector()))
    euler:step()
    uh:assign(limiter((start + uh:vector()) / 2))
  end
  return Norm.max(uh), (uh * dx):assemble()
end

print(("unlimited: max %.4f, mass %.12f"):format(run(function(c) return c end)))
print(("limited:   max %.4f, mass %.12f"):format(run(limit))) -- the data's maximum is 1.5
