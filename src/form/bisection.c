#include "form/bisection.h"

#include "base/runtime.h"

// Estimates are pushed this far below the tolerance.
enum { SAFETY = 4 };

// Narrower than this, a box in which the integrand stops being finite has met rounding.
static const real narrow = (real)1 / (1 << 20);

static real width(const Box *box, int axis) {
  return box->upper[axis] - box->lower[axis];
}

// Estimates the leaf in this slot, which may lie past the count.
static bool make_leaf(Bisection *b, size_t slot, const Box *box, Error *error) {
  size_t functions = (size_t)b->estimator.problem->functions;
  if (!reserve(&b->leaves, &b->capacity, slot + 1, sizeof(Leaf), error) ||
      (b->keeps_integrals && !reserve(&b->integrals, &b->integrals_capacity, (slot + 1) * functions,
                                      sizeof(real), error)))
    return false;
  Leaf *leaf = &b->leaves[slot];
  *leaf = (Leaf){.box = *box};
  if (!estimate_box(&b->estimator, box, &leaf->estimate,
                    b->keeps_integrals ? b->integrals + slot * functions : NULL, error))
    return false;
  leaf->error = leaf->estimate.spoilt > 0 ? (real)INFINITY : leaf->estimate.error;
  if (leaf->error <= 2 * REAL_EPSILON * leaf->estimate.magnitude)
    leaf->state = LEAF_NOISY;
  return true;
}

bool bisection_add(Bisection *b, const Box *box, Error *error) {
  return make_leaf(b, b->count++, box, error);
}

// Noise, unlike any feature of the integrand, is as dense in specks of the box as in the whole. Its
// density varies, so one speck must match it; a jump may cross one speck, so both must come near.
static bool test_for_noise(Bisection *b, Leaf *leaf, Error *error) {
  enum { SHRINK = 4096, SPECKS = 2, NEAR = 256, MATCH = 8 };
  static const double places[SPECKS][3] = {{0.382, 0.586, 0.268}, {0.707, 0.236, 0.646}};
  real densest = 0;
  for (int i = 0; i < SPECKS; i++) {
    Box speck = leaf->box;
    real scale = 1;
    for (int axis = 0; axis < b->estimator.problem->dim; axis++) {
      scale *= SHRINK;
      speck.lower[axis] += places[i][axis] * width(&leaf->box, axis);
      speck.upper[axis] = speck.lower[axis] + width(&leaf->box, axis) / SHRINK;
    }
    Estimate estimate;
    if (!estimate_box(&b->estimator, &speck, &estimate, NULL, error))
      return false;
    if (NEAR * scale * estimate.error < leaf->estimate.error)
      return true;
    densest = real_max(densest, scale * estimate.error);
  }
  if (MATCH * densest >= leaf->estimate.error) {
    leaf->state = LEAF_NOISY;
    leaf->error = leaf->estimate.error;
  }
  return true;
}

// At a singularity each halving multiplies the error by some ratio. The estimate then sees the next
// term of a geometric series, and the error is the sum of it.
static bool review_halves(Bisection *b, const Estimate *whole, Leaf halves[2], Error *error) {
  if (whole->spoilt > 0)
    return true;
  bool is_spread = real_min(halves[0].error, halves[1].error) > whole->error / 16;
  for (Leaf *half = halves; half < halves + 2; half++) {
    if (half->state != LEAF_OPEN || half->estimate.spoilt > 0)
      continue;
    half->error /= real_max(1 - half->error / whole->error, (real)1 / 16);
    if (is_spread && !test_for_noise(b, half, error))
      return false;
  }
  return true;
}

static bool can_halve(const Bisection *b, const Box *box, int axis) {
  real cubed = REAL_EPSILON * REAL_EPSILON * REAL_EPSILON, size = width(box, axis);
  return size > cubed * cubed &&
         size * b->estimator.stencil->points[0] > REAL_EPSILON * real_abs(box->upper[axis]);
}

static bool halve(Bisection *b, size_t index, Error *error) {
  Leaf whole = b->leaves[index];
  int axis = whole.estimate.axis;
  Box lower = whole.box, upper = whole.box;
  lower.upper[axis] = upper.lower[axis] = (lower.lower[axis] + lower.upper[axis]) / 2;
  b->leaves[index].state = LEAF_SMALLEST; // unless the halves replace it
  b->leaves[index].error = real_max(whole.error, whole.estimate.magnitude);
  if (!can_halve(b, &whole.box, axis))
    return true;
  if (!make_leaf(b, b->count, &upper, error) || !make_leaf(b, b->count + 1, &lower, error))
    return false;
  Leaf *halves = b->leaves + b->count;
  if (halves[0].estimate.spoilt + halves[1].estimate.spoilt > 0 && width(&lower, axis) < narrow)
    return true;
  if (!review_halves(b, &whole.estimate, halves, error))
    return false;
  b->count++;
  b->leaves[index] = halves[1];
  size_t functions = b->keeps_integrals ? (size_t)b->estimator.problem->functions : 0;
  for (size_t f = 0; f < functions; f++)
    b->integrals[index * functions + f] = b->integrals[b->count * functions + f];
  return true;
}

// Sets the totals. Gives the leaf to halve, or NULL if none is worth it.
static const Leaf *take_stock(Bisection *b) {
  const AdaptiveProblem *problem = b->estimator.problem;
  const Leaf *worst = NULL;
  real sum[3] = {0}, noise = 0;
  b->magnitude = 0;
  for (const Leaf *leaf = b->leaves; leaf < b->leaves + b->count; leaf++) {
    b->magnitude += leaf->estimate.magnitude;
    sum[leaf->state] += leaf->error;
    if (leaf->state == LEAF_OPEN && (!worst || leaf->error > worst->error))
      worst = leaf;
  }
  // Roundings are independent, so they add in squares.
  for (const Leaf *leaf = b->leaves; sum[LEAF_NOISY] > 0 && leaf < b->leaves + b->count; leaf++)
    if (leaf->state == LEAF_NOISY)
      noise += (leaf->error / sum[LEAF_NOISY]) * (leaf->error / sum[LEAF_NOISY]);
  real fixed = sum[LEAF_SMALLEST] + sum[LEAF_NOISY] * real_sqrt(noise);
  b->error = sum[LEAF_OPEN] + fixed;
  real allowed = problem->tolerance * real_max(b->magnitude, problem->floor);
  return SAFETY * sum[LEAF_OPEN] <= real_max(allowed, fixed) ? NULL : worst;
}

static int depth(const Bisection *b, const Leaf *leaf) {
  int halvings = 0;
  for (int axis = 0; axis < b->estimator.problem->dim; axis++)
    halvings -= ilogb((double)width(&leaf->box, axis));
  return halvings;
}

// Towards an integrable singularity, ever smaller boxes hold ever less of the integral.
static bool diverges(const Bisection *b, bool was_cut_short) {
  // In 2D an oblique layer looks the same until it is resolved, which lines go on to do.
  int least_depth = was_cut_short && b->estimator.problem->dim == 2 ? 120 : 24, deepest = 0;
  for (size_t i = 0; i < b->count; i++)
    deepest = int_max(deepest, depth(b, &b->leaves[i]));
  if (deepest < least_depth)
    return false;
  real thirds[3] = {0};
  for (size_t i = 0; i < b->count; i++)
    thirds[3 * int_max(0, depth(b, &b->leaves[i])) / (deepest + 1)] +=
        b->leaves[i].estimate.magnitude;
  return thirds[2] > thirds[1] * 3 / 4 && b->error > thirds[2] / 1000;
}

bool bisection_refine(Bisection *b, int most_cuts, Error *error) {
  const AdaptiveProblem *problem = b->estimator.problem;
  const Leaf *worst = take_stock(b);
  if (worst && b->count == 1 && b->estimator.problem->dim > 1 && !(worst->estimate.spoilt > 0)) {
    if (!test_for_noise(b, b->leaves, error))
      return false;
    worst = take_stock(b);
  }
  for (; worst && most_cuts > 0 && 2 * worst->estimate.spoilt < 1; most_cuts--) {
    if (!keep_going(error) || !halve(b, (size_t)(worst - b->leaves), error))
      return false;
    worst = take_stock(b);
  }
  if (worst ? 2 * worst->estimate.spoilt >= 1 : !real_is_finite(b->error))
    b->outcome = BISECTION_NOT_FINITE;
  else if (real_is_finite(b->error) &&
           b->error > problem->tolerance * real_max(b->magnitude, problem->floor) &&
           diverges(b, worst != NULL))
    b->outcome = BISECTION_DIVERGES;
  else
    b->outcome = worst ? BISECTION_CUT_SHORT : BISECTION_FINISHED;
  return true;
}

void bisection_free(Bisection *b) {
  deallocate(b->estimator.scratch);
  deallocate(b->leaves);
  deallocate(b->integrals);
}
