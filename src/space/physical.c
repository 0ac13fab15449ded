// Arnoldi's process at Gauss points: each function is an earlier one times a coordinate, made
// orthogonal to all before it. The coordinates are those of the affine map nearest to the cell's,
// so that a parallelogram gets the reference basis and thin cells lose no digits.
#include "space/physical.h"

#include "base/memory.h"
#include "base/runtime.h"
#include "space/jacobian.h"
#include "space/quadrature.h"
#include "space/vertices.h"

#include <string.h>

struct PhysicalBases {
  Object object;
  size_t *start; // [cell_count + 1] of a cell's coefficients, which its moments follow
  real *values;
};

static void destroy_bases(void *object) {
  PhysicalBases *bases = object;
  deallocate(bases->start);
  deallocate(bases->values);
}

static const ObjectType bases_type = {"PhysicalBases", destroy_bases};

static Basis in_q(Basis basis) {
  return (Basis){basis.shape, BASIS_Q, basis.degree};
}

// A function that follows from `parent` by a coordinate.
typedef struct {
  int function, parent, axis;
} Step;

// What the cells with one basis share, and room for the work on one of them.
typedef struct {
  Basis basis;
  int points, count, size;
  Step *steps;               // [count] in ascending total degree
  real *xi, *weight, *table; // the rule, and Q there
  real *density;             // [points] the weights of the mean over the cell
  real *place;               // [3][points]
  real *functions;           // [count][points]
  Arena arena;
} Process;

static int function_number(Basis basis, const int wanted[3]) {
  int degrees[3] = {0}, number = 0;
  for (; memcmp(degrees, wanted, sizeof degrees) != 0; number++)
    basis_next_degrees(basis, degrees);
  return number;
}

// Within a total degree the numbering is lexicographic, which a product with a coordinate keeps.
static void list_steps(Process *p) {
  Step *step = p->steps + 1;
  for (int total = 1; total <= p->basis.degree; total++) {
    int n[3] = {0};
    for (int function = 0; function < p->count; function++, basis_next_degrees(p->basis, n)) {
      if (n[0] + n[1] + n[2] != total)
        continue;
      int axis = n[0] >= n[1] && n[0] >= n[2] ? 0 : n[1] >= n[2] ? 1 : 2;
      int parent[3] = {n[0] - (axis == 0), n[1] - (axis == 1), n[2] - (axis == 2)};
      *step++ = (Step){function, function_number(p->basis, parent), axis};
    }
  }
}

static bool prepare(Process *p, Basis basis, Error *error) {
  if (p->steps && p->basis.degree == basis.degree)
    return true;
  arena_free(&p->arena);
  int points = shape_rule_size(basis.shape, basis.degree + 2);
  *p = (Process){basis, points, basis_size(basis), .size = basis_size(in_q(basis))};
  size_t n = (size_t)points;
  if (!(p->steps = ARENA_ALLOCATE(&p->arena, Step, p->count, error)) ||
      !(p->xi = ARENA_ALLOCATE(&p->arena, real, n * (size_t)(8 + p->size + p->count), error)))
    return false;
  p->weight = p->xi + 3 * n;
  p->density = p->weight + n;
  p->place = p->density + n;
  p->table = p->place + 3 * n;
  p->functions = p->table + n * (size_t)p->size;
  list_steps(p);
  return shape_rule(basis.shape, basis.degree + 2, p->xi, p->weight, error) &&
         basis_tabulate(in_q(basis), (uint8_t[3]){0}, points, p->xi, p->table, error);
}

// Corners enter by their differences, which keep their digits far from the origin.
static void map_points(Process *p, const Mesh *mesh, int cell) {
  const real middle[3] = {REAL(0.5), REAL(0.5), mesh->dim == 3 ? REAL(0.5) : 0};
  real x[3], to_local[3][3], inverse[3][3], volume = 0;
  invert_map(mesh, cell, middle, x, to_local);
  int corners = shape_corners(p->basis.shape);
  for (ptrdiff_t q = 0; q < p->points; q++) {
    const real *xi = p->xi + 3 * q;
    volume += p->density[q] = p->weight[q] * real_abs(invert_map(mesh, cell, xi, x, inverse));
    real from_centre[3] = {0};
    for (int c = 1; c < corners; c++) {
      real share = corner_function(p->basis.shape, c, xi) - (real)1 / corners;
      for (int i = 0; i < mesh->dim; i++)
        from_centre[i] += share * (mesh_corner(mesh, cell, c)[i] - mesh_corner(mesh, cell, 0)[i]);
    }
    for (ptrdiff_t k = 0; k < 3; k++)
      p->place[k * p->points + q] = to_local[k][0] * from_centre[0] +
                                    to_local[k][1] * from_centre[1] +
                                    to_local[k][2] * from_centre[2];
  }
  for (int q = 0; q < p->points; q++)
    p->density[q] /= volume;
}

static real *function_at_points(const Process *p, int function) {
  return p->functions + (ptrdiff_t)function * p->points;
}

static real mean_of_product(const Process *p, const real *a, const real *b) {
  real sum = 0;
  for (int q = 0; q < p->points; q++)
    sum += p->density[q] * a[q] * b[q];
  return sum;
}

static void take_step(Process *p, const Step *step) {
  real *f = function_at_points(p, step->function);
  const real *parent = function_at_points(p, step->parent);
  for (int q = 0; q < p->points; q++)
    f[q] = parent[q] * p->place[step->axis * p->points + q];
  for (int pass = 0; pass < 2; pass++)
    for (const Step *earlier = p->steps; earlier < step; earlier++) {
      const real *g = function_at_points(p, earlier->function);
      real share = mean_of_product(p, f, g);
      for (int q = 0; q < p->points; q++)
        f[q] -= share * g[q];
    }
  real scale = 1 / real_sqrt(mean_of_product(p, f, f));
  for (int q = 0; q < p->points; q++)
    f[q] *= scale;
}

static bool fill_cell(Process *p, const Mesh *mesh, int cell, real *values, Error *error) {
  map_points(p, mesh, cell);
  for (int q = 0; q < p->points; q++)
    p->functions[q] = 1;
  values[0] = 1;
  for (const Step *step = p->steps + 1; step < p->steps + p->count; step++) {
    if (!keep_going(error))
      return false;
    take_step(p, step);
    const real *f = function_at_points(p, step->function);
    real *row = values + (ptrdiff_t)step->function * p->size;
    for (ptrdiff_t q = 0; q < p->points; q++)
      for (int k = 0; k < p->size; k++)
        row[k] += p->weight[q] * f[q] * p->table[q * p->size + k];
  }
  real *moment = values + (ptrdiff_t)p->count * p->size, *hat = p->place;
  for (int corner = 0; corner < shape_corners(p->basis.shape); corner++) {
    for (ptrdiff_t q = 0; q < p->points; q++)
      hat[q] = corner_function(p->basis.shape, corner, p->xi + 3 * q);
    for (int j = 0; j < p->count; j++)
      *moment++ = mean_of_product(p, hat, function_at_points(p, j));
  }
  return true;
}

static bool fill_bases(PhysicalBases *bases, const Factor *factor, const Mesh *mesh, Error *error) {
  if (!(bases->start = ALLOCATE(size_t, (size_t)mesh->cell_count + 1, error)))
    return false;
  size_t length = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    Basis basis = factor_basis(factor, mesh, cell);
    if (!has_affine_map(mesh, cell))
      length += (size_t)basis_size(basis) *
                (size_t)(basis_size(in_q(basis)) + shape_corners(basis.shape));
    bases->start[cell + 1] = length;
  }
  Process process = {0};
  bool ok = memory_check((double)length * sizeof(real), "the basis \"P\" on these cells", error) &&
            (bases->values = ALLOCATE(real, length, error));
  for (int cell = 0; ok && cell < mesh->cell_count; cell++)
    ok = has_affine_map(mesh, cell) ||
         (prepare(&process, factor_basis(factor, mesh, cell), error) &&
          fill_cell(&process, mesh, cell, bases->values + bases->start[cell], error));
  arena_free(&process.arena);
  return ok;
}

bool needs_physical_bases(const Factor *factor, const Mesh *mesh) {
  return factor->family == BASIS_P && mesh->geometry == GEOMETRY_MULTILINEAR;
}

PhysicalBases *physical_bases_new(const Factor *factor, const Mesh *mesh, Error *error) {
  PhysicalBases *bases = object_new(&bases_type, sizeof *bases, error);
  if (bases && fill_bases(bases, factor, mesh, error))
    return bases;
  release(bases);
  return NULL;
}

Combinations space_combinations(const Space *space, int component, int cell) {
  if (!space || has_affine_map(space->mesh, cell))
    return (Combinations){0};
  const Factor *factor = space->factors;
  while (component >= factor->first_component + factor->components)
    factor++;
  if (!factor->physical)
    return (Combinations){0};
  Basis basis = factor_basis(factor, space->mesh, cell);
  int count = basis_size(basis), size = basis_size(in_q(basis));
  const real *values = factor->physical->values + factor->physical->start[cell];
  return (Combinations){count, size, values, values + (ptrdiff_t)count * size};
}

bool space_is_combined(const Space *space, int component, int cell) {
  return space_combinations(space, component, cell).coefficients;
}

Basis space_tabulated_basis(const Space *space, int component, int cell, int *start) {
  Basis basis = space_basis(space, component, cell, start);
  return space->mesh->geometry == GEOMETRY_MULTILINEAR ? in_q(basis) : basis;
}

static real dot(const real *a, const real *b, int count) {
  real sum = 0;
  for (int k = 0; k < count; k++)
    sum += a[k] * b[k];
  return sum;
}

void combinations_test(Combinations c, const real *in, real *out) {
  for (ptrdiff_t j = 0; j < c.count; j++)
    out[j] += dot(c.coefficients + j * c.size, in, c.size);
}

real combinations_value(Combinations c, const real *coefficients, const real *basis, int size) {
  if (!c.coefficients)
    return dot(basis, coefficients, size);
  real sum = 0;
  for (ptrdiff_t j = 0; j < c.count; j++)
    sum += coefficients[j] * dot(c.coefficients + j * size, basis, size);
  return sum;
}
