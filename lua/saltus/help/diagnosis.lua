return {
  title = "Diagnosis",
  {
    name = "diagnose",
    signatures = { "diagnose(a, L, exact [, { norm = }])" },
    params = { { "a", "Form" }, { "L", "Form|number" }, { "exact", "Expression|number|table" },
               { "options?", "table" } },
    returns = "Diagnosis",
    text = [[
Examines the method a(u, v) = L(v), written on a small mesh; print the result. It says whether the method
is consistent with the exact solution, and if not, where the residual sits and which terms to change;
whether it is symmetric, and adjoint consistent; whether it depends on which side of a facet is inside;
and its coercivity, inf-sup and continuity constants, with the least penalty that keeps it coercive.

For a product space, exact is a list of the parts. norm is a Norm or a bilinear form; the default is the
broken H1 norm with jump^2 / avg(width) on all facets. For the constants alone, write diagnose(a, 0, 0).

The result has the booleans consistent, symmetric, adjoint_consistent, depends_on_side and coercive, and
the numbers residual, coercivity, inf_sup, continuity and least_penalty (a factor on the form's penalty).]],
    example = [[
local V = Space.dg(Mesh.interval(4), 2)
local u, v, n = V:trial(), V:test(), normal
local a = grad(u) * grad(v) * dx
        + (jump(u) * jump(v) / avg(width) - avg(grad(u)) * n * jump(v) - avg(grad(v)) * n * jump(u)) * dF
print(diagnose(a, pi^2 * sin(pi * x) * v * dx, sin(pi * x)))   -- the penalty is too small]],
  },
}
