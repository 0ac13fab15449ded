-- Runs busted inside saltus: build/saltus tests/run.lua [busted's options] [spec files]
package.path = package.path .. ";./tests/lua/?.lua"
if #arg == 0 then arg[1] = "tests/lua" end
require "busted.runner"{ standalone = false }
