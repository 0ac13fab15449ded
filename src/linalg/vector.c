#include "linalg/vector.h"

#include "base/memory.h"

#include <string.h>

static void destroy(void *object) {
  deallocate(((Vector *)object)->values);
}

const ObjectType vector_type = {"Vector", destroy};

Vector *vector_new(int size, const real *values, Error *error) {
  Vector *vector = object_new(&vector_type, sizeof *vector, error);
  if (!vector)
    return NULL;
  vector->size = size;
  vector->values = ALLOCATE(real, size, error);
  if (!vector->values) {
    release(vector);
    return NULL;
  }
  if (values)
    memcpy(vector->values, values, (size_t)size * sizeof(real));
  return vector;
}

typedef struct {
  real sum, lost;
} Accumulator;

// Knuth's two-sum.
static void accumulate(Accumulator *total, real term) {
  real sum = total->sum + term, taken = sum - total->sum;
  total->lost += (total->sum - (sum - taken)) + (term - taken);
  total->sum = sum;
}

static real value_of(Accumulator total) {
  return real_is_finite(total.sum) ? total.sum + total.lost : total.sum;
}

real reals_sum(size_t count, const real *x) {
  Accumulator total = {0};
  for (size_t i = 0; i < count; i++)
    accumulate(&total, x[i]);
  return value_of(total);
}

real reals_dot(size_t count, const real *x, const real *y) {
  Accumulator total = {0};
  for (size_t i = 0; i < count; i++)
    accumulate(&total, x[i] * y[i]);
  return value_of(total);
}

real reals_norm(size_t count, const real *x, real p) {
  real largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = real_is_nan(x[i]) ? x[i] : real_max(real_abs(x[i]), largest); // a NaN stays
  if (largest == 0 || !real_is_finite(largest) || !real_is_finite(p))
    return largest;
  // Dividing rounds, so do it only where the powers could leave the range of numbers.
  real unit = p <= 2 && largest > REAL(1e-100) && largest < REAL(1e100) ? 1 : largest;
  Accumulator total = {0};
  for (size_t i = 0; i < count; i++) {
    real size = real_abs(x[i]) / unit;
    accumulate(&total, p == 2 ? size * size : p == 1 ? size : real_pow(size, p));
  }
  return unit * (p == 2 ? real_sqrt(value_of(total)) : real_pow(value_of(total), 1 / p));
}
