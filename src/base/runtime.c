#include "base/runtime.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static int chosen_threads;
static atomic_bool interrupt_requested;
static clock_t deadline;

int thread_count(void) {
  return chosen_threads ? chosen_threads : omp_get_max_threads();
}

void set_thread_count(int count) {
  chosen_threads = count;
}

double wall_seconds(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void request_interrupt(bool requested) {
  interrupt_requested = requested;
}

void interrupt_after(double seconds) {
  deadline = seconds > 0 ? clock() + (clock_t)(seconds * CLOCKS_PER_SEC) : 0;
}

bool keep_going(Error *error) {
  return (!interrupt_requested && (!deadline || clock() < deadline)) || FAIL(error, "interrupted");
}

Progress progress_begin(const char *activity) {
  return (Progress){.activity = activity, .started = wall_seconds()};
}

void progress_update(Progress *progress, double fraction) {
  if (omp_get_thread_num() != 0)
    return;
  double now = wall_seconds(), elapsed = now - progress->started;
  if (elapsed < 1.5 || now - progress->last_shown < 0.2)
    return;
  progress->last_shown = now;
  if (!isatty(STDERR_FILENO))
    return;
  if (fraction < 0)
    (void)fprintf(stderr, "\r\033[K%s: %.0f s", progress->activity, elapsed);
  else
    (void)fprintf(stderr, "\r\033[K%s: %.0f%%, %.0f s", progress->activity, 100 * fraction,
                  elapsed);
}

void progress_end(Progress *progress) {
  if (progress->last_shown > 0 && isatty(STDERR_FILENO))
    (void)fputs("\r\033[K", stderr);
  progress->last_shown = 0;
}
