-- The text of help "lua". It is a script that runs.
return [[
-- All the Lua that a study needs. Two hyphens start a comment.
local p, name = 2, "sipg"            -- a local lasts to the end of its block
print(2^3, 1 << 3, 7 / 2, 7 // 2)    -- 8.0  8  3.5  3: ^ and / give reals
print(name .. p, string.format("%.2e", pi))

local sizes = { 4, 8, 16 }           -- a list: sizes[1] is 4, and #sizes is 3
sizes[#sizes + 1] = 32
local options = { basis = "P" }      -- named entries: options.basis

for i = 1, 3 do print(i) end         -- both ends are included
for i, n in ipairs(sizes) do print(i, n) end
if p == 1 then print "linear" elseif p ~= 0 and p < 9 then print "more" end

local function flux(u) return u^2 / 2 end     -- of numbers or of expressions

local mesh = Mesh.square(4)          -- a dot after a capital name: Mesh, Norm
print(mesh:cells())                  -- a colon after an object of yours
print(Space.dg(mesh, p, options))
print(mesh:refine{ 1, 2 })           -- f{ ... } is f({ ... }); f"a" is f("a")

-- x, y, z and t are symbols, and sin(x) is a formula; math.sin is for numbers.
-- In a formula, < and if become lt and where, and `and` becomes *.
print(where(lt(x, 0.5) * lt(y, 0.5), flux(x), 0))]]
