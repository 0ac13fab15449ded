// Smaller forms of a matrix for the smoothers, which then run from the cache.
#ifndef SALTUS_SOLVE_ITERATIVE_COMPRESS_H
#define SALTUS_SOLVE_ITERATIVE_COMPRESS_H

#include "solve/iterative/rows.h"

// A matrix in which blocks that differ by rounding errors are one block, as those of a uniform mesh
// whose width is no power of two. It borrows from `a`, or is `a` itself, retained.
Matrix *merge_close_blocks(const Matrix *a, Error *error);

// Sets rows->diagonals and rows->padded if the blocks are few and have few diagonals that are not
// zero, as products of Legendre polynomials make them on boxes.
bool pack_diagonals(BlockRows *rows, Arena *storage, Error *error);

#endif
