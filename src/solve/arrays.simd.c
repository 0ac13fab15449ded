#include "solve/arrays.h"

enum { CHAINS = 4, STRIDE = CHAINS * SIMD_WIDTH };

static real total_of(const Lanes sums[CHAINS]) {
  real entries[STRIDE], total = 0;
  memcpy(entries, sums, sizeof entries);
  for (int k = 0; k < STRIDE; k++)
    total += entries[k];
  return total;
}

real SIMD_NAME(array_dot)(int n, const real *x, const real *y) {
  Lanes sums[CHAINS] = {0};
  int i = 0;
  for (; i <= n - STRIDE; i += STRIDE)
    for (int k = 0; k < CHAINS; k++)
      sums[k] += ((const Lanes *)(x + i))[k] * ((const Lanes *)(y + i))[k];
  real total = total_of(sums);
  for (; i < n; i++)
    total += x[i] * y[i];
  return total;
}

real SIMD_NAME(array_add_dot)(int n, real alpha, const real *x, real *y, const real *z) {
  Lanes sums[CHAINS] = {0};
  int i = 0;
  for (; i <= n - STRIDE; i += STRIDE)
    for (int k = 0; k < CHAINS; k++) {
      Lanes sum = ((Lanes *)(y + i))[k] + alpha * ((const Lanes *)(x + i))[k];
      ((Lanes *)(y + i))[k] = sum;
      sums[k] += sum * ((const Lanes *)(z + i))[k];
    }
  real total = total_of(sums);
  for (; i < n; i++) {
    y[i] += alpha * x[i];
    total += y[i] * z[i];
  }
  return total;
}

void SIMD_NAME(array_combine)(int n, real alpha, const real *x, real beta, real *y) {
  if (beta == 0)
    for (int i = 0; i < n; i++)
      y[i] = alpha * x[i];
  else
    for (int i = 0; i < n; i++)
      y[i] = alpha * x[i] + beta * y[i];
}

real SIMD_NAME(array_largest)(int n, const real *x) {
  real largest = 0, poison = 0;
#pragma omp simd reduction(max : largest) reduction(+ : poison)
  for (int i = 0; i < n; i++) {
    largest = real_max(largest, real_abs(x[i]));
    poison += 0 * x[i];
  }
  return largest + poison;
}
