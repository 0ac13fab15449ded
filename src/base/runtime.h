// What long computations share: threads, the clock, Ctrl-C and the progress line.
#ifndef SALTUS_BASE_RUNTIME_H
#define SALTUS_BASE_RUNTIME_H

#include "base/error.h"

// Parallel regions say `num_threads(thread_count())`.
int thread_count(void);
void set_thread_count(int count);

double wall_seconds(void);

// Safe in a signal handler. The request stands until it is withdrawn.
void request_interrupt(bool requested);
// False, with the message "interrupted", after Ctrl-C. Cheap, and safe from any thread.
bool keep_going(Error *error);
// For tests: acts as Ctrl-C does once this much more processor time is used. Zero turns it off.
void interrupt_after(double seconds);

// Shown on standard error when that is a terminal and the job has run for over a second.
typedef struct {
  const char *activity;
  double started, last_shown;
} Progress;

Progress progress_begin(const char *activity);
// `fraction` is negative if unknown. Only the main thread's calls have an effect.
void progress_update(Progress *progress, double fraction);
void progress_end(Progress *progress);

#endif
