describe("marking", function()
  it("takes the fewest cells that hold a share", function()
    assert.same({ 2, 4 }, mark.bulk({ 1, 4, 2, 3 }, 0.5))
    assert.same({ 2 }, mark.bulk(Vector{ 1, 4, 2, 3 }, 0.4))
    assert.same({}, mark.bulk({ 1, 4 }, 0))
    assert.same({ 1, 3 }, mark.bulk({ 1e-300, 0, 1 }, 1))
    assert.same({}, mark.bulk({ 0, 0 }, 0.5))
    assert.same({}, mark.bulk({}, 0.5))
    assert.same({ 1, 2 }, mark.bulk({ 1e308, 1e308, 1e308 }, 0.5))
  end)

  it("compares squares with the largest", function()
    assert.same({ 2, 3, 4 }, mark.maximum({ 1, 4, 2, 3 }, 0.5))
    assert.same({ 1, 3 }, mark.maximum({ 4, 1, 4 }, 1))
    assert.same({}, mark.maximum({ 0, 0 }, 0.5))
  end)

  it("rounds fractions down, and keeps the two lists apart", function()
    assert.same({ { 2 }, { 1, 5 } }, { mark.fraction({ 1, 9, 2, 3, 0 }, 0.39, 0.4) })
    assert.same({ { 1, 2 }, { 3 } }, { mark.fraction({ 1, 1, 1, 1 }, 0.5, 0.25) })
    assert.same({ {}, {} }, { mark.fraction({}, 0.5) })
  end)

  it("gives ties to the lower cells, whatever the rounding of the share", function()
    local first = {}
    for count = 1, 100 do
      first[count] = count
      assert.same(first, mark.bulk(Vector(100, 0.1), count / 100))
      assert.same(first, (mark.fraction(Vector(100, 0.1), count / 100)))
    end
  end)

  it("sorts as a comparison sort does", function()
    math.randomseed(1)
    local values, order = { 0.0, -0.0, 0.0 }, { 1, 2, 3 }
    for i = 4, 3000 do
      order[i] = i
      values[i] = i % 3 == 0 and math.random(-3, 3) or (math.random() - 0.5) * 10^math.random(-300, 300)
    end
    table.sort(order, function(i, j) return values[i] < values[j] or values[i] == values[j] and i < j end)
    assert.same(order, Vector(values):argsort())
  end)

  it("names the cell of a bad indicator", function()
    for _, name in ipairs{ "bulk", "maximum", "fraction" } do
      for _, bad in ipairs{ -1e-30, 0 / 0, math.huge, "1" } do
        assert.error_matches(function() mark[name]({ 1, 2, bad }, 0.5) end, "indicator of cell 3")
      end
      assert.error_matches(function() mark[name](Vector{ 1, -2 }, 0.5) end, "indicator of cell 2")
      assert.error_matches(function() mark[name]({ 1 }, 50) end, "from 0 to 1")
      assert.error_matches(function() mark[name](x * dx, 0.5) end, "a Vector or a list")
    end
    assert.error_matches(function() mark.fraction({ 1 }, 0.75, 0.5) end, "add up to 1.25")
  end)
end)
