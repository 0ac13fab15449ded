// The CFL bound of an explicit method: dt times every eigenvalue of M^-1 F' must lie in its
// stability region. The test here errs towards silence: it compares an estimate of the largest
// eigenvalue from below with the farthest point of the region.
#include "step/rk_stages.h"

#include <complex.h>
#include <string.h>

enum { WARM_UP = 6, MEASURED = 6, RAYS = 16, RAY_POINTS = 200 };

// What one step makes of u' = z u / dt.
static double amplification(const ButcherTable *table, double complex z) {
  double complex slopes[RK_MAX_STAGES], result = 1;
  for (int i = 0; i < table->stages; i++) {
    double complex value = 1;
    for (int j = 0; j < i; j++)
      value += (double)table->a[i * table->stages + j] * slopes[j];
    slopes[i] = z * value;
    result += (double)table->b[i] * slopes[i];
  }
  return cabs(result);
}

// No consistent method of s stages is stable beyond 2 s^2.
static double stability_radius(const ButcherTable *table) {
  double radius = 2.0 * table->stages * table->stages;
  for (int point = 0; point < 4 * RAY_POINTS; point++) {
    for (int ray = 0; ray <= RAYS; ray++)
      if (amplification(table, radius * cexp(I * M_PI_2 * (1 + (double)ray / RAYS))) <= 1 + 1e-12)
        return radius;
    radius *= 1 - 2.0 / RAY_POINTS;
  }
  return radius;
}

// Power iteration on differences of F. Zero if F cannot be evaluated: the first step will say why.
static double largest_eigenvalue(RungeKutta *rk, real *base) {
  int dofs = rk->state->space->dofs;
  real *state = rk->state->values, *direction = rk->slopes[0];
  real nudge = real_sqrt(REAL_EPSILON) * (euclidean_norm(state, dofs) + REAL(1e-6));
  Error ignored;
  if (!rk_evaluate(rk, 0, base, &ignored))
    return 0;
  uint32_t random = 1;
  for (int i = 0; i < dofs; i++) {
    random = random * 1664525U + 1013904223U;
    direction[i] = (real)random / UINT32_MAX - REAL(0.5);
  }
  real size = euclidean_norm(direction, dofs);
  double log_growth = 0;
  for (int k = 0; k < WARM_UP + MEASURED; k++) {
    for (int i = 0; i < dofs; i++)
      state[i] = rk->start[i] + nudge * (direction[i] / size);
    if (!rk_evaluate(rk, 0, direction, &ignored))
      return 0;
    real noise = 1024 * REAL_EPSILON * euclidean_norm(direction, dofs);
    for (int i = 0; i < dofs; i++)
      direction[i] -= base[i];
    if (!(euclidean_norm(direction, dofs) > noise))
      return 0;
    mass_solve(rk->mass, 0, rk->state->space->mesh->cell_count, direction);
    size = euclidean_norm(direction, dofs);
    log_growth += k < WARM_UP ? 0 : (double)real_log(size / nudge);
  }
  return exp(log_growth / MEASURED);
}

bool rk_check_stability(RungeKutta *rk, double *limit, Error *error) {
  if (!rk->dependence.on_state || rk->dependence.jumps)
    return true;
  size_t dofs = (size_t)rk->state->space->dofs;
  real *base = ALLOCATE(real, dofs, error);
  if (!base)
    return false;
  memcpy(rk->start, rk->state->values, dofs * sizeof(real));
  double eigenvalue = largest_eigenvalue(rk, base);
  memcpy(rk->state->values, rk->start, dofs * sizeof(real));
  deallocate(base);
  double dt = (double)rk->stepper.dt;
  double longest = dt * eigenvalue > 1 ? stability_radius(&rk->table) / eigenvalue : dt;
  if (dt > 1.15 * longest)
    *limit = longest;
  return true;
}
