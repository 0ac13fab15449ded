// Systems whose kernel is the constants: of each scalar component of a Space that the matrix
// annihilates, or the vector of ones if there is no Space.
#ifndef SALTUS_SOLVE_KERNEL_H
#define SALTUS_SOLVE_KERNEL_H

#include "solve/solver.h"

// Each array is [count][size]. With these z, m and w, a system becomes A x = b - m (w . b), under
// the condition m . x = 0.
typedef struct {
  int size, count;
  real *constants; // z
  real *weights;   // m, the load of the constant 1
  real *left;      // w, with w^T A = 0 and w_i . m_j = 1 if i = j, else 0
  Matrix *pinned;  // A with one entry per constant changed, which makes it regular
  Arena storage;
} Kernel;

// A NULL matrix stands for an operator whose kernel and whose transpose's kernel are the ones.
// Call kernel_free after a failure too.
bool kernel_init(Kernel *kernel, const Matrix *matrix, int size, Error *error);
void kernel_free(Kernel *kernel);

// Makes b compatible, and returns the share of it that was not.
real kernel_project(const Kernel *kernel, real *b);
void kernel_remove_mean(const Kernel *kernel, real *x);

// Sets *found to whether the matrix annihilates the constant of any component.
bool has_constant_kernel(const Matrix *matrix, bool *found, Error *error);

#endif
