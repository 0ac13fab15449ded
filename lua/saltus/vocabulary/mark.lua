-- Marking: from the squares of the cells' error indicators to lists of cells, in ascending order.
-- Of two cells with equal indicators, the one with the lower number is taken first.
local check = require "saltus.check"
local core = require "saltus.core"
local saltus = require "saltus"

local mark = {}
saltus.mark = mark

-- So that a share such as 0.29, which is no binary fraction, takes 29 of 100.
local SLACK = 2^-50

-- Gives the indicators as a Vector. Its sum is an error unless every entry is finite.
local function checked(eta2)
  local kind = core.type(eta2)
  check.that(kind == "Vector" or kind == "table", eta2, "the indicators", "a Vector or a list of numbers")
  if kind == "Vector" and #eta2 > 0 and pcall(eta2.sum, eta2) and eta2:min() >= 0 then return eta2 end
  for cell = 1, #eta2 do
    local value = eta2[cell]
    if not (type(value) == "number" and value >= 0 and value < math.huge) then
      check.that(false, value, ("the indicator of cell %d"):format(cell), "a finite square, so zero or more")
    end
  end
  return saltus.Vector(eta2)
end

local function checked_share(share, what)
  check.that(type(share) == "number" and share >= 0 and share <= 1, share, what, "a number from 0 to 1")
  return share
end

-- The first cells of a ranking, by number.
local function ascending(order, count)
  local positions = saltus.Vector(table.move(order, 1, count, 1, {})):argsort()
  for i = 1, count do positions[i] = order[positions[i]] end
  return positions
end

---Dörfler's marking: the fewest cells that hold this share of the sum.
---@param eta2 Vector|number[]
---@param share number
---@return integer[]
function mark.bulk(eta2, share)
  eta2 = checked(eta2)
  checked_share(share, "the share")
  if #eta2 == 0 then return {} end
  local order = (-eta2):argsort()
  local values = eta2:select(order):list()
  local scale = eta2:max() > 1e290 and 2^-64 or 1 -- keeps the sum finite
  local wanted = share == 1 and math.huge or share * (scale * eta2):sum() * (1 - SLACK)
  local count, held, lost = 0, 0, 0
  while held + lost < wanted and count < #order and values[count + 1] > 0 do
    count = count + 1
    local value = scale * values[count]
    local sum = held + value
    held, lost = sum, lost + (value - (sum - held))
  end
  return ascending(order, count)
end

---The cells whose square is at least this share of the largest square; none if that is 0.
---@param eta2 Vector|number[]
---@param share number
---@return integer[]
function mark.maximum(eta2, share)
  eta2 = checked(eta2)
  checked_share(share, "the share")
  if #eta2 == 0 or eta2:max() == 0 then return {} end
  local values, threshold, cells = eta2:list(), share * eta2:max() * (1 - SLACK), {}
  for cell = 1, #values do
    if values[cell] >= threshold then cells[#cells + 1] = cell end
  end
  return cells
end

---These shares of the cell count, rounded down: the largest indicators, and the smallest of the rest.
---@param eta2 Vector|number[]
---@param refine number
---@param coarsen? number 0 by default
---@return integer[] refine
---@return integer[] coarsen
function mark.fraction(eta2, refine, coarsen)
  eta2 = checked(eta2)
  checked_share(refine, "the share to refine")
  coarsen = coarsen == nil and 0 or checked_share(coarsen, "the share to coarsen")
  if refine + coarsen > 1 + SLACK then
    check.fail("the shares to refine and to coarsen add up to %g, but can be at most 1", refine + coarsen)
  end
  local function cells_in(share) return math.floor(share * #eta2 * (1 + SLACK)) end
  local top = refine > 0 and ascending((-eta2):argsort(), cells_in(refine)) or {}
  local bottom, taken, wanted = {}, {}, cells_in(coarsen)
  if wanted == 0 then return top, bottom end
  for _, cell in ipairs(top) do taken[cell] = true end
  for _, cell in ipairs(eta2:argsort()) do
    if #bottom == wanted then break end
    if not taken[cell] then bottom[#bottom + 1] = cell end
  end
  return top, ascending(bottom, #bottom)
end
