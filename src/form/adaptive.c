// Bisection settles whatever is smooth, or rough only at points or along the axes. A kink that runs
// obliquely would take it a million boxes. In 2D the integral is then iterated: adaptively along
// lines, on each of which the kink is a point, and adaptively across them.
#include "form/adaptive.h"

#include "form/bisection.h"

#include <stdlib.h>

// Limits on the work for one cell: halvings by dimension, and values of the integrand.
static const int most_cuts[] = {[1] = 4000, [2] = 300, [3] = 800};
enum { MOST_CUTS_ALONG = 400, MOST_CUTS_ACROSS = 200, MOST_VALUES = 100000000, FEWEST_CUTS = 100 };

// A place half way between two rough points of an earlier line. Where a curve turns, those close
// in on each other, and the lines nearby would step over the gap unless they were cut there.
typedef struct {
  real position, middle;
} Hint;

typedef struct {
  const AdaptiveProblem *problem;
  const Bisection *plane; // its boxes seed each line, so that no line misses what they found
  AdaptiveProblem along_problem, across_problem;
  Bisection along, across;
  real position, last_position; // of the current line, and the end of their range
  double values_left;
  real *integrals; // [functions][lines]
  size_t capacity;
  Hint *hints;
  size_t hint_count, hint_capacity;
} Lines;

static bool evaluate_along(void *context, const real *const points[3], const int counts[3],
                           const real **values, Error *error) {
  Lines *lines = context;
  const real *grid[3] = {points[0], &lines->position, points[2]};
  lines->values_left -= 300 + (double)counts[0] * lines->problem->functions;
  return lines->problem->evaluate(lines->problem->context, grid, counts, values, error);
}

static int compare_reals(const void *a, const void *b) {
  real left = *(const real *)a, right = *(const real *)b;
  return (left > right) - (left < right);
}

// The count + 1 ends of the leaves along axis 0, ascending. The caller deallocates them.
static real *sorted_cuts(const Leaf *leaves, size_t count, Error *error) {
  real *cuts = ALLOCATE(real, count + 1, error);
  if (!cuts)
    return NULL;
  cuts[0] = leaves->box.lower[0];
  for (size_t i = 0; i < count; i++) {
    cuts[0] = real_min(cuts[0], leaves[i].box.lower[0]);
    cuts[i + 1] = leaves[i].box.upper[0];
  }
  qsort(cuts, count + 1, sizeof *cuts, compare_reals);
  return cuts;
}

// The rough points of the current line are where its pieces are locally the shortest.
static bool leave_hints(Lines *lines, Error *error) {
  size_t count = lines->along.count;
  real *cuts = sorted_cuts(lines->along.leaves, count, error), previous = (real)INFINITY;
  bool ok = cuts && reserve(&lines->hints, &lines->hint_capacity, lines->hint_count + count,
                            sizeof(Hint), error);
  for (size_t i = 1; ok && i + 1 < count; i++) {
    real length = cuts[i + 1] - cuts[i];
    if (length >= cuts[i] - cuts[i - 1] || length > cuts[i + 2] - cuts[i + 1])
      continue;
    if (cuts[i] - previous > 64 * length)
      lines->hints[lines->hint_count++] = (Hint){lines->position, (previous + cuts[i]) / 2};
    previous = cuts[i];
  }
  deallocate(cuts);
  return ok;
}

// Adds a piece of the current line, cut at the hint for it from the nearest line that has one.
static bool seed_line(Lines *lines, Box piece, Error *error) {
  const Hint *best = NULL;
  real distance = piece.upper[0] - piece.lower[0];
  for (size_t i = 0; i < lines->hint_count; i++) {
    const Hint *hint = &lines->hints[i];
    if (piece.lower[0] < hint->middle && hint->middle < piece.upper[0] &&
        real_abs(hint->position - lines->position) <= distance) {
      best = hint;
      distance = real_abs(hint->position - lines->position);
    }
  }
  Box rest = piece;
  if (best)
    piece.upper[0] = rest.lower[0] = best->middle;
  return bisection_add(&lines->along, &piece, error) &&
         (!best || bisection_add(&lines->along, &rest, error));
}

static bool integrate_line(Lines *lines, real position, Error *error) {
  lines->position = position;
  lines->along.count = 0;
  for (size_t i = 0; i < lines->plane->count; i++) {
    const Box *box = &lines->plane->leaves[i].box;
    bool crosses = box->lower[1] <= position &&
                   (position < box->upper[1] || box->upper[1] == lines->last_position);
    if (crosses && !seed_line(lines, *box, error))
      return false;
  }
  return bisection_refine(&lines->along, MOST_CUTS_ALONG, error) && leave_hints(lines, error);
}

static bool evaluate_across(void *context, const real *const points[3], const int counts[3],
                            const real **values, Error *error) {
  Lines *lines = context;
  size_t functions = (size_t)lines->problem->functions, count = (size_t)counts[0];
  if (!reserve(&lines->integrals, &lines->capacity, functions * count, sizeof(real), error))
    return false;
  for (size_t line = 0; line < count; line++) {
    if (!integrate_line(lines, points[0][line], error))
      return false;
    for (size_t f = 0; f < functions; f++) {
      real sum = lines->along.outcome >= BISECTION_DIVERGES ? (real)NAN : 0;
      for (size_t i = 0; i < lines->along.count; i++)
        sum += lines->along.integrals[i * functions + f];
      lines->integrals[f * count + line] = sum;
    }
  }
  *values = lines->integrals;
  return true;
}

// Starts from the intervals into which the given boxes cut axis 1.
static bool integrate_across(Lines *lines, const Subdivision *given, Error *error) {
  real *cuts = ALLOCATE(real, given->count + 1, error);
  if (!cuts)
    return false;
  cuts[0] = given->boxes->lower[1];
  for (size_t i = 0; i < given->count; i++) {
    cuts[0] = real_min(cuts[0], given->boxes[i].lower[1]);
    cuts[i + 1] = given->boxes[i].upper[1];
  }
  qsort(cuts, given->count + 1, sizeof *cuts, compare_reals);
  lines->last_position = cuts[given->count];
  bool ok = true;
  for (size_t i = 0; ok && i < given->count; i++)
    if (cuts[i] < cuts[i + 1])
      ok = bisection_add(&lines->across, &(Box){.lower = {cuts[i]}, .upper = {cuts[i + 1]}}, error);
  deallocate(cuts);
  lines->across.outcome = BISECTION_CUT_SHORT;
  for (int left = MOST_CUTS_ACROSS; ok && left > 0 && lines->values_left > 0; left--)
    if (lines->across.outcome == BISECTION_CUT_SHORT)
      ok = bisection_refine(&lines->across, 1, error);
  return ok;
}

// Appends the leaves as boxes, or with a weight as pieces of the line at that position.
static bool append_leaves(const Bisection *bisection, real position, real weight,
                          Subdivision *result, Error *error) {
  if (!reserve(&result->boxes, &result->capacity, result->count + bisection->count, sizeof(Box),
               error))
    return false;
  for (size_t i = 0; i < bisection->count; i++) {
    Box *box = &result->boxes[result->count++];
    *box = bisection->leaves[i].box;
    box->line_weight = weight;
    if (weight > 0)
      box->lower[1] = box->upper[1] = position;
  }
  result->error += (weight > 0 ? weight : 1) * bisection->error;
  result->magnitude += (weight > 0 ? weight : 1) * bisection->magnitude;
  return true;
}

static bool collect_lines(Lines *lines, Subdivision *result, Error *error) {
  const Stencil *stencil = lines->across.estimator.stencil;
  result->error = lines->across.error;
  for (size_t i = 0; i < lines->across.count; i++) {
    const Box *strip = &lines->across.leaves[i].box;
    real width = strip->upper[0] - strip->lower[0];
    for (int q = 0; q < stencil->gauss_count; q++) {
      real position = strip->lower[0] + width * stencil->points[q];
      if (!integrate_line(lines, position, error) ||
          !append_leaves(&lines->along, position, width * stencil->weights[q], result, error))
        return false;
    }
  }
  return true;
}

static bool refuse_outcome(const Bisection *bisection, Error *error) {
  if (bisection->outcome == BISECTION_DIVERGES)
    return FAIL(error, "the integral diverges, or converges too slowly to compute: ever smaller "
                       "neighbourhoods of a singularity add as much to it");
  if (bisection->outcome == BISECTION_NOT_FINITE)
    return FAIL(error, "the integrand is NaN or infinite on part of the domain, or its integral "
                       "diverges: look for a division by zero, or the root or logarithm of a "
                       "negative number");
  return true;
}

static bool iterate(const Bisection *plane, const Subdivision *given, Subdivision *result,
                    Error *error) {
  const AdaptiveProblem *problem = plane->estimator.problem;
  Lines lines = {.problem = problem, .plane = plane, .values_left = MOST_VALUES};
  AdaptiveProblem line = *problem;
  line.dim = 1, line.context = &lines, line.floor = real_max(problem->floor, plane->magnitude);
  lines.along_problem = lines.across_problem = line;
  lines.across_problem.evaluate = evaluate_across;
  lines.along_problem.evaluate = evaluate_along;
  lines.along_problem.tolerance /= 4; // so that their errors do not look like roughness across
  lines.along.estimator = (Estimator){&lines.along_problem, plane->estimator.stencil, NULL, 0};
  lines.across.estimator = (Estimator){&lines.across_problem, plane->estimator.stencil, NULL, 0};
  lines.along.keeps_integrals = true;
  bool ok = integrate_across(&lines, given, error) && refuse_outcome(&lines.across, error) &&
            collect_lines(&lines, result, error);
  bisection_free(&lines.along);
  bisection_free(&lines.across);
  deallocate(lines.integrals);
  deallocate(lines.hints);
  return ok;
}

static int affordable_cuts(const AdaptiveProblem *problem, const Stencil *stencil) {
  double cuts = MOST_VALUES / (2 * pow(stencil->count, problem->dim) * problem->functions);
  return int_max(FEWEST_CUTS, (int)fmin(cuts, most_cuts[problem->dim]));
}

static bool subdivide(Bisection *whole, Subdivision *subdivision, Error *error) {
  const AdaptiveProblem *problem = whole->estimator.problem;
  for (size_t i = 0; i < subdivision->count; i++)
    if (!bisection_add(whole, &subdivision->boxes[i], error))
      return false;
  if (!bisection_refine(whole, affordable_cuts(problem, whole->estimator.stencil), error) ||
      !refuse_outcome(whole, error))
    return false;
  if (problem->dim == 2 && whole->outcome == BISECTION_CUT_SHORT) {
    Subdivision lines = {0};
    bool ok = iterate(whole, subdivision, &lines, error), is_better = lines.error < whole->error;
    deallocate(ok && is_better ? subdivision->boxes : lines.boxes);
    if (ok && is_better)
      *subdivision = lines;
    if (!ok || is_better)
      return ok;
  }
  subdivision->count = 0;
  subdivision->error = subdivision->magnitude = 0;
  return append_leaves(whole, 0, 0, subdivision, error);
}

bool adaptive_subdivide(const AdaptiveProblem *problem, Subdivision *subdivision, Error *error) {
  Arena arena = {0};
  Stencil stencil;
  Bisection whole = {.estimator = {.problem = problem, .stencil = &stencil}};
  bool ok = stencil_init(&stencil, problem->points, &arena, error) &&
            subdivide(&whole, subdivision, error);
  bisection_free(&whole);
  arena_free(&arena);
  return ok;
}
