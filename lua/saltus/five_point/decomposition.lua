-- A five-point problem cut along a grid line. With s for either side and g for the line, A u = b is
--   C u_g = b_g - sum A_gs A_ss^-1 b_s,   where C = A_gg - sum A_gs A_ss^-1 A_sg,
--   u_s = A_ss^-1 (b_s - A_sg u_g).
-- Points are numbered from the south, so the south side, the line and the north side follow in turn.
local check = require "saltus.check"
local coefficients = require "saltus.five_point.coefficients"
local core = require "saltus.core"
local Grid = require "saltus.five_point.domain"
local saltus = require "saltus"
local Vector = saltus.Vector

local methods = {}
local meta = { __name = "Decomposition", __index = methods }
core.methods.Decomposition = methods

local function check_self(self)
  local what = "what a method of Decomposition is called on, with a colon,"
  check.that(getmetatable(self) == meta, self, what, "a Decomposition")
end

-- The rows for which `wanted(k)` holds, as a grid with its share of the stencil.
local function part_of(grid, weights, wanted)
  local runs = {}
  for _, run in ipairs(grid.runs) do
    if wanted(run.k) then table.insert(runs, run) end
  end
  if #runs == 0 then return nil end
  local part = { grid = Grid.of_runs(grid.h, runs), first = runs[1].start, stencil = {}, constant = true }
  part.last = part.first + part.grid.count - 1
  for _, name in ipairs(coefficients.names) do
    local weight = weights[name]
    if type(weight) ~= "number" then weight = weight:slice(part.first, part.last) end
    if type(weight) ~= "number" and weight:min() == weight:max() then weight = weight[1] end
    part.stencil[name], part.constant = weight, part.constant and type(weight) == "number"
  end
  return part
end

local function pick(weight, indices)
  return type(weight) == "number" and weight or weight:select(indices)
end

-- The numbers of columns and rows, if the grid is one rectangle.
local function rectangle_size(grid)
  local bottom = grid.runs[1]
  for r, run in ipairs(grid.runs) do
    if run.first ~= bottom.first or run.last ~= bottom.last or run.k ~= bottom.k + r - 1 then return nil end
  end
  return bottom.last - bottom.first + 1, #grid.runs
end

-- Sine transforms where they are safe, and otherwise a sparse factorisation.
local function subdomain_solver(side, name)
  local nx, ny = rectangle_size(side.grid)
  if nx and side.constant and core.solve_rectangle(side.stencil, nx, ny) then
    return function(b) return core.solve_rectangle(side.stencil, nx, ny, b) end, "sine transform"
  end
  local solver = saltus.Solver{ method = "direct" }
  local ok, factors = pcall(solver.factor, solver, side.grid:matrix(side.stencil))
  if not ok and tostring(factors):find("singular") then
    check.fail("the subdomain problem to the %s is singular: move the interface, or change the stencil", name)
  end
  if not ok then error(factors, 0) end
  return function(b) return factors:solve(b) end, "factorisation"
end

-- Finds the pairs of neighbours between the line and one side, and their weights either way.
local function connect(side, line, name, opposite)
  local run = line.grid.runs[1]
  side.on_line, side.beside = {}, {}
  for i = run.first, run.last do
    local p = Grid.number(side.grid, i, run.k + (name == "north" and 1 or -1))
    if p then
      table.insert(side.on_line, i - run.first + 1)
      table.insert(side.beside, p)
    end
  end
  side.of_side = pick(line.stencil[name], side.on_line)
  side.of_line = pick(side.stencil[opposite], side.beside)
  side.solve, side.method = subdomain_solver(side, name)
  return side
end

-- b_s - A_sg u_g, in place.
local function subtract_line(side, b, u_line)
  b:set(side.beside, b:select(side.beside) - side.of_line * u_line:select(side.on_line))
  return b
end

-- b_g - A_gs u_s, in place.
local function subtract_side(side, b, u_side)
  b:set(side.on_line, b:select(side.on_line) - side.of_side * u_side:select(side.beside))
end

local function checked_vector(values, size, what)
  local vector = core.type(values) == "table" and Vector(values) or check.type(values, "Vector", what)
  if #vector ~= size then
    check.fail("the sizes do not match: %s must have %d entries, not %d", what, size, #vector)
  end
  return vector
end

local function new(grid, stencil, y)
  local n, k = #grid:row(y), Grid.line(grid.h, y, "y")
  if #grid.rows[k] > 1 then
    check.fail("the line y = %g crosses the grid %d times: choose one that crosses it once", y, #grid.rows[k])
  end
  local weights = Grid.tabulate(grid, stencil)
  local self = setmetatable({ grid = grid, n = n, sides = {} }, meta)
  self.line = part_of(grid, weights, function(row) return row == k end)
  self.along = self.line.grid:matrix(self.line.stencil)
  local south = part_of(grid, weights, function(row) return row < k end)
  local north = part_of(grid, weights, function(row) return row > k end)
  if south then table.insert(self.sides, connect(south, self.line, "south", "north")) end
  if north then table.insert(self.sides, connect(north, self.line, "north", "south")) end
  self.is_model = coefficients.check_stencil(stencil) and rectangle_size(grid) ~= nil
  return self
end

function meta.__tostring(self)
  local sides = {}
  for i, side in ipairs(self.sides) do sides[i] = (", %d by %s"):format(side.grid.count, side.method) end
  return ("Decomposition with %d points on the line%s"):format(self.n, table.concat(sides))
end

---The Interface of the stencil's mean along the line, on the rectangle that has the line's width and
---the grid's height at its middle. With a constant stencil as its argument, of that one instead.
---@param stencil? table
---@return Interface
function methods:interface(stencil)
  check_self(self)
  if stencil == nil then
    stencil = {}
    for _, name in ipairs(coefficients.names) do
      local weight = self.line.stencil[name]
      stencil[name] = type(weight) == "number" and weight or weight:sum() / self.n
    end
  end
  coefficients.check_stencil(stencil, self.grid.h)
  local run = self.line.grid.runs[1]
  local function height(step)
    local m = 0
    while Grid.number(self.grid, (run.first + run.last) // 2, run.k + step * (m + 1)) do m = m + 1 end
    return m
  end
  return require("saltus.five_point").interface(stencil, self.n, height(1), height(-1))
end

---C times values on the line, by one solve on each side.
---@param u_line Vector
---@return Vector
function methods:apply(u_line)
  check_self(self)
  u_line = checked_vector(u_line, self.n, "the vector on the line")
  local product = -(self.along * u_line)
  for _, side in ipairs(self.sides) do
    subtract_side(side, product, side.solve(subtract_line(side, Vector(side.grid.count), u_line)))
  end
  return -product
end

---The right-hand side of the system on the line.
---@param b Vector over the whole grid
---@return Vector
function methods:condense(b)
  check_self(self)
  b = checked_vector(b, self.grid.count, "the right-hand side")
  local condensed = b:slice(self.line.first, self.line.last)
  for _, side in ipairs(self.sides) do
    subtract_side(side, condensed, side.solve(b:slice(side.first, side.last)))
  end
  return condensed
end

local function back_substitute(self, b, u_line)
  local u = u_line
  for _, side in ipairs(self.sides) do
    local u_side = side.solve(subtract_line(side, b:slice(side.first, side.last), u_line))
    u = side.first < self.line.first and Vector.join(u_side, u) or Vector.join(u, u_side)
  end
  return u
end

---Solves A u = b. The options are a Solver's, for the system on the line.
---@param b Vector over the whole grid
---@param options? table
---@return Vector u
---@return table report of the iteration on the line
function methods:solve(b, options)
  check_self(self)
  b = checked_vector(b, self.grid.count, "the right-hand side")
  -- Rounding leaves a residual that grows like the condition number of A, as n^2.
  local settings = { method = "gmres", tolerance = math.max(5000, self.n ^ 2 / 16) * core.epsilon() }
  for key, value in pairs(options ~= nil and check.type(options, "table", "the options") or {}) do
    settings[key] = value
  end
  -- For a constant stencil on a rectangle the Interface is C itself, and needs no subdomain solves.
  local model = (self.is_model or settings.preconditioner == nil) and self:interface()
  if settings.preconditioner == nil then settings.preconditioner = model end
  local system = self.is_model and model or function(u_line) return self:apply(u_line) end
  local u_line, report = saltus.Solver(settings):solve(system, self:condense(b))
  return back_substitute(self, b, u_line), report
end

return new
