// Compressed sparse rows, for the levels of multigrid, where a pointer to each entry would double
// the memory traffic. Columns are in no order.
#ifndef SALTUS_SOLVE_ITERATIVE_CSR_H
#define SALTUS_SOLVE_ITERATIVE_CSR_H

#include "linalg/matrix.h"

typedef struct {
  int rows, columns;
  size_t *start; // [rows + 1]
  int *column;
  real *value;
  size_t column_capacity, value_capacity;
} Csr;

// Safe on a zeroed or half-built one, which is what a failure below leaves.
void csr_free(Csr *a);
bool csr_of_matrix(const Matrix *matrix, Csr *a, Error *error);
bool csr_transpose(const Csr *a, Csr *transpose, Error *error);
bool csr_product(const Csr *a, const Csr *b, Csr *product, Error *error);

// NULL if it is absent.
static inline real *csr_find(const Csr *a, int row, int column) {
  for (size_t k = a->start[row]; k < a->start[row + 1]; k++)
    if (a->column[k] == column)
      return &a->value[k];
  return NULL;
}

static inline real csr_entry(const Csr *a, int row, int column) {
  const real *entry = csr_find(a, row, column);
  return entry ? *entry : 0;
}

// Builds a matrix row by row, from terms that add up.
typedef struct {
  Csr *matrix;
  int row, count;
  int *touched, *last_row; // the row's columns; for each column, 1 + the last row that had it
  real *sums;
} CsrWriter;

// `expected` entries are a guess. Call csr_finish after a failure too.
bool csr_begin(CsrWriter *writer, Csr *a, int rows, int columns, size_t expected, Error *error);
// Leaves out the entries that are at most `negligible` times the row's largest.
bool csr_end_row(CsrWriter *writer, real negligible, Error *error);
void csr_finish(CsrWriter *writer);

static inline void csr_add(CsrWriter *writer, int column, real value) {
  if (writer->last_row[column] <= writer->row) {
    writer->last_row[column] = writer->row + 1;
    writer->touched[writer->count++] = column;
  }
  writer->sums[column] += value;
}

#endif
