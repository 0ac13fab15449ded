// On an affine cell the mass matrix is the volume times the identity. On a multilinear one |det J|
// has degree dim - 1 along each axis, so that Legendre's recurrence gives the entries exactly, and
// they lie in a band. That band's Cholesky factor is kept, once for all components of a factor.
// The bases of space/physical.h are orthonormal on any cell, and need no band.
#include "space/mass.h"

#include "base/memory.h"
#include "base/runtime.h"
#include "space/jacobian.h"

struct Mass {
  const Space *space;
  real *volume;       // [cell_count]
  size_t *band_start; // [cell_count + 1] into `bands`, or NULL if every cell is affine
  real *bands;
};

// A lower triangle, of which row i has the columns i - width, ..., i.
typedef struct {
  int size, width;
  real *entries;
} Band;

static Band band_of(Basis basis, real *entries) {
  int n = basis.degree + 1, size = basis_size(basis);
  int width = shape_dim(basis.shape) == 2 ? 1 + n : 2 * (1 + n + n * n);
  return (Band){size, int_min(width, size - 1), entries};
}

static size_t band_length(Band band) {
  return (size_t)band.size * (size_t)(band.width + 1);
}

// Indexed by column.
static real *band_row(Band band, int i) {
  return band.entries + (size_t)(i + 1) * (size_t)band.width;
}

static int band_first(Band band, int i) {
  return int_max(0, i - band.width);
}

// The mean of X L_(k-1) L_k, for X = 2s - 1.
static real coupling(int k) {
  return k ? k / real_sqrt(4 * k * k - 1) : 0;
}

// The means of L_i L_j times the quadratics that are 1 at one of s = 0, 1/2, 1 and 0 at the others.
static void nodal_moments(int i, int j, real moments[3]) {
  int top = int_max(i, j), gap = top - int_min(i, j);
  real at_top = coupling(top), first = gap == 1 ? at_top : 0, second = 0;
  if (gap == 0)
    second = at_top * at_top + coupling(top + 1) * coupling(top + 1);
  else if (gap == 2)
    second = at_top * coupling(top - 1);
  moments[0] = (second - first) / 2;
  moments[1] = (gap == 0) - second;
  moments[2] = (second + first) / 2;
}

static real mass_entry(int dim, const int row[3], const int column[3], const real density[27]) {
  real moments[3][3] = {[2] = {1}}, sum = 0;
  for (int k = 0; k < 3; k++)
    if (row[k] - column[k] >= dim || column[k] - row[k] >= dim)
      return 0;
  for (int k = 0; k < (dim == 2 ? 2 : 3); k++)
    nodal_moments(row[k], column[k], moments[k]);
  for (int q = 0; q < (dim == 2 ? 9 : 27); q++)
    sum += density[q] * moments[0][q % 3] * moments[1][q / 3 % 3] * moments[2][q / 9];
  return sum;
}

static void factorise(Basis basis, const real density[27], Band band) {
  int row[3] = {0}, first_column[3] = {0};
  for (int i = 0; i < band.size; i++, basis_next_degrees(basis, row)) {
    if (i > band.width)
      basis_next_degrees(basis, first_column);
    int column[3] = {first_column[0], first_column[1], first_column[2]};
    real *li = band_row(band, i);
    for (int j = band_first(band, i); j <= i; j++, basis_next_degrees(basis, column)) {
      const real *lj = band_row(band, j);
      real rest = mass_entry(shape_dim(basis.shape), row, column, density);
      for (int k = band_first(band, i); k < j; k++)
        rest -= li[k] * lj[k];
      li[j] = j < i ? rest / lj[j] : real_sqrt(rest);
    }
  }
}

static void factorise_cell(Mass *mass, int cell) {
  const Space *space = mass->space;
  real density[27], x[3], inverse[3][3], *entries = mass->bands + mass->band_start[cell];
  for (int q = 0; q < (space->mesh->dim == 2 ? 9 : 27); q++) {
    int halves[3] = {q % 3, q / 3 % 3, q / 9};
    real xi[3] = {(real)halves[0] / 2, (real)halves[1] / 2, (real)halves[2] / 2};
    density[q] = real_abs(invert_map(space->mesh, cell, xi, x, inverse));
  }
  for (int f = 0; f < space->factor_count; f++) {
    if (space->factors[f].physical)
      continue;
    Basis basis = factor_basis(&space->factors[f], space->mesh, cell);
    Band band = band_of(basis, entries);
    factorise(basis, density, band);
    entries += band_length(band);
  }
}

static bool factorise_cells(Mass *mass, Error *error) {
  const Space *space = mass->space;
  const Mesh *mesh = space->mesh;
  mass->band_start = ALLOCATE(size_t, (size_t)mesh->cell_count + 1, error);
  if (!mass->band_start)
    return false;
  size_t length = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    for (int f = 0; f < space->factor_count && !has_affine_map(mesh, cell); f++)
      if (!space->factors[f].physical)
        length += band_length(band_of(factor_basis(&space->factors[f], mesh, cell), NULL));
    mass->band_start[cell + 1] = length;
  }
  if (!memory_check((double)length * sizeof(real), "this mass matrix", error) ||
      !(mass->bands = ALLOCATE(real, length, error)))
    return false;
#pragma omp parallel for num_threads(thread_count()) schedule(dynamic, 8) if (length > 50000)
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    Error ignored;
    if (!has_affine_map(mesh, cell) && keep_going(&ignored))
      factorise_cell(mass, cell);
  }
  return keep_going(error);
}

Mass *mass_new(const Space *space, Error *error) {
  const Mesh *mesh = space->mesh;
  Mass *mass = ALLOCATE(Mass, 1, error);
  if (!mass)
    return NULL;
  mass->space = retain(space);
  mass->volume = ALLOCATE(real, mesh->cell_count, error);
  if (!mass->volume || (mesh->geometry == GEOMETRY_MULTILINEAR && !factorise_cells(mass, error))) {
    mass_free(mass);
    return NULL;
  }
  for (int cell = 0; cell < mesh->cell_count; cell++)
    mass->volume[cell] = mesh_cell_volume(mesh, cell);
  return mass;
}

void mass_free(Mass *mass) {
  if (!mass)
    return;
  release(mass->space);
  deallocate(mass->volume);
  deallocate(mass->band_start);
  deallocate(mass->bands);
  deallocate(mass);
}

static void band_solve(Band band, real *x) {
  for (int i = 0; i < band.size; i++) {
    const real *row = band_row(band, i);
    real rest = x[i];
    for (int j = band_first(band, i); j < i; j++)
      rest -= row[j] * x[j];
    x[i] = rest / row[i];
  }
  for (int i = band.size - 1; i >= 0; i--) {
    const real *row = band_row(band, i);
    real known = x[i] /= row[i];
    for (int j = band_first(band, i); j < i; j++)
      x[j] -= row[j] * known;
  }
}

static void band_apply(Band band, real *x) {
  for (int i = 0; i < band.size; i++) {
    const real *row = band_row(band, i);
    real given = x[i];
    for (int j = band_first(band, i); j < i; j++)
      x[j] += row[j] * given;
    x[i] *= row[i];
  }
  for (int i = band.size - 1; i >= 0; i--) {
    const real *row = band_row(band, i);
    real sum = 0;
    for (int j = band_first(band, i); j <= i; j++)
      sum += row[j] * x[j];
    x[i] = sum;
  }
}

static void use_bands(const Mass *mass, int cell, bool invert, real *values) {
  const Space *space = mass->space;
  real *entries = mass->bands + mass->band_start[cell];
  for (const Factor *f = space->factors; f < space->factors + space->factor_count; f++) {
    Band band = band_of(factor_basis(f, space->mesh, cell), entries);
    if (f->physical) {
      for (int i = 0; i < f->components * band.size; i++)
        *values++ *= invert ? 1 / mass->volume[cell] : mass->volume[cell];
      continue;
    }
    for (int component = 0; component < f->components; component++, values += band.size)
      (invert ? band_solve : band_apply)(band, values);
    entries += band_length(band);
  }
}

static inline void multiply(const Mass *mass, int first, int end, bool invert, real *values) {
  const int *offset = mass->space->offset;
  for (int cell = first; cell < end; cell++) {
    if (!has_affine_map(mass->space->mesh, cell)) {
      use_bands(mass, cell, invert, values + offset[cell]);
      continue;
    }
    real scale = invert ? 1 / mass->volume[cell] : mass->volume[cell];
#pragma omp simd
    for (int i = offset[cell]; i < offset[cell + 1]; i++)
      values[i] *= scale;
  }
}

void mass_solve(const Mass *mass, int first, int end, real *values) {
  multiply(mass, first, end, true, values);
}

void mass_apply(const Mass *mass, int first, int end, real *values) {
  multiply(mass, first, end, false, values);
}
