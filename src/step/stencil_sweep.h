// Several steps of a stencil in one pass over memory.
#ifndef SALTUS_STEP_STENCIL_SWEEP_H
#define SALTUS_STEP_STENCIL_SWEEP_H

#include "step/stencil.h"
#include "step/stencil_code.h"

enum { SWEEP_MAX_DEPTH = 64 };

// A thread's own memory.
typedef struct {
  real **rows;
  real *carry; // [depth][components][reach] entries, handed from one tile to the next
  real *scratch;
} Workspace;

typedef struct {
  StencilCode code;
  StencilBoundary boundary;
  int size;
  const real *nodes;
  real *state, *next; // [components][size]
  real *weights;      // [depth][weight count]; only the first set unless the code uses the time
  int lanes, tile_length, depth; // the most entries in a tile, and the most steps in a sweep
  int workspace_count;
  Workspace *workspaces;
  Arena storage;
} Sweeper;

// Given the first four members, makes the others.
bool sweeper_prepare(Sweeper *sweeper, Error *error);
void sweeper_free(Sweeper *sweeper);

// Writes `next` and leaves `state`. False if the result is not finite, or after Ctrl-C.
bool sweep(const Sweeper *sweeper, int steps);

#endif
