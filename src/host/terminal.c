#include "host/terminal.h"

#include "host/call.h"

#include <errno.h>
#include <lauxlib.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

#define REGISTRY_COMPLETER "saltus.completer"
#define REGISTRY_HISTORY_FILE "saltus.history_file"
enum { HISTORY_LINES = 2000, SIGNAL_CHECK_MILLISECONDS = 250 };

// Readline's callbacks carry no context.
static lua_State *reader;
static char *entered;
static bool line_ended;
static volatile sig_atomic_t cancelled;

static void on_cancel(int signal_number) {
  (void)signal_number;
  cancelled = true;
}

static void on_line(char *line) {
  entered = line;
  line_ended = true;
  rl_callback_handler_remove();
}

// Hands out the list on top of the stack, one word a call.
static char *next_completion(const char *word, int state) {
  (void)word;
  lua_rawgeti(reader, -1, state + 1);
  char *completion = lua_type(reader, -1) == LUA_TSTRING ? strdup(lua_tostring(reader, -1)) : NULL;
  lua_pop(reader, 1);
  return completion;
}

static char **complete(const char *word, int start, int end) {
  (void)start;
  rl_completion_append_character = '\0';
  rl_completion_suppress_quote = true;
  lua_getfield(reader, LUA_REGISTRYINDEX, REGISTRY_COMPLETER);
  lua_pushlstring(reader, rl_line_buffer, (size_t)end);
  lua_pushstring(reader, word);
  bool wants_files = lua_pcall(reader, 2, 1, 0) == LUA_OK && lua_isnil(reader, -1);
  rl_attempted_completion_over = !wants_files;
  char **matches = lua_istable(reader, -1) ? rl_completion_matches(word, next_completion) : NULL;
  lua_pop(reader, 1);
  return matches;
}

static int open_editor(lua_State *L) {
  const char *history_file = luaL_optstring(L, 1, NULL);
  lua_settop(L, 2);
  lua_setfield(L, LUA_REGISTRYINDEX, REGISTRY_COMPLETER);
  lua_setfield(L, LUA_REGISTRYINDEX, REGISTRY_HISTORY_FILE);
  rl_readline_name = "saltus";
  rl_outstream = isatty(STDOUT_FILENO) ? stdout : stderr;
  rl_persistent_signal_handlers = true;
  rl_attempted_completion_function = complete;
  rl_completer_word_break_characters = " \t\n\"'()[]{}+-*/^%#<>=~,;&|";
  rl_completer_quote_characters = "\"'";
  using_history();
  if (history_file) {
    (void)history_truncate_file(history_file, HISTORY_LINES);
    (void)read_history(history_file);
  }
  (void)signal(SIGINT, on_cancel);
  return 0;
}

// The callback interface, because Ctrl-C cannot end a call of readline().
static int read_line(lua_State *L) {
  const char *prompt = luaL_checkstring(L, 1);
  (void)fflush(stdout);
  reader = L;
  entered = NULL;
  line_ended = false;
  cancelled = false;
  rl_callback_handler_install(prompt, on_line);
  while (!line_ended && !cancelled) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    if (poll(&input, 1, SIGNAL_CHECK_MILLISECONDS) > 0)
      rl_callback_read_char();
    else
      rl_check_signals();
  }
  if (line_ended) {
    lua_pushstring(L, entered);
  } else {
    rl_callback_sigcleanup();
    rl_callback_handler_remove();
    lua_pushboolean(L, false);
  }
  if (!entered)
    rl_crlf();
  free(entered);
  return 1;
}

// Each line is saved at once, so that sessions side by side keep all of theirs.
static int remember(lua_State *L) {
  const char *text = luaL_checkstring(L, 1);
  const HIST_ENTRY *last = history_get(history_base + history_length - 1);
  if (last && !strcmp(last->line, text))
    return 0;
  add_history(text);
  lua_getfield(L, LUA_REGISTRYINDEX, REGISTRY_HISTORY_FILE);
  const char *file = lua_tostring(L, -1);
  if (file && append_history(1, file) == ENOENT)
    (void)write_history(file);
  return 0;
}

static int call(lua_State *L) {
  luaL_checkany(L, 1);
  bool returned = call_user(L, lua_gettop(L) - 1, LUA_MULTRET, true) == CALL_RETURNED;
  luaL_checkstack(L, 1, "too many results");
  lua_pushboolean(L, returned);
  lua_insert(L, 1);
  return lua_gettop(L);
}

void terminal_push(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"read", read_line}, {"remember", remember}, {"call", call}, {NULL, NULL}};
  luaL_newlib(L, functions);
  if (isatty(STDIN_FILENO)) {
    lua_pushcfunction(L, open_editor);
    lua_setfield(L, -2, "open");
  }
}
