-- uh:plot and e:plot: curves in 1D, colours in 2D and on a slice in 3D.
local axes = require "saltus.plot.axes"
local check = require "saltus.check"
local core = require "saltus.core"
local curves = require "saltus.plot.curves"
local plane = require "saltus.plot.plane"
local profile = require "saltus.plot.profile"
local saltus = require "saltus"

local CURVE_KEYS = { "mesh", "label", "log", "exact", "legend" }
local PLANE_KEYS = { "mesh", "label", "log", "range", "edges", "slice" }

-- For a formula: the given ranges, or the unit box of the least dimension that it makes sense in.
local function default_mesh(expression, options)
  local ranges = axes.options({ xrange = options.xrange, yrange = options.yrange }, "plot", {})
  local line = saltus.Mesh.interval(1, table.unpack(ranges.xrange or {}))
  if pcall(core.plot_profile, expression, line, 2) then return line end
  local side = saltus.Mesh.interval(1, table.unpack(ranges.yrange or {}))
  local square = saltus.Mesh.tensor(line, side)
  local pixel = { normal = 3, level = 0, left = 0, right = 1, bottom = 0, top = 1, width = 1, height = 1 }
  if pcall(core.plot_pixels, expression, square, pixel) then return square end
  return saltus.Mesh.tensor(line, side, saltus.Mesh.interval(1))
end

local function draw_curves(expression, mesh, options)
  local list = profile.add({}, expression, mesh, options.label or options.exact and "computed")
  for _, other in ipairs(options) do
    other = core.type(other) == "table" and other or { other }
    check.options(other, "a further curve", { "label", "style" }, true)
    if other.label ~= nil then check.type(other.label, "string", "label") end
    if other.style ~= nil then check.choice(other.style, "style", curves.styles) end
    profile.add(list, other[1], core.plot_mesh(other[1]) or mesh, other.label, other.style)
  end
  if options.exact ~= nil then
    local computed = #list
    profile.add(list, options.exact, core.plot_mesh(options.exact) or mesh, "exact", "dashed")
    for i = computed + 1, #list do list[i].ink = "#000000" end
  end
  options.xlabel = options.xlabel or "x"
  if options.log == true then options.log = "y" end
  curves.draw(list, options)
end

return function(expression, options)
  if core.type(expression) ~= "Field" and core.type(expression) ~= "Expression" then
    check.fail("this is a method of Field and Expression: call it with a colon, as in uh:plot()")
  end
  local given = options ~= nil and check.type(options, "table", "the options of plot") or {}
  local mesh = core.plot_mesh(expression)
  if given.mesh ~= nil and check.type(given.mesh, "Mesh", "mesh") ~= (mesh or given.mesh) then
    check.fail("this lives on another mesh; leave out the option mesh, or plot uh:on(mesh)")
  end
  mesh = mesh or given.mesh or default_mesh(expression, given)
  if mesh:dim() == 1 then
    draw_curves(expression, mesh, axes.options(options, "a 1D plot", CURVE_KEYS, true))
  else
    plane.draw(expression, mesh, axes.options(options, ("a %dD plot"):format(mesh:dim()), PLANE_KEYS))
  end
end
