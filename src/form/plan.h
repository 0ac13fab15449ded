// The order of work. Cells come in chunks that do not depend on the number of threads, and a chunk
// writes only its own rows, so a facet between two chunks is visited by both.
#ifndef SALTUS_FORM_PLAN_H
#define SALTUS_FORM_PLAN_H

#include "form/degree.h"
#include "form/numbering.h"
#include "form/stage.h"

// The entities of a kernel that have the same shapes, degrees and embeddings.
typedef struct {
  Kernel *kernel;
  const Variant *variant;
  int example;
  RuleSize rule;
  int most_points; // that one patch may have
  bool sliced;     // whether the plain rule has more
  int plain_count; // of its entities that have the plain Gauss rule, which `stage` is for
  Stage stage;
} EntityClass;

// The high word of a class's key: its kernel, and a cell's shape or a facet's embeddings. The low
// word numbers the degrees on each side.
static inline uint64_t class_key(int kernel, unsigned first, unsigned second) {
  return (uint64_t)kernel << 32 | first << 16 | second;
}
static inline int kernel_of_key(Key key) {
  return (int)(key.high >> 32);
}

// Entities of one class in a chunk.
typedef struct {
  Key key; // of the class
  int class;
  int *entities;
  int count;
  uint8_t sides; // bit s: side s is in the chunk
  bool special;  // each entity has a rule of its own
} Run;

typedef struct {
  int first, end; // in the list of cells
  Run *runs;      // followed by their entities
  int run_count;
} Chunk;

typedef struct {
  const int *cells; // NULL for all
  int cell_count;
  EntityClass *classes;
  Chunk *chunks;
  int class_count, chunk_count;
  Arena tables;
} Plan;

// For plan_init: cuts the cells into chunks, and sorts each chunk's entities into runs.
bool plan_chunks(Plan *plan, const Kernels *kernels, Error *error);

bool plan_init(Plan *plan, Kernels *kernels, const int *cells, int cell_count, Error *error);
void plan_free(Plan *plan);

static inline int plan_cell(const Plan *plan, int position) {
  return plan->cells ? plan->cells[position] : position;
}

#endif
