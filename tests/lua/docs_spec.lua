local process = require "support.process"

-- A page's Lua blocks as one script, with the page's line numbers.
local function script_of(page)
  local lines, in_block = {}, false
  for line in page:gmatch "(.-)\n" do
    local fence = line:match "^%s*```(%w*)"
    lines[#lines + 1] = in_block and not fence and line or ""
    if fence then in_block = fence == "lua" end
  end
  return table.concat(lines, "\n")
end

-- docs/reference/ holds the help's examples, which help_spec.lua runs.
local pages = process.lines "find . -maxdepth 2 '(' -path ./README.md -o -path './docs/*.md' ')' | sort"

describe("the page", function()
  for _, path in ipairs(pages) do
    local page = process.read(path)
    local script, name = script_of(page), path:match "[^/]*$"

    if script:find "%S" then
      it(path .. " has Lua blocks that run", function()
        local examples = process.quote(process.root .. "/examples")
        process.succeed(("cp -r %s . && saltus %s"):format(examples, name), { [name] = script })
      end)
    end

    it(path .. " links to files that exist", function()
      for target in page:gsub("```.-```", ""):gsub("`.-`", ""):gmatch "%]%(([^)#:]+)[#)]" do
        assert(io.open(path:match "^.*/" .. target)):close()
      end
    end)
  end
end)
