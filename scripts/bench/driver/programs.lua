-- The programs that are compared, and how one run of each is started and read.
local core = require "saltus.core"

local folder = assert(os.getenv "BENCH_FOLDER", "start the benchmark with scripts/bench/run")
local work = os.getenv "BENCH_WORK"
local programs = { folder = folder, clock = "wall" }

local function quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end
local function path(name) return quote(folder .. "/" .. name) end
local probe = quote(work .. "/probe")

-- The output of a shell command, and whether it succeeded. Ctrl-C ends the benchmark.
function programs.shell(command)
  local pipe = assert(io.popen(command .. " 2>&1 < /dev/null"))
  local output = pipe:read "a"
  local succeeded, how, status = pipe:close()
  if (how == "signal" and status == 2) or status == 130 then os.exit(130) end
  return output, succeeded
end

-- The numbers that a command prints as "name value", by name.
local function figures(command, names)
  local output, succeeded = programs.shell(command)
  local found = {}
  for name in names:gmatch "%S+" do
    found[name] = tonumber(output:match(".*%f[%w]" .. name .. " (%S+)"))
    if not (succeeded and found[name]) then return nil, output:sub(-600) end
  end
  return found
end

local function saltus(threads)
  return {
    name = threads == 1 and "saltus" or "saltus, 2 threads",
    environment = "",
    start = function(command)
      local workload, arguments = command:match "(%S+)(.*)"
      return ("%s --threads %d %s%s"):format(quote(core.executable()), threads,
        path("saltus/" .. workload .. ".lua"), arguments)
    end,
  }
end
programs.saltus, programs.two_threads = saltus(1), saltus(2)

-- Without OMP_THREAD_LIMIT, CHOLMOD starts four threads and is slower for it.
local peer_environment = "OMP_NUM_THREADS=1 OMP_THREAD_LIMIT=1 OPENBLAS_NUM_THREADS=1 NGS_NUM_THREADS=1"
  .. (" PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=%s${PYTHONPATH:+:$PYTHONPATH} XDG_CACHE_HOME=%s"):format(
    path "driver", quote(work .. "/cache"))

local function peer(name, variable, script, only, suffix)
  local function start(command)
    return ("%s %s %s %s"):format(quote(os.getenv(variable)), script, command, suffix or "")
  end
  return { name = name, environment = peer_environment, start = start, only = only, variant = suffix }
end

local peers = {
  peer("DOLFINx", "DOLFINX_PYTHON", path "dolfinx/workloads.py"),
  peer("NGSolve", "NGSOLVE_PYTHON", path "ngsolve/workloads.py"),
  peer("NGSolve by hand", "NGSOLVE_PYTHON", path "ngsolve/workloads.py", "w6", "by_hand"),
  peer("FreeFEM", "FREEFEM", "-nw -v 0 " .. path "freefem/workloads.edp", "w2"),
}
peers[1].compiles = true

-- The peers that start, each with its version, and the names of the others.
function programs.find_peers()
  local found, missing = {}, {}
  for _, program in ipairs(peers) do
    local output, succeeded = programs.shell(program.environment .. " " .. program.start "version")
    program.version = succeeded and output:match "version (%d[%w.]*)"
    if program.version and program.start(""):find "^'FreeFem%+%+'" then
      -- Debian's 4.11 calls itself 4.9.
      program.version = programs.shell("dpkg-query -W freefem++"):match "\t([%d.]+)" or program.version
    end
    if program.version then
      found[#found + 1] = program
    elseif not program.variant then
      missing[#missing + 1] = program.name
    end
  end
  return found, missing
end

-- One run's figures, or nil and the end of its output.
function programs.run(program, command)
  local clock = programs.clock
  local line = ("BENCH_CLOCK=%s %s %s run %s"):format(clock, program.environment, probe,
    program.start(command))
  local run, output = figures(line, "dofs assembly solve L2 wall cpu megabytes")
  if run then run.process = run[clock] end
  return run, output
end

function programs.write(bytes) return figures(("%s write %d"):format(probe, bytes), "fresh again") end

return programs
