// A basis at the points of a patch, as a product of up to three factors, called slots. On a tensor
// cell a slot is an axis, in the order of the patch's axes with a facet's normal axis last, which
// gives sum factorisation. Otherwise there is one slot, with all points and all functions.
// Arrays are [point][lane] or [mode][lane], with slot 0 fastest.
#ifndef SALTUS_FORM_TABULATION_H
#define SALTUS_FORM_TABULATION_H

#include "form/patch.h"

typedef struct {
  Basis basis;
  const Embedding *embedding; // NULL in a cell
  uint8_t derivative[3];
  bool weighted; // by the rule's weights, as test functions are
} TabulationKey;

typedef struct Tabulation {
  TabulationKey key;
  int slots, points[3], modes[3];
  real *table[3];   // [point][mode]
  real *transposed; // of slot 0
  int size;         // functions
  int mode_count;   // more than that for a P basis
  int *position;    // of each function among the modes
  int *function;    // of each mode, or -1
  size_t work;      // the reals per lane that the contractions need
  struct Tabulation *next;
} Tabulation;

Tabulation *tabulation_new(const TabulationKey *key, const Patch *patch, bool factored,
                           Arena *arena, Error *error);

// values = table * modes
void tabulation_evaluate(const Tabulation *tabulation, const real *modes, real *values, int lanes,
                         real *work);
// modes = table^T * values, or += with `accumulate`
void tabulation_integrate(const Tabulation *tabulation, const real *values, real *modes, int lanes,
                          bool accumulate, real *work);

// out[outer][mode][inner] (+)= sum over points of table[point][mode] in[outer][point][inner]
void contract_points(const real *table, int points, int modes, int outer, int inner, const real *in,
                     real *out, bool accumulate);

#endif
