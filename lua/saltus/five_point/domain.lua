-- The points (i h, k h) inside a union of rectangles. They are held as runs { k, first, last, start }:
-- i goes from first to last in row k, and the points' numbers from start upwards.
local check = require "saltus.check"
local coefficients = require "saltus.five_point.coefficients"
local core = require "saltus.core"
local Vector = require("saltus").Vector

local MOST_ROWS, MOST_POINTS, FARTHEST = 1000000, 1000000000, 100000000

local Grid = {}
local methods = {}
local meta = { __name = "Grid", __index = methods }
core.methods.Grid = methods

local function check_self(grid)
  check.that(getmetatable(grid) == meta, grid, "what a method of Grid is called on, with a colon,", "a Grid")
end

function Grid.of_runs(h, runs)
  local grid = setmetatable({ h = h, runs = {}, rows = {}, count = 0 }, meta)
  for r, run in ipairs(runs) do
    grid.runs[r] = { k = run.k, first = run.first, last = run.last, start = grid.count + 1 }
    grid.rows[run.k] = grid.rows[run.k] or {}
    table.insert(grid.rows[run.k], grid.runs[r])
    grid.count = grid.count + run.last - run.first + 1
  end
  return grid
end

-- The number of the grid line at a coordinate.
function Grid.line(h, coordinate, what)
  local steps = check.number(coordinate, what) / h
  if math.abs(steps) > FARTHEST then check.fail("%s is more than %d steps of h from 0", what, FARTHEST) end
  local line = math.floor(steps + 0.5)
  if math.abs(steps - line) > 1e-6 then
    check.fail("%s must be a multiple of h = %g, not %g; the nearest is %.12g", what, h, coordinate, line * h)
  end
  return line
end

local function extent(h, rectangle, axis)
  local ends = rectangle[axis]
  check.that(type(ends) == "table" and #ends == 2, ends, "a rectangle's " .. axis, "a pair such as { 0, 1 }")
  local low, high = Grid.line(h, ends[1], "a side"), Grid.line(h, ends[2], "a side")
  if low >= high then check.fail("a rectangle's %s must ascend", axis) end
  return low, high
end

-- The stretches that the boxes, sorted from the west, cover between the grid lines k and k + 1.
local function covered(boxes, k)
  local stretches = {}
  for _, box in ipairs(boxes) do
    local latest = stretches[#stretches]
    if box.south <= k and k < box.north then
      if latest and box.west <= latest.east then
        latest.east = math.max(latest.east, box.east)
      else
        table.insert(stretches, { west = box.west, east = box.east })
      end
    end
  end
  return stretches
end

-- A point is inside when the four squares around it are covered.
function Grid.of_rectangles(h, rectangles)
  if rectangles.n == 0 then check.fail("a grid needs a rectangle, such as { x = { 0, 1 }, y = { 0, 1 } }") end
  local boxes, south, north = {}, math.huge, -math.huge
  for r = 1, rectangles.n do
    local box = {}
    check.options(check.type(rectangles[r], "table", "a rectangle"), "a rectangle", { "x", "y" })
    box.west, box.east = extent(h, rectangles[r], "x")
    box.south, box.north = extent(h, rectangles[r], "y")
    boxes[r], south, north = box, math.min(south, box.south), math.max(north, box.north)
  end
  if north - south > MOST_ROWS + 1 then check.fail("a grid may span %d rows: make h larger", MOST_ROWS) end
  table.sort(boxes, function(a, b) return a.west < b.west end)

  local runs, below = {}, covered(boxes, south)
  for k = south + 1, north - 1 do
    local above = covered(boxes, k)
    for _, lower in ipairs(below) do
      for _, upper in ipairs(above) do
        local first, last = math.max(lower.west, upper.west) + 1, math.min(lower.east, upper.east) - 1
        if first <= last then table.insert(runs, { k = k, first = first, last = last }) end
      end
    end
    below = above
  end
  local grid = Grid.of_runs(h, runs)
  if grid.count == 0 then check.fail("no grid point lies inside the rectangles: make h smaller") end
  if grid.count > MOST_POINTS then check.fail("a grid may have %d points: make h larger", MOST_POINTS) end
  return grid
end

-- The number of point i of row k, or nil.
function Grid.number(grid, i, k)
  for _, run in ipairs(grid.rows[k] or {}) do
    if run.first <= i and i <= run.last then return run.start + i - run.first end
  end
end

-- The stencil with each coefficient as a number or as a Vector over the points.
function Grid.tabulate(grid, stencil)
  coefficients.check_stencil(stencil, grid.h)
  local values = {}
  for _, name in ipairs(coefficients.names) do
    local entry = stencil[name]
    values[name] = type(entry) == "number" and check.number(entry, name) or Grid.values(grid, entry, name)
  end
  return values
end

function Grid.values(grid, f, what)
  if core.type(f) == "Vector" or core.type(f) == "table" then
    if #f ~= grid.count then
      check.fail("the sizes do not match: %s has %d values, and the grid %d points", what, #f, grid.count)
    end
    return Vector(f)
  end
  local value_at, h = coefficients.as_function(f, what), grid.h
  if type(f) == "number" then return Vector(grid.count, f) end
  local r, run = 1, grid.runs[1]
  return Vector(grid.count, function(p)
    if run.first + p - run.start > run.last then r, run = r + 1, grid.runs[r + 1] end
    return value_at((run.first + p - run.start) * h, run.k * h)
  end)
end

function meta.__tostring(grid)
  return ("Grid of %d points with h = %g"):format(grid.count, grid.h)
end

---@return integer
function methods:size()
  check_self(self)
  return self.count
end

---@param f number|Expression|fun(x: number, y: number): number
---@return Vector
function methods:sample(f)
  check_self(self)
  return Grid.values(self, f, "the function")
end

---@return Vector x
---@return Vector y
function methods:points()
  check_self(self)
  return self:sample(function(x) return x end), self:sample(function(_, y) return y end)
end

---The number of the point at (x, y), or nil if that is not inside.
---@param x number
---@param y number
---@return integer?
function methods:index(x, y)
  check_self(self)
  return (Grid.number(self, Grid.line(self.h, x, "x"), Grid.line(self.h, y, "y")))
end

---The numbers of the points at height y.
---@param y number
---@return integer[]
function methods:row(y)
  check_self(self)
  local indices = {}
  for _, run in ipairs(self.rows[Grid.line(self.h, y, "y")] or {}) do
    for p = run.start, run.start + run.last - run.first do indices[#indices + 1] = p end
  end
  if #indices == 0 then check.fail("the grid has no point at y = %g", y) end
  return indices
end

---@param stencil table
---@return Matrix
function methods:matrix(stencil)
  check_self(self)
  local runs = {}
  for r, run in ipairs(self.runs) do table.move({ run.k, run.first, run.last }, 1, 3, 3 * r - 2, runs) end
  return core.five_point_matrix(Grid.tabulate(self, stencil), runs)
end

local steps = { { "west", -1, 0 }, { "east", 1, 0 }, { "north", 0, 1 }, { "south", 0, -1 } }

---The right-hand side: h^2 g, less what the stencil takes from the boundary values.
---@param stencil table
---@param g number|Expression|function|Vector
---@param boundary? number|Expression|function
---@return Vector
function methods:load(stencil, g, boundary)
  check_self(self)
  coefficients.check_stencil(stencil, self.h)
  local h = self.h
  local b = Grid.values(self, g, "the source") * (h * h)
  if boundary == nil then return b end
  local value_at = coefficients.as_function(boundary, "the boundary value")
  local weights = Grid.tabulate(self, stencil)
  for _, step in ipairs(steps) do
    local weight, across, up = weights[step[1]], step[2], step[3]
    for _, run in ipairs(self.runs) do
      for i = across > 0 and run.last or run.first, across < 0 and run.first or run.last do
        if not Grid.number(self, i + across, run.k + up) then
          local p = run.start + i - run.first
          local value = value_at((i + across) * h, (run.k + up) * h)
          b[p] = b[p] - (type(weight) == "number" and weight or weight[p]) * value
        end
      end
    end
  end
  return b
end

---Cuts the problem in two along the grid line at height y.
---@param stencil table
---@param y number
---@return Decomposition
function methods:split(stencil, y)
  check_self(self)
  return require("saltus.five_point.decomposition")(self, stencil, y)
end

return Grid
