#include "base/real.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

#ifdef SALTUS_QUAD
enum { LARGEST_DENOMINATOR = 10000, LARGEST_NUMERATOR = 1000000 };

// Walks the convergents p/q of magnitude/unit until p unit/q rounds to within `slack` of it.
static bool find_multiple(double magnitude, real unit, double slack, real *exact) {
  real rest = magnitude / unit;
  real p = 1, q = 0, previous_p = 0, previous_q = 1;
  for (;;) {
    real whole = real_floor(rest);
    real next_p = whole * p + previous_p, next_q = whole * q + previous_q;
    previous_p = p, previous_q = q, p = next_p, q = next_q;
    if (!(p <= LARGEST_NUMERATOR && q <= LARGEST_DENOMINATOR))
      return false;
    *exact = p * unit / q;
    if (fabs((double)*exact - magnitude) <= slack)
      return true;
    rest = 1 / (rest - whole);
  }
}

real real_from_double(double value) {
  double magnitude = fabs(value);
  real exact = 0;
  if (!isfinite(value) || magnitude == floor(magnitude))
    return value;
  // Lua rounds pi and each operation on it, so a multiple may miss its nearest double by a little.
  static const int powers[] = {0, 1, 2, -1, 3, 4, -2};
  for (size_t i = 0; i < sizeof powers / sizeof *powers; i++) {
    double slack = powers[i] ? (1 + abs(powers[i])) * DBL_EPSILON * magnitude : 0;
    real unit = 1;
    for (int k = 0; k < abs(powers[i]); k++)
      unit = powers[i] > 0 ? unit * REAL_PI : unit / REAL_PI;
    if (find_multiple(magnitude, unit, slack, &exact))
      return value < 0 ? -exact : exact;
  }
  return value;
}
#else
real real_from_double(double value) {
  return value;
}
#endif

bool real_parse(const char *text, real *value) {
  if (!*text || text[strspn(text, "0123456789+-.eE")])
    return false;
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain)
    return false;
  locale_t previous = uselocale(plain);
  char *end = NULL;
#ifdef SALTUS_QUAD
  *value = strtoflt128(text, &end);
#else
  *value = strtod(text, &end);
#endif
  uselocale(previous);
  freelocale(plain);
  return !*end;
}
