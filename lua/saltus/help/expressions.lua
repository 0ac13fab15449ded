local topic = { title = "Expressions" }

local function add(entry) topic[#topic + 1] = entry end

-- A function whose arguments are all expressions; they are read off its first signature.
local function formula(signatures, text, example)
  signatures = type(signatures) == "string" and { signatures } or signatures
  local name, arguments = signatures[1]:match "^([%w_]+)%((.*)%)$"
  local params = {}
  for bracket, argument in arguments:gmatch "(%[?),? ?(%a+)" do
    params[#params + 1] = { argument .. (bracket == "[" and "?" or ""), "Expression|number" }
  end
  add { name = name, signatures = signatures, params = params, returns = "Expression", text = text,
        example = example }
end

local function value(name, text, example)
  add { name = name, signatures = { name }, returns = "Expression", text = text, example = example }
end

add {
  name = "Expression",
  signatures = { "Expression(function(x, y, z) ... end)", "Expression(number)" },
  params = { { "f", "function|number|string" } },
  returns = "Expression",
  text = [[
An expression is a formula that C evaluates. It is made from x, y, z, t, numbers, Fields and Parameters
with + - * / ^ and functions such as sin. Vector * vector is the dot product, and w[i] a component.
The number 0 fits any shape, and any kind of form.

Lua's <, ==, and, or, not and if cannot see into an expression: use lt, le, gt, ge and where.

Expression(f) is for data that is no formula. It calls f at each point, so it is slow, runs on one
thread and has no derivative. Expression(number) is a constant; a decimal string gives all the digits
of quadruple precision.]],
  example = [[
local staircase = Expression(function(x) return math.floor(4 * x) end)
print((staircase * dx):assemble(Mesh.interval(4)))]],
}

value("x", "The first coordinate. On a periodic seam a bare x is that of the inside cell.",
      "print((x * (1 - x)):at(0.5))")
value("y", "The second coordinate, on meshes in 2D and 3D.", "print((x * y):at(2, 3))")
value("z", "The third coordinate, on meshes in 3D.", "print((x * y * z):at(2, 3, 4))")
value("t", "The time. A stepper gives it its value; anywhere else, put one in with e:replace(t, 0.5).",
      "print(sin(x - t):replace(t, 0.5):at(1))")
add { name = "pi", signatures = { "pi" }, returns = "number",
      text = "The number 3.14159..., which enters expressions with all the digits of the precision in use.",
      example = "print(sin(pi * x):at(0.5))" }

add {
  name = "Parameter",
  signatures = { "Parameter(value)" },
  params = { { "value", "number|string" } },
  returns = "Parameter",
  text = [[
A number that can be changed after a form is written: the form reads it each time it is evaluated.
diff(e, p) is the derivative by it.]],
  example = [[
local k = Parameter(1)
local wave = sin(k * x)
k:set(2)
print(wave:at(0.25), diff(wave, k):at(0.25))]],
}
add { name = "Parameter:get", signatures = { "p:get()" }, params = {}, returns = "number",
      text = "The Parameter's value.", example = "print(Parameter(2):get())" }
add { name = "Parameter:set", signatures = { "p:set(value)" }, params = { { "value", "number|string" } },
      text = "Changes the value, in every expression and form that holds the Parameter.",
      example = "local p = Parameter(2)\np:set(3)\nprint((p * x):at(1))" }

add {
  name = "Expression:replace",
  signatures = { "e:replace(variable, value)" },
  params = { { "variable", "Expression|Field|Parameter" }, { "value", "Expression|number" } },
  returns = "Expression",
  text = [[
Puts a value in place of x, y, z, t, a Parameter, a Field, or a trial or test function. Derivatives in
e are taken first. Fields and Parameters have this method too.]],
  example = [[
local exact = exp(-t) * sin(x)
print(diff(exact, t):replace(t, 0):at(1))]],
}

for _, entry in ipairs {
  { "sin", "The sine." }, { "cos", "The cosine." }, { "tan", "The tangent." },
  { "asin", "The inverse sine." }, { "acos", "The inverse cosine." },
  { "sinh", "The hyperbolic sine." }, { "cosh", "The hyperbolic cosine." },
  { "tanh", "The hyperbolic tangent." }, { "exp", "The exponential function." },
  { "expm1", "exp(e) - 1, without the loss of digits near e = 0." },
  { "log", "The natural logarithm." }, { "log1p", "log(1 + e), without the loss of digits near e = 0." },
  { "sqrt", "The square root. The derivative of a length, sqrt(w * w), is taken as 0 where w vanishes." },
  { "erf", "The error function." }, { "erfc", "1 - erf(e), without the loss of digits for large e." },
  { "erfcx", "exp(e^2) * erfc(e), which does not overflow for large e." },
  { "abs", "The absolute value of a scalar. Its derivative is sign(e)." },
  { "sign", "-1, 0 or 1, as e is negative, zero or positive." },
} do
  local name = entry[1]
  formula(name .. "(e)", entry[2] .. " Of a plain number it is a plain number.",
          ("print(%s(0.5), %s(x / 2):at(1))"):format(name, name))
end

formula({ "atan(y [, x])" }, "The inverse tangent; with x, the angle of the point (x, y), from -pi to pi.",
        "print(atan(1), atan(y, x):at(-1, 1))")
formula({ "min(a, b)", "min(a, b, ...)" }, "The smallest of the scalars.", "print(min(x, 1 - x):at(0.75))")
formula({ "max(a, b)", "max(a, b, ...)" }, "The largest of the scalars. Of conditions, it is their 'or'.",
        "print(max(lt(x, 0.25), gt(x, 0.75)):at(0.8))")

formula("where(condition, a, b)", [[
a where the condition is not 0, and b elsewhere. A NaN in the branch not taken does no harm, in
derivatives either. Write conditions with lt, le, gt and ge, and combine them with * (and), max (or) and
1 - c (not): Lua's and, or, not and == cannot see into an expression, and silently give something else.

Under inside, outside, jump and avg, a condition that changes at a facet has its two one-sided values.]], [[
local kappa = where(gt(x, 0.25) * lt(x, 0.75), 10, 1)
print(kappa:at(0.5), kappa:at(0.9))]])

for _, entry in ipairs { { "lt", "<" }, { "le", "<=" }, { "gt", ">" }, { "ge", ">=" } } do
  formula(entry[1] .. "(a, b)", ([[
1 where a %s b, and 0 elsewhere. Combine conditions with * and max: Lua's and, or, not and == cannot see
into an expression.]]):format(entry[2]), ("print(where(%s(x, 0.5), 1, 10):at(0.25))"):format(entry[1]))
end

add { name = "vec", signatures = { "vec{ a, b, ... }" }, params = { { "entries", "(Expression|number)[]" } },
      returns = "Expression",
      text = [[
A vector. w[i] is a component, #w their number, and w * w or w^2 the dot product. In 1D a velocity is
vec{ b }.]],
      example = "local b = vec{ -y, x }\nprint((b * grad(x * y)):at(1, 2))" }
add { name = "mat", signatures = { "mat{ { a, b }, { c, d } }" }, params = { { "rows", "table" } },
      returns = "Expression",
      text = "A matrix, by rows. A[i][j] is an entry; A * w, w * A and A * B are the usual products.",
      example = "local A = mat{ { 2, x }, { x, 1 } }\nprint(div(A * grad(x * y)):at(1, 2))" }
add { name = "identity", signatures = { "identity([d])" }, params = { { "d?", "integer" } },
      returns = "Expression", text = "The d by d identity matrix; without d, that of the mesh's dimension.",
      example = "print(trace(identity(3)):at(0))" }
formula("dot(a, b)", "a * b: the sum over the last index of a and the first of b.",
        "print(dot(vec{ x, 1 }, vec{ 2, 3 }):at(1))")
formula("inner(a, b)", "The sum of the products of all entries of two scalars, vectors or matrices.",
        "local w = vec{ x * y, y }\nprint(inner(grad(w), grad(w)):at(1, 2))")
formula("outer(a, b)", "The matrix with entries a[i] * b[j]. outer(jump(w), normal) is a vector's full jump.",
        "print(outer(vec{ 1, x }, vec{ 3, 4 })[2][1]:at(2))")
formula("transpose(A)", "The transposed matrix.", "print(transpose(mat{ { 1, x }, { 3, 4 } })[2][1]:at(2))")
formula("trace(A)", "The sum of the diagonal of a square matrix.", "print(trace(grad(vec{ x, y })):at(0, 0))")
formula("sym(A)", "(A + transpose(A)) / 2. sym(grad(u)) is the strain of a displacement u.",
        "print(sym(grad(vec{ y, 0 }))[1][2]:at(0, 0))")
formula("det(A)", "The determinant of a square matrix of up to 8 rows.",
        "print(det(mat{ { x, 1 }, { 1, x } }):at(2))")

formula("diff(e, variable)", [[
The exact derivative by x, y, z, t, a Parameter or a scalar Field, cell by cell. It has the shape of e.]],
        "print(diff(diff(x^3, x), x):at(1))")
formula("grad(e)", [[
The exact gradient, cell by cell, with a component for each axis of the mesh: in 1D it is a vector of one
component, and diff(e, x) is the scalar. grad(w)[i][j] is the derivative of w[i] along axis j.]],
        "print(grad(x^2 * y)[1]:at(1, 3))")
formula("div(e)", "The divergence of a vector, or that of each row of a matrix, cell by cell.",
        "print(div(grad(x^2 + y^2)):at(0, 0))")
formula("curl(e)", [[
In 3D, the curl of a vector. In 2D, of a vector w it is the scalar diff(w[2], x) - diff(w[1], y), and of
a scalar e the vector vec{ diff(e, y), -diff(e, x) }.]], "print(curl(vec{ -y, x }):at(0, 0))")

value("diameter", "The largest distance between two points of the cell. On a facet it has two values.",
      "print((diameter * dx):assemble(Mesh.square(2)))")
value("volume", "The cell's length, area or volume. On a facet it has two values.",
      "print((1 / volume * dx):assemble(Mesh.square(2)))")
value("width", [[
On a facet, the cell's volume over the area of its whole side there: an interval's length, a box's extent
across the facet, half a triangle's height. It has two values, so a penalty is sigma / avg(width).]],
      "print((avg(width) * dS):assemble(Mesh.interval{ 0, 0.25, 1 }))")
value("area", "The facet's area: a length in 2D, 1 in 1D. At a hanging node the facets are the small ones.",
      "print((1 / area * dF):assemble(Mesh.square(2)))")
value("normal", [[
The facet's unit normal, the same from both sides. It points from the inside cell to the outside cell,
and out of the domain on the boundary. Under dK the inside cell is the one whose boundary it is; otherwise
in 1D it is the left cell.]], "print((vec{ x, y } * normal * ds):assemble(Mesh.square(2)))")
add { name = "region", signatures = { "region(name)" }, params = { { "name", "string|integer" } },
      returns = "Expression",
      text = "1 in the cells of the mesh that have this name, and 0 elsewhere. On a facet it has two values.",
      example = [[
local mesh = Mesh.square(2):name_cells("steel", lt(x, 0.5))
print((where(region"steel", 50, 1) * dx):assemble(mesh))]] }

local step = "local e = where(lt(x, 0.5), 1, 10)\nprint((%s * %s):assemble(Mesh.interval(2)))"
formula("inside(e)", "On a facet, the value from the cell that normal points out of.",
        step:format("inside(e)", "dS"))
formula("outside(e [, g])", [[
On a facet, the value from the cell that normal points into, and g on the boundary. Under ds, dF and dK
g must be given.]], step:format("outside(e, 0)", "dF"))
formula("jump(e)", "inside(e) - outside(e), with the shape of e. On the boundary it is inside(e).",
        step:format("jump(e)", "dS"))
formula("avg(e)", [[
The mean of inside(e) and outside(e). On the boundary it is inside(e). A weighted mean that behaves
alike is w * inside(e) + (1 - w) * outside(e, e).]],
        step:format("avg(e)", "dS"))
formula("upwind(b, e [, g])", [[
inside(e) at points where b * normal >= 0, and outside(e, g) elsewhere; g defaults to 0. Of a velocity
with two values, such as a Field, avg(b) decides. In 1D b may be a scalar.]],
        step:format("upwind(vec{ -1 }, e)", "dS"))

return topic
