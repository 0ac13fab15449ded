// What factor.c asks of a library: the factors of an equilibrated matrix, in double precision.
#ifndef SALTUS_SOLVE_DIRECT_BACKEND_H
#define SALTUS_SOLVE_DIRECT_BACKEND_H

#include "solve/blocks.h"

// diag(row_scale) A diag(column_scale). The scales are equal if it is symmetric.
typedef struct {
  const Matrix *matrix;
  real *row_scale, *column_scale;
  bool symmetric;
} ScaledMatrix;

static inline double scaled_entry(const ScaledMatrix *a, int row, int column, real value) {
  return (double)(value * a->row_scale[row] * a->column_scale[column]);
}

typedef struct Backend {
  Object object;
  const char *name;
  bool singular; // a pivot was exactly zero, and it cannot solve
  bool (*solve)(struct Backend *backend, bool transposed, double *x, Error *error);
} Backend;

Backend *factor_dense(const ScaledMatrix *a, Error *error);
// `first_row` is as order_for_band gives it.
Backend *factor_banded(const ScaledMatrix *a, const int *first_row, int bandwidth, Error *error);
Backend *factor_sparse(const ScaledMatrix *a, Error *error);

// What MUMPS's status INFOG(1) means.
bool mumps_lacks_workspace(int status);
bool mumps_found_singular(int status);
bool mumps_succeeded(int status, Error *error);

#endif
