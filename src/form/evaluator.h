// Runs a program at the points of a patch, for any batch like a given one.
#ifndef SALTUS_FORM_EVALUATOR_H
#define SALTUS_FORM_EVALUATOR_H

#include "form/batch.h"
#include "form/lanes.h"
#include "form/tabulation.h"

// One thread's memory. It grows to the largest need, and then allocates no more.
typedef struct {
  Batch batch;
  real *values;
  size_t value_capacity;
  real **arrays; // the program's inputs, and then its outputs
  size_t array_capacity;
  real *const *outputs; // of the last run
  real *spare;          // what follows them
} Workspace;

void workspace_free(Workspace *workspace);

// Where an input of the program comes from.
typedef struct {
  const Tabulation *tabulation; // of a Field
  int start;                    // of its component in a cell
  bool combined;                // whether its functions are combinations of those tabulated
  const Blend *blends;          // of a coordinate or a derivative of the map
  const MeshPart *part;         // of a region
} Source;

typedef struct {
  const Program *program;
  const real *time;
  Patch patch;
  bool factored; // whether the tabulations have a slot for each axis
  Tabulation *tabulations;
  Source *sources;
  int *order;               // of the inputs, with those that share coefficients together
  const Blend *place[2][3]; // the coordinates on each side, once something has asked for them
  int lanes;                // the most that a batch may have
  size_t spare;             // reals that the caller needs after a run, which it may raise
  Arena *arena;
} Evaluator;

// Fails for a terminal that has no value: an unknown region, or t if `time` is NULL. Sets *serial
// if only the main thread may run the program. Call it on the main thread.
bool program_prepare(const Program *program, const Mesh *mesh, const real *time, bool *serial,
                     Error *error);

// `degree` is the largest of the bases that will be tabulated. The patch's arrays must outlive it.
bool evaluator_init(Evaluator *evaluator, const Program *program, const real *time,
                    const Batch *like, const Patch *patch, int degree, int lanes, Arena *arena,
                    Error *error);

const Tabulation *evaluator_tabulation(Evaluator *evaluator, const TabulationKey *key,
                                       Error *error);

bool evaluator_reserve(const Evaluator *evaluator, Workspace *workspace, Error *error);

// Computes workspace->outputs for workspace->batch, after evaluator_reserve.
bool evaluator_run(const Evaluator *evaluator, Workspace *workspace, Error *error);

// Copies the first row of a uniform array to `points` rows. Every output has room for that.
void spread_uniform(real *values, int points, int lanes);

#endif
