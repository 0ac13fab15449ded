// A batch: cells or facets with the same shapes, degrees and embeddings, one in each lane.
#ifndef SALTUS_FORM_BATCH_H
#define SALTUS_FORM_BATCH_H

#include "expr/program.h"
#include "form/patch.h"

typedef struct {
  const Mesh *mesh;
  Place place;
  int count;
  int lanes; // 1, or `count` rounded up; the extra lanes repeat the last entity
  int entity[PROGRAM_MAX_LANES];
  int cell[2][PROGRAM_MAX_LANES];
  const Embedding *embedding[2]; // NULL where there is none
  bool inverted[2];              // whether the next two have been computed
  real determinant[2][PROGRAM_MAX_LANES];
  real inverse[2][9][PROGRAM_MAX_LANES];
} Batch;

void batch_load(Batch *batch, const Mesh *mesh, Place place, const int *entities, int count);

// How many entities a batch should hold so that its arrays stay in cache.
int batch_capacity(int points);

Shape batch_shape(const Batch *batch);

// values[lane] of a size, a normal, an entry of the inverse Jacobian, and the like.
void batch_geometry(Batch *batch, Terminal terminal, real *values);

// The axis of the first entity that runs along a given axis of its patch. For boxes only.
Span batch_span(const Batch *batch, int patch_axis);

#endif
