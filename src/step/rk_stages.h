// What the parts of the Runge-Kutta stepper share.
#ifndef SALTUS_STEP_RK_STAGES_H
#define SALTUS_STEP_RK_STAGES_H

#include "base/simd.h"
#include "form/assemble.h"
#include "space/mass.h"
#include "step/dependence.h"
#include "step/rk.h"

// Stages that depend on each other, and are solved for together.
typedef struct {
  int first, count;
  bool is_implicit;
} StageGroup;

typedef struct ImplicitStages ImplicitStages;
typedef struct BlockStencil BlockStencil;

typedef struct {
  Stepper stepper;
  Field *state; // holds each stage value in turn
  const Form *rhs;
  ButcherTable table;
  int group_count;
  StageGroup groups[RK_MAX_STAGES];
  Assembler *assembler;
  Mass *mass;
  Dependence dependence; // of the right-hand side
  real time;             // what `t` reads
  real length;           // of the step under way
  real *start;           // the state when it began, once `has_start`
  bool has_start;
  real *slopes[RK_MAX_STAGES];
  ImplicitStages *implicit; // NULL for an explicit method
  BlockStencil *stencil;    // NULL unless it stands in for the assembler
  Arena storage;
} RungeKutta;

enum { NO_STAGE = -1 };

// Sets the state to start + length sum_j weights[j] K_j over j < count, and returns whether that is
// finite. The slope `unsolved` still holds F, and gets its M^-1 in the same pass over memory.
bool rk_combine(RungeKutta *rk, const real *weights, int count, int unsolved);
void rk_set_time(RungeKutta *rk, int stage);
// Writes F, at the state and at the time of a stage.
bool rk_evaluate(RungeKutta *rk, int stage, real *values, Error *error);

bool implicit_prepare(RungeKutta *rk, const NewtonOptions *options, Error *error);
void implicit_free(ImplicitStages *implicit);
// Drops the factorisations if a Parameter or a Field that they were made from has changed.
void implicit_refresh(RungeKutta *rk);
// Finds the slopes of a group.
bool implicit_solve(RungeKutta *rk, int group, Error *error);
int64_t implicit_factorisations(const ImplicitStages *implicit);

// Sets rk->stencil if the right-hand side suits it.
bool stencil_blocks_prepare(RungeKutta *rk, Error *error);
void stencil_blocks_free(BlockStencil *stencil);
// Gives the stencil up for good if a Parameter that it was made from has changed.
void stencil_blocks_refresh(RungeKutta *rk);
// Sets a stage's slope to M^-1 F.
bool stencil_blocks_slope(RungeKutta *rk, int stage, Error *error);

// It works in the slopes and in `start`, and leaves the state as it was.
bool rk_check_stability(RungeKutta *rk, double *limit, Error *error);

typedef struct {
  int count;
  real weights[RK_MAX_STAGES];
  const real *vectors[RK_MAX_STAGES];
} WeightedVectors;

// to = base + the weighted sum, on entries begin, ..., end - 1. Returns whether they are finite.
SIMD_DECLARE(bool, add_weighted, real *to, const real *base, const WeightedVectors *sum, int begin,
             int end);

#endif
