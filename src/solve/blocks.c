#include "solve/blocks.h"

#include "solve/arrays.h"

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

bool check_symmetry(const Matrix *a, bool *symmetric, Error *error) {
  enum { BITS = 11 };
  const real *passed[1 << BITS][2] = {{0}};
  real *scale = ALLOCATE(real, a->rows, error);
  if (!scale)
    return false;
  for (int i = 0; i < a->block_rows; i++) {
    const real *block = matrix_find_block(a, i, i);
    int size = block_size(a, i);
    real *largest = scale + a->row_offset[i];
    for (int c = 0; block && c < size; c++)
      for (int r = 0; r < size; r++)
        largest[r] = real_max(largest[r], real_abs(*block++));
  }
  *symmetric = true;
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; *symmetric && k < a->row_start[i + 1]; k++) {
      int j = a->block_column[k];
      const real *block = a->block[k], *mirror = matrix_find_block(a, j, i);
      const real **pair = passed[block_hash(block, mirror, BITS)];
      if ((j < i && mirror) || (pair[0] == block && pair[1] == mirror))
        continue;
      *symmetric = are_transposes(block, mirror, (size_t)block_size(a, i), (size_t)block_size(a, j),
                                  scale + a->row_offset[i], scale + a->row_offset[j]);
      pair[0] = block, pair[1] = mirror;
    }
  deallocate(scale);
  return true;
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
