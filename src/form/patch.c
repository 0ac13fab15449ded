#include "form/patch.h"

#include "space/quadrature.h"

#include <stdlib.h>

static void list_product(const Patch *patch, real *points, real *weights) {
  static real zero = 0, one = 1;
  AxisRule rule[3];
  for (int k = 0; k < 3; k++)
    rule[k] = k < shape_dim(patch->shape) ? patch->axis[k] : (AxisRule){1, &zero, &one, NULL};
  bool collapsed = shape_is_simplex(patch->shape);
  for (int k = 0; k < rule[2].count; k++)
    for (int j = 0; j < rule[1].count; j++) {
      real c = rule[2].point[k], b = rule[1].point[j] * (collapsed ? 1 - c : 1);
      real room = collapsed ? (1 - rule[1].point[j]) * (1 - c) : 1;
      real weight = rule[1].weight[j] * rule[2].weight[k];
      for (int i = 0; points && i < rule[0].count; i++) {
        *points++ = rule[0].point[i] * room;
        *points++ = b;
        *points++ = c;
      }
      for (int i = 0; weights && i < rule[0].count; i++)
        *weights++ = rule[0].weight[i] * weight;
    }
}

void patch_list(const Patch *patch, const Embedding *embedding, real *points, real *weights) {
  if (!patch->listed)
    list_product(patch, points, weights);
  for (int i = 0; patch->listed && i < 3 * patch->count; i++)
    points[i] = i % 3 < shape_dim(patch->shape) ? patch->listed[i] : 0;
  for (int q = 0; embedding && q < patch->count; q++, points += 3) {
    real s = points[0], t = points[1];
    for (int k = 0; k < 3; k++)
      points[k] =
          embedding->origin[k] + s * embedding->tangent[0][k] + t * embedding->tangent[1][k];
  }
}

void patch_count_points(Patch *patch) {
  double count = 1;
  for (int k = 0; k < shape_dim(patch->shape); k++)
    count *= patch->axis[k].count;
  patch->count = (int)fmin(count, 1e9);
}

static bool make_axis(AxisRule *rule, int count, Arena *arena, Error *error) {
  real *values = ARENA_ALLOCATE(arena, real, 2 * (size_t)count, error);
  *rule = (AxisRule){count, values, values ? values + count : NULL, NULL};
  return values;
}

static real duffy_factor(Shape shape, int axis, real a) {
  return !shape_is_simplex(shape) || axis == 0 ? 1
         : axis == 1                           ? 2 * (1 - a)
                                               : 3 * (1 - a) * (1 - a);
}

bool patch_gauss(Patch *patch, Shape shape, int count, const real *lower, const real *upper,
                 Arena *arena, Error *error) {
  *patch = (Patch){.shape = shape};
  for (int k = 0; k < shape_dim(shape); k++) {
    AxisRule *rule = &patch->axis[k];
    int alpha = !lower && shape_is_simplex(shape) ? k : 0;
    if (!make_axis(rule, count, arena, error) ||
        !gauss_rule(count, alpha, rule->point, rule->weight, error))
      return false;
    for (int q = 0; lower && q < count; q++) {
      rule->point[q] = lower[k] + (upper[k] - lower[k]) * rule->point[q];
      rule->weight[q] *= (upper[k] - lower[k]) * duffy_factor(shape, k, rule->point[q]);
    }
  }
  patch_count_points(patch);
  return true;
}

void patch_keep_line(Patch *patch, real point, real weight) {
  patch->axis[1].count = 1;
  patch->axis[1].point[0] = point;
  patch->axis[1].weight[0] = weight * duffy_factor(patch->shape, 1, point);
  patch_count_points(patch);
}

bool patch_grid(Patch *patch, Shape shape, const real *const points[3], const int counts[3],
                Arena *arena, Error *error) {
  *patch = (Patch){.shape = shape};
  for (int k = 0; k < shape_dim(shape); k++) {
    if (!make_axis(&patch->axis[k], counts[k], arena, error))
      return false;
    for (int q = 0; q < counts[k]; q++) {
      patch->axis[k].point[q] = points[k][q];
      patch->axis[k].weight[q] = duffy_factor(shape, k, points[k][q]);
    }
  }
  patch_count_points(patch);
  return true;
}

static const real GRADING_RATIO = REAL(0.15);

// A piece narrower than this would have its points rounded onto its ends.
static real resolution(real coordinate) {
  return 64 * REAL_EPSILON * real_abs(coordinate);
}

static bool lies_within(const Span *span, real coordinate) {
  return coordinate > real_min(span->from, span->to) + resolution(coordinate) &&
         coordinate < real_max(span->from, span->to) - resolution(coordinate);
}

// A singular coordinate slows Gauss's rule down in the neighbouring cells too.
static bool lies_near(const Span *span, real coordinate) {
  return real_abs(coordinate - (span->from + span->to) / 2) < 5 * real_abs(span->to - span->from);
}

static bool near_singular(const Span *span, const Measure *measure) {
  const Coordinates *singular = &measure->singular[span->axis];
  for (int i = 0; i < singular->count; i++)
    if (lies_near(span, singular->values[i]))
      return true;
  return false;
}

bool span_is_split(const Span *span, const Measure *measure) {
  const Coordinates *cuts = &measure->cuts[span->axis];
  for (int i = 0; i < cuts->count; i++)
    if (lies_within(span, cuts->values[i]))
      return true;
  return near_singular(span, measure);
}

static int ascending(const void *a, const void *b) {
  return (*(const real *)a > *(const real *)b) - (*(const real *)a < *(const real *)b);
}

int span_pieces(const Span *span, const Measure *measure, real finest, real **ends, Arena *arena,
                Error *error) {
  const Coordinates *cuts = &measure->cuts[span->axis], *singular = &measure->singular[span->axis];
  int levels = (int)(real_log(finest) / real_log(GRADING_RATIO)) + 1, count = 0;
  real *list = *ends = ARENA_ALLOCATE(
      arena, real, 2 + (size_t)cuts->count + (size_t)singular->count * (size_t)(2 * levels + 1),
      error);
  if (!list)
    return 0;
  for (int i = 0; i < cuts->count; i++)
    list[count++] = cuts->values[i];
  for (int i = 0; i < singular->count; i++) {
    real centre = list[count++] = singular->values[i];
    for (int end = 0; end < 2; end++) {
      real offset = (end ? span->to : span->from) - centre;
      bool repeats = end && (offset > 0) == (span->from > centre); // both ends on one side
      if (!lies_within(span, centre))
        offset = real_abs(span->to - centre) > real_abs(span->from - centre) ? span->to - centre
                                                                             : span->from - centre;
      for (int level = 0; level < levels && !repeats; level++) {
        offset *= GRADING_RATIO;
        if (real_abs(offset) > 64 * resolution(centre))
          list[count++] = centre + offset;
      }
    }
  }
  qsort(list, (size_t)count, sizeof *list, ascending);
  int kept = 0;
  for (int i = 0; i < count; i++)
    if (lies_within(span, list[i]) && (!kept || list[i] - list[kept - 1] > resolution(list[i])))
      list[kept++] = list[i];
  for (int i = kept; i > 0; i--)
    list[i] = list[i - 1];
  for (int i = 1; span->to < span->from && i <= kept / 2; i++) {
    real swapped = list[i];
    list[i] = list[kept + 1 - i];
    list[kept + 1 - i] = swapped;
  }
  list[0] = span->from;
  list[kept + 1] = span->to;
  return kept + 1;
}

// A polynomial needs fewer points on a short piece, in proportion to the root of its width. Next to
// a power of the distance, each point gains a factor of 5 on a graded piece, and the short pieces
// carry little of the integral.
static int graded_count(int count, real share, int dim) {
  double digits = -log10((double)REAL_EPSILON) * (dim == 3 ? 0.5 : 0.9);
  double for_power = fmax(5, (digits + 0.4 * log10((double)share)) / 0.7);
  double for_polynomial = fmin(count, 1.5 * count * sqrt((double)share));
  return int_min((int)ceil(fmax(for_power, for_polynomial + for_power / 2)), QUADRATURE_MAX_POINTS);
}

bool span_rule(const Span *span, const Measure *measure, int count, int dim, AxisRule *rule,
               Arena *arena, Error *error) {
  real *ends = NULL, length = span->to - span->from;
  real finest = real_pow(REAL_EPSILON, dim == 1 ? 2 : dim == 2 ? REAL(1.4) : REAL(0.8));
  int pieces = span_pieces(span, measure, finest, &ends, arena, error);
  bool graded = near_singular(span, measure);
  size_t most = (size_t)pieces * (size_t)(graded ? graded_count(count, 1, dim) : count);
  if (most > 1 << 24)
    return FAIL(error, "cuts and singular give over 16 million points along one axis of a cell");
  if (!pieces || !make_axis(rule, (int)most, arena, error) ||
      !(rule->physical = ARENA_ALLOCATE(arena, real, most, error)))
    return false;
  rule->count = 0;
  for (int i = 0; i < pieces; i++) {
    real width = ends[i + 1] - ends[i];
    int points = graded ? graded_count(count, width / length, dim) : count;
    if (!gauss_rule(points, 0, rule->point + rule->count, rule->weight + rule->count, error))
      return false;
    for (int q = rule->count; q < rule->count + points; q++) {
      rule->physical[q] = ends[i] + width * rule->point[q];
      rule->point[q] = (ends[i] - span->from) / length + width / length * rule->point[q];
      rule->weight[q] *= width / length;
    }
    rule->count += points;
  }
  return true;
}
