-- Explains a defect that is a sum over terms: finds the fewest terms that other factors would mend.
local LARGEST_SET, MOST_CANDIDATES, MOST_SHOWN = 3, 40, 2

-- The c that minimise |defect + sum of c[i] set[i].vector|, by Gram-Schmidt, and that minimum. Nothing
-- if the vectors are dependent.
local function fit(defect, set)
  local basis, r, c = {}, {}, {}
  for j, candidate in ipairs(set) do
    local q = candidate.vector
    r[j] = {}
    for i = 1, j - 1 do
      r[j][i] = basis[i]:dot(q)
      q = q - r[j][i] * basis[i]
    end
    r[j][j] = q:norm()
    if r[j][j] <= 1e-6 * candidate.vector:norm() then return end
    basis[j] = q / r[j][j]
    c[j] = -basis[j]:dot(defect)
    defect = defect + c[j] * basis[j]
  end
  for j = #set, 1, -1 do
    c[j] = c[j] / r[j][j]
    for i = 1, j - 1 do c[i] = c[i] - r[j][i] * c[j] end
  end
  return c, defect:norm()
end

local function each_set(candidates, size, visit, set, first)
  if #set == size then return visit(set) end
  for i = first, #candidates do
    set[#set + 1] = candidates[i]
    each_set(candidates, size, visit, set, i + 1)
    set[#set] = nil
  end
end

-- A repair, with a cost that is low for the likely slips: a sign, or a term left out.
local function as_repair(set, c)
  local repair, cost, removed = {}, 0, 0
  for i, candidate in ipairs(set) do
    local factor = c[i] + (candidate.absent and 0 or 1)
    if math.abs(factor - math.floor(factor + 0.5)) < 1e-5 then factor = math.floor(factor + 0.5) end
    repair[i] = { term = candidate.name, factor = factor, change = candidate.absent }
    if factor == 0 then
      repair[i].change, removed = candidate.if_removed, removed + 1
    end
    local is_slip = factor == (candidate.absent and 1 or -1)
    cost = cost + (is_slip and 0 or factor == 0 and 1 or 4) + (candidate.is_unlikely and 0.5 or 0)
  end
  return repair, cost, removed
end

---@class Candidate
---@field name string
---@field vector Vector its share of the defect
---@field absent? string for a term that the form does not have: the change that would add it
---@field is_unlikely? boolean loses a tie
---@field if_removed? string what else a factor of 0 may mean

---The likeliest repairs, each a list of { term =, factor =, change = }.
---@param defect Vector
---@param candidates Candidate[]
---@param noise number what counts as zero
return function(defect, candidates, noise)
  local active, present = {}, 0
  for _, candidate in ipairs(candidates) do
    if candidate.vector:norm() > noise and #active < MOST_CANDIDATES then
      active[#active + 1], present = candidate, present + (candidate.absent and 0 or 1)
    end
  end
  local entries = 0 -- a set as large as this would fit anything
  for i = 1, #defect do entries = entries + (math.abs(defect[i]) > noise and 1 or 0) end
  for size = 1, math.min(LARGEST_SET, math.max(1, entries - 1)) do
    local best, least = {}, math.huge
    each_set(active, size, function(set)
      local c, misfit = fit(defect, set)
      if not c or misfit > math.max(noise, 1e-7 * defect:norm()) then return end
      local repair, cost, removed = as_repair(set, c)
      if removed == present or cost > least then return end -- removing everything explains nothing
      if cost < least then best, least = {}, cost end
      if #best < MOST_SHOWN then best[#best + 1] = repair end
    end, {}, 1)
    if best[1] then return best end
  end
  return {}
end
