#include "host/call.h"

#include "base/runtime.h"
#include "bind/support/bind.h"
#include "host/session.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MOST_CALLERS_SHOWN = 10, MOST_FRAMES_READ = 200, SECONDS_TO_STOP = 1 };

static lua_State *running;
static volatile sig_atomic_t interrupted;

static void withdraw_interrupt(lua_State *L) {
  alarm(0);
  lua_sethook(L, NULL, 0, 0);
  request_interrupt(false);
}

static void raise_interrupt(lua_State *L, lua_Debug *frame) {
  (void)frame;
  withdraw_interrupt(L);
  bind_error(L, "interrupted");
}

// Loops in C poll the request, and Lua meets the hook. lua_sethook is made for signal handlers.
static void on_interrupt(int signal_number) {
  (void)signal_number;
  interrupted = true;
  request_interrupt(true);
  lua_sethook(running, raise_interrupt, LUA_MASKCOUNT, 1);
  alarm(SECONDS_TO_STOP);
}

static void say(const char *text) {
  (void)!write(STDERR_FILENO, text, strlen(text));
}

// A request that still stands after a second has found us in MUMPS or LAPACK, which cannot be left
// early. A script need not wait for them. They use no streams, so these can be flushed.
static void end_script(int signal_number) {
  (void)signal_number;
  (void)fflush(NULL);
  say("saltus: interrupted\n");
  _exit(EXIT_INTERRUPTED);
}

static void explain_delay(int signal_number) {
  (void)signal_number;
  say("\nsaltus: stopping as soon as MUMPS or LAPACK returns\n");
}

static bool in_library(const char *place) {
  static const char library[] = "saltus/";
  return !strncmp(place, library, sizeof library - 1);
}

// Pushes a line for each of the user's calls that led to the error.
static void push_callers(lua_State *L, const char *message) {
  int top = lua_gettop(L), shown = 0;
  luaL_checkstack(L, MOST_CALLERS_SHOWN + 3, NULL);
  const char *previous = message;
  lua_Debug frame;
  for (int level = 1; level < MOST_FRAMES_READ && lua_getstack(L, level, &frame); level++) {
    lua_getinfo(L, "Sl", &frame);
    if (frame.currentline <= 0 || (frame.source[0] == '=' && in_library(frame.source + 1)))
      continue;
    const char *line = lua_pushfstring(L, "\n  from %s:%d", frame.short_src, frame.currentline);
    const char *place = line + strlen("\n  from ");
    size_t length = strlen(place);
    if (!strncmp(previous, place, length) && (previous[length] == ':' || !previous[length])) {
      lua_pop(L, 1);
      continue;
    }
    previous = place;
    if (++shown == MOST_CALLERS_SHOWN)
      break;
  }
  lua_concat(L, lua_gettop(L) - top);
}

static int add_hint(lua_State *L) {
  lua_getglobal(L, "require");
  lua_pushliteral(L, "saltus.program.hint");
  lua_call(L, 1, 1);
  lua_pushvalue(L, 1);
  lua_call(L, 1, 1);
  return 1;
}

static int explain_error(lua_State *L) {
  if (interrupted)
    withdraw_interrupt(L);
  if (!lua_isstring(L, 1) && !(luaL_callmeta(L, 1, "__tostring") && lua_isstring(L, -1)))
    lua_pushfstring(L, "(error object is a %s value)", luaL_typename(L, 1));
  lua_pushcfunction(L, add_hint);
  lua_pushvalue(L, -2);
  if (lua_pcall(L, 1, 1, 0) != LUA_OK)
    lua_pop(L, 1);
  if (in_library(lua_tostring(L, -1))) {
    bind_push_location(L);
    lua_insert(L, -2);
    lua_concat(L, 2);
  }
  push_callers(L, lua_tostring(L, -1));
  lua_concat(L, 2);
  return 1;
}

CallOutcome call_user(lua_State *L, int arguments, int results, bool at_prompt) {
  int handler = lua_gettop(L) - arguments;
  lua_pushcfunction(L, explain_error);
  lua_insert(L, handler);

  running = L;
  interrupted = false;
  struct sigaction before,
      ours = {.sa_handler = on_interrupt, .sa_flags = at_prompt ? 0 : (int)SA_RESETHAND};
  struct sigaction overdue = {.sa_handler = at_prompt ? explain_delay : end_script,
                              .sa_flags = SA_RESTART};
  sigaction(SIGALRM, &overdue, NULL);
  sigaction(SIGINT, &ours, &before);
  int status = lua_pcall(L, arguments, results, handler);
  sigaction(SIGINT, &before, NULL);
  if (interrupted)
    withdraw_interrupt(L);

  lua_remove(L, handler);
  if (status == LUA_OK)
    return CALL_RETURNED;
  return interrupted ? CALL_INTERRUPTED : CALL_FAILED;
}
