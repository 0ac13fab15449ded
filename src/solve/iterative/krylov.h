// Conjugate gradients and GMRES, from a zero start.
#ifndef SALTUS_SOLVE_ITERATIVE_KRYLOV_H
#define SALTUS_SOLVE_ITERATIVE_KRYLOV_H

#include "base/runtime.h"
#include "solve/operator.h"

typedef struct {
  OperatorAction *apply; // NULL for the identity
  void *object;
} Action;

typedef enum {
  KRYLOV_RUNNING,
  KRYLOV_CONVERGED,
  KRYLOV_EXHAUSTED, // by max_iterations
  KRYLOV_STALLED,
  KRYLOV_AT_ROUNDING, // stalled at a residual that rounding errors explain
  KRYLOV_INDEFINITE,
  KRYLOV_INDEFINITE_PRECONDITIONER,
  KRYLOV_OVERFLOW
} KrylovOutcome;

// Fill in the settings and leave the rest zero.
typedef struct {
  int size;
  Action system, preconditioner;
  bool conjugate; // CG, not GMRES
  bool left;      // residuals are measured after preconditioning
  bool trusting;  // takes the recurrence's residual for the true one
  bool impatient; // gives up once its rate shows that max_iterations will not do
  int max_iterations, restart;
  real tolerance, enough; // it stops at this relative residual, or at this absolute one

  KrylovOutcome outcome;
  int iterations;
  double foreseen; // by an impatient run: the iterations that it would need
  real initial;    // the first residual
  real *history;   // relative residuals, [iterations + 1]

  real scale, target, cycle_start;
  real **vectors;
  size_t history_capacity, vector_capacity;
  Progress progress;
} Krylov;

// False on an error of an operator, of memory or on Ctrl-C. Otherwise look at the outcome.
bool krylov_solve(Krylov *krylov, const real *b, real *x, Error *error);
// Frees the workspace and the history. It can be used again.
void krylov_free(Krylov *krylov);

// What the two methods share. A cycle adds to x its correction for the residual in vector 0.
bool cg_cycle(Krylov *krylov, real *x, Error *error);
bool gmres_cycle(Krylov *krylov, real *x, Error *error);
// Workspace vector k, which has room for size + k + 8 entries.
real *krylov_vector(Krylov *krylov, int k, Error *error);
bool krylov_act(const Krylov *krylov, Action action, const real *in, real *out, Error *error);
// Each takes a residual's norm and sets the outcome: before a cycle, and after a step.
bool krylov_begin_cycle(Krylov *krylov, real residual, Error *error);
bool krylov_end_step(Krylov *krylov, real residual, Error *error);

#endif
