std = "lua54"
max_line_length = 110
exclude_files = { "build*" }

-- Scripts have the vocabulary as globals; the library in lua/ does not.
local vocabulary = {}
for name in ([[
  Mesh Space Expression Parameter Solver Matrix Vector Norm Stepper Interface Table Series
  x y z t pi
  sin cos tan asin acos atan sinh cosh tanh exp expm1 log log1p sqrt erf erfc erfcx abs sign min max
  where lt le gt ge vec mat dot inner outer transpose trace sym det identity diff grad div curl
  diameter volume region width area normal inside outside jump avg upwind
  dx dS ds dF dK derivative adjoint max_per_cell solve newton mark diagnose help
]]):gmatch "%S+" do
  vocabulary[#vocabulary + 1] = name
end
stds.saltus = { read_globals = vocabulary }

files["examples"] = { std = "lua54+saltus" }
files["scripts"] = { std = "lua54+saltus" }
files["tests"] = { std = "lua54+saltus" }
files["tests/run.lua"] = { globals = { "arg" } }
files["tests/**/*_spec.lua"] = { std = "lua54+saltus+busted" }
