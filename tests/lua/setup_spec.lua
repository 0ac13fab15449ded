local process = require "support.process"

-- Runs scripts/run with stand-ins for the system's tools. They log their arguments, the package
-- `absent` is not installed, and the tool `failing` fails.
local function run(absent, failing, arguments)
  local tool = [[#!/bin/sh
name=${0##*/}
case $name in
  dpkg-query) [ "$4" = "$ABSENT" ] || echo installed; exit ;;
  sudo) exec "$@" ;;
esac
echo "$name $*" | tee -a log
cat > /dev/null
[ "$name" != "$FAILING" ]
]]
  return process.shell(([[
    mkdir tools build && chmod +x tool && ln -s "$(command -v saltus)" build/
    for name in dpkg-query apt-get sudo cmake; do ln -s ../tool tools/$name; done
    echo 'print(...)' | ABSENT=%s FAILING=%s SALTUS_BUILD=build PATH=$PWD/tools:$PATH %s %s
    status=$?; cat log >&2; exit $status]])
    :format(absent, failing, process.quote(process.root .. "/scripts/run"), arguments), { tool = tool })
end

describe("scripts/run", function()
  it("installs only what is missing, and leaves standard input and output to the script", function()
    local result = run("libcsv-dev", "", "- 'a b'")
    assert.same({ 0, "a b\n" }, { result.status, result.out })
    assert.matches("install %-y %-%-no%-install%-recommends libcsv%-dev\n", result.err)
    assert.matches("%-%-target saltus\n", result.err)
  end)

  it("builds quadruple precision when asked for it", function()
    assert.matches("%-%-target saltus saltus%-quad\n", run("", "", "--precision quad -").err)
  end)

  it("says what to install when it cannot", function()
    local result = run("libcsv-dev", "apt-get", "-")
    assert.same({ 1, "" }, { result.status, result.out })
    assert.matches("as root, run: apt%-get install libcsv%-dev", result.err)
  end)

  it("carries on without what only plots need", function()
    assert.equal(0, run("fonts-dejavu-core", "apt-get", "-").status)
  end)

  it("lists the packages when the build cannot be configured", function()
    local result = run("", "cmake", "-")
    assert.equal(1, result.status)
    assert.matches("your system's equivalents:.*libsleef%-dev", result.err)
  end)
end)
