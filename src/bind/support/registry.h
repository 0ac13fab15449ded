// Keys of our tables in Lua's registry, and the lists that the build generates.
#ifndef SALTUS_BIND_SUPPORT_REGISTRY_H
#define SALTUS_BIND_SUPPORT_REGISTRY_H

#include <lua.h>
#include <stddef.h>

#define REGISTRY_CORE "saltus.core"
#define REGISTRY_VOCABULARY "saltus.vocabulary"
#define REGISTRY_ENVIRONMENT "saltus.environment"
#define REGISTRY_METHODS "saltus.methods"
#define REGISTRY_USERDATA "saltus.userdata"

// A file of lua/, built into the binary. The list ends with a NULL name.
typedef struct {
  const char *name; // as `require` spells it
  const char *chunk_name;
  const char *source;
  size_t length;
} BuiltInModule;

extern const BuiltInModule built_in_modules[];

// Calls every bind_open_NAME.
void bind_open_all(lua_State *L);

#endif
