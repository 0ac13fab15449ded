// What every binding shares. Only this layer raises Lua errors, and only with nothing allocated:
// check the arguments, call C, and hand the result or the Error to bind_result. Anything that must
// live across a call that can raise goes on the Lua stack first (bind_keep, bind_scratch).
//
// Each file src/bind/NAME.c defines `void bind_open_NAME(lua_State *)`, which the build collects.
#ifndef SALTUS_BIND_SUPPORT_BIND_H
#define SALTUS_BIND_SUPPORT_BIND_H

#include "base/object.h"
#include "base/real.h"

#include <lauxlib.h>
#include <lua.h>

// Errors. They carry the innermost line that is not in the built-in library.
_Noreturn void bind_error(lua_State *L, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
_Noreturn void bind_fail(lua_State *L, const Error *error);
// Pushes "file:line: " for that line, or "".
void bind_push_location(lua_State *L);
// "a Mesh", "a string", "nil": for messages. Leaves the stack as it was.
const char *bind_describe(lua_State *L, int index, char buffer[static 64]);
// Raises "<what> must be <expected>, not <a description of the value>".
_Noreturn void bind_type_error(lua_State *L, int index, const char *what, const char *expected);

// Registration. Any file may add methods or metamethods (names that start with "__") to any type,
// in any order. A type's own "__index" is asked for the keys that are not strings; a string that
// names no method is an error that gives the nearest one.
void bind_methods(lua_State *L, const ObjectType *type, const luaL_Reg *methods);
// Pops a value into the vocabulary, as "name" or "Group.name". A group can be called if it has an
// entry "Group.__call", which receives the group as its first argument.
void bind_export(lua_State *L, const char *name);
void bind_export_functions(lua_State *L, const luaL_Reg *functions);
// Adds to `require "saltus.core"`, which is for the library and the tests, and is not public.
void bind_internal_functions(lua_State *L, const luaL_Reg *functions);

// Objects. Each has at most one userdata, so == compares identity.
void bind_push(lua_State *L, const void *object); // shares it
// Pushes a new object, taking the caller's reference, or raises the error if it is NULL.
void *bind_keep(lua_State *L, const void *object, const Error *error);
// The same, for `return bind_result(L, thing_new(..., &error), &error);`.
int bind_result(lua_State *L, const void *object, const Error *error);
// NULL unless the value is an object of that type; a NULL type accepts any object.
void *bind_test(lua_State *L, int index, const ObjectType *type);
void *bind_check(lua_State *L, int index, const ObjectType *type, const char *what);
// Argument 1 of a method; the error says to call it with a colon.
void *bind_self(lua_State *L, const ObjectType *type);

// Arguments. `what` names one in messages: "the degree".
int bind_integer(lua_State *L, int index, const char *what, int least, int most);
// A finite number, or a decimal string.
real bind_real(lua_State *L, int index, const char *what);
const char *bind_string(lua_State *L, int index, const char *what);
bool bind_boolean(lua_State *L, int index, const char *what);
// The position of a string in a NULL-terminated list.
int bind_choice(lua_State *L, int index, const char *what, const char *const *choices);

// Pushes zeroed memory that the collector owns.
void *bind_scratch(lua_State *L, size_t count, size_t size);
// Each copies a list or a Vector into scratch memory, which it pushes.
real *bind_reals(lua_State *L, int index, const char *what, int *count);
int *bind_integers(lua_State *L, int index, const char *what, int least, int most, int *count);
// Numbers from 1 to `limit` in the script, and from 0 in the result.
int *bind_indices(lua_State *L, int index, const char *what, int limit, int *count);
// Pushes a list of indices, counted from 1.
void bind_push_indices(lua_State *L, const int *indices, int count);

// Checks that the value is nil, or a table whose keys are all in the NULL-terminated list. With
// `positional`, the table may hold a list as well.
void bind_options(lua_State *L, int index, const char *what, const char *const *keys,
                  bool positional);
// Pushes an option and returns true, or pushes nothing if it or the table is absent.
bool bind_option(lua_State *L, int index, const char *key);

// Opens "saltus.core", and makes the built-in Lua modules available to `require`.
void bind_open(lua_State *L);
int luaopen_saltus(lua_State *L);

#endif
