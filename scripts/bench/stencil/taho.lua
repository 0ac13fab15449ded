-- TAHO for F = u - u^2 on a periodic mesh with dx = 0.1. Prints node updates per CPU second, and a checksum.
--   saltus --threads 1 taho.lua VELOCITIES NODES STEPS [pulse]
local bgk = require "saltus.bgk"
local m, nodes, steps = tonumber(arg[1] or 2), tonumber(arg[2] or 10000), tonumber(arg[3] or 10000)

local function flux(u) return u - u^2 end
local s = Stepper.bgk{
  mesh = Mesh.interval(nodes, 0, nodes / 10):periodic "x",
  model = m == 2 and bgk.jin_xin{ flux = flux, lambda = 1.1 }
    or bgk.three_velocities{ flux = flux, lambda = 2.1, beta = 0.1 },
  equilibrium = arg[4] == "pulse" and max(0, 1 - (x - nodes / 20)^2) or 0.3 + 0.2 * sin(2 * pi * x / 100),
  ratio = m == 2 and 0.75 or 1 / 4.2,
  scheme = "taho",
}

s:step() -- touches every page
local start = os.clock()
s:step(steps)
local seconds = os.clock() - start

local checksum = 0
for i = 1, m do checksum = checksum + 0.1 * i * s:values(i):norm()^2 end
print(("%.3e %.10e"):format(nodes * steps / seconds, checksum))
