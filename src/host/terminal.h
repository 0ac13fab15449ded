// What the prompt (lua/saltus/program/repl.lua) needs of readline.
#ifndef SALTUS_HOST_TERMINAL_H
#define SALTUS_HOST_TERMINAL_H

#include <lua.h>

// Pushes a table of these functions:
//   open(history_file, complete)  complete(line, word) gives a list of words, or nil for files
//   read(prompt)                  a line; false after Ctrl-C; nil at the end of the input
//   remember(text)                adds to the history and to its file
//   call(f, ...)                  as pcall, through call_user
// `open` is absent unless the standard input is a terminal.
void terminal_push(lua_State *L);

#endif
