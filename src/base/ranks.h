// The processes that run one script together. Plain saltus is one rank, and everything here is then
// trivial; saltus-mpi fills in `ranks`. Whatever takes a `step` is collective: every rank calls it,
// from its main thread, and ranks that meet at different steps end the job with a message.
#ifndef SALTUS_BASE_RANKS_H
#define SALTUS_BASE_RANKS_H

#include "base/object.h"
#include "base/real.h"

#include <stdint.h>

typedef enum { RANKS_SUM, RANKS_MAX } Reduction;

typedef struct {
  int rank, count;
  int on_this_machine; // which share its memory
  bool (*agree)(const char *step, uint64_t fingerprint, bool ok, Error *error);
  // These two check nothing, so they must follow an agreement.
  void (*reduce)(Reduction reduction, real *values, size_t count);
  void (*broadcast)(void *bytes, size_t count); // from rank 0
} Ranks;

extern Ranks ranks;

// Whether every rank is `ok`; if not, all get the error of the first that is not. `step` reads as
// "rank 1 is <step>", and the fingerprint stands for the data that all should have.
bool ranks_agree(const char *step, uint64_t fingerprint, bool ok, Error *error);
void ranks_reduce(const char *step, Reduction reduction, real *values, size_t count);
bool ranks_all(const char *step, bool condition);
// The largest of the ranks' timings, so that a script may branch on it.
double ranks_longest(double seconds);

// Adds bytes to a fingerprint, which may start from 0.
uint64_t fingerprint_add(uint64_t fingerprint, const void *bytes, size_t count);
uint64_t fingerprint_of_text(const char *text);
#define FINGERPRINT_ARRAY(fingerprint, array, count)                                               \
  fingerprint_add(fingerprint, array, (size_t)(count) * sizeof *(array))

// Which rank has each cell or block row. A rank may have none.
typedef struct {
  Object object;
  int count, own_count;
  int *owner;          // [count]
  int *own;            // [own_count] this rank's, ascending
  const Object *whole; // retained: the Matrix whose blocks a part borrows, or NULL
} Partition;

// With a NULL `owner`, ranges of about equal size; item i has size offset[i + 1] - offset[i], or 1
// if `offset` is NULL.
Partition *partition_new(int count, const int *owner, const int *offset, Error *error);

// Gives every rank the owner's values[offset[i]], ..., values[offset[i + 1] - 1] for each item i.
// It does nothing without a partition.
void partition_gather(const Partition *partition, const int *offset, real *values);

#endif
