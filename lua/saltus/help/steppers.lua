local ring = [[
local s = Stepper.stencil{ mesh = Mesh.interval(4):periodic "x", initial = { x }, dt = 0.25,
  update = function(w) return { w[1](-1) } end }
]]

local relaxation = [[
local model = require "saltus.bgk".jin_xin{ flux = function(u) return u - u^2 end, lambda = 2 }
local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", model = model,
  equilibrium = cos(pi * x) / 4, ratio = 0.25, scheme = "taho" }
]]

local component = { "component?", "integer" }

return {
  title = "Steppers",
  {
    name = "Stepper.rk",
    signatures = { "Stepper.rk{ state = uh, rhs = F, dt =, method = }" },
    params = { { "options", "table" } },
    returns = "Stepper",
    text = [[
A Runge-Kutta method for (d uh/dt, v) = F, where F is a linear form in v that holds the Field uh,
in any way, and may hold t. Steps change uh in place.

method is "euler", "ssprk2", "ssprk3" or "rk4" (the default), which are explicit; "backward_euler",
"crank_nicolson", "implicit_midpoint", "sdirk2", "radau3" or "gauss4"; or any Butcher table
{ a =, b =, c = }, where c defaults to the sums of the rows of a.

time is the starting time, 0 by default. solver, tolerance and max_iterations are as for newton, and
act on implicit stages. A linear problem is factored once.

A slope limiter, such as minmod, goes between steps: read the means and slopes from uh:vector(), and
write them back with uh:assign. examples/limiter.lua limits after every stage.]],
    example = [[
local V = Space.dg(Mesh.interval(2), 0)
local uh = V:project(1)
Stepper.rk{ state = uh, rhs = -uh * V:test() * dx, dt = 0.1, method = "rk4" }:advance(1)
print(uh:at(0.3), exp(-1))]],
  },
  {
    name = "newton",
    signatures = { "newton(F, uh [, options])" },
    params = { { "F", "Form" }, { "uh", "Field" }, { "options?", "table" } },
    returns = "Field, table",
    text = [[
Solves F(uh; v) = 0 for all v, in place, starting from uh's present value. The Jacobian is
derivative(F, uh). Returns uh and a report { iterations, residual, history }, where history is the
Vector of the residual's norms. A failure shows the residuals, and leaves uh as it was.

tolerance bounds the last correction, relative to uh; by default the iteration goes down to rounding.
max_iterations is 50. damping = false always takes the full step. solver is a Solver or its options.]],
    example = [[
local V = Space.dg(Mesh.interval(4), 3)
local uh = V:project(1)
local _, report = newton((uh^2 - 1 - x) * V:test() * dx, uh)
print(report.iterations, Norm.l2(uh - sqrt(1 + x)))]],
  },
  {
    name = "Stepper.stencil",
    signatures = { "Stepper.stencil{ mesh =, initial = { e1, ... }, dt =, update = function(w) ... end }" },
    params = { { "options", "table" } },
    returns = "Stepper",
    text = [[
An explicit finite-difference scheme on the nodes of a uniform 1D mesh. update is called once, and
returns a formula for each component's new value: w[i](k) is component i, k nodes to the right. The
formulas may also hold x, Parameters, and t, the time at which the step starts. An entry of initial
is an expression, or a list or Vector of nodal values.

Past the ends of a mesh that is not periodic the values are 0, or with boundary = "copy" those of the
end node. time is the starting time, 0 by default.]],
    example = [[
local s = Stepper.stencil{ mesh = Mesh.interval(10):periodic "x", initial = { sin(2 * pi * x) }, dt = 0.05,
  update = function(w) return { w[1](0) - 0.5 * (w[1](0) - w[1](-1)) } end }
print(s:advance(1):values(1))]],
  },
  {
    name = "Stepper:step",
    signatures = { "s:step([count])" },
    params = { { "count?", "integer" } },
    returns = "Stepper",
    text = [[
Takes that many steps, or one, and returns the stepper. After a blow-up, a failed solve or Ctrl-C,
the state and the time are those of the last good step.]],
    example = ring .. "print(s:step(3):time())",
  },
  {
    name = "Stepper:advance",
    signatures = { "s:advance(T)" },
    params = { { "T", "number" } },
    returns = "Stepper",
    text = [[
Runs to the absolute time T, lands on it, and returns the stepper. Stepper.rk shortens its last step;
a stencil refuses a T that is not a whole number of steps away.]],
    example = ring .. "print(s:advance(1):advance(2):time())",
  },
  {
    name = "Stepper:time",
    signatures = { "s:time()" },
    params = {},
    returns = "number",
    text = "The time of the present state.",
    example = ring .. "print(s:step():time())",
  },
  {
    name = "Stepper:values",
    signatures = { "s:values([i])" },
    params = { { "i?", "integer" } },
    returns = "Vector",
    text = "A copy of a stencil's component i at s:nodes(). With one component, i may be left out.",
    example = ring .. "print(s:step():values(1))",
  },
  {
    name = "Stepper:set",
    signatures = { "s:set(i, values)" },
    params = { { "i", "integer" }, { "values", "Expression|number|Vector|number[]" } },
    returns = "Stepper",
    text = "Overwrites a stencil's component i with an expression of x and t, or with a value for each node.",
    example = ring .. "print(s:set(1, { 1, 0, 0, 0 }):step():values(1))",
  },
  {
    name = "Stepper:nodes",
    signatures = { "s:nodes()" },
    params = {},
    returns = "Vector",
    text = "Where a stencil's values lie: the mesh's nodes, without the last if it is periodic.",
    example = ring .. "print(s:nodes())",
  },
  {
    name = "Stepper.bgk",
    signatures = { "Stepper.bgk{ mesh =, velocities =, maxwellians =, initial =, ratio =, scheme = }" },
    params = { { "options", "table" } },
    returns = "BGKStepper",
    text = [[
Upwind differences for d_t f_i + c_i d_x f_i = M_i(u) - f_i, with u the sum of the f_i. velocities
lists the c_i, maxwellians is a function from u to the list of the M_i(u), which must sum to u, and
initial lists the f_i. ratio is dt/dx. If the f_i are vectors, so is u.

scheme chooses the source: "std" (pointwise), "roe" (upwinded), "taho" (more accurate as time goes
on), the variants "roe_avg" and "taho_c", or for each velocity { beta = { three numbers },
B = function(u) return { three formulas } end }, weights for the nodes j - 1, j and j + 1.

model, from saltus.bgk, stands for velocities and maxwellians, and equilibrium = u0 for
initial = M(u0). viscosity lists the q_i, by default |c_i|. boundary and time are as for a stencil.]],
    example = [[
local s = Stepper.bgk{ mesh = Mesh.interval(20, -1, 1):periodic "x", velocities = { -1, 1 },
  maxwellians = function(u) return { u / 4, 3 * u / 4 } end, initial = { 0, cos(pi * x) },
  ratio = 0.5, scheme = "roe" }
print(s:advance(1):values(2))]],
  },
  {
    name = "BGKStepper:step",
    signatures = { "s:step([count])" },
    params = { { "count?", "integer" } },
    returns = "BGKStepper",
    text = "Takes that many steps, or one, and returns the stepper.",
    example = relaxation .. "print(s:step(4))",
  },
  {
    name = "BGKStepper:advance",
    signatures = { "s:advance(T)" },
    params = { { "T", "number" } },
    returns = "BGKStepper",
    text = "Runs to the absolute time T, a whole number of steps away, and returns the stepper.",
    example = relaxation .. "print(s:advance(1))",
  },
  {
    name = "BGKStepper:time",
    signatures = { "s:time()" },
    params = {},
    returns = "number",
    text = "The time of the present state.",
    example = relaxation .. "print(s:step():time())",
  },
  {
    name = "BGKStepper:nodes",
    signatures = { "s:nodes()" },
    params = {},
    returns = "Vector",
    text = "Where the values lie: the mesh's nodes, without the last if it is periodic.",
    example = relaxation .. "print(s:nodes())",
  },
  {
    name = "BGKStepper:values",
    signatures = { "s:values(i [, component])" },
    params = { { "i", "integer" }, component },
    returns = "Vector",
    text = "A copy of f_i at the nodes; if u is a vector, of that component of f_i.",
    example = relaxation .. "print(s:values(2))",
  },
  {
    name = "BGKStepper:set",
    signatures = { "s:set(i, values [, component])" },
    params = { { "i", "integer" }, { "values", "Expression|number|Vector|number[]" }, component },
    returns = "BGKStepper",
    text = "Overwrites f_i, or a component of it, with an expression of x and t, or a value for each node.",
    example = relaxation .. "print(s:set(1, 0):conserved())",
  },
  {
    name = "BGKStepper:conserved",
    signatures = { "s:conserved([component])" },
    params = { component },
    returns = "Vector",
    text = "u, the sum of the f_i, at the nodes.",
    example = relaxation .. "print(s:advance(1):conserved():max())",
  },
  {
    name = "BGKStepper:flux",
    signatures = { "s:flux([component])" },
    params = { component },
    returns = "Vector",
    text = "v, the sum of the c_i f_i, at the nodes.",
    example = relaxation .. "print(s:advance(1):flux():max())",
  },
  {
    name = "BGKStepper:dissipative",
    signatures = { "s:dissipative([j [, component]])" },
    params = { { "j?", "integer" }, component },
    returns = "Vector",
    text = [[
The dissipative variable z_j at the nodes, for j from 1 to one less than the number of velocities.
These vanish at equilibrium to first order in u, and decay as 1/t where u decays as t^(-1/2). For a
scalar u, (u, z) = D f with D diag(M_i'(0)) D^T = I. For a vector, z_j = f_j - M_j'(0) u.]],
    example = relaxation .. "print(s:advance(1):dissipative(1):max())",
  },
  {
    name = "BGKStepper:check",
    signatures = { "s:check([states])" },
    params = { { "states?", "(number|number[])[]" } },
    returns = "table",
    text = [[
Linearises the scheme at each listed value of u, by default over the present solution's range, and
returns { cfl, amplification, stable, monotone, conservative }. cfl is ratio times the largest speed,
and amplification the most that a Fourier mode grows in a step.]],
    example = relaxation .. "print(s:check().stable, s:check{ 0 }.monotone)",
  },
  {
    name = "saltus.bgk.jin_xin",
    signatures = { "bgk.jin_xin{ flux =, lambda = }" },
    params = { { "options", "table" } },
    returns = "table",
    text = [[
The model { velocities, maxwellians } of u_t + v_x = 0, v_t + lambda^2 u_x = F(u) - v. flux is the
function F, of a scalar or a vector; lambda must exceed |F'| for the system to be dissipative.]],
    example = relaxation .. "print(s)",
  },
  {
    name = "saltus.bgk.three_velocities",
    signatures = { "bgk.three_velocities{ flux =, lambda =, beta = [, phi =] }" },
    params = { { "options", "table" } },
    returns = "table",
    text = [[
The model with velocities -lambda, 0 and lambda and, for p = phi(u)/lambda + beta u, the Maxwellians
(p - F/lambda)/2, u - p and (p + F/lambda)/2. phi is the integral of |F'| from 0 to u; it is derived
if F is quadratic. The system is dissipative if lambda > |F'|/(1 - beta).]],
    example = [[
local model = require "saltus.bgk".three_velocities{ flux = function(u) return u - u^2 end,
  lambda = 2.1, beta = 0.1 }
print(table.unpack(model.maxwellians(0.5)))]],
  },
  {
    name = "saltus.bgk.characteristics",
    signatures = { "bgk.characteristics{ mesh =, model =, equilibrium = [, refinement =] }" },
    params = { { "options", "table" } },
    returns = "BGKStepper",
    text = [[
A reference solution at the mesh's nodes: the trapezoidal rule along characteristics on meshes
refinement (an even number, 2 by default) and twice that times as fine, extrapolated to fourth order.
The system and its data, which must be expressions, are given as for Stepper.bgk. The velocities must
be whole multiples of one speed c, and the step is dx/(refinement c).]],
    example = relaxation .. [[
local reference = require "saltus.bgk".characteristics{ mesh = Mesh.interval(20, -1, 1):periodic "x",
  model = model, equilibrium = cos(pi * x) / 4 }
print((s:advance(1):conserved() - reference:advance(1):conserved()):abs():max())]],
  },
}
