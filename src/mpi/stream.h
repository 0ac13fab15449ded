// A C stream that all ranks hold, over a file that only rank 0 has open. Reading and seeking are
// collective, and give every rank rank 0's result. What other ranks write is dropped.
#ifndef SALTUS_MPI_STREAM_H
#define SALTUS_MPI_STREAM_H

#include <stdbool.h>
#include <stdio.h>

// It must outlive its stream.
typedef struct {
  int descriptor; // used on rank 0 only, and never closed here
  bool closing;   // set it before fclose, which the collector calls at different times on each rank
} StreamSource;

// `mode` is as for fopen. NULL if there is no memory.
FILE *shared_stream(StreamSource *source, const char *mode);

// Replaces stdin, which launchers give to rank 0 alone.
bool share_standard_input(void);

#endif
