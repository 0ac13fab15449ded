#include "mpi/stream.h"

#include "mpi/job.h"

#include <errno.h>
#include <unistd.h>

static bool is_shared(const StreamSource *source) {
  return !source->closing && job_is_running();
}

// Rank 0's result and its errno.
static int64_t share_result(const char *step, uint64_t request, int64_t result) {
  Error error;
  int64_t outcome[] = {result, errno};
  ranks_agree(step, request, true, &error);
  ranks.broadcast(outcome, sizeof outcome);
  errno = (int)outcome[1];
  return outcome[0];
}

static ssize_t read_shared(void *cookie, char *bytes, size_t room) {
  const StreamSource *source = cookie;
  ssize_t count = ranks.rank == 0 ? read(source->descriptor, bytes, room) : 0;
  if (is_shared(source) && (count = share_result("reading from a file", room, count)) > 0)
    ranks.broadcast(bytes, (size_t)count);
  return count;
}

static ssize_t write_on_first(void *cookie, const char *bytes, size_t count) {
  const StreamSource *source = cookie;
  for (size_t done = 0; ranks.rank == 0 && done < count;) {
    ssize_t written = write(source->descriptor, bytes + done, count - done);
    if (written < 0)
      return (ssize_t)done;
    done += (size_t)written;
  }
  return (ssize_t)count;
}

static int seek_shared(void *cookie, off64_t *offset, int whence) {
  const StreamSource *source = cookie;
  *offset = ranks.rank == 0 ? lseek(source->descriptor, *offset, whence) : 0;
  if (is_shared(source))
    *offset = share_result("seeking in a file", 0, *offset);
  return *offset < 0 ? -1 : 0;
}

FILE *shared_stream(StreamSource *source, const char *mode) {
  return fopencookie(source, mode,
                     (cookie_io_functions_t){read_shared, write_on_first, seek_shared, NULL});
}

bool share_standard_input(void) {
  static StreamSource source = {STDIN_FILENO, false};
  FILE *stream = shared_stream(&source, "r");
  if (stream)
    stdin = stream;
  return stream;
}
