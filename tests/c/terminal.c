// Drives the program through a pseudo-terminal, as a person at the keyboard would.
#include "base/installation.h"

#include <poll.h>
#include <pty.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#define CTRL_C "\003"
#define CTRL_D "\004"
#define UP "\033[A"
#define PASTE(text) "\033[200~" text "\033[201~"
// Prints "started", which does not stand in the echo of the command.
#define ANNOUNCE "print('start' .. 'ed') "

enum { PATIENCE_MILLISECONDS = 120000, SETTLE_MICROSECONDS = 200000 };

typedef struct {
  char folder[32];
  int master;
  pid_t child;
  char unread[1 << 16];
} Terminal;

static void type(const Terminal *terminal, const char *keys) {
  assert_int_equal(write(terminal->master, keys, strlen(keys)), strlen(keys));
}

// Reads the screen up to and including the text.
static void expect(Terminal *terminal, const char *text) {
  char *unread = terminal->unread, *found = NULL;
  while (!(found = strstr(unread, text))) {
    size_t length = strlen(unread);
    struct pollfd output = {.fd = terminal->master, .events = POLLIN};
    ssize_t count = poll(&output, 1, PATIENCE_MILLISECONDS) > 0
                        ? read(output.fd, unread + length, sizeof terminal->unread - length - 1)
                        : 0;
    if (count <= 0) {
      fail_msg("expected \"%s\", but saw \"%s\"", text, unread);
      return;
    }
    unread[length + (size_t)count] = '\0';
  }
  found += strlen(text);
  memmove(unread, found, strlen(found) + 1);
}

// Types a line at the next prompt.
static void enter(Terminal *terminal, const char *line) {
  expect(terminal, "> ");
  type(terminal, line);
  type(terminal, "\r");
}

// With code, runs it by -e instead of opening the prompt.
static void start(Terminal *terminal, const char *code) {
  char program[PATH_MAX];
  assert_true(installation_file("saltus", program));
  struct winsize size = {.ws_row = 50, .ws_col = 300};
  terminal->unread[0] = '\0';
  terminal->child = forkpty(&terminal->master, NULL, NULL, &size);
  assert_true(terminal->child >= 0);
  if (terminal->child > 0)
    return;
  if (chdir(terminal->folder) == 0 && setenv("SALTUS_HISTORY", "history", true) == 0 &&
      setenv("TERM", "xterm", true) == 0 && setenv("INPUTRC", "/dev/null", true) == 0)
    execl(program, program, code ? "-e" : NULL, code, NULL);
  _exit(EXIT_FAILURE);
}

static int exit_status(Terminal *terminal) {
  int status = 0;
  waitpid(terminal->child, &status, 0);
  terminal->child = 0;
  close(terminal->master);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void leave(Terminal *terminal) {
  expect(terminal, "> ");
  type(terminal, CTRL_D);
  assert_int_equal(exit_status(terminal), 0);
}

static int set_up(void **state) {
  static Terminal terminal;
  terminal = (Terminal){.folder = "/tmp/saltus-terminal-XXXXXX"};
  *state = &terminal;
  return mkdtemp(terminal.folder) == NULL;
}

static int tear_down(void **state) {
  Terminal *terminal = *state;
  if (terminal->child > 0) {
    kill(terminal->child, SIGKILL);
    exit_status(terminal);
  }
  char history[PATH_MAX];
  (void)snprintf(history, sizeof history, "%s/history", terminal->folder);
  unlink(history);
  return rmdir(terminal->folder);
}

static void history_outlives_the_session(void **state) {
  start(*state, NULL);
  enter(*state, "111 * 3");
  expect(*state, "333");
  leave(*state);
  start(*state, NULL);
  enter(*state, UP);
  expect(*state, "333");
  leave(*state);
}

static void tab_completes_names_methods_and_files(void **state) {
  start(*state, NULL);
  enter(*state, "local my_mesh = Mes\t.inter\t(111)");
  enter(*state, "my_m\t:refi\t():cells()");
  expect(*state, "222");
  enter(*state, "io.open('hist\t'):read(5):upper()");
  expect(*state, "LOCAL");
  enter(*state, "help 'Mesh:subd\t'");
  expect(*state, "Example:");
  leave(*state);
}

static void a_paste_runs_as_a_script_would(void **state) {
  start(*state, NULL);
  enter(*state,
        PASTE("local calls = 0\rlocal function f()\r  calls = calls + 1\r  return 100\rend\r"
              "local sum = f()\r  + 20\r  - 9\rsum * 2 .. ' after ' .. calls"));
  expect(*state, "222 after 1\r\n");
  leave(*state);
}

static void ctrl_c_drops_unfinished_input(void **state) {
  start(*state, NULL);
  enter(*state, "for i = 1, 3 do");
  expect(*state, ">> ");
  type(*state, "half a line");
  expect(*state, "half a line");
  type(*state, CTRL_C);
  enter(*state, "111 * 4");
  expect(*state, "444");
  leave(*state);
}

static void interrupt(Terminal *terminal) {
  expect(terminal, "started");
  usleep(SETTLE_MICROSECONDS);
  type(terminal, CTRL_C);
  expect(terminal, "interrupted");
}

static void ctrl_c_stops_work_and_keeps_definitions(void **state) {
  static const char *const endless[] = {
      ANNOUNCE "while true do end",
      "local f = sin(x * y) * dx{ order = 60 } " ANNOUNCE "f:assemble(Mesh.cube(60))",
      "local s = Stepper.rk{ state = uh, rhs = -uh * v * dx, dt = 1e-9, method = 'rk4' } " ANNOUNCE
      "s:advance(1)"};
  start(*state, NULL);
  enter(*state, "local V = Space.dg(Mesh.interval(111), 4)");
  enter(*state, "local uh, v = V:project(x), V:test()");
  for (size_t i = 0; i < sizeof endless / sizeof *endless; i++) {
    enter(*state, endless[i]);
    interrupt(*state);
    enter(*state, "#(v * dx):assemble()");
    expect(*state, "555");
  }
  leave(*state);
}

static void ctrl_c_ends_a_script(void **state) {
  start(*state, ANNOUNCE "while true do end");
  interrupt(*state);
  assert_int_equal(exit_status(*state), 128 + SIGINT);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(history_outlives_the_session),   TEST(tab_completes_names_methods_and_files),
      TEST(a_paste_runs_as_a_script_would), TEST(ctrl_c_drops_unfinished_input),
      TEST(ctrl_c_ends_a_script),           TEST(ctrl_c_stops_work_and_keeps_definitions)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
