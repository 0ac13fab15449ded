// The order of work. Cells come in chunks that do not depend on the number of threads, and a chunk
// writes only its own rows, so a facet between two chunks is visited by both.
#ifndef SALTUS_FORM_PLAN_H
#define SALTUS_FORM_PLAN_H

#include "form/degree.h"
#include "form/stage.h"

// The entities of a kernel that have the same shapes, degrees and embeddings.
typedef struct {
  Kernel *kernel;
  const Variant *variant;
  int example;
  RuleSize rule;
  int most_points; // that one patch may have
  int plain_count; // of its entities that have the plain Gauss rule, which `stage` is for
  Stage stage;
} EntityClass;

typedef struct {
  int class;
  int first, count; // in Plan.entities
  uint8_t sides;    // bit s: side s is in the chunk
  bool special;     // each entity has a rule of its own
} Run;

typedef struct {
  int first, end; // in the list of cells
  int first_run, end_run;
} Chunk;

typedef struct {
  const int *cells; // NULL for all
  int cell_count;
  EntityClass *classes;
  Run *runs;
  Chunk *chunks;
  int *entities;
  int class_count, run_count, chunk_count;
  Arena tables;
} Plan;

bool plan_init(Plan *plan, Kernels *kernels, const int *cells, int cell_count, Error *error);
void plan_free(Plan *plan);

static inline int plan_cell(const Plan *plan, int position) {
  return plan->cells ? plan->cells[position] : position;
}

#endif
