// The block rows of a matrix as the smoothers read them. Rows that look alike, as nearly all do on
// a uniform mesh, share one description, so that a pass streams little but its vectors.
#ifndef SALTUS_SOLVE_ITERATIVE_STENCIL_H
#define SALTUS_SOLVE_ITERATIVE_STENCIL_H

#include "linalg/matrix.h"

// A block of size m by its diagonals: entry (r, r + offset[d]) is values[d * simd_padded(m) + r].
// Products of Legendre polynomials on boxes give blocks with few diagonals that are not zero.
typedef struct {
  real *values;
  int count, offset[];
} Diagonals;

typedef struct {
  const void *block; // its entries, or its Diagonals
  int column, width; // the first scalar column counts from the row's base
} Term;

typedef struct {
  int count, lower; // terms in all, and left of the diagonal
  int height, by_diagonals;
  Term terms[];
} Stencil;

typedef struct {
  const Matrix *pattern; // borrowed
  const Stencil **of_row;
  int *base;         // each row's first scalar column
  int common_size;   // the height of all rows, or 0
  int reach;         // the most block rows between a block and the diagonal
  bool by_diagonals; // whether any row is
  bool streams;      // the blocks are small, and too many for the cache
} Stencils;

// `blocks` stand in for the pattern's. Only those of a square matrix may go by diagonals.
bool stencils_init(Stencils *stencils, const Matrix *pattern, const real *const *blocks,
                   bool square, Arena *storage, Error *error);

// A matrix in which blocks that differ by rounding errors are one block, as those of a uniform mesh
// whose width is no power of two. It borrows from `a`, or is `a` itself, retained.
Matrix *merge_close_blocks(const Matrix *a, Error *error);

#endif
