// A variant on a patch: the tables that turn its coefficients into a batch's vectors or matrices.
#ifndef SALTUS_FORM_STAGE_H
#define SALTUS_FORM_STAGE_H

#include "form/evaluator.h"
#include "form/kernel.h"
#include "space/physical.h"

typedef struct {
  const Tabulation *test, *trial;
  // Where the coefficient is uniform: for each slot, the integrals [trial mode][test mode].
  real *integrals[3];
} TermTables;

// The terms first, ..., end - 1, which join one component on one side to another.
typedef struct {
  int first, end;
  int test_side, trial_side;
  int test_start, trial_start; // of the components within their cells
  // If the blocks are small: [row][trial function][test function], with one row for a uniform
  // coefficient and one for each point of a varying one. The block is a combination of the rows.
  real *reference;
  int rows;
  // Where the test or trial functions are combinations of those tabulated (space/physical.h), a
  // block is built for the latter first, at this offset in the workspace's spare reals.
  bool combined;
  size_t scratch;
} Coupling;

// Those of a coupling's test or trial function in a lane.
Combinations lane_combinations(Terminal function, const Batch *batch, int lane);

typedef struct {
  Evaluator evaluator;
  const Variant *variant;
  TermTables *tables;
  Coupling *couplings;
  int coupling_count;
} Stage;

// `uses` is the number of entities that it will serve.
bool stage_init(Stage *stage, const Kernels *kernels, const Variant *variant, const Batch *like,
                const Patch *patch, int degree, int uses, Arena *arena, Error *error);

// Each adds the results of evaluator_run to the rows of the cells on `sides`, a set of bits.
void stage_add_vector(const Stage *stage, Workspace *workspace, unsigned sides, const Space *space,
                      real *values);

typedef struct {
  // A column-major block, zeroed when it is first asked for.
  real *(*block)(void *context, int cell, int neighbour, int *rows);
  void *context;
} BlockSource;

void stage_add_matrix(const Stage *stage, Workspace *workspace, unsigned sides,
                      const BlockSource *blocks);

// For stage_init: what stage_add_matrix needs.
bool stage_prepare_matrix(Stage *stage, int uses, Error *error);

#endif
