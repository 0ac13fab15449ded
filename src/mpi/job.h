// The life of the job: its start, the meetings of its ranks, and its end.
#ifndef SALTUS_MPI_JOB_H
#define SALTUS_MPI_JOB_H

#include "base/ranks.h"

// Whether collective calls are still possible.
bool job_is_running(void);

// Like ranks_agree, for a failure that may have left other ranks waiting inside a library. Unless
// they all arrive soon, the job ends with the error.
bool job_agree_or_end(const char *step, bool ok, Error *error);

// Sets the function that gives this rank's place in the script, as "file:line", or "".
void job_set_locator(const char *(*locate)(void));

#endif
