#include "solve/iterative/csr.h"

void csr_free(Csr *a) {
  deallocate(a->start);
  deallocate(a->column);
  deallocate(a->value);
  *a = (Csr){0};
}

static bool make_room(Csr *a, size_t entries, Error *error) {
  return reserve(&a->column, &a->column_capacity, entries + 1, sizeof(int), error) &&
         reserve(&a->value, &a->value_capacity, entries + 1, sizeof(real), error);
}

static bool csr_init(Csr *a, int rows, int columns, size_t entries, Error *error) {
  *a = (Csr){.rows = rows, .columns = columns, .start = ALLOCATE(size_t, rows + 2L, error)};
  return a->start && make_room(a, entries, error);
}

bool csr_begin(CsrWriter *writer, Csr *a, int rows, int columns, size_t expected, Error *error) {
  *writer = (CsrWriter){.matrix = a};
  return csr_init(a, rows, columns, expected, error) &&
         (writer->touched = ALLOCATE(int, columns, error)) &&
         (writer->last_row = ALLOCATE(int, columns, error)) &&
         (writer->sums = ALLOCATE(real, columns, error));
}

bool csr_end_row(CsrWriter *writer, real negligible, Error *error) {
  Csr *a = writer->matrix;
  size_t end = a->start[writer->row];
  if (end + (size_t)writer->count >= a->value_capacity &&
      !make_room(a, end + (size_t)writer->count, error))
    return false;
  real largest = 0;
  for (int k = 0; negligible > 0 && k < writer->count; k++)
    largest = real_max(largest, real_abs(writer->sums[writer->touched[k]]));
  for (int k = 0; k < writer->count; k++) {
    int column = a->column[end] = writer->touched[k];
    a->value[end] = writer->sums[column];
    end += real_abs(writer->sums[column]) > negligible * largest;
    writer->sums[column] = 0;
  }
  a->start[++writer->row] = end;
  writer->count = 0;
  return true;
}

void csr_finish(CsrWriter *writer) {
  deallocate(writer->touched);
  deallocate(writer->last_row);
  deallocate(writer->sums);
}

bool csr_of_matrix(const Matrix *matrix, Csr *a, Error *error) {
  if (!csr_init(a, matrix->rows, matrix->columns, matrix_nonzeros(matrix), error))
    return false;
  size_t end = 0;
  for (int i = 0; i < a->rows; a->start[++i] = end)
    for (RowEntry entry = matrix_row(matrix, i); row_next(&entry); end++)
      a->column[end] = entry.column, a->value[end] = entry.value;
  return true;
}

bool csr_transpose(const Csr *a, Csr *transpose, Error *error) {
  if (!csr_init(transpose, a->columns, a->rows, a->start[a->rows], error))
    return false;
  size_t *next = transpose->start + 1;
  for (size_t k = 0; k < a->start[a->rows]; k++)
    next[a->column[k] + 1]++;
  for (int j = 0; j < a->columns; j++)
    next[j + 1] += next[j];
  for (int i = 0; i < a->rows; i++)
    for (size_t k = a->start[i]; k < a->start[i + 1]; k++) {
      size_t to = next[a->column[k]]++;
      transpose->column[to] = i, transpose->value[to] = a->value[k];
    }
  return true;
}

bool csr_product(const Csr *a, const Csr *b, Csr *product, Error *error) {
  CsrWriter writer;
  bool done = csr_begin(&writer, product, a->rows, b->columns, a->start[a->rows], error);
  for (int i = 0; done && i < a->rows; i++) {
    for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
      for (size_t l = b->start[a->column[k]]; l < b->start[a->column[k] + 1]; l++)
        csr_add(&writer, b->column[l], a->value[k] * b->value[l]);
    done = csr_end_row(&writer, 0, error);
  }
  csr_finish(&writer);
  return done;
}
