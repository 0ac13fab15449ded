#include "space/probe.h"

#include "space/jacobian.h"
#include "space/physical.h"
#include "space/pullback.h"

#include <stdio.h>
#include <string.h>

enum { BATCH = 32, NEWTON_STEPS = 3 };

// Consecutive points whose cells have one basis, waiting to be tabulated together.
typedef struct {
  Pullback pullback;
  Basis basis;
  int count;
  real xi[BATCH][3];
  const real *coefficients[BATCH];
  Combinations combinations[BATCH];
  real *weights; // [BATCH][term_count]
  real *table;
  size_t table_capacity;
} Batch;

// Empties the batch into values[count].
static bool evaluate(Batch *batch, real *values, Error *error) {
  size_t size = (size_t)basis_size(batch->basis), count = (size_t)batch->count;
  size_t terms = (size_t)batch->pullback.term_count;
  batch->count = 0;
  if (!reserve(&batch->table, &batch->table_capacity, count * size, sizeof(real), error))
    return false;
  for (size_t t = 0; t < terms; t++) {
    if (!basis_tabulate(batch->basis, batch->pullback.terms[t], (int)count, batch->xi[0],
                        batch->table, error))
      return false;
    for (size_t i = 0; i < count; i++) {
      real sum = combinations_value(batch->combinations[i], batch->coefficients[i],
                                    batch->table + i * size, (int)size);
      values[i] = (t ? values[i] : 0) + (sum == 0 ? 0 : batch->weights[i * terms + t] * sum);
    }
  }
  return true;
}

// Moves xi from a point nearby to where its image is x.
static void follow(const Mesh *mesh, int cell, const real x[3], real xi[3]) {
  for (int steps = has_affine_map(mesh, cell) ? 1 : NEWTON_STEPS; steps > 0; steps--) {
    real image[3], inverse[3][3];
    invert_map(mesh, cell, xi, image, inverse);
    for (int k = 0; k < mesh->dim; k++)
      for (int i = 0; i < mesh->dim; i++)
        xi[k] += inverse[k][i] * (x[i] - image[i]);
  }
}

static int locate(const Mesh *mesh, const real x[3], const real *anchor, int guess, real xi[3]) {
  xi[0] = xi[1] = xi[2] = 0;
  bool differs = anchor && (anchor[0] != x[0] || anchor[1] != x[1] || anchor[2] != x[2]);
  int cell = differs ? mesh_locate(mesh, anchor, guess, xi) : NO_CELL;
  if (cell == NO_CELL)
    return mesh_locate(mesh, x, guess, xi);
  follow(mesh, cell, x, xi);
  return cell;
}

static bool refuse_point(int dim, const real x[3], Error *error) {
  char text[96];
  for (int k = 0, used = 0; k < dim; k++)
    used +=
        snprintf(text + used, sizeof text - (size_t)used, "%s%.15g", k ? ", " : "", (double)x[k]);
  return FAIL(error, "the point (%s) is outside the Field's mesh", text);
}

static bool probe_points(Batch *batch, const Field *field, int component, int count,
                         const real *points, const real *anchors, real *values, Error *error) {
  const Space *space = field->space;
  size_t terms = (size_t)batch->pullback.term_count;
  int cell = NO_CELL, previous = NO_CELL;
  for (size_t i = 0; i < (size_t)count; i++) {
    real xi[3];
    cell = locate(space->mesh, points + 3 * i, anchors ? anchors + 3 * i : NULL, cell, xi);
    if (cell == NO_CELL)
      return refuse_point(space->mesh->dim, points + 3 * i, error);
    int start = 0;
    Basis basis = space_tabulated_basis(space, component, cell, &start);
    bool fits = batch->count < BATCH && basis.shape == batch->basis.shape &&
                basis.degree == batch->basis.degree;
    if (batch->count && !fits && !evaluate(batch, values + i - batch->count, error))
      return false;
    size_t slot = (size_t)batch->count++;
    batch->basis = basis;
    batch->combinations[slot] = space_combinations(space, component, cell);
    batch->coefficients[slot] = field->values + space->offset[cell] + start;
    for (int k = 0; k < 3; k++)
      batch->xi[slot][k] = xi[k];
    real *weights = batch->weights + slot * terms;
    if (slot && cell == previous && has_affine_map(space->mesh, cell))
      memcpy(weights, weights - terms, terms * sizeof *weights);
    else
      pullback_weights(&batch->pullback, cell, xi, weights);
    previous = cell;
  }
  return !batch->count || evaluate(batch, values + count - batch->count, error);
}

bool field_probe(const Field *field, int component, const uint8_t derivative[3], int count,
                 const real *points, const real *anchors, real *values, Error *error) {
  Arena arena = {0};
  Batch batch = {0};
  bool ok =
      pullback_init(&batch.pullback, field->space->mesh, derivative, &arena, error) &&
      (batch.weights = ARENA_ALLOCATE(&arena, real, BATCH * batch.pullback.term_count, error)) &&
      probe_points(&batch, field, component, count, points, anchors, values, error);
  deallocate(batch.table);
  arena_free(&arena);
  return ok;
}
