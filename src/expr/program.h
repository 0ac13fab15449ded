// Register code for scalars of a graph, run over a batch of `lanes` cells or facets with `points`
// points in each. A uniform array has one value per lane; a varying one is [points][lanes].
// Whatever depends on uniform inputs alone is computed once per lane. Every array has room for a
// multiple of SIMD_PADDING values, and what lies in that padding may be overwritten or be NaN.
#ifndef SALTUS_EXPR_PROGRAM_H
#define SALTUS_EXPR_PROGRAM_H

#include "expr/graph.h"

// `lanes` is 1, or a multiple of SIMD_PADDING up to this.
enum { PROGRAM_MAX_LANES = 64 };

typedef struct ProgramCode ProgramCode;

typedef struct {
  int input_count;
  Terminal *inputs; // the terminals that the outputs depend on
  bool *input_varies;
  int output_count;
  bool *output_varies;
  size_t scratch_size; // in reals
  ProgramCode *code;
} Program;

// The program does not refer to the graph afterwards. Outputs may repeat, or be inputs or
// constants.
Program *program_compile(Graph *graph, const Scalar *outputs, int output_count,
                         bool (*varies)(Terminal terminal, void *context), void *context,
                         Error *error);
void program_free(Program *program);

// Allocates nothing, and is safe from any thread with its own scratch. A result does not depend on
// its place in the batch.
void program_run(const Program *program, const real *const *inputs, real *const *outputs, int lanes,
                 int points, real *scratch);

#endif
