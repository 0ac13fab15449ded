// Hardships that the tests bring about on purpose.
#include "base/memory.h"
#include "base/runtime.h"
#include "bind/support/bind.h"

static double optional_amount(lua_State *L) {
  return lua_isnoneornil(L, 1) ? 0 : (double)bind_real(L, 1, "the amount");
}

static int limit_memory(lua_State *L) {
  memory_set_limit(optional_amount(L));
  return 0;
}

static int limit_time(lua_State *L) {
  interrupt_after(optional_amount(L));
  return 0;
}

void bind_open_faults(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"limit_memory", limit_memory}, {"interrupt_after", limit_time}, {NULL, NULL}};
  bind_internal_functions(L, functions);
}
