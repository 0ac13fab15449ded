-- mesh:plot: its edges, over a colour for each cell. In 1D the values, or else the widths, are steps.
local axes = require "saltus.plot.axes"
local check = require "saltus.check"
local core = require "saltus.core"
local curves = require "saltus.plot.curves"
local plane = require "saltus.plot.plane"
local profile = require "saltus.plot.profile"
local saltus = require "saltus"

local KEYS = { "color", "label", "log", "range", "edges", "slice" }
local MOST_OUTLINED = 20000 -- more edges would hide the colours

local function draw_steps(mesh, options)
  local values, list = options.color
  if core.type(values) == "table" or core.type(values) == "Vector" then
    if #values ~= mesh:cells() then
      check.fail("color has %d values, but the mesh has %d cells", #values, mesh:cells())
    end
    for i = 1, #values do check.number(values[i], "each value of color") end
    list = { profile.steps(values, mesh) }
  else
    list = profile.add({}, values == nil and saltus.volume or values, mesh)
  end
  options.xlabel = options.xlabel or "x"
  options.ylabel = options.ylabel or options.label or values == nil and "cell width" or nil
  options.yrange, options.range = options.yrange or options.range, nil
  if options.log == true then options.log = "y" end
  curves.draw(list, options)
end

return function(mesh, options)
  if core.type(mesh) ~= "Mesh" then
    check.fail("this is a method of Mesh: call it with a colon, as in mesh:plot()")
  end
  options = axes.options(options, "a mesh's plot", KEYS)
  check.that(options.color ~= false, options.color, "color", "a value for each cell, or an expression")
  if mesh:dim() == 1 then return draw_steps(mesh, options) end
  if options.edges == nil then options.edges = mesh:cells() <= MOST_OUTLINED end
  options.edges = options.edges or options.color == nil
  plane.draw(options.color, mesh, options)
end
