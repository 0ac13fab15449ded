-- The library alone, for a stock Lua. From the top of a checkout:
--   luarocks --lua-version 5.4 make scripts/saltus-scm-1.rockspec
rockspec_format = "3.0"
package = "saltus"
version = "scm-1"
source = { url = "git+file://." }
description = {
  summary = "A laboratory for discretisations of differential equations",
  detailed = "Weak forms in Lua, kernels in C. docs/dependencies.md lists the C libraries it needs.",
}
supported_platforms = { "linux" }
dependencies = { "lua >= 5.4, < 5.5" }
build = {
  type = "command",
  build_command = "cmake -S . -B build-rock && cmake --build build-rock --parallel 4 --target module",
  install = { lib = { saltus = "build-rock/saltus.so" } },
}
