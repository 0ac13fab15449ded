// The process: its options, precision, threads and exit status.
#include "base/installation.h"
#include "base/runtime.h"
#include "host/session.h"
#ifdef SALTUS_MPI
#include "mpi/mpi_host.h"
#endif

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef SALTUS_QUAD
static const Precision own_precision = PRECISION_QUAD;
#else
static const Precision own_precision = PRECISION_DOUBLE;
#endif

// OpenBLAS starts a spinning thread per core while it loads, before main can object. It asks this
// function how many, and ours overrides its own. Large factorisations raise the number later.
__attribute__((visibility("default"))) int openblas_num_threads_env(void) {
  return 1;
}

// Runs at exit, so that it also sees os.exit.
static void check_standard_output(void) {
  if (fflush(stdout) == 0 && !ferror(stdout))
    return;
  (void)fputs("saltus: cannot write to standard output; the results are incomplete\n", stderr);
  (void)fflush(NULL);
  _exit(EXIT_FAILURE);
}

// Each precision is a program of its own. Returns only on failure.
static int switch_precision(const Options *options) {
#ifdef SALTUS_MPI
  (void)fputs("saltus: saltus-mpi computes in double precision only, as its PETSc does\n", stderr);
  return EXIT_USAGE;
#endif
  const char *name = options->precision == PRECISION_QUAD ? "saltus-quad" : "saltus";
  char path[PATH_MAX];
  if (installation_file(name, path))
    execv(path, options->argv);
  (void)fprintf(stderr,
                "saltus: cannot run %s, which belongs beside this program: %s\n"
                "In a checkout, scripts/run builds it when it is given --precision.\n",
                name, strerror(errno));
  return EXIT_FAILURE;
}

static int run(const Options *options) {
  if (options->show_help)
    return fputs(options_help, stdout) < 0;
  if (options->precision != PRECISION_UNSTATED && options->precision != own_precision)
    return switch_precision(options);
  if (options->show_version)
    (void)puts("saltus " SALTUS_VERSION);
  if (options->threads)
    set_thread_count(options->threads);
  return session_run(options);
}

int main(int argc, char **argv) {
#ifdef SALTUS_MPI
  mpi_start();
#endif
  (void)atexit(check_standard_output);
  (void)signal(SIGXFSZ, SIG_IGN); // a write past a quota then fails like any other
  Options options;
  Error error;
  int status = EXIT_USAGE;
  if (options_parse(&options, argc, argv, &error))
    status = run(&options);
  else
    (void)fprintf(stderr, "saltus: %s\nFor the usage, run: saltus --help\n", error.message);
  options_free(&options);
  return status;
}
