// Points on a reference cell or facet. A rule is a product of rules on the axes of the unit box,
// which Duffy's map takes to a simplex: s_k = a_k (1 - a_(k+1)) (1 - a_(k+2)).
#ifndef SALTUS_FORM_PATCH_H
#define SALTUS_FORM_PATCH_H

#include "form/form.h"

enum { PATCH_MAX_POINTS = 1 << 15 }; // larger rules are worked through in slices

typedef struct {
  int count;
  real *point, *weight; // with the factor (k + 1) (1 - a)^k on axis k of a simplex
  real *physical;       // on a box, the coordinates themselves, or NULL
} AxisRule;

typedef struct {
  Shape shape;
  int count;
  AxisRule axis[3];   // axis 0 runs fastest
  const real *listed; // [count][3] reference points, in place of the axes; or NULL
} Patch;

// The reference points, [count][3], and the weights of a rule; either may be NULL. With an
// embedding, the points are those in its cell.
void patch_list(const Patch *patch, const Embedding *embedding, real *points, real *weights);
void patch_count_points(Patch *patch);

// The Gauss rule of `count` points per axis: on the whole shape if `lower` is NULL, and otherwise
// on that part of the unit box.
bool patch_gauss(Patch *patch, Shape shape, int count, const real *lower, const real *upper,
                 Arena *arena, Error *error);

// Replaces the rule along axis 1 by one point.
void patch_keep_line(Patch *patch, real point, real weight);

// A grid in the unit box, whose weights are the Jacobian of Duffy's map.
bool patch_grid(Patch *patch, Shape shape, const real *const points[3], const int counts[3],
                Arena *arena, Error *error);

// An axis of a cell or facet of a mesh of boxes: its physical axis, and its ends there.
typedef struct {
  int axis;
  real from, to;
} Span;

// Whether the measure's cuts or singular coordinates change the rule there.
bool span_is_split(const Span *span, const Measure *measure);

// The ends of its pieces, from span->from to span->to; returns how many pieces, or 0 on failure.
// Pieces at a singular coordinate shrink to `finest` times the span.
int span_pieces(const Span *span, const Measure *measure, real finest, real **ends, Arena *arena,
                Error *error);

// The composite rule, where `count` points would do for the whole span but for the splits.
bool span_rule(const Span *span, const Measure *measure, int count, int dim, AxisRule *rule,
               Arena *arena, Error *error);

#endif
