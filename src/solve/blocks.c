#include "solve/blocks.h"

#include "solve/arrays.h"
#include "solve/local.h"

int largest_block_size(const Matrix *a) {
  int largest = 0;
  for (int i = 0; i < a->block_rows; i++)
    largest = int_max(largest, block_size(a, i));
  return largest;
}

int common_block_size(const Matrix *a) {
  int largest = largest_block_size(a);
  return (long)largest * a->block_rows == a->rows ? largest : 0;
}

double stored_entries(const Matrix *a) {
  size_t count = 0;
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      const int *columns = a->column_offset + a->block_column[k];
      count += (size_t)block_size(a, i) * (size_t)(columns[1] - columns[0]);
    }
  return (double)count;
}

void diagonal_entries(const Matrix *a, real *diagonal) {
  for (int i = 0; i < a->block_rows; i++) {
    const real *block = matrix_find_block(a, i, i);
    size_t size = (size_t)block_size(a, i);
    for (size_t r = 0; r < size; r++)
      *diagonal++ = block ? block[r * (size + 1)] : 0;
  }
}

static int position_among(const int *members, int count, int wanted) {
  int low = 0, high = count;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (members[middle] < wanted)
      low = middle + 1;
    else
      high = middle;
  }
  return low < count && members[low] == wanted ? low : -1;
}

Matrix *principal_submatrix(const Matrix *a, const int *members, int count, Error *error) {
  int *offset = ALLOCATE(int, count + 1, error);
  if (!offset)
    return NULL;
  size_t capacity = 0, used = 0;
  for (int i = 0; i < count; i++) {
    offset[i + 1] = offset[i] + block_size(a, members[i]);
    capacity += a->row_start[members[i] + 1] - a->row_start[members[i]];
  }
  Matrix *part = matrix_new(count, offset, count, offset, capacity, error);
  deallocate(offset);
  for (int i = 0; part && i < count; i++) {
    for (size_t k = a->row_start[members[i]]; k < a->row_start[members[i] + 1]; k++) {
      int column = position_among(members, count, a->block_column[k]);
      if (column >= 0)
        part->block_column[used] = column, part->block[used++] = a->block[k];
    }
    part->row_start[i + 1] = used;
  }
  return part;
}

// Rounding errors are relative to the entries of the two rows, which `scale` stands for.
static bool are_transposes(const real *block, const real *mirror, size_t rows, size_t columns,
                           const real *row_scale, const real *column_scale) {
  for (size_t c = 0; c < columns; c++)
    for (size_t r = 0; r < rows; r++) {
      real entry = block[r + c * rows], other = mirror ? mirror[c + r * columns] : 0;
      real size = real_abs(entry) + real_min(row_scale[r], column_scale[c]);
      if (real_abs(entry - other) > 256 * DBL_EPSILON * size)
        return false;
    }
  return true;
}

static bool is_symmetric_within(const Matrix *a, const real *scale) {
  enum { BITS = 11 };
  const real *passed[1 << BITS][2] = {{0}};
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      int j = a->block_column[k];
      const real *block = a->block[k], *mirror = matrix_find_block(a, j, i);
      const real **pair = passed[block_hash(block, mirror, BITS)];
      if ((j < i && mirror) || (pair[0] == block && pair[1] == mirror))
        continue;
      if (!are_transposes(block, mirror, (size_t)block_size(a, i), (size_t)block_size(a, j),
                          scale + a->row_offset[i], scale + a->row_offset[j]))
        return false;
      pair[0] = block, pair[1] = mirror;
    }
  return true;
}

// The diagonal is a cheap lower bound on the rows' largest entries, and most often settles it.
// A block's mirror image may be on another rank, so this compares A x with A^T x for a random x.
static bool check_symmetry_of_parts(const Matrix *a, bool *symmetric, Error *error) {
  int n = a->rows;
  real *x = ALLOCATE(real, 3L * n, error);
  if (!x)
    return false;
  real *difference = x + n, *size = difference + n;
  array_random(n, 0, x);
  FOR_EACH_ENTRY(a, row, column, value) {
    if (*value == 0)
      continue;
    difference[row] += *value * x[column], difference[column] -= *value * x[row];
    size[row] += real_abs(*value);
  }
  ranks_reduce("testing a matrix for symmetry", RANKS_SUM, difference, 2 * (size_t)n);
  *symmetric = true;
  for (int i = 0; i < n; i++)
    *symmetric &= real_abs(difference[i]) <= 256 * DBL_EPSILON * size[i];
  deallocate(x);
  return true;
}

bool check_symmetry(const Matrix *a, bool *symmetric, Error *error) {
  if (a->partition)
    return check_symmetry_of_parts(a, symmetric, error);
  real *scale = allocate_uninitialised(2 * (size_t)a->rows, sizeof(real), error);
  if (!scale)
    return false;
  diagonal_entries(a, scale);
  bool indefinite = !has_one_sign(a->rows, scale);
  for (int i = 0; i < a->rows; i++)
    scale[i] = real_abs(scale[i]);
  *symmetric = is_symmetric_within(a, scale);
  if (!*symmetric && indefinite) {
    real *ones = scale + a->rows;
    for (int i = 0; i < a->rows; i++)
      ones[i] = 1;
    SIMD_CHOOSE(find_largest)(a, ones, ones, scale, NULL);
    *symmetric = is_symmetric_within(a, scale);
  }
  deallocate(scale);
  return true;
}

bool is_mostly_one_way(const Matrix *a) {
  size_t one_way = 0, all = 0;
  for (int i = 0, step = 1 + a->block_rows / 1021; i < a->block_rows; i += step)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++)
      if (a->block_column[k] != i)
        all++, one_way += !matrix_find_block(a, a->block_column[k], i);
  return 3 * one_way > all;
}

double unshared_share(const Matrix *a) {
  enum { BITS = 12 };
  const real *seen[1 << BITS] = {0};
  size_t count = matrix_block_count(a), first = count / 2, fresh = 0, k = first;
  for (; k < count && k < first + 20000; k++) {
    const real **slot = &seen[block_hash(a->block[k], NULL, BITS)];
    fresh += *slot != a->block[k];
    *slot = a->block[k];
  }
  return k > first ? (double)fresh / (double)(k - first) : 1;
}

int *find_shared_diagonals(const Matrix *a, Error *error) {
  // A cache, not a set: a collision only makes a block be treated twice.
  enum { BITS = 14 };
  typedef struct {
    const real *block;
    int row;
  } Slot;
  int bits = a->block_rows < 1 << 10 ? 10 : BITS;
  Slot *slots = ALLOCATE(Slot, 2 << bits, error);
  int *first = slots ? ALLOCATE(int, a->block_rows, error) : NULL;
  for (int i = 0; first && i < a->block_rows; i++) {
    const real *block = matrix_find_block(a, i, i);
    Slot *slot = slots + 2 * block_hash(block, NULL, bits);
    if (slot[1].block == block)
      slot++;
    else if (slot->block != block)
      slot[1] = slot[0], slot[0] = (Slot){block, i};
    first[i] = block && block_size(a, slot->row) == block_size(a, i) ? slot->row : i;
  }
  deallocate(slots);
  return first;
}
