-- The test cases, and the errors of a scheme against the solver along characteristics.
local bgk = require "saltus.bgk"
local paper = require("saltus.reproduce").paper()

local function flux(u) return u - u^2 end
local parabola = where(lt(abs(x), 1), 1 - x^2, 0)
local bump = where(lt(abs(x), 1), exp(1 - 1 / (1 - x^2)), 0)

local common = { schemes = { "STD", "ROE", "TAHO" } }

-- T1 and T2 come closest to Tables 1 and 2. S2 is the 2x2 system with T2's smooth data.
common.cases = {
  T1 = { model = bgk.jin_xin{ flux = flux, lambda = 1.1 }, ratio = 0.75, u0 = parabola, half_length = 100 },
  T2 = { model = bgk.three_velocities{ flux = flux, lambda = 2.1, beta = 0.1 }, ratio = 1 / 4.2, u0 = bump,
    half_length = 250 },
  S2 = { model = bgk.jin_xin{ flux = flux, lambda = 2.1 }, ratio = 1 / 4.2, u0 = bump, half_length = 300 },
}

-- dx = 0.1
function common.mesh(half_length)
  return Mesh.interval(20 * half_length, -half_length, half_length):periodic "x"
end

function common.stepper(case, scheme, mesh)
  return Stepper.bgk{ mesh = mesh, model = case.model, equilibrium = case.u0, ratio = case.ratio,
    scheme = scheme:lower() }
end

local function variables(s, case)
  local z = {}
  for j = 1, #case.model.velocities - 1 do z[j] = s:dissipative(j) end
  return s:conserved(), s:flux(), z
end

local function distance(a, b) return (a - b):abs():max() end

-- The errors in the maximum norm at t = step, 2 step, ..., last; and the steppers as they end.
function common.errors(name, schemes, step, last, half_length)
  local case = common.cases[name]
  local mesh = common.mesh(half_length or case.half_length)
  local runs = { reference = bgk.characteristics{ mesh = mesh, model = case.model, equilibrium = case.u0,
    refinement = paper.full and 4 or 2 } }
  for _, scheme in ipairs(schemes) do runs[scheme] = common.stepper(case, scheme, mesh) end
  local errors = Table{ "case", "scheme", "t", "e_u", "e_z", "e_v" }
  for time = step, last, step do
    local u, v, z = variables(runs.reference:advance(time), case)
    for _, scheme in ipairs(schemes) do
      local uh, vh, zh = variables(runs[scheme]:advance(time), case)
      local e_z = 0
      for j = 1, #z do e_z = max(e_z, distance(z[j], zh[j])) end
      errors:add{ case = name, scheme = scheme, t = time, e_u = distance(u, uh), e_z = e_z,
        e_v = distance(v, vh) }
    end
  end
  return errors, runs
end

-- C and gamma of e = C t^-gamma for one scheme, from t0 to t1.
function common.fit(errors, scheme, column, t0, t1)
  local window = errors:where(function(row) return row.scheme == scheme and t0 <= row.t and row.t <= t1 end)
  local C, slope = window:fit("t", column)
  return C, -slope
end

-- Against an independent implementation's errors and fits. Its reference solver had refinement 4.
function common.compare_with_reference(name, errors)
  local expected = paper:load "reference_fits.csv":where{ case = name }
  local fits = Table{ "case", "scheme", "t0", "t1", "C_u", "gamma_u", "C_z", "gamma_z", "C_v", "gamma_v" }
  for _, window in ipairs(expected) do
    local row = { case = name, scheme = window.scheme, t0 = window.t0, t1 = window.t1 }
    for _, w in ipairs{ "u", "z", "v" } do
      row["C_" .. w], row["gamma_" .. w] = common.fit(errors, row.scheme, "e_" .. w, row.t0, row.t1)
    end
    fits:add(row)
  end
  paper:table(name .. "_fits", name .. ": the fit depends on its window, from t0 to t1", fits)
  local keys = { "scheme", "t0", "t1" }
  paper:compare(name .. ": errors match an independent code", errors,
    paper:load "reference_errors.csv":where{ case = name },
    { keys = { "scheme", "t" }, values = { "e_u", "e_z", "e_v" }, relative = 0.01, complete = true })
  paper:compare(name .. ": so do the constants C, on every window", fits, expected,
    { keys = keys, values = { "C_u", "C_z", "C_v" }, relative = 0.02, complete = true })
  paper:compare(name .. ": so do the exponents", fits, expected,
    { keys = keys, values = { "gamma_u", "gamma_z", "gamma_v" }, absolute = 0.005, complete = true })
end

-- One of the paper's tables as we compute it, with `second` for its z; and the printed one.
function common.published_table(number, errors, second, t0, t1)
  local printed = paper:load "published.csv":where{ table = number }
  local columns = { "scheme" }
  for _, name in ipairs{ "C_u", "gamma_u", "C_z", "gamma_z" } do
    table.move({ name, name .. "_printed" }, 1, 2, #columns + 1, columns)
  end
  local ours = Table(columns)
  for _, given in ipairs(printed) do
    local row = { scheme = given.scheme, C_u_printed = given.C_u, gamma_u_printed = given.gamma_u,
      C_z_printed = given.C_z, gamma_z_printed = given.gamma_z }
    row.C_u, row.gamma_u = common.fit(errors, row.scheme, "e_u", t0, t1)
    row.C_z, row.gamma_z = common.fit(errors, row.scheme, second, t0, t1)
    ours:add(row)
  end
  paper:table("table" .. number,
    ("Table %d: e = C t^-gamma, fitted from t = %d to %d"):format(number, t0, t1), ours)
  return ours, printed
end

function common.plot_errors(name, caption, errors, column)
  local shown = errors:where(function(row) return not row.scheme:find "_" end)
  paper:figure(name, caption, shown, { x = "t", y = column, by = "scheme", log = true, style = "lines" })
end

return common
