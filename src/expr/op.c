// The operations on single numbers.
#include "expr/graph.h"

const char *op_name(Op op) {
  static const char *const names[OP_COUNT] = {
      [OP_NEGATE] = "-",  [OP_SIN] = "sin",       [OP_COS] = "cos",    [OP_TAN] = "tan",
      [OP_ASIN] = "asin", [OP_ACOS] = "acos",     [OP_ATAN] = "atan",  [OP_SINH] = "sinh",
      [OP_COSH] = "cosh", [OP_TANH] = "tanh",     [OP_EXP] = "exp",    [OP_EXPM1] = "expm1",
      [OP_LOG] = "log",   [OP_LOG1P] = "log1p",   [OP_SQRT] = "sqrt",  [OP_ERF] = "erf",
      [OP_ERFC] = "erfc", [OP_ERFCX] = "erfcx",   [OP_ABS] = "abs",    [OP_SIGN] = "sign",
      [OP_ADD] = "+",     [OP_SUBTRACT] = "-",    [OP_MULTIPLY] = "*", [OP_DIVIDE] = "/",
      [OP_POWER] = "^",   [OP_MIN] = "min",       [OP_MAX] = "max",    [OP_ATAN2] = "atan",
      [OP_LESS] = "lt",   [OP_LESS_EQUAL] = "le", [OP_WHERE] = "where"};
  return names[op];
}

// exp(x^2) erfc(x).
static real scaled_erfc(real x) {
  if (x < -110)
    return INFINITY;
  if (x < 25) {
    // The exponential would magnify the rounding error of x^2, so that is put back.
    real square = x * x, rest = REAL_FUNCTION(fma)(x, x, -square);
    return real_exp(square) * (REAL_FUNCTION(erfc)(x) * (1 + rest));
  }
  // The asymptotic series, whose terms keep falling until k = x^2.
  real term = 1, tail = 0;
  for (int k = 1; real_abs(term) > REAL_EPSILON / 4; k++) {
    term *= (1 - 2 * k) / (2 * x * x);
    tail += term;
  }
  return (1 + tail) / real_sqrt(REAL_PI) / x;
}

real op_apply(Op op, real a, real b) {
  static real (*const library[OP_COUNT])(real) = {[OP_SIN] = real_sin,
                                                  [OP_COS] = real_cos,
                                                  [OP_TAN] = REAL_FUNCTION(tan),
                                                  [OP_ASIN] = REAL_FUNCTION(asin),
                                                  [OP_ACOS] = REAL_FUNCTION(acos),
                                                  [OP_ATAN] = REAL_FUNCTION(atan),
                                                  [OP_SINH] = REAL_FUNCTION(sinh),
                                                  [OP_COSH] = REAL_FUNCTION(cosh),
                                                  [OP_TANH] = REAL_FUNCTION(tanh),
                                                  [OP_EXP] = real_exp,
                                                  [OP_EXPM1] = REAL_FUNCTION(expm1),
                                                  [OP_LOG] = real_log,
                                                  [OP_LOG1P] = REAL_FUNCTION(log1p),
                                                  [OP_SQRT] = real_sqrt,
                                                  [OP_ERF] = REAL_FUNCTION(erf),
                                                  [OP_ERFC] = REAL_FUNCTION(erfc),
                                                  [OP_ERFCX] = scaled_erfc,
                                                  [OP_ABS] = real_abs};
  switch (op) {
  case OP_NEGATE:
    return -a;
  case OP_SIGN:
    return a > 0 ? 1 : a < 0 ? -1 : a;
  case OP_ADD:
    return a + b;
  case OP_SUBTRACT:
    return a - b;
  case OP_MULTIPLY:
    return a * b;
  case OP_DIVIDE:
    return a / b;
  case OP_POWER:
    return real_pow(a, b);
  case OP_MIN: // unlike fmin and fmax, these do not hide a NaN
    return a < b || real_is_nan(a) ? a : b;
  case OP_MAX:
    return a > b || real_is_nan(a) ? a : b;
  case OP_ATAN2:
    return REAL_FUNCTION(atan2)(a, b);
  case OP_LESS:
    return a < b;
  case OP_LESS_EQUAL:
    return a <= b;
  default:
    return library[op](a);
  }
}
