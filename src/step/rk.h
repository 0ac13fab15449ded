// Runge-Kutta methods for M du/dt = F(u, t). With slopes K and stage values Y,
//   Y_i = u + dt sum_j a_ij K_j,   M K_i = F(Y_i, t + c_i dt),   u_new = u + dt sum_i b_i K_i.
#ifndef SALTUS_STEP_RK_H
#define SALTUS_STEP_RK_H

#include "step/newton.h"
#include "step/stepper.h"

enum { RK_MAX_STAGES = 64 };

typedef struct {
  int stages;
  real *a; // [stages][stages]
  real *b, *c;
} ButcherTable;

typedef struct {
  Field *state;
  const Form *rhs;
  ButcherTable table; // copied
  const char *name;
  real start, dt;
  NewtonOptions newton;
} RungeKuttaMethod;

// If an explicit method's step is clearly beyond its stability limit at the initial state, *limit
// becomes an estimate of that limit.
Stepper *rk_new(const RungeKuttaMethod *method, double *limit, Error *error);

// How many Jacobians the stepper has factored.
int64_t rk_factorisations(const Stepper *stepper);

#endif
