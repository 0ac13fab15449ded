#include "step/repeated_rows.h"

#include "base/runtime.h"
#include "form/lanes.h"
#include "form/numbering.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

// Sum factorisation costs about as much as this many entries in a row.
enum { MOST_ENTRIES_PER_ROW = 160, MOST_ENTRIES = 1 << 20, THREAD_ROWS = 1 << 14 };

typedef struct {
  int pattern, cell;
} Member;

struct RepeatedRows {
  const Matrix *matrix;
  int size, chunk;      // of a block; cells that one thread takes at a time
  RowPattern *patterns; // by the number of a row's list of blocks, or of a beginning of one
  Member *members;      // within each chunk, in the order of their patterns
  int *identity;
  real *work;
  size_t pattern_capacity, work_capacity;
  Arena storage;
};

void repeated_rows_free(RepeatedRows *rows) {
  if (!rows)
    return;
  release(rows->matrix);
  deallocate(rows->patterns);
  deallocate(rows->work);
  arena_free(&rows->storage);
  deallocate(rows);
}

static bool compress_row(RepeatedRows *rows, int cell, real scale, RowPattern *pattern,
                         Error *error) {
  const real *const *blocks = rows->matrix->block + rows->matrix->row_start[cell];
  int n = pattern->size = rows->size, count = 0;
  pattern->blocks = (int)(rows->matrix->row_start[cell + 1] - rows->matrix->row_start[cell]);
  for (int b = 0; b < pattern->blocks; b++)
    for (int entry = 0; entry < n * n; entry++)
      count += blocks[b][entry] != 0;
  if (!(pattern->start = ARENA_ALLOCATE(&rows->storage, int, n + 1 + count, error)) ||
      !(pattern->value = ARENA_ALLOCATE(&rows->storage, real, count, error)))
    return false;
  pattern->column = pattern->start + n + 1;
  for (int i = 0, k = 0; i < n; pattern->start[++i] = k)
    for (int j = 0; j < n * pattern->blocks; j++)
      if (blocks[j / n][i + j % n * n] != 0) {
        pattern->column[k] = j;
        pattern->value[k++] = scale * blocks[j / n][i + j % n * n];
      }
  return true;
}

// Equal blocks have one address, so a list of them is numbered one block after the other.
static int pattern_of(const Matrix *matrix, int cell, real scale, Numbering *lists, Error *error) {
  Key bits = {0, 0};
  memcpy(&bits, &scale, sizeof scale);
  bits.high = ~bits.high; // unlike any number of a list
  int number = number_of(lists, bits, error);
  for (size_t k = matrix->row_start[cell]; number >= 0 && k < matrix->row_start[cell + 1]; k++)
    number = number_of(lists, (Key){(uint64_t)number, (uintptr_t)matrix->block[k]}, error);
  return number;
}

static bool find_patterns(RepeatedRows *rows, const real *scales, bool *pays, Error *error) {
  Numbering lists = {0};
  size_t entries = 0;
  bool ok = true;
  for (int cell = 0; ok && *pays && cell < rows->matrix->block_rows; cell++) {
    int number = pattern_of(rows->matrix, cell, scales[cell], &lists, error);
    ok = number >= 0 && reserve(&rows->patterns, &rows->pattern_capacity, (size_t)lists.count,
                                sizeof(RowPattern), error);
    rows->members[cell] = (Member){number, cell};
    if (!ok || rows->patterns[number].start)
      continue;
    RowPattern *pattern = &rows->patterns[number];
    ok = compress_row(rows, cell, scales[cell], pattern, error);
    int count = ok ? pattern->start[rows->size] : 0;
    entries += (size_t)count;
    *pays = entries <= MOST_ENTRIES && count <= MOST_ENTRIES_PER_ROW * rows->size &&
            pattern->blocks * rows->size <= REPEATED_MOST_COLUMNS;
  }
  deallocate(lists.slots);
  return ok;
}

static int by_pattern(const void *first, const void *second) {
  const Member *a = first, *b = second;
  return a->pattern != b->pattern ? a->pattern - b->pattern : a->cell - b->cell;
}

bool repeated_rows_new(const Matrix *matrix, const real *scales, RepeatedRows **result,
                       Error *error) {
  RepeatedRows *rows = ALLOCATE(RepeatedRows, 1, error);
  *result = NULL;
  if (!rows)
    return false;
  int cells = matrix->block_rows;
  rows->matrix = retain(matrix);
  rows->size = matrix->row_offset[1];
  rows->chunk = int_max(256, int_min(2048, cells / 4 / REPEATED_LANES * REPEATED_LANES));
  bool pays = true;
  bool ok = (rows->members = ARENA_ALLOCATE(&rows->storage, Member, cells, error)) &&
            (rows->identity = ARENA_ALLOCATE(&rows->storage, int, rows->size, error)) &&
            find_patterns(rows, scales, &pays, error);
  if (!ok || !pays) {
    repeated_rows_free(rows);
    return ok;
  }
  for (int i = 0; i < rows->size; i++)
    rows->identity[i] = i;
  for (int first = 0; first < cells; first += rows->chunk)
    qsort(rows->members + first, (size_t)int_min(rows->chunk, cells - first), sizeof(Member),
          by_pattern);
  *result = rows;
  return true;
}

static void apply_batch(const RepeatedRows *rows, const Member *members, int count, const real *x,
                        real *y, bool add, real *work) {
  const Matrix *matrix = rows->matrix;
  const RowPattern *pattern = &rows->patterns[members->pattern];
  int lanes = simd_padded(count);
  ptrdiff_t size = rows->size;
  const real *from[REPEATED_LANES];
  real *to[REPEATED_LANES], *in = work + size * lanes;
  const int *columns[REPEATED_LANES];
  for (int lane = 0; lane < lanes; lane++)
    columns[lane] =
        matrix->block_column + matrix->row_start[members[int_min(lane, count - 1)].cell];
  for (int b = 0; b < pattern->blocks; b++) {
    for (int lane = 0; lane < lanes; lane++)
      from[lane] = x + columns[lane][b] * size;
    SIMD_CHOOSE(lanes_gather)(from, rows->size, rows->identity, lanes, in + b * size * lanes);
  }
  SIMD_CHOOSE(pattern_apply)(pattern, in, lanes, work);
  for (int lane = 0; lane < count; lane++)
    to[lane] = y + members[lane].cell * size;
  (add ? SIMD_CHOOSE(lanes_scatter) : SIMD_CHOOSE(lanes_store))(work, rows->size, rows->identity,
                                                                lanes, count, to);
}

bool repeated_rows_apply(RepeatedRows *rows, const real *x, const real *offset, real *y,
                         Error *error) {
  int cells = rows->matrix->block_rows;
  int threads = rows->matrix->rows < THREAD_ROWS ? 1 : thread_count();
  size_t size = (size_t)rows->size, work = (REPEATED_MOST_COLUMNS + size) * REPEATED_LANES;
  if (!reserve(&rows->work, &rows->work_capacity, work * (size_t)threads, sizeof(real), error))
    return false;
#pragma omp parallel for schedule(static) num_threads(threads)
  for (int first = 0; first < cells; first += rows->chunk) {
    int end = first + int_min(rows->chunk, cells - first);
    size_t begin = (size_t)first * size, bytes = (size_t)(end - first) * size * sizeof(real);
    if (offset)
      memcpy(y + begin, offset + begin, bytes);
    for (int i = first, count = 0; i < end; i += count) {
      const Member *members = rows->members + i;
      for (count = 1;
           count < REPEATED_LANES && i + count < end && members[count].pattern == members->pattern;)
        count++;
      apply_batch(rows, members, count, x, y, offset,
                  rows->work + work * (size_t)omp_get_thread_num());
    }
  }
  return true;
}
