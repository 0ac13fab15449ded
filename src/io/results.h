// Expressions and per-cell values, written to VTU or CSV. Each cell has points of its own, so jumps
// stay visible, and is cut into pieces that resolve its polynomials.
#ifndef SALTUS_IO_RESULTS_H
#define SALTUS_IO_RESULTS_H

#include "base/runtime.h"
#include "form/sample.h"
#include "io/file.h"
#include "io/lattice.h"

typedef struct {
  const char *name;
  const Expr *expr;     // or else
  const real *per_cell; // [cell_count]
} Result;

enum { RESULTS_MOST_PARTS = 256 };

// The format follows from the extension. `parts` is the number of pieces along an edge; 0 chooses.
bool results_save(const char *path, const Mesh *mesh, const Result *results, int count, int parts,
                  Error *error);

// The rest is for the two writers.

// Cells of one shape, few enough to be sampled at once.
typedef struct {
  Shape shape;
  const Lattice *lattice;
  const int *cells;
  int count;
} Chunk;

typedef struct {
  const Mesh *mesh;
  const Result *results;
  int result_count;
  Sampler **samplers; // [result_count], NULL for per-cell values
  Chunk *chunks;
  int chunk_count;
  size_t point_count, piece_count, corner_count;
  real **values;          // [result_count] room for a chunk's samples
  const char *not_finite; // the name of a result that had such a value
  OutputFile *file;
  Progress progress;
} Drawing;

// Fills in drawing->values[result] as [cell][point][entry].
bool drawing_sample(Drawing *drawing, int result, const Chunk *chunk, Error *error);

bool write_vtu(Drawing *drawing, Error *error);

#endif
