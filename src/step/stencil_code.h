// A scheme as instructions over rows, each of which holds one quantity on a tile of nodes. With m
// components, rows 0 to m - 1 are the state, the next m the new state, and row 2m the coordinate.
#ifndef SALTUS_STEP_STENCIL_CODE_H
#define SALTUS_STEP_STENCIL_CODE_H

#include "base/simd.h"
#include "expr/program.h"
#include "step/stencil_share.h"

enum { STENCIL_MAX_TERMS = 12, STENCIL_UNROLL = 4 };

// A weight is the number of a value that is the same at all nodes; it may follow t and Parameters.
enum { WEIGHT_ZERO, WEIGHT_ONE };

typedef struct {
  int row, shift, weight;
} StencilTerm;

typedef enum {
  STENCIL_SUM,     // the sum of the terms, plus the offset
  STENCIL_PRODUCT, // (term 0 + its offset) (term 1 + its offset), plus the offset
  STENCIL_PROGRAM  // any other operation, on unweighted terms
} StencilOp;

typedef struct {
  StencilOp op;
  int target, count, offset;
  StencilTerm terms[STENCIL_MAX_TERMS];
  int factor_offset[2];
  bool absolute[2]; // whether a product takes that factor's absolute value
  Program *program;
  bool is_steady; // it depends on neither the state nor t, so a tile computes it once
} StencilInstruction;

typedef struct {
  int components, rows;
  int left, right; // how far a step reaches
  bool uses_coordinate, uses_time;
  int count;
  size_t capacity;
  StencilInstruction *instructions;
  Program *weights; // an output for each
  size_t scratch_size;
} StencilCode;

// `code` starts zeroed, and must be freed even after a failure.
bool stencil_compile(Graph *graph, const Scalar *outputs, int components, StencilCode *code,
                     Error *error);
void stencil_code_free(StencilCode *code);
// Renumbers the temporary rows so that each is used again once it is dead.
bool stencil_reuse_rows(StencilCode *code, Error *error);

typedef struct {
  real **rows; // each with room for the scheme's reach on both sides
  int length;  // a multiple of STENCIL_UNROLL * SIMD_PADDING
  const real *weights;
  real *scratch;
  bool has_steady_rows;
} StencilTile;

// One step on the whole tile. The values within reach of its ends are meaningless afterwards.
SIMD_DECLARE(void, stencil_run, const StencilCode *code, const StencilTile *tile);
// Copies the values, and returns whether they are all finite.
SIMD_DECLARE(bool, stencil_copy_finite, real *to, const real *from, int count);

#endif
