// Every collective operation starts with a meeting, and so does a rank's exit. All meetings are the
// same MPI call, so ranks that have parted ways still meet, and find that out instead of hanging.
#include "mpi/job.h"

#include "base/runtime.h"
#include "base/simd.h"
#include "mpi/methods.h"
#include "mpi/mpi_host.h"
#include "mpi/stream.h"

#include <fcntl.h>
#include <malloc.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

// How long a rank that has failed waits for the others, in seconds.
static const double PATIENCE = 3;
enum { MOST_IN_A_MESSAGE = 1 << 24 };

static MPI_Comm everyone;
static bool running;
static FILE *true_stderr;
static const char *(*locator)(void);

typedef struct {
  uint64_t own_key;
  bool alike;        // all are at the same step, with the same data
  int first_failure; // a rank, or -1
  bool have_garbage; // each has PETSc objects that it no longer needs
} Meeting;

bool job_is_running(void) {
  return running;
}

void job_set_locator(const char *(*locate)(void)) {
  locator = locate;
}

// Sleeps once the wait grows long: rank 0 may be drawing a plot, or waiting for input.
static bool wait_for(MPI_Request *request, double patience) {
  double started = wall_seconds();
  for (int done = 0;;) {
    MPI_Test(request, &done, MPI_STATUS_IGNORE);
    double waited = wall_seconds() - started;
    if (done || waited > patience)
      return done;
    if (waited > 1e-3)
      nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * fmin(waited / 50, 0.01))}, NULL);
  }
}

static _Noreturn void abort_job(const char *message, int status) {
  running = false;
  (void)fflush(NULL);
  (void)fprintf(true_stderr, "saltus: on rank %d: %s\n", ranks.rank, message);
  MPI_Abort(MPI_COMM_WORLD, status);
  _exit(status);
}

// With a `last_word`, this rank ends the job rather than wait long.
static Meeting meet(const char *step, uint64_t fingerprint, bool ok, const char *last_word) {
  uint64_t key = fingerprint_add(fingerprint, step, strlen(step));
  uint64_t votes[] = {key, ~key, ok ? 0 : (uint64_t)(ranks.count - ranks.rank), !has_garbage()};
  MPI_Request request;
  MPI_Iallreduce(MPI_IN_PLACE, votes, 4, MPI_UINT64_T, MPI_MAX, everyone, &request);
  // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it does not know MPI_Test
  if (!wait_for(&request, last_word ? PATIENCE : HUGE_VAL))
    abort_job(last_word, EXIT_FAILURE);
  return (Meeting){key, votes[0] == ~votes[1], votes[2] ? ranks.count - (int)votes[2] : -1,
                   !votes[3]};
}

// MPI_Finalize waits for all, so rank 0's last words are out before the launcher kills anyone.
static _Noreturn void leave_in_failure(void) {
  running = false;
  (void)fflush(NULL);
  MPI_Finalize();
  _exit(EXIT_FAILURE);
}

static _Noreturn void end_with_error(int rank, const char *message) {
  char text[4096];
  (void)snprintf(text, sizeof text, "%s", rank == ranks.rank ? message : "");
  MPI_Bcast(text, sizeof text, MPI_CHAR, rank, everyone);
  (void)fflush(stdout);
  (void)fprintf(stderr, "saltus: on rank %d: %s\n", rank, text);
  leave_in_failure();
}

static _Noreturn void end_with_drift(const Meeting *meeting, const char *step) {
  uint64_t first_key = meeting->own_key;
  MPI_Bcast(&first_key, 1, MPI_UINT64_T, 0, everyone);
  int other = first_key == meeting->own_key ? ranks.count : ranks.rank;
  MPI_Allreduce(MPI_IN_PLACE, &other, 1, MPI_INT, MPI_MIN, everyone);
  Error own, theirs;
  const char *place = locator ? locator() : "";
  error_set(&own, "%s%s%s", step, *place ? " at " : "", place);
  theirs = own;
  MPI_Bcast(theirs.message, sizeof theirs.message, MPI_CHAR, other, everyone);
  (void)fflush(stdout);
  (void)fprintf(stderr,
                "saltus: the ranks have drifted apart: rank 0 is %s, and rank %d is %s.\n"
                "Every rank must do the same things in the same order. The order of `pairs` "
                "differs between processes: loop over a list with `ipairs`, or sort the keys.\n",
                own.message, other,
                strcmp(own.message, theirs.message) ? theirs.message : "doing so with other data");
  leave_in_failure();
}

static void check_alike(const Meeting *meeting, const char *step, const char *message) {
  if (!meeting->alike && meeting->first_failure >= 0)
    end_with_error(meeting->first_failure, message);
  if (!meeting->alike)
    end_with_drift(meeting, step);
}

static bool conclude(Meeting meeting, const char *step, Error *error) {
  check_alike(&meeting, step, error->message);
  if (meeting.first_failure >= 0)
    MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, meeting.first_failure, everyone);
  if (meeting.have_garbage)
    collect_garbage();
  return meeting.first_failure < 0;
}

static bool agree(const char *step, uint64_t fingerprint, bool ok, Error *error) {
  return conclude(meet(step, fingerprint, ok, NULL), step, error);
}

bool job_agree_or_end(const char *step, bool ok, Error *error) {
  return conclude(meet(step, 0, ok, ok ? NULL : error->message), step, error);
}

static int next_count(size_t done, size_t count) {
  return count - done < MOST_IN_A_MESSAGE ? (int)(count - done) : MOST_IN_A_MESSAGE;
}

static void reduce(Reduction reduction, real *values, size_t count) {
  for (size_t done = 0; done < count; done += MOST_IN_A_MESSAGE)
    MPI_Allreduce(MPI_IN_PLACE, values + done, next_count(done, count), MPI_DOUBLE,
                  reduction == RANKS_SUM ? MPI_SUM : MPI_MAX, everyone);
}

static void broadcast(void *bytes, size_t count) {
  for (size_t done = 0; done < count; done += MOST_IN_A_MESSAGE)
    MPI_Bcast((char *)bytes + done, next_count(done, count), MPI_BYTE, 0, everyone);
}

void mpi_fail(const char *message) {
  static const char step[] = "failing";
  Meeting meeting = meet(step, 0, false, message);
  check_alike(&meeting, step, message);
  (void)fflush(stdout);
  (void)fprintf(stderr, "saltus: %s\n", message);
  leave_in_failure();
}

// Runs at exit, so that it also sees os.exit.
static void finish(int status, void *unused) {
  (void)unused;
  char step[48];
  (void)snprintf(step, sizeof step, "exiting with status %d", status);
  locator = NULL;
  Meeting meeting = meet(step, 0, true, status ? step : NULL);
  check_alike(&meeting, step, "");
  running = false;
  (void)fflush(NULL);
  collect_garbage();
  PetscFinalize();
  MPI_Finalize();
}

// Descriptor 2 stays open, for what a library has to say when it crashes.
static bool silence(void) {
  int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  FILE *stream = nowhere >= 0 && dup2(nowhere, STDOUT_FILENO) >= 0 ? fdopen(nowhere, "w") : NULL;
  if (stream)
    stderr = stream;
  return stream;
}

// What ranks compute alone must have the same bits on each.
static void check_processors(void) {
  Meeting meeting = meet("starting", simd_level(), true, NULL);
  if (meeting.alike)
    return;
  (void)fputs("saltus: the ranks have different instruction sets; set SALTUS_SIMD to one that all "
              "have: avx2 or baseline\n",
              stderr);
  leave_in_failure();
}

static int count_on_this_machine(void) {
  MPI_Comm machine;
  int count = 1;
  MPI_Comm_split_type(everyone, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &count);
  MPI_Comm_free(&machine);
  return count;
}

// Open MPI spends a quarter of a second looking for networks, which one machine does not need.
static void skip_network_search(void) {
  const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (all && here && !strcmp(all, here))
    (void)setenv("OMPI_MCA_pml", "ob1", false);
}

void mpi_start(void) {
  int provided = 0;
  true_stderr = stderr;
  // Left to itself, malloc keeps the freed workspaces of METIS and hypre, up to 32 MB each.
  (void)mallopt(M_MMAP_THRESHOLD, 1 << 20);
  skip_network_search();
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_dup(MPI_COMM_WORLD, &everyone);
  ranks = (Ranks){.on_this_machine = count_on_this_machine(),
                  .agree = agree,
                  .reduce = reduce,
                  .broadcast = broadcast};
  MPI_Comm_rank(everyone, &ranks.rank);
  MPI_Comm_size(everyone, &ranks.count);
  running = true;
  if ((ranks.rank > 0 && !silence()) || (ranks.count > 1 && !share_standard_input()))
    abort_job("cannot redirect the standard streams", EXIT_FAILURE);
  (void)setvbuf(stdout, NULL, _IOLBF, 0); // the launcher may kill this rank for another's error
  if (!getenv("OMP_NUM_THREADS"))
    set_thread_count(1);
  check_processors();
  Error error;
  if (!start_petsc(&error))
    mpi_fail(error.message);
  distributed_solver = (DistributedSolver){partition_cells, choose_petsc_method, factor_in_parallel,
                                           own_communicator};
  (void)on_exit(finish, NULL);
}
