// The number type of the kernels, and the one layer through which they reach libm.
#ifndef SALTUS_BASE_REAL_H
#define SALTUS_BASE_REAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

#ifdef SALTUS_QUAD
#include <quadmath.h>
typedef __float128 real;
#define REAL(literal) literal##Q
#define REAL_FUNCTION(name) name##q
#define REAL_EPSILON FLT128_EPSILON
#else
typedef double real;
#define REAL(literal) literal
#define REAL_FUNCTION(name) name
#define REAL_EPSILON DBL_EPSILON
#endif

#define REAL_PI REAL(3.141592653589793238462643383279502884)

#define real_abs REAL_FUNCTION(fabs)
#define real_sqrt REAL_FUNCTION(sqrt)
#define real_pow REAL_FUNCTION(pow)
#define real_exp REAL_FUNCTION(exp)
#define real_log REAL_FUNCTION(log)
#define real_sin REAL_FUNCTION(sin)
#define real_cos REAL_FUNCTION(cos)
#define real_floor REAL_FUNCTION(floor)
#define real_round REAL_FUNCTION(round)
#define real_hypot REAL_FUNCTION(hypot)

static inline bool real_is_finite(real value) {
  return __builtin_isfinite(value);
}
static inline bool real_is_nan(real value) {
  return __builtin_isnan(value);
}
static inline real real_min(real a, real b) {
  return a < b ? a : b;
}
static inline real real_max(real a, real b) {
  return a > b ? a : b;
}
static inline int int_min(int a, int b) {
  return a < b ? a : b;
}
static inline int int_max(int a, int b) {
  return a > b ? a : b;
}

// A script's number as a real. In quadruple precision the nearest double to p pi^k/q, for
// small integers p, q and k, becomes that exact value.
real real_from_double(double value);

// Reads a whole decimal string, whatever the locale.
bool real_parse(const char *text, real *value);

#endif
