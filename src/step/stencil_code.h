// A scheme as instructions over rows, each of which holds one quantity on a tile of nodes. With m
// components, rows 0 to m - 1 are the state and the next m the new state. The steady rows follow,
// starting with the coordinate, and then the temporary ones.
//
// An entry of a row is a whole SIMD vector, whose lanes belong to distant parts of the mesh. A
// node's neighbour is thus the same lane of the next entry: every load is aligned, and one load
// serves all the shifts that read it.
#ifndef SALTUS_STEP_STENCIL_CODE_H
#define SALTUS_STEP_STENCIL_CODE_H

#include "base/simd.h"
#include "expr/program.h"
#include "step/stencil_share.h"

enum { STENCIL_MAX_TERMS = 32, STENCIL_MAX_RUN = 3, STENCIL_BLOCK = 4 };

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
  // A sum's terms come in runs that read one row at consecutive shifts, the longest runs first.
  int runs[STENCIL_MAX_RUN]; // how many there are of 1, 2 and 3 terms
  int factor_offset[2];
  bool absolute; // a product takes its second factor's absolute value
  bool is_plain; // a product has no weights, offsets or absolute value
  // A product of a short sum with itself rides on the sum's loop. This says how many instructions
  // on a sum's plain rider is, and its other one; or 0.
  int riders[2];
  bool is_rider;
  Program *program;
  bool is_steady; // it depends on neither the state nor t, so a tile computes it once
  StencilTerm terms[STENCIL_MAX_TERMS];
} StencilInstruction;

typedef struct {
  int components, rows, steady_rows;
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
// Chooses the riders, and renumbers the rows so that a dead temporary one is used again.
bool stencil_schedule(StencilCode *code, Error *error);

// A step reads entries 0 to length + left + right - 1, and writes entries left + right onwards of
// the new state: entry i there is the node of the old entry i - right.
typedef struct {
  real **rows; // each with room on both sides for the scheme's reach and SIMD_PADDING entries more
  int length;  // a multiple of STENCIL_BLOCK
  const real *weights;
  real *scratch;
} StencilTile;

SIMD_DECLARE(int, stencil_lanes, void);
// Runs the steady instructions, or the others.
SIMD_DECLARE(void, stencil_run, const StencilCode *code, const StencilTile *tile, bool steady);
// Saves the last `reach` entries of a row in `carry`, and puts what was there in the first ones.
SIMD_DECLARE(void, stencil_carry, real *row, int length, int reach, real *carry);
// Copy between one lane of a row and consecutive nodes. The second tells whether they are finite.
SIMD_DECLARE(void, stencil_fill_lane, real *lane, const real *nodes, int count);
SIMD_DECLARE(bool, stencil_drain_lane, real *nodes, const real *lane, int count);

#endif
