// Lays out the blocks of a matrix that is computed block by block from others, so that blocks made
// from the same sources are computed and stored once.
#ifndef SALTUS_LINALG_SHARING_H
#define SALTUS_LINALG_SHARING_H

#include "linalg/matrix.h"

typedef struct {
  const real *first, *second; // either may be NULL
  int rows, columns;          // of the result
} BlockSources;

typedef void (*BlockRecipe)(const void *context, const BlockSources *sources, real *block);

// Sets every block of a matrix whose pattern is complete. On entry `block` holds the first sources,
// and `second`, unless it is NULL, the second ones.
bool matrix_compute_blocks(Matrix *matrix, const real *const *second, BlockRecipe recipe,
                           const void *context, Error *error);

#endif
