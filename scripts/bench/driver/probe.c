// The benchmark's two instruments.
//   probe run COMMAND...   runs it, then prints its wall and CPU seconds and its peak memory
//   probe write BYTES      prints the CPU seconds to fill that much fresh memory, and to fill it
//   again
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double seconds(struct timeval time) {
  return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

static int run(char **command) {
  double start = now(CLOCK_MONOTONIC);
  pid_t child = fork();
  if (child == 0) {
    execvp(command[0], command);
    perror(command[0]);
    _exit(127);
  }
  int status;
  struct rusage usage;
  if (child < 0 || wait4(child, &status, 0, &usage) < 0) {
    perror("probe");
    return 1;
  }
  printf("wall %.6f cpu %.6f megabytes %.3f\n", now(CLOCK_MONOTONIC) - start,
         seconds(usage.ru_utime) + seconds(usage.ru_stime), (double)usage.ru_maxrss * 1024 / 1e6);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static double fill(char *memory, size_t bytes) {
  // Through a volatile pointer, so that the compiler cannot drop stores that are never read.
  void *(*volatile set)(void *, int, size_t) = memset;
  double start = now(CLOCK_PROCESS_CPUTIME_ID);
  set(memory, 1, bytes);
  return now(CLOCK_PROCESS_CPUTIME_ID) - start;
}

static int write_memory(size_t bytes) {
  char *memory = malloc(bytes);
  if (!memory) {
    perror("probe");
    return 1;
  }
  double fresh = fill(memory, bytes), again = fill(memory, bytes);
  printf("fresh %.9f again %.9f\n", fresh, again);
  free(memory);
  return 0;
}

int main(int count, char **words) {
  if (count > 2 && strcmp(words[1], "run") == 0)
    return run(words + 2);
  if (count == 3 && strcmp(words[1], "write") == 0)
    return write_memory(strtoull(words[2], NULL, 10));
  (void)fputs("usage: probe run COMMAND... | probe write BYTES\n", stderr);
  return 2;
}
