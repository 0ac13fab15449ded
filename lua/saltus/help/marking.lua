local COMMON = [[

`eta2` holds the squares of the cells' indicators, as `form:per_cell()` gives them; a negative or NaN one
is an error that names its cell. Cells come in ascending order, and ties go to the lower cell number.]]

return {
  title = "Marking",
  {
    name = "mark.bulk",
    signatures = { "mark.bulk(eta2, share)" },
    params = { { "eta2", "Vector|number[]" }, { "share", "number" } },
    returns = "integer[]",
    text = "Dörfler's marking: the fewest cells that hold this share, from 0 to 1, of the sum.\n" .. COMMON,
    example = "print(table.unpack(mark.bulk({ 1, 4, 2, 3 }, 0.5)))",
  },
  {
    name = "mark.maximum",
    signatures = { "mark.maximum(eta2, share)" },
    params = { { "eta2", "Vector|number[]" }, { "share", "number" } },
    returns = "integer[]",
    text = "The cells with eta2 >= share * max(eta2), or none if all are 0. The share is of squares:\n"
      .. "for the rule η >= θ max η, give θ².\n" .. COMMON,
    example = "print(table.unpack(mark.maximum({ 1, 4, 2, 3 }, 0.5)))",
  },
  {
    name = "mark.fraction",
    signatures = { "mark.fraction(eta2, refine [, coarsen])" },
    params = { { "eta2", "Vector|number[]" }, { "refine", "number" }, { "coarsen?", "number" } },
    returns = "integer[], integer[]",
    text = "Lists for `mesh:adapt`, with these shares of the cell count, rounded down: the cells with the\n"
      .. "largest indicators, and those with the smallest among the rest.\n" .. COMMON,
    example = [[
local refine, coarsen = mark.fraction({ 1, 2, 3, 9 }, 0.25, 0.5)
print(Mesh.interval(2):refine():adapt{ refine = refine, coarsen = coarsen }:nodes())]],
  },
}
