#include "host/session.h"

#include "bind/support/bind.h"
#include "host/call.h"
#include "host/terminal.h"
#ifdef SALTUS_MPI
#include "mpi/mpi_host.h"
#endif

#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int report_failure(lua_State *L) {
  const char *message = lua_isstring(L, -1) ? lua_tostring(L, -1) : "unknown error";
#ifdef SALTUS_MPI
  mpi_fail(message);
#endif
  (void)fflush(stdout);
  (void)fprintf(stderr, "saltus: %s\n", message);
  lua_pop(L, 1);
  return EXIT_FAILURE;
}

static int run(lua_State *L, int arguments, int results) {
  CallOutcome outcome = call_user(L, arguments, results, false);
  if (outcome == CALL_RETURNED)
    return EXIT_SUCCESS;
  report_failure(L);
  return outcome == CALL_INTERRUPTED ? EXIT_INTERRUPTED : EXIT_FAILURE;
}

static void push_library_function(lua_State *L, const char *module, const char *name) {
  lua_getglobal(L, "require");
  lua_pushstring(L, module);
  lua_call(L, 1, 1);
  lua_getfield(L, -1, name);
  lua_remove(L, -2);
}

// The script is arg[0]; what precedes it has negative indices.
static void set_arg(lua_State *L, const Options *options) {
  lua_newtable(L);
  for (int i = 0; i < options->argc; i++) {
    lua_pushstring(L, options->argv[i]);
    lua_rawseti(L, -2, i - options->script);
  }
  lua_setglobal(L, "arg");
}

// Reports the error from loading the code of that name, with advice where there is any.
static int report_syntax(lua_State *L, const char *name) {
  push_library_function(L, "saltus.program.habits", "explain_syntax");
  lua_pushvalue(L, -2);
  lua_pushstring(L, name);
  if (lua_pcall(L, 2, 1, 0) != LUA_OK)
    lua_pop(L, 1);
  return report_failure(L);
}

static void review(lua_State *L, const char *name) {
  push_library_function(L, "saltus.program.source", "review");
  lua_pushstring(L, name);
  lua_call(L, 1, 0);
}

static int run_prelude(lua_State *L, const Prelude *prelude) {
  if (prelude->is_module) {
    push_library_function(L, "saltus.program.globals", "import");
    lua_pushstring(L, prelude->text);
    return run(L, 1, 0);
  }
  static const char chunk_name[] = "=(command line)";
  const char *name = chunk_name + 1;
  push_library_function(L, "saltus.program.source", "remember");
  lua_pushstring(L, name);
  lua_pushstring(L, prelude->text);
  lua_call(L, 2, 0);
  if (luaL_loadbufferx(L, prelude->text, strlen(prelude->text), chunk_name, "t") != LUA_OK)
    return report_syntax(L, name);
  review(L, name);
  return run(L, 0, 0);
}

// Lua's loader skips UTF-8's byte-order mark and a first line that starts with #. A file that it
// cannot parse may be UTF-16, which some Windows programs write.
static bool load_script(lua_State *L, const char *path) {
  int status = luaL_loadfilex(L, path, "t");
  if (status != LUA_ERRSYNTAX || !path ||
      !strstr(lua_tostring(L, -1), ":1: unexpected symbol near '<\\25"))
    return status == LUA_OK;
  push_library_function(L, "saltus.core", "read_text");
  lua_pushstring(L, path);
  lua_call(L, 1, 1);
  size_t length = 0;
  const char *text = lua_tolstring(L, -1, &length);
  return luaL_loadbufferx(L, text, length, lua_pushfstring(L, "@%s", path), "t") == LUA_OK;
}

static int run_script(lua_State *L, const Options *options) {
  bool is_file = options->script && !options->from_standard_input;
  const char *path = is_file ? options->argv[options->script] : NULL;
  if (!load_script(L, path))
    return path ? report_syntax(L, path) : report_failure(L);
  if (path)
    review(L, path);
  int count = options->script ? options->argc - options->script - 1 : 0;
  luaL_checkstack(L, count + 1, "too many arguments to the script");
  for (int i = 1; i <= count; i++)
    lua_pushstring(L, options->argv[options->script + i]);
  return run(L, count, 0);
}

static int run_reproduce(lua_State *L, const Options *options) {
  push_library_function(L, "saltus.reproduce", "main");
  lua_newtable(L);
  for (int i = 0; i < options->paper_argument_count; i++) {
    lua_pushstring(L, options->paper_arguments[i]);
    lua_rawseti(L, -2, i + 1);
  }
  int status = run(L, 1, 1);
  return status == EXIT_SUCCESS ? (int)lua_tointeger(L, -1) : status;
}

static int run_prompt(lua_State *L) {
  push_library_function(L, "saltus.program.repl", "run");
  terminal_push(L);
  lua_call(L, 1, 0);
  return EXIT_SUCCESS;
}

static int run_all(lua_State *L, const Options *options) {
  int status = EXIT_SUCCESS;
  bool has_work = options->script || options->show_version;
  for (int i = 0; i < options->prelude_count && status == EXIT_SUCCESS; i++) {
    status = run_prelude(L, &options->preludes[i]);
    has_work |= !options->preludes[i].is_module;
  }
  if (status == EXIT_SUCCESS && options->script)
    status = options->reproduce ? run_reproduce(L, options) : run_script(L, options);
  if (status != EXIT_SUCCESS)
    return status;
  if (options->interactive || (!has_work && isatty(STDIN_FILENO)))
    return run_prompt(L);
  return has_work ? EXIT_SUCCESS : run_script(L, options);
}

static int start(lua_State *L) {
  const Options *options = lua_touserdata(L, 1);
  lua_gc(L, LUA_GCSTOP); // starting up makes no garbage
  luaL_openlibs(L);
  bind_open(L);
#ifdef SALTUS_MPI
  mpi_open(L);
#endif
  set_arg(L, options);
  push_library_function(L, "saltus.program.globals", "install");
  lua_call(L, 0, 0);
  lua_gc(L, LUA_GCRESTART);
  lua_pushinteger(L, run_all(L, options));
  return 1;
}

int session_run(const Options *options) {
  lua_State *L = luaL_newstate();
  if (!L) {
    (void)fputs("saltus: not enough memory to start\n", stderr);
    return EXIT_FAILURE;
  }
  lua_pushcfunction(L, start);
  lua_pushlightuserdata(L, (void *)options);
  int status = lua_pcall(L, 1, 1, 0) == LUA_OK ? (int)lua_tointeger(L, -1) : report_failure(L);
  lua_close(L);
  return status;
}
