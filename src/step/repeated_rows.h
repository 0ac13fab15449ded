// The product with a matrix whose block rows repeat a few patterns. Cells with the same pattern go
// through it side by side in the vector lanes, and its zeros are skipped.
#ifndef SALTUS_STEP_REPEATED_ROWS_H
#define SALTUS_STEP_REPEATED_ROWS_H

#include "base/simd.h"
#include "linalg/matrix.h"

enum { REPEATED_LANES = 32, REPEATED_MOST_COLUMNS = 1024 };

// A block row, with its blocks side by side, as compressed sparse rows.
typedef struct {
  int size, blocks;
  int *start, *column;
  real *value;
} RowPattern;

typedef struct RepeatedRows RepeatedRows;

// Block row i is multiplied by scales[i]. All blocks must be square and of one size. Sets *rows to
// NULL if the patterns are too many or too full to pay.
bool repeated_rows_new(const Matrix *matrix, const real *scales, RepeatedRows **rows, Error *error);
void repeated_rows_free(RepeatedRows *rows);

// y = A x + offset, where the offset may be NULL.
bool repeated_rows_apply(RepeatedRows *rows, const real *x, const real *offset, real *y,
                         Error *error);

// out[row][lane] from in[column][lane]; `lanes` is a multiple of SIMD_PADDING.
SIMD_DECLARE(void, pattern_apply, const RowPattern *pattern, const real *in, int lanes, real *out);

#endif
