// Calls the user's code so that Ctrl-C stops it, and so that its errors name the user's lines.
#ifndef SALTUS_HOST_CALL_H
#define SALTUS_HOST_CALL_H

#include <lua.h>
#include <stdbool.h>

typedef enum { CALL_RETURNED, CALL_FAILED, CALL_INTERRUPTED } CallOutcome;

// As lua_pcall. After a failure the top of the stack is a message. If `at_prompt` is false, a
// second Ctrl-C ends the process at once, even inside a library.
CallOutcome call_user(lua_State *L, int arguments, int results, bool at_prompt);

#endif
