#include "form/maximum.h"

#include "base/runtime.h"
#include "form/assembler.h"
#include "form/sample.h"

#include <stdlib.h>

enum { BATCH_VALUES = 1 << 17, SEARCH_SIDE = 5, SEARCH_STEPS = 24, PEAKS = 3 };

// A product grid in the unit box.
typedef struct {
  int side, count;
  real *axis[3];
} Grid;

// A part of the unit box.
typedef struct {
  real lower[3], upper[3];
} Piece;

typedef struct {
  const Mesh *mesh;
  Sampler *sampler;
  Grid lattice, window;
  real *samples;
  const Piece *piece; // where the grids are put, or NULL for the whole cell
  Grid placed;        // room for a grid that is put there
} Search;

static bool grid_init(Grid *grid, int side, int dim, Arena *arena, Error *error) {
  real *points = ARENA_ALLOCATE(arena, real, 3 * side, error);
  *grid = (Grid){side, (int)pow(side, dim), {NULL}};
  for (ptrdiff_t k = 0; points && k < 3; k++)
    grid->axis[k] = points + k * side;
  return points;
}

static bool sample(const Search *search, const Grid *grid, const int *cells, int count,
                   real *values, Error *error) {
  if (!count)
    return true;
  Patch patch = {.shape = mesh_shape(search->mesh, cells[0]), .count = grid->count};
  const Piece *piece = search->piece;
  for (int k = 0; k < 3; k++) {
    real *points = piece ? search->placed.axis[k] : grid->axis[k];
    for (int i = 0; piece && i < grid->side; i++)
      points[i] = (1 - grid->axis[k][i]) * piece->lower[k] + grid->axis[k][i] * piece->upper[k];
    patch.axis[k] = (AxisRule){grid->side, points, points, NULL}; // the weights are not used
  }
  return sample_grid(search->sampler, cells, count, &patch, values, error);
}

static int best_of(const real *values, int count) {
  int best = 0;
  for (int q = 1; q < count; q++)
    if (values[q] > values[best] || real_is_nan(values[best]))
      best = q;
  return best;
}

// A NaN on the cell's boundary, as x log x has at 0, is passed over.
static bool is_bounded(const Grid *lattice, int dim, const real *values) {
  for (int q = 0; q < lattice->count; q++) {
    if (real_is_finite(values[q]))
      continue;
    bool on_boundary = false;
    for (int k = 0, rest = q; k < dim; k++, rest /= lattice->side)
      on_boundary |= rest % lattice->side % (lattice->side - 1) == 0;
    if (!on_boundary || values[q] > 0)
      return false;
  }
  return true;
}

static bool scan_cells(Search *search, const int *cells, int count, real *values, Error *error) {
  const Grid *lattice = &search->lattice;
  if (!sample(search, lattice, cells, count, search->samples, error))
    return false;
  for (ptrdiff_t c = 0; c < count; c++) {
    const real *samples = search->samples + c * lattice->count;
    if (!is_bounded(lattice, search->mesh->dim, samples))
      return fail_not_finite(search->mesh, cells[c], error);
    values[cells[c]] = samples[best_of(samples, lattice->count)];
  }
  return true;
}

static bool scan(Search *search, const bool *wanted, real *values, Error *error) {
  enum { MOST = 1024 };
  int cells[MOST], capacity = int_min(MOST, int_max(1, BATCH_VALUES / search->lattice.count));
  for (Shape shape = SHAPE_INTERVAL; shape < SHAPE_COUNT; shape++) {
    if (shape_dim(shape) != search->mesh->dim)
      continue;
    for (int cell = 0, count = 0; cell < search->mesh->cell_count; cell++) {
      if (mesh_shape(search->mesh, cell) == shape && (!wanted || wanted[cell]))
        cells[count++] = cell;
      if (count == capacity || cell == search->mesh->cell_count - 1) {
        if (!scan_cells(search, cells, count, values, error))
          return false;
        count = 0;
      }
    }
  }
  return true;
}

// Moves a shrinking window to its own best point, starting from a point of the lattice.
static bool climb(Search *search, int cell, int start, real *value, Error *error) {
  const Grid *window = &search->window, *lattice = &search->lattice;
  int dim = search->mesh->dim;
  real centre[3], radius = (real)4 / (lattice->side - 1);
  real samples[SEARCH_SIDE * SEARCH_SIDE * SEARCH_SIDE];
  for (int k = 0; k < dim; k++, start /= lattice->side)
    centre[k] = lattice->axis[k][start % lattice->side];
  for (int step = 0; step < SEARCH_STEPS; step++) {
    radius /= 2;
    for (int k = 0; k < dim; k++)
      for (int i = 0; i < SEARCH_SIDE; i++)
        window->axis[k][i] =
            real_min(1, real_max(0, centre[k] + radius * ((real)(2 * i) / (SEARCH_SIDE - 1) - 1)));
    if (!sample(search, window, &cell, 1, samples, error))
      return false;
    int best = best_of(samples, window->count);
    if (samples[best] > *value)
      *value = samples[best];
    for (int k = 0; k < dim; k++, best /= SEARCH_SIDE)
      centre[k] = window->axis[k][best % SEARCH_SIDE];
  }
  return real_is_finite(*value) || fail_not_finite(search->mesh, cell, error);
}

static bool is_peak(const Grid *lattice, int dim, const real *samples, int q) {
  for (int k = 0, stride = 1; k < dim; k++, stride *= lattice->side) {
    int i = q / stride % lattice->side;
    if ((i > 0 && samples[q - stride] >= samples[q]) ||
        (i < lattice->side - 1 && samples[q + stride] > samples[q]))
      return false;
  }
  return true;
}

// Climbs from the highest few peaks of the lattice.
static bool search_cell(Search *search, int cell, real *value, Error *error) {
  const Grid *lattice = &search->lattice;
  real *samples = search->samples, *peaks = samples + lattice->count, least = *value;
  if (!sample(search, lattice, &cell, 1, samples, error))
    return false;
  for (int q = 0; q < lattice->count; q++) {
    least = samples[q] < least ? samples[q] : least;
    peaks[q] = is_peak(lattice, search->mesh->dim, samples, q) ? samples[q] : -(real)INFINITY;
  }
  real threshold = *value - (*value - least) / 4;
  for (int peak = 0; peak < PEAKS; peak++) {
    int best = best_of(peaks, lattice->count);
    if (!(peaks[best] > threshold))
      break;
    peaks[best] = -(real)INFINITY;
    if (!climb(search, cell, best, value, error))
      return false;
  }
  return true;
}

typedef struct {
  real value;
  int cell;
} Ranked;

static int by_descending_value(const void *first, const void *second) {
  const Ranked *a = first, *b = second;
  return a->value != b->value ? (a->value < b->value ? 1 : -1) : a->cell - b->cell;
}

static bool search_largest(Search *search, int searched, real *values, Arena *arena, Error *error) {
  int count = search->mesh->cell_count;
  Ranked *ranked = ARENA_ALLOCATE(arena, Ranked, count, error);
  if (!ranked)
    return false;
  for (int cell = 0; cell < count; cell++)
    ranked[cell] = (Ranked){values[cell], cell};
  qsort(ranked, (size_t)count, sizeof *ranked, by_descending_value);
  for (int i = 0; i < int_min(count, searched) && real_is_finite(ranked[i].value); i++)
    if (!search_cell(search, ranked[i].cell, &values[ranked[i].cell], error))
      return false;
  return true;
}

// Scans every piece of a box that the measure splits, and searches the best one.
static bool search_pieces(Search *search, const Measure *measure, int cell, real *values,
                          Arena *arena, Error *error) {
  const Mesh *mesh = search->mesh;
  Span spans[3];
  real *ends[3] = {NULL}, finest = mesh->dim == 3 ? REAL(1e-10) : REAL(1e-14);
  bool is_split = false;
  for (int k = 0; k < mesh->dim; k++) {
    spans[k] = (Span){k, mesh_corner(mesh, cell, 0)[k], mesh_corner(mesh, cell, 1 << k)[k]};
    is_split |= span_is_split(&spans[k], measure);
  }
  if (!is_split)
    return true;
  int64_t counts[3] = {1, 1, 1};
  for (int k = 0; k < mesh->dim; k++)
    if (!(counts[k] = span_pieces(&spans[k], measure, finest, &ends[k], arena, error)))
      return false;
  Piece piece = {{0}, {0}}, best = piece;
  real whole = values[cell], largest = -(real)INFINITY;
  bool ok = true;
  search->piece = &piece;
  for (int64_t index = 0; ok && index < counts[0] * counts[1] * counts[2]; index++) {
    for (int64_t k = 0, rest = index; k < mesh->dim; rest /= counts[k++]) {
      const real *end = ends[k] + rest % counts[k], length = spans[k].to - spans[k].from;
      piece.lower[k] = (end[0] - spans[k].from) / length;
      piece.upper[k] = (end[1] - spans[k].from) / length;
    }
    ok = keep_going(error) && scan_cells(search, &cell, 1, values, error);
    if (values[cell] > largest)
      largest = values[cell], best = piece;
  }
  piece = best;
  ok = ok && search_cell(search, cell, &largest, error);
  values[cell] = real_max(whole, largest);
  search->piece = NULL;
  return ok;
}

// Chebyshev's points, where polynomials oscillate.
static bool lattice_init(Grid *lattice, int side, int dim, Arena *arena, Error *error) {
  if (!grid_init(lattice, side, dim, arena, error))
    return false;
  for (int i = 0; i < side; i++)
    lattice->axis[0][i] = lattice->axis[1][i] = lattice->axis[2][i] =
        (1 + real_sin(REAL_PI * (2 * i - (side - 1)) / (2 * (side - 1)))) / 2;
  return true;
}

static bool search_splits(Search *search, const Measure *measure, real *values, Arena *arena,
                          Error *error) {
  const Mesh *mesh = search->mesh;
  bool has_splits = false;
  for (int k = 0; k < 3; k++)
    has_splits |= measure->cuts[k].count || measure->singular[k].count;
  if (!has_splits)
    return true;
  int side = int_min(search->lattice.side, 2 * sampler_degree(search->sampler) + 7);
  bool ok = measure_check_splits(measure, mesh, error) &&
            lattice_init(&search->lattice, side, mesh->dim, arena, error) &&
            grid_init(&search->placed, int_max(side, SEARCH_SIDE), mesh->dim, arena, error);
  for (int cell = 0; ok && cell < mesh->cell_count; cell++)
    ok =
        !real_is_finite(values[cell]) || search_pieces(search, measure, cell, values, arena, error);
  return ok;
}

// An odd number, so that the centre is a point. Coarse meshes get more.
static int lattice_side(const Mesh *mesh, int degree, int order) {
  static const int most[] = {0, 8193, 513, 65};
  int affordable = (int)pow(2e5 / mesh->cell_count, 1.0 / mesh->dim);
  int side = order >= 0 ? int_max(order + 1, 3)
                        : int_max((mesh->dim == 1 ? 4 : 2) * degree + 3,
                                  int_min(affordable, 4 * degree + (mesh->dim == 3 ? 9 : 33)));
  return int_min(side | 1, most[mesh->dim]);
}

bool maximum_per_cell(const Expr *expr, const Mesh *mesh, const Measure *measure, int searched,
                      real *values, Error *error) {
  if (expr_facts(expr)->rank)
    return FAIL(error, "a maximum needs a scalar expression");
  Arena arena = {0};
  Search search = {.mesh = mesh, .sampler = sampler_new(expr, mesh, error)};
  bool *wanted = NULL;
  bool ok = search.sampler &&
            (!measure->name_count || (wanted = measure_members(measure, mesh, false, error)));
  int side = ok ? lattice_side(mesh, sampler_degree(search.sampler), measure->order) : 0;
  ok = ok && lattice_init(&search.lattice, side, mesh->dim, &arena, error) &&
       grid_init(&search.window, SEARCH_SIDE, mesh->dim, &arena, error) &&
       (search.samples =
            ARENA_ALLOCATE(&arena, real, int_max(2 * search.lattice.count, BATCH_VALUES), error));
  for (int cell = 0; cell < mesh->cell_count; cell++)
    values[cell] = -(real)INFINITY;
  ok = ok && scan(&search, wanted, values, error) &&
       search_largest(&search, searched, values, &arena, error) &&
       search_splits(&search, measure, values, &arena, error);
  deallocate(wanted);
  sampler_free(search.sampler);
  arena_free(&arena);
  return ok;
}
